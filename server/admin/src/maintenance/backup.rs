//! Making a backup, and moving from SQLite to PostgreSQL.

use std::path::Path;
use std::sync::Arc;

use cardpass_domain::audit::{self, Actor, Change, Event, Kind};
use cardpass_domain::config::Settings;
use cardpass_domain::{AppState, OpenError};
use cardpass_store::encryption::data_keys;
use cardpass_store::{Store, StoreError, backup};
use cardpass_system::clock::Clock;

use super::data_dir;

/// A backup that is on disk.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Made {
    /// The name of the master key that opens it. The backup does not hold that key.
    pub master_key: String,
    /// The id of an audit event that it has, with all before. A restore needs the ones after.
    pub event: i64,
    /// Why the database could not note it, as on a full disk. The backup is whole all the same.
    pub not_recorded: Option<String>,
}

/// Writes the database to a new file, while servers go on.
pub async fn make(app: &AppState, actor: Actor, file: &Path) -> Result<Made, StoreError> {
    let conn = &mut app.read();
    let master_key = data_keys::master(conn).await?;
    let (event, _) = audit::last(conn).await?;
    app.store().back_up(file).await?;
    let record = async {
        let mut change = Change::begin(app, actor).await?;
        backup::note(&mut change, conn.now()).await?;
        change.record(
            Event::new(Kind::BackupMade).with("event", event).with("master_key", &master_key),
        );
        change.commit().await
    };
    let not_recorded = record.await.err().map(|error| error.to_string());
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
    let _lock = data_dir::lock(&from).map_err(StoreError::from)?;
    if let Some(file) = from.store.sqlite_file() {
        backup::refuse_if_in_use(&file).await?;
    }
    let old = AppState::open(from, clock.clone()).await?;
    let rows = transfer(&old, &to, actor).await;
    old.store().close().await;
    Ok(rows?)
}

async fn transfer(old: &AppState, to: &Settings, actor: Actor) -> Result<u64, StoreError> {
    let new = Store::open_vacant(&to.store).await?;
    // This transaction keeps every other writer out of the old database until the end.
    let mut last_write = old.write().await?;
    let (transaction, rows) = old.store().transfer(&new).await?;
    let mut change = Change::over(old.conn(transaction), actor);
    change.record(Event::new(Kind::DatabaseMoved).with("rows", rows));
    backup::set_in_service(&mut last_write, false).await?;
    change.append().await?;
    // Between these two commits neither database is in service, which is safer than both.
    last_write.commit().await?;
    change.commit().await?;
    new.analyse().await?;
    new.close().await;
    Ok(rows)
}
