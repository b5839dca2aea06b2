//! The systems that push their users over SCIM (R2), and those users.
//!
//! A source reads back its own copy of a user, never the register's entry. So linking a person
//! tells it nothing that it did not know.

mod identity;
pub mod sources;
mod stored;
mod switch_off;
mod user;

use std::fmt::Display;

use cardpass_domain::audit::{Change, Event, Kind};
use cardpass_domain::ids::{PersonId, ScimUserId};
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::{
    self, Affiliations, Applied, Entry, Source, UnitRef, UpdateError, apply,
};
use cardpass_domain::people::{self, affiliation};
use cardpass_pki::NationalId;
use cardpass_store::{InternalError, Result};

pub use stored::{Linked, Wanted, count, get, page};
pub use user::User;

use sources::ScimSource;
use switch_off::Entered;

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
    People(#[from] UpdateError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// A user as it was stored.
#[derive(Debug)]
pub struct Saved {
    /// The source's copy.
    pub linked: Linked,
    /// Why values of a request that switched it off were left out.
    pub left_out: Vec<String>,
}

fn wrong<E: Display>(attribute: &'static str) -> impl Fn(E) -> ScimError {
    move |cause| ScimError::Value { attribute, cause: cause.to_string() }
}

/// Adds a user, or links one who is in the register already. After an error, drop the change.
pub async fn create(
    change: &mut Change,
    source: &ScimSource,
    user: User,
) -> Result<Saved, ScimError> {
    update::lock(change).await?;
    let number = identity::of_new(&user, &change.settings().issuer.country)?;
    if count(change, source, &Wanted::NationalId(number.clone())).await? > 0 {
        return Err(ScimError::Exists("national id"));
    }
    let Entered { person, user, left_out } = take(change, source, &number, user, None).await?;
    let (id, now) = (ScimUserId::generate(), change.now());
    let linked = Linked { id, person, user, added_at: now, changed_at: now };
    stored::save(change, source, &linked).await?;
    change.record(event(Kind::UserLinked, source, &linked).with("active", linked.user.is_active()));
    Ok(Saved { linked, left_out })
}

/// A user, under the locks that [`replace`] and [`delete`] need.
pub async fn hold(
    change: &mut Change,
    source: &ScimSource,
    id: ScimUserId,
) -> Result<Option<Linked>> {
    update::lock(change).await?;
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
    user: User,
) -> Result<Saved, ScimError> {
    let number = people::get(change, old.person).await?.record.national_id;
    let Entered { user, left_out, .. } =
        take(change, source, &number, user, Some(&old.user)).await?;
    if user == old.user {
        return Ok(Saved { linked: old, left_out });
    }
    let linked = Linked { user, changed_at: change.now(), ..old };
    stored::save(change, source, &linked).await?;
    change
        .record(event(Kind::UserReplaced, source, &linked).with("active", linked.user.is_active()));
    Ok(Saved { linked, left_out })
}

/// Ends what a user from [`hold`] has from this source, and forgets the source's copy.
pub async fn delete(
    change: &mut Change,
    source: &ScimSource,
    old: Linked,
) -> Result<(), ScimError> {
    let number = people::get(change, old.person).await?.record.national_id;
    cut_off(change, source, &number).await?;
    stored::delete(change, old.id).await?;
    change.record(event(Kind::UserUnlinked, source, &old));
    Ok(())
}

/// Switches a person's user on or off in the source's copy, or with `None` forgets it, as a
/// request after a backup did. Says whether the person is switched off now.
pub(crate) async fn redo(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
    is_active: Option<bool>,
) -> Result<bool, ScimError> {
    let wanted = Wanted::NationalId(number.clone());
    match (page(change, source, &wanted, 0, 1).await?.pop(), is_active) {
        (Some(linked), Some(is_active)) => {
            let user = linked.user.with_active(is_active);
            stored::save(change, source, &Linked { user, ..linked }).await?;
        }
        (Some(linked), None) => stored::delete(change, linked.id).await?,
        (None, _) => {}
    }
    if is_active == Some(true) {
        return Ok(false);
    }
    cut_off(change, source, number).await.map(|_| true)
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

async fn take(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
    user: User,
    old: Option<&User>,
) -> Result<Entered, ScimError> {
    if user.is_switched_off() {
        switch_off::enter_usable(change, source, number, user, old).await
    } else {
        enter(change, source, number, user, old).await
    }
}

/// Brings the register into line with a user. After a refusal it has changed nothing.
async fn enter(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
    mut user: User,
    old: Option<&User>,
) -> Result<Entered, ScimError> {
    if let Some(old) = old {
        identity::require_same(number, old, &user, &change.settings().issuer.country)?;
    }
    if old.is_none_or(|old| user.folded_name() != old.folded_name()) {
        refuse_taken_name(change, source, &user).await?;
    }
    user.complete(number, old.is_none_or(User::is_active));
    let (feed, mut entry) = (source.feed(), user.entry(number, old, change)?);
    let mut tie = user.tie()?;
    if let Some(place) = &tie.unit {
        feed.locate(place, &Tree::load(change).await?).map_err(UpdateError::from)?;
    }
    // One who arrives switched off gets their kind and unit too.
    if user.is_active() || !has_affiliation(change, &feed, number).await? {
        if tie.unit.is_none()
            && let Some(name) = user.department()
        {
            let found = Tree::load(change).await?.find(feed.base, &name);
            tie.unit = found.ok().map(UnitRef::Id);
        }
        entry.affiliations = Affiliations::All(vec![tie]);
    }
    let (person, applied) = apply(change, entry, &feed).await?;
    if !user.is_active() {
        cut_off(change, source, number).await?;
    } else if applied == Applied::Skipped {
        return Err(ScimError::Deleted);
    }
    Ok(Entered { person: person.id, user, left_out: Vec::new() })
}

async fn has_affiliation(change: &mut Change, feed: &Source, number: &NationalId) -> Result<bool> {
    let Some(person) = people::find(change, number).await? else { return Ok(false) };
    Ok(affiliation::of(change, person.id).await?.iter().any(|it| it.source == feed.name))
}

async fn cut_off(
    change: &mut Change,
    source: &ScimSource,
    number: &NationalId,
) -> Result<PersonId, ScimError> {
    let (person, _) = apply(change, Entry::switch_off(number.clone()), &source.feed()).await?;
    Ok(person.id)
}
