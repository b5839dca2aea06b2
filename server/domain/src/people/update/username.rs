//! Which source decides a user name. A source's name goes before a self-chosen one, and no source
//! overwrites the name that another has given.

use std::collections::HashSet;

use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::entry::Entry;
use super::lock::PeopleLock;
use super::source::Source;
use super::step::{Snapshot, Step};
use crate::audit::Change;
use crate::audit::restorable::PersonChanged;
use crate::ids::PersonId;
use crate::people::affiliation::UNNAMED_FILE;
use crate::people::person::Person;
use crate::people::{self, SELF_CHOSEN, notice};

/// Sets the name that the person ends up with, and who has given it. Returns whether they keep
/// another source's name in place of the entry's.
pub(crate) fn settle(
    source: &Source,
    entry: &Entry,
    before: &Snapshot,
    after: &mut Person,
    now: Time,
) -> bool {
    let was = &before.person;
    let is_reserved = !source.is_by_hand() && is_kept_by_another(source, before, now);
    if after.record.username == was.record.username {
        // A form sends every field, so repeating a self-chosen name there does not adopt it.
        let adopts = was.has_own_username() && !source.is_form();
        let claims = keeps_names(&source.name) && !is_reserved;
        if entry.username.is_some() && (adopts || claims) {
            after.username_source = Some(source.name.clone());
        }
        return false;
    }
    if is_reserved {
        after.record.username.clone_from(&was.record.username);
        return true;
    }
    after.username_source = after.record.username.as_ref().map(|_| source.name.clone());
    false
}

/// Whether a source keeps the names that it gives up to date. A file without a name does not, since
/// it may have been a single first import.
fn keeps_names(source: &str) -> bool {
    ![SELF_CHOSEN, Source::BY_HAND, UNNAMED_FILE].contains(&source)
}

/// A source keeps the name until all its affiliations of the person have ended.
fn is_kept_by_another(source: &Source, snapshot: &Snapshot, now: Time) -> bool {
    let Some(keeper) = snapshot.person.username_source.as_deref() else { return false };
    let mut own =
        snapshot.affiliations.iter().filter(|affiliation| affiliation.source == keeper).peekable();
    let still_lists = own.peek().is_none() || own.any(|affiliation| affiliation.is_live(now));
    keeper != source.name && keeps_names(keeper) && still_lists
}

/// Frees the names that these steps need. None of the steps may have a [`Step::blocker`].
pub(crate) async fn take_from_holders(
    change: &mut Change,
    people_lock: PeopleLock,
    source: &Source,
    steps: &mut [Step],
) -> Result<()> {
    let mut holders = Vec::new();
    for step in steps.iter_mut() {
        holders.append(&mut step.name_holders);
    }
    let people: HashSet<PersonId> = holders.iter().map(|holder| holder.person).collect();
    people::clear_usernames(change, people_lock, people.iter().copied()).await?;
    for step in steps.iter_mut().filter(|step| people.contains(&step.after.person.id)) {
        // Otherwise the holder's own step would write the name back.
        if !step.gives_up_name() {
            step.after.person.record.username = None;
            step.after.person.username_source = None;
        }
        if let Some(before) = &mut step.before {
            before.person.record.username = None;
            before.person.username_source = None;
        }
    }
    for holder in holders.iter().filter(|holder| holder.is_self_chosen) {
        let event = PersonChanged {
            person: holder.person,
            source: source.name.clone(),
            fields: vec!["username".to_owned()],
        };
        change.record(event.into());
        let person = people::get(change, holder.person).await?;
        tell_of_loss(change, &person, &holder.name).await?;
    }
    Ok(())
}

/// Tells a person that the name which they chose no longer logs them in.
pub(crate) async fn tell_of_loss(change: &mut Change, person: &Person, name: &str) -> Result<()> {
    notice::inform(change, person, "mail-username-lost", &[("username", name.into())]).await
}
