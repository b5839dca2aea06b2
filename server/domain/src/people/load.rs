//! Reading people from the database.

use cardpass_pki::NationalId;
use cardpass_store::{BulkRows, InternalError, Result, Row, row, sql};

use super::fields::{Email, Record, Username};
use super::person::{Person, associated_data};
use super::status::Status;
use crate::ids::PersonId;
use crate::state::Connection;

macro_rules! select_people {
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

/// The person with an id that came from the database, and must therefore exist.
pub async fn get(conn: &mut Connection, id: PersonId) -> Result<Person> {
    by_id(conn, id).await?.ok_or(InternalError::Damaged("reference to a person"))
}

/// The person with this id, if there is one.
pub async fn by_id(conn: &mut Connection, id: PersonId) -> Result<Option<Person>> {
    let row = sql(select_people!("person WHERE id = $1")).bind(id).one(conn).await?;
    row.map(|row| Person::read(row, conn)).transpose()
}

/// Those of these people who exist, in any order.
pub async fn by_ids(conn: &mut Connection, ids: &[PersonId]) -> Result<Vec<Person>> {
    let given = BulkRows::new("wanted", ids.iter().map(|&id| row![id]));
    let rows = given.run(select_people!("given CROSS JOIN person WHERE id = wanted"), conn).await?;
    rows.into_iter().map(|row| Person::read(row, conn)).collect()
}

/// The person with a national id.
pub async fn find(conn: &mut Connection, national_id: &NationalId) -> Result<Option<Person>> {
    let select = sql(select_people!("person WHERE national_id = $1")).bind(national_id.as_str());
    select.one(conn).await?.map(|row| Person::read(row, conn)).transpose()
}

impl Person {
    fn read(row: Row, conn: &Connection) -> Result<Self> {
        let id = row.get("id")?;
        let sealed_particulars: Vec<u8> = row.get("sealed_particulars")?;
        let record = Record {
            national_id: row.get_parsed("national_id", "national id")?,
            username: row.optional("username")?.map(Username),
            given_name: row.get("given_name")?,
            family_name: row.get("family_name")?,
            email: row.optional("email")?.map(Email),
            particulars: conn.vault().unseal_json(associated_data(id), &sealed_particulars)?,
        };
        Ok(Self {
            id,
            record,
            username_source: row.optional("username_source")?,
            email_confirmed_at: row.optional("email_confirmed_at")?,
            email_is_own: row.get("email_is_own")?,
            unit: row.get("unit")?,
            ends_at: row.optional("ends_at")?,
            status: Status::read(&row)?,
        })
    }
}
