//! The systems that push their users over SCIM (R2), and those users.
//!
//! A source reads back its own copy of a user, never the person's record. So linking a person
//! tells it nothing that it did not know.

mod enter;
mod error;
mod identity;
pub mod sources;
mod stored;
mod switch_off;
mod user;

use crate::provisioning::run::Place;
use std::collections::HashMap;

use cardpass_domain::AppState;
use cardpass_domain::audit::restorable::{UserLinked, UserReplaced, UserUnlinked};
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::ids::{ScimUserId, UnitId};
use cardpass_domain::people::update::{Entry, Source};
use cardpass_domain::people::{self, Email, update};
use cardpass_pki::NationalId;
use cardpass_store::Result;

pub use error::ScimError;
pub use stored::{Linked, Wanted, count, get, page, sent_about};
pub use user::User;

use super::run::{Listed, Run, Stop};
use enter::{Entered, cut_off, enter};
use sources::ScimSource;

/// A user as it was stored.
#[derive(Debug)]
pub struct Saved {
    /// The source's copy.
    pub linked: Linked,
    /// Why values of a request that switched it off were left out.
    pub left_out: Vec<String>,
}

/// Adds a user, or links a person who is registered already. After an error, drop the change.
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
    let Entered { person, user, left_out } =
        apply_user(change, source, &number, user, None).await?;
    let id = ScimUserId::generate();
    let now = change.now();
    let linked = Linked { id, person, user, added_at: now, changed_at: now };
    stored::save(change, source, &linked).await?;
    let is_active = linked.user.is_active();
    change.record(UserLinked { person, source: source.feed().name, is_active }.into());
    Ok(Saved { linked, left_out })
}

/// Confirms the addresses that a trusted source has sent already, and its people still have.
pub async fn confirm_emails(
    app: &AppState,
    actor: &Actor,
    source: &ScimSource,
) -> Result<(), Stop> {
    const PAGE: u32 = 1000;
    let conn = &mut app.read();
    let mut listed = Vec::new();
    for skipped in (0..count(conn, source, &Wanted::All).await?).step_by(PAGE as usize) {
        let users = page(conn, source, &Wanted::All, skipped, PAGE).await?;
        let sent: HashMap<_, _> =
            users.iter().map(|linked| (linked.person, linked.user.email())).collect();
        let ids: Vec<_> = sent.keys().copied().collect();
        for person in people::by_ids(conn, &ids).await? {
            let is_as_sent = person.record.email.as_ref().map(Email::as_str) == sent[&person.id];
            if is_as_sent && person.status.deleted.is_none() {
                let entry = Entry { email: person.record.email.clone(), ..Entry::of(&person) };
                listed.push(Listed { place: Place::Named(person.id.to_string()), entry });
            }
        }
    }
    // Its people may have moved out of its unit.
    let feed = Source { base: UnitId::ROOT, ..source.feed() };
    Run::new(feed, app).apply(app, actor, listed, &mut ()).await.map(drop)
}

/// A user, under the locks that [`replace`] and [`delete`] need.
pub async fn lock(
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

/// Puts `user` in the place of one from [`lock`]. After an error, drop the change.
pub async fn replace(
    change: &mut Change,
    source: &ScimSource,
    old: Linked,
    user: User,
) -> Result<Saved, ScimError> {
    let number = people::get(change, old.person).await?.record.national_id;
    let Entered { user, left_out, .. } =
        apply_user(change, source, &number, user, Some(&old.user)).await?;
    if user == old.user {
        return Ok(Saved { linked: old, left_out });
    }
    let linked = Linked { user, changed_at: change.now(), ..old };
    stored::save(change, source, &linked).await?;
    let is_active = linked.user.is_active();
    let event = UserReplaced { person: linked.person, source: source.feed().name, is_active };
    change.record(event.into());
    Ok(Saved { linked, left_out })
}

/// Ends what a user from [`lock`] has from this source, and deletes the source's copy.
pub async fn delete(
    change: &mut Change,
    source: &ScimSource,
    old: Linked,
) -> Result<(), ScimError> {
    let number = people::get(change, old.person).await?.record.national_id;
    cut_off(change, source, &number).await?;
    stored::delete(change, old.id).await?;
    change.record(UserUnlinked { person: old.person, source: source.feed().name }.into());
    Ok(())
}

/// Switches a person's user on or off in the source's copy, or with `None` deletes it, as a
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
    cut_off(change, source, number).await?;
    Ok(true)
}

async fn apply_user(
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
