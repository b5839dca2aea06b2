//! Entries meet the register: one plan for a dry run and a real one, and one way to store it.

use std::collections::{HashMap, HashSet};

use cardpass_store::{Lock, Result, named};
use cardpass_system::clock::{Time, days};

use super::affiliations::Merge;
use super::entry::{Entry, Source, Trust};
use super::error::UpdateError;
use super::username;
use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::{PersonId, UnitId};
use crate::lifecycle;
use crate::people::affiliation::{self, Affiliation};
use crate::people::lookup::{self, NameHolder};
use crate::people::one_time_token::{self, Purpose};
use crate::people::person::Person;
use crate::people::search::Indexing;
use crate::people::status::Deletion;
use crate::people::unit::{self, Tree};
use crate::people::{self, check_digit, notice};
use crate::state::Connection;

named! {
    /// What an entry did.
    pub enum Applied {
        Added = "added",
        Changed = "changed",
        /// It ended the person's last affiliation, or has it end within `warning_days`.
        Closed = "closed",
        /// It ended the source's affiliations, with no grace period.
        SwitchedOff = "switched_off",
        Unchanged = "unchanged",
        /// The person is deleted, or is one whom the source spares.
        Skipped = "skipped",
    }
}

/// A person with their affiliations.
#[derive(Debug, Clone)]
pub struct Held {
    pub person: Person,
    pub affiliations: Vec<Affiliation>,
}

/// What one entry comes to.
pub struct Step {
    pub before: Option<Held>,
    pub after: Held,
    pub applied: Applied,
    /// The source gave another address than the one that the person confirmed.
    pub kept_email: bool,
    /// The source gave another user name than the one that a second source keeps.
    pub kept_username: bool,
    /// Those who have the person's new names now.
    pub name_holders: Vec<NameHolder>,
}

/// Adds or changes a person. A changed e-mail address must be confirmed anew.
pub async fn apply(
    change: &mut Change,
    entry: Entry,
    source: &Source,
) -> Result<(Person, Applied), UpdateError> {
    lock(change).await?;
    let mut tree = None;
    if entry.needs_tree() || source.base != UnitId::ROOT {
        let tree = tree.insert(Tree::load(change).await?);
        source.draft_units([&entry].into_iter(), tree);
        unit::save_drafts(change, tree).await?;
    }
    let known = lookup::ids_of(change, &[Some(&entry.national_id)]).await?.pop().flatten();
    change.lock_ids(known.map(|id| id.0)).await?;
    let wanted = [(known.unwrap_or_else(PersonId::generate), &entry)];
    let step = plan(change, source, tree.as_ref(), &wanted).await?.remove(0)?;
    let step = step.unless_blocked(source, &HashSet::new())?;
    let applied = step.applied;
    if applied == Applied::Skipped && step.before.is_none() {
        return Err(UpdateError::Spared(entry.national_id));
    }
    carry_out(change, source, vec![step], Indexing::Now).await?;
    Ok((people::get(change, wanted[0].0).await?, applied))
}

/// Takes the register's lock, which a change that will call [`apply`] needs before a person's.
pub async fn lock(change: &mut Change) -> Result<()> {
    change.lock(Lock::People).await
}

/// What each entry comes to, for the person who has that id or is to get it. The entries must not
/// clash among themselves, and each step must then pass [`Step::unless_blocked`]. The tree is
/// needed unless units play no part.
pub async fn plan(
    conn: &mut Connection,
    source: &Source,
    tree: Option<&Tree>,
    entries: &[(PersonId, &Entry)],
) -> Result<Vec<Result<Step, UpdateError>>> {
    let people = people::by_ids(conn, &Vec::from_iter(entries.iter().map(|&(id, _)| id))).await?;
    let mut affiliations =
        affiliation::of_all(conn, &Vec::from_iter(people.iter().map(|it| it.id))).await?;
    let mut held: HashMap<_, _> = (people.into_iter())
        .map(|person| {
            (
                person.id,
                Held { affiliations: affiliations.remove(&person.id).unwrap_or_default(), person },
            )
        })
        .collect();
    let mut steps = Vec::from_iter(
        entries.iter().map(|&(id, entry)| step(conn, source, tree, id, entry, held.remove(&id))),
    );

    let renamed = steps.iter().enumerate().filter_map(|(at, step)| {
        let step = step.as_ref().ok().filter(|step| step.is_stored())?;
        let Step { before, after: Held { person, .. }, .. } = step;
        let is_same =
            before.as_ref().is_some_and(|it| it.person.record.username == person.record.username);
        (!is_same).then_some((at, person))
    });
    let (places, people): (Vec<_>, Vec<_>) = renamed.unzip();
    for (at, clashes) in places.into_iter().zip(lookup::clashes(conn, &people).await?) {
        match (clashes.as_number, &mut steps[at]) {
            (Some(name), step) => *step = Err(UpdateError::Clash(name)),
            (None, Ok(step)) => step.name_holders = clashes.holders,
            (None, Err(_)) => {}
        }
    }
    Ok(steps)
}

fn step(
    conn: &Connection,
    source: &Source,
    tree: Option<&Tree>,
    id: PersonId,
    entry: &Entry,
    before: Option<Held>,
) -> Result<Step, UpdateError> {
    let (number, now) = (&entry.national_id, conn.now());
    // A source can switch its own people off wherever they have moved.
    let is_own = |held: &Held| held.affiliations.iter().any(|tie| tie.source == source.name);
    let follows = entry.is_switch_off() && before.as_ref().is_some_and(is_own);
    let is_outside = |person: &Person| {
        !follows && tree.is_some_and(|tree| !tree.is_within(person.unit, source.base))
    };
    let is_spared = source.spared.contains(number);
    let mut after = match &before {
        Some(Held { person, .. }) if is_outside(person) && !is_unclaimed(person) => {
            return Err(UpdateError::Elsewhere(number.clone()));
        }
        Some(Held { person, .. }) if source.only_adds && person.status.applied_at.is_none() => {
            return Err(UpdateError::Exists(number.clone()));
        }
        Some(held) => {
            let mut held = held.clone();
            held.person.record = entry.over(Some(&held.person.record))?;
            if is_outside(&held.person) {
                held.person.unit = source.base;
            }
            held
        }
        None => {
            if source.trust != Trust::Card {
                check_digit::check(number).map_err(|it| UpdateError::Number(number.clone(), it))?;
            }
            let mut person = Person::new(id, entry.over(None)?, source.base, now);
            person.status.applied_at = (source.trust == Trust::Card).then_some(now);
            person.username_source = entry.username.as_ref().map(|_| source.name.clone());
            Held { person, affiliations: Vec::new() }
        }
    };
    if let Some(tree) = tree {
        settle_units(conn, source, tree, entry, &mut after)?;
    }
    let Some(old) = &before else {
        let applied = if is_spared { Applied::Skipped } else { Applied::Added };
        return Ok(Step::new(before, after, applied));
    };
    let kept_username = username::settle(source, entry, old, &mut after.person, now);
    let (was, is) = (&old.person, &mut after.person);
    let kept_email =
        was.record.email != is.record.email && was.email_is_own && source.trust != Trust::Direct;
    if kept_email {
        is.record.email.clone_from(&was.record.email);
    } else if was.record.email != is.record.email {
        (is.email_confirmed_at, is.email_is_own) = (None, false);
    }
    // Whom a source vouches for is no longer there on their own word alone.
    if source.only_adds || !after.affiliations.is_empty() {
        is.status.applied_at = None;
    }
    let is_live = |it: &Person| it.ends_at.is_none_or(|end| now < end);
    let comes_back = |why| {
        why == Deletion::Ended && is_live(is)
            || why == Deletion::Unapproved && is.status.applied_at.is_none()
    };
    // An end that lies a few days ahead closes a person as surely as one that has passed.
    let soon = now + days(conn.settings().lifecycle.warning_days);
    let is_closed = is_live(was)
        && is
            .ends_at
            .is_some_and(|end| end <= soon && was.ends_at.is_none_or(|before| end < before));
    let applied = match was.status.deleted {
        _ if is_spared => Applied::Skipped,
        Some((why, _)) if comes_back(why) && !entry.is_switch_off() => Applied::Changed,
        Some(_) => Applied::Skipped,
        None if entry.is_switch_off() && old.affiliations != after.affiliations => {
            Applied::SwitchedOff
        }
        None if is_closed => Applied::Closed,
        None if (&was.record, was.unit, &was.status) != (&is.record, is.unit, &is.status) => {
            Applied::Changed
        }
        None if old.affiliations != after.affiliations => Applied::Changed,
        None if was.username_source != is.username_source => Applied::Changed,
        None => Applied::Unchanged,
    };
    Ok(Step { kept_email, kept_username, ..Step::new(before, after, applied) })
}

/// No unit looks after somebody who is deleted, or who came by their own card and picked none, so
/// the source of any unit can take them in.
fn is_unclaimed(person: &Person) -> bool {
    person.status.deleted.is_some()
        || person.status.applied_at.is_some() && person.unit == UnitId::ROOT
}

fn settle_units(
    conn: &Connection,
    source: &Source,
    tree: &Tree,
    entry: &Entry,
    Held { person, affiliations }: &mut Held,
) -> Result<(), UpdateError> {
    let wanted = entry.unit.as_ref().map(|place| source.locate(place, tree)).transpose()?;
    let (settings, now, home) = (conn.settings(), conn.now(), wanted.unwrap_or(person.unit));
    Merge { source, tree, settings, now, home }.apply(&entry.affiliations, affiliations)?;
    match affiliations.iter_mut().find(|it| it.is_primary) {
        Some(listing) if listing.kind.is_none() && wanted.is_some() => {
            (listing.unit, person.unit) = (home, home)
        }
        Some(primary) if wanted.is_some_and(|it| it != primary.unit) => {
            return Err(UpdateError::Affiliated);
        }
        Some(primary) => person.unit = primary.unit,
        None => person.unit = home,
    }
    person.ends_at = affiliation::last_end(affiliations);
    Ok(())
}

/// Stores planned steps. The caller holds the register's lock and the people's.
pub async fn carry_out(
    change: &mut Change,
    source: &Source,
    mut steps: Vec<Step>,
    indexing: Indexing,
) -> Result<()> {
    steps.retain(Step::is_stored);
    username::take_from_holders(change, source, &mut steps).await?;
    let people = steps.iter().map(|it| (it.before.as_ref().map(|it| &it.person), &it.after.person));
    people::save(change, &Vec::from_iter(people), indexing).await?;
    let affiliations = steps.iter().flat_map(|Step { before, after, .. }| {
        let is_new =
            |it: &&Affiliation| before.as_ref().is_none_or(|old| !old.affiliations.contains(it));
        after.affiliations.iter().filter(is_new).map(|it| (after.person.id, it))
    });
    affiliation::save(change, &Vec::from_iter(affiliations)).await?;
    for step in &steps {
        let person = &step.after.person;
        let event = match &step.before {
            Some(_) => {
                Event::new(Kind::PersonChanged).with("fields", step.changed_fields().join(","))
            }
            None => {
                Event::new(Kind::PersonAdded).personal("national_id", &person.record.national_id)
            }
        };
        change.record(event.about(person.id).with("source", &source.name));
        if let Some(before) = &step.before {
            follow_up(change, before, &step.after).await?;
        }
    }
    Ok(())
}

async fn follow_up(change: &mut Change, before: &Held, after: &Held) -> Result<()> {
    let (was, id) = (&before.person, after.person.id);
    if was.record.email != after.person.record.email {
        one_time_token::withdraw(change, id, Purpose::OF_THE_ADDRESS, Time(0)).await?;
        if !matches!(change.actor(), Actor::Person(..) | Actor::Visitor(_)) {
            // Nobody undoes what the RA has put right.
            one_time_token::withdraw(change, id, &[Purpose::UndoEmail], Time(0)).await?;
            if was.confirmed_email().is_some() {
                notice::inform(change, was, "mail-address-replaced", &[]).await?;
            }
        }
    }
    if let Some(name) = was.record.username.as_ref().filter(|_| was.has_own_username())
        && after.person.record.username.as_ref() != Some(name)
    {
        username::tell_of_loss(change, &after.person, name.as_str()).await?;
    }
    for tie in &after.affiliations {
        let old = before.affiliations.iter().find(|old| old.id == tie.id);
        if old.is_none_or(|old| (old.end, old.kind, old.unit) != (tie.end, tie.kind, tie.unit)) {
            change.record(tie.event(id));
        }
    }
    let graces =
        [before, after].map(|it| affiliation::grace_end(&it.affiliations, change.settings()));
    if was.status.grace_until.is_some() && graces[0] != graces[1] {
        // The extension was for the end that has now changed.
        let mut status = after.person.status.clone();
        status.grace_until = None;
        status.save(change, id).await?;
    }
    if was.status.deleted.is_some() {
        lifecycle::restore(change, id).await?;
    }
    let is_over = graces[1].is_some_and(|end| end <= change.now());
    if before.affiliations != after.affiliations && (is_over || was.status.locked.is_some()) {
        lifecycle::follow_calendar(change, id).await?;
    }
    Ok(())
}

impl Step {
    fn new(before: Option<Held>, after: Held, applied: Applied) -> Self {
        let name_holders = Vec::new();
        Self { before, after, applied, kept_email: false, kept_username: false, name_holders }
    }

    /// Whether there is anything to store.
    pub fn is_stored(&self) -> bool {
        !matches!(self.applied, Applied::Unchanged | Applied::Skipped)
    }

    /// The step, unless it wants a name that somebody keeps. Those in `renamed` give theirs up.
    pub fn unless_blocked(
        self,
        source: &Source,
        renamed: &HashSet<PersonId>,
    ) -> Result<Self, UpdateError> {
        match self.blocker(source, renamed) {
            Some(holder) => Err(UpdateError::Clash(holder.name.clone())),
            None => Ok(self),
        }
    }

    /// The names of what it changes of a person who was there before.
    pub fn changed_fields(&self) -> Vec<String> {
        let Some(Held { person: was, affiliations }) = &self.before else { return Vec::new() };
        let (old, new) = (was.record.to_json(), self.after.person.record.to_json());
        let fields =
            new.as_object().into_iter().flatten().filter(|(name, value)| old[name] != **value);
        let unit = (was.unit != self.after.person.unit).then_some("unit");
        let is_adopted = was.record.username == self.after.person.record.username
            && was.username_source != self.after.person.username_source;
        let affiliations = (*affiliations != self.after.affiliations).then_some("affiliations");
        fields
            .map(|(name, _)| name.as_str())
            .chain(is_adopted.then_some("username_source"))
            .chain(unit)
            .chain(affiliations)
            .map(Into::into)
            .collect()
    }
}
