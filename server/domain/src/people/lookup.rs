//! Finding people by whatever a relying party or an operator calls them.

use cardpass_pki::NationalId;
use cardpass_protocol::text::{TextError, line};
use cardpass_store::{BulkRows, Result, row};

use super::SELF_CHOSEN;
use super::fields::Username;
use super::person::Person;
use crate::ids::PersonId;
use crate::state::Connection;

/// The most characters in a handle.
pub const MAX_HANDLE: usize = 256;

/// Text that may name a person: a national id in any of its forms, or a user name.
#[derive(Debug, Clone)]
pub struct Handle {
    typed: String,
    national_id: Option<NationalId>,
}

/// Whom a handle names.
#[derive(Debug, Clone, Copy)]
pub struct Named {
    /// Who.
    pub person: PersonId,
    /// Whether the handle is a user name that they chose themselves.
    pub is_self_chosen: bool,
}

/// Somebody whose user name is, or looks like, a name or number that another person is to have.
#[derive(Debug, Clone)]
pub struct NameHolder {
    pub person: PersonId,
    pub national_id: NationalId,
    pub name: String,
    pub is_self_chosen: bool,
}

/// What stands against a person's number and user name.
#[derive(Debug, Clone, Default)]
pub(crate) struct Clashes {
    pub holders: Vec<NameHolder>,
    /// One of the two, if it is a way of writing somebody else's number.
    pub as_number: Option<String>,
}

/// The text could name nobody.
#[derive(Debug, thiserror::Error)]
#[error("person must be a national id or a user name, but {0}")]
pub struct MalformedHandle(#[source] TextError);

impl Handle {
    /// `home` is the country of a bare number.
    pub fn new(typed: String, home: &str) -> Result<Self, MalformedHandle> {
        let national_id =
            NationalId::parse(line(&typed, MAX_HANDLE).map_err(MalformedHandle)?, home);
        Ok(Self { national_id: national_id.ok(), typed })
    }

    /// The text as it came.
    pub fn typed(&self) -> &str {
        &self.typed
    }
}

/// Whom a text names, however it was typed. Relying parties go through `Party::find_person`.
pub async fn named(conn: &mut Connection, typed: &str) -> Result<Option<PersonId>> {
    let Ok(handle) = Handle::new(typed.to_owned(), &conn.settings().issuer.country) else {
        return Ok(None);
    };
    Ok(resolve(conn, &[&handle]).await?.pop().flatten().map(|named| named.person))
}

/// Whom each handle names, in the same order. A national id goes before a user name.
pub async fn resolve(conn: &mut Connection, handles: &[&Handle]) -> Result<Vec<Option<Named>>> {
    let ids = Vec::from_iter(handles.iter().map(|handle| handle.national_id.as_ref()));
    let by_number = ids_of(conn, &ids).await?.into_iter();
    let mut people = Vec::from_iter(
        by_number.map(|person| Some(Named { person: person?, is_self_chosen: false })),
    );
    let unknown = (0_u32..).zip(handles).filter(|(place, _)| people[*place as usize].is_none());
    let names = unknown
        .filter_map(|(place, handle)| Some(row![place, handle.typed.parse::<Username>().ok()?.0]));
    let by_name = "SELECT given.place, person.id, person.username_source FROM given
                   CROSS JOIN person WHERE person.username = given.name";
    for mut row in BulkRows::new("place, name", names).run(by_name, conn).await? {
        let place: u32 = row.take()?;
        let person = row.take()?;
        let is_self_chosen = row.maybe::<String>()?.as_deref() == Some(SELF_CHOSEN);
        people[place as usize] = Some(Named { person, is_self_chosen });
    }
    Ok(people)
}

/// Who has each national id, in the same order.
pub async fn ids_of(
    conn: &mut Connection,
    ids: &[Option<&NationalId>],
) -> Result<Vec<Option<PersonId>>> {
    let mut people = vec![None; ids.len()];
    let rows = (0_u32..).zip(ids).filter_map(|(place, &id)| Some(row![place, id?.as_str()]));
    let select = "SELECT given.place, person.id FROM given CROSS JOIN person
                  WHERE person.national_id = given.name";
    for mut row in BulkRows::new("place, name", rows).run(select, conn).await? {
        let place: u32 = row.take()?;
        people[place as usize] = Some(row.take()?);
    }
    Ok(people)
}

/// For each person, the ways of writing their number or user name that name somebody else.
pub(crate) async fn clashes(conn: &mut Connection, people: &[&Person]) -> Result<Vec<Clashes>> {
    let home = conn.settings().issuer.country.clone();
    let mut found = vec![Clashes::default(); people.len()];
    let (mut as_names, mut as_numbers) = (Vec::new(), Vec::new());
    for (place, person) in (0_u32..).zip(people) {
        let (id, name) = (&person.record.national_id, person.record.username.as_ref());
        let bare = (id.country() == home).then(|| id.number().to_lowercase());
        let (whole, name) = (id.as_str().to_lowercase(), name.map(Username::as_str));
        for typed in [bare.as_deref(), name].into_iter().flatten() {
            let other = NationalId::parse(typed, &home).ok().filter(|other| other != id);
            as_numbers.extend(other.map(|other| row![place, other.as_str(), typed]));
        }
        as_names.push(row![place, person.id, format!("pno{whole}"), whole, bare, name]);
    }
    let by_name = "SELECT given.place, person.id, person.national_id, person.username,
                          person.username_source FROM given CROSS JOIN person
                   WHERE person.username IN (a, b, c, d) AND person.id <> given.own";
    let by_number = "SELECT given.place, given.typed FROM given CROSS JOIN person
                     WHERE person.national_id = given.number";
    for mut row in BulkRows::new("place, own, a, b, c, d", as_names).run(by_name, conn).await? {
        let place: u32 = row.take()?;
        found[place as usize].holders.push(NameHolder {
            person: row.take()?,
            national_id: row.parsed("national id")?,
            name: row.take()?,
            is_self_chosen: row.maybe::<String>()?.as_deref() == Some(SELF_CHOSEN),
        });
    }
    for mut row in BulkRows::new("place, number, typed", as_numbers).run(by_number, conn).await? {
        let place: u32 = row.take()?;
        found[place as usize].as_number = Some(row.take()?);
    }
    Ok(found)
}
