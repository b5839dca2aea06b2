//! A party's authentication request: the code flow, as RFC 9700 wants it.

use std::collections::BTreeSet;
use std::num::ParseIntError;
use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use super::hint::Hint;
use super::parameters::Parameters;
use super::response::{Back, Invalid};
use crate::ids::{PartyId, SessionId};
use crate::relying_parties::attributes::Attribute;
use crate::relying_parties::{self, Party};
use crate::state::Connection;
use crate::token::Token;

/// Time enough to accept the terms and to find the card.
const LASTS: Duration = Duration::from_mins(30);

/// With this limit and that of the state, a request still fits a cookie.
const MAX_NONCE: usize = 256;
/// The prefix of the names that eIDAS gives the levels.
const EIDAS: &str = "http://eidas.europa.eu/LoA/";

/// The attributes that each scope asks for. A party gets only those that its rules allow.
pub const SCOPES: [(&str, &[Attribute]); 4] = [
    ("openid", &[]),
    (
        "profile",
        &[
            Attribute::NationalId,
            Attribute::Username,
            Attribute::Name,
            Attribute::Born,
            Attribute::Affiliation,
            Attribute::Unit,
        ],
    ),
    ("email", &[Attribute::Email]),
    ("address", &[Attribute::Address]),
];

/// A request that has been checked.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Request {
    party: i64,
    /// Where the answer goes.
    pub back: Back,
    /// Whether the person must be shown nothing.
    pub is_silent: bool,
    /// What it asks for above the party's own least level.
    pub level: Option<Level>,
    /// The scopes that it asks for, of those that are known here.
    pub(super) scopes: Vec<String>,
    pub(super) nonce: Option<String>,
    /// Its PKCE code challenge.
    pub(super) challenge: Option<String>,
    /// The login must not be older than this.
    pub(super) login_since: Option<Time>,
    /// The session that was open when a new login was asked for.
    pub(super) not_session: Option<i64>,
    /// The person whom its `id_token_hint` names.
    pub(super) subject: Option<String>,
    /// Whether the person must be asked even if they have agreed before.
    pub(super) asks_consent: bool,
    expires_at: Time,
}

impl Request {
    /// Checks a request. `open` is the browser's session, if it has one.
    pub async fn read(
        conn: &mut Connection,
        given: &Parameters,
        open: Option<SessionId>,
    ) -> Result<Result<Self, Invalid>> {
        let party = match given.get("client_id").and_then(|id| id.parse().ok()) {
            Some(id) => relying_parties::enabled(conn, id).await?,
            None => None,
        };
        let Some(party) = party else { return Ok(Err(Invalid::Unanswerable("client_id"))) };
        let hint = match given.get("id_token_hint") {
            Some(token) => {
                Hint::read(conn, token).await?.filter(|hint| hint.aud == party.id.to_string())
            }
            None => None,
        };
        Ok(Self::check(given, &party, hint, open, conn.now()))
    }

    fn check(
        given: &Parameters,
        party: &Party,
        hint: Option<Hint>,
        open: Option<SessionId>,
        now: Time,
    ) -> Result<Self, Invalid> {
        let uri = given.get("redirect_uri").filter(|uri| party.rules.admits_redirect(uri));
        let uri = uri.ok_or(Invalid::Unanswerable("redirect_uri"))?.to_owned();
        let is_form_post = given.get("response_mode") == Some("form_post");
        let back = Back { uri, state: given.state()?, is_form_post };
        if let Some(Flaw { error, description }) = first_flaw(given, party, hint.as_ref()) {
            return Err(Invalid::Answer(back, error, description));
        }

        let prompts = given.words("prompt");
        let asks_login = prompts.contains(&"login") || prompts.contains(&"select_account");
        let max_age = if asks_login { Some(0) } else { max_age(given).unwrap_or_default() };
        let levels = given.words("acr_values").into_iter();
        let level = levels.filter_map(|name| name.trim_start_matches(EIDAS).parse().ok()).min();
        let asked_scopes = given.words("scope");
        let known_scopes = SCOPES.iter().map(|&(name, _)| name);
        Ok(Self {
            party: party.id.0,
            back,
            is_silent: prompts.contains(&"none"),
            level,
            scopes: known_scopes
                .filter(|name| asked_scopes.contains(name))
                .map(Into::into)
                .collect(),
            nonce: given.echo("nonce", MAX_NONCE).unwrap_or_default(),
            challenge: given.get("code_challenge").map(Into::into),
            login_since: max_age.map(|age| (now - Duration::from_secs(age)).max(Time(0))),
            not_session: if max_age == Some(0) { open.map(|id| id.0) } else { None },
            subject: hint.map(|hint| hint.sub),
            asks_consent: prompts.contains(&"consent"),
            expires_at: now + LASTS,
        })
    }

    pub(super) fn asked_at(&self) -> Time {
        self.expires_at - LASTS
    }

    /// The text that the browser carries.
    pub fn to_text(&self, conn: &Connection) -> String {
        conn.vault().authenticate(HashLabel::SsoRequest, self)
    }

    /// The request in such a text and its party, if both are still good.
    pub async fn resume(conn: &mut Connection, text: &str) -> Result<Option<(Self, Party)>> {
        let request = conn.vault().read_authenticated::<Self>(HashLabel::SsoRequest, text);
        let Some(request) = request.filter(|request| conn.now() < request.expires_at) else {
            return Ok(None);
        };
        match relying_parties::enabled(conn, PartyId(request.party)).await? {
            Some(party) if party.rules.admits_redirect(&request.back.uri) => {
                Ok(Some((request, party)))
            }
            _ => Ok(None),
        }
    }

    /// What the party would learn.
    pub fn attributes(&self, party: &Party) -> BTreeSet<Attribute> {
        SCOPES
            .iter()
            .filter(|(name, _)| self.scopes.iter().any(|scope| scope == name))
            .flat_map(|&(_, attributes)| attributes)
            .filter(|attribute| party.rules.attributes.contains(attribute))
            .copied()
            .collect()
    }
}

/// An OAuth error for the party.
struct Flaw {
    error: &'static str,
    description: &'static str,
}

/// The first thing that is wrong with a request whose redirect address is good.
fn first_flaw(given: &Parameters, party: &Party, hint: Option<&Hint>) -> Option<Flaw> {
    let flaw = |error, description| Some(Flaw { error, description });
    let invalid = |description| flaw("invalid_request", description);
    let prompts = given.words("prompt");
    let is_silent = prompts.contains(&"none");

    if given.has_repeat {
        return invalid("a parameter is repeated");
    }
    if given.get("request").is_some() {
        return flaw("request_not_supported", "send plain parameters");
    }
    if given.get("request_uri").is_some() {
        return flaw("request_uri_not_supported", "send plain parameters");
    }
    match given.get("response_type") {
        Some("code") => {}
        Some(_) => return flaw("unsupported_response_type", "response_type must be code"),
        None => return invalid("response_type is missing"),
    }
    if !matches!(given.get("response_mode"), None | Some("query" | "form_post")) {
        return invalid("response_mode must be query or form_post");
    }
    if !given.words("scope").contains(&"openid") {
        return flaw("invalid_scope", "scope must hold openid");
    }
    if !is_bound_to_client(given, party) {
        return invalid("send a code_challenge with the code_challenge_method S256");
    }
    if given.echo("nonce", MAX_NONCE).is_err() {
        return invalid("nonce has up to 256 bytes, and no control character");
    }
    if max_age(given).is_err() {
        return invalid("max_age must be a number of seconds");
    }
    if is_silent && prompts.len() > 1 {
        return invalid("prompt none must stand alone");
    }
    // With a hint that does not verify, a silent login could be of anybody.
    if is_silent && given.get("id_token_hint").is_some() && hint.is_none() {
        return flaw("login_required", "id_token_hint is no token of this issuer for this client");
    }
    None
}

/// Whether a stolen code would be useless: by PKCE, or by a nonce where the party may do without.
fn is_bound_to_client(given: &Parameters, party: &Party) -> bool {
    match given.get("code_challenge") {
        Some(challenge) => {
            given.get("code_challenge_method") == Some("S256") && Token::parse(challenge).is_some()
        }
        None => party.rules.is_pkce_optional && given.get("nonce").is_some(),
    }
}

fn max_age(given: &Parameters) -> Result<Option<u64>, ParseIntError> {
    given.get("max_age").map(str::parse).transpose()
}
