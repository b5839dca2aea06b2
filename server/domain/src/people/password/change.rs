//! Choosing a new password, and removing one (R7).

use std::time::Duration;

use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::age;
use super::by::By;
use super::hashing::PasswordHash;
use super::rules::{Flaw, Password};
use super::stored::{associated_data, find};
use crate::audit::restorable::{PasswordRemoved, PasswordSet};
use crate::audit::{Change, LockedPerson};
use crate::ids::PersonId;
use crate::people::attempts::{self, Limit};
use crate::people::notice;
use crate::people::one_time_token::{self, Purpose};
use crate::people::person::Person;
use crate::state::AppState;

/// The limit on wrong passwords from one origin (R8). A new password ends its blocks.
pub const GUESSES: Limit =
    Limit { label: HashLabel::PasswordGuesses, tries: 5, window: Duration::from_mins(15) };

/// A password that has passed every rule, hashed.
pub struct NewPassword {
    person: PersonId,
    hash: PasswordHash,
}

/// Checks a new password and hashes it. This is slow, so call it before the change begins.
pub async fn prepare(
    app: &AppState,
    person: &Person,
    typed: &Password,
    by: By,
) -> Result<Result<NewPassword, Flaw>> {
    let settings = app.settings();
    let stored = find(&mut app.read(), person.id).await?;
    // Whoever has forgotten a new password, or fears for it, must not have to wait.
    if by == By::Password && stored.as_ref().is_some_and(|stored| age::is_too_young(app, stored)) {
        return Ok(Err(Flaw::TooSoon));
    }
    if let Some(flaw) = typed.flaw(settings, &person.record, &app.issuer_pages().password_words) {
        return Ok(Err(flaw));
    }
    // A greatest age would mean nothing if the same password could follow itself.
    let least_remembered = if settings.passwords.password_max_days > 0 { 1 } else { 0 };
    let remembered = settings.passwords.password_history.max(least_remembered);
    let hashes = stored.map_or(Vec::new(), |stored| stored.hashes);
    for earlier in hashes.into_iter().take(remembered as usize) {
        if app.hashers().matches(typed.expose(), &earlier).await? {
            return Ok(Err(Flaw::UsedBefore));
        }
    }
    Ok(Ok(NewPassword { person: person.id, hash: app.hashers().hash(typed.expose()).await? }))
}

/// Stores a new password, and tells the person.
pub(crate) async fn set(
    change: &mut Change,
    locked: LockedPerson,
    new: NewPassword,
    by: By,
) -> Result<()> {
    locked.check(new.person)?;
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
    one_time_token::withdraw(change, locked, Purpose::OF_THE_PASSWORD, Time(0)).await?;
    attempts::purge(change, locked, Some(GUESSES)).await?;
    change.record(PasswordSet { person, by }.into());
    notice::notify_by_id(change, person, "mail-password", &[("why", by.name().into())]).await
}

/// Removes a password that was chosen at `since` or later, perhaps by an intruder. Says whether
/// there was one.
pub async fn remove_if_since(
    change: &mut Change,
    locked: LockedPerson,
    since: Time,
) -> Result<bool> {
    let person = locked.id();
    let delete = sql("DELETE FROM password WHERE person = $1 AND set_at >= $2");
    let is_removed = delete.bind(person).bind(since).run(change).await? == 1;
    if is_removed {
        change.record(PasswordRemoved { person }.into());
        one_time_token::withdraw(change, locked, Purpose::OF_THE_PASSWORD, Time(0)).await?;
    }
    Ok(is_removed)
}

impl NewPassword {
    /// Whose rules it has passed.
    pub fn person(&self) -> PersonId {
        self.person
    }
}
