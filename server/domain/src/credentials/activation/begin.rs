//! Asking for an activation (M4), with the declaration of sole control of the phone (M8).

use std::time::Duration;

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use super::eligibility::{is_allowed, may_add_phone};
use super::mailed_code::mail_code;
use super::state::{Activation, Cancellation};
use super::table;
use crate::audit::{Change, Kind};
use crate::ids::ActivationId;
use crate::login::session::Fresh;
use crate::people::{self, terms};
use crate::{cards, credentials};

/// Why no activation began.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BeginRefusal {
    /// The person has no approved request, or no confirmed address.
    NotApproved,
    /// They have not accepted the terms in force.
    TermsNotAccepted,
    /// They have begun too many within the last hour.
    TooMany,
    /// They have as many phones as they may, and replace none.
    TooManyPhones,
    /// The login was by password, and the issuer does not allow that or the card has ended.
    NeedsCard,
}

/// Begins an activation for a person who has declared sole control of the phone (M8), and mails
/// its code. Their unfinished activations are cancelled.
pub async fn begin(
    change: &mut Change,
    session: &Fresh<'_>,
    replaces: Option<CredentialId>,
) -> Result<Result<Activation, BeginRefusal>> {
    let locked = change.lock_person(session.person).await?;
    let id = ActivationId::generate();
    let now = change.now();
    let person = people::get(change, session.person).await?;
    if !is_allowed(change, &person).await? {
        return Ok(Err(BeginRefusal::NotApproved));
    }
    if !terms::are_accepted(change, person.id).await? {
        return Ok(Err(BeginRefusal::TermsNotAccepted));
    }
    let is_open_to_passwords = change.settings().credentials.password_activates;
    if !session.is_by_card()
        && (!is_open_to_passwords || cards::check_again(change, session.card).await?.is_err())
    {
        return Ok(Err(BeginRefusal::NeedsCard));
    }
    let phones = credentials::active(change, person.id).await?;
    let replaces = replaces.filter(|old| phones.iter().any(|phone| phone.id == *old));
    if !may_add_phone(change, person.id, replaces).await? {
        return Ok(Err(BeginRefusal::TooManyPhones));
    }
    let recent = table::count_since(change, person.id, now - Duration::from_hours(1)).await?;
    if recent >= change.settings().credentials.activations_per_hour {
        return Ok(Err(BeginRefusal::TooMany));
    }
    let Some(state) = mail_code(change, &person, id, session.id).await? else {
        return Ok(Err(BeginRefusal::NotApproved));
    };
    super::cancel::cancel_all(change, locked, Cancellation::Superseded).await?;
    let settings = &change.settings().credentials;
    let level = session.level.min(settings.initial_level).min(settings.ceiling);
    let activation = Activation {
        id,
        session: session.id,
        state,
        replaces,
        person: person.id,
        card: session.card,
        level,
        began_at: now,
        wrong_codes: 0,
        repeats: 0,
    };
    table::save(change, locked, &activation).await?;
    let event = activation.event(Kind::ActivationBegun).with("session", session.id);
    change.record(event.with("declared", "sole_control"));
    Ok(Ok(activation))
}
