//! Applying again the deletions, revocations and suspensions that came after a backup.
//!
//! Of what was given since, only affiliations come back, because the log holds no seeds, keys or
//! personal data.

use std::collections::BTreeMap;

use cardpass_domain::audit::restorable::AffiliationChanged;
use cardpass_domain::audit::{Actor, Change, LockedPerson};
use cardpass_domain::cards::trust;
use cardpass_domain::credentials::{self, suspension};
use cardpass_domain::ids::{AffiliationId, PartyId, PersonId, UnitId};
use cardpass_domain::lifecycle::{self, LifecycleError, NewSuspension};
use cardpass_domain::people::affiliation::{self, Affiliation, Ending};
use cardpass_domain::people::status::{Deletion, Locked};
use cardpass_domain::people::update::{
    self, Affiliations, Applied, PeopleLock, Source, UpdateError,
};
use cardpass_domain::people::{self, Person, password};
use cardpass_domain::relying_parties::{self, PartyError, keys, signing};
use cardpass_domain::sso::consent;
use cardpass_domain::staff::api_key;
use cardpass_domain::{AppState, requests, staff};
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::changes::Changes;
use super::effect::{Effect, IssuerEffect, PersonEffect};
use super::settle;
use crate::provisioning::scim::sources::{self, FEED_PREFIX, SourceError};
use crate::provisioning::scim::{self, ScimError};

/// How many effects share a transaction. Each may lock a person.
const CHUNK: usize = 128;

/// The source that the log names for a restore's changes to people.
const SOURCE: &str = "restore";

const DAMAGED: InternalError = InternalError::Damaged("audit event");

/// Applies every effect. Returns how many of each name concerned something that the backup has.
pub(super) async fn reapply(
    changes: &Changes,
    app: &AppState,
    actor: &Actor,
) -> Result<BTreeMap<&'static str, u64>> {
    let mut counts = BTreeMap::new();
    for chunk in changes.effects()?.chunks(CHUNK) {
        let mut change = Change::begin(app, actor.clone()).await?;
        let people_lock = update::lock(&mut change).await?;
        for pending in chunk {
            let is_applied = match &pending.effect {
                Effect::OnPerson(id, effect) => {
                    apply_to_person(&mut change, people_lock, *id, effect).await?
                }
                Effect::OnIssuer(effect) => apply_to_issuer(&mut change, effect).await?,
            };
            if is_applied {
                *counts.entry(pending.name).or_default() += 1;
            }
        }
        change.commit().await?;
    }
    Ok(counts)
}

/// Says whether the effect concerned something that the backup has.
async fn apply_to_person(
    change: &mut Change,
    people_lock: PeopleLock,
    id: PersonId,
    effect: &PersonEffect,
) -> Result<bool> {
    let locked = change.lock_person(id).await?;
    let Some(mut person) = people::by_id(change, id).await? else { return Ok(false) };
    let is_deleted = person.status.deleted.is_some();
    match effect {
        PersonEffect::PhoneDeleted(credential) => {
            let deleted = credentials::delete_phone(change, *credential, id).await?;
            Ok(deleted.is_some())
        }
        PersonEffect::PhoneRevoked { credential, reason } => {
            let Some(active) = suspension::lock_active(change, *credential).await? else {
                return Ok(false);
            };
            credentials::revoke_phone(change, active.locked, &active.phone, reason).await?;
            Ok(true)
        }
        PersonEffect::PhoneSuspended { credential, cause } => {
            let Some(active) = suspension::lock_active(change, *credential).await? else {
                return Ok(false);
            };
            suspension::suspend_phone(change, active.phone.id, *cause).await?;
            Ok(true)
        }
        PersonEffect::AffiliationChanged(event) => {
            let affiliation = logged_affiliation(event, &person)?;
            set_affiliation(change, &person, affiliation).await
        }
        PersonEffect::UserSwitched { source, is_active } => {
            switch_user(change, &person, source, *is_active).await
        }
        PersonEffect::Suspended { reason, is_for_misconduct } => {
            let suspension = NewSuspension {
                reason: reason.as_deref().unwrap_or("It was so before the restore."),
                is_for_misconduct: *is_for_misconduct,
                with_notice: false,
            };
            match lifecycle::suspend(change, id, suspension).await {
                Ok(()) | Err(LifecycleError::NotNow(_)) => Ok(true),
                Err(LifecycleError::Internal(error)) => Err(error),
                Err(_) => Err(DAMAGED),
            }
        }
        PersonEffect::Locked { .. } | PersonEffect::Deleted(_) if is_deleted => Ok(false),
        PersonEffect::Locked { reason, at } => {
            lock(change, locked, person, *reason, *at).await?;
            Ok(true)
        }
        PersonEffect::Deleted(reason) => {
            // If the log lacks the reason, take the one that no source undoes.
            let reason = reason.unwrap_or(Deletion::Requested);
            lifecycle::delete_person(change, locked, &mut person, reason).await?;
            Ok(true)
        }
        PersonEffect::Restored => lifecycle::restore(change, id).await,
        PersonEffect::Erased => {
            lifecycle::erase(change, people_lock, locked, &person).await?;
            Ok(true)
        }
        PersonEffect::PasswordRemoved => password::remove_if_since(change, locked, Time(0)).await,
        PersonEffect::EmailUnconfirmed if person.email_confirmed_at.is_none() => Ok(false),
        PersonEffect::EmailUnconfirmed => {
            people::unconfirm_email(change, locked).await?;
            Ok(true)
        }
        PersonEffect::UsernameRemoved if person.record.username.is_none() => Ok(false),
        PersonEffect::UsernameRemoved => {
            people::clear_usernames(change, people_lock, [id]).await?;
            Ok(true)
        }
        PersonEffect::RequestWithdrawn(request) => {
            requests::own::withdraw(change, *request, id).await
        }
        PersonEffect::ConsentWithdrawn(party) => {
            consent::withdraw(change, locked, *party).await?;
            Ok(true)
        }
    }
}

/// Says whether the effect concerned something that the backup has.
async fn apply_to_issuer(change: &mut Change, effect: &IssuerEffect) -> Result<bool> {
    match effect {
        IssuerEffect::PartyDisabled(party) => disable_party(change, *party).await,
        IssuerEffect::PartyChanged { party, rules } => {
            if relying_parties::update(change, *party, rules).await.is_ok() {
                return Ok(true);
            }
            // A party whose rules cannot be set again must not go on with its older ones.
            disable_party(change, *party).await
        }
        IssuerEffect::PartyKeyEnded { party, kind, end } => {
            keys::end_by(change, *party, *kind, *end).await
        }
        IssuerEffect::SigningKeysWithdrawn(purpose) => {
            signing::withdraw(change, *purpose).await?;
            Ok(true)
        }
        IssuerEffect::GrantEnded(grant) => staff::end(change, *grant, "removed").await,
        IssuerEffect::GrantShortened { grant, until } => {
            staff::end_by(change, *grant, *until).await
        }
        IssuerEffect::ApiKeyEnded { name, end } => {
            api_key::end_secrets_by(change, name, *end).await
        }
        IssuerEffect::ApiKeyRemoved(name) => api_key::remove(change, name).await,
        IssuerEffect::ProfileReplaced { authority, profile } => {
            trust::set_profile(change, *authority, profile).await
        }
        IssuerEffect::AuthorityRemoved(id) => {
            let authorities = trust::list(change).await?;
            let Some(authority) = authorities.iter().find(|authority| authority.id == *id) else {
                return Ok(false);
            };
            trust::remove(change, authority).await?;
            Ok(true)
        }
        IssuerEffect::SourceChanged(event) => was_found(
            sources::trust_email(change, source_name(&event.source), event.confirms_email).await,
        ),
        IssuerEffect::SourceKeyEnded(feed) => {
            was_found(sources::rotate(change, source_name(feed)).await)
        }
        IssuerEffect::SourceRemoved(feed) => {
            was_found(sources::purge(change, source_name(feed)).await)
        }
        IssuerEffect::LockedDown => {
            settle::lock_down(change).await?;
            Ok(true)
        }
    }
}

fn logged_affiliation(event: &AffiliationChanged, person: &Person) -> Result<Affiliation> {
    let end = match event.until {
        Some(until) => Some((until, event.ending.ok_or(DAMAGED)?)),
        None => None,
    };
    Ok(Affiliation {
        id: event.affiliation,
        source: event.source.clone(),
        kind: event.kind,
        unit: event.unit.unwrap_or(person.unit),
        end,
        sponsor: None,
        is_primary: false,
    })
}

/// Says whether that changed anything.
async fn set_affiliation(change: &mut Change, person: &Person, to: Affiliation) -> Result<bool> {
    let mut entry = update::Entry::of(person);
    entry.affiliations = Affiliations::Restored(to);
    let applied = update::apply(change, entry, &Source::feed(SOURCE, UnitId::ROOT)).await;
    let (_, applied) = applied.map_err(UpdateError::into_internal)?;
    Ok(!matches!(applied, Applied::Unchanged | Applied::Skipped))
}

/// Updates the source's copy too, or its next change of the user would switch them on again.
async fn switch_user(
    change: &mut Change,
    person: &Person,
    feed: &str,
    is_active: Option<bool>,
) -> Result<bool> {
    let source = match sources::lock(change, source_name(feed)).await {
        Ok(source) => source,
        Err(SourceError::Internal(error)) => return Err(error),
        Err(_) => return Ok(false),
    };
    match scim::redo(change, &source, &person.record.national_id, is_active).await {
        Ok(is_switched_off) => Ok(is_switched_off),
        Err(ScimError::Internal(error) | ScimError::People(UpdateError::Internal(error))) => {
            Err(error)
        }
        Err(_) => Ok(false),
    }
}

async fn lock(
    change: &mut Change,
    locked: LockedPerson,
    mut person: Person,
    why: Locked,
    at: Time,
) -> Result<()> {
    if why == Locked::Ended {
        end_affiliations(change, &person, at).await?;
        person = people::get(change, person.id).await?;
        person.status.grace_until = None;
        person.status.save(change, locked).await?;
    }
    if person.status.locked != Some(why) {
        lifecycle::lock(change, locked, &mut person, why).await?;
    }
    Ok(())
}

/// A lock for ended affiliations lasts only while they stay ended, and the log may not say how they
/// ended. So unless their grace period was over at the lock's time, all are ended at that time.
async fn end_affiliations(change: &mut Change, person: &Person, at: Time) -> Result<()> {
    let mut all = affiliation::of(change, person.id).await?;
    if affiliation::grace_end(&all, change.settings()).is_some_and(|end| end <= at) {
        return Ok(());
    }
    if all.is_empty() {
        all.push(Affiliation {
            id: AffiliationId::generate(),
            source: SOURCE.to_owned(),
            kind: None,
            unit: person.unit,
            end: None,
            sponsor: None,
            is_primary: false,
        });
    }
    for affiliation in all {
        let end = affiliation.end.map_or(at, |(end, _)| end.min(at));
        let ended = Affiliation { end: Some((end, Ending::Cut)), ..affiliation };
        set_affiliation(change, person, ended).await?;
    }
    Ok(())
}

async fn disable_party(change: &mut Change, party: PartyId) -> Result<bool> {
    match relying_parties::set_disabled(change, party, true).await {
        Ok(_) => Ok(true),
        Err(PartyError::Internal(error)) => Err(error),
        Err(_) => Ok(false),
    }
}

/// Whether an action on a SCIM source found that source.
fn was_found<T>(outcome: Result<T, SourceError>) -> Result<bool> {
    match outcome {
        Ok(_) => Ok(true),
        Err(SourceError::Internal(error)) => Err(error),
        Err(_) => Ok(false),
    }
}

fn source_name(feed: &str) -> &str {
    feed.trim_start_matches(FEED_PREFIX)
}
