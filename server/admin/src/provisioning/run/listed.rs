//! The entries that a source hands to a run.

use std::collections::HashSet;

use cardpass_domain::people::update::Entry;
use cardpass_pki::NationalId;

use super::problems::{Place, Problems};

/// An entry, and where its source has it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Listed {
    /// Where.
    pub place: Place,
    /// What the source says of the person.
    pub entry: Entry,
}

/// The wrong entries that a source has left out before its run.
#[derive(Debug, Clone, Default)]
pub struct WrongEntries {
    /// What is wrong with them.
    pub problems: Problems,
    /// Their people, who stay as they are.
    pub people: HashSet<NationalId>,
}
