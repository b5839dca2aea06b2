//! The third step: a phone asks for the transfer key. The first wins, and a second cancels.

use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_protocol::{Claim, CredentialId, DeviceKey, Grant, SealError, Sealed};
use cardpass_store::{InternalError, Result};

use super::offer::Offer;
use super::state::{Cancellation, State};
use super::table;
use crate::audit::{Change, Kind};
use crate::credentials;
use crate::credentials::credential::{CONFIRM_WITHIN, Phone};
use crate::ids::ActivationId;
use crate::login::session;
use crate::state::Connection;

/// Why a claim was refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ClaimRefusal {
    #[error("{field} cannot be used: {cause}")]
    Text { field: &'static str, cause: TextError },
    #[error(transparent)]
    AnswerKey(#[from] SealError),
    #[error("this issuer takes no app whose keys are in software; use its own app")]
    SoftwareKeys,
    #[error("the QR code is unknown, has expired or was used; get a new one on the portal")]
    LinkUnusable,
    #[error("another phone claimed this QR code first, so the activation is cancelled")]
    ClaimedByAnother,
}

/// What a good claim gets, whether it is the first or a repeat.
struct Claimed {
    offer: Offer,
    credential: CredentialId,
    phone: Phone,
}

/// Decides a claim that `key` signed. The same key may repeat its claim.
pub async fn claim(
    change: &mut Change,
    key: &DeviceKey,
    claim: &Claim,
) -> Result<Result<Sealed, ClaimRefusal>> {
    let phone = match describe(key, claim) {
        Ok(phone) => phone,
        Err(refusal) => return Ok(Err(refusal)),
    };
    // An installed web app would otherwise go on activating after it has been turned off.
    if phone.has_software_keys && !change.settings().apps.web_app {
        return Ok(Err(ClaimRefusal::SoftwareKeys));
    }
    let Some(unlocked) = table::with_ticket(change, &claim.ticket).await? else {
        return Ok(Err(ClaimRefusal::LinkUnusable));
    };
    let locked = change.lock_person(unlocked.person).await?;
    let found = table::with_ticket(change, &claim.ticket).await?;
    let Some(mut activation) = found.filter(|found| !found.has_expired(change.now())) else {
        return Ok(Err(ClaimRefusal::LinkUnusable));
    };
    // M10: the PIN is chosen while the two-factor session is open.
    if !session::is_open(change, activation.session).await? {
        return Ok(Err(ClaimRefusal::LinkUnusable));
    }

    let Claimed { offer, credential, phone } = match &activation.state {
        State::Offered { offer, .. } => {
            let offer = offer.clone();
            let credential = credentials::table::begin(
                change,
                locked,
                activation.card,
                activation.level,
                &phone,
            )
            .await?;
            let expires_at = change.now() + CONFIRM_WITHIN;
            activation.state = State::Claimed { expires_at, offer: offer.clone(), credential };
            table::save(change, locked, &activation).await?;
            Claimed { offer, credential, phone }
        }
        State::Claimed { offer, credential, .. } => {
            let first = credentials::find(change, *credential).await?;
            let first = first.ok_or(InternalError::Damaged("activation"))?.phone;
            if first.device_key != *key {
                activation.cancel(change, locked, Cancellation::ClaimedTwice).await?;
                return Ok(Err(ClaimRefusal::ClaimedByAnother));
            }
            Claimed { offer: offer.clone(), credential: *credential, phone: first }
        }
        State::Mailed { .. } | State::Confirmed { .. } | State::Cancelled { .. } => {
            return Ok(Err(ClaimRefusal::LinkUnusable));
        }
    };
    let event = activation.event(Kind::ActivationClaimed).with("credential", credential);
    let event = event.with("protection", phone.protection.name());
    let event = event.with("software_keys", phone.has_software_keys);
    change.record(event.personal("phone_name", phone.name).personal("app", phone.app));

    let time_ms = change.now().0;
    let issuer_name = change.settings().issuer.issuer_name.clone();
    let grant = Grant { transfer_key: offer.transfer_key, credential, time_ms, issuer_name };
    Ok(grant.seal(&claim.answer_key, &claim.ticket).map_err(Into::into))
}

/// The activation whose QR code a claim's phone has read, if there is one.
pub async fn claimed_by(conn: &mut Connection, claim: &Claim) -> Result<Option<ActivationId>> {
    Ok(table::with_ticket(conn, &claim.ticket).await?.map(|activation| activation.id))
}

fn describe(key: &DeviceKey, claim: &Claim) -> Result<Phone, ClaimRefusal> {
    let text = |field, value| {
        line(value, MAX_NAME)
            .map(str::to_owned)
            .map_err(|cause| ClaimRefusal::Text { field, cause })
    };
    claim.answer_key.check()?;
    Ok(Phone {
        name: text("phone_name", &claim.phone_name)?,
        app: text("app", &claim.app)?,
        protection: claim.protection,
        device_key: key.clone(),
        has_software_keys: claim.software_keys,
    })
}
