//! The people whom the issuer knows.

pub mod activity;
pub mod affiliation;
pub mod applicant;
pub mod attempts;
pub mod check_digit;
pub mod email_change;
pub mod email_replacement;
mod fields;
pub mod language;
mod lookup;
mod notice;
pub mod one_time_token;
pub mod own_data;
pub mod own_username;
pub mod password;
mod person;
pub mod search;
pub mod status;
pub mod terms;
pub mod unit;
pub mod update;

use cardpass_pki::NationalId;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, InternalError, Result, row, sql};

pub use fields::{
    Document, DocumentKind, Email, FieldError, MAX_TEXT, Organisation, Particulars, Proof, Record,
    Username, born, home_address, name, paragraphs,
};
pub use lookup::{Handle, MAX_HANDLE, MalformedHandle, Named, ids_of, named, resolve};
pub use notice::{inform, inform_by_id, notify, write_to};
pub use person::{Confirmer, Person};

use crate::audit::Change;
use crate::ids::PersonId;
use crate::state::Connection;

/// Stands as the source of a user name that the person chose.
pub const SELF_CHOSEN: &str = "self";

macro_rules! people {
    ($rest:literal) => {
        concat!(
            "SELECT id, national_id, username, given_name, family_name, email, sealed_particulars,
                    username_source, email_confirmed_at, email_is_own, unit, ends_at, seen_at,
                    has_logged_in, applied_at, grace_until, suspended, locked_for, deleted_for,
                    deleted_at, warned_of, warned_at FROM ",
            $rest
        )
    };
}

/// The person with an id that the store has given out.
pub async fn get(conn: &mut Connection, id: PersonId) -> Result<Person> {
    by_id(conn, id).await?.ok_or(InternalError::Damaged("reference to a person"))
}

/// The person with an id from elsewhere.
pub async fn by_id(conn: &mut Connection, id: PersonId) -> Result<Option<Person>> {
    let row = sql(people!("person WHERE id = $1")).bind(id).one(conn).await?;
    row.map(|row| Person::read(row, conn)).transpose()
}

/// Those of these people who exist, in any order.
pub async fn by_ids(conn: &mut Connection, ids: &[PersonId]) -> Result<Vec<Person>> {
    let given = BulkRows::new("wanted", ids.iter().map(|&id| row![id]));
    let rows = given.run(people!("given CROSS JOIN person WHERE id = wanted"), conn).await?;
    rows.into_iter().map(|row| Person::read(row, conn)).collect()
}

/// The person with a national id.
pub async fn find(conn: &mut Connection, national_id: &NationalId) -> Result<Option<Person>> {
    let select = sql(people!("person WHERE national_id = $1")).bind(national_id.as_str());
    select.one(conn).await?.map(|row| Person::read(row, conn)).transpose()
}

/// Up to `limit` people in the order of their national ids, from the one after `after`.
pub async fn page(
    conn: &mut Connection,
    after: Option<&NationalId>,
    limit: u32,
) -> Result<Vec<Person>> {
    let select = sql(people!("person WHERE national_id > $1 ORDER BY national_id LIMIT $2"));
    let rows = select.bind(after.map_or("", NationalId::as_str)).bind(limit).all(conn).await?;
    rows.into_iter().map(|row| Person::read(row, conn)).collect()
}

/// Stores people, each as they were and as they are now, but for their standing.
/// `register::apply` is the way in, and checks for clashes.
pub(crate) async fn save(
    change: &mut Change,
    people: &[(Option<&Person>, &Person)],
    indexing: search::Indexing,
) -> Result<()> {
    let rows = people.iter().map(|(_, it)| {
        let Record { national_id, username, given_name, family_name, email, particulars } =
            &it.record;
        row![
            it.id,
            national_id.as_str(),
            username.as_ref().map(Username::as_str),
            given_name.as_str(),
            family_name.as_str(),
            email.as_ref().map(Email::as_str),
            change.vault().seal_json(associated_data(it.id), particulars),
            it.email_confirmed_at,
            it.email_is_own,
            it.unit,
            it.ends_at,
            it.status.applied_at,
            it.username_source.as_deref(),
            change.now()
        ]
    });
    let upsert = "INSERT INTO person (id, national_id, username, given_name, family_name, email,
                      sealed_particulars, email_confirmed_at, email_is_own, unit, ends_at,
                      applied_at, username_source, added_at, seen_at)
                  SELECT *, now FROM given WHERE true
                  ON CONFLICT (id) DO UPDATE SET username = excluded.username,
                      given_name = excluded.given_name, family_name = excluded.family_name,
                      email = excluded.email, sealed_particulars = excluded.sealed_particulars,
                      email_confirmed_at = excluded.email_confirmed_at,
                      email_is_own = excluded.email_is_own, unit = excluded.unit,
                      ends_at = excluded.ends_at, applied_at = excluded.applied_at,
                      username_source = excluded.username_source";
    BulkRows::new("a, b, c, d, e, f, g, h, i, j, k, l, m, now", rows).run(upsert, change).await?;
    search::update(change, people, indexing).await
}

/// Takes these people's user names away. The caller holds the register's lock.
pub async fn clear_usernames(
    change: &mut Change,
    people: impl IntoIterator<Item = PersonId>,
) -> Result<()> {
    let update = "UPDATE person SET username = NULL, username_source = NULL
                  WHERE id IN (SELECT wanted FROM given)";
    BulkRows::new("wanted", people.into_iter().map(|id| row![id]))
        .run(update, change)
        .await
        .map(drop)
}

/// Notes that the present address has been shown to be the person's.
pub(crate) async fn confirm_email(change: &mut Change, id: PersonId, by: Confirmer) -> Result<()> {
    let update = sql("UPDATE person SET email_confirmed_at = $1, email_is_own = $2
                      WHERE id = $3 AND email IS NOT NULL");
    update.bind(change.now()).bind(by != Confirmer::Ra).bind(id).run(change).await.map(drop)
}

/// Notes that the address may no longer be the person's.
pub async fn unconfirm_email(change: &mut Change, id: PersonId) -> Result<()> {
    let update = sql("UPDATE person SET email_confirmed_at = NULL, email_is_own = 0 WHERE id = $1");
    update.bind(id).run(change).await.map(drop)
}

/// Where a person's particulars are sealed for.
pub fn associated_data(id: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Particulars, row: id.0, person: id.0 }
}
