//! The challenge that a card signs through Web eID. It lasts 5 minutes, and works once and only
//! in the browser that it was made for.
//!
//! It carries its own expiry under a keyed hash, so nothing is stored until a card has signed it.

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

/// When a challenge expires. `None` if it has expired, or was not made here for this browser.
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
    let checked = check(app, challenge, token, browser);
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let outcome = match checked {
        Ok(Answered { key_holder, expires_at }) => {
            let is_first = spend(&mut change, challenge, expires_at).await?;
            if is_first { Ok(key_holder) } else { Err(TokenRefusal::Replayed) }
        }
        Err(refusal) => Err(refusal),
    };
    if let Err(refusal) = outcome {
        let event = Event::new(Kind::CardRefused).with("reason", "bad_token");
        change.record(event.personal("explanation", refusal));
    }
    change.commit().await?;
    Ok(outcome)
}

/// A challenge of ours that a card has signed.
struct Answered {
    key_holder: KeyHolder,
    expires_at: Time,
}

fn check(
    app: &AppState,
    challenge: &str,
    token: &str,
    browser: Digest,
) -> Result<Answered, TokenRefusal> {
    let expires_at = end_of(app, challenge, browser).ok_or(TokenRefusal::Challenge)?;
    let origin = app.settings().issuer.url.to_string();
    let key_holder = KeyHolder::from_web_eid(token, &origin, challenge)?;
    Ok(Answered { key_holder, expires_at })
}

/// Marks a challenge as answered, and says whether this is the first time.
async fn spend(change: &mut Change, challenge: &str, expires_at: Time) -> Result<bool> {
    let insert = sql("INSERT INTO spent_challenge (digest, expires_at) VALUES ($1, $2)
                      ON CONFLICT DO NOTHING");
    Ok(insert.bind(sha256(challenge.as_bytes())).bind(expires_at).run(change).await? != 0)
}

/// Removes spent challenges. They stay well past their expiry, since another node's clock may be
/// behind.
pub(super) async fn purge_spent(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM spent_challenge WHERE expires_at < $1");
    delete.bind(conn.now() - LIFETIME).run(conn).await?;
    Ok(())
}
