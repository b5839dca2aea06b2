//! The first step: a code goes to the confirmed address, and comes back in the same session (M5).

use std::time::Duration;

use cardpass_protocol::{Code, CredentialId};
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::digest::Digest;
use subtle::ConstantTimeEq;

use super::state::{Activation, Cancellation, LIFETIME, State};
use super::{Typed, has_room, is_allowed, stored, take};
use crate::audit::{Change, Kind};
use crate::ids::{ActivationId, SessionId};
use crate::login::session::{Fresh, Session};
use crate::mail::Urgency;
use crate::people::{self, Person, terms};
use crate::state::Connection;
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
    NoRoom,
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
    change.lock_person(session.person).await?;
    let (id, now) = (ActivationId::generate(), change.now());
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
    if !has_room(change, person.id, replaces).await? {
        return Ok(Err(BeginRefusal::NoRoom));
    }
    let recent = stored::count_since(change, person.id, now - Duration::from_hours(1)).await?;
    if recent >= change.settings().credentials.activations_per_hour {
        return Ok(Err(BeginRefusal::TooMany));
    }
    let Some(state) = mail_code(change, &person, id, session.id).await? else {
        return Ok(Err(BeginRefusal::NotApproved));
    };
    super::cancel_all(change, person.id, Cancellation::Superseded).await?;
    let activation = Activation {
        id,
        session: session.id,
        state,
        replaces,
        person: person.id,
        card: session.card,
        level: session
            .level
            .min(change.settings().credentials.initial_level)
            .min(change.settings().credentials.ceiling),
        began_at: now,
        wrong_codes: 0,
        repeats: 0,
    };
    stored::save(change, &activation).await?;
    let event = activation.event(Kind::ActivationBegun).with("session", session.id);
    change.record(event.with("declared", "sole_control"));
    Ok(Ok(activation))
}

/// Mails a new code in the place of the last, if resends are left. The tries are not refilled.
pub async fn resend(change: &mut Change, session: &Session, id: ActivationId) -> Result<()> {
    let found = take(change, session, id).await?;
    let is_due = |it: &Activation| matches!(it.state, State::Mailed { .. }) && it.can_repeat();
    let Some(mut activation) = found.filter(is_due) else {
        return Ok(());
    };
    let person = people::get(change, session.person).await?;
    let Some(state) = mail_code(change, &person, id, session.id).await? else {
        return activation.cancel(change, Cancellation::NotApproved).await;
    };
    activation.repeats += 1;
    change.record(activation.event(Kind::CodeResent));
    activation.replace_state(change, state).await
}

/// Takes the mailed code. The right one makes the QR code.
pub async fn enter_mailed_code(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    let found = take(change, session, id).await?.filter(|it| !it.has_expired(change.now()));
    let Some(mut activation @ Activation { state: State::Mailed { code_tag, .. }, .. }) = found
    else {
        return Ok(Typed::Settled);
    };
    if !bool::from(code_tag.ct_eq(&tag(change, id, session.id, code))) {
        return activation.count_wrong_code(change, "mailed").await;
    }
    (activation.wrong_codes, activation.repeats) = (0, 0);
    activation.make_offer(change).await.map(|()| Typed::Settled)
}

async fn mail_code(
    change: &mut Change,
    person: &Person,
    id: ActivationId,
    session: SessionId,
) -> Result<Option<State>> {
    let code = Code::draw();
    let arguments = [("code", code.expose().into())];
    let mail =
        people::notify(change, person, "mail-code", &arguments, Urgency::Code(LIFETIME)).await?;
    let (expires_at, code_tag) = (change.now() + LIFETIME, tag(change, id, session, code));
    Ok(mail.map(|mail| State::Mailed { expires_at, mail, code_tag }))
}

fn tag(conn: &Connection, id: ActivationId, session: SessionId, code: Code) -> Digest {
    let parts = [&id.0.to_be_bytes()[..], &session.0.to_be_bytes(), code.expose().as_bytes()];
    conn.vault().keyed_hash(HashLabel::ActivationCode, &parts)
}
