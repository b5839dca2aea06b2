//! Which of the events after a backup matter to a restore.

use std::collections::{BTreeMap, HashMap};

use cardpass_domain::audit::{Entry, Kind};
use cardpass_store::named;

use super::Choice;

/// What somebody has to do again.
const LOST: [Kind; 12] = [
    Kind::PersonAdded,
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

named! {
    /// What a restore does because of a later event. The report counts them by these names.
    pub enum Effect {
        PhoneDeleted = "phone_deleted",
        PhoneRevoked = "phone_revoked",
        PhoneSuspended = "phone_suspended",
        AffiliationChanged = "affiliation_changed",
        UserSwitched = "user_switched_off",
        PersonSuspended = "person_suspended",
        PersonLocked = "person_locked",
        PersonDeleted = "person_deleted",
        PersonRestored = "person_restored",
        PersonErased = "person_erased",
        PasswordRemoved = "password_removed",
        EmailUnconfirmed = "email_unconfirmed",
        UsernameRemoved = "username_removed",
        RequestWithdrawn = "request_withdrawn",
        ConsentWithdrawn = "consent_withdrawn",
        PartyDisabled = "party_disabled",
        PartyChanged = "party_changed",
        PartyKeyEnded = "party_key_ended",
        SigningKeysWithdrawn = "signing_keys_withdrawn",
        RightEnded = "right_ended",
        RightShortened = "right_shortened",
        ProfileReplaced = "profile_replaced",
        AuthorityRemoved = "authority_removed",
        SourceKeyEnded = "source_key_ended",
        SourceRemoved = "source_removed",
        LockedDown = "locked_down",
    }
}

/// The later events that matter.
#[derive(Default)]
pub struct Changes {
    /// The last event for each effect and what it is about, unless that was undone.
    effects: HashMap<(Effect, String), Entry>,
    /// The owner of each phone that was activated and still worked.
    phones: HashMap<String, String>,
    /// The national id of each person who was added, where the log has it.
    numbers: HashMap<String, String>,
    /// The person of the last event, if that changed nothing but their affiliations.
    only_affiliations: Option<String>,
    lost: BTreeMap<&'static str, u64>,
}

/// Somebody who has activated phones since the backup.
pub struct Owner<'a> {
    pub person: &'a str,
    /// Set if they were added since, too.
    pub number: Option<&'a str>,
    pub phones: u32,
}

impl Changes {
    pub fn note(&mut self, entry: &Entry) {
        let Some(kind) = Kind::named(&entry.kind) else { return };
        self.note_loss(kind, entry);
        let said = |name| said(entry, name);
        let (effect, names): (_, &[_]) = match kind {
            // These two follow from the person's standing.
            Kind::PhoneSuspended if ["staff", "locked"].contains(&said("cause")) => return,
            Kind::SuspensionLifted => {
                return self.undo(Effect::PhoneSuspended, &["credential", "cause"], entry);
            }
            Kind::PersonReleased if said("cause") == "staff" => {
                return self.undo(Effect::PersonSuspended, &[], entry);
            }
            Kind::PersonReleased => return self.undo(Effect::PersonLocked, &[], entry),
            Kind::PartyEnabled => return self.undo(Effect::PartyDisabled, &["party"], entry),
            Kind::PersonChanged => return self.note_fields(entry),
            Kind::PhoneDeleted => (Effect::PhoneDeleted, &["credential"]),
            Kind::PhoneRevoked => (Effect::PhoneRevoked, &["credential"]),
            Kind::PhoneSuspended => (Effect::PhoneSuspended, &["credential", "cause"]),
            Kind::AffiliationChanged => (Effect::AffiliationChanged, &["affiliation"]),
            Kind::UserLinked | Kind::UserReplaced | Kind::UserUnlinked => {
                (Effect::UserSwitched, &["source"])
            }
            Kind::PersonSuspended => (Effect::PersonSuspended, &[]),
            Kind::PersonLocked => (Effect::PersonLocked, &[]),
            Kind::PersonDeleted => (Effect::PersonDeleted, &[]),
            // It undoes no deletion, since the approval does not come back with the person.
            Kind::PersonRestored => (Effect::PersonRestored, &[]),
            Kind::PersonErased => (Effect::PersonErased, &[]),
            Kind::PasswordSet | Kind::PasswordRemoved => (Effect::PasswordRemoved, &[]),
            Kind::RequestWithdrawn => (Effect::RequestWithdrawn, &["request"]),
            Kind::ConsentWithdrawn => (Effect::ConsentWithdrawn, &["party"]),
            Kind::PartyDisabled => (Effect::PartyDisabled, &["party"]),
            Kind::PartyChanged => (Effect::PartyChanged, &[]),
            Kind::PartyKeyIssued if !said("older_end").is_empty() => (Effect::PartyKeyEnded, &[]),
            Kind::SigningKeyMade if said("withdrew_older") == "true" => {
                (Effect::SigningKeysWithdrawn, &["purpose"])
            }
            Kind::RightEnded => (Effect::RightEnded, &["right"]),
            Kind::RightGranted if !said("until").is_empty() => (Effect::RightShortened, &["right"]),
            Kind::AuthorityTrusted => (Effect::ProfileReplaced, &["authority"]),
            Kind::AuthorityRemoved => (Effect::AuthorityRemoved, &["authority"]),
            Kind::SourceKeyReplaced => (Effect::SourceKeyEnded, &["source"]),
            Kind::SourceRemoved => (Effect::SourceRemoved, &["source"]),
            Kind::BackupRestored if said("choice") == Choice::LockDown.name() => {
                (Effect::LockedDown, &[])
            }
            _ => return,
        };
        self.effects.insert(key(effect, names, entry), entry.clone());
    }

    fn undo(&mut self, effect: Effect, names: &[&str], entry: &Entry) {
        self.effects.remove(&key(effect, names, entry));
    }

    /// The log lacks the new values, but the old address or user name may be another's now.
    fn note_fields(&mut self, entry: &Entry) {
        for field in said(entry, "fields").split(',') {
            let effect = match field {
                "email" => Effect::EmailUnconfirmed,
                "username" => Effect::UsernameRemoved,
                _ => continue,
            };
            self.effects.insert(key(effect, &[], entry), entry.clone());
        }
    }

    fn note_loss(&mut self, kind: Kind, entry: &Entry) {
        let person = entry.person.clone().unwrap_or_default();
        let phone = said(entry, "credential").to_owned();
        let mut counted = LOST.contains(&kind).then_some(kind);
        match kind {
            Kind::PhoneActivated => drop(self.phones.insert(phone, person)),
            Kind::PhoneDeleted | Kind::PhoneRevoked => drop(self.phones.remove(&phone)),
            Kind::PersonAdded => {
                let number = detail(entry, "national_id").map(str::to_owned);
                self.numbers.extend(number.map(|number| (person, number)));
            }
            Kind::PersonChanged => counted = Some(kind),
            // Such a change is not lost, since this event sets it again.
            Kind::AffiliationChanged if self.only_affiliations.as_ref() == Some(&person) => {
                self.lost.entry(Kind::PersonChanged.name()).and_modify(|count| *count -= 1);
            }
            _ => {}
        }
        let is_of_affiliations =
            ["affiliations", "unit,affiliations"].contains(&said(entry, "fields"));
        self.only_affiliations = entry.person.clone().filter(|_| is_of_affiliations);
        if let Some(kind) = counted {
            *self.lost.entry(kind.name()).or_default() += 1;
        }
    }

    /// What to carry out, in the order of the events.
    pub fn effects(&self) -> Vec<(Effect, &Entry)> {
        let mut all =
            Vec::from_iter(self.effects.iter().map(|((effect, _), entry)| (*effect, entry)));
        all.sort_by_key(|&(effect, entry)| (entry.id, effect));
        all
    }

    /// How many events gave something that is lost, by their kind.
    pub fn lost(&self) -> BTreeMap<&'static str, u64> {
        let mut lost = self.lost.clone();
        lost.insert(Kind::PhoneActivated.name(), self.phones.len() as u64);
        lost.retain(|_, count| *count > 0);
        lost
    }

    /// The people whose phones are lost.
    pub fn owners(&self) -> Vec<Owner<'_>> {
        let mut counts: BTreeMap<&str, u32> = BTreeMap::new();
        for person in self.phones.values() {
            *counts.entry(person).or_default() += 1;
        }
        let number = |person: &str| self.numbers.get(person).map(String::as_str);
        Vec::from_iter(counts.into_iter().map(|(person, phones)| Owner {
            person,
            number: number(person),
            phones,
        }))
    }
}

fn key(effect: Effect, names: &[&str], entry: &Entry) -> (Effect, String) {
    let mut about = Vec::from_iter(names.iter().map(|name| said(entry, name).to_owned()));
    about.extend(entry.person.clone());
    // Each of these adds to the one before.
    if matches!(effect, Effect::PartyChanged | Effect::PartyKeyEnded) {
        about.push(entry.id.to_string());
    }
    (effect, about.join(" "))
}

/// A fact of an event, or nothing.
pub fn said<'a>(entry: &'a Entry, name: &str) -> &'a str {
    entry.data.get(name).map_or("", String::as_str)
}

/// A personal detail of an event, unless it was erased or left out of the export.
pub fn detail<'a>(entry: &'a Entry, name: &str) -> Option<&'a str> {
    Some(entry.details.as_ref()?.values.get(name)?.as_str())
}
