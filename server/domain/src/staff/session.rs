//! Entering the office by card. As on the portal, the card port hands over a one-use ticket that
//! works only in the browser that began.

use std::net::IpAddr;
use std::time::Duration;

use cardpass_pki::holder::Refusals;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Query, Result, named, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::account::{self, Member};
use crate::audit::{Actor, Change, Event, Kind};
use crate::cards::{self, VerifiedCard};
use crate::ids::StaffId;
use crate::login::session_end::{self, Limits, SessionEnd};
use crate::people;
use crate::people::status::Locked;
use crate::state::{AppState, Connection};
use crate::token::Token;

/// A session ends after this long without a request.
pub const IDLE_LIMIT: Duration = Duration::from_mins(15);
/// A session ends this long after its login.
pub const AGE_LIMIT: Duration = Duration::from_hours(10);
const LIMITS: Limits = Limits { idle: IDLE_LIMIT, age: AGE_LIMIT };
const TICKET_LIFETIME: Duration = Duration::from_mins(1);
/// A request is noted only if the last one noted is older than this.
const NOTE_EVERY: Duration = Duration::from_secs(10);

named! {
    /// Why the holder of a sound card may not enter.
    pub enum Denial {
        /// They have no staff account, or no role.
        NoRights = "no_rights",
        /// The card's level is below `office_level`.
        LevelTooLow = "level_too_low",
        /// Their account is locked, because it went unused.
        Unused = "unused",
        /// Their own identity is suspended, or locked after their last affiliation.
        Barred = "barred",
    }
}

/// Why a card earned no ticket.
#[derive(Debug)]
pub enum Refusal {
    /// The card failed its check.
    Card(Refusals),
    /// The card is sound, but its holder may not enter.
    Denied(Denial),
}

macro_rules! delete_where {
    ($condition:literal) => {
        sql(concat!(
            "DELETE FROM staff_session WHERE ",
            $condition,
            " RETURNING staff, token_digest, seen_at, began_at"
        ))
    };
}

/// Returns a ticket for the browser whose cookie has the digest `browser`.
pub async fn present_card(
    app: &AppState,
    verdict: Result<VerifiedCard, Refusals>,
    browser: Digest,
    address: IpAddr,
) -> Result<Result<Token, Refusal>> {
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let holder = match &verdict {
        Ok(card) => Some(card.holder()),
        Err(refusals) => refusals.holder(),
    };
    let member = match holder {
        Some(holder) => account::find(&mut change, &holder.national_id).await?,
        None => None,
    };
    let outcome = match (verdict, &member) {
        (Err(refusals), _) => Err(Refusal::Card(refusals)),
        (Ok(_), None) => Err(Refusal::Denied(Denial::NoRights)),
        (Ok(card), Some(member)) => match denial(&mut change, member).await? {
            Some(denial) => Err(Refusal::Denied(denial)),
            None if card.level() < app.settings().staff.office_level => {
                Err(Refusal::Denied(Denial::LevelTooLow))
            }
            None => Ok(issue_ticket(&mut change, member, &card, browser).await?),
        },
    };
    if let Err(refusal) = &outcome {
        let reason = match refusal {
            Refusal::Card(refusals) => refusals.names(),
            Refusal::Denied(denial) => denial.to_string(),
        };
        let mut event = Event::new(Kind::StaffRefused).with("reason", reason);
        if let Some(member) = &member {
            event = event.with("staff", member.id);
        }
        change.record(event);
    }
    change.commit().await?;
    Ok(outcome)
}

async fn denial(conn: &mut Connection, member: &Member) -> Result<Option<Denial>> {
    if member.grants.is_empty() {
        return Ok(Some(Denial::NoRights));
    }
    // A personal identity that is unused, or deleted at its holder's wish, does not affect their work.
    if let Some(person) = people::find(conn, &member.national_id).await?
        && (person.status.is_suspended || person.status.locked == Some(Locked::Ended))
    {
        return Ok(Some(Denial::Barred));
    }
    Ok(member.is_locked(conn).then_some(Denial::Unused))
}

async fn issue_ticket(
    change: &mut Change,
    member: &Member,
    card: &VerifiedCard,
    browser: Digest,
) -> Result<Token> {
    let ticket = Token::generate();
    sql("INSERT INTO staff_session (token_digest, browser_digest, staff, sealed_chain, began_at, seen_at)
         VALUES ($1, $2, $3, $4, $5, $5)")
    .bind(ticket.digest())
    .bind(browser)
    .bind(member.id)
    .bind(card.seal(change, associated_data(member.id)))
    .bind(change.now())
    .run(change)
    .await?;
    let holder = card.holder();
    let names: Vec<&str> =
        holder.given_name.iter().chain(&holder.family_name).map(String::as_str).collect();
    let name = people::name(&names.join(" ")).ok();
    let update = sql("UPDATE staff SET name = coalesce($1, name) WHERE id = $2");
    update.bind(name).bind(member.id).run(change).await?;
    Ok(ticket)
}

/// Turns a ticket into a session, and returns the token for its cookie. Any presentation spends it.
pub async fn redeem(
    app: &AppState,
    ticket: &Token,
    browser: Option<&Token>,
    address: IpAddr,
) -> Result<Option<Token>> {
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let token = Token::generate();
    let turn = sql("UPDATE staff_session SET token_digest = $1, browser_digest = NULL
                    WHERE token_digest = $2 AND browser_digest = $3 AND began_at > $4 RETURNING staff");
    let turn = turn.bind(token.digest()).bind(ticket.digest()).bind(browser.map(Token::digest));
    let staff: Option<StaffId> =
        turn.bind(change.now() - TICKET_LIFETIME).value(&mut change).await?;
    let spend =
        sql("DELETE FROM staff_session WHERE token_digest = $1 AND browser_digest IS NOT NULL
                     RETURNING staff");
    if let Some(staff) = spend.bind(ticket.digest()).value::<StaffId>(&mut change).await? {
        change.record(Event::new(Kind::StaffRefused).with("staff", staff).with("reason", "ticket"));
    }
    if let Some(staff) = staff {
        let update = sql("UPDATE staff SET seen_at = $1 WHERE id = $2");
        update.bind(change.now()).bind(staff).run(&mut change).await?;
        change.identify(Actor::Staff(staff, address));
        change.record(Event::new(Kind::StaffLoggedIn).with("staff", staff));
    }
    change.commit().await?;
    Ok(staff.is_some().then_some(token))
}

/// The account of an open session, with its present roles. Its card is checked again, so that a
/// revocation ends the session.
pub async fn resume(app: &AppState, token: &Token) -> Result<Option<Member>> {
    let conn = &mut app.read();
    let now = app.now();
    let Some(session) = find(conn, token).await? else { return Ok(None) };
    let Some(member) = account::by_id(conn, session.staff).await? else { return Ok(None) };
    let chain = associated_data(session.staff);
    let ending = match denial(conn, &member).await? {
        Some(Denial::NoRights) => Some(SessionEnd::NoRights),
        Some(_) => Some(SessionEnd::Barred),
        None if cards::still_passes(app, chain, &session.sealed_chain).await? => None,
        None => Some(SessionEnd::Card),
    };
    if let Some(why) = ending {
        let mut conn = app.write().await?;
        end(&mut conn, delete_where!("token_digest = $1").bind(token.digest()), why).await?;
        conn.commit().await?;
        return Ok(None);
    }
    if now.since(session.seen_at) > NOTE_EVERY {
        note_request(app, token, now).await?;
    }
    Ok(Some(member))
}

/// Why the session of a cookie's token has ended, if that is still known.
pub async fn why_ended(conn: &mut Connection, token: &Token) -> Result<Option<SessionEnd>> {
    let select = sql("SELECT seen_at, began_at FROM staff_session WHERE token_digest = $1");
    match select.bind(token.digest()).one(conn).await? {
        Some(row) => LIMITS.lapse(&row, conn.now()),
        None => session_end::noted(conn, token.digest()).await,
    }
}

/// Ends the sessions of the accounts that have no role.
pub(super) async fn end_without_rights(conn: &mut Connection) -> Result<()> {
    let delete = delete_where!("staff NOT IN (SELECT staff FROM staff_right)");
    end(conn, delete, SessionEnd::NoRights).await
}

async fn end(conn: &mut Connection, delete: Query, why: SessionEnd) -> Result<()> {
    let deleted = delete.all(conn).await?;
    LIMITS.note(conn, &deleted, why).await
}

async fn note_request(app: &AppState, token: &Token, at: Time) -> Result<()> {
    let mut conn = app.write().await?;
    let update = sql("UPDATE staff_session SET seen_at = $1 WHERE token_digest = $2");
    update.bind(at).bind(token.digest()).run(&mut conn).await?;
    conn.commit().await
}

/// Whether a cookie's token is that of a session which has not run out. This grants nothing.
pub async fn is_open(conn: &mut Connection, token: &Token) -> Result<bool> {
    Ok(find(conn, token).await?.is_some())
}

struct StoredSession {
    staff: StaffId,
    sealed_chain: Vec<u8>,
    seen_at: Time,
}

async fn find(conn: &mut Connection, token: &Token) -> Result<Option<StoredSession>> {
    let select = sql("SELECT staff, sealed_chain, seen_at FROM staff_session
                      WHERE token_digest = $1 AND browser_digest IS NULL AND seen_at > $2 AND began_at > $3");
    let select = select.bind(token.digest()).bind(conn.now() - IDLE_LIMIT);
    let Some(row) = select.bind(conn.now() - AGE_LIMIT).one(conn).await? else { return Ok(None) };
    Ok(Some(StoredSession {
        staff: row.get("staff")?,
        sealed_chain: row.get("sealed_chain")?,
        seen_at: row.get("seen_at")?,
    }))
}

/// Ends the session of a cookie's token, if there is one.
pub async fn log_out(app: &AppState, token: &Token, address: IpAddr) -> Result<()> {
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let deleted = delete_where!("token_digest = $1").bind(token.digest()).all(&mut change).await?;
    LIMITS.note(&mut change, &deleted, SessionEnd::LoggedOut).await?;
    if let Some(session) = deleted.first() {
        let staff: StaffId = session.get("staff")?;
        change.identify(Actor::Staff(staff, address));
        change.record(Event::new(Kind::StaffLoggedOut).with("staff", staff));
    }
    change.commit().await
}

/// Removes the rows of sessions and tickets that have ended by themselves.
pub async fn purge_ended(conn: &mut Connection) -> Result<()> {
    let delete = delete_where!("seen_at <= $1 OR began_at <= $2");
    let delete = delete.bind(conn.now() - IDLE_LIMIT).bind(conn.now() - AGE_LIMIT);
    end(conn, delete, SessionEnd::Idle).await
}

fn associated_data(staff: StaffId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::StaffCardChain, row: staff.0, person: staff.0 }
}
