//! Portal sessions, which end by themselves when they are idle or old (R15).
//!
//! A person who logs in again in the same browser gets a new session. The old one is *replaced*:
//! its cookie stops working, but it stays for the codes and tokens that it gave to parties.

use std::net::IpAddr;
use std::ops::Deref;
use std::time::Duration;

use cardpass_protocol::{CredentialId, Level};
use cardpass_store::Query;
use cardpass_store::{Result, Row, named, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::party_session::{self, Ending};
use super::session_end::{self, Limits, SessionEnd};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials::Credential;
use crate::ids::{CardId, PersonId, SessionId};
use crate::state::{AppState, Connection};
use crate::token::Token;

/// A session ends after this long without a request.
pub const IDLE_LIMIT: Duration = Duration::from_mins(15);

/// A session ends this long after its login.
pub const AGE_LIMIT: Duration = Duration::from_hours(12);

const LIMITS: Limits = Limits { idle: IDLE_LIMIT, age: AGE_LIMIT };

/// A request is noted only if the last one noted is older than this.
const NOTE_EVERY: Duration = Duration::from_secs(10);

/// An open session.
#[derive(Debug, Clone)]
pub struct Session {
    /// Names it in the audit log and on the portal. The cookie holds a token instead.
    pub id: SessionId,
    /// The first of the sessions that have replaced each other. Their pages' forms stay good.
    pub first: SessionId,
    /// Who is logged in.
    pub person: PersonId,
    /// The level of its login.
    pub level: Level,
    /// The card of its login, or the one that `credential` follows.
    pub card: CardId,
    /// How they logged in.
    pub method: Method,
    /// The phone that gave the code or the approval. `None` after a card login.
    pub credential: Option<CredentialId>,
    /// Where they logged in from.
    pub client: Client,
    /// When they logged in.
    pub began_at: Time,
    /// When a request was last noted.
    pub seen_at: Time,
}

named! {
    /// How a session logged in.
    pub enum Method {
        /// The smart card.
        Card = "card",
        /// The password, and a code.
        Password = "password",
        /// An approval on a phone.
        Approval = "approval",
        /// A code alone, as the second factor after an identity provider's first.
        Code = "code",
    }
}

/// Where a login came from, so that its person can tell their sessions apart.
#[derive(Debug, Clone)]
pub struct Client {
    /// The browser's IP address.
    pub address: IpAddr,
    /// Such as "Firefox, Windows". It may be empty.
    pub browser: String,
    /// The digest of the cookie by which the browser is recognised from one login to the next.
    pub digest: Digest,
}

/// A session whose login is recent enough for a sensitive action.
pub struct Fresh<'a>(&'a Session);

/// A fresh session whose login was by card.
pub struct FreshByCard<'a>(Fresh<'a>);

impl Session {
    /// A session after a card login, which has yet to be stored.
    pub(crate) fn by_card(
        person: PersonId,
        card: CardId,
        level: Level,
        client: Client,
        now: Time,
    ) -> Self {
        let id = SessionId::generate();
        let method = Method::Card;
        Self {
            id,
            first: id,
            person,
            level,
            card,
            method,
            credential: None,
            client,
            began_at: now,
            seen_at: now,
        }
    }

    /// The same for a login with a phone, which has that phone's card and level.
    pub(crate) fn by_phone(phone: &Credential, method: Method, client: Client, now: Time) -> Self {
        let session = Self::by_card(phone.person, phone.card, phone.level, client, now);
        Self { method, credential: Some(phone.id), ..session }
    }

    /// Whether the card itself logged in.
    pub fn is_by_card(&self) -> bool {
        self.method == Method::Card
    }

    /// The proof that a sensitive action needs. A login by approval gives none, or whoever has the
    /// phone and its PIN could set a password and take the account over.
    pub fn fresh(&self, app: &AppState) -> Option<Fresh<'_>> {
        let limit = Duration::from_mins(app.settings().login.fresh_login_minutes.into());
        let is_recent = app.now().since(self.began_at) < limit;
        (is_recent && self.method != Method::Approval).then_some(Fresh(self))
    }

    /// The proof for an action that needs a recent card login.
    pub fn fresh_by_card(&self, app: &AppState) -> Option<FreshByCard<'_>> {
        self.fresh(app).filter(|_| self.is_by_card()).map(FreshByCard)
    }

    fn read(row: Row) -> Result<Self> {
        let client = Client {
            address: row.get_parsed("address", "session")?,
            browser: row.get("browser")?,
            digest: row.get("browser_digest")?,
        };
        Ok(Self {
            id: row.get("id")?,
            first: row.get("first_session")?,
            person: row.get("person")?,
            level: row.get("level")?,
            card: row.get("card")?,
            method: row.get("method")?,
            credential: row.optional("credential")?,
            client,
            began_at: row.get("began_at")?,
            seen_at: row.get("seen_at")?,
        })
    }
}

impl Deref for Fresh<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        self.0
    }
}

impl<'a> Deref for FreshByCard<'a> {
    type Target = Fresh<'a>;

    fn deref(&self) -> &Fresh<'a> {
        &self.0
    }
}

macro_rules! select_open {
    ($conn:expr, $rest:literal) => {
        sql(concat!(
            "SELECT id, first_session, person, level, card, method, credential, address, browser,
                    browser_digest, began_at, seen_at
             FROM session WHERE seen_at > $1 AND began_at > $2 AND ",
            $rest
        ))
        .bind($conn.now() - IDLE_LIMIT)
        .bind($conn.now() - AGE_LIMIT)
    };
}

macro_rules! delete_where {
    ($condition:literal) => {
        sql(concat!(
            "DELETE FROM session WHERE ",
            $condition,
            " RETURNING token_digest, seen_at, began_at"
        ))
    };
}

/// Opens a session, and returns the token for its cookie. It replaces the one that its person has
/// in that browser.
pub(crate) async fn begin(
    change: &mut Change,
    locked: LockedPerson,
    session: &mut Session,
) -> Result<Token> {
    locked.check(session.person)?;
    let in_browser = |query: Query| query.bind(session.person).bind(session.client.digest);
    let idle_since = change.now() - IDLE_LIMIT;
    let open = sql("SELECT first_session FROM session
        WHERE person = $1 AND browser_digest = $2 AND seen_at > $3 AND is_replaced = 0");
    let first = in_browser(open).bind(idle_since).value(change).await?;
    let replace = sql("UPDATE session SET is_replaced = 1, seen_at = $4
        WHERE person = $1 AND browser_digest = $2 AND seen_at > $3");
    in_browser(replace).bind(idle_since).bind(change.now()).run(change).await?;
    session.first = first.unwrap_or(session.first);

    insert(change, session, false).await
}

/// Stores a session that no browser holds. Like a replaced one, it serves only a party's tokens.
pub(super) async fn begin_without_cookie(
    change: &mut Change,
    locked: LockedPerson,
    session: &Session,
) -> Result<()> {
    locked.check(session.person)?;
    insert(change, session, true).await.map(drop)
}

async fn insert(change: &mut Change, session: &Session, is_replaced: bool) -> Result<Token> {
    let token = Token::generate();
    sql("INSERT INTO session (id, token_digest, person, level, card, credential, address, browser,
                              began_at, seen_at, method, browser_digest, first_session, is_replaced)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $9, $10, $11, $12, $13)")
    .bind(session.id)
    .bind(token.digest())
    .bind(session.person)
    .bind(session.level)
    .bind(session.card)
    .bind(session.credential)
    .bind(session.client.address.to_string())
    .bind(session.client.browser.as_str())
    .bind(session.began_at)
    .bind(session.method)
    .bind(session.client.digest)
    .bind(session.first)
    .bind(is_replaced)
    .run(change)
    .await?;
    Ok(token)
}

/// The open session of a cookie's token.
pub async fn find(conn: &mut Connection, token: &Token) -> Result<Option<Session>> {
    let select = select_open!(conn, "token_digest = $3 AND is_replaced = 0");
    let found = select.bind(token.digest()).one(conn).await?;
    found.map(Session::read).transpose()
}

/// The open session of a cookie's token. It notes the request, so the session does not go idle.
pub async fn resume(app: &AppState, token: &Token) -> Result<Option<Session>> {
    let Some(session) = find(&mut app.read(), token).await? else { return Ok(None) };
    let now = app.now();
    if now.since(session.seen_at) > NOTE_EVERY {
        let mut conn = app.write().await?;
        let update = sql("UPDATE session SET seen_at = $1 WHERE id = $2 AND seen_at < $1");
        update.bind(now).bind(session.id).run(&mut conn).await?;
        conn.commit().await?;
    }
    Ok(Some(session))
}

/// Why the session of a cookie's token has ended, if that is still known.
pub async fn why_ended(conn: &mut Connection, token: &Token) -> Result<Option<SessionEnd>> {
    let select = sql("SELECT seen_at, began_at FROM session WHERE token_digest = $1");
    match select.bind(token.digest()).one(conn).await? {
        Some(row) => LIMITS.lapse(&row, conn.now()),
        None => session_end::noted(conn, token.digest()).await,
    }
}

/// Whether a session is still open.
pub async fn is_open(conn: &mut Connection, id: SessionId) -> Result<bool> {
    let select = select_open!(conn, "id = $3 AND is_replaced = 0");
    Ok(select.bind(id).one(conn).await?.is_some())
}

/// A session whose codes and tokens still count: it is open, or has only been replaced.
pub async fn by_id(conn: &mut Connection, id: SessionId) -> Result<Option<Session>> {
    select_open!(conn, "id = $3").bind(id).one(conn).await?.map(Session::read).transpose()
}

/// A person's open sessions, newest first.
pub async fn open(conn: &mut Connection, person: PersonId) -> Result<Vec<Session>> {
    let select =
        select_open!(conn, "person = $3 AND is_replaced = 0 ORDER BY began_at DESC, id LIMIT 100");
    select.bind(person).all(conn).await?.into_iter().map(Session::read).collect()
}

/// Ends a person's sessions here and at the parties, except in the browser of the one to `keep`.
pub(crate) async fn end_others(
    change: &mut Change,
    locked: LockedPerson,
    keep: Option<&Session>,
    why: SessionEnd,
) -> Result<()> {
    let person = locked.id();
    let kept = keep.map(|session| session.client.digest);
    let delete = delete_where!("person = $1 AND NOT coalesce(browser_digest = $2, FALSE)");
    let count = end(change, delete.bind(person).bind(kept), why).await?;
    let is_barred = matches!(why, SessionEnd::Suspended | SessionEnd::Locked | SessionEnd::Deleted);
    record_ended(change, person, count, "reason", if is_barred { "barred" } else { why.name() });
    party_session::end(change, locked, Ending::Except(kept), None).await
}

/// Ends the sessions that were made with a phone, here and at the parties.
pub(crate) async fn end_of_credential(
    change: &mut Change,
    locked: LockedPerson,
    id: CredentialId,
    why: SessionEnd,
) -> Result<()> {
    let person = locked.id();
    let delete = delete_where!("person = $1 AND credential = $2");
    let count = end(change, delete.bind(person).bind(id), why).await?;
    record_ended(change, person, count, "credential", id);
    party_session::end(change, locked, Ending::OfPhone(id), None).await
}

/// Deletes sessions and notes why. Returns how many there were.
async fn end(conn: &mut Connection, delete: Query, why: SessionEnd) -> Result<usize> {
    let deleted = delete.all(conn).await?;
    LIMITS.note(conn, &deleted, why).await?;
    Ok(deleted.len())
}

/// Records that sessions have ended, if any have. The key and its value say why.
fn record_ended(
    change: &mut Change,
    person: PersonId,
    count: usize,
    key: &'static str,
    value: impl ToString,
) {
    if count > 0 {
        let event = Event::new(Kind::SessionsEnded).about(person);
        change.record(event.with(key, value).with("count", count));
    }
}

/// Ends a person's sessions in one browser, but not those at the parties.
pub(super) async fn end_in_browser(
    change: &mut Change,
    locked: LockedPerson,
    browser: Digest,
) -> Result<()> {
    let delete = delete_where!("person = $1 AND browser_digest = $2");
    end(change, delete.bind(locked.id()).bind(browser), SessionEnd::LoggedOut).await?;
    Ok(())
}

/// Ends the sessions that a card made itself. Those of its phones end with the phones.
pub(crate) async fn end_of_card(
    change: &mut Change,
    locked: LockedPerson,
    card: CardId,
) -> Result<()> {
    let person = locked.id();
    let delete = delete_where!("person = $1 AND card = $2 AND credential IS NULL");
    let count = end(change, delete.bind(person).bind(card), SessionEnd::Card).await?;
    record_ended(change, person, count, "card", card);
    party_session::end(change, locked, Ending::OfCard(card), None).await
}

/// Removes the rows of sessions that have ended by themselves.
pub async fn purge_ended(conn: &mut Connection) -> Result<()> {
    let delete = delete_where!("seen_at <= $1 OR began_at <= $2");
    let delete = delete.bind(conn.now() - IDLE_LIMIT).bind(conn.now() - AGE_LIMIT);
    end(conn, delete, SessionEnd::Idle).await?;
    Ok(())
}
