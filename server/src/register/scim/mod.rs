//! The systems that push their users over SCIM (R2), and those users.
//!
//! A source reads back its own copy of a user, never the register's entry. So linking a person
//! tells it nothing that it did not know.

mod identity;
pub mod sources;
mod stored;
mod user;

use std::fmt::Display;

pub use sources::ScimSource;
pub use stored::{Linked, Wanted, count, get, page};
pub use user::User;

use super::{Affiliations, Applied, Entry, RegisterError, Source, apply};
use crate::audit::{Change, Event, Kind};
use crate::person::unit::Tree;
use crate::person::{self, affiliation};
use crate::support::{Fault, Result};
use crate::vocabulary::{NationalId, PersonId, ScimUserId, UnitId};

/// Why a source's request was refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ScimError {
    #[error("{attribute} cannot be used: {cause}")]
    Value { attribute: &'static str, cause: String },
    #[error("{0} would give the user another national id; delete the user, and create another")]
    OtherPerson(&'static str),
    #[error("this source has a user with that {0} already")]
    Exists(&'static str),
    #[error("the person has been deleted, and no source can change that")]
    Deleted,
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    Fault(#[from] Fault),
}

fn wrong<E: Display>(attribute: &'static str) -> impl Fn(E) -> ScimError {
    move |cause| ScimError::Value { attribute, cause: cause.to_string() }
}

/// Adds a user, or links one who is in the register already. After an error, drop the change.
pub async fn create(
    change: &mut Change,
    source: &ScimSource,
    mut user: User,
) -> Result<Linked, ScimError> {
    super::lock(change).await?;
    let number = identity::of_new(&user, &change.settings().country)?;
    if count(change, source, &Wanted::NationalId(number.clone())).await? > 0 {
        return Err(ScimError::Exists("national id"));
    }
    refuse_taken_name(change, source, &user).await?;
    user.complete(&number, true);
    let person = enter(change, source, (&number, &user), None).await?;
    let (id, now) = (ScimUserId::draw(), change.now());
    let linked = Linked { id, person, user, added_at: now, changed_at: now };
    stored::save(change, source, &linked).await?;
    change.record(event(Kind::UserLinked, source, &linked).with("active", linked.user.is_active()));
    Ok(linked)
}

/// A user, under the locks that [`replace`] and [`delete`] need.
pub async fn hold(
    change: &mut Change,
    source: &ScimSource,
    id: ScimUserId,
) -> Result<Option<Linked>> {
    super::lock(change).await?;
    let Some(linked) = get(change, source, id).await? else { return Ok(None) };
    change.lock_person(linked.person).await?;
    // They may have been erased while the lock was waited for.
    get(change, source, id).await
}

/// Puts `user` in the place of one from [`hold`]. After an error, drop the change.
pub async fn replace(
    change: &mut Change,
    source: &ScimSource,
    old: Linked,
    mut user: User,
) -> Result<Linked, ScimError> {
    let number = person::get(change, old.person).await?.record.national_id;
    identity::require_same(&number, (&old.user, &user), &change.settings().country)?;
    if user.folded_name() != old.user.folded_name() {
        refuse_taken_name(change, source, &user).await?;
    }
    user.complete(&number, old.user.is_active());
    enter(change, source, (&number, &user), Some(&old.user)).await?;
    if user == old.user {
        return Ok(old);
    }
    let linked = Linked { user, changed_at: change.now(), ..old };
    stored::save(change, source, &linked).await?;
    change
        .record(event(Kind::UserReplaced, source, &linked).with("active", linked.user.is_active()));
    Ok(linked)
}

/// Ends what a user from [`hold`] has from this source, and forgets the source's copy.
pub async fn delete(
    change: &mut Change,
    source: &ScimSource,
    old: Linked,
) -> Result<(), ScimError> {
    let number = person::get(change, old.person).await?.record.national_id;
    cut_off(change, source, &number).await?;
    stored::delete(change, old.id).await?;
    change.record(event(Kind::UserUnlinked, source, &old));
    Ok(())
}

fn event(kind: Kind, source: &ScimSource, linked: &Linked) -> Event {
    Event::new(kind).about(linked.person).with("source", source.feed().name)
}

async fn refuse_taken_name(
    change: &mut Change,
    source: &ScimSource,
    user: &User,
) -> Result<(), ScimError> {
    let taken = count(change, source, &Wanted::UserName(user.folded_name())).await?;
    (taken == 0).then_some(()).ok_or(ScimError::Exists("userName"))
}

async fn enter(
    change: &mut Change,
    source: &ScimSource,
    (number, user): (&NationalId, &User),
    old: Option<&User>,
) -> Result<PersonId, ScimError> {
    let (feed, mut entry) = (source.feed(), user.entry(number, old, change)?);
    let mut tie = user.tie()?;
    // One who arrives switched off needs an affiliation too, or nothing would end.
    if user.is_active() || !has_affiliation(change, &feed, number).await? {
        if tie.unit.is_none()
            && let Some(name) = user.department()
        {
            let found = Tree::load(change).await?.find(feed.base, &name);
            tie.unit = found.ok().map(super::Place::Id);
        }
        entry.affiliations = Affiliations::All(vec![tie]);
    }
    match (apply(change, entry, &feed).await, user.is_active()) {
        (Ok((_, Applied::Skipped)), true) => Err(ScimError::Deleted),
        (Ok((person, _)), true) => Ok(person.id),
        (Ok(_), false) => cut_off(change, source, number).await,
        // What the register holds must not keep a source from switching its user off.
        (Err(RegisterError::Elsewhere(_) | RegisterError::Clash(_)), false) if old.is_some() => {
            cut_off(change, source, number).await
        }
        (Err(error), _) => Err(error.into()),
    }
}

async fn has_affiliation(change: &mut Change, feed: &Source, number: &NationalId) -> Result<bool> {
    let Some(person) = person::find(change, number).await? else { return Ok(false) };
    Ok(affiliation::of(change, person.id).await?.iter().any(|it| it.source == feed.name))
}

/// This ends only the source's own affiliations, so it may follow a person out of its unit.
async fn cut_off(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
) -> Result<PersonId, ScimError> {
    let entry = Entry { affiliations: Affiliations::CutOff, ..Entry::new(number.clone()) };
    let anywhere = Source::feed(&source.feed().name, UnitId::ROOT);
    Ok(apply(change, entry, &anywhere).await?.0.id)
}
