//! A phone shows that a request is its own and new, and learns its credential's status.

use cardpass_protocol::{Request, Signed, Standing};
use cardpass_store::{Result, sql};

use super::copy_detection::{self, Rotation};
use super::credential::{Credential, State, is_late};
use super::notice::phone_event;
use super::seed;
use crate::audit::{Change, Kind, LockedPerson};

/// A request that is authentic and new.
#[derive(Debug)]
pub struct CheckedIn {
    /// The lock of the phone's holder.
    pub locked: LockedPerson,
    /// The phone that sent it.
    pub credential: Credential,
    /// What the phone is told about its credential.
    pub status: Standing,
    /// Whether the request came from a copy of the app.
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

/// Accepts each request only once. Its counter is spent even if the request is refused later.
pub async fn check_in(
    change: &mut Change,
    signed: &Signed,
    request: &Request,
) -> Result<Result<CheckedIn, CheckInRefusal>> {
    let is_senders = |credential: &Credential| credential.phone.device_key == *signed.key();
    let Some(unlocked) = super::find(change, request.credential).await?.filter(is_senders) else {
        return Ok(Err(CheckInRefusal::Unknown));
    };
    let locked = change.lock_person(unlocked.person).await?;
    let Some(credential) = super::find(change, request.credential).await? else {
        return Ok(Err(CheckInRefusal::Unknown));
    };
    let count = sql("UPDATE credential SET counter = $1 WHERE id = $2 AND counter < $1");
    if count.bind(request.counter).bind(credential.id).run(change).await? == 0 {
        let select = sql("SELECT counter FROM credential WHERE id = $1").bind(credential.id);
        let counter = select.value(change).await?.unwrap_or_default();
        return Ok(Err(CheckInRefusal::Replayed { counter }));
    }
    let status = match credential.state {
        State::Pending if !is_late(credential.claimed_at, change.now()) => Standing::Pending,
        State::Active { .. } if credential.is_suspended => Standing::Suspended,
        State::Active { .. } => Standing::Active,
        State::Pending | State::Abandoned | State::Deleted | State::Revoked => Standing::Ended,
    };
    let rotation = copy_detection::rotate(change, locked, request, signed.fingerprint()).await?;
    Ok(Ok(CheckedIn { locked, credential, status, rotation }))
}

impl CheckedIn {
    /// Refuses a request without the MAC from the seed of an active credential.
    pub async fn require_unlocked_app(
        &self,
        change: &mut Change,
        signed: &Signed,
    ) -> Result<Result<(), CheckInRefusal>> {
        let phone = &self.credential;
        let refused = phone_event(Kind::PhoneRefused, phone);
        if self.status != Standing::Active {
            change.record(refused.with("reason", "not_active"));
            return Ok(Err(CheckInRefusal::NotActive));
        }
        let seed = seed::of(change, phone).await?;
        if !seed.is_some_and(|seed| signed.has_mac_of(&seed)) {
            change.record(refused.with("reason", "bad_mac"));
            return Ok(Err(CheckInRefusal::BadMac));
        }
        Ok(Ok(()))
    }
}
