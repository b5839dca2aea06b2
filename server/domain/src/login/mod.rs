//! How a session is earned: the card port judges the card, and hands the result to the portal as
//! a one-use ticket that works only in the browser that began. [`password`] and [`approval`] are
//! the other ways, and [`relayed`] is for parties that take the password themselves.

pub mod approval;
pub mod direct;
pub mod origin;
pub mod password;
pub mod recovery;
pub mod session;
mod unlock_unused;
pub mod web_eid;

use std::net::IpAddr;
use std::time::Duration;

use cardpass_pki::holder::Refusals;
use cardpass_pki::{KeyHolder, NationalId, Refusal};
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

pub use unlock_unused::finish_card_login;

use crate::audit::{Actor, Change, Event, Kind};
use crate::cards::{self, VerifiedCard};
use crate::ids::CardId;
use crate::people::status::{self, Status};
use crate::people::{self};
use crate::state::{AppState, Connection};
use crate::token::Token;
use session::{Client, Session};

/// How long the browser has to carry a ticket from the card port to the portal.
const TICKET_LIFETIME: Duration = Duration::from_mins(1);

/// Why a card earned no ticket.
#[derive(Debug)]
pub enum CardLoginRefusal {
    /// The certificate failed its check.
    Card(Refusals),
    /// It passed, but its holder is not in the register.
    NotRegistered(NationalId),
    /// Its holder is suspended, locked or deleted.
    Barred(Status),
}

/// Judges the card of a handshake, if there was one.
pub async fn validate_card(
    app: &AppState,
    held: Option<&KeyHolder>,
) -> Result<Result<VerifiedCard, Refusals>> {
    match held {
        Some(held) => VerifiedCard::verify(held, app).await,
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
        change.record(
            Event::new(Kind::CardRefused).about(person.id).with("reason", person.status.name()),
        );
        return Ok(Err(CardLoginRefusal::Barred(person.status)));
    }
    let (ticket, card_id) = (Token::generate(), cards::remember(change, card, person.id).await?);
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

/// Turns a ticket into a session. `lifecycle::finish_card_login` is the way in.
///
/// Any presentation spends the ticket. So whoever lures a holder into their own login cannot use
/// the ticket afterwards: the holder's browser has already spent it in vain.
pub(crate) async fn redeem(
    change: &mut Change,
    ticket: &Token,
    browser: Option<&Token>,
    client: Client,
) -> Result<Option<Login>> {
    let find = sql("SELECT person FROM card_ticket WHERE digest = $1").bind(ticket.digest());
    if let Some(person) = find.value(change).await? {
        change.lock_person(person).await?;
    }
    let take = sql("DELETE FROM card_ticket WHERE digest = $1
                    RETURNING person, card, level, browser_digest, expires_at");
    let Some(mut row) = take.bind(ticket.digest()).one(change).await? else {
        return Ok(None);
    };
    let session = Session::by_card(row.take()?, row.take()?, row.take()?, client, change.now());
    let is_same_browser = browser.map(Token::digest) == Some(row.take()?);
    let status = people::get(change, session.person).await?.status;
    let refusals = [
        (!is_same_browser, "other_browser"),
        (change.now() >= row.take::<Time>()?, "ticket_expired"),
        (!status.admits_card(), status.name()),
    ];
    if let Some((_, reason)) = refusals.into_iter().find(|(holds, _)| *holds) {
        change.record(Event::new(Kind::LoginRefused).about(session.person).with("reason", reason));
        return Ok(None);
    }
    open(change, session).await.map(Some)
}

/// A new session, and the token for its cookie.
#[allow(missing_docs)]
pub struct Login {
    pub session: Session,
    pub token: Token,
}

async fn open(change: &mut Change, session: Session) -> Result<Login> {
    let token = session::begin(change, &session).await?;
    status::note_use(change, session.person).await?;
    change.identify(Actor::Person(session.person, session.client.address));
    let event = Event::new(Kind::LoggedIn).about(session.person).with("session", session.id);
    let event = event.with("method", session.method).with("level", session.level);
    change.record(match session.credential {
        Some(credential) => event.with("credential", credential),
        None => event.with("card", session.card),
    });
    Ok(Login { session, token })
}

/// Ends a session at its person's wish.
pub async fn log_out(change: &mut Change, session: &Session) -> Result<()> {
    change.record(Event::new(Kind::LoggedOut).about(session.person).with("session", session.id));
    session::end(change, session.id).await
}

/// Ends the session of a cookie's token, if it is open.
pub async fn log_out_of(change: &mut Change, token: &Token) -> Result<()> {
    match session::find(change, token).await? {
        Some(session) => log_out(change, &session).await,
        None => Ok(()),
    }
}

/// Removes the tickets of a card that may no longer log in.
pub(crate) async fn withdraw_tickets(change: &mut Change, card: CardId) -> Result<()> {
    sql("DELETE FROM card_ticket WHERE card = $1").bind(card).run(change).await.map(drop)
}

/// Removes the tickets that nobody presented, and the challenges that have run out.
pub async fn purge_expired_tickets(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM card_ticket WHERE expires_at < $1");
    delete.bind(conn.now() - TICKET_LIFETIME).run(conn).await?;
    web_eid::purge_spent(conn).await
}
