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
pub mod search;
pub mod status;
pub mod terms;
pub mod unit;
pub mod update;

use cardpass_pki::NationalId;
use cardpass_store::encryption::Place;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Fault, Given, Result, Row, row, sql};
use cardpass_system::clock::Time;

pub use fields::{
    Document, DocumentKind, Email, FieldError, MAX_TEXT, Organisation, Particulars, Proof, Record,
    Username, born, home_address, name, paragraphs,
};
pub use lookup::{Handle, MAX_HANDLE, MalformedHandle, Named, ids_of, named, resolve};
pub use notice::{inform, notify, tell, write_to};

use crate::audit::Change;
use crate::ids::{PersonId, UnitId};
use crate::state::View;
use status::Standing;

/// Stands as the source of a user name that the person chose.
pub const SELF_CHOSEN: &str = "self";

/// A person in the register.
#[derive(Debug, Clone)]
pub struct Person {
    /// Stands for them everywhere else.
    pub id: PersonId,
    /// What the register holds.
    pub record: Record,
    /// The source that gave their user name, or [`SELF_CHOSEN`].
    pub username_source: Option<String>,
    /// When the RA or they themselves confirmed the present e-mail address (M5).
    pub email_confirmed_at: Option<Time>,
    /// Whether they gave it themselves, on the portal or to the help desk.
    pub email_is_own: bool,
    /// Whose staff look after them: that of their primary affiliation, if they have one.
    pub unit: UnitId,
    /// When their last affiliation ends, if all do.
    pub ends_at: Option<Time>,
    /// Where they are in their life cycle.
    pub standing: Standing,
}

/// Who has confirmed an e-mail address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Confirmer {
    Person,
    /// On the person's word, so a source that still has the dead one does not bring that back.
    HelpDesk,
    Ra,
}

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
pub async fn get(view: &mut View, id: PersonId) -> Result<Person> {
    by_id(view, id).await?.ok_or(Fault::Damaged("reference to a person"))
}

/// The person with an id from elsewhere.
pub async fn by_id(view: &mut View, id: PersonId) -> Result<Option<Person>> {
    let row = sql(people!("person WHERE id = $1")).bind(id).one(view).await?;
    row.map(|row| Person::read(row, view)).transpose()
}

/// Those of these people who exist, in any order.
pub async fn by_ids(view: &mut View, ids: &[PersonId]) -> Result<Vec<Person>> {
    let given = Given::new("wanted", ids.iter().map(|&id| row![id]));
    let rows = given.run(people!("given CROSS JOIN person WHERE id = wanted"), view).await?;
    rows.into_iter().map(|row| Person::read(row, view)).collect()
}

/// The person with a national id.
pub async fn find(view: &mut View, national_id: &NationalId) -> Result<Option<Person>> {
    let select = sql(people!("person WHERE national_id = $1")).bind(national_id.as_str());
    select.one(view).await?.map(|row| Person::read(row, view)).transpose()
}

/// Up to `limit` people in the order of their national ids, from the one after `after`.
pub async fn page(view: &mut View, after: Option<&NationalId>, limit: u32) -> Result<Vec<Person>> {
    let select = sql(people!("person WHERE national_id > $1 ORDER BY national_id LIMIT $2"));
    let rows = select.bind(after.map_or("", NationalId::as_str)).bind(limit).all(view).await?;
    rows.into_iter().map(|row| Person::read(row, view)).collect()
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
            change.vault().seal_json(place(it.id), particulars),
            it.email_confirmed_at,
            it.email_is_own,
            it.unit,
            it.ends_at,
            it.standing.applied_at,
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
    Given::new("a, b, c, d, e, f, g, h, i, j, k, l, m, now", rows).run(upsert, change).await?;
    search::update(change, people, indexing).await
}

/// Takes these people's user names away. The caller holds the register's lock.
pub async fn clear_usernames(
    change: &mut Change,
    people: impl IntoIterator<Item = PersonId>,
) -> Result<()> {
    let update = "UPDATE person SET username = NULL, username_source = NULL
                  WHERE id IN (SELECT wanted FROM given)";
    Given::new("wanted", people.into_iter().map(|id| row![id])).run(update, change).await.map(drop)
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

impl Person {
    /// One who has yet to be stored.
    pub fn new(id: PersonId, record: Record, unit: UnitId, now: Time) -> Self {
        let standing = Standing { seen_at: now, ..Standing::default() };
        Self {
            id,
            record,
            username_source: None,
            email_confirmed_at: None,
            email_is_own: false,
            unit,
            ends_at: None,
            standing,
        }
    }

    fn read(mut row: Row, view: &View) -> Result<Self> {
        let id = row.take()?;
        let record = Record {
            national_id: row.parsed("national id")?,
            username: row.maybe()?.map(Username),
            given_name: row.take()?,
            family_name: row.take()?,
            email: row.maybe()?.map(Email),
            particulars: view.vault().unseal_json(place(id), &row.take::<Vec<u8>>()?)?,
        };
        Ok(Self {
            id,
            record,
            username_source: row.maybe()?,
            email_confirmed_at: row.maybe()?,
            email_is_own: row.take()?,
            unit: row.take()?,
            ends_at: row.maybe()?,
            standing: Standing::read(&mut row)?,
        })
    }

    /// Given name and family name.
    pub fn full_name(&self) -> String {
        self.record.full_name()
    }

    /// Whether they chose their user name themselves, so that no source vouches for it.
    pub fn has_own_username(&self) -> bool {
        self.username_source.as_deref() == Some(SELF_CHOSEN)
    }

    /// The only address that codes and links may go to.
    pub fn confirmed_email(&self) -> Option<&Email> {
        self.record.email.as_ref().filter(|_| self.email_confirmed_at.is_some())
    }
}

/// Where a person's particulars are sealed for.
pub fn place(id: PersonId) -> Place {
    Place { label: ColumnLabel::Particulars, row: id.0, person: id.0 }
}
