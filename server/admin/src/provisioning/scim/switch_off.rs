//! `active: false` always takes effect. What else of its request cannot be used is left out.

use cardpass_domain::audit::Change;
use cardpass_domain::people;
use cardpass_domain::people::update::UpdateError;
use cardpass_pki::NationalId;

use super::enter::{Entered, cut_off, enter};
use super::error::ScimError;
use super::sources::ScimSource;
use super::user::User;

/// Enters `user` as far as it can be used. Each attribute that cannot stays as `old` has it.
pub(super) async fn enter_usable(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
    mut user: User,
    old: Option<&User>,
) -> Result<Entered, ScimError> {
    let fallback = old.cloned().unwrap_or_else(|| User::bare(number)).switched_off();
    let mut errors = Vec::new();
    let person = loop {
        let error = match enter(change, source, number, user.clone(), old).await {
            Ok(entered) => return Ok(Entered { left_out: sentences(&errors), ..entered }),
            Err(ScimError::Internal(error) | ScimError::People(UpdateError::Internal(error))) => {
                return Err(error.into());
            }
            Err(error) => error,
        };
        let is_reverted = attribute_of(&error).is_some_and(|name| user.revert(name, &fallback));
        errors.push(error);
        if is_reverted {
            continue;
        } else if people::find(change, number).await?.is_none() {
            // Nobody has any access to end.
            return Err(errors.swap_remove(0));
        }
        break cut_off(change, source, number).await?;
    };
    Ok(Entered { person, user: fallback, left_out: sentences(&errors) })
}

fn attribute_of(error: &ScimError) -> Option<&'static str> {
    match error {
        ScimError::Value { attribute, .. }
        | ScimError::OtherPerson(attribute)
        | ScimError::Exists(attribute) => Some(attribute),
        ScimError::People(UpdateError::Clash(_)) => Some("userName"),
        ScimError::People(UpdateError::Unit(_)) => Some("unit"),
        ScimError::Deleted | ScimError::People(_) | ScimError::Internal(_) => None,
    }
}

fn sentences(errors: &[ScimError]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}
