//! A person's portal password (M16, R7). `login::password` is how one is shown.

mod age;
pub mod hashing;
mod rules;

use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::{ColumnLabel, HashLabel};
use cardpass_store::{Result, named, sql};
use cardpass_system::clock::Time;

pub use age::{expires_at, has_expired, warn_of_expiry};
pub use rules::{Flaw, Password};

use super::attempts::{self, Limit};
use super::notice;
use super::one_time_token::{self, Purpose};
use super::person::Person;
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::state::{AppState, Connection};
use hashing::PasswordHash;

/// Wrong passwords from one origin (R8).
pub const GUESSES: Limit =
    Limit { label: HashLabel::PasswordGuesses, tries: 5, window: Duration::from_mins(15) };

/// What is kept of a person's passwords.
#[derive(Clone, PartialEq)]
pub struct Stored {
    /// When the present one was chosen.
    pub set_at: Time,
    /// The present one first.
    hashes: Vec<PasswordHash>,
}

/// A password that has passed every rule, hashed.
pub struct NewPassword {
    person: PersonId,
    hash: PasswordHash,
}

named! {
    /// What gives the right to choose a password.
    pub enum By {
        /// A card login.
        Card = "card",
        /// A login with the present password and a code.
        Password = "password",
        /// A mailed link and a code.
        Reset = "reset",
    }
}

/// The person's password, if they have chosen one.
pub async fn find(conn: &mut Connection, person: PersonId) -> Result<Option<Stored>> {
    let select = sql("SELECT set_at, sealed_hashes FROM password WHERE person = $1");
    let Some(mut row) = select.bind(person).one(conn).await? else { return Ok(None) };
    let set_at = row.take()?;
    let hashes = conn.vault().unseal_json(associated_data(person), &row.take::<Vec<u8>>()?)?;
    Ok(Some(Stored { set_at, hashes }))
}

/// Whether `typed` is the present password. It takes as long where there is none.
pub async fn matches(app: &AppState, stored: Option<&Stored>, typed: &Password) -> Result<bool> {
    let present = stored.and_then(|stored| stored.hashes.first()).cloned();
    let present = present.unwrap_or_else(PasswordHash::of_nothing);
    app.hashers().matches(typed.expose(), &present).await
}

/// Checks a new password and hashes it. This is slow, so call it before the change begins.
pub async fn prepare(
    app: &AppState,
    person: &Person,
    typed: &Password,
    by: By,
) -> Result<Result<NewPassword, Flaw>> {
    let (settings, stored) = (app.settings(), find(&mut app.read(), person.id).await?);
    // Whoever has forgotten a new password, or fears for it, must not have to wait.
    if by == By::Password && stored.as_ref().is_some_and(|it| age::is_too_young(app, it)) {
        return Ok(Err(Flaw::TooSoon));
    }
    if let Some(flaw) = typed.flaw(settings, &person.record, &app.issuer_pages().password_words) {
        return Ok(Err(flaw));
    }
    // A greatest age would mean nothing if the same password could follow itself.
    let remembered =
        settings.passwords.password_history.max((settings.passwords.password_max_days > 0).into());
    for earlier in stored.map_or(Vec::new(), |it| it.hashes).into_iter().take(remembered as usize) {
        if app.hashers().matches(typed.expose(), &earlier).await? {
            return Ok(Err(Flaw::UsedBefore));
        }
    }
    Ok(Ok(NewPassword { person: person.id, hash: app.hashers().hash(typed.expose()).await? }))
}

/// Stores it and tells the person. The caller holds their lock.
pub(crate) async fn set(change: &mut Change, new: NewPassword, by: By) -> Result<()> {
    let NewPassword { person, hash } = new;
    let mut hashes = find(change, person).await?.map_or(Vec::new(), |stored| stored.hashes);
    hashes.insert(0, hash);
    hashes.truncate(change.settings().passwords.password_history.max(1) as usize);
    sql("INSERT INTO password (person, sealed_hashes, set_at) VALUES ($1, $2, $3)
         ON CONFLICT (person) DO UPDATE SET sealed_hashes = $2, set_at = $3, warned = 0")
    .bind(person)
    .bind(change.vault().seal_json(associated_data(person), &hashes))
    .bind(change.now())
    .run(change)
    .await?;
    one_time_token::withdraw(change, person, Purpose::OF_THE_PASSWORD, Time(0)).await?;
    attempts::purge(change, person, Some(GUESSES)).await?;
    change.record(Event::new(Kind::PasswordSet).about(person).with("by", by));
    notice::inform_by_id(change, person, "mail-password", &[("why", by.name().into())]).await
}

/// Removes a password that an intruder may have chosen, and says whether there was one. The caller
/// holds the person's lock.
pub async fn remove_if_since(change: &mut Change, person: PersonId, since: Time) -> Result<bool> {
    let delete = sql("DELETE FROM password WHERE person = $1 AND set_at >= $2");
    let is_removed = delete.bind(person).bind(since).run(change).await? == 1;
    if is_removed {
        change.record(Event::new(Kind::PasswordRemoved).about(person));
        one_time_token::withdraw(change, person, Purpose::OF_THE_PASSWORD, Time(0)).await?;
    }
    Ok(is_removed)
}

impl NewPassword {
    /// Whose rules it has passed.
    pub fn person(&self) -> PersonId {
        self.person
    }
}

fn associated_data(person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::PasswordHashes, row: person.0, person: person.0 }
}
