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

pub struct Path<'a> {
    /// The card's certificate, then those that the card sent to reach `authority`.
    pub below_authority: Vec<&'a Certificate>,
    /// The nearest trusted authority, whose profile applies.
    pub authority: &'a Authority,
    /// The trusted authorities above it, nearest first.
    pub above_authority: Vec<&'a Authority>,
}

pub fn validity_fault(certificate: &Certificate, now: Time) -> Option<Refusal> {
    if now < certificate.not_before {
        return Some(Refusal::NotYetValid { on: certificate.not_before });
    }
    // The last second is still within the validity.
    let is_over = now.since(certificate.not_after).as_secs() > 0;
    is_over.then_some(Refusal::Expired { on: certificate.not_after })
}

/// A sound path, or else the first that reaches a trusted authority, with its fault.
pub fn find<'a>(
    card: &'a Certificate,
    sent: &'a [Certificate],
    trusted: &'a [Authority],
    now: Time,
) -> Result<(Path<'a>, Option<Refusal>), Refusal> {
    if let Some(algorithm) = card.signed().unaccepted_algorithm() {
        return Err(Refusal::WeakSignature { algorithm });
    }
    let mut faulty = None;
    // Each sent certificate is used once, so the work is bounded however they sign each other.
    let mut unused = Vec::from_iter(sent);
    let mut open = vec![vec![card]];
    while let Some(chain) = open.pop() {
        let top = chain[chain.len() - 1];
        for authority in trusted.iter().filter(|it| top.is_issued_by(&it.certificate)) {
            let above_authority = above(authority, trusted, now);
            let path = Path { below_authority: chain.clone(), authority, above_authority };
            match path.fault(trusted, now) {
                None => return Ok((path, None)),
                fault => drop(faulty.get_or_insert((path, fault))),
            }
        }
        let issuers = unused.extract_if(.., |issuer| top.is_issued_by(issuer));
        open.extend(issuers.map(|issuer| [&chain[..], &[issuer]].concat()));
    }
    faulty.ok_or_else(|| match trusted.iter().find(|it| card.claims(&it.certificate)) {
        Some(Authority { certificate: issuer, .. }) if issuer.weak_key.is_some() => {
            Refusal::BadAuthority { authority: issuer.name(), cause: WEAK_KEY }
        }
        _ => Refusal::Untrusted { issuer: card.issuer.short() },
    })
}

/// The trusted authorities that issued `authority`, and so on upwards.
fn above<'a>(authority: &'a Authority, trusted: &'a [Authority], now: Time) -> Vec<&'a Authority> {
    let mut line = vec![authority];
    while line.len() <= MAX_CHAIN {
        let top = &line[line.len() - 1].certificate;
        let is_new = |it: &&Authority| {
            line.iter().all(|seen| seen.certificate.public_key() != it.certificate.public_key())
        };
        let issuers = trusted.iter().filter(is_new).filter(|it| top.is_issued_by(&it.certificate));
        // Of two issues of one authority, a valid one is taken.
        match issuers.min_by_key(|it| validity_fault(&it.certificate, now).is_some()) {
            Some(issuer) => line.push(issuer),
            None => break,
        }
    }
    line.split_off(1)
}

impl<'a> Path<'a> {
    /// Every certificate, from the card's upwards, each with its authority if it is trusted.
    pub fn steps(&self) -> Vec<(&'a Certificate, Option<&'a Authority>)> {
        let trusted = std::iter::once(self.authority).chain(self.above_authority.iter().copied());
        let sent = self.below_authority.iter().map(|&certificate| (certificate, None));
        sent.chain(trusted.map(|authority| (&authority.certificate, Some(authority)))).collect()
    }

    /// When the first of its certificates expires.
    pub fn expires_at(&self) -> Time {
        self.steps().iter().map(|(certificate, _)| certificate.not_after).min().unwrap_or_default()
    }

    /// Whether the card has a policy of the profile, which each authority that it sent allows.
    pub fn has_policy(&self) -> bool {
        let has = |it: &Certificate, oid: &str| it.extensions.policies.iter().any(|own| own == oid);
        let (card, sent) = (self.below_authority[0], &self.below_authority[1..]);
        let wanted = &self.authority.profile.policies;
        wanted.is_empty()
            || wanted.iter().any(|oid| {
                has(card, oid) && sent.iter().all(|it| has(it, oid) || has(it, ANY_POLICY))
            })
    }

    fn fault(&self, trusted: &[Authority], now: Time) -> Option<Refusal> {
        let (steps, mut authorities_below) = (self.steps(), 0);
        for &(issuer, authority) in &steps[1..] {
            let is_too_deep =
                issuer.extensions.path_length.is_some_and(|it| authorities_below > it);
            let cause = issuing_fault(issuer)
                .or_else(|| authority.map_or_else(|| sent_fault(issuer), |_| None))
                .or(match validity_fault(issuer, now) {
                    Some(Refusal::Expired { .. }) => Some("its own certificate has expired"),
                    Some(_) => Some("its own certificate is not valid yet"),
                    None if is_too_deep => Some("the path is longer than it allows"),
                    None => None,
                })
                .or((!issuer.extensions.allows(&steps[0].0.subject))
                    .then_some("its name constraints do not allow the subject"));
            if let Some(cause) = cause {
                return Some(Refusal::BadAuthority { authority: issuer.name(), cause });
            }
            authorities_below += u32::from(issuer.subject != issuer.issuer);
        }
        let (top, _) = steps[steps.len() - 1];
        is_forged(top, trusted).then(|| Refusal::BadAuthority {
            authority: top.name(),
            cause: "the trusted CA that it names as its issuer did not sign it",
        })
    }
}

fn is_forged(top: &Certificate, trusted: &[Authority]) -> bool {
    let others = trusted.iter().map(|it| &it.certificate).filter(|it| it.signer() != top.signer());
    let mut claimed = others.filter(|it| top.claims(it) && it.weak_key.is_none());
    top.signed().unaccepted_algorithm().is_none() && claimed.any(|it| !top.is_issued_by(it))
}

/// What is held only against an authority for which the operator has not spoken.
fn sent_fault(issuer: &Certificate) -> Option<&'static str> {
    if issuer.extensions.extended_key_usage.is_some_and(|it| !it.client_auth && !it.any) {
        Some("its extended key usage does not allow logging in")
    } else if issuer.extensions.rules_policies {
        Some("it has critical rules on policies, so it must be trusted by itself")
    } else {
        None
    }
}

/// Why a certificate can never issue others.
pub fn issuing_fault(issuer: &Certificate) -> Option<&'static str> {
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
