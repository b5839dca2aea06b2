//! Whether a certificate is revoked: the evidence, and how it is weighed.

mod answers;
pub(super) mod crl;
pub(super) mod delta;
mod files;
pub(super) mod lists;
pub(super) mod named;
pub(super) mod ocsp;
mod reason;
pub mod sources;

use std::time::Duration;

pub use files::Files;
pub use reason::{Reason, Revocation};

use super::Certificate;
use super::path::Path;
use super::trust::Authority;
use crate::support::clock::Time;
use crate::support::{Instance, Result, View};

/// How far an issuer's clock may be ahead of ours.
const CLOCK_SKEW: Duration = Duration::from_mins(5);

/// One step of a path.
pub struct Question<'a> {
    pub certificate: &'a Certificate,
    pub issuer: &'a Certificate,
    /// Whose lists count: the issuer, then its other keys further up the path.
    list_signers: Vec<&'a Certificate>,
    /// The authority whose profile applies to the path.
    authority: &'a Authority,
    /// An authority that the operator trusts needs a status only if a list covers it.
    is_trusted: bool,
    /// Only a sound path's addresses are fetched.
    may_fetch: bool,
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
struct Word {
    at: Time,
    revocation: Option<Revocation>,
    /// `Nothing` once it is stale.
    basis: Basis,
}

/// Where the check looks.
pub enum Evidence<'a> {
    /// Only at the store, so it can be used within a transaction.
    Stored(&'a mut View),
    /// At the store, after asking the issuer where that is needed.
    Fetched(&'a Instance, Asking),
    Files(&'a Files),
    LeftAside,
}

/// When a responder is asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asking {
    /// Unless it has just answered.
    Login,
    /// Unless a fresh list speaks for the certificate.
    Review,
}

impl<'a> Question<'a> {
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
    fn weigh(&self, lists: &[Word], answer: Option<Word>) -> Status {
        let all = || lists.iter().chain(&answer);
        let is_end = |word: &&Word| word.revocation.is_some_and(|it| it.reason != Reason::Hold);
        let is_outdated = |word: &Word| {
            let is_later = |list: &Word| list.at > word.at && list.basis != Basis::Nothing;
            word.basis == Basis::Nothing && lists.iter().any(is_later)
        };
        let revocation = (all().filter(is_end).max_by_key(|word| word.at))
            .and_then(|word| word.revocation)
            .or(all().filter(|word| !is_outdated(word)).find_map(|word| word.revocation));
        let says_good = |word: &&Word| revocation.is_some() || word.revocation.is_none();
        let has = |basis| all().filter(says_good).any(|word| word.basis == basis);
        let basis = match () {
            () if has(Basis::List) => Basis::List,
            () if has(Basis::Other) || (self.is_trusted && lists.is_empty()) => Basis::Other,
            () => Basis::Nothing,
        };
        Status { revocation, basis }
    }
}

impl Evidence<'_> {
    pub async fn status(&mut self, question: &Question<'_>, now: Time) -> Result<Status> {
        match self {
            Self::Stored(view) => stored(view, question, now, answers::KEPT_FOR_A_CHANGE).await,
            Self::Fetched(instance, asking) => fetched(instance, question, now, *asking).await,
            Self::Files(files) => Ok(files.status(question, now)),
            Self::LeftAside => Ok(Status { revocation: None, basis: Basis::Other }),
        }
    }
}

async fn stored(
    view: &mut View,
    question: &Question<'_>,
    now: Time,
    kept: Duration,
) -> Result<Status> {
    let lists = lists::words(view, question, now).await?;
    Ok(question.weigh(&lists, answers::find(view, question, now, kept).await?))
}

async fn fetched(
    instance: &Instance,
    question: &Question<'_>,
    now: Time,
    asking: Asking,
) -> Result<Status> {
    let view = &mut instance.read();
    let known = stored(view, question, now, answers::REUSED).await?;
    let has_ended = known.revocation.is_some_and(|it| it.reason != Reason::Hold);
    if !question.may_fetch || (has_ended && asking == Asking::Login) {
        return Ok(known);
    }
    let must_ask = match asking {
        Asking::Login => {
            let answer = answers::find(view, question, now, answers::REUSED).await?;
            answer.is_none_or(|answer| answer.basis == Basis::Nothing)
        }
        Asking::Review => known.basis != Basis::List,
    };
    let is_answered = must_ask && answers::ask(instance, question).await?;
    named::learn(instance, question, !is_answered && known.basis == Basis::Nothing).await?;
    stored(view, question, now, answers::REUSED).await
}

/// Removes replaced lists and old answers.
pub async fn tidy(instance: &Instance) -> Result<()> {
    lists::forget_discarded(instance).await?;
    answers::forget_old(instance).await
}
