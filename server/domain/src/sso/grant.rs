//! An authorisation code, the tokens that it is exchanged for, and what those tell.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::sha256;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::request::Request;
use super::{consent, session_name, subject};
use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::{PartyId, PersonId, SessionId};
use crate::login::session::{self, Method, Session};
use crate::relying_parties::attributes::{self, Attribute};
use crate::relying_parties::signing::{Purpose, Signer};
use crate::relying_parties::{self, Party};
use crate::state::{AppState, Connection};
use crate::token::Token;

const CODE_LASTS: Duration = Duration::from_mins(1);
const TOKENS_LAST: Duration = Duration::from_mins(10);

/// What a party brings to the token endpoint.
#[allow(missing_docs)]
pub struct Exchange<'a> {
    pub code: &'a str,
    pub redirect_uri: Option<&'a str>,
    pub verifier: Option<&'a str>,
    pub address: IpAddr,
}

/// What it gets there.
#[derive(Serialize)]
pub struct Tokens {
    access_token: String,
    token_type: &'static str,
    expires_in: u64,
    id_token: String,
    scope: String,
}

#[derive(Serialize, Deserialize)]
struct Terms {
    redirect_uri: String,
    nonce: Option<String>,
    challenge: Option<String>,
    scope: String,
    attributes: BTreeSet<Attribute>,
}

struct Grant {
    person: PersonId,
    party: PartyId,
    session: SessionId,
    terms: Terms,
    expires_at: Time,
    is_exchanged: bool,
}

macro_rules! select_grant {
    ($rest:literal) => {
        sql(concat!(
            "SELECT person, party, session, terms, expires_at, token_digest FROM sso_grant ",
            $rest
        ))
    };
}

/// Returns the code for a request that has no [`obstacle`](super::obstacle) left. The caller holds
/// the person's lock.
pub async fn grant(
    change: &mut Change,
    request: &Request,
    party: &Party,
    session: &Session,
) -> Result<Token> {
    let terms = Terms {
        redirect_uri: request.back.uri.clone(),
        nonce: request.nonce.clone(),
        challenge: request.challenge.clone(),
        scope: request.scopes.join(" "),
        attributes: request.attributes(party),
    };
    let code = Token::generate();
    sql("INSERT INTO sso_grant (code_digest, person, party, session, terms, expires_at) VALUES ($1, $2, $3, $4, $5, $6)")
        .bind(code.digest())
        .bind(session.person)
        .bind(party.id)
        .bind(session.id)
        .bind_json(&terms)
        .bind(change.now() + CODE_LASTS)
        .run(change)
        .await?;
    let event = Event::new(Kind::SignedOn).about(session.person).with("party", party.id);
    change.record(event.with("session", session.id).with("level", session.level));
    Ok(code)
}

/// Exchanges a code, or names the cause of the refusal. Any showing spends the code, and a second
/// one ends the access token too.
pub async fn exchange(
    app: &AppState,
    party: &Party,
    shown: Exchange<'_>,
) -> Result<Result<Tokens, &'static str>> {
    let Some(code) = Token::parse(shown.code) else { return Ok(Err("unknown_code")) };
    let find = async |conn: &mut Connection| {
        select_grant!("WHERE code_digest = $1")
            .bind(code.digest())
            .one(conn)
            .await?
            .map(Grant::read)
            .transpose()
    };
    let Some(Grant { person, .. }) = find(&mut app.read()).await? else {
        return Ok(Err("unknown_code"));
    };
    let signer = Signer::load(app, Purpose::Tokens).await?;
    let mut change = Change::begin(app, Actor::Party(party.id, shown.address)).await?;
    change.lock_person(person).await?;
    let Some(grant) = find(&mut change).await? else { return Ok(Err("unknown_code")) };
    let session = session::by_id(&mut change, grant.session).await?;
    let session = match (grant.flaw(party, &shown, change.now()), session) {
        (None, Some(session)) => session,
        (flaw, _) => {
            let reason = flaw.unwrap_or("session_ended");
            sql("DELETE FROM sso_grant WHERE code_digest = $1")
                .bind(code.digest())
                .run(&mut change)
                .await?;
            change.record(Event::new(Kind::GrantRefused).about(person).with("reason", reason));
            return change.commit().await.map(|()| Err(reason));
        }
    };
    let (token, now) = (Token::generate(), change.now());
    let update =
        sql("UPDATE sso_grant SET token_digest = $1, expires_at = $2 WHERE code_digest = $3");
    update
        .bind(token.digest())
        .bind(now + TOKENS_LAST)
        .bind(code.digest())
        .run(&mut change)
        .await?;
    let mut claims = grant.claims(&mut change, party).await?;
    let event = Event::new(Kind::TokensIssued).about(person).with("session", session.id);
    change.record(
        event.with(
            "attributes",
            consent::names(&(&grant.terms.attributes & &party.rules.attributes)),
        ),
    );
    change.commit().await?;
    let access_token = token.expose();
    let seconds = |time: Time| json!(time.0.div_euclid(1000));
    let more = [
        ("iss", json!(app.settings().issuer.url)),
        ("aud", json!(party.id.to_string())),
        ("iat", seconds(now)),
        ("exp", seconds(now + TOKENS_LAST)),
        ("auth_time", seconds(session.began_at)),
        ("acr", json!(session.level)),
        ("amr", json!(methods(session.method))),
        ("sid", json!(session_name(app.vault(), party.id, session.id))),
        ("at_hash", json!(URL_SAFE_NO_PAD.encode(&sha256(access_token.as_bytes())[..16]))),
    ];
    let nonce = grant.terms.nonce.map(|nonce| ("nonce", json!(nonce)));
    claims.extend(more.into_iter().chain(nonce).map(|(name, value)| (name.to_owned(), value)));
    let (id_token, scope) = (signer.sign(&claims)?, grant.terms.scope);
    Ok(Ok(Tokens {
        access_token,
        token_type: "Bearer",
        expires_in: TOKENS_LAST.as_secs(),
        id_token,
        scope,
    }))
}

/// RFC 8176.
fn methods(method: Method) -> &'static [&'static str] {
    match method {
        Method::Card => &["sc", "mfa"],
        Method::Password => &["pwd", "otp", "mfa"],
        Method::Approval => &["swk", "user", "mfa"],
    }
}

/// The claims of an access token's person, if the token counts.
pub async fn user_info(conn: &mut Connection, token: &Token) -> Result<Option<Map<String, Value>>> {
    let select = select_grant!("WHERE token_digest = $1 AND expires_at > $2");
    let Some(row) = select.bind(token.digest()).bind(conn.now()).one(conn).await? else {
        return Ok(None);
    };
    let grant = Grant::read(row)?;
    match relying_parties::enabled(conn, grant.party).await? {
        Some(party) if session::is_open(conn, grant.session).await? => {
            grant.claims(conn, &party).await.map(Some)
        }
        _ => Ok(None),
    }
}

/// Removes the grants that have run out.
pub async fn purge_expired(conn: &mut Connection) -> Result<()> {
    sql("DELETE FROM sso_grant WHERE expires_at <= $1").bind(conn.now()).run(conn).await.map(drop)
}

impl Grant {
    fn read(mut row: Row) -> Result<Self> {
        Ok(Self {
            person: row.take()?,
            party: row.take()?,
            session: row.take()?,
            terms: row.json("grant")?,
            expires_at: row.take()?,
            is_exchanged: row.maybe::<Vec<u8>>()?.is_some(),
        })
    }

    fn flaw(&self, party: &Party, shown: &Exchange<'_>, now: Time) -> Option<&'static str> {
        // A verifier without a challenge is refused too: somebody may have taken the challenge out.
        let answer = shown.verifier.map(|it| URL_SAFE_NO_PAD.encode(sha256(it.as_bytes())));
        let is_guessable = shown.verifier.is_some_and(|it| !(43..=128).contains(&it.len()));
        let flaws = [
            (self.is_exchanged, "code_used"),
            (self.party != party.id, "other_client"),
            (self.expires_at <= now, "code_expired"),
            (shown.redirect_uri != Some(&self.terms.redirect_uri), "wrong_redirect_uri"),
            (answer != self.terms.challenge || is_guessable, "wrong_code_verifier"),
        ];
        flaws.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// An attribute that the party has lost since the grant is left out.
    async fn claims(&self, conn: &mut Connection, party: &Party) -> Result<Map<String, Value>> {
        let mut claims = attributes::release(
            conn,
            party,
            self.person,
            &(&self.terms.attributes & &party.rules.attributes),
        )
        .await?;
        claims.insert("sub".into(), subject(conn.vault(), party.id, self.person).into());
        Ok(claims)
    }
}
