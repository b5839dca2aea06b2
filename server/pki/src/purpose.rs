//! Whether a certificate is made for logging in.

use x509_parser::oid_registry::OID_X509_SERIALNUMBER;

use crate::certificate::Certificate;
use crate::refusal::Refusal;

/// The policies of PIV and PIV-I card authentication, and of their test cards.
const CARD_AUTHENTICATION: [&str; 4] = [
    "2.16.840.1.101.3.2.1.3.17",
    "2.16.840.1.101.3.2.1.3.19",
    "2.16.840.1.101.3.2.1.3.46",
    "2.16.840.1.101.3.2.1.48.13",
];

pub fn faults(card: &Certificate) -> impl Iterator<Item = Refusal> {
    let unknown = card.extensions.unknown_critical.clone();
    [
        is_the_cards_own(card).then_some(Refusal::CardAuthentication).or_else(|| usage_fault(card)),
        unknown.map(|oid| Refusal::UnknownExtension { oid }),
        card.weak_key.clone().map(|key| Refusal::WeakKey { key }),
    ]
    .into_iter()
    .flatten()
}

/// A PIV card's own key works without the PIN. Its subject has the card's number, and no name.
fn is_the_cards_own(card: &Certificate) -> bool {
    let fasc_ns = &card.extensions.other_names.fasc_ns;
    let is_fasc_n = |number: &str| hex::decode(number).is_ok_and(|it| fasc_ns.contains(&it));
    card.extensions.policies.iter().any(|it| CARD_AUTHENTICATION.contains(&it.as_str()))
        || card.subject.values(&OID_X509_SERIALNUMBER).any(is_fasc_n)
}

fn usage_fault(card: &Certificate) -> Option<Refusal> {
    let (usage, extended) = (card.extensions.key_usage, card.extensions.extended_key_usage);
    let names_login = extended.is_some_and(|extended| extended.client_auth);
    let can_prove = usage.map_or(names_login, |usage| usage.digital_signature());
    // One certificate may serve for both. Then it names logging in, or is plainly for everything.
    let is_for_all =
        extended.is_none() && usage.is_some_and(|it| it.key_encipherment() || it.key_agreement());
    let serves_both = can_prove && (names_login || is_for_all);
    if usage.is_some_and(|usage| usage.non_repudiation()) && !serves_both {
        return Some(Refusal::ForSigning);
    }
    let allows_login = names_login || extended.is_none_or(|extended| extended.any);
    (!can_prove || !allows_login || card.extensions.is_ca).then_some(Refusal::NotForLogin)
}
