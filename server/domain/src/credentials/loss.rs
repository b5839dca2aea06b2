//! Phones that are reported lost by somebody who cannot log in, and found again.

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use super::activation::{self, Cancellation};
use super::suspension::{self, Cause, lift_suspension, suspend_phone};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials;
use crate::ids::PersonId;
use crate::login::password::PasswordShown;
use crate::login::session::FreshByCard;
use crate::people::one_time_token::{self, Purpose};
use crate::token::Token;

/// What came of the report of a loss.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LossReported {
    /// All the person's phones are suspended.
    Suspended,
    /// The person has no phone.
    NoPhone,
}

/// Suspends every phone of the person whose password was shown, and commits.
pub async fn report_loss_by_password(mut shown: PasswordShown) -> Result<LossReported> {
    let reported = report_loss(&mut shown.change, shown.person, "password").await?;
    shown.change.commit().await?;
    Ok(reported)
}

/// Spends a mailed link and suspends every phone of its person. `None` means that the link was not
/// valid.
pub async fn report_loss_by_link(
    change: &mut Change,
    token: &Token,
) -> Result<Option<LossReported>> {
    let Some(spent) = one_time_token::spend(change, token, Purpose::ReportLoss).await? else {
        return Ok(None);
    };
    Ok(Some(report_loss(change, spent.person, "link").await?))
}

/// All phones are suspended, because a single-factor login cannot list them.
async fn report_loss(change: &mut Change, locked: LockedPerson, by: &str) -> Result<LossReported> {
    let person = locked.id();
    change.record(Event::new(Kind::LossReported).about(person).with("by", by));
    activation::cancel_all(change, locked, Cancellation::LossReported).await?;
    let phones = credentials::active(change, person).await?;
    for phone in &phones {
        suspend_phone(change, phone.id, Cause::Lost).await?;
    }
    Ok(if phones.is_empty() { LossReported::NoPhone } else { LossReported::Suspended })
}

/// The holder has the phone again. `false` means that they have no such phone.
pub async fn find_again(
    change: &mut Change,
    me: &FreshByCard<'_>,
    id: CredentialId,
) -> Result<bool> {
    if credentials::find_own(change, id, me.person).await?.is_none() {
        return Ok(false);
    }
    lift_suspension(change, id, Cause::Lost).await?;
    Ok(true)
}

/// The help desk lifts a reported loss from one of a person's phones, or from all. Returns the
/// phones that it was lifted from.
pub async fn lift_losses(
    change: &mut Change,
    person: PersonId,
    only: Option<CredentialId>,
) -> Result<Vec<CredentialId>> {
    change.lock_person(person).await?;
    let mut lifted = Vec::new();
    for phone in credentials::active(change, person).await? {
        let is_lost = suspension::causes(change, &phone).await?.contains(&Cause::Lost);
        if is_lost && only.is_none_or(|id| id == phone.id) {
            lift_suspension(change, phone.id, Cause::Lost).await?;
            lifted.push(phone.id);
        }
    }
    Ok(lifted)
}
