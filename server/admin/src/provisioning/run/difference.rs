//! What a dry run shows of each person.

use cardpass_domain::config::Settings;
use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::affiliation::Affiliation;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::{Applied, Snapshot, Step};
use cardpass_domain::requests::{Kind, Request, State};
use serde::Serialize;
use serde_json::Value;

/// What is shown of a person who is added, beside number and name.
const FIELDS_OF_A_NEW_PERSON: [&str; 6] =
    ["email", "username", "born", "address", "document", "affiliations"];

/// The fields that an officer checks.
const APPROVED_FIELDS: [&str; 7] =
    ["given_name", "family_name", "email", "born", "address", "document", "organisation"];

/// What a dry run would do to one person.
#[derive(Debug, Clone, Serialize)]
pub struct Difference {
    /// Set if they are registered already.
    #[serde(skip)]
    pub person: Option<PersonId>,
    /// Their national id.
    pub id: String,
    /// Their name, or nothing if they are outside the source's unit.
    pub name: String,
    /// What would be done.
    pub action: Applied,
    /// Each field that changes, with its old and its new value.
    pub fields: Vec<(String, String, String)>,
    /// Whether it changes data that an officer has approved.
    pub overwrites_approved: bool,
}

/// Where a person stands in a dry run's list. What needs a second look comes first, and new people
/// come last.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    rank: u8,
    id: String,
}

impl Position {
    pub(super) fn of(step: &Step, overwrites_approved: bool) -> Self {
        let rank = match step.applied {
            _ if overwrites_approved => 0,
            Applied::Closed | Applied::SwitchedOff => 1,
            Applied::Changed => 2,
            Applied::Skipped | Applied::Unchanged => 3,
            Applied::Added => 4,
        };
        Self { rank, id: step.after.person.record.national_id.to_string() }
    }
}

/// Whether a step replaces a value that an officer has approved, in a request for a credential or
/// perhaps in a correction. `requests` may be anybody's.
pub(super) fn overwrites_approved(step: &Step, requests: &[Request]) -> bool {
    let Some(before) = step.before.as_ref().filter(|_| changes_record(step)) else { return false };
    let old = before.person.record.to_json();
    let new = step.after.person.record.to_json();
    let replaced = APPROVED_FIELDS.iter().filter(|&&f| !old[f].is_null() && old[f] != new[f]);
    let mut approved = requests
        .iter()
        .filter(|request| request.person == before.person.id && request.state == State::Approved);
    approved.any(|request| {
        let mut replaced = replaced.clone();
        replaced.any(|&field| request.kind == Kind::Correction || request.data[field] == old[field])
    })
}

/// Whether it changes the record of somebody who is registered.
pub(super) fn changes_record(step: &Step) -> bool {
    let differs = |before: &Snapshot| before.person.record != step.after.person.record;
    step.is_stored() && step.before.as_ref().is_some_and(differs)
}

impl Difference {
    /// The source may not see what is stored about somebody outside `base`.
    pub(super) fn of(step: &Step, tree: &Tree, base: UnitId, settings: &Settings) -> Self {
        let shown = |snapshot: &Snapshot, field: &str| match field {
            "unit" => tree.full_name(snapshot.person.unit),
            "username_source" => snapshot.person.username_source.clone().unwrap_or_default(),
            "email_confirmed" => snapshot.person.confirmed_email().is_some().to_string(),
            "affiliations" => {
                let described = snapshot
                    .affiliations
                    .iter()
                    .map(|affiliation| describe(affiliation, tree, settings));
                described.collect::<Vec<_>>().join("; ")
            }
            _ => match snapshot.person.record.to_json()[field].take() {
                Value::String(text) => text,
                Value::Null => String::new(),
                other => other.to_string(),
            },
        };
        let is_seen =
            step.before.as_ref().is_none_or(|before| tree.is_within(before.person.unit, base));
        let names = match &step.before {
            _ if !is_seen || step.applied == Applied::Skipped => Vec::new(),
            Some(_) => step.changed_fields(),
            None => FIELDS_OF_A_NEW_PERSON.map(str::to_owned).into(),
        };
        let fields = names.into_iter().filter_map(|field| {
            let old = step.before.as_ref().map_or(String::new(), |before| shown(before, &field));
            let new = shown(&step.after, &field);
            (old != new).then_some((field, old, new))
        });
        Self {
            person: step.before.as_ref().map(|before| before.person.id),
            id: step.after.person.record.national_id.to_string(),
            name: if is_seen { step.after.person.full_name() } else { String::new() },
            action: step.applied,
            fields: fields.collect(),
            overwrites_approved: false,
        }
    }
}

/// An affiliation in a few words.
pub fn describe(affiliation: &Affiliation, tree: &Tree, settings: &Settings) -> String {
    let kind = affiliation.kind.map_or("listed", |kind| kind.name());
    let end = affiliation
        .end
        .map(|(end, _)| format!(" until {}", settings.issuer.time_zone.last_day(end)));
    format!("{kind} in {}{}", tree.full_name(affiliation.unit), end.unwrap_or_default())
}
