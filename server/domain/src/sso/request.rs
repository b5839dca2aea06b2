//! A party's authentication request: the code flow, as RFC 9700 wants it.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::clock::Time;
use cardpass_system::encoding::{self, NotText};
use serde::{Deserialize, Serialize};

use crate::ids::{PartyId, SessionId};
use crate::relying_parties::attributes::Attribute;
use crate::relying_parties::signing::{self, Purpose};
use crate::relying_parties::{self, Party};
use crate::state::Connection;
use crate::token::Token;

/// Time enough to accept the terms and to find the card.
const LASTS: Duration = Duration::from_mins(30);
/// With these, a request still fits a cookie.
const MAX_STATE: usize = 1200;
const MAX_NONCE: usize = 256;
/// Leads the names that eIDAS gives the levels.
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

/// A query or a form. A parameter without a value counts as left out.
#[derive(Debug, Default)]
pub struct Parameters {
    values: HashMap<String, String>,
    /// Whether one came twice. Neither value is then used.
    pub has_repeat: bool,
}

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
    pub(super) scopes: Vec<String>,
    pub(super) nonce: Option<String>,
    pub(super) challenge: Option<String>,
    pub(super) login_since: Option<Time>,
    /// The session that was open when a new login was asked for.
    pub(super) not_session: Option<i64>,
    pub(super) subject: Option<String>,
    pub(super) asks_consent: bool,
    expires_at: Time,
}

/// The way back to a party.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Back {
    pub uri: String,
    pub state: Option<String>,
    pub is_form_post: bool,
}

/// Why a request was not taken.
#[derive(Debug)]
pub enum Invalid {
    /// This parameter cannot be used, so the browser is sent nowhere.
    Unanswerable(&'static str),
    /// The party is told this error, with this description.
    Answer(Back, &'static str, &'static str),
}

impl Parameters {
    /// From `application/x-www-form-urlencoded`.
    pub fn read(encoded: &[u8]) -> Result<Self, NotText> {
        let encoded = encoding::checked_form(encoded)?;
        let mut read = Self::default();
        for (name, value) in
            url::form_urlencoded::parse(encoded).filter(|(_, value)| !value.is_empty())
        {
            let known = read.values.entry(name.into_owned()).and_modify(|earlier| {
                read.has_repeat = true;
                earlier.clear();
            });
            known.or_insert(value.into_owned());
        }
        Ok(read)
    }

    /// One parameter's value.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn words(&self, name: &str) -> Vec<&str> {
        self.get(name).unwrap_or_default().split_whitespace().collect()
    }

    /// A value that is handed back, if it is within its limit.
    pub(super) fn echo(&self, name: &str, limit: usize) -> Result<Option<String>, ()> {
        let size = |value: &str| value.len() + value.matches(['"', '\\']).count();
        let is_fit = |value: &str| size(value) <= limit && !value.chars().any(char::is_control);
        self.get(name).map(|value| is_fit(value).then(|| value.to_owned()).ok_or(())).transpose()
    }

    pub(super) fn state(&self) -> Result<Option<String>, Invalid> {
        self.echo("state", MAX_STATE).or(Err(Invalid::Unanswerable("state")))
    }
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
                Hint::read(conn, token).await?.filter(|it| it.aud == party.id.to_string())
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
        let mode = given.get("response_mode").unwrap_or("query");
        let back = Back { uri, state: given.state()?, is_form_post: mode == "form_post" };
        let [scopes, prompts, levels] = ["scope", "prompt", "acr_values"].map(|it| given.words(it));
        let (nonce, challenge) = (given.echo("nonce", MAX_NONCE), given.get("code_challenge"));
        let max_age = given.get("max_age").map(str::parse::<u64>).transpose();
        let level =
            levels.iter().filter_map(|name| name.trim_start_matches(EIDAS).parse().ok()).min();
        let is_bound = match challenge {
            Some(it) => {
                given.get("code_challenge_method") == Some("S256") && Token::parse(it).is_some()
            }
            None => party.rules.is_pkce_optional && given.get("nonce").is_some(),
        };
        // With a hint that says nothing, a silent login could be of anybody.
        let is_blind =
            prompts.contains(&"none") && given.get("id_token_hint").is_some() && hint.is_none();
        let bad = "invalid_request";
        let flaws = [
            (given.has_repeat, bad, "a parameter is repeated"),
            (given.get("request").is_some(), "request_not_supported", "send plain parameters"),
            (
                given.get("request_uri").is_some(),
                "request_uri_not_supported",
                "send plain parameters",
            ),
            (given.get("response_type").is_none(), bad, "response_type is missing"),
            (
                given.get("response_type") != Some("code"),
                "unsupported_response_type",
                "response_type must be code",
            ),
            (
                !["query", "form_post"].contains(&mode),
                bad,
                "response_mode must be query or form_post",
            ),
            (!scopes.contains(&"openid"), "invalid_scope", "scope must hold openid"),
            (!is_bound, bad, "send a code_challenge with the code_challenge_method S256"),
            (nonce.is_err(), bad, "nonce has up to 256 bytes, and no control character"),
            (max_age.is_err(), bad, "max_age must be a number of seconds"),
            (prompts.contains(&"none") && prompts.len() > 1, bad, "prompt none must stand alone"),
            (
                is_blind,
                "login_required",
                "id_token_hint is no token of this issuer for this client",
            ),
        ];
        if let Some((_, error, description)) = flaws.into_iter().find(|flaw| flaw.0) {
            return Err(Invalid::Answer(back, error, description));
        }
        let asks_login = prompts.contains(&"login") || prompts.contains(&"select_account");
        let max_age = if asks_login { Some(0) } else { max_age.unwrap_or_default() };
        Ok(Self {
            party: party.id.0,
            back,
            is_silent: prompts.contains(&"none"),
            level,
            scopes: SCOPES
                .iter()
                .filter(|it| scopes.contains(&it.0))
                .map(|it| it.0.into())
                .collect(),
            nonce: nonce.unwrap_or_default(),
            challenge: challenge.map(Into::into),
            login_since: max_age.map(|age| (now - Duration::from_secs(age)).max(Time(0))),
            not_session: open.filter(|_| max_age == Some(0)).map(|id| id.0),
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
        let Some(request) = request.filter(|it| conn.now() < it.expires_at) else {
            return Ok(None);
        };
        let party = relying_parties::enabled(conn, PartyId(request.party)).await?;
        Ok(party
            .filter(|it| it.rules.admits_redirect(&request.back.uri))
            .map(|party| (request, party)))
    }

    /// What the party would learn.
    pub fn attributes(&self, party: &Party) -> BTreeSet<Attribute> {
        let asked = SCOPES.iter().filter(|(name, _)| self.scopes.iter().any(|it| it == name));
        asked
            .flat_map(|it| it.1)
            .filter(|it| party.rules.attributes.contains(it))
            .copied()
            .collect()
    }
}

impl Back {
    /// An answer's parameters, with the state.
    pub fn fields(&self, answer: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
        let state = self.state.as_deref().map(|state| ("state", state));
        answer.iter().copied().chain(state).map(|(name, value)| (name, value.to_owned())).collect()
    }

    /// The party's address with those in its query.
    pub fn address(&self, answer: &[(&'static str, &str)]) -> String {
        let query =
            serde_urlencoded::to_string(self.fields(answer)).expect("they are pairs of texts");
        let joint = if query.is_empty() {
            ""
        } else if self.uri.contains('?') {
            "&"
        } else {
            "?"
        };
        format!("{}{joint}{query}", self.uri)
    }
}

/// What an earlier ID token says.
#[derive(Deserialize)]
pub(super) struct Hint {
    pub(crate) aud: String,
    sub: String,
    pub(crate) sid: String,
}

impl Hint {
    pub(crate) async fn read(conn: &mut Connection, token: &str) -> Result<Option<Self>> {
        signing::read_own(conn, Purpose::Tokens, token).await
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_parameter_has_a_value_only_if_it_came_once(pairs in proptest::collection::vec(("[abc]", r"\PC{0,3}"), 0..6)) {
            let read = Parameters::read(serde_urlencoded::to_string(&pairs).unwrap().as_bytes())?;
            let of = |name: &str| Vec::from_iter(pairs.iter().filter(|it| it.0 == name && !it.1.is_empty()));
            for name in ["a", "b", "c"] {
                let only = match of(name)[..] {
                    [(_, value)] => Some(value.as_str()),
                    _ => None,
                };
                prop_assert_eq!(read.get(name), only);
            }
            prop_assert_eq!(read.has_repeat, ["a", "b", "c"].iter().any(|name| of(name).len() > 1));
        }

        #[test]
        fn any_state_comes_back_as_it_went(state in r"\PC{1,40}", own in r"(\?x=1)?") {
            let back = Back { uri: format!("https://a.example/cb{own}"), state: Some(state.clone()), is_form_post: false };
            let url = url::Url::parse(&back.address(&[("code", "c")])).unwrap();
            let read = Parameters::read(url.query().unwrap().as_bytes())?;
            prop_assert_eq!((read.get("state"), read.get("code")), (Some(state.as_str()), Some("c")));
        }
    }
}
