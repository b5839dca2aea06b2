//! Noticing a copy of a phone. Each answer gives the phone a token for its next request, so of two
//! copies one soon shows an old token.
//!
//! A phone that missed an answer shows an old one too, but can name the request that went
//! unanswered. A token is a signed number, so an issuer that was restored from a backup can see
//! that its own number is the old one, and does not take the phone for a copy.

use cardpass_protocol::{CredentialId, Fingerprint, Request};
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result, sql};
use subtle::ConstantTimeEq;

use crate::audit::{Change, LockedPerson};
use crate::state::Connection;

/// What a request's token shows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Rotation {
    /// This app has never used tokens.
    Unused,
    /// The token for its next request.
    Next(String),
    /// Another copy of the app has been here.
    Copy,
}

/// Checks the token of a request whose counter is new.
pub(super) async fn rotate(
    change: &mut Change,
    _locked: LockedPerson,
    request: &Request,
    fingerprint: Fingerprint,
) -> Result<Rotation> {
    let id = request.credential;
    let select = sql("SELECT token_number, last_request FROM credential WHERE id = $1");
    let row = select.bind(id).one(change).await?.ok_or(InternalError::Damaged("credential"))?;
    let last_given: i64 = row.get("token_number")?;
    let last_request: Vec<u8> = row.optional("last_request")?.unwrap_or_default();

    if request.nonce.is_none() {
        return Ok(if last_given == 0 { Rotation::Unused } else { Rotation::Copy });
    }
    let shown = match &request.token {
        Some(token) => number_of(change, id, token),
        None => Some(0),
    };
    let Some(shown) = shown else { return Ok(Rotation::Copy) };
    // A copy that took the last counter would keep the other from ever being heard.
    if request.counter == u32::MAX {
        return Ok(Rotation::Copy);
    }
    let sent_the_last = request.unanswered.iter().any(|own| own.0[..] == last_request);
    let is_repeat = shown + 1 == last_given && sent_the_last;
    if shown < last_given && !is_repeat {
        return Ok(Rotation::Copy);
    }
    let update = sql("UPDATE credential SET token_number = $1, last_request = $2 WHERE id = $3");
    update.bind(shown + 1).bind(&fingerprint.0[..]).bind(id).run(change).await?;
    Ok(Rotation::Next(token(change, id, shown + 1)))
}

fn token(conn: &Connection, id: CredentialId, number: i64) -> String {
    let parts = [&id.0.to_be_bytes()[..], &number.to_be_bytes()];
    let tag = conn.vault().keyed_hash(HashLabel::PhoneToken, &parts);
    format!("{number}.{}", hex::encode(&tag[..16]))
}

/// `None` unless the issuer made this token for this credential.
fn number_of(conn: &Connection, id: CredentialId, shown: &str) -> Option<i64> {
    let number = shown.split_once('.')?.0.parse().ok()?;
    let is_genuine = token(conn, id, number).as_bytes().ct_eq(shown.as_bytes());
    bool::from(is_genuine).then_some(number)
}
