//! Logging in with a smart card (M1).
//!
//! The card port validates the card, and hands the result to the portal as a ticket. The ticket
//! works once, and only in the browser that began the login.

use std::net::IpAddr;
use std::time::Duration;

use cardpass_pki::holder::Refusals;
use cardpass_pki::{KeyHolder, NationalId, Refusal};
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::session::{Client, Session};
use super::start::{self, Login};
use super::web_eid;
use crate::audit::{Actor, Change, Event, Kind, LockedPerson};
use crate::cards::{self, VerifiedCard};
use crate::credentials::suspension::Cause;
use crate::ids::CardId;
use crate::people::status::{Locked, Status};
use crate::state::{AppState, Connection};
use crate::token::Token;
use crate::{lifecycle, people};

/// How long the browser has to carry a ticket from the card port to the portal.
const TICKET_LIFETIME: Duration = Duration::from_mins(1);

/// Why a card earned no ticket.
#[derive(Debug)]
pub enum CardLoginRefusal {
    /// The certificate failed its check.
    Card(Refusals),
    /// It passed, but its holder is not registered.
    NotRegistered(NationalId),
    /// Its holder is suspended, locked or deleted.
    Restricted(Status),
}

/// Validates the card of a handshake, if there was one.
pub async fn validate_card(
    app: &AppState,
    key_holder: Option<&KeyHolder>,
) -> Result<Result<VerifiedCard, Refusals>> {
    match key_holder {
        Some(key_holder) => VerifiedCard::verify(key_holder, app).await,
        None => Ok(Err(Refusal::NoCertificate.into())),
    }
}

/// Returns a ticket for the browser whose cookie has the digest `browser`, or records why not.
pub async fn present_card(
    app: &AppState,
    verdict: Result<VerifiedCard, Refusals>,
    browser: Digest,
    address: IpAddr,
) -> Result<Result<Token, CardLoginRefusal>> {
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let outcome = match verdict {
        Ok(card) => issue_ticket(&mut change, &card, browser).await?,
        Err(refusals) => Err(refuse_card(&mut change, refusals).await?),
    };
    change.commit().await?;
    Ok(outcome)
}

async fn refuse_card(change: &mut Change, refusals: Refusals) -> Result<CardLoginRefusal> {
    let person = match refusals.holder() {
        Some(holder) => people::find(change, &holder.national_id).await?.map(|person| person.id),
        None => None,
    };
    let event = Event::new(Kind::CardRefused).about(person).with("reason", refusals.names());
    change.record(event.personal("explanation", refusals.first()));
    Ok(CardLoginRefusal::Card(refusals))
}

async fn issue_ticket(
    change: &mut Change,
    card: &VerifiedCard,
    browser: Digest,
) -> Result<Result<Token, CardLoginRefusal>> {
    let national_id = &card.holder().national_id;
    let Some(person) = people::find(change, national_id).await? else {
        let event = Event::new(Kind::CardRefused).with("reason", "not_registered");
        change.record(event.personal("national_id", national_id));
        return Ok(Err(CardLoginRefusal::NotRegistered(national_id.clone())));
    };
    if !person.status.admits_card() {
        let event = Event::new(Kind::CardRefused).about(person.id);
        change.record(event.with("reason", person.status.name()));
        return Ok(Err(CardLoginRefusal::Restricted(person.status)));
    }
    let ticket = Token::generate();
    let card_id = cards::remember(change, card, person.id).await?;
    sql("INSERT INTO card_ticket (digest, browser_digest, person, card, level, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6)")
    .bind(ticket.digest())
    .bind(browser)
    .bind(person.id)
    .bind(card_id)
    .bind(card.level())
    .bind(change.now() + TICKET_LIFETIME)
    .run(change)
    .await?;
    change.record(Event::new(Kind::CardAccepted).about(person.id).with("card", card_id));
    Ok(Ok(ticket))
}

/// Turns the card port's ticket into a session, in the browser that began the login. The login
/// lifts the lock of an identity that went unused (R6).
pub async fn finish_card_login(
    change: &mut Change,
    ticket: &Token,
    browser: Option<&Token>,
    client: Client,
) -> Result<Option<Login>> {
    let find = sql("SELECT person FROM card_ticket WHERE digest = $1").bind(ticket.digest());
    let Some(holder) = find.value(change).await? else { return Ok(None) };
    let locked = change.lock_person(holder).await?;
    let Some(login) = redeem(change, locked, ticket, browser, client).await? else {
        return Ok(None);
    };
    let mut person = people::get(change, holder).await?;
    if person.status.locked == Some(Locked::Unused) {
        person.status.locked = None;
        lifecycle::release(change, locked, &mut person, Cause::Locked).await?;
    }
    Ok(Some(login))
}

/// Spends a ticket, and starts a session if the ticket is still good.
///
/// Any presentation spends the ticket. So whoever lures a holder into their own login cannot use
/// the ticket afterwards: the holder's browser has already spent it in vain.
async fn redeem(
    change: &mut Change,
    locked: LockedPerson,
    ticket: &Token,
    browser: Option<&Token>,
    client: Client,
) -> Result<Option<Login>> {
    let spend = sql("DELETE FROM card_ticket WHERE digest = $1
                     RETURNING person, card, level, browser_digest, expires_at");
    let Some(row) = spend.bind(ticket.digest()).one(change).await? else {
        return Ok(None);
    };
    let person = row.get("person")?;
    let browser_digest: Digest = row.get("browser_digest")?;
    let expires_at: Time = row.get("expires_at")?;
    let session =
        Session::by_card(person, row.get("card")?, row.get("level")?, client, change.now());
    let status = people::get(change, person).await?.status;

    let refusal = if browser.map(Token::digest) != Some(browser_digest) {
        Some("other_browser")
    } else if change.now() >= expires_at {
        Some("ticket_expired")
    } else if !status.admits_card() {
        Some(status.name())
    } else {
        None
    };
    if let Some(reason) = refusal {
        change.record(Event::new(Kind::LoginRefused).about(person).with("reason", reason));
        return Ok(None);
    }
    Ok(Some(start::open(change, locked, session).await?))
}

/// Removes the tickets of a card that may no longer log in.
pub(crate) async fn withdraw_tickets(
    change: &mut Change,
    _locked: LockedPerson,
    card: CardId,
) -> Result<()> {
    sql("DELETE FROM card_ticket WHERE card = $1").bind(card).run(change).await?;
    Ok(())
}

/// Removes the tickets that nobody presented, and the challenges that have run out.
pub async fn purge_expired_tickets(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM card_ticket WHERE expires_at < $1");
    delete.bind(conn.now() - TICKET_LIFETIME).run(conn).await?;
    web_eid::purge_spent(conn).await
}
