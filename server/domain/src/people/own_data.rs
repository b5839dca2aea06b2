//! All that the issuer holds about a person, for that person (R10).

use cardpass_store::Result;
use serde_json::{Value, json};

use super::affiliation::{self, Affiliation};
use super::person::Person;
use super::terms::{self, Acceptance};
use super::unit::Tree;
use super::{activity, invitation, language, password, status};
use crate::audit::history::Page;
use crate::audit::{Change, Event, Kind};
use crate::cards::{self, KnownCard};
use crate::credentials::{self, Credential, State, suspension};
use crate::ids::PersonId;
use crate::login::session::{self, Fresh};
use crate::requests::{self, Request};
use crate::sso::consent;
use crate::state::Connection;
use crate::{approvals, mail, people, staff, verification};

/// The most events in a download, which is a hundred a day for the log's two years.
const MAX_EVENTS: u32 = 75_000;

/// What is held about a person, apart from the audit log.
#[derive(Debug)]
pub struct OwnRecord {
    /// Their record and their status.
    pub person: Person,
    /// Their affiliations, including those that have ended.
    pub affiliations: Vec<Affiliation>,
    /// The cards with which they have logged in.
    pub cards: Vec<KnownCard>,
    /// The phones that were ever active.
    pub phones: Vec<Credential>,
    /// Their requests.
    pub requests: Vec<Request>,
    /// Each time that they accepted the terms.
    pub terms: Vec<Acceptance>,
}

/// How a person views their record.
#[derive(Debug, Clone, Copy)]
pub enum Viewing {
    /// On a page of the portal.
    Page,
    /// As a file.
    Download,
}

/// Reads a person's own record. It first records the viewing (R13), and commits `change`.
pub async fn open(
    mut change: Change,
    conn: &mut Connection,
    me: &Fresh<'_>,
    viewing: Viewing,
) -> Result<OwnRecord> {
    let how = match viewing {
        Viewing::Page => "page",
        Viewing::Download => "download",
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
        let id = self.person.id;
        let now = conn.now();
        let phones = phones(conn, id).await?;
        let tree = Tree::load(conn).await?;
        let suspensions = status::suspensions(conn, id).await?;
        let sessions = sessions(conn, id).await?;
        let allowances = allowances(conn, id).await?;
        let consents = consent::of(conn, id).await?;
        let approvals = approvals(conn, id).await?;
        // Whoever typed the person's user name at that party may have been somebody else.
        let kinds: Vec<Kind> =
            Kind::ALL.iter().copied().filter(|&kind| kind != Kind::NameRefused).collect();
        let page = Page { kinds: &kinds, before: i64::MAX, limit: MAX_EVENTS };
        let events = activity::read(conn, id, page).await?;
        let mails = mail::latest(conn, id.0, MAX_EVENTS).await?;
        let invited_at = invitation::invited_at(conn, id).await?;
        let staff_rights = staff_rights(conn, &self.person, &tree).await?;
        let password_set_at = password::find(conn, id).await?.map(|stored| stored.set_at);
        let language = language::of(conn, id).await?;
        let cards: Value = self.cards.iter().map(card_to_json).collect();
        let requests: Value = self.requests.iter().map(Request::to_json).collect();
        let affiliations: Value =
            self.affiliations.iter().map(|affiliation| affiliation.to_json(&tree)).collect();
        let terms: Value = self.terms.iter().map(Acceptance::to_json).collect();
        Ok(json!({
            "issuer": conn.settings().issuer.issuer_name,
            "made_at": now,
            "record": self.person.record.to_json(),
            "email_confirmed_at": self.person.email_confirmed_at,
            "language": language.tag(),
            "password_set_at": password_set_at,
            "cards": cards,
            "phones": phones,
            "requests": requests,
            "unit": tree.full_name(self.person.unit),
            "affiliations": affiliations,
            "suspensions": suspensions,
            "terms": terms,
            "sessions": sessions,
            "allowances": allowances,
            "consents": consents,
            "approvals": approvals,
            "invited_at": invited_at,
            "mails": mails,
            "staff_rights": staff_rights,
            "events_are_complete": events.len() < MAX_EVENTS as usize,
            "events": events,
        }))
    }
}

/// Every phone that has claimed an activation of this person, as a JSON array.
pub async fn phones(conn: &mut Connection, id: PersonId) -> Result<Value> {
    let mut phones = Vec::new();
    for credential in credentials::all(conn, id).await? {
        let causes = suspension::causes(conn, &credential).await?;
        let causes: Vec<_> = causes.iter().map(|cause| cause.name()).collect();
        phones.push(json!({
            "id": credential.id,
            "name": credential.phone.name,
            "app": credential.phone.app,
            "state": credential.state.name(),
            "level": credential.level,
            "protection": credential.phone.protection,
            "software_keys": credential.phone.has_software_keys,
            "card": credential.card.to_string(),
            "claimed_at": credential.claimed_at,
            "used_at": credential.used_at,
            "suspended": causes,
        }));
    }
    Ok(phones.into())
}

async fn staff_rights(conn: &mut Connection, person: &Person, tree: &Tree) -> Result<Value> {
    let account = staff::find(conn, &person.record.national_id).await?;
    let grants = account.iter().flat_map(|member| &member.grants);
    let rights = grants.map(|grant| {
        json!({"role": grant.role, "unit": tree.full_name(grant.unit), "ends_at": grant.ends_at})
    });
    Ok(rights.collect())
}

async fn sessions(conn: &mut Connection, id: PersonId) -> Result<Value> {
    let mut sessions = Vec::new();
    for session in session::open(conn, id).await? {
        sessions.push(json!({
            "method": session.method,
            "address": session.client.address,
            "browser": session.client.browser,
            "began_at": session.began_at,
        }));
    }
    Ok(sessions.into())
}

async fn allowances(conn: &mut Connection, id: PersonId) -> Result<Value> {
    let now = conn.now();
    let mut allowances = Vec::new();
    for allowance in verification::allowances(conn, id, now).await? {
        allowances.push(json!({"party": allowance.party_name, "left": allowance.left}));
    }
    Ok(allowances.into())
}

async fn approvals(conn: &mut Connection, id: PersonId) -> Result<Value> {
    let mut approvals = Vec::new();
    for approval in approvals::of_person(conn, id).await? {
        approvals.push(json!({
            "party": approval.content.party_name,
            "text": approval.content.text,
            "state": approval.state,
            "asked_at": approval.asked_at,
        }));
    }
    Ok(approvals.into())
}

fn card_to_json(card: &KnownCard) -> Value {
    json!({
        "id": card.id.to_string(),
        "serial": hex::encode(&card.serial),
        "sha256": hex::encode(card.fingerprint),
        "expires_at": card.expires_at,
    })
}
