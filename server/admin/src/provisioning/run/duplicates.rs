//! Entries of one run that have the same national id or the same user name.

use std::collections::{HashMap, HashSet};

use cardpass_domain::i18n::Message;
use cardpass_domain::{Connection, people};
use cardpass_pki::NationalId;
use cardpass_store::Result;

use super::listed::{Listed, WrongEntries};
use super::problems::Problems;

/// Two entries that cannot both be right, by their places in the list.
struct Duplicate {
    one: usize,
    other: usize,
    shared: Shared,
}

#[derive(PartialEq)]
enum Shared {
    Number,
    Username,
    /// The user name of `one` is the number of `other`.
    NumberAsName,
}

/// Adds a problem for each duplicate in the list.
pub(super) fn refuse(listed: &[Listed], home: &str, problems: &mut Problems) {
    for duplicate in find(listed, home) {
        duplicate.note(listed, problems);
    }
}

/// Takes duplicates out of the list. Of two with one user name, the person who has it already
/// stays, and so do accounts of one person that are all switched off.
pub(super) async fn skip(
    conn: &mut Connection,
    listed: &mut Vec<Listed>,
    wrong: &mut WrongEntries,
) -> Result<()> {
    let mut switched_off = HashSet::new();
    listed.retain(|Listed { entry, .. }| {
        !entry.is_switch_off() || switched_off.insert(entry.national_id.clone())
    });
    let mut skipped = HashSet::new();
    for duplicate in find(listed, &conn.settings().issuer.country) {
        let reversed = duplicate.reversed();
        for duplicate in reversed.into_iter().chain([duplicate]) {
            let is_right = duplicate.shared == Shared::Username
                && has_name(conn, &listed[duplicate.one]).await?;
            if !is_right && skipped.insert(duplicate.one) {
                duplicate.note(listed, &mut wrong.problems);
                wrong.people.insert(listed[duplicate.one].entry.national_id.clone());
            }
        }
    }
    listed.retain(|Listed { entry, .. }| !wrong.people.contains(&entry.national_id));
    Ok(())
}

async fn has_name(conn: &mut Connection, listed: &Listed) -> Result<bool> {
    let person = people::find(conn, &listed.entry.national_id).await?;
    Ok(person.is_some_and(|person| {
        person.record.username == listed.entry.username && !person.has_own_username()
    }))
}

fn find(listed: &[Listed], home: &str) -> Vec<Duplicate> {
    let mut found = Vec::new();
    let mut numbers = HashMap::new();
    for (one, Listed { entry, .. }) in listed.iter().enumerate() {
        if let Some(other) = numbers.insert(&entry.national_id, one) {
            found.push(Duplicate { one, other, shared: Shared::Number });
        }
    }
    let mut names = HashMap::new();
    for (one, Listed { entry, .. }) in listed.iter().enumerate() {
        let Some(name) = &entry.username else { continue };
        let number = NationalId::parse(name.as_str(), home).ok();
        let number = number.filter(|number| *number != entry.national_id);
        if let Some(other) = names.insert(name, one) {
            found.push(Duplicate { one, other, shared: Shared::Username });
        } else if let Some(&other) = number.and_then(|number| numbers.get(&number)) {
            found.push(Duplicate { one, other, shared: Shared::NumberAsName });
        }
    }
    found
}

impl Duplicate {
    /// The same seen from the other entry, if that is in doubt too.
    fn reversed(&self) -> Option<Self> {
        let shared = match self.shared {
            Shared::Number => Shared::Number,
            Shared::Username => Shared::Username,
            Shared::NumberAsName => return None,
        };
        Some(Self { one: self.other, other: self.one, shared })
    }

    fn note(&self, listed: &[Listed], problems: &mut Problems) {
        let (column, cause) = match self.shared {
            Shared::Number => ("id", "cause.same-person"),
            Shared::Username | Shared::NumberAsName => ("username", "cause.same-username"),
        };
        let cause = listed[self.other].place.named_in(Message::new(cause));
        problems.add(listed[self.one].place.clone(), Some(column), cause);
    }
}
