//! All that staff see of one person.

use std::collections::HashMap;

use cardpass_domain::Connection;
use cardpass_domain::approvals::cooldown::{self, Cooldown};
use cardpass_domain::audit::Kind;
use cardpass_domain::audit::history::Page;
use cardpass_domain::credentials::{self, suspension};
use cardpass_domain::ids::PersonId;
use cardpass_domain::ids::RequestId;
use cardpass_domain::lifecycle::{self, Due};
use cardpass_domain::mail::{self, MailStatus};
use cardpass_domain::names::Names;
use cardpass_domain::people::activity::{self, Item};
use cardpass_domain::people::affiliation::{self, Affiliation};
use cardpass_domain::people::status::{self, Suspension};
use cardpass_domain::people::unit::{self, Tree};
use cardpass_domain::people::{Person, own_data, password};
use cardpass_domain::people::{invitation, search};
use cardpass_domain::relying_parties::refused_calls;
use cardpass_domain::requests::{self, Request, decision};
use cardpass_domain::staff::{self, Member, Permission};
use cardpass_domain::verification::{self, Allowance};
use cardpass_pki::NationalId;
use cardpass_system::clock::Time;
use serde_json::{Value, json};

use super::find::summary;
use super::findings::{self, Facts, Finding, PhoneState};
use crate::operations::{Principal, Result, access, version};

/// How many events one page has.
pub const EVENTS_PER_PAGE: u32 = 50;
const MAILS: u32 = 15;

/// All that the issuer knows of a person. The lists of their history are empty for a caller
/// without [`Permission::SeeHistory`].
pub struct PersonDetails {
    /// The person.
    pub person: Person,
    /// The version of their record, on which an officer decides.
    pub version: String,
    /// The version of their record and their unit, for a change to either.
    pub form_version: String,
    /// Whether another person has their e-mail address.
    pub is_email_shared: bool,
    /// When they were last invited.
    pub invited_at: Option<Time>,
    /// The name of whoever decided each request, where one is known.
    pub deciders: HashMap<RequestId, String>,
    /// What the caller may see of them and do with them.
    pub access: DetailsAccess,
    /// All units.
    pub tree: Tree,
    /// Their affiliations, with those that have ended.
    pub affiliations: Vec<Affiliation>,
    /// Their requests.
    pub requests: Vec<Request>,
    /// Whether they are approved for a credential.
    pub is_approved: bool,
    /// The next step of their life cycle.
    pub next_step: Option<Due>,
    /// From when R4 allows their deletion.
    pub deletable_at: Option<Time>,
    /// History: the times that staff suspended them.
    pub suspensions: Vec<Suspension>,
    /// History: their active phones.
    pub phones: Vec<PhoneState>,
    /// History: the relying parties at which wrong codes count against them.
    pub allowances: Vec<Allowance>,
    /// History: the relying parties that may not ask them after a "Not me".
    pub cooldowns: Vec<Cooldown>,
    /// History: the latest mail to them.
    pub mails: Vec<MailStatus>,
    /// History: one page of their events, newest first.
    pub events: Vec<Item>,
    /// History: what stands in their way or did lately, the gravest first.
    pub findings: Vec<Finding>,
}

/// Where a caller stands to one person. A page offers only the actions that this allows.
pub struct DetailsAccess {
    caller: Principal,
    unit_path: String,
    national_id: NationalId,
    /// The person's own staff account.
    account: Option<Member>,
}

impl DetailsAccess {
    /// Whether the caller has a permission in the person's unit.
    pub fn covers(&self, permission: Permission) -> bool {
        self.caller.scope(permission).covers(&self.unit_path)
    }

    /// Whether an operation that needs this permission would let the caller change the person.
    pub fn reaches(&self, permission: Permission) -> bool {
        let account = self.account.as_ref();
        let reach = access::require_reach(&self.caller, &self.national_id, account, permission);
        self.covers(permission) && reach.is_ok()
    }
}

/// Records the view and reads a person's details, with the latest events or those before an id.
pub async fn details(
    caller: &Principal,
    id: PersonId,
    events_before: Option<i64>,
) -> Result<PersonDetails> {
    let conn = &mut caller.app().read();
    let person = access::person_in_scope(caller, conn, id, Permission::SeePeople).await?;
    access::record_views(caller, &[id], "dossier").await?;

    let access = DetailsAccess {
        caller: caller.clone(),
        unit_path: unit::path(conn, person.unit).await?,
        national_id: person.record.national_id.clone(),
        account: staff::find(conn, &person.record.national_id).await?,
    };
    let requests = requests::all(conn, id).await?;
    let mut names = Names::default();
    let mut deciders = HashMap::new();
    for request in &requests {
        let actor = request.decided_by.as_deref().unwrap_or_default();
        deciders.extend(names.actor(conn, actor).await?.map(|name| (request.id, name)));
    }
    let is_email_shared = match &person.record.email {
        Some(email) => search::is_email_shared(conn, email, Some(id)).await?,
        None => false,
    };
    let mut details = PersonDetails {
        form_version: version::of_person(caller.app(), &person),
        is_email_shared,
        invited_at: invitation::invited_at(conn, id).await?,
        deciders,
        version: decision::record_version(conn, &person.record),
        tree: Tree::load(conn).await?,
        affiliations: affiliation::of(conn, id).await?,
        requests,
        is_approved: requests::is_approved(conn, id).await?,
        next_step: lifecycle::expected_step(conn, &person).await?,
        deletable_at: lifecycle::deletable_at(conn, &person).await?,
        suspensions: Vec::new(),
        phones: Vec::new(),
        allowances: Vec::new(),
        cooldowns: Vec::new(),
        mails: Vec::new(),
        events: Vec::new(),
        findings: Vec::new(),
        access,
        person,
    };
    if details.access.covers(Permission::SeeHistory) {
        details.read_history(conn, events_before).await?;
    }
    Ok(details)
}

impl PersonDetails {
    async fn read_history(
        &mut self,
        conn: &mut Connection,
        events_before: Option<i64>,
    ) -> Result<()> {
        let id = self.person.id;
        let now = conn.now();
        for phone in credentials::active(conn, id).await? {
            let causes = suspension::causes(conn, &phone).await?;
            self.phones.push(PhoneState { phone, causes });
        }
        self.suspensions = status::suspensions(conn, id).await?;
        self.allowances = verification::allowances(conn, id, now).await?;
        self.cooldowns = cooldown::of(conn, id).await?;
        self.mails = mail::latest(conn, id.0, MAILS).await?;

        // Views and syncs are so frequent that they would push out the events that staff look for.
        let is_shown = |kind: &Kind| {
            !matches!(kind, Kind::RecordViewed | Kind::LogSearched | Kind::PhoneSynced)
        };
        let kinds: Vec<Kind> = Kind::ALL.iter().copied().filter(is_shown).collect();
        let before = events_before.unwrap_or(i64::MAX);
        let page = Page { kinds: &kinds, before, limit: EVENTS_PER_PAGE };
        self.events = activity::read(conn, id, page).await?;

        let facts = Facts {
            person: &self.person,
            is_approved: self.is_approved,
            requests: &self.requests,
            suspensions: &self.suspensions,
            phones: &self.phones,
            mails: &self.mails,
            allowances: &self.allowances,
            cooldowns: &self.cooldowns,
            password_blocked_until: password::GUESSES.blocked_until(conn, id).await?,
        };
        self.findings = findings::present(&facts, now);
        // Only the latest events show what has failed lately.
        if events_before.is_none() {
            self.findings.extend(findings::recent_failures(&self.events, now));
            // Such a call names no person, so it may have been anybody's.
            for (party, call) in refused_calls::of_the_last_hour(conn).await? {
                let why = call.reason.name().to_owned();
                let what = Kind::CallRefused.name();
                self.findings.push(Finding { what, why, about: party, at: Some(call.at) });
            }
        }
        Ok(())
    }

    /// The details as JSON, without what the caller may not see.
    pub async fn to_json(&self, conn: &mut Connection) -> Result<Value> {
        let next_step = self.next_step.map(|due| json!({"step": due.step.name(), "at": due.at}));
        let mut all = summary(&self.person, &self.tree);
        all["audit_id"] = json!(self.person.id.to_string());
        all["findings"] = json!(self.findings);
        all["approved"] = json!(self.is_approved);
        all["email_confirmed_at"] = json!(self.person.email_confirmed_at);
        all["next_step"] = json!(next_step);
        all["affiliations"] =
            self.affiliations.iter().map(|affiliation| affiliation.to_json(&self.tree)).collect();
        all["requests"] =
            self.requests.iter().map(|request| self.request_to_json(request)).collect();
        all["email_is_shared"] = json!(self.is_email_shared);
        all["invited_at"] = json!(self.invited_at);
        all["suspensions"] = json!(self.suspensions);
        all["phones"] = json!([]);
        all["mails"] = json!(self.mails);
        all["events"] = json!(self.events);
        if self.access.covers(Permission::SeeHistory) {
            all["phones"] = own_data::phones(conn, self.person.id).await?;
        }
        if !self.access.covers(Permission::SeeParticulars) {
            for field in ["address", "document", "organisation"] {
                all[field] = Value::Null;
            }
        }
        Ok(all)
    }

    fn request_to_json(&self, request: &Request) -> Value {
        let mut json = request.to_json();
        json["decided_by"] = json!(self.deciders.get(&request.id));
        if !self.access.covers(Permission::SeeRequests) {
            json["data"] = Value::Null;
            json["reason"] = Value::Null;
        }
        json
    }
}
