//! All that the issuer holds about a person, for that person (R10).

use cardpass_store::Result;
use serde_json::{Value, json};

use super::affiliation::{self, Affiliation};
use super::person::Person;
use super::terms::{self, Acceptance};
use super::unit::Tree;
use super::{activity, language, password, status};
use crate::audit::history::Page;
use crate::audit::{Change, Event, Kind};
use crate::cards::{self, KnownCard};
use crate::credentials::{self, Credential, State, suspension};
use crate::ids::PersonId;
use crate::login::session::{self, Fresh};
use crate::requests::{self, Request};
use crate::sso::consent;
use crate::state::Connection;
use crate::{approvals, people, verification};

/// The most events in a download, which is a hundred a day for the log's two years.
const MAX_EVENTS: u32 = 75_000;

/// What is held about a person, but for the log.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct OwnRecord {
    pub person: Person,
    pub affiliations: Vec<Affiliation>,
    pub cards: Vec<KnownCard>,
    /// Those that were ever active.
    pub phones: Vec<Credential>,
    pub requests: Vec<Request>,
    pub terms: Vec<Acceptance>,
}

/// How a record is looked at.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub enum Look {
    Page,
    Download,
}

/// Puts the look on record (R13) and commits, before anything is read.
pub async fn open(
    mut change: Change,
    conn: &mut Connection,
    me: &Fresh<'_>,
    look: Look,
) -> Result<OwnRecord> {
    let how = match look {
        Look::Page => "page",
        Look::Download => "download",
    };
    change.record(Event::new(Kind::RecordViewed).about(me.person).with("how", how));
    change.commit().await?;
    let mut phones = credentials::all(conn, me.person).await?;
    phones.retain(|phone| !matches!(phone.state, State::Pending | State::Abandoned));
    Ok(OwnRecord {
        person: people::get(conn, me.person).await?,
        affiliations: affiliation::of(conn, me.person).await?,
        cards: cards::cards_of(conn, me.person).await?,
        phones,
        requests: requests::all(conn, me.person).await?,
        terms: terms::acceptances(conn, me.person).await?,
    })
}

impl OwnRecord {
    /// The download, which adds the log. It holds no secret, and no hash of one.
    pub async fn to_json(&self, conn: &mut Connection) -> Result<Value> {
        let (id, now) = (self.person.id, conn.now());
        let phones = phones(conn, id).await?;
        let cards = self.cards.iter().map(|it| {
            json!({"id": it.id.to_string(), "serial": hex::encode(&it.serial),
                "sha256": hex::encode(it.fingerprint), "expires_at": it.expires_at})
        });
        let tree = Tree::load(conn).await?;
        let suspensions = status::suspensions(conn, id).await?;
        let affiliations = Vec::from_iter(self.affiliations.iter().map(|it| it.to_json(&tree)));
        let sessions = session::open(conn, id).await?;
        let allowances = verification::allowances(conn, id, now).await?;
        let consents = consent::of(conn, id).await?;
        let approvals = approvals::of_person(conn, id).await?.into_iter().map(|it| {
            json!({"party": it.party_name, "text": it.text, "state": it.state, "asked_at": it.asked_at})
        });
        let page = Page { kinds: Kind::ALL, before: i64::MAX, limit: MAX_EVENTS };
        let events = activity::read(conn, id, page).await?;
        let password_set_at = password::find(conn, id).await?.map(|stored| stored.set_at);
        let language = language::of(conn, id).await?;
        Ok(json!({
            "issuer": conn.settings().issuer.issuer_name,
            "made_at": now,
            "record": self.person.record.to_json(),
            "email_confirmed_at": self.person.email_confirmed_at,
            "language": language.tag(),
            "password_set_at": password_set_at,
            "cards": Vec::from_iter(cards),
            "phones": phones,
            "requests": Vec::from_iter(self.requests.iter().map(Request::to_json)),
            "unit": tree.full_name(self.person.unit),
            "affiliations": affiliations,
            "suspensions": suspensions,
            "terms": Vec::from_iter(self.terms.iter().map(Acceptance::to_json)),
            "sessions": Vec::from_iter(sessions.iter().map(|it| json!({"method": it.method,
                "address": it.client.address, "browser": it.client.browser, "began_at": it.began_at}))),
            "allowances": Vec::from_iter(allowances.iter().map(|it| json!({"party": it.party_name, "left": it.left}))),
            "consents": consents,
            "approvals": Vec::from_iter(approvals),
            "events_are_complete": events.len() < MAX_EVENTS as usize,
            "events": events,
        }))
    }
}

/// Every phone that has claimed an activation of this person, as a JSON array.
pub async fn phones(conn: &mut Connection, id: PersonId) -> Result<Value> {
    let mut phones = Vec::new();
    for it in credentials::all(conn, id).await? {
        let causes = suspension::causes(conn, &it).await?;
        phones.push(json!({"id": it.id, "name": it.phone.name, "app": it.phone.app,
                "state": it.state.name(), "level": it.level, "protection": it.phone.protection,
                "software_keys": it.phone.has_software_keys,
                "card": it.card.to_string(), "claimed_at": it.claimed_at, "used_at": it.used_at,
                "suspended": Vec::from_iter(causes.iter().map(|cause| cause.name()))}));
    }
    Ok(phones.into())
}
