//! The way from a card's certificate to a trusted authority, after RFC 5280, section 6.
//!
//! rustls-webpki checks the signatures. Its own path builder is not used, because it refuses the
//! critical certificate policies that real cards carry, and does not look at key usage.

use cardpass_system::clock::Time;

use crate::authority::Authority;
use crate::certificate::{Certificate, MAX_CHAIN};
use crate::refusal::Refusal;

const ANY_POLICY: &str = "2.5.29.32.0";
const WEAK_KEY: &str = "its key is too weak or of an unknown kind";

/// A certification path from a card's certificate to a trusted authority.
pub struct Path<'a> {
    /// The card's certificate, then those that the card sent to reach `authority`.
    pub below_authority: Vec<&'a Certificate>,
    /// The nearest trusted authority, whose profile applies.
    pub authority: &'a Authority,
    /// Why an authority on the path may not vouch for the card. A sound path has none.
    pub refusal: Option<Refusal>,
    /// The trusted authorities above `authority`, nearest first.
    above_authority: Vec<&'a Authority>,
}

/// One certificate of a path.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub certificate: &'a Certificate,
    /// Whether the operator trusts it. Otherwise the card sent it.
    pub is_trusted: bool,
}

/// A sound path, or else the first one that reaches a trusted authority, with its refusal.
pub fn find<'a>(
    card: &'a Certificate,
    sent: &'a [Certificate],
    trusted: &'a [Authority],
    now: Time,
) -> Result<Path<'a>, Refusal> {
    if let Some(algorithm) = card.signed().unaccepted_algorithm() {
        return Err(Refusal::WeakSignature { algorithm });
    }
    let mut first_unsound = None;
    // Each sent certificate is used once, so the work is bounded however they sign each other.
    let mut unused: Vec<&Certificate> = sent.iter().collect();
    let mut open = vec![vec![card]];
    while let Some(chain) = open.pop() {
        let top = chain[chain.len() - 1];
        for authority in trusted.iter().filter(|ca| top.is_issued_by(&ca.certificate)) {
            let mut path = Path {
                below_authority: chain.clone(),
                authority,
                refusal: None,
                above_authority: above(authority, trusted, now),
            };
            path.refusal = path.validate(trusted, now).err();
            if path.is_sound() {
                return Ok(path);
            }
            first_unsound.get_or_insert(path);
        }
        let issuers = unused.extract_if(.., |issuer| top.is_issued_by(issuer));
        open.extend(issuers.map(|issuer| [&chain[..], &[issuer]].concat()));
    }
    first_unsound.ok_or_else(|| why_no_path(card, trusted))
}

/// The refusal of a certificate that has expired, or is not valid yet.
pub fn validity_refusal(certificate: &Certificate, now: Time) -> Option<Refusal> {
    if now < certificate.not_before {
        return Some(Refusal::NotYetValid { on: certificate.not_before });
    }
    // The last second is still within the validity.
    let is_over = now.since(certificate.not_after).as_secs() > 0;
    is_over.then_some(Refusal::Expired { on: certificate.not_after })
}

impl<'a> Path<'a> {
    /// Whether every authority on it may vouch for the card.
    pub fn is_sound(&self) -> bool {
        self.refusal.is_none()
    }

    /// The certificate of the card's own issuer.
    pub fn issuer(&self) -> &'a Certificate {
        self.steps()[1].certificate
    }

    /// When the first of its certificates expires.
    pub fn expires_at(&self) -> Time {
        self.steps().iter().map(|step| step.certificate.not_after).min().unwrap_or_default()
    }

    /// Whether the card has a policy of the profile, which each authority that it sent allows.
    pub fn has_policy(&self) -> bool {
        let has = |owner: &Certificate, oid: &str| owner.policies().iter().any(|own| own == oid);
        let card = self.below_authority[0];
        let sent = &self.below_authority[1..];
        let is_allowed = |oid: &str| sent.iter().all(|ca| has(ca, oid) || has(ca, ANY_POLICY));
        let wanted = &self.authority.profile.policies;
        wanted.is_empty() || wanted.iter().any(|oid| has(card, oid) && is_allowed(oid))
    }

    /// Every certificate, from the card's upwards.
    pub(crate) fn steps(&self) -> Vec<Step<'a>> {
        let mut steps = Vec::new();
        for &certificate in &self.below_authority {
            steps.push(Step { certificate, is_trusted: false });
        }
        for &authority in std::iter::once(&self.authority).chain(&self.above_authority) {
            steps.push(Step { certificate: &authority.certificate, is_trusted: true });
        }
        steps
    }

    fn validate(&self, trusted: &[Authority], now: Time) -> Result<(), Refusal> {
        let steps = self.steps();
        let card = steps[0].certificate;
        let mut authorities_below = 0;
        for &step in &steps[1..] {
            let issuer = step.certificate;
            if let Some(cause) = step_defect(step, card, authorities_below, now) {
                return Err(Refusal::BadAuthority { authority: issuer.name(), cause });
            }
            // A certificate that a CA issued to itself does not count towards the path's length.
            if issuer.subject != issuer.issuer {
                authorities_below += 1;
            }
        }
        let top = steps[steps.len() - 1].certificate;
        if is_forged(top, trusted) {
            let cause = "the trusted CA that it names as its issuer did not sign it";
            return Err(Refusal::BadAuthority { authority: top.name(), cause });
        }
        Ok(())
    }
}

fn why_no_path(card: &Certificate, trusted: &[Authority]) -> Refusal {
    let claimed = trusted.iter().map(|ca| &ca.certificate).find(|issuer| card.claims(issuer));
    match claimed {
        Some(issuer) if issuer.weak_key.is_some() => {
            Refusal::BadAuthority { authority: issuer.name(), cause: WEAK_KEY }
        }
        _ => Refusal::Untrusted { issuer: card.issuer.short() },
    }
}

/// The trusted authorities that issued `authority`, and so on upwards.
fn above<'a>(authority: &'a Authority, trusted: &'a [Authority], now: Time) -> Vec<&'a Authority> {
    let mut line = vec![authority];
    while line.len() <= MAX_CHAIN {
        let top = &line[line.len() - 1].certificate;
        let is_new = |ca: &&Authority| {
            line.iter().all(|seen| seen.certificate.public_key() != ca.certificate.public_key())
        };
        let issuers = trusted.iter().filter(is_new).filter(|ca| top.is_issued_by(&ca.certificate));
        // Of two certificates of one authority, a valid one is taken.
        match issuers.min_by_key(|ca| validity_refusal(&ca.certificate, now).is_some()) {
            Some(issuer) => line.push(issuer),
            None => break,
        }
    }
    line.split_off(1)
}

/// Whether `top` names another trusted authority as its issuer, which did not sign it.
fn is_forged(top: &Certificate, trusted: &[Authority]) -> bool {
    let others = trusted.iter().map(|ca| &ca.certificate).filter(|ca| ca.signer() != top.signer());
    let mut claimed = others.filter(|ca| top.claims(ca) && ca.weak_key.is_none());
    top.signed().unaccepted_algorithm().is_none() && claimed.any(|ca| !top.is_issued_by(ca))
}

/// Why the authority at one step of a path may not vouch for the card.
fn step_defect(
    step: Step<'_>,
    card: &Certificate,
    authorities_below: u32,
    now: Time,
) -> Option<&'static str> {
    let issuer = step.certificate;
    if let Some(cause) = issuing_defect(issuer) {
        return Some(cause);
    }
    if !step.is_trusted
        && let Some(cause) = sent_defect(issuer)
    {
        return Some(cause);
    }
    match validity_refusal(issuer, now) {
        Some(Refusal::Expired { .. }) => return Some("its own certificate has expired"),
        Some(_) => return Some("its own certificate is not valid yet"),
        None => {}
    }
    if issuer.extensions.path_length.is_some_and(|most| authorities_below > most) {
        return Some("the path is longer than it allows");
    }
    if !issuer.extensions.allows(&card.subject) {
        return Some("its name constraints do not allow the subject");
    }
    None
}

/// What counts only against an authority that the card sent, and not against a trusted one.
fn sent_defect(issuer: &Certificate) -> Option<&'static str> {
    if issuer.extensions.extended_key_usage.is_some_and(|usage| !usage.client_auth && !usage.any) {
        Some("its extended key usage does not allow logging in")
    } else if issuer.extensions.rules_policies {
        Some("it has critical rules on policies, so it must be trusted by itself")
    } else {
        None
    }
}

/// Why a certificate can never issue others.
pub fn issuing_defect(issuer: &Certificate) -> Option<&'static str> {
    if !issuer.extensions.is_ca {
        Some("its certificate is not a CA's")
    } else if issuer.extensions.key_usage.is_some_and(|usage| !usage.key_cert_sign()) {
        Some("its key usage does not allow signing certificates")
    } else if issuer.extensions.unknown_critical.is_some() {
        Some("its certificate has a critical extension that is not understood")
    } else if issuer.weak_key.is_some() {
        Some(WEAK_KEY)
    } else {
        None
    }
}
