//! The status of a certificate, from all that lists and responders say about it.

use std::time::Duration;

use cardpass_system::clock::Time;

use super::reason::{Reason, Revocation};
use crate::authority::Authority;
use crate::certificate::Certificate;
use crate::path::Path;

/// How far an issuer's clock may be ahead of ours.
pub const CLOCK_SKEW: Duration = Duration::from_mins(5);

/// One step of a path.
pub struct StatusQuery<'a> {
    pub certificate: &'a Certificate,
    pub issuer: &'a Certificate,
    /// Whose lists count: the issuer, then its other keys further up the path.
    pub list_signers: Vec<&'a Certificate>,
    /// The authority whose profile applies to the path.
    pub authority: &'a Authority,
    /// An authority that the operator trusts needs a status only if a list covers it.
    pub is_trusted: bool,
    /// Only a sound path's addresses are fetched.
    pub may_fetch: bool,
}

/// What the evidence comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Status {
    pub revocation: Option<Revocation>,
    pub basis: Basis,
}

/// The best fresh evidence that there is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// A list of the issuer itself.
    List,
    /// An OCSP answer, a list under another of the issuer's keys, or the operator's word.
    Other,
    Nothing,
}

/// What one list or answer says of one certificate.
#[derive(Debug, Clone, Copy)]
pub struct Statement {
    pub at: Time,
    pub revocation: Option<Revocation>,
    /// `Nothing` once it is stale.
    pub basis: Basis,
}

impl<'a> StatusQuery<'a> {
    pub fn along(path: &Path<'a>, is_sound: bool) -> Vec<Self> {
        let steps = path.steps();
        let questions = (1..steps.len()).map(|place| {
            let ((certificate, trusted), (issuer, _)) = (steps[place - 1], steps[place]);
            let above = steps[place..].iter().map(|&(signer, _)| signer);
            Self {
                certificate,
                issuer,
                list_signers: above.filter(|signer| signer.subject == issuer.subject).collect(),
                authority: path.authority,
                is_trusted: trusted.is_some(),
                may_fetch: is_sound && trusted.is_none(),
            }
        });
        questions.collect()
    }

    /// An end is for good, whoever tells of it and however long ago. A hold lasts until its own
    /// source lifts it, or has gone stale while a later list does not have it.
    pub fn weigh(&self, lists: &[Statement], answer: Option<Statement>) -> Status {
        let all = || lists.iter().chain(&answer);
        let is_end =
            |word: &&Statement| word.revocation.is_some_and(|it| it.reason != Reason::Hold);
        let is_outdated = |word: &Statement| {
            let is_later = |list: &Statement| list.at > word.at && list.basis != Basis::Nothing;
            word.basis == Basis::Nothing && lists.iter().any(is_later)
        };
        let revocation = (all().filter(is_end).max_by_key(|word| word.at))
            .and_then(|word| word.revocation)
            .or(all().filter(|word| !is_outdated(word)).find_map(|word| word.revocation));
        let says_good = |word: &&Statement| revocation.is_some() || word.revocation.is_none();
        let has = |basis| all().filter(says_good).any(|word| word.basis == basis);
        let basis = match () {
            () if has(Basis::List) => Basis::List,
            () if has(Basis::Other) || (self.is_trusted && lists.is_empty()) => Basis::Other,
            () => Basis::Nothing,
        };
        Status { revocation, basis }
    }
}
