//! What a run did or would do, and why one stopped.

use std::hash::{DefaultHasher, Hash, Hasher};

use cardpass_domain::people::update::{Applied, Step, UpdateError};
use cardpass_store::InternalError;
use serde::Serialize;

use super::problems::Problems;

/// What a run did, in numbers of people.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Report {
    /// People who were registered.
    pub added: usize,
    /// People whose record or affiliations changed.
    pub changed: usize,
    /// People whose affiliations ended, since the source no longer lists them.
    pub closed: usize,
    /// People whose account the source has disabled.
    pub switched_off: usize,
    /// People for whom nothing changed.
    pub unchanged: usize,
    /// People who are deleted, and stay so.
    pub skipped: usize,
    /// The wrong entries that were left out.
    pub wrong: Problems,
    /// People who keep an e-mail address that they confirmed, although the source has another.
    pub kept_emails: usize,
    /// People who keep the user name that another source gave them.
    pub kept_usernames: usize,
    /// People of whom it changes data that an officer has approved.
    pub overwrites_approved: usize,
    /// Requests for a credential that are filed.
    pub requests: usize,
    /// How many people the run may close.
    pub may_close: usize,
    /// The names of the units that the run adds.
    pub new_units: Vec<String>,
}

/// Why a run did not go through.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Stop {
    #[error(transparent)]
    Problems(#[from] Problems),
    #[error(
        "nothing was imported{}: this would close {closed} people, and at most {allowed} may be \
         closed at once",
        if *switched_off > 0 { " but the accounts that are disabled" } else { "" }
    )]
    TooManyClosed { closed: usize, allowed: usize, switched_off: usize },
    #[error("nothing was imported: people have changed since the dry run")]
    ChangedMeanwhile,
    #[error("it stopped after {stored} people, and can be repeated to store the rest: {cause}")]
    CutOff { stored: usize, cause: Box<UpdateError> },
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl Report {
    /// Whether a real run stops before it stores anything.
    pub fn closes_too_many(&self) -> bool {
        self.closed > self.may_close
    }

    /// A number that differs if the run would change, close or overwrite more or fewer people.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        [self.added, self.changed, self.closed, self.overwrites_approved].hash(&mut hasher);
        hasher.finish()
    }

    /// For how many people a dry run has a difference.
    pub fn differing(&self) -> usize {
        self.added + self.changed + self.closed + self.switched_off + self.skipped
    }

    /// The figures, by their names. Those that few runs have are left out at zero.
    pub fn counts(&self) -> Vec<(&'static str, usize)> {
        let usual = [
            ("added", self.added),
            ("changed", self.changed),
            ("closed", self.closed),
            ("unchanged", self.unchanged),
            ("skipped", self.skipped),
            ("kept_emails", self.kept_emails),
            ("requests", self.requests),
        ];
        let rare = [
            ("kept_usernames", self.kept_usernames),
            ("overwrites_approved", self.overwrites_approved),
            ("switched_off", self.switched_off),
            ("wrong", self.wrong.count),
        ];
        usual.into_iter().chain(rare.into_iter().filter(|&(_, count)| count > 0)).collect()
    }

    pub(super) fn count(&mut self, step: &Step) {
        self.kept_emails += usize::from(step.kept_email);
        self.kept_usernames += usize::from(step.kept_username);
        let counter = match step.applied {
            Applied::Added => &mut self.added,
            Applied::Changed => &mut self.changed,
            Applied::Closed => &mut self.closed,
            Applied::SwitchedOff => &mut self.switched_off,
            Applied::Unchanged => &mut self.unchanged,
            Applied::Skipped => &mut self.skipped,
        };
        *counter += 1;
    }
}
