//! Erasure (R5). Afterwards only the audit chain mentions the person, by an id that leads to nobody.
//!
//! [`TABLES`] says what is deleted from each table.

use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::{Time, days};

use crate::audit::restorable::PersonErased;
use crate::audit::{Change, LockedPerson};
use crate::people::update::PeopleLock;
use crate::people::{Person, search};
use crate::state::AppState;
use crate::tables::{Erase, TABLES};

/// A rewrite delays requests for a time that grows with the number of people. So a server waits a
/// day between two rewrites for each so many people.
const PEOPLE_FOR_A_DAY: u32 = 50_000;

/// With more people than that, tables are rewritten only in this hour of the issuer's day.
const QUIET_HOUR: i8 = 3;

/// When [`rewrite_erased`] does its work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// At once.
    Now,
    /// Seldom enough that it costs little.
    WhenCheap,
}

/// Deletes all that is stored about a person.
pub async fn erase(
    change: &mut Change,
    people_lock: PeopleLock,
    locked: LockedPerson,
    person: &Person,
) -> Result<()> {
    locked.check(person.id)?;
    for step in steps() {
        match step {
            Erase::FromSearchIndex => search::purge(change, people_lock, &[person]).await?,
            Erase::ById(statement) => {
                sql(statement).bind(person.id).run(change).await?;
            }
            Erase::ByNationalId(_) | Erase::Rewrite | Erase::NotNeeded(_) => {}
        }
    }
    for step in steps() {
        if let Erase::ByNationalId(statement) = step {
            sql(statement).bind(person.record.national_id.as_str()).run(change).await?;
        }
    }
    change.record(PersonErased { person: person.id }.into());
    change.note_erasure().await
}

/// Removes the traces of erased people from the database's files, if there are any.
pub async fn rewrite_erased(app: &AppState, urgency: Urgency) -> Result<()> {
    let conn = &mut app.read();
    let select = sql("SELECT erasures, done_at FROM table_rewrite");
    let row = select.one(conn).await?.ok_or(InternalError::Damaged("count of erasures"))?;
    let erasures: i64 = row.get("erasures")?;
    let done_at: Time = row.get("done_at")?;
    if erasures <= 0 {
        return Ok(());
    }
    let people: u32 = sql("SELECT count(*) FROM person").value(conn).await?.unwrap_or(0);
    let has_waited = conn.now() >= done_at + days(1) * people / PEOPLE_FOR_A_DAY;
    let is_quiet = people <= PEOPLE_FOR_A_DAY
        || conn.settings().issuer.time_zone.hour(conn.now()) == QUIET_HOUR;
    if urgency == Urgency::WhenCheap && !(has_waited && is_quiet) {
        return app.store().empty_log().await;
    }
    app.store().rewrite(&tables_to_rewrite()).await?;
    let mut conn = app.write().await?;
    // An erasure that came meanwhile is left for the next time.
    let update = sql("UPDATE table_rewrite SET done_at = $1,
                          erasures = CASE WHEN erasures = $2 THEN 0 ELSE erasures END");
    update.bind(conn.now()).bind(erasures).run(&mut conn).await?;
    conn.commit().await
}

/// The erasure steps of all tables, in the order that their foreign keys need.
fn steps() -> Vec<Erase> {
    TABLES.iter().flat_map(|table| table.erase).copied().collect()
}

fn tables_to_rewrite() -> Vec<&'static str> {
    let tables = TABLES.iter().filter(|table| table.erase.contains(&Erase::Rewrite));
    tables.map(|table| table.name).collect()
}
