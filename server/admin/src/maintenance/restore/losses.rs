//! What was given after a backup and cannot be restored, so that somebody has to do it again.

use std::collections::{BTreeMap, HashMap};

use cardpass_domain::audit::Kind;
use cardpass_domain::audit::restorable::{PersonAdded, PersonChanged};
use cardpass_domain::ids::PersonId;
use cardpass_protocol::CredentialId;

/// The kinds of event that give something which the log cannot bring back.
const LOST: [Kind; 15] = [
    Kind::ApiKeyAdded,
    Kind::ApiKeyReplaced,
    Kind::PersonAdded,
    Kind::PersonChanged,
    Kind::UserLinked,
    Kind::RequestApproved,
    Kind::GraceExtended,
    Kind::PasswordSet,
    Kind::PartyAdded,
    Kind::PartyKeyIssued,
    Kind::RightGranted,
    Kind::AuthorityTrusted,
    Kind::SourceAdded,
    Kind::UnitChanged,
    Kind::MasterKeyReplaced,
];

/// What the later events have shown to be lost.
#[derive(Default)]
pub(super) struct Losses {
    counts: BTreeMap<&'static str, u64>,
    /// The owner of each phone that was activated and still worked.
    phones: HashMap<CredentialId, PersonId>,
    /// The national id of each person who was added, where the log has it.
    national_ids: HashMap<PersonId, String>,
    /// Set if the present event changed nothing but this person's affiliations.
    only_affiliations: Option<PersonId>,
    /// The same for the event before.
    only_affiliations_before: Option<PersonId>,
}

/// Somebody who has activated phones since the backup.
pub(super) struct Owner<'a> {
    pub person: PersonId,
    /// Set if they were added since the backup too.
    pub national_id: Option<&'a str>,
    pub phones: u32,
}

impl Losses {
    /// Moves on to the next event. Call it before the other `note_` functions.
    pub fn note_event(&mut self, kind: Kind) {
        self.only_affiliations_before = self.only_affiliations.take();
        if LOST.contains(&kind) {
            *self.counts.entry(kind.name()).or_default() += 1;
        }
    }

    pub fn note_phone_activated(&mut self, credential: CredentialId, owner: PersonId) {
        self.phones.insert(credential, owner);
    }

    pub fn note_phone_ended(&mut self, credential: CredentialId) {
        self.phones.remove(&credential);
    }

    pub fn note_person_added(&mut self, event: PersonAdded) {
        if let Some(national_id) = event.national_id {
            self.national_ids.insert(event.person, national_id);
        }
    }

    pub fn note_person_changed(&mut self, event: &PersonChanged) {
        if event.fields == ["affiliations"] || event.fields == ["unit", "affiliations"] {
            self.only_affiliations = Some(event.person);
        }
    }

    /// A change of nothing but affiliations is not lost, since the restore sets them again.
    pub fn note_affiliation_changed(&mut self, person: PersonId) {
        if self.only_affiliations_before == Some(person) {
            self.counts.entry(Kind::PersonChanged.name()).and_modify(|count| *count -= 1);
        }
    }

    /// How many events gave something that is lost, by their kind.
    pub fn counts(&self) -> BTreeMap<&'static str, u64> {
        let mut counts = self.counts.clone();
        counts.insert(Kind::PhoneActivated.name(), self.phones.len() as u64);
        counts.retain(|_, count| *count > 0);
        counts
    }

    /// The people whose phones are lost.
    pub fn owners(&self) -> Vec<Owner<'_>> {
        let mut counts: BTreeMap<PersonId, u32> = BTreeMap::new();
        for &person in self.phones.values() {
            *counts.entry(person).or_default() += 1;
        }
        let mut owners = Vec::new();
        for (person, phones) in counts {
            let national_id = self.national_ids.get(&person).map(String::as_str);
            owners.push(Owner { person, national_id, phones });
        }
        owners
    }
}
