//! A phone shows that a request is its own and new, and learns where its credential stands.

use std::time::Duration;

use cardpass_protocol::{Request, Signed, Standing};
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::credential::{Credential, State};
use super::token::{self, Rotation};
use super::{CONFIRM_WITHIN, seed};
use crate::audit::{Change, Event, Kind};

/// A phone erases a credential that has ended, so none is called so while a first code that was
/// typed in time may still be on its way.
const MARGIN: Duration = Duration::from_mins(1);

/// A request that has passed. The person's lock is held.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct CheckedIn {
    pub credential: Credential,
    pub standing: Standing,
    pub rotation: Rotation,
}

/// Why a phone's request was not carried out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum CheckInRefusal {
    #[error("no credential has this id and this device key")]
    Unknown,
    #[error("the counter must be greater than in every earlier request")]
    Replayed { counter: u32 },
    #[error("the credential is not active; a sync says where it stands")]
    NotActive,
    #[error("this request needs the MAC that an unlocked app makes from the seed")]
    BadMac,
}

/// Lets a request pass once. Its counter is spent even if it is then refused.
pub async fn check_in(
    change: &mut Change,
    signed: &Signed,
    request: &Request,
) -> Result<Result<CheckedIn, CheckInRefusal>> {
    let is_senders = |credential: &Credential| credential.phone.device_key == *signed.key();
    let Some(unlocked) = super::find(change, request.credential).await?.filter(is_senders) else {
        return Ok(Err(CheckInRefusal::Unknown));
    };
    change.lock_person(unlocked.person).await?;
    let Some(credential) = super::find(change, request.credential).await? else {
        return Ok(Err(CheckInRefusal::Unknown));
    };
    let count = sql("UPDATE credential SET counter = $1 WHERE id = $2 AND counter < $1");
    if count.bind(request.counter).bind(credential.id).run(change).await? == 0 {
        let select = sql("SELECT counter FROM credential WHERE id = $1").bind(credential.id);
        let counter = select.value(change).await?.unwrap_or_default();
        return Ok(Err(CheckInRefusal::Replayed { counter }));
    }
    let standing = match credential.state {
        State::Pending if !is_late(credential.claimed_at, change.now()) => Standing::Pending,
        State::Active { .. } if credential.is_suspended => Standing::Suspended,
        State::Active { .. } => Standing::Active,
        State::Pending | State::Abandoned | State::Deleted | State::Revoked => Standing::Ended,
    };
    let rotation = token::rotate(change, request, signed.fingerprint()).await?;
    Ok(Ok(CheckedIn { credential, standing, rotation }))
}

/// Whether a credential that is still pending has ended.
pub fn is_late(claimed_at: Time, now: Time) -> bool {
    now > claimed_at + CONFIRM_WITHIN + MARGIN
}

impl CheckedIn {
    /// Refuses a request without the MAC from the seed of an active credential.
    pub async fn require_unlocked_app(
        &self,
        change: &mut Change,
        signed: &Signed,
    ) -> Result<Result<(), CheckInRefusal>> {
        let phone = &self.credential;
        let (refusal, reason) = if self.standing != Standing::Active {
            (CheckInRefusal::NotActive, "not_active")
        } else if seed::of(change, phone).await?.is_some_and(|seed| signed.has_mac_of(&seed)) {
            return Ok(Ok(()));
        } else {
            (CheckInRefusal::BadMac, "bad_mac")
        };
        let event = Event::new(Kind::PhoneRefused).about(phone.person).with("credential", phone.id);
        change.record(event.with("reason", reason));
        Ok(Err(refusal))
    }
}
