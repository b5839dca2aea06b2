//! Erasure (R5). Afterwards only the audit chain speaks of the person, by an id that leads nowhere.

use crate::audit::{Change, Event, Kind};
use crate::person::{Person, search};
use crate::support::Result;
use crate::support::store::sql;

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
    "DELETE FROM person WHERE id = $1",
];

/// What knows the person by their number alone: a card that was refused before they were
/// registered, and a staff account that has no right.
const BY_NUMBER: &[&str] = &[
    r#"DELETE FROM audit_details WHERE person IS NULL AND details LIKE '%"' || $1 || '"%'"#,
    "DELETE FROM audit_details WHERE person IN (SELECT id FROM staff WHERE national_id = $1
         AND id NOT IN (SELECT staff FROM staff_right))",
    "DELETE FROM staff_session WHERE staff IN (SELECT id FROM staff WHERE national_id = $1)
         AND staff NOT IN (SELECT staff FROM staff_right)",
    "DELETE FROM staff WHERE national_id = $1 AND id NOT IN (SELECT staff FROM staff_right)",
];

/// The caller holds the register's lock and the person's.
pub(crate) async fn erase(change: &mut Change, person: &Person) -> Result<()> {
    search::forget(change, &[person]).await?;
    for erasure in ERASURES {
        sql(erasure).bind(person.id).run(change).await?;
    }
    for erasure in BY_NUMBER {
        sql(erasure).bind(person.record.national_id.as_str()).run(change).await?;
    }
    change.record(Event::new(Kind::PersonErased).about(person.id));
    Ok(())
}
