//! The last step: the phone's first code, typed into the session that began, makes it active.

use cardpass_protocol::{Code, Step};
use cardpass_store::{InternalError, Result};

use super::eligibility::{is_allowed, may_add_phone};
use super::state::{Activation, Cancellation, State};
use super::transition::Typed;
use super::{lookup, table};
use crate::audit::Change;
use crate::audit::restorable::PhoneActivated;
use crate::ids::ActivationId;
use crate::login::session::Session;
use crate::mail::Urgency;
use crate::{cards, credentials, people};

/// Takes the first code. The right one activates the credential, once person, approval and card
/// have passed their checks again, and erases the transfer key. Call
/// [`ask_again`](crate::cards::ask_again) before the change begins.
pub async fn confirm(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    let locked = change.lock_person(session.person).await?;
    let found = lookup::of_session(change, locked, session, id).await?;
    let Some(mut activation) = found.filter(|found| !found.has_expired(change.now())) else {
        return Ok(Typed::Settled);
    };
    let Activation { state: State::Claimed { ref offer, credential, .. }, .. } = activation else {
        return Ok(Typed::Settled);
    };
    let seed = offer.seed()?;
    let step = Step::at(change.now().0);
    if code != seed.code(step) {
        if code == seed.code(step.previous()) {
            return Ok(Typed::Late);
        }
        return activation.count_wrong_code(change, locked, "first").await;
    }

    let person = people::get(change, activation.person).await?;
    if !is_allowed(change, &person).await? {
        activation.cancel(change, locked, Cancellation::NotApproved).await?;
        return Ok(Typed::Settled);
    }
    if !may_add_phone(change, person.id, activation.replaces).await? {
        activation.cancel(change, locked, Cancellation::TooManyPhones).await?;
        return Ok(Typed::Settled);
    }
    let Ok(card) = cards::check_again(change, activation.card).await? else {
        activation.cancel(change, locked, Cancellation::CardRefused).await?;
        return Ok(Typed::Settled);
    };
    let credential =
        credentials::find(change, credential).await?.ok_or(InternalError::Damaged("activation"))?;
    credentials::table::activate(change, locked, &credential, &seed, step).await?;
    cards::review::follow(change, locked, activation.card, &card).await?;
    activation.state = State::Confirmed { credential: credential.id };
    table::save(change, locked, &activation).await?;

    let phone = [("phone", credential.phone.name.as_str().into())];
    people::notify(change, &person, "mail-activated", &phone, Urgency::Notice).await?;
    let event = PhoneActivated {
        person: activation.person,
        credential: credential.id,
        activation: activation.id,
        level: credential.level,
        card: credential.card,
    };
    change.record(event.into());
    Ok(Typed::Settled)
}
