//! Checking a typed password, and blocking an origin that has typed five wrong ones (R8).

use std::time::Duration;

use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;

use super::directory::{self, Bind};
use super::origin::Origin;
use crate::audit::{Actor, Change, Event, Kind, LockedPerson};
use crate::ids::PersonId;
use crate::people::attempts::Limit;
use crate::people::password::{self, GUESSES, Password};
use crate::people::{self};
use crate::state::AppState;

/// Guessers from many origins must not flood a mailbox.
const NOTICES: Limit =
    Limit { label: HashLabel::BlockNotices, tries: 3, window: Duration::from_hours(1) };

/// An id that is never generated. Looking it up takes as long as looking up a real one.
const NOBODY: PersonId = PersonId(0);

/// A password that somebody has typed in a person's name.
pub(super) struct Guess<'a> {
    /// Who passes it on. Wrong passwords are counted separately for each party.
    pub actor: Actor,
    pub origin: Origin,
    pub name: &'a str,
    /// Whom the name stands for, if anybody.
    pub person: Option<PersonId>,
    pub typed: Typed<'a>,
}

/// A password, and who knows the right one.
#[derive(Clone, Copy)]
pub(super) enum Typed<'a> {
    /// The portal's.
    Own(&'a Password),
    /// The directory's.
    ForDirectory(Bind, &'a str),
}

/// Proof that the right password has been shown.
pub struct PasswordShown {
    /// The open change that has recorded it.
    pub change: Change,
    /// Whose password it was.
    pub person: LockedPerson,
}

/// Checks a password, at the portal or at a party. A person who is unknown, has no password or is
/// blocked for this origin gets the same `None` as a wrong password, after the same work.
pub(super) async fn validate(app: &AppState, guess: Guess<'_>) -> Result<Option<PasswordShown>> {
    let Guess { actor, origin, name, person, typed } = guess;

    // The try is counted first, so that of many at once only five are looked at.
    let mut change = Change::begin(app, actor.clone()).await?;
    let locked = change.lock_people(person).await?;
    let account = match person {
        Some(person) => person.to_string(),
        None => format!("?{name}"),
    };
    let key = [account, origin.key(), actor.to_string()];
    let key = key.each_ref().map(String::as_bytes);
    let attempt = GUESSES.admit_under(&mut change, locked.only(), &key).await?;
    let stored = password::find(&mut change, person.unwrap_or(NOBODY)).await?;
    change.commit().await?;

    // Hashing and the directory are slow, so they run between the two changes.
    let compared = match typed {
        Typed::Own(typed) => password::matches(app, stored.as_ref(), typed).await,
        Typed::ForDirectory(bind, typed) => {
            // A blocked guesser must not lock the account in the directory.
            let person = person.filter(|_| attempt.is_some());
            directory::matches(app, bind, name, person, typed).await
        }
    };

    let mut change = Change::begin(app, actor.clone()).await?;
    let is_right = match compared {
        Ok(is_right) => is_right,
        Err(error) => {
            // The password was not looked at, so the try does not count.
            if let Some(attempt) = &attempt {
                attempt.refund(&mut change).await?;
                change.commit().await?;
            }
            return Err(error);
        }
    };
    let locked = change.lock_people(person).await?.only();
    let is_current = password::find(&mut change, person.unwrap_or(NOBODY)).await? == stored;
    let event = |kind| match actor {
        Actor::Party(..) => Event::new(kind).about(person).personal("client", &origin),
        _ => Event::new(kind).about(person),
    };
    let refused = event(Kind::PasswordRefused);
    match (locked, attempt) {
        (Some(locked), Some(attempt)) if is_right && is_current => {
            attempt.refund(&mut change).await?;
            change.record(event(Kind::PasswordAccepted));
            return Ok(Some(PasswordShown { change, person: locked }));
        }
        (Some(locked), Some(attempt)) => {
            let refused = refused.with("reason", "wrong");
            change.record(match typed {
                Typed::ForDirectory(..) => refused.with("cause", "directory"),
                Typed::Own(_) if stored.is_none() => refused.with("cause", "no_password"),
                Typed::Own(_) => refused,
            });
            if attempt.is_last {
                announce_block(&mut change, locked, &origin).await?;
            }
        }
        (None, Some(_)) => {
            change.record(refused.with("reason", "unknown"));
        }
        (_, None) => {
            change.record(refused.with("reason", "blocked"));
        }
    }
    change.commit().await?;
    Ok(None)
}

/// Records that an origin is blocked, and tells the person.
async fn announce_block(change: &mut Change, locked: LockedPerson, origin: &Origin) -> Result<()> {
    let person = locked.id();
    let until = change.now() + GUESSES.window;
    let event = Event::new(Kind::SourceBlocked).about(person).with("until", until);
    change.record(event.personal("client", origin));
    if NOTICES.admit(change, locked).await?.is_some() {
        let arguments =
            [("address", origin.to_string().into()), ("until", change.local(until).into())];
        people::notify_by_id(change, person, "mail-source-blocked", &arguments).await?;
    }
    Ok(())
}
