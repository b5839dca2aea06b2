//! A phone follows the card that it came from: revocation, a hold and its end, and expiry.

use cardpass_pki::profile::Effect;
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::credential::Credential;
use super::revocation::revoke_phone;
use super::suspension::{Cause, lift_suspension, suspend_phone};
use crate::audit::{Actor, Change, Event, Kind};
use crate::cards::review::{self, Condition, Review, WARNINGS};
use crate::ids::CardId;
use crate::login::{self, session};
use crate::mail::Urgency;
use crate::state::AppState;
use crate::{credentials, people};

/// Follows one card that is due, and says whether there was one. With `may_ask` false, it skips
/// cards that need an answer from an OCSP responder.
pub async fn follow_next_card(app: &AppState, actor: &Actor, may_ask: bool) -> Result<bool> {
    let next = review::next(&mut app.read()).await?;
    let Some(due) = next.filter(|due| due.is_marked || may_ask) else {
        return Ok(false);
    };
    let follow = async {
        if !due.is_marked {
            review::ask(app, due.card).await?;
        }
        let mut change = Change::begin(app, actor.clone()).await?;
        follow_card(&mut change, due.card).await?;
        change.commit().await
    };
    match follow.await {
        Ok(()) => {}
        Err(error @ InternalError::Damaged(_)) => {
            tracing::error!(card = %due.card, "a card was not followed: {error}");
            review::put_off(app, due.card).await?;
        }
        Err(error) => return Err(error),
    }
    Ok(true)
}

/// Brings a card's phones and sessions into line with the stored evidence. It is safe to repeat.
pub async fn follow_card(change: &mut Change, card: CardId) -> Result<()> {
    let mut review = Review::open(change, card).await?;
    let locked = review.holder;
    let mut phones = credentials::active(change, review.holder.id()).await?;
    phones.retain(|phone| phone.card == card);
    if let Condition::Listed(..) | Condition::Untrusted = review.condition {
        login::withdraw_tickets(change, locked, card).await?;
        session::end_of_card(change, locked, card).await?;
    }
    match review.condition {
        Condition::Listed(_, Effect::CarryOver) => {
            review.dates.replaced_at.get_or_insert(change.now());
        }
        Condition::Good => review.dates.replaced_at = None,
        _ => {}
    }

    let doubts_clock = change.app().doubts_clock();
    let ended = reason_to_revoke(change, &review, doubts_clock);
    for phone in &phones {
        match ended {
            Some(why) => revoke_phone(change, locked, phone, why).await?,
            None => match_suspension(change, phone, review.condition).await?,
        }
    }
    let next = if ended.is_some() || phones.is_empty() {
        None
    } else if doubts_clock {
        Some(change.now() + review::SOON)
    } else {
        Some(warn(change, &mut review).await?)
    };
    review.close(change, next).await
}

/// Why the card's phones end now, if they do. No date counts while the clock is in doubt.
fn reason_to_revoke(change: &Change, review: &Review, doubts_clock: bool) -> Option<&'static str> {
    if let Condition::Listed(reason, Effect::Revoke) = review.condition {
        return Some(reason.name());
    }
    let dates = review.dates;
    if doubts_clock || change.now() < dates.ends_at(change.settings()) {
        return None;
    }
    if dates.notice_at() == dates.expires_at { Some("expired") } else { Some("replaced") }
}

/// Suspends a phone, or lifts its suspension, as the condition of its card calls for.
async fn match_suspension(
    change: &mut Change,
    phone: &Credential,
    condition: Condition,
) -> Result<()> {
    let (begun, ended): (_, &[Cause]) = match condition {
        Condition::Good => (None, &Cause::OF_THE_CARD),
        Condition::Unknown => (None, &[]),
        Condition::Untrusted => (Some(Cause::CardUntrusted), &[]),
        Condition::Listed(_, Effect::Suspend) => (Some(Cause::CardOnHold), &[Cause::CardUntrusted]),
        // A card that was on hold and is then replaced has not been found again.
        Condition::Listed(..) => (None, &[Cause::CardUntrusted]),
    };
    if let Some(cause) = begun {
        suspend_phone(change, phone.id, cause).await?;
    }
    if phone.is_suspended {
        for &cause in ended {
            lift_suspension(change, phone.id, cause).await?;
        }
    }
    Ok(())
}

/// Sends the latest warning that is due, if it has not been sent, and returns the next date.
async fn warn(change: &mut Change, review: &mut Review) -> Result<Time> {
    let dates = review.dates;
    let now = change.now();
    let notice_at = dates.notice_at();
    let ends_at = dates.ends_at(change.settings());
    let before_expiry = WARNINGS.map(|span| (dates.expires_at - span).min(notice_at));
    let last_call = (ends_at - WARNINGS[1]).max(notice_at);
    let all = before_expiry.into_iter().chain([notice_at, last_call]);

    let latest_due = all.clone().filter(|&date| date <= now).max();
    if let Some(due) = latest_due
        && due > dates.warned_for
    {
        let (message, why) = if now < notice_at {
            ("mail-card-expiring", "expiring")
        } else if notice_at == dates.expires_at {
            ("mail-carry-over", "expired")
        } else {
            ("mail-carry-over", "replaced")
        };
        let holder = people::get(change, review.holder.id()).await?;
        let arguments = [
            ("why", why.into()),
            ("expiry", change.local(dates.expires_at).date().into()),
            ("end", change.local(ends_at).into()),
        ];
        people::notify(change, &holder, message, &arguments, Urgency::Notice).await?;
        let event = Event::new(Kind::CardEnding).about(holder.id).with("card", review.card);
        change.record(event.with("reason", why).with("phones_end", ends_at));
        review.dates.warned_for = due;
    }
    Ok(all.filter(|&date| date > now).min().unwrap_or(ends_at))
}
