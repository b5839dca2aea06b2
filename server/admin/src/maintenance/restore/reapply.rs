//! Taking away again what was taken away after a backup. Of what was given, only affiliations come
//! back, since the log holds no seeds, keys or personal data.

use std::collections::BTreeMap;
use std::str::FromStr;

use cardpass_domain::audit::{Actor, Change, Entry};
use cardpass_domain::cards::trust;
use cardpass_domain::credentials::suspension::{self, Cause};
use cardpass_domain::credentials::{self};
use cardpass_domain::ids::{AffiliationId, UnitId};
use cardpass_domain::lifecycle::{self, LifecycleError, NewSuspension};
use cardpass_domain::people::affiliation::{self, Affiliation, Ending};
use cardpass_domain::people::status::{Deletion, Locked};
use cardpass_domain::people::update::{self, Affiliations, Applied, Source, UpdateError};
use cardpass_domain::people::{self, Person, password};
use cardpass_domain::relying_parties::{self, PartyError, Rule, keys, signing};
use cardpass_domain::sso::consent;
use cardpass_domain::{AppState, requests, staff};
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::changes::{Changes, Effect, detail, said};
use super::settle;
use crate::provisioning::scim::sources::{self, FEED_PREFIX, SourceError};
use crate::provisioning::scim::{self, ScimError};

/// Each may lock a person.
const CHUNK: usize = 128;

/// Stands in the log as the source of what a restore changes in the register.
const SOURCE: &str = "restore";

/// Returns how many of each effect concerned something that the backup has.
pub async fn reapply(
    changes: &Changes,
    app: &AppState,
    actor: &Actor,
) -> Result<BTreeMap<&'static str, u64>> {
    let mut counts = BTreeMap::new();
    for chunk in changes.effects().chunks(CHUNK) {
        let mut change = Change::begin(app, actor.clone()).await?;
        update::lock(&mut change).await?;
        for &(effect, entry) in chunk {
            let applies = match entry.person.as_deref().map(parsed).transpose()? {
                None => of_the_issuer(&mut change, effect, entry).await?,
                Some(id) => match people::by_id(&mut change, id).await? {
                    Some(person) => of_a_person(&mut change, effect, entry, person).await?,
                    None => false,
                },
            };
            if applies {
                *counts.entry(effect.name()).or_default() += 1;
            }
        }
        change.commit().await?;
    }
    Ok(counts)
}

fn parsed<T: FromStr>(text: &str) -> Result<T> {
    text.parse().or(Err(InternalError::Damaged("audit event")))
}

fn field<T: FromStr>(entry: &Entry, name: &str) -> Result<T> {
    parsed(said(entry, name))
}

async fn of_a_person(
    change: &mut Change,
    effect: Effect,
    entry: &Entry,
    mut person: Person,
) -> Result<bool> {
    let detail = |name| detail(entry, name);
    let (id, is_deleted) = (person.id, person.status.deleted.is_some());
    match effect {
        Effect::PhoneDeleted => {
            return Ok(credentials::delete_phone(change, field(entry, "credential")?, id)
                .await?
                .is_some());
        }
        Effect::PhoneRevoked => {
            let Some(phone) = suspension::lock_active(change, field(entry, "credential")?).await?
            else {
                return Ok(false);
            };
            credentials::revoke_phone(change, &phone, &field::<String>(entry, "reason")?).await?;
        }
        Effect::PhoneSuspended => {
            let Some(phone) = suspension::lock_active(change, field(entry, "credential")?).await?
            else {
                return Ok(false);
            };
            suspension::suspend_phone(change, phone.id, field::<Cause>(entry, "cause")?).await?;
        }
        Effect::PersonSuspended => {
            let reason = detail("reason").unwrap_or("It was so before the restore.");
            let is_for_misconduct = detail("misconduct") == Some("true");
            match lifecycle::suspend(
                change,
                id,
                NewSuspension { reason, is_for_misconduct, with_notice: false },
            )
            .await
            {
                Ok(()) | Err(LifecycleError::NotNow(_)) => {}
                Err(LifecycleError::Internal(fault)) => return Err(fault),
                Err(_) => return Err(InternalError::Damaged("audit event")),
            }
        }
        Effect::AffiliationChanged => {
            let logged = logged_affiliation(entry, &person)?;
            return set_affiliation(change, &person, logged).await;
        }
        Effect::UserSwitched => return switch_user(change, entry, &person).await,
        Effect::PersonLocked | Effect::PersonDeleted if is_deleted => return Ok(false),
        Effect::PersonLocked => lock(change, entry, person).await?,
        Effect::PersonDeleted => {
            // Without the details, it is the kind that no source undoes.
            let why = detail("reason").map_or(Ok(Deletion::Requested), parsed)?;
            lifecycle::delete_person(change, &mut person, why).await?;
        }
        Effect::PersonRestored => return lifecycle::restore(change, id).await,
        Effect::PersonErased => lifecycle::erase(change, &person).await?,
        Effect::PasswordRemoved => return password::remove_if_since(change, id, Time(0)).await,
        Effect::EmailUnconfirmed if person.email_confirmed_at.is_some() => {
            people::unconfirm_email(change, id).await?
        }
        Effect::UsernameRemoved if person.record.username.is_some() => {
            people::clear_usernames(change, [id]).await?
        }
        Effect::RequestWithdrawn => {
            return requests::own::withdraw(change, field(entry, "request")?, id).await;
        }
        Effect::ConsentWithdrawn => consent::withdraw(change, id, field(entry, "party")?).await?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn logged_affiliation(entry: &Entry, person: &Person) -> Result<Affiliation> {
    let end = match said(entry, "until") {
        "" => None,
        until => Some((parsed(until)?, field(entry, "ending")?)),
    };
    Ok(Affiliation {
        id: field(entry, "affiliation")?,
        source: field(entry, "source")?,
        kind: detail(entry, "kind").map(parsed).transpose()?,
        unit: detail(entry, "unit").map_or(Ok(person.unit), parsed)?,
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
    let (_, applied) = applied.map_err(UpdateError::into_fault)?;
    Ok(!matches!(applied, Applied::Unchanged | Applied::Skipped))
}

/// Otherwise the source's next change of the user would switch them on again.
async fn switch_user(change: &mut Change, entry: &Entry, person: &Person) -> Result<bool> {
    let source = match sources::hold(change, source_name(entry)).await {
        Ok(source) => source,
        Err(SourceError::Internal(fault)) => return Err(fault),
        Err(_) => return Ok(false),
    };
    let is_active = said(entry, "active").parse().ok();
    match scim::redo(change, &source, &person.record.national_id, is_active).await {
        Err(ScimError::Internal(fault) | ScimError::People(UpdateError::Internal(fault))) => {
            Err(fault)
        }
        redone => Ok(redone.unwrap_or(false)),
    }
}

async fn lock(change: &mut Change, entry: &Entry, mut person: Person) -> Result<()> {
    let why: Locked = field(entry, "reason")?;
    if why == Locked::Ended {
        end_affiliations(change, &person, parsed(&entry.at)?).await?;
        person = people::get(change, person.id).await?;
        person.status.grace_until = None;
        person.status.save(change, person.id).await?;
    }
    if person.status.locked != Some(why) {
        lifecycle::lock(change, &mut person, why).await?;
    }
    Ok(())
}

/// Such a lock lasts only while the affiliations call for it, and the log may not say how they
/// ended. Unless they do call for it, all end at its time.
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
    for tie in all {
        let end = tie.end.map_or(at, |(end, _)| end.min(at));
        set_affiliation(change, person, Affiliation { end: Some((end, Ending::Cut)), ..tie })
            .await?;
    }
    Ok(())
}

fn source_name(entry: &Entry) -> &str {
    said(entry, "source").trim_start_matches(FEED_PREFIX)
}

async fn of_the_issuer(change: &mut Change, effect: Effect, entry: &Entry) -> Result<bool> {
    match effect {
        Effect::PartyDisabled | Effect::PartyChanged => {
            let id = field(entry, "party")?;
            let said = |&rule: &Rule| Some((rule, entry.data.get(rule.name())?.clone()));
            let rules = Vec::from_iter(Rule::ALL.iter().filter_map(said));
            // A party whose rules cannot be set again is not left with its older ones.
            if effect == Effect::PartyChanged
                && relying_parties::update(change, id, &rules).await.is_ok()
            {
                return Ok(true);
            }
            match relying_parties::set_disabled(change, id, true).await {
                Err(PartyError::Internal(fault)) => Err(fault),
                outcome => Ok(outcome.is_ok()),
            }
        }
        Effect::PartyKeyEnded => {
            let (id, end) = (field(entry, "party")?, field(entry, "older_end")?);
            keys::end_by(change, id, field(entry, "kind")?, end).await
        }
        Effect::SigningKeysWithdrawn => {
            signing::withdraw(change, field(entry, "purpose")?).await.map(|()| true)
        }
        Effect::RightEnded => staff::end(change, field(entry, "right")?, "removed").await,
        Effect::RightShortened => {
            staff::end_by(change, field(entry, "right")?, field(entry, "until")?).await
        }
        Effect::LockedDown => settle::lock_down(change).await.map(|()| true),
        Effect::ProfileReplaced => {
            let profile = serde_json::from_str(&field::<String>(entry, "profile")?);
            trust::set_profile(
                change,
                field(entry, "authority")?,
                &profile.or(Err(InternalError::Damaged("audit event")))?,
            )
            .await
        }
        Effect::AuthorityRemoved => {
            let id = field(entry, "authority")?;
            let Some(authority) = trust::list(change).await?.into_iter().find(|it| it.id == id)
            else {
                return Ok(false);
            };
            trust::remove(change, &authority).await.map(|()| true)
        }
        Effect::SourceKeyEnded | Effect::SourceRemoved => {
            let name = source_name(entry);
            let outcome = match effect {
                Effect::SourceRemoved => sources::purge(change, name).await.map(drop),
                _ => sources::rotate(change, name).await.map(drop),
            };
            match outcome {
                Err(SourceError::Internal(fault)) => Err(fault),
                outcome => Ok(outcome.is_ok()),
            }
        }
        _ => Ok(false),
    }
}
