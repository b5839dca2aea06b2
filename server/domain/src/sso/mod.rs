//! Single sign-on by OpenID Connect (R15): one portal session serves every party.
//!
//! A party's request travels with the browser until it can be granted. Codes and access tokens
//! count only while their session is open, so whatever ends a session ends them.

pub mod consent;
mod grant;
mod logout;
mod request;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_store::Result;
use cardpass_store::encryption::Vault;
use cardpass_store::encryption::labels::HashLabel;

pub use grant::{Exchange, Tokens, exchange, grant, purge_expired, user_info};
pub use logout::Logout;
pub use request::{Back, Invalid, Parameters, Request, SCOPES};

use crate::ids::{PartyId, PersonId, SessionId};
use crate::login::session::Session;
use crate::people;
use crate::relying_parties::{Party, attributes};
use crate::state::Connection;

/// What stands between a session and a grant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RequiredStep {
    /// The party wants a newer login, or that of another person.
    Stale,
    /// The party wants another person than the one who has just logged in for it.
    OtherPerson,
    /// The login's level is too low.
    Level,
    /// The person lacks an affiliation that the party needs, or has only applied.
    NotAdmitted,
    /// The person has yet to agree.
    Consent,
}

/// The first thing that keeps a session from being granted a request.
pub async fn required_step(
    conn: &mut Connection,
    request: &Request,
    party: &Party,
    session: &Session,
) -> Result<Option<RequiredStep>> {
    let is_wanted = |wanted: &String| *wanted == subject(conn.vault(), party.id, session.person);
    let is_other = !request.subject.as_ref().is_none_or(is_wanted);
    if is_other && session.began_at > request.asked_at() {
        return Ok(Some(RequiredStep::OtherPerson));
    } else if request.login_since.is_some_and(|since| session.began_at < since)
        || request.not_session == Some(session.id.0)
        || is_other
    {
        return Ok(Some(RequiredStep::Stale));
    }
    if session.level < party.least_level(request.level) {
        return Ok(Some(RequiredStep::Level));
    }
    let is_applicant = people::get(conn, session.person).await?.status.applied_at.is_some();
    if is_applicant || !attributes::is_admitted(conn, party, session.person).await? {
        return Ok(Some(RequiredStep::NotAdmitted));
    }
    // Any app on the person's device can claim such an address (RFC 8252, section 8.6).
    let is_unproven = party.rules.is_public && !request.back.uri.starts_with("https:");
    let given = consent::find(conn, session.person, party.id).await?;
    let is_covered = given.is_some_and(|given| given.is_superset(&request.attributes(party)));
    let is_agreed = is_covered || consent::is_waived(conn, session.person, party).await?;
    let must_ask = request.asks_consent || is_unproven || !is_agreed;
    Ok(must_ask.then_some(RequiredStep::Consent))
}

/// What one party knows a person by. Two parties cannot match theirs.
pub fn subject(vault: &Vault, party: PartyId, person: PersonId) -> String {
    URL_SAFE_NO_PAD.encode(
        vault.keyed_hash(HashLabel::SsoSubject, &[&party.0.to_be_bytes(), &person.0.to_be_bytes()]),
    )
}

/// The same for a session.
fn session_name(vault: &Vault, party: PartyId, session: SessionId) -> String {
    URL_SAFE_NO_PAD.encode(
        &vault.keyed_hash(
            HashLabel::SsoSessionId,
            &[&party.0.to_be_bytes(), &session.0.to_be_bytes()],
        )[..16],
    )
}
