//! The status of a certificate, from all that lists and responders say about it.

use std::time::Duration;

use cardpass_system::clock::Time;

use super::reason::Revocation;
use crate::authority::Authority;
use crate::certificate::Certificate;
use crate::path::Path;

/// How far an issuer's clock may be ahead of ours.
pub const CLOCK_SKEW: Duration = Duration::from_mins(5);

/// The question whether one certificate of a path is revoked.
pub struct StatusQuery<'a> {
    /// The certificate in question.
    pub certificate: &'a Certificate,
    /// The certificate of its issuer.
    pub issuer: &'a Certificate,
    /// Whose lists count: the issuer, then its other keys further up the path.
    pub list_signers: Vec<&'a Certificate>,
    /// The authority whose profile applies to the path.
    pub authority: &'a Authority,
    /// Whether the operator trusts the certificate. Then it needs a status only if a list covers
    /// it.
    pub is_trusted: bool,
    /// Whether the addresses in the certificate may be fetched, which needs a sound path.
    pub may_fetch: bool,
}

/// The conclusion from all the evidence about one certificate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Status {
    /// Its revocation or hold, if it has one.
    pub revocation: Option<Revocation>,
    /// The best fresh evidence for that.
    pub basis: Basis,
}

/// The best fresh evidence that there is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// A list of the issuer itself.
    List,
    /// An OCSP answer, a list under another of the issuer's keys, or the operator's trust.
    Other,
    /// There is no fresh evidence.
    Nothing,
}

/// What one list or answer says of one certificate.
#[derive(Debug, Clone, Copy)]
pub struct Statement {
    /// The date of the list or answer.
    pub at: Time,
    /// The revocation or hold that it reports.
    pub revocation: Option<Revocation>,
    /// What kind of evidence it is. That is `Nothing` once it is stale.
    pub basis: Basis,
}

impl<'a> StatusQuery<'a> {
    /// One query for each certificate of a path that has its issuer on the path, the card's first.
    pub fn along(path: &Path<'a>) -> Vec<Self> {
        let steps = path.steps();
        let mut queries = Vec::new();
        for index in 1..steps.len() {
            let step = steps[index - 1];
            let issuer = steps[index].certificate;
            let above = steps[index..].iter().map(|step| step.certificate);
            queries.push(Self {
                certificate: step.certificate,
                issuer,
                list_signers: above.filter(|signer| signer.subject == issuer.subject).collect(),
                authority: path.authority,
                is_trusted: step.is_trusted,
                may_fetch: path.is_sound() && !step.is_trusted,
            });
        }
        queries
    }

    /// Combines what the lists and a responder say.
    ///
    /// A final revocation counts for ever, whichever source reported it. A hold lasts until its
    /// own source lifts it, or until that source is stale and a later, fresh list lacks the hold.
    pub fn weigh(&self, lists: &[Statement], answer: Option<Statement>) -> Status {
        let all = || lists.iter().chain(&answer);
        let is_final = |said: &&Statement| said.revocation.is_some_and(Revocation::is_final);
        let is_outdated = |said: &Statement| {
            let is_later = |list: &Statement| list.at > said.at && list.basis != Basis::Nothing;
            said.basis == Basis::Nothing && lists.iter().any(is_later)
        };
        let revocation = match all().filter(is_final).max_by_key(|said| said.at) {
            Some(latest) => latest.revocation,
            None => all().filter(|said| !is_outdated(said)).find_map(|said| said.revocation),
        };

        // A statement that reports a revocation is no evidence that the certificate is good.
        let counts = |said: &&Statement| revocation.is_some() || said.revocation.is_none();
        let has = |basis| all().filter(counts).any(|said| said.basis == basis);
        let basis = if has(Basis::List) {
            Basis::List
        } else if has(Basis::Other) || (self.is_trusted && lists.is_empty()) {
            Basis::Other
        } else {
            Basis::Nothing
        };
        Status { revocation, basis }
    }
}
