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

/// Follows one card that is due, and says whether there was one. With `may_ask` false, only cards
/// that need no word from a responder are taken.
pub async fn follow_next_card(app: &AppState, actor: &Actor, may_ask: bool) -> Result<bool> {
    let Some(due) = review::next(&mut app.read()).await?.filter(|it| it.is_marked || may_ask)
    else {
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
        Err(fault @ InternalError::Damaged(_)) => {
            tracing::error!(card = %due.card, "a card was not followed: {fault}");
            review::put_off(app, due.card).await.map(|()| true)
        }
        followed => followed.map(|()| true),
    }
}

/// Brings a card's phones and sessions into line with the stored evidence. It is safe to repeat.
pub async fn follow_card(change: &mut Change, card: CardId) -> Result<()> {
    let mut review = Review::open(change, card).await?;
    let mut phones = credentials::active(change, review.holder).await?;
    phones.retain(|phone| phone.card == card);
    if let Condition::Listed(..) | Condition::Untrusted = review.condition {
        end_logins(change, &review).await?;
    }
    match review.condition {
        Condition::Listed(_, Effect::CarryOver) => {
            _ = review.dates.replaced_at.get_or_insert(change.now())
        }
        Condition::Good => review.dates.replaced_at = None,
        _ => {}
    }

    let doubts_clock = change.app().doubts_clock();
    let ended = match review.condition {
        Condition::Listed(reason, Effect::Revoke) => Some(reason.name()),
        _ if doubts_clock || change.now() < review.dates.ends_at(change.settings()) => None,
        _ if review.dates.notice_at() == review.dates.expires_at => Some("expired"),
        _ => Some("replaced"),
    };
    for phone in &phones {
        match ended {
            Some(why) => revoke_phone(change, phone, why).await?,
            None => match_suspension(change, phone, review.condition).await?,
        }
    }
    let next = match ended.is_none() && !phones.is_empty() {
        true if doubts_clock => Some(change.now() + review::SOON),
        true => Some(warn(change, &mut review).await?),
        false => None,
    };
    review.close(change, next).await
}

async fn end_logins(change: &mut Change, review: &Review) -> Result<()> {
    login::withdraw_tickets(change, review.card).await?;
    session::end_of_card(change, review.holder, review.card).await
}

async fn match_suspension(change: &mut Change, phone: &Credential, now: Condition) -> Result<()> {
    let (begun, ended): (_, &[Cause]) = match now {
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
    for &cause in ended.iter().filter(|_| phone.is_suspended) {
        lift_suspension(change, phone.id, cause).await?;
    }
    Ok(())
}

/// Sends the latest warning that is due, if it has not been sent, and returns the next date.
async fn warn(change: &mut Change, review: &mut Review) -> Result<Time> {
    let (dates, now) = (review.dates, change.now());
    let (notice_at, ends_at) = (dates.notice_at(), dates.ends_at(change.settings()));
    let before_expiry = WARNINGS.map(|span| dates.expires_at - span).map(|it| it.min(notice_at));
    let last_call = (ends_at - WARNINGS[1]).max(notice_at);
    let all = before_expiry.into_iter().chain([notice_at, last_call]);

    if let Some(due) = all.clone().filter(|&it| it <= now).max().filter(|&it| it > dates.warned_for)
    {
        let (message, why) = match () {
            () if now < notice_at => ("mail-card-expiring", "expiring"),
            () if notice_at == dates.expires_at => ("mail-carry-over", "expired"),
            () => ("mail-carry-over", "replaced"),
        };
        let holder = people::get(change, review.holder).await?;
        let arguments = [
            ("why", why.into()),
            ("expiry", dates.expires_at.date().into()),
            ("end", change.local(ends_at).into()),
        ];
        people::notify(change, &holder, message, &arguments, Urgency::Notice).await?;
        let event = Event::new(Kind::CardEnding).about(review.holder).with("card", review.card);
        change.record(event.with("reason", why).with("phones_end", ends_at));
        review.dates.warned_for = due;
    }
    Ok(all.filter(|&it| it > now).min().unwrap_or(ends_at))
}
