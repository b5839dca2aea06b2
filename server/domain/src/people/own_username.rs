//! The user name that a person chooses.

use std::ops::RangeInclusive;

use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::fields::Username;
use super::notice;
use super::person::{Person, SELF_CHOSEN};
use super::update::{self, Entry, Source, UpdateError};
use crate::audit::{Change, Kind, history};
use crate::config::PersonField;
use crate::login::session::Fresh;
use crate::mail::Urgency;
use crate::people::update::PeopleLock;
use crate::state::Connection;
use crate::{people, requests};

const LENGTH: RangeInclusive<usize> = 3..=40;
/// Fewer than any national number has, so that nobody can take one before its person is added.
const MAX_DIGITS: usize = 4;

/// Why a user name was not given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UsernameRefusal {
    /// The person may not choose one.
    NotOpen,
    /// It breaks the rules for such a name.
    Malformed,
    /// It names somebody else.
    Taken,
}

/// Whether the person may choose a user name. A name is chosen once, so that it does not pass to
/// another person, and only after approval, so that strangers with a card cannot take names.
pub async fn may_choose(conn: &mut Connection, person: &Person) -> Result<bool> {
    let is_open = conn.settings().login.own_usernames && person.record.username.is_none();
    Ok(is_open && requests::is_approved(conn, person.id).await?)
}

/// Gives the person the name that they typed.
pub async fn choose(
    change: &mut Change,
    _people_lock: PeopleLock,
    me: &Fresh<'_>,
    typed: &str,
) -> Result<Result<(), UsernameRefusal>> {
    change.lock_person(me.person).await?;
    let person = people::get(change, me.person).await?;
    if !may_choose(change, &person).await? {
        return Ok(Err(UsernameRefusal::NotOpen));
    }
    let Some(name) = parse(typed) else { return Ok(Err(UsernameRefusal::Malformed)) };
    let arguments = [("username", name.as_str().into())];
    let entry = Entry { username: Some(name), ..Entry::of(&person) };
    match update::apply(change, entry, &Source::own_choice()).await {
        Err(UpdateError::Internal(error)) => return Err(error),
        Err(_) => return Ok(Err(UsernameRefusal::Taken)),
        Ok(_) => {}
    }
    notice::notify(change, &person, "mail-username", &arguments, Urgency::Notice).await?;
    Ok(Ok(()))
}

/// Removes a name that was chosen at `since` or later, perhaps by an intruder.
pub(crate) async fn remove_if_since(
    change: &mut Change,
    _people_lock: PeopleLock,
    person: &Person,
    since: Time,
) -> Result<()> {
    let page = history::Page { kinds: &[Kind::PersonChanged], before: i64::MAX, limit: 1000 };
    let events = history::read(change, person.id, &[], page).await?;
    let is_choice = |event: &history::PastEvent| {
        event.at >= since && event.data.get("source").is_some_and(|source| source == SELF_CHOSEN)
    };
    if person.has_own_username() && events.iter().any(is_choice) {
        let entry = Entry { cleared: vec![PersonField::Username], ..Entry::of(person) };
        update::apply(change, entry, &Source::direct())
            .await
            .map_err(UpdateError::into_internal)?;
    }
    Ok(())
}

/// Plain letters only, so that no name can pass for another or for an e-mail address.
fn parse(typed: &str) -> Option<Username> {
    let typed = typed.trim();
    let fits = LENGTH.contains(&typed.len())
        && typed.starts_with(|first: char| first.is_ascii_alphabetic())
        && typed.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        && typed.bytes().filter(u8::is_ascii_digit).count() <= MAX_DIGITS;
    if fits { typed.parse().ok() } else { None }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_plain_name_is_taken_in_lower_case(name in "[a-zA-Z][a-zA-Z._-]{2,35}[0-9]{0,4}") {
            prop_assert_eq!(parse(&format!(" {name} ")), name.to_lowercase().parse().ok());
        }

        #[test]
        fn no_number_address_or_look_alike_is(name in "(HR-|PNOEE-|TSTPRV)[0-9]{5,11}|ana@[a-z]{1,5}|an[ačа] ?\\pL[^ -~]") {
            prop_assume!(name.trim() == name);
            prop_assert_eq!(parse(&name), None);
        }
    }
}
