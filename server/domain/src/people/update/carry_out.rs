//! Storing planned steps, with all that follows from them.

use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::lock::PeopleLock;
use super::source::Source;
use super::step::{Snapshot, Step};
use super::username;
use crate::audit::restorable::{AffiliationChanged, PersonAdded, PersonChanged};
use crate::audit::{Actor, Change, Event, LockedPeople, LockedPerson};
use crate::ids::PersonId;
use crate::lifecycle;
use crate::people::affiliation::{self, Affiliation};
use crate::people::one_time_token::{self, Purpose};
use crate::people::person::Person;
use crate::people::search::Indexing;
use crate::people::{self, notice};

/// Stores planned steps. `locked` must cover each of their people who is registered already.
pub async fn carry_out(
    change: &mut Change,
    people_lock: PeopleLock,
    locked: &LockedPeople,
    source: &Source,
    mut steps: Vec<Step>,
    indexing: Indexing,
) -> Result<()> {
    steps.retain(Step::is_stored);
    username::take_from_holders(change, people_lock, source, &mut steps).await?;
    save(change, people_lock, &steps, indexing).await?;
    for step in &steps {
        let person = &step.after.person;
        change.record(person_event(source, step));
        if let Some(before) = &step.before {
            follow_up(change, people_lock, locked.get(person.id)?, before, &step.after).await?;
        }
    }
    Ok(())
}

/// Writes the people, and those of their affiliations that are new or changed.
async fn save(
    change: &mut Change,
    people_lock: PeopleLock,
    steps: &[Step],
    indexing: Indexing,
) -> Result<()> {
    let mut people = Vec::with_capacity(steps.len());
    let mut affiliations = Vec::new();
    for Step { before, after, .. } in steps {
        people.push((before.as_ref().map(|before| &before.person), &after.person));
        for affiliation in &after.affiliations {
            if before.as_ref().is_none_or(|before| !before.affiliations.contains(affiliation)) {
                affiliations.push((after.person.id, affiliation));
            }
        }
    }
    people::save(change, people_lock, &people, indexing).await?;
    affiliation::save(change, people_lock, &affiliations).await
}

/// Does what a change of a registered person calls for: notices, events and life cycle steps.
async fn follow_up(
    change: &mut Change,
    people_lock: PeopleLock,
    locked: LockedPerson,
    before: &Snapshot,
    after: &Snapshot,
) -> Result<()> {
    let was = &before.person;
    let id = locked.id();
    if was.record.email != after.person.record.email {
        retire_address(change, locked, was).await?;
    }
    if was.has_own_username()
        && let Some(name) = &was.record.username
        && after.person.record.username.as_ref() != Some(name)
    {
        username::tell_of_loss(change, &after.person, name.as_str()).await?;
    }
    for new in &after.affiliations {
        let old = before.affiliations.iter().find(|old| old.id == new.id);
        if old.is_none_or(|old| old.end != new.end || old.kind != new.kind || old.unit != new.unit)
        {
            change.record(affiliation_event(id, new));
        }
    }

    let old_grace_end = affiliation::grace_end(&before.affiliations, change.settings());
    let grace_end = affiliation::grace_end(&after.affiliations, change.settings());
    if was.status.grace_until.is_some() && old_grace_end != grace_end {
        // The extension was for the end that has now changed.
        let mut status = after.person.status.clone();
        status.grace_until = None;
        status.save(change, locked).await?;
    }
    if was.status.deleted.is_some() {
        lifecycle::restore(change, id).await?;
    }
    let is_over = grace_end.is_some_and(|end| end <= change.now());
    if before.affiliations != after.affiliations && (is_over || was.status.locked.is_some()) {
        lifecycle::follow_calendar(change, people_lock, id).await?;
    }
    Ok(())
}

/// Withdraws the links that went to a person's old e-mail address. If somebody else changed the
/// address, the old one is told.
async fn retire_address(change: &mut Change, locked: LockedPerson, was: &Person) -> Result<()> {
    one_time_token::withdraw(change, locked, Purpose::OF_THE_ADDRESS, Time(0)).await?;
    if matches!(change.actor(), Actor::Person(..) | Actor::Visitor(_)) {
        return Ok(());
    }
    // Nobody undoes what the RA has put right.
    one_time_token::withdraw(change, locked, &[Purpose::UndoEmail], Time(0)).await?;
    if was.confirmed_email().is_some() {
        notice::inform(change, was, "mail-address-replaced", &[]).await?;
    }
    Ok(())
}

/// The event that says that a step's person was added or changed.
fn person_event(source: &Source, step: &Step) -> Event {
    let person = &step.after.person;
    let source = source.name.clone();
    if step.before.is_some() {
        PersonChanged { person: person.id, source, fields: step.changed_fields() }.into()
    } else {
        let national_id = Some(person.record.national_id.to_string());
        PersonAdded { person: person.id, source, national_id }.into()
    }
}

/// The event from which a restore sets an affiliation again.
fn affiliation_event(person: PersonId, affiliation: &Affiliation) -> Event {
    let (until, ending) = affiliation.end.unzip();
    let event = AffiliationChanged {
        person,
        affiliation: affiliation.id,
        source: affiliation.source.clone(),
        until,
        ending,
        kind: affiliation.kind,
        unit: Some(affiliation.unit),
    };
    event.into()
}
