//! What a phone asks for once it has a credential.

use cardpass_protocol::text::{TextError, line};
use cardpass_protocol::{
    Allowance, Approved, MAX_ALLOWANCES, MAX_PUSH_ADDRESS, Protection, Report, Request, Signed,
    Standing,
};

use super::{event, tell};
use crate::approval::{self, AnswerRefusal};
use crate::audit::{Change, Kind};
use crate::credential::{self, CheckInRefusal, CheckedIn, Credential, Needs, State};
use crate::support::Result;
use crate::{activation, verification};

/// What a phone asks for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Wish<'a> {
    /// Only the time and the standing. It may say what guards its seed.
    Sync(Option<Protection>),
    /// To end its credential.
    SignOff,
    /// Leave to change its PIN, or to switch between a PIN and biometrics (M10).
    Protect(Protection),
    /// To see where wrong codes were typed.
    Allowances,
    /// To end the wait and refill the allowance, at the party with this id or at all.
    Refill(Option<&'a str>),
    /// To see what waits to be approved.
    Approvals,
    /// To approve.
    Approve(&'a Approved),
    /// To decline the approval with this id, perhaps as "not me".
    Decline(&'a str, bool),
    /// To be woken at this address, or at none.
    Push(Option<&'a str>),
}

/// Why a phone did not get its wish.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum PhoneRefusal {
    #[error(transparent)]
    CheckIn(#[from] CheckInRefusal),
    #[error(transparent)]
    Answer(#[from] AnswerRefusal),
    #[error("the push address cannot be used: {0}")]
    PushAddress(TextError),
}

/// Checks a phone's request, and carries it out.
pub async fn serve_phone(
    change: &mut Change,
    signed: &Signed,
    request: &Request,
    wish: Wish<'_>,
) -> Result<Result<Report, PhoneRefusal>> {
    let needs = match wish {
        Wish::Sync(_) | Wish::SignOff | Wish::Approvals | Wish::Decline(..) | Wish::Push(_) => {
            Needs::DeviceKey
        }
        Wish::Protect(_) | Wish::Allowances | Wish::Refill(_) | Wish::Approve(_) => {
            Needs::UnlockedApp
        }
    };
    let CheckedIn { credential: phone, standing } =
        match credential::check_in(change, signed, request, needs).await? {
            Ok(checked_in) => checked_in,
            Err(refusal) => return Ok(Err(refusal.into())),
        };
    // An open app asks for approvals every few seconds.
    if !matches!(wish, Wish::Approvals) {
        change.record(event(Kind::PhoneSynced, &phone));
    }
    let mut report = Report::new(standing, phone.level, change.now().0);
    match wish {
        Wish::Sync(Some(said)) if said != phone.phone.protection && standing != Standing::Ended => {
            note_protection(change, &phone, said).await?;
        }
        Wish::Sync(_) => {}
        Wish::SignOff => {
            sign_off(change, &phone).await?;
            report.standing = Standing::Ended;
        }
        Wish::Protect(protection) => {
            note_protection(change, &phone, protection).await?;
            tell(change, &phone, "mail-protection", protection.name()).await?;
        }
        Wish::Allowances => report.allowances = Some(allowances(change, &phone).await?),
        Wish::Refill(party) => {
            refill(change, &phone, party).await?;
            report.allowances = Some(allowances(change, &phone).await?);
        }
        Wish::Approvals if standing != Standing::Active => report.approvals = Some(Vec::new()),
        Wish::Approvals => report.approvals = Some(approval::waiting(change, &phone).await?),
        Wish::Approve(said) => {
            let outcome = approval::approve(change, &phone, said, signed.proof()).await?;
            return Ok(outcome.map(|()| report).map_err(Into::into));
        }
        Wish::Decline(..) if standing != Standing::Active => {
            return Ok(Err(AnswerRefusal::Gone.into()));
        }
        Wish::Decline(id, not_me) => {
            let outcome = approval::decline(change, &phone, id, not_me).await?;
            return Ok(outcome.map(|()| report).map_err(Into::into));
        }
        Wish::Push(_) if standing == Standing::Ended => {}
        Wish::Push(address) => match address.map(|it| line(it, MAX_PUSH_ADDRESS)).transpose() {
            Ok(address) => credential::push::set(change, &phone, address).await?,
            Err(cause) => return Ok(Err(PhoneRefusal::PushAddress(cause))),
        },
    }
    Ok(Ok(report))
}

async fn sign_off(change: &mut Change, phone: &Credential) -> Result<()> {
    match phone.state {
        State::Active { .. } => super::delete(change, phone, "mail-signed-off").await,
        State::Pending => activation::withdraw(change, phone).await,
        State::Abandoned | State::Deleted | State::Revoked => Ok(()),
    }
}

async fn note_protection(change: &mut Change, phone: &Credential, now: Protection) -> Result<()> {
    change.record(event(Kind::ProtectionChanged, phone).with("protection", now.name()));
    credential::set_protection(change, phone.id, now).await
}

/// An id that names no party has nothing to refill, like a party without wrong codes.
async fn refill(change: &mut Change, phone: &Credential, party: Option<&str>) -> Result<()> {
    let Ok(party) = party.map(str::parse).transpose() else { return Ok(()) };
    super::refill(change, phone.person, party).await.map(drop)
}

async fn allowances(change: &mut Change, phone: &Credential) -> Result<Vec<Allowance>> {
    let now = change.now();
    let all = verification::allowances(change, phone.person, now).await?;
    let shown = all.into_iter().take(MAX_ALLOWANCES).map(|it| Allowance {
        party: it.party.to_string(),
        party_name: it.party_name,
        left: it.left,
        wait_ms: it.wait.as_millis().try_into().unwrap_or(u32::MAX),
    });
    Ok(shown.collect())
}
