//! Writing people to the database.

use cardpass_store::{BulkRows, Result, row, sql};

use super::fields::{Email, Record, Username};
use super::person::{Confirmer, Person, associated_data};
use super::search;
use crate::audit::{Change, LockedPerson};
use crate::ids::PersonId;
use crate::people::update::PeopleLock;

/// Stores people, each given as they were and as they are now. It leaves their status alone, except
/// for `applied_at`. Go through `update`, which checks for clashes first.
pub(crate) async fn save(
    change: &mut Change,
    people_lock: PeopleLock,
    people: &[(Option<&Person>, &Person)],
    indexing: search::Indexing,
) -> Result<()> {
    let rows = people.iter().map(|(_, person)| {
        let Record { national_id, username, given_name, family_name, email, particulars } =
            &person.record;
        row![
            person.id,
            national_id.as_str(),
            username.as_ref().map(Username::as_str),
            given_name.as_str(),
            family_name.as_str(),
            email.as_ref().map(Email::as_str),
            change.vault().seal_json(associated_data(person.id), particulars),
            person.email_confirmed_at,
            person.email_is_own,
            person.unit,
            person.ends_at,
            person.status.applied_at,
            person.username_source.as_deref(),
            change.now()
        ]
    });
    let upsert = "INSERT INTO person (id, national_id, username, given_name, family_name, email,
                      sealed_particulars, email_confirmed_at, email_is_own, unit, ends_at,
                      applied_at, username_source, seen_at)
                  SELECT * FROM given WHERE true
                  ON CONFLICT (id) DO UPDATE SET username = excluded.username,
                      given_name = excluded.given_name, family_name = excluded.family_name,
                      email = excluded.email, sealed_particulars = excluded.sealed_particulars,
                      email_confirmed_at = excluded.email_confirmed_at,
                      email_is_own = excluded.email_is_own, unit = excluded.unit,
                      ends_at = excluded.ends_at, applied_at = excluded.applied_at,
                      username_source = excluded.username_source";
    let columns = "id, national_id, username, given_name, family_name, email, sealed_particulars, \
                   email_confirmed_at, email_is_own, unit, ends_at, applied_at, \
                   username_source, seen_at";
    BulkRows::new(columns, rows).run(upsert, change).await?;
    search::update(change, people_lock, people, indexing).await
}

/// Takes these people's user names away.
pub async fn clear_usernames(
    change: &mut Change,
    _people_lock: PeopleLock,
    people: impl IntoIterator<Item = PersonId>,
) -> Result<()> {
    let update = "UPDATE person SET username = NULL, username_source = NULL
                  WHERE id IN (SELECT wanted FROM given)";
    BulkRows::new("wanted", people.into_iter().map(|id| row![id])).run(update, change).await?;
    Ok(())
}

/// Notes that the present address has been shown to be the person's.
pub(crate) async fn confirm_email(
    change: &mut Change,
    locked: LockedPerson,
    by: Confirmer,
) -> Result<()> {
    let id = locked.id();
    let update = sql("UPDATE person SET email_confirmed_at = $1, email_is_own = $2
                      WHERE id = $3 AND email IS NOT NULL");
    update.bind(change.now()).bind(by != Confirmer::Ra).bind(id).run(change).await?;
    Ok(())
}

/// Notes that the address may no longer be the person's.
pub async fn unconfirm_email(change: &mut Change, locked: LockedPerson) -> Result<()> {
    let id = locked.id();
    let update = sql("UPDATE person SET email_confirmed_at = NULL, email_is_own = 0 WHERE id = $1");
    update.bind(id).run(change).await?;
    Ok(())
}
