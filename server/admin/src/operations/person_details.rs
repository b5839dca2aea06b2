//! What staff see of a person, and what in it explains why something failed.

use cardpass_domain::approvals::cooldown::{self, Cooldown};
use cardpass_domain::audit::history::Page;
use cardpass_domain::audit::{self, Actor, Event, Kind};
use cardpass_domain::credentials::suspension::{self, Cause};
use cardpass_domain::credentials::{self, Credential};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{self, Due};
use cardpass_domain::mail::{self, Delivery, Posting};
use cardpass_domain::people::activity::{self, Item};
use cardpass_domain::people::affiliation::{self, Affiliation};
use cardpass_domain::people::status::{self, Suspension};
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{self, Person, own_data, password, search};
use cardpass_domain::requests::{self, Request};
use cardpass_domain::verification::{self, Allowance};
use cardpass_domain::{AppState, Connection};
use cardpass_store::Result;
use cardpass_system::clock::{Time, days};
use serde::Serialize;
use serde_json::{Value, json};

/// How many events one page has.
pub const EVENTS: u32 = 50;
const MAILS: u32 = 15;
/// An older failure no longer explains a call.
const RECENT_DAYS: u32 = 30;

/// Each kind of failure, with the kinds of event that show that it has passed.
const FAILURES: [(Kind, &[Kind]); 7] = [
    (Kind::CodeRefused, &[Kind::CodeAccepted]),
    (Kind::CardRefused, &[Kind::CardAccepted]),
    (Kind::LoginRefused, &[Kind::LoggedIn]),
    (Kind::PasswordRefused, &[Kind::PasswordAccepted, Kind::PasswordSet]),
    (Kind::ActivationCancelled, &[Kind::PhoneActivated]),
    (
        Kind::ActivationCodeWrong,
        &[Kind::PhoneActivated, Kind::QrCodeOffered, Kind::ActivationCancelled],
    ),
    (Kind::PhoneRevoked, &[Kind::PhoneActivated]),
];

/// All that the office knows of a person.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct PersonDetails {
    pub person: Person,
    pub tree: Tree,
    pub affiliations: Vec<Affiliation>,
    pub requests: Vec<Request>,
    pub is_approved: bool,
    pub suspensions: Vec<Suspension>,
    pub next_step: Option<Due>,
    /// From when R4 allows their deletion.
    pub deletable_at: Option<Time>,
    /// The active ones, each with why it is suspended.
    pub phones: Vec<(Credential, Vec<Cause>)>,
    pub allowances: Vec<Allowance>,
    pub holds: Vec<Cooldown>,
    pub mails: Vec<Posting>,
    /// Newest first.
    pub events: Vec<Item>,
    /// The gravest first.
    pub findings: Vec<Finding>,
}

/// Something that stands in the person's way, or did lately.
#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    /// Which kind, as the office's messages name it.
    pub what: &'static str,
    /// The reason within that kind.
    pub why: String,
    /// The phone, party or error that it is about.
    pub about: String,
    /// When it happened, or when it ends.
    pub at: Option<Time>,
}

/// Puts on record that these people's data is about to be shown (R13).
pub async fn record_view(
    (app, actor): (&AppState, &Actor),
    people: impl IntoIterator<Item = PersonId>,
    how: &str,
) -> Result<()> {
    let events = Vec::from_iter(
        people.into_iter().map(|id| Event::new(Kind::RecordViewed).about(id).with("how", how)),
    );
    audit::record(app, actor, events).await
}

/// Searches, and puts each person who is found on record as seen.
pub async fn search(by: (&AppState, &Actor), typed: &str, scope: &Scope) -> Result<search::Found> {
    let found = search::find(&mut by.0.read(), typed, scope).await?;
    record_view(by, Vec::from_iter(found.people.iter().map(|it| it.id)), "search")
        .await
        .map(|()| found)
}

/// Puts the view on record, and reads a person's dossier with the events before this id.
pub async fn open(by: (&AppState, &Actor), id: PersonId, before: i64) -> Result<PersonDetails> {
    record_view(by, [id], "dossier").await?;
    let (conn, now) = (&mut by.0.read(), by.0.now());
    let (person, mut phones) = (people::get(conn, id).await?, Vec::new());
    for phone in credentials::active(conn, id).await? {
        let causes = suspension::causes(conn, &phone).await?;
        phones.push((phone, causes));
    }
    // Looking at the page must not push out what it is looked at for.
    let kinds = Vec::from_iter(
        Kind::ALL
            .iter()
            .copied()
            .filter(|it| ![Kind::RecordViewed, Kind::PhoneSynced].contains(it)),
    );
    let mut dossier = PersonDetails {
        tree: Tree::load(conn).await?,
        affiliations: affiliation::of(conn, id).await?,
        requests: requests::all(conn, id).await?,
        is_approved: requests::is_approved(conn, id).await?,
        suspensions: status::suspensions(conn, id).await?,
        next_step: lifecycle::next_step(conn, &person).await?,
        deletable_at: lifecycle::deletable_at(conn, &person).await?,
        allowances: verification::allowances(conn, id, now).await?,
        holds: cooldown::of(conn, id).await?,
        mails: mail::latest(conn, id.0, MAILS).await?,
        events: activity::read(conn, id, Page { kinds: &kinds, before, limit: EVENTS }).await?,
        findings: Vec::new(),
        phones,
        person,
    };
    dossier.findings = dossier.obstacles(conn);
    let held = |it: &Cooldown| finding("held", "", &it.party_name, Some(it.until));
    dossier.findings.extend(dossier.holds.iter().map(held));
    let blocked_until = password::GUESSES.blocked_until(conn, id).await?;
    dossier
        .findings
        .extend(blocked_until.map(|end| finding("password_blocked", "", "", Some(end))));
    if before == i64::MAX {
        dossier.findings.extend(dossier.failures(now));
    }
    Ok(dossier)
}

fn finding(what: &'static str, why: &str, about: &str, at: Option<Time>) -> Finding {
    Finding { what, why: why.into(), about: about.into(), at }
}

impl PersonDetails {
    /// What stands in the way now.
    fn obstacles(&self, conn: &Connection) -> Vec<Finding> {
        let (status, mut found) = (&self.person.status, Vec::new());
        if let Some((why, at)) = status.deleted {
            return vec![finding("deleted", why.name(), "", Some(at))];
        }
        let present = self.suspensions.iter().find(|it| it.lifted_at.is_none());
        found.extend(present.map(|it| finding("suspended", "", &it.reason, Some(it.since))));
        found.extend(status.locked.map(|why| finding("locked", why.name(), "", None)));
        if !self.is_approved {
            let last = self.requests.iter().find(|it| it.kind == requests::Kind::Credential);
            found.push(finding(
                "not_approved",
                last.map_or("none", |it| it.state.name()),
                "",
                None,
            ));
        } else if self.phones.is_empty() {
            found.push(finding("no_phone", "", "", None));
        }
        if self.person.confirmed_email().is_none() {
            let why = if self.person.record.email.is_some() { "unconfirmed" } else { "none" };
            found.push(finding("no_mailbox", why, "", None));
        }
        let last_mail = self.mails.iter().find(|it| it.delivery != Delivery::Queued);
        if let Some(it) = last_mail.filter(|it| it.delivery != Delivery::Sent) {
            found.push(finding(
                "mail",
                it.delivery.name(),
                it.error.as_deref().unwrap_or(""),
                Some(it.queued_at),
            ));
        }
        for (phone, causes) in &self.phones {
            let own = causes.iter().filter(|it| !matches!(it, Cause::Staff | Cause::Locked));
            found.extend(
                own.map(|cause| finding("phone_suspended", cause.name(), &phone.phone.name, None)),
            );
        }
        for it in self.allowances.iter().filter(|it| it.left == 0 || !it.wait.is_zero()) {
            let why = if it.left == 0 { "blocked" } else { "throttled" };
            found.push(finding("guesses", why, &it.party_name, Some(conn.now() + it.wait)));
        }
        found
    }

    /// The last failure of each kind that no success has followed, at the same party for a code.
    fn failures(&self, now: Time) -> Vec<Finding> {
        let recent = self.events.iter().filter(|it| now.since(it.event.at) < days(RECENT_DAYS));
        let (mut settled, mut found) = (Vec::new(), Vec::new());
        for item in recent {
            let is = |kind: &Kind| item.event.kind == kind.name();
            for (failure, _) in
                FAILURES.iter().filter(|(failure, ends)| is(failure) || ends.iter().any(is))
            {
                if is(failure) && !settled.contains(&(failure, &item.party)) {
                    let about = item
                        .party
                        .as_ref()
                        .or(item.phone.as_ref())
                        .or(item.event.details.get("explanation"));
                    let why = item.event.data.get("code").map_or(item.why(), String::as_str);
                    let why = why.split(',').next().unwrap_or_default();
                    found.push(finding(
                        failure.name(),
                        why,
                        about.map_or("", String::as_str),
                        Some(item.event.at),
                    ));
                }
                settled.push((failure, &item.party));
            }
        }
        found
    }

    /// The dossier, for a command.
    pub async fn to_json(&self, conn: &mut Connection) -> Result<Value> {
        let mut all = listed(&self.person, &self.tree);
        let more = json!({
            "findings": self.findings,
            "approved": self.is_approved,
            "email_confirmed_at": self.person.email_confirmed_at,
            "next_step": self.next_step.map(|it| json!({"step": it.step.name(), "at": it.at})),
            "affiliations": Vec::from_iter(self.affiliations.iter().map(|it| it.to_json(&self.tree))),
            "requests": Vec::from_iter(self.requests.iter().map(Request::to_json)),
            "suspensions": self.suspensions,
            "phones": own_data::phones(conn, self.person.id).await?,
            "mails": self.mails,
            "events": self.events,
        });
        more.as_object().into_iter().flatten().for_each(|(name, value)| all[name] = value.clone());
        Ok(all)
    }
}

/// A person's entry with their unit and standing, as lists have it.
pub fn listed(person: &Person, tree: &Tree) -> Value {
    let mut entry = person.record.to_json();
    let unit = tree.get(person.unit).filter(|it| it.parent.is_some());
    entry["unit"] = unit.map(|it| tree.full_name(it.id)).into();
    entry["standing"] = person.status.name().into();
    entry
}
