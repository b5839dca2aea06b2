//! Describes the JSON that operations write for the command line and the API alike. A test of the
//! generated client fails if an answer has a field that is missing here.
#![expect(dead_code, reason = "these types are only described")]

use std::collections::BTreeMap;

use serde_json::Value;
use utoipa::ToSchema;

use super::values::{AffiliationKind, Proof, Restriction, Role, Standing};

/// A person's data. A key that may not see the address, document and organisation gets null.
#[derive(ToSchema)]
pub struct Record {
    /// The national id.
    id: String,
    given_name: Option<String>,
    family_name: Option<String>,
    email: Option<String>,
    username: Option<String>,
    #[schema(format = Date)]
    born: Option<String>,
    address: Option<String>,
    /// `id-card:NUMBER` or `passport:NUMBER`
    document: Option<String>,
    organisation: Option<Organisation>,
}

#[derive(ToSchema)]
pub struct Organisation {
    name: String,
    legal_status: Option<String>,
    number: Option<String>,
    address: Option<String>,
    proofs: Vec<Proof>,
}

/// All that staff see of a person. For a key that may not see their history, the lists from
/// `findings` on are empty.
#[derive(ToSchema)]
pub struct PersonDetails {
    #[serde(flatten)]
    record: Record,
    /// What the audit log calls them.
    audit_id: String,
    /// Send it with a change, to have that refused if somebody else has made one since.
    version: String,
    /// Null for the whole issuer.
    unit: Option<String>,
    standing: Standing,
    /// Whether they may add a phone.
    approved: bool,
    email_confirmed_at: Option<String>,
    /// Whether another person has their e-mail address.
    email_is_shared: bool,
    invited_at: Option<String>,
    next_step: Option<NextStep>,
    affiliations: Vec<Affiliation>,
    requests: Vec<PersonRequest>,
    /// Why something fails for them, the gravest first.
    findings: Vec<Finding>,
    suspensions: Vec<Suspension>,
    phones: Vec<Phone>,
    mails: Vec<Mail>,
    /// The latest 50.
    events: Vec<PersonEvent>,
}

/// The next warning, lock, deletion or erasure.
#[derive(ToSchema)]
pub struct NextStep {
    step: String,
    at: String,
}

#[derive(ToSchema)]
pub struct Affiliation {
    id: String,
    kind: Option<AffiliationKind>,
    unit: String,
    ends_at: Option<String>,
    sponsor: Option<String>,
    source: String,
    primary: bool,
}

#[derive(ToSchema)]
pub struct PersonRequest {
    id: String,
    /// `credential`, `correction` or `deletion`
    kind: String,
    /// `filed`, `withdrawn`, `approved`, `returned`, `rejected` or `lapsed`
    state: String,
    /// What the person entered.
    data: Value,
    filed_at: String,
    decided_at: Option<String>,
    decided_by: Option<String>,
    /// Why it was returned or rejected.
    reason: Option<String>,
}

/// A request, with all that an officer decides it on.
#[derive(ToSchema)]
pub struct Case {
    #[serde(flatten)]
    request: PersonRequest,
    /// The person's data as it will be if the request is approved.
    person: Record,
    unit: String,
    /// The fields that an approval still needs.
    missing: Vec<String>,
    email_is_shared: bool,
    /// Send it with a decision, to have that refused if the data has changed since.
    version: String,
}

#[derive(ToSchema)]
pub struct Finding {
    what: String,
    why: String,
    /// The phone, party or error that it is about.
    about: String,
    at: Option<String>,
}

#[derive(ToSchema)]
pub struct Suspension {
    is_for_misconduct: bool,
    reason: String,
    since: String,
    lifted_at: Option<String>,
}

#[derive(ToSchema)]
pub struct Phone {
    id: String,
    name: String,
    app: String,
    state: String,
    level: String,
    protection: String,
    software_keys: bool,
    card: String,
    claimed_at: String,
    used_at: Option<String>,
    /// Why its codes are refused for now.
    suspended: Vec<String>,
}

#[derive(ToSchema)]
pub struct Mail {
    what: String,
    queued_at: String,
    /// `queued`, `delayed`, `sent` or `failed`
    delivery: String,
    error: Option<String>,
}

#[derive(ToSchema)]
pub struct PersonEvent {
    id: i64,
    at: String,
    kind: String,
    actor: String,
    data: BTreeMap<String, String>,
    details: BTreeMap<String, String>,
    party: Option<String>,
    phone: Option<String>,
}

/// An event, as a line of the audit export has it.
#[derive(ToSchema)]
pub struct Event {
    id: i64,
    at: String,
    kind: String,
    actor: String,
    /// The `audit_id` of the person whom it concerns.
    person: Option<String>,
    data: BTreeMap<String, String>,
    details_hash: Option<String>,
    previous: String,
    hash: String,
    details: Option<EventDetails>,
}

/// An event's personal details.
#[derive(ToSchema)]
pub struct EventDetails {
    salt: String,
    values: BTreeMap<String, String>,
}

#[derive(ToSchema)]
pub struct Lifted {
    what: Restriction,
    /// The phones that no longer count as lost.
    lifted: Vec<String>,
}

#[derive(ToSchema)]
pub struct Refilled {
    /// At how many relying parties wrong codes had counted.
    parties: u32,
}

/// What an action on many people did, or would do.
#[derive(ToSchema)]
pub struct BulkReport {
    done: u32,
    /// How many were left, by reason: `incomplete`, `self_declared`, `shared_email`, `barred`,
    /// `no_email`, `misconduct`, `ended`, `out_of_reach` or `changed`.
    left: BTreeMap<String, u32>,
    /// How many requests lack each field.
    missing: BTreeMap<String, u32>,
    /// How many decisions could not be mailed.
    without_email: u32,
}

/// What an import did, or would do.
#[derive(ToSchema)]
pub struct ImportReport {
    dry_run: bool,
    added: u32,
    changed: u32,
    closed: u32,
    switched_off: u32,
    unchanged: u32,
    skipped: u32,
    wrong: Problems,
    kept_emails: u32,
    kept_usernames: u32,
    /// For how many people it replaces data that an officer approved.
    overwrites_approved: u32,
    /// How many requests for a credential it files.
    requests: u32,
    /// The most people that it may close.
    may_close: u32,
    new_units: Vec<String>,
    /// What was left out or inferred.
    notes: Vec<String>,
    /// One page of a dry run's changes. Closed and changed people come first.
    changes: Vec<Difference>,
}

#[derive(ToSchema)]
pub struct Difference {
    id: String,
    name: String,
    action: String,
    /// Each is a field's name, its old value and its new one.
    fields: Vec<Vec<String>>,
    overwrites_approved: bool,
}

#[derive(ToSchema)]
pub struct Problems {
    count: u32,
    /// The first hundred, and one of each further kind.
    first: Vec<Problem>,
}

#[derive(ToSchema)]
pub struct Problem {
    place: String,
    column: Option<String>,
    cause: String,
}

/// The people of a unit and of those below it. A count under 3 is null.
#[derive(ToSchema)]
pub struct UnitCounts {
    unit: String,
    with_phone: Option<u32>,
    /// Approved, and without a phone.
    approved: Option<u32>,
    /// Those of `approved` who have been invited.
    invited: Option<u32>,
    waiting: Option<u32>,
    registered: Option<u32>,
    barred: Option<u32>,
    total: Option<u32>,
}

/// A key of this API, without its secret.
#[derive(ToSchema)]
pub struct Key {
    name: String,
    roles: Vec<Role>,
    unit: String,
    addresses: Vec<String>,
    issued_at: String,
    ends_at: Option<String>,
}

/// A relying party's key, without its secret.
#[derive(ToSchema)]
pub struct PartyKey {
    /// `api`, `radius` or `privacyidea`
    kind: String,
    added_at: String,
    ends_at: Option<String>,
}

/// The latest call of a relying party that was refused for one reason.
#[derive(ToSchema)]
pub struct RefusedCall {
    /// `ended_key`, `disabled`, `address`, `certificate` or `rate`
    reason: String,
    at: String,
    address: String,
}
