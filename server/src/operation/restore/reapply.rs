//! Taking away again what was taken away after a backup. Nothing that was given is given again,
//! since the log holds no seeds, keys or personal data to give it from.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

use super::{Choice, settle};
use crate::audit::{Change, Entry, Kind};
use crate::credential::suspension::Cause;
use crate::lifecycle::{self, IdentityError, Suspending};
use crate::person::standing::{Deletion, Locked};
use crate::person::{self, Person, password};
use crate::register::scim::sources::{self, SourceError};
use crate::relying_party::signing;
use crate::relying_party::{self, PartyError, Rule, keys};
use crate::smartcard::trust;
use crate::sso::consent;
use crate::support::clock::Time;
use crate::support::{Fault, Instance, Result};
use crate::vocabulary::Actor;
use crate::{register, staff};

/// Each may lock a person.
const CHUNK: usize = 128;
/// What somebody has to do again.
const LOST: [Kind; 12] = [
    Kind::PersonAdded,
    Kind::PersonChanged,
    Kind::RequestApproved,
    Kind::PhoneActivated,
    Kind::PasswordSet,
    Kind::PartyAdded,
    Kind::PartyKeyIssued,
    Kind::RightGranted,
    Kind::AuthorityTrusted,
    Kind::SourceAdded,
    Kind::UnitChanged,
    Kind::MasterKeyReplaced,
];

/// The later events that matter.
#[derive(Default)]
pub struct Changes {
    /// Those that took something away and were not undone, by their kind and what they are about.
    takings: HashMap<(&'static str, String), (Kind, Entry)>,
    pub lost: BTreeMap<&'static str, u64>,
}

impl Changes {
    pub fn note(&mut self, entry: Entry) {
        let Some(kind) = Kind::named(&entry.kind) else { return };
        if LOST.contains(&kind) {
            *self.lost.entry(kind.name()).or_default() += 1;
        }
        let said = |name: &str| entry.data.get(name).map_or("", String::as_str);
        let (taking, names): (_, &[_]) = match kind {
            Kind::PhoneDeleted | Kind::PhoneRevoked => (kind, &["credential"]),
            // These two follow from the person's standing.
            Kind::PhoneSuspended if ["staff", "locked"].contains(&said("cause")) => return,
            Kind::PhoneSuspended | Kind::SuspensionLifted => {
                (Kind::PhoneSuspended, &["credential", "cause"])
            }
            Kind::PersonReleased if said("cause") == "staff" => (Kind::PersonSuspended, &[]),
            Kind::PersonReleased => (Kind::PersonLocked, &[]),
            // A deletion also ends an approval, which does not come back with the person.
            Kind::PersonRestored => (kind, &[]),
            Kind::RightGranted if !said("until").is_empty() => (kind, &["right"]),
            Kind::AuthorityTrusted => (kind, &["authority"]),
            Kind::BackupRestored if said("choice") == Choice::LockDown.name() => (kind, &[]),
            Kind::PersonSuspended
            | Kind::PersonLocked
            | Kind::PersonDeleted
            | Kind::PersonErased => (kind, &[]),
            Kind::PasswordSet | Kind::PasswordRemoved => (kind, &[]),
            Kind::PersonChanged if said("fields").split(',').any(|it| it == "email") => (kind, &[]),
            Kind::ConsentWithdrawn => (kind, &["party"]),
            Kind::PartyDisabled | Kind::PartyEnabled => (Kind::PartyDisabled, &["party"]),
            Kind::PartyChanged => (kind, &[]),
            Kind::PartyKeyIssued if !said("older_end").is_empty() => (kind, &[]),
            Kind::SigningKeyMade if said("withdrew_older") == "true" => (kind, &["purpose"]),
            Kind::RightEnded => (kind, &["right"]),
            Kind::AuthorityRemoved => (kind, &["authority"]),
            Kind::SourceKeyReplaced | Kind::SourceRemoved => (kind, &["source"]),
            _ => return,
        };
        let mut about = Vec::from_iter(names.iter().map(|name| said(name).to_owned()));
        about.extend(entry.person.clone());
        // Each of these adds to the one before.
        about.extend(
            matches!(kind, Kind::PartyChanged | Kind::PartyKeyIssued).then(|| entry.id.to_string()),
        );
        let key = (taking.name(), about.join(" "));
        if kind == taking {
            self.takings.insert(key, (kind, entry));
        } else {
            self.takings.remove(&key);
        }
    }

    /// Returns how many of each kind concerned something that the backup has.
    pub async fn reapply(
        &self,
        instance: &Instance,
        actor: &Actor,
    ) -> Result<BTreeMap<&'static str, u64>> {
        let (mut takings, mut counts) = (Vec::from_iter(self.takings.values()), BTreeMap::new());
        takings.sort_by_key(|(_, entry)| entry.id);
        for chunk in takings.chunks(CHUNK) {
            let mut change = Change::begin(instance, actor.clone()).await?;
            register::lock(&mut change).await?;
            for (kind, entry) in chunk {
                let applies = match entry.person.as_deref().map(parsed).transpose()? {
                    None => of_the_issuer(&mut change, *kind, entry).await?,
                    Some(id) => match person::by_id(&mut change, id).await? {
                        Some(person) => of_a_person(&mut change, *kind, entry, person).await?,
                        None => false,
                    },
                };
                if applies {
                    *counts.entry(kind.name()).or_default() += 1;
                }
            }
            change.commit().await?;
        }
        Ok(counts)
    }
}

fn parsed<T: FromStr>(text: &str) -> Result<T> {
    text.parse().or(Err(Fault::Damaged("audit event")))
}

fn field<T: FromStr>(entry: &Entry, name: &str) -> Result<T> {
    parsed(entry.data.get(name).map_or("", String::as_str))
}

async fn of_a_person(
    change: &mut Change,
    kind: Kind,
    entry: &Entry,
    mut person: Person,
) -> Result<bool> {
    let detail = |name| Some(entry.details.as_ref()?.values.get(name)?.as_str());
    let (id, is_deleted) = (person.id, person.standing.deleted.is_some());
    match kind {
        Kind::PhoneDeleted => {
            return Ok(lifecycle::delete_phone(change, field(entry, "credential")?, id)
                .await?
                .is_some());
        }
        Kind::PhoneRevoked => {
            let Some(phone) = lifecycle::lock_active(change, field(entry, "credential")?).await?
            else {
                return Ok(false);
            };
            lifecycle::revoke_phone(change, &phone, &field::<String>(entry, "reason")?).await?;
        }
        Kind::PhoneSuspended => {
            let Some(phone) = lifecycle::lock_active(change, field(entry, "credential")?).await?
            else {
                return Ok(false);
            };
            lifecycle::suspend_phone(change, phone.id, field::<Cause>(entry, "cause")?).await?;
        }
        Kind::PersonSuspended => {
            let reason = detail("reason").unwrap_or("It was so before the restore.");
            let is_for_misconduct = detail("misconduct") == Some("true");
            match lifecycle::suspend(
                change,
                id,
                Suspending { reason, is_for_misconduct, with_notice: false },
            )
            .await
            {
                Ok(()) | Err(IdentityError::NotNow(_)) => {}
                Err(IdentityError::Fault(fault)) => return Err(fault),
                Err(_) => return Err(Fault::Damaged("audit event")),
            }
        }
        Kind::PersonLocked | Kind::PersonDeleted if is_deleted => {}
        Kind::PersonLocked => {
            lifecycle::lock_identity(change, &mut person, field::<Locked>(entry, "reason")?).await?
        }
        Kind::PersonDeleted => {
            // Without the details, it is the kind that no source undoes.
            let why = detail("reason").map_or(Ok(Deletion::Requested), parsed)?;
            lifecycle::delete_person(change, &mut person, why).await?;
        }
        Kind::PersonRestored => return lifecycle::restore(change, id).await,
        Kind::PersonErased => lifecycle::erase(change, &person).await?,
        Kind::PasswordSet | Kind::PasswordRemoved => {
            password::remove_if_since(change, id, Time(0)).await?
        }
        Kind::PersonChanged => person::unconfirm_email(change, id).await?,
        Kind::ConsentWithdrawn => consent::withdraw(change, id, field(entry, "party")?).await?,
        _ => return Ok(false),
    }
    Ok(true)
}

async fn of_the_issuer(change: &mut Change, kind: Kind, entry: &Entry) -> Result<bool> {
    match kind {
        Kind::PartyDisabled | Kind::PartyChanged => {
            let id = field(entry, "party")?;
            let said = |&rule: &Rule| Some((rule, entry.data.get(rule.name())?.clone()));
            let rules = Vec::from_iter(Rule::ALL.iter().filter_map(said));
            // A party whose rules cannot be set again is not left with its older ones.
            if kind == Kind::PartyChanged && relying_party::update(change, id, &rules).await.is_ok()
            {
                return Ok(true);
            }
            match relying_party::set_disabled(change, id, true).await {
                Err(PartyError::Fault(fault)) => Err(fault),
                outcome => Ok(outcome.is_ok()),
            }
        }
        Kind::PartyKeyIssued => {
            let (id, end) = (field(entry, "party")?, field(entry, "older_end")?);
            keys::end_by(change, id, field(entry, "kind")?, end).await
        }
        Kind::SigningKeyMade => {
            signing::withdraw(change, field(entry, "purpose")?).await.map(|()| true)
        }
        Kind::RightEnded => staff::end(change, field(entry, "right")?, "removed").await,
        Kind::RightGranted => {
            staff::end_by(change, field(entry, "right")?, field(entry, "until")?).await
        }
        Kind::BackupRestored => settle::lock_down(change).await.map(|()| true),
        Kind::AuthorityTrusted => {
            let profile = serde_json::from_str(&field::<String>(entry, "profile")?);
            trust::set_profile(
                change,
                field(entry, "authority")?,
                &profile.or(Err(Fault::Damaged("audit event")))?,
            )
            .await
        }
        Kind::AuthorityRemoved => {
            let id = field(entry, "authority")?;
            let Some(authority) = trust::list(change).await?.into_iter().find(|it| it.id == id)
            else {
                return Ok(false);
            };
            trust::remove(change, &authority).await.map(|()| true)
        }
        Kind::SourceKeyReplaced | Kind::SourceRemoved => {
            let name: String = field(entry, "source")?;
            let name = name.trim_start_matches("scim:");
            let outcome = match kind {
                Kind::SourceRemoved => sources::remove(change, name).await.map(drop),
                _ => sources::rotate(change, name).await.map(drop),
            };
            match outcome {
                Err(SourceError::Fault(fault)) => Err(fault),
                outcome => Ok(outcome.is_ok()),
            }
        }
        _ => Ok(false),
    }
}
