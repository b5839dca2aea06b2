//! What must still happen before a party's request can be granted.

use cardpass_store::Result;

use super::consent;
use super::request::Request;
use super::subject::subject;
use crate::login::session::Session;
use crate::people;
use crate::relying_parties::{Party, attributes};
use crate::state::Connection;

/// Why a session cannot be granted a request yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RequiredStep {
    /// The party wants a newer login, or that of another person.
    Stale,
    /// The party wants another person than the one who has just logged in for it.
    OtherPerson,
    /// The login's level is too low.
    Level,
    /// The person has registered themselves, and has not been approved.
    Applicant,
    /// The person lacks an affiliation that the party needs.
    NotAdmitted,
    /// The person has yet to agree.
    Consent,
}

impl RequiredStep {
    /// Its name in the audit log, if it is a refusal and not a question to the person.
    pub fn refusal(self) -> Option<&'static str> {
        match self {
            Self::OtherPerson => Some("other_person"),
            Self::Level => Some("level_too_low"),
            Self::Applicant => Some("not_approved"),
            Self::NotAdmitted => Some("not_admitted"),
            Self::Stale | Self::Consent => None,
        }
    }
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
    if is_other && session.began_at > request.asked_at {
        return Ok(Some(RequiredStep::OtherPerson));
    }
    let is_too_old = request.login_since.is_some_and(|since| session.began_at < since);
    if is_too_old || request.not_session == Some(session.id) || is_other {
        return Ok(Some(RequiredStep::Stale));
    }
    if people::get(conn, session.person).await?.status.applied_at.is_some() {
        return Ok(Some(RequiredStep::Applicant));
    }
    if session.level < party.least_level(request.level()) {
        return Ok(Some(RequiredStep::Level));
    }
    if !attributes::is_admitted(conn, party, session.person).await? {
        return Ok(Some(RequiredStep::NotAdmitted));
    }
    // Any app on the person's device can claim such an address (RFC 8252, section 8.6).
    let is_unproven = party.rules.is_public && !request.back.uri.starts_with("https:");
    let asked = request.attributes(party);
    let is_agreed = consent::is_given(conn, session.person, party, &asked).await?;
    let must_ask = request.asks_consent || is_unproven || !is_agreed;
    Ok(must_ask.then_some(RequiredStep::Consent))
}
