//! Finding people by whatever a relying party or an operator calls them.

use cardpass_protocol::text::{TextError, line};

use super::{Person, Username};
use crate::support::store::{Given, row};
use crate::support::{Result, View};
use crate::vocabulary::{NationalId, PersonId};

/// The most characters in a handle.
pub const MAX_HANDLE: usize = 256;

/// Text that may name a person: a national id in any of its forms, or a user name.
#[derive(Debug, Clone)]
pub struct Handle {
    typed: String,
    national_id: Option<NationalId>,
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

/// Whom a text names, however it was typed.
pub async fn named(view: &mut View, typed: &str) -> Result<Option<PersonId>> {
    let Ok(handle) = Handle::new(typed.to_owned(), &view.settings().country) else {
        return Ok(None);
    };
    Ok(resolve(view, &[&handle]).await?.pop().flatten())
}

/// Whom each handle names, in the same order. A national id goes before a user name.
pub async fn resolve(view: &mut View, handles: &[&Handle]) -> Result<Vec<Option<PersonId>>> {
    let ids = Vec::from_iter(handles.iter().map(|handle| handle.national_id.as_ref()));
    let mut people = ids_of(view, &ids).await?;
    let unknown = (0_u32..).zip(handles).filter(|(place, _)| people[*place as usize].is_none());
    let names = unknown
        .filter_map(|(place, handle)| Some(row![place, handle.typed.parse::<Username>().ok()?.0]));
    let by_name = "SELECT given.place, person.id FROM given
                   CROSS JOIN person WHERE person.username = given.name";
    for mut row in Given::new("place, name", names).run(by_name, view).await? {
        let place: u32 = row.take()?;
        people[place as usize] = Some(row.take()?);
    }
    Ok(people)
}

/// Who has each national id, in the same order.
pub async fn ids_of(view: &mut View, ids: &[Option<&NationalId>]) -> Result<Vec<Option<PersonId>>> {
    let mut people = vec![None; ids.len()];
    let rows = (0_u32..).zip(ids).filter_map(|(place, &id)| Some(row![place, id?.as_str()]));
    let select = "SELECT given.place, person.id FROM given CROSS JOIN person
                  WHERE person.national_id = given.name";
    for mut row in Given::new("place, name", rows).run(select, view).await? {
        let place: u32 = row.take()?;
        people[place as usize] = Some(row.take()?);
    }
    Ok(people)
}

/// For each person, a way of writing their number or user name that names somebody else.
pub(crate) async fn clashes(view: &mut View, people: &[&Person]) -> Result<Vec<Option<String>>> {
    let (home, mut found) = (view.settings().country.clone(), vec![None; people.len()]);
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
    let by_name = "SELECT given.place, person.username FROM given CROSS JOIN person
                   WHERE person.username IN (a, b, c, d) AND person.id <> given.own";
    let by_number = "SELECT given.place, given.typed FROM given CROSS JOIN person
                     WHERE person.national_id = given.number";
    let mut rows = Given::new("place, own, a, b, c, d", as_names).run(by_name, view).await?;
    rows.extend(Given::new("place, number, typed", as_numbers).run(by_number, view).await?);
    for mut row in rows {
        let place: u32 = row.take()?;
        found[place as usize] = Some(row.take()?);
    }
    Ok(found)
}
