//! Making a backup, and moving from SQLite to PostgreSQL.

use std::path::Path;
use std::sync::Arc;

use cardpass_domain::audit::{self, Actor, Change, Event, Kind};
use cardpass_domain::config::Settings;
use cardpass_domain::{AppState, OpenError};
use cardpass_store::encryption::data_keys;
use cardpass_store::{Store, StoreError, backup};
use cardpass_system::clock::Clock;

/// A backup that is on disk.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Made {
    /// The name of the master key that opens it, and which it does not hold.
    pub master_key: String,
    /// It has this audit event and all before. A restore needs the ones after.
    pub event: i64,
    /// Why the database could not note it, as on a full disk. The backup is whole all the same.
    pub not_recorded: Option<String>,
}

/// Writes the database to a new file, while servers go on.
pub async fn make(app: &AppState, actor: Actor, file: &Path) -> Result<Made, StoreError> {
    let conn = &mut app.read();
    let (master_key, (event, _)) = (data_keys::master(conn).await?, audit::last(conn).await?);
    app.store().back_up(file).await?;
    let record = async {
        let mut change = Change::begin(app, actor).await?;
        backup::note(&mut change, conn.now()).await?;
        change.record(
            Event::new(Kind::BackupMade).with("event", event).with("master_key", &master_key),
        );
        change.commit().await
    };
    let not_recorded = record.await.err().map(|fault| fault.to_string());
    Ok(Made { master_key, event, not_recorded })
}

/// Copies a database on SQLite that nobody uses into an empty one on PostgreSQL, and takes the
/// first out of service. Returns how many rows there were.
pub async fn move_database(
    from: Settings,
    to: Settings,
    actor: Actor,
    clock: Arc<dyn Clock>,
) -> Result<u64, OpenError> {
    let _turn = super::take_turn(&from).map_err(StoreError::from)?;
    if let Some(file) = from.store.sqlite_file() {
        backup::refuse_if_in_use(&file).await?;
    }
    let old = AppState::open(from, clock.clone()).await?;
    let moved = async {
        let new = Store::open_vacant(&to.store).await?;
        // It keeps every other writer out until the end.
        let mut last = old.write().await?;
        let (transaction, rows) = old.store().transfer(&new).await?;
        let mut change = Change::over(old.conn(transaction), actor);
        change.record(Event::new(Kind::DatabaseMoved).with("rows", rows));
        backup::set_in_service(&mut last, false).await?;
        change.append().await?;
        // Between these two commits neither serves, which is safer than both.
        last.commit().await?;
        change.commit().await?;
        new.analyse().await?;
        new.close().await;
        Ok::<_, StoreError>(rows)
    };
    let rows = moved.await;
    old.store().close().await;
    Ok(rows?)
}
