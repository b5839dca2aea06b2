//! Checking an online PIN, and counting the wrong ones (M10).

use cardpass_protocol::{MAX_PIN_TRIES, PinProof, Report, Request, Standing};
use cardpass_store::{InternalError, Result};

use super::activation::{self, Cancellation};
use super::credential::Credential;
use super::notice::phone_event;
use super::revocation::revoke_phone;
use super::seed;
use super::table;
use crate::audit::{Change, Kind, LockedPerson};

/// Adds the share or the tries that are left to the report. The PIN of a suspended credential is
/// not looked at, so the finder of a lost phone gets no guess.
pub(crate) async fn unlock(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    request: &Request,
    proof: &PinProof,
    report: &mut Report,
) -> Result<()> {
    let seed = match report.standing {
        Standing::Active => seed::of(change, phone).await?,
        Standing::Pending => activation::seed_of(change, phone).await?,
        Standing::Suspended | Standing::Ended => return Ok(()),
    };
    let seed = seed.ok_or(InternalError::Damaged("seed"))?;
    report.share = proof.share(&seed, request);
    let is_right = report.share.is_some();
    let wrong_pins = table::count_pin(change, locked, phone, is_right).await?;
    let tries_left = MAX_PIN_TRIES.saturating_sub(wrong_pins);
    report.pin_tries_left = Some(tries_left);
    if is_right {
        return Ok(());
    }
    change.record(phone_event(Kind::PinWrong, phone).with("tries_left", tries_left));
    if tries_left > 0 {
        return Ok(());
    }
    let was_pending = report.standing == Standing::Pending;
    report.standing = Standing::Ended;
    if was_pending {
        activation::withdraw(change, locked, phone, Cancellation::WrongPins).await
    } else {
        revoke_phone(change, locked, phone, "wrong_pins").await
    }
}
