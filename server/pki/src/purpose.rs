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

/// Every reason why the certificate's purpose, extensions or key do not allow a login.
pub fn refusals(card: &Certificate) -> Vec<Refusal> {
    let mut refusals = Vec::new();
    if is_the_cards_own(card) {
        refusals.push(Refusal::CardAuthentication);
    } else if let Some(refusal) = usage_refusal(card) {
        refusals.push(refusal);
    }
    if let Some(oid) = &card.extensions.unknown_critical {
        refusals.push(Refusal::UnknownExtension { oid: oid.clone() });
    }
    if let Some(key) = &card.weak_key {
        refusals.push(Refusal::WeakKey { key: key.clone() });
    }
    refusals
}

/// A PIV card's own key works without the PIN. Its subject has the card's number, and no name.
fn is_the_cards_own(card: &Certificate) -> bool {
    let fasc_ns = &card.extensions.other_names.fasc_ns;
    let is_fasc_n =
        |number: &str| hex::decode(number).is_ok_and(|octets| fasc_ns.contains(&octets));
    card.extensions.policies.iter().any(|oid| CARD_AUTHENTICATION.contains(&oid.as_str()))
        || card.subject.values(&OID_X509_SERIALNUMBER).any(is_fasc_n)
}

fn usage_refusal(card: &Certificate) -> Option<Refusal> {
    let usage = card.extensions.key_usage;
    let extended = card.extensions.extended_key_usage;
    let names_login = extended.is_some_and(|extended| extended.client_auth);
    let can_prove = usage.map_or(names_login, |usage| usage.digital_signature());
    // One certificate may serve for both signing and logging in. Then its extended key usage names
    // logging in, or it has none and its key is also for encryption.
    let is_for_all = extended.is_none()
        && usage.is_some_and(|usage| usage.key_encipherment() || usage.key_agreement());
    let serves_both = can_prove && (names_login || is_for_all);
    if usage.is_some_and(|usage| usage.non_repudiation()) && !serves_both {
        return Some(Refusal::ForSigning);
    }
    let allows_login = names_login || extended.is_none_or(|extended| extended.any);
    (!can_prove || !allows_login || card.extensions.is_ca).then_some(Refusal::NotForLogin)
}
