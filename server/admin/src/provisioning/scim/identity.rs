//! Which person a SCIM user is.

use cardpass_domain::people::check_digit;
use cardpass_pki::NationalId;

use super::error::{ScimError, wrong};
use super::user::User;

const ATTRIBUTE: &str = "nationalId";

/// The national id of a user who is being created.
pub fn of_new(user: &User, home: &str) -> Result<NationalId, ScimError> {
    if let Some(typed) = &user.own.national_id {
        return NationalId::parse(typed, home).map_err(wrong(ATTRIBUTE));
    }
    let mut found = other_ids(user, home).into_iter().filter_map(|(name, id)| Some((name, id?)));
    let none = "it is missing, and none of employeeNumber, externalId and userName is a valid \
                national id";
    let (first, id) = found.next().ok_or(none).map_err(wrong(ATTRIBUTE))?;
    match found.find(|(_, other)| *other != id) {
        Some((second, _)) => Err(wrong(ATTRIBUTE)(format!(
            "it is missing, and {first} and {second} are different national ids"
        ))),
        None => Ok(id),
    }
}

/// Refuses a change that makes the user of the person with `number` into somebody else's.
pub fn require_same(
    number: &NationalId,
    old: &User,
    new: &User,
    home: &str,
) -> Result<(), ScimError> {
    let stated = new.own.national_id.as_ref().map(|typed| NationalId::parse(typed, home));
    if stated.is_some_and(|id| id.as_ref() != Ok(number)) {
        return Err(ScimError::OtherPerson(ATTRIBUTE));
    }
    for ((name, was), (_, is)) in other_ids(old, home).into_iter().zip(other_ids(new, home)) {
        if was.as_ref() == Some(number) && is.is_some_and(|id| id != *number) {
            return Err(ScimError::OtherPerson(name));
        }
    }
    Ok(())
}

/// The attributes that may stand in for a national id, each with the one that it holds.
fn other_ids(user: &User, home: &str) -> [(&'static str, Option<NationalId>); 3] {
    [
        ("employeeNumber", &user.enterprise.employee_number),
        ("externalId", &user.external_id),
        ("userName", &user.user_name),
    ]
    .map(|(name, typed)| (name, typed.as_deref().and_then(|typed| as_national_id(typed, home))))
}

/// A GUID, a staff number and `ab-123` all have the form of a national id. So a text counts only
/// if a check digit bears it out, or if it says what it is, as `PNOFI-…` does.
fn as_national_id(typed: &str, home: &str) -> Option<NationalId> {
    let id = NationalId::parse(typed, home).ok()?;
    let is_labelled = typed.trim().eq_ignore_ascii_case(&format!("PNO{id}"));
    let is_checked = ["HR", "EE", "LT", "IT"].contains(&id.country()) && !id.number().contains('-');
    ((is_labelled || is_checked) && check_digit::check(&id).is_ok()).then_some(id)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_number_counts_where_it_can_be_checked_or_says_what_it_is() {
        let read = |typed, home| as_national_id(typed, home).map(|id| id.to_string());
        assert_eq!(read("12345678903", "HR").unwrap(), "HR-12345678903");
        assert_eq!(read("ee-18501010011", "FI").unwrap(), "EE-18501010011");
        assert_eq!(read("PNOFI-010185-123X", "HR").unwrap(), "FI-010185-123X");
        assert_eq!([read("12345678904", "HR"), read("12345678903", "FI")], [None, None]);
    }

    proptest! {
        #[test]
        fn other_names_are_not_taken_for_one(
            typed in "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9]{1,10}|([a-z]{2}|hr|tax)-[0-9]{1,8}|00u[a-z0-9]{17}",
            home in "HR|EE|LT|IT|FI",
        ) {
            prop_assert_eq!(as_national_id(&typed, &home), None);
        }
    }
}
