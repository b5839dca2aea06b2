//! A phone shows that a request is its own and new, and learns where its credential stands.

use std::time::Duration;

use cardpass_protocol::{Request, Signed, Standing};

use super::{CONFIRM_WITHIN, Credential, State, seed};
use crate::audit::{Change, Event, Kind};
use crate::support::Result;
use crate::support::store::sql;

/// A phone erases a credential that has ended, so none is called so while a first code that was
/// typed in time may still be on its way.
const MARGIN: Duration = Duration::from_mins(1);

/// What a request must show beyond the device key's signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// Nothing: a locked app may send it, whatever the credential's standing.
    DeviceKey,
    /// The MAC from the seed of an active credential.
    UnlockedApp,
}

/// A request that has passed. The person's lock is held.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct CheckedIn {
    pub credential: Credential,
    pub standing: Standing,
}

/// Why a phone's request was not carried out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum CheckInRefusal {
    #[error("no credential has this id and this device key")]
    Unknown,
    #[error("the counter must be greater than in every earlier request")]
    Replayed,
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
    needs: Needs,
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
        return Ok(Err(CheckInRefusal::Replayed));
    }
    let is_late = change.now() > credential.claimed_at + CONFIRM_WITHIN + MARGIN;
    let standing = match credential.state {
        State::Pending if !is_late => Standing::Pending,
        State::Active { .. } if credential.is_suspended => Standing::Suspended,
        State::Active { .. } => Standing::Active,
        State::Pending | State::Abandoned | State::Deleted | State::Revoked => Standing::Ended,
    };
    let event = |kind| Event::new(kind).about(credential.person).with("credential", credential.id);
    let refusal = match needs {
        Needs::DeviceKey => None,
        Needs::UnlockedApp if standing != Standing::Active => {
            Some((CheckInRefusal::NotActive, "not_active"))
        }
        Needs::UnlockedApp => {
            let seeds = seed::load(change, &[credential.person]).await?;
            let mut own = seeds.values().flatten().filter(|it| it.id == credential.id);
            let has_mac = own.any(|it| signed.has_mac_of(&it.seed));
            (!has_mac).then_some((CheckInRefusal::BadMac, "bad_mac"))
        }
    };
    if let Some((refusal, reason)) = refusal {
        change.record(event(Kind::PhoneRefused).with("reason", reason));
        return Ok(Err(refusal));
    }
    Ok(Ok(CheckedIn { credential, standing }))
}
