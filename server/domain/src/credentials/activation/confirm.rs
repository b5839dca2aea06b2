//! The last step: the phone's first code, typed into the session that began, makes it active.

use cardpass_protocol::{Code, Step};
use cardpass_store::{InternalError, Result};

use super::state::{Activation, Cancellation, State};
use super::{Typed, has_room, is_allowed, stored, take};
use crate::audit::{Change, Kind};
use crate::ids::ActivationId;
use crate::login::session::Session;
use crate::mail::Urgency;
use crate::{cards, credentials, people};

/// Takes the first code. The right one activates the credential, once person, approval and card
/// have passed their checks again, and erases the transfer key. Call
/// [`smartcard::ask_again`] before the change begins.
pub async fn confirm(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    let found = take(change, session, id).await?.filter(|it| !it.has_expired(change.now()));
    let Some(mut activation) = found else {
        return Ok(Typed::Settled);
    };
    let Activation { state: State::Claimed { ref offer, credential, .. }, .. } = activation else {
        return Ok(Typed::Settled);
    };
    let (seed, step) = (offer.seed()?, Step::at(change.now().0));
    if code != seed.code(step) {
        if code == seed.code(step.previous()) {
            return Ok(Typed::Late);
        }
        return activation.count_wrong_code(change, "first").await;
    }

    let person = people::get(change, activation.person).await?;
    if !is_allowed(change, &person).await? {
        return activation.cancel(change, Cancellation::NotApproved).await.map(|()| Typed::Settled);
    }
    if !has_room(change, person.id, activation.replaces).await? {
        return activation
            .cancel(change, Cancellation::TooManyPhones)
            .await
            .map(|()| Typed::Settled);
    }
    let Ok(card) = cards::check_again(change, activation.card).await? else {
        return activation.cancel(change, Cancellation::CardRefused).await.map(|()| Typed::Settled);
    };
    let credential =
        credentials::find(change, credential).await?.ok_or(InternalError::Damaged("activation"))?;
    credentials::activate(change, &credential, &seed, step).await?;
    cards::review::follow(change, activation.card, &card).await?;
    activation.state = State::Confirmed { credential: credential.id };
    stored::save(change, &activation).await?;

    let phone = [("phone", credential.phone.name.as_str().into())];
    people::notify(change, &person, "mail-activated", &phone, Urgency::Notice).await?;
    let event = activation.event(Kind::PhoneActivated).with("credential", credential.id);
    change.record(event.with("level", credential.level).with("card", credential.card));
    Ok(Typed::Settled)
}
