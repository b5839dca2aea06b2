//! The challenge that a card signs through Web eID. It lasts 5 minutes, and works once and only
//! in the browser that it was made for.
//!
//! It carries its own end under a keyed hash, so nothing is stored until a card has signed it.

use std::net::IpAddr;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use cardpass_pki::{KeyHolder, WebEidError};
use cardpass_protocol::secret::random;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};
use subtle::ConstantTimeEq;

use crate::audit::{Actor, Change, Event, Kind};
use crate::state::{AppState, Connection};

const LIFETIME: Duration = Duration::from_mins(5);

/// Why a token proved nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum TokenRefusal {
    #[error("the challenge has run out, or was not made for this browser")]
    Challenge,
    #[error("the challenge has been answered before")]
    Replayed,
    #[error(transparent)]
    Token(#[from] WebEidError),
}

/// A new challenge for the browser whose cookie has this digest.
pub fn challenge(app: &AppState, browser: Digest) -> String {
    let stated = [&(app.now() + LIFETIME).0.to_be_bytes()[..], &random::<32>()].concat();
    BASE64.encode([&stated[..], &tag(app, &stated, browser)].concat())
}

fn tag(app: &AppState, stated: &[u8], browser: Digest) -> Digest {
    app.vault().keyed_hash(HashLabel::WebEidChallenge, &[stated, &browser])
}

fn end_of(app: &AppState, challenge: &str, browser: Digest) -> Option<Time> {
    let bytes = BASE64.decode(challenge).ok()?;
    let (stated, given) = bytes.split_last_chunk::<32>()?;
    let is_ours = bool::from(given.ct_eq(&tag(app, stated, browser)));
    let end = Time(i64::from_be_bytes(*stated.first_chunk()?));
    (is_ours && app.now() < end).then_some(end)
}

/// Checks a token, and spends its challenge.
pub async fn prove(
    app: &AppState,
    challenge: &str,
    token: &str,
    browser: Digest,
    address: IpAddr,
) -> Result<Result<KeyHolder, TokenRefusal>> {
    let origin = app.settings().issuer.url.to_string();
    let mut proof = (end_of(app, challenge, browser).ok_or(TokenRefusal::Challenge))
        .and_then(|end| Ok((KeyHolder::from_web_eid(token, &origin, challenge)?, end)));
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    if let Ok((_, end)) = proof {
        let spend = sql("INSERT INTO spent_challenge (digest, expires_at) VALUES ($1, $2)
                         ON CONFLICT DO NOTHING");
        if spend.bind(sha256(challenge.as_bytes())).bind(end).run(&mut change).await? == 0 {
            proof = Err(TokenRefusal::Replayed);
        }
    }
    if let Err(refusal) = proof {
        let event = Event::new(Kind::CardRefused).with("reason", "bad_token");
        change.record(event.personal("explanation", refusal));
    }
    change.commit().await?;
    Ok(proof.map(|(held, _)| held))
}

/// They stay well past their end, since another node's clock may be behind.
pub(super) async fn purge_spent(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM spent_challenge WHERE expires_at < $1");
    delete.bind(conn.now() - LIFETIME).run(conn).await.map(drop)
}
