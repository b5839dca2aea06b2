//! Whose word counts on a user name. A source's name goes before a self-chosen one, and no source
//! overwrites the name that another has given.

use std::collections::HashSet;

use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::apply::{Held, Step};
use super::entry::{Entry, Source};
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::people::affiliation::UNNAMED_FILE;
use crate::people::lookup::NameHolder;
use crate::people::person::Person;
use crate::people::{self, SELF_CHOSEN, notice};

/// Sets the name that the person ends up with, and who has given it. Returns whether they keep
/// another source's name in place of the entry's.
pub(crate) fn settle(
    source: &Source,
    entry: &Entry,
    before: &Held,
    after: &mut Person,
    now: Time,
) -> bool {
    let was = &before.person;
    let is_reserved = !source.is_by_hand() && is_kept_by_another(source, before, now);
    if after.record.username == was.record.username {
        // A form repeats every field, so its word for a self-chosen name is no decision.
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

/// Whether a source comes back to the names that it gives. A file without a name may have been a
/// first load.
fn keeps_names(source: &str) -> bool {
    ![SELF_CHOSEN, Source::BY_HAND, UNNAMED_FILE].contains(&source)
}

/// A source keeps the name until all its affiliations of the person have ended.
fn is_kept_by_another(source: &Source, held: &Held, now: Time) -> bool {
    let Some(keeper) = held.person.username_source.as_deref() else { return false };
    let own = Vec::from_iter(held.affiliations.iter().filter(|tie| tie.source == keeper));
    let still_lists = own.is_empty() || own.iter().any(|tie| tie.is_live(now));
    keeper != source.name && keeps_names(keeper) && still_lists
}

impl Step {
    /// The first of those who stand in the way of the person's names. The people in `renamed`
    /// give theirs up in the same run.
    pub fn blocker(&self, source: &Source, renamed: &HashSet<PersonId>) -> Option<&NameHolder> {
        self.name_holders.iter().find(|holder| {
            let is_outranked = holder.is_self_chosen
                && source.name != SELF_CHOSEN
                && !source.spared.contains(&holder.national_id);
            !is_outranked && !renamed.contains(&holder.person)
        })
    }

    /// Whether the person had a user name, and will no longer have that one.
    pub fn gives_up_name(&self) -> bool {
        let old = self.before.as_ref().and_then(|held| held.person.record.username.as_ref());
        self.is_stored() && old.is_some() && old != self.after.person.record.username.as_ref()
    }
}

/// Frees the names that these steps need. None of the steps may have a [`Step::blocker`].
pub(crate) async fn take_from_holders(
    change: &mut Change,
    source: &Source,
    steps: &mut [Step],
) -> Result<()> {
    let holders = steps.iter_mut().flat_map(|step| std::mem::take(&mut step.name_holders));
    let holders = Vec::from_iter(holders);
    let people = HashSet::<PersonId>::from_iter(holders.iter().map(|holder| holder.person));
    people::clear_usernames(change, people.iter().copied()).await?;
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
        let event = Event::new(Kind::PersonChanged).about(holder.person);
        change.record(event.with("fields", "username").with("source", &source.name));
        let person = people::get(change, holder.person).await?;
        tell_of_loss(change, &person, &holder.name).await?;
    }
    Ok(())
}

/// Tells a person that the name which they chose no longer logs them in.
pub(crate) async fn tell_of_loss(change: &mut Change, person: &Person, name: &str) -> Result<()> {
    notice::inform(change, person, "mail-username-lost", &[("username", name.into())]).await
}
