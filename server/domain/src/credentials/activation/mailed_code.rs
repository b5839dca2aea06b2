//! The first step: a code goes to the confirmed address, and comes back in the same session (M5).

use cardpass_protocol::Code;
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::digest::Digest;
use subtle::ConstantTimeEq;

use super::lookup;
use super::state::{Activation, Cancellation, LIFETIME, State};
use super::transition::Typed;
use crate::audit::{Change, Kind};
use crate::ids::{ActivationId, SessionId};
use crate::login::session::Session;
use crate::mail::Urgency;
use crate::people::{self, Person};
use crate::state::Connection;

/// Mails a new code in the place of the last, if resends are left. The tries are not refilled.
pub async fn resend(change: &mut Change, session: &Session, id: ActivationId) -> Result<()> {
    let locked = change.lock_person(session.person).await?;
    let found = lookup::of_session(change, locked, session, id).await?;
    let is_due = |activation: &Activation| {
        matches!(activation.state, State::Mailed { .. }) && activation.can_repeat()
    };
    let Some(mut activation) = found.filter(is_due) else {
        return Ok(());
    };
    let person = people::get(change, session.person).await?;
    let Some(state) = mail_code(change, &person, id, session.id).await? else {
        return activation.cancel(change, locked, Cancellation::NotApproved).await;
    };
    activation.repeats += 1;
    change.record(activation.event(Kind::CodeResent));
    activation.replace_state(change, locked, state).await
}

/// Takes the mailed code. The right one makes the QR code.
pub async fn enter_mailed_code(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    let locked = change.lock_person(session.person).await?;
    let found = lookup::of_session(change, locked, session, id)
        .await?
        .filter(|activation| !activation.has_expired(change.now()));
    let Some(mut activation @ Activation { state: State::Mailed { code_tag, .. }, .. }) = found
    else {
        return Ok(Typed::Settled);
    };
    if !bool::from(code_tag.ct_eq(&tag(change, id, session.id, code))) {
        return activation.count_wrong_code(change, locked, "mailed").await;
    }
    activation.wrong_codes = 0;
    activation.repeats = 0;
    activation.make_offer(change, locked).await?;
    Ok(Typed::Settled)
}

/// Mails a new code, and returns the state that waits for it. `None` means that the person has no
/// confirmed address.
pub(super) async fn mail_code(
    change: &mut Change,
    person: &Person,
    id: ActivationId,
    session: SessionId,
) -> Result<Option<State>> {
    let code = Code::draw();
    let arguments = [("code", code.expose().into())];
    let mail =
        people::notify(change, person, "mail-code", &arguments, Urgency::Code(LIFETIME)).await?;
    let expires_at = change.now() + LIFETIME;
    let code_tag = tag(change, id, session, code);
    Ok(mail.map(|mail| State::Mailed { expires_at, mail, code_tag }))
}

fn tag(conn: &Connection, id: ActivationId, session: SessionId, code: Code) -> Digest {
    let parts = [&id.0.to_be_bytes()[..], &session.0.to_be_bytes(), code.expose().as_bytes()];
    conn.vault().keyed_hash(HashLabel::ActivationCode, &parts)
}
