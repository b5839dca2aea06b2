//! Erasure (R5). Afterwards only the audit chain speaks of the person, by an id that leads nowhere.

use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::{Time, days};

use crate::audit::{Change, Event, Kind};
use crate::people::{Person, search};
use crate::state::AppState;

/// Every table with rows of a person, each before those that it refers to. They stand together
/// here, away from their concepts, so that an assessor can hold them against the schema.
const ERASURES: &[&str] = &[
    "DELETE FROM activation WHERE person = $1",
    "DELETE FROM session WHERE person = $1",
    "DELETE FROM card_ticket WHERE person = $1",
    "DELETE FROM seed WHERE person = $1",
    "DELETE FROM suspension WHERE credential IN (SELECT id FROM credential WHERE person = $1)",
    "DELETE FROM credential WHERE person = $1",
    "DELETE FROM card WHERE person = $1",
    "DELETE FROM approval WHERE person = $1",
    "DELETE FROM approval_hold WHERE person = $1",
    "DELETE FROM consent WHERE person = $1",
    "DELETE FROM consent_withdrawal WHERE person = $1",
    "DELETE FROM attempt WHERE person = $1",
    "DELETE FROM sso_grant WHERE person = $1",
    "DELETE FROM guesses WHERE person = $1",
    "DELETE FROM request WHERE person = $1",
    "DELETE FROM password WHERE person = $1",
    "DELETE FROM pass WHERE person = $1",
    "DELETE FROM email_change WHERE person = $1",
    "DELETE FROM terms_acceptance WHERE person = $1",
    "DELETE FROM affiliation WHERE person = $1",
    "DELETE FROM scim_user WHERE person = $1",
    "DELETE FROM person_suspension WHERE person = $1",
    "DELETE FROM outbox WHERE person = $1",
    "DELETE FROM audit_details WHERE person = $1",
    "DELETE FROM audit_address WHERE person = $1",
    "DELETE FROM person WHERE id = $1",
];

/// What knows the person by their number alone: a card that was refused before they were
/// registered, and a staff account that has no right.
const BY_NUMBER: &[&str] = &[
    r#"DELETE FROM audit_details WHERE person IS NULL AND details LIKE '%"' || $1 || '"%'"#,
    "DELETE FROM audit_details WHERE person IN (SELECT id FROM staff WHERE national_id = $1
         AND id NOT IN (SELECT staff FROM staff_right))",
    "DELETE FROM audit_address WHERE person IN (SELECT id FROM staff WHERE national_id = $1
         AND id NOT IN (SELECT staff FROM staff_right))",
    "DELETE FROM staff_session WHERE staff IN (SELECT id FROM staff WHERE national_id = $1)
         AND staff NOT IN (SELECT staff FROM staff_right)",
    "DELETE FROM staff WHERE national_id = $1 AND id NOT IN (SELECT staff FROM staff_right)",
];

/// The tables that hold in the clear what names a person.
const NAMING: &[&str] =
    &["person", "person_word", "staff", "credential", "card", "outbox", "audit_details"];

/// A rewrite holds requests up for a time that grows with the register. So between two, a server
/// lets a day pass for each so many people.
const PEOPLE_FOR_A_DAY: u32 = 50_000;

/// The hour of the issuer's day in which a larger register is rewritten.
const QUIET_HOUR: i8 = 3;

/// When [`rewrite_erased`] does its work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// At once.
    Now,
    /// Seldom enough that it costs little.
    WhenCheap,
}

/// The caller holds the register's lock and the person's.
pub async fn erase(change: &mut Change, person: &Person) -> Result<()> {
    search::purge(change, &[person]).await?;
    for erasure in ERASURES {
        sql(erasure).bind(person.id).run(change).await?;
    }
    for erasure in BY_NUMBER {
        sql(erasure).bind(person.record.national_id.as_str()).run(change).await?;
    }
    change.record(Event::new(Kind::PersonErased).about(person.id));
    change.note_erasure().await
}

/// Removes the traces of erased people from the database's files, if there are any.
pub async fn rewrite_erased(app: &AppState, urgency: Urgency) -> Result<()> {
    let conn = &mut app.read();
    let select = sql("SELECT erasures, done_at FROM table_rewrite");
    let mut row = select.one(conn).await?.ok_or(InternalError::Damaged("count of erasures"))?;
    let (erasures, done_at): (i64, Time) = (row.take()?, row.take()?);
    if erasures <= 0 {
        return Ok(());
    }
    let people: u32 = sql("SELECT count(*) FROM person").value(conn).await?.unwrap_or(0);
    let is_rested = conn.now() >= done_at + days(1) * people / PEOPLE_FOR_A_DAY;
    let is_quiet = people <= PEOPLE_FOR_A_DAY
        || conn.settings().issuer.time_zone.hour(conn.now()) == QUIET_HOUR;
    if urgency == Urgency::WhenCheap && !(is_rested && is_quiet) {
        return app.store().empty_log().await;
    }
    app.store().rewrite(NAMING).await?;
    let mut conn = app.write().await?;
    // An erasure that came meanwhile is left for the next time.
    let update = sql("UPDATE table_rewrite SET done_at = $1,
                          erasures = CASE WHEN erasures = $2 THEN 0 ELSE erasures END");
    update.bind(conn.now()).bind(erasures).run(&mut conn).await?;
    conn.commit().await
}
