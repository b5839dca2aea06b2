//! The user name that a person chooses.

use std::ops::RangeInclusive;

use super::{Entry, RegisterError, Source};
use crate::audit::Change;
use crate::person::{self, Person, Username};
use crate::session::Fresh;
use crate::support::Result;
use crate::support::mail::Urgency;
use crate::support::settings::Settings;

const LENGTH: RangeInclusive<usize> = 3..=40;
/// Fewer than any national number has, so that nobody can take one before its person is added.
const MAX_DIGITS: usize = 4;

/// Why a user name was not given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum UsernameRefusal {
    NotOpen,
    Malformed,
    Taken,
}

/// A name is chosen once. Relying parties may know a person by it, so it must not pass to another.
pub fn may_choose(settings: &Settings, person: &Person) -> bool {
    settings.own_usernames && person.record.username.is_none()
}

/// Gives the person the name. The change must have begun with [`super::lock`].
pub async fn choose(
    change: &mut Change,
    me: &Fresh<'_>,
    typed: &str,
) -> Result<Result<(), UsernameRefusal>> {
    change.lock_person(me.person).await?;
    let person = person::get(change, me.person).await?;
    if !may_choose(change.settings(), &person) {
        return Ok(Err(UsernameRefusal::NotOpen));
    }
    let Some(name) = parse(typed) else { return Ok(Err(UsernameRefusal::Malformed)) };
    let arguments = [("username", name.as_str().into())];
    let entry = Entry { username: Some(name), ..Entry::of(&person) };
    match super::apply(change, entry, &Source::direct()).await {
        Err(RegisterError::Fault(fault)) => return Err(fault),
        Err(_) => return Ok(Err(UsernameRefusal::Taken)),
        Ok(_) => {}
    }
    person::notify(change, &person, "mail-username", &arguments, Urgency::Notice).await?;
    Ok(Ok(()))
}

/// Plain letters only, so that no name can pass for another or for an e-mail address.
fn parse(typed: &str) -> Option<Username> {
    let typed = typed.trim();
    let fits = LENGTH.contains(&typed.len())
        && typed.starts_with(|c: char| c.is_ascii_alphabetic())
        && typed.bytes().all(|b| b.is_ascii_alphanumeric() || b".-_".contains(&b))
        && typed.bytes().filter(u8::is_ascii_digit).count() <= MAX_DIGITS;
    typed.parse().ok().filter(|_| fits)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    proptest! {
        #![proptest_config(seeded())]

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
