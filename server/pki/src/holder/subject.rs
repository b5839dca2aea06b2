//! Whom a certificate names: after ETSI EN 319 412-1, or after an older national form.

use x509_parser::asn1_rs::{Oid, oid};
use x509_parser::oid_registry::{
    OID_X509_COMMON_NAME, OID_X509_COUNTRY_NAME, OID_X509_GIVEN_NAME, OID_X509_ORGANIZATION_NAME,
    OID_X509_SERIALNUMBER, OID_X509_SURNAME,
};

use super::numbers;
use crate::certificate::Certificate;
use crate::national_id::NationalId;
use crate::profile::{NumberPlace, Profile};
use crate::refusal::Refusal;

const ORGANIZATION_IDENTIFIER: Oid<'static> = oid!(2.5.4.97);

/// The policies of qualified seals, and the arcs of those of Spain's administration.
const SEAL_POLICIES: [&str; 4] =
    ["0.4.0.194112.1.1.", "0.4.0.194112.1.3.", "2.16.724.1.3.5.2.", "2.16.724.1.3.5.6."];

/// The natural person whom a card names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Holder {
    /// The id by which Cardpass knows them.
    pub national_id: NationalId,
    /// Their given names, if the certificate has any.
    pub given_name: Option<String>,
    /// Their family names, if the certificate has any.
    pub family_name: Option<String>,
}

impl Holder {
    /// Reads the holder. `home` is the country of a bare number, if neither the profile nor the
    /// certificate gives one.
    pub fn read(card: &Certificate, profile: &Profile, home: &str) -> Result<Self, Refusal> {
        if !is_natural_person(card, &profile.number) {
            return Err(Refusal::NotAPerson);
        }
        let of_subject = card.subject.values(&OID_X509_COUNTRY_NAME).next();
        let country = profile.country.as_deref().or(of_subject).unwrap_or(home);
        let national_id = national_id(card, &profile.number, country).ok_or_else(|| {
            let names = &card.extensions.other_names;
            let has_other = !names.fasc_ns.is_empty() || !names.upns.is_empty();
            Refusal::NoNumber { may_be_elsewhere: has_other || !names.emails.is_empty() }
        })?;
        if profile.country.as_deref().is_some_and(|only| only != national_id.country()) {
            return Err(Refusal::OtherCountry { country: national_id.country().to_owned() });
        }
        let Names { given_name, family_name } = Names::of(card);
        Ok(Self { national_id, given_name, family_name })
    }
}

/// The names in a certificate's subject.
#[derive(Debug, Default)]
pub struct Names {
    /// The given names, with spaces between them.
    pub given_name: Option<String>,
    /// The family names, with spaces between them.
    pub family_name: Option<String>,
}

impl Names {
    /// Reads them, whether or not the certificate is a natural person's.
    pub fn of(card: &Certificate) -> Self {
        let joined = |oid| {
            let parts: Vec<&str> = card.subject.values(&oid).collect();
            (!parts.is_empty()).then(|| parts.join(" "))
        };
        Self { given_name: joined(OID_X509_GIVEN_NAME), family_name: joined(OID_X509_SURNAME) }
    }
}

fn is_natural_person(card: &Certificate, place: &NumberPlace) -> bool {
    let first = |oid| card.subject.values(&oid).next();
    let number = first(OID_X509_SERIALNUMBER);
    let is_named = first(OID_X509_GIVEN_NAME).is_some() || first(OID_X509_SURNAME).is_some();
    // A seal may also name the person who keeps it, so the marks of a seal outweigh the names.
    let is_seal_policy =
        |policy: &String| SEAL_POLICIES.iter().any(|arc| format!("{policy}.").starts_with(arc));
    let organisation = first(ORGANIZATION_IDENTIFIER).and_then(|id| id.split_once('-'));
    // A Spanish sole trader's tax number is their own. A company's begins with another letter.
    let may_be_own =
        |number: &str| is_named && number.starts_with(|c| matches!(c, '0'..='9' | 'X'..='Z'));
    let is_seal = card.extensions.is_of_legal_person
        || card.extensions.policies.iter().any(is_seal_policy)
        || number.is_some_and(numbers::is_of_organisation)
        || organisation.is_some_and(|(_, its)| number == Some(its) && !may_be_own(its));

    let has_personal_number = number.is_some_and(numbers::is_personal);
    // PIV and campus cards have the organisation and a common name, and no more.
    let others = &card.extensions.other_names;
    let is_member = first(OID_X509_COMMON_NAME).is_some()
        && (*place != NumberPlace::Subject
            || (number.is_none() && !(others.fasc_ns.is_empty() && others.upns.is_empty())));
    let is_of_no_organisation = first(OID_X509_ORGANIZATION_NAME).is_none();
    !is_seal && (is_named || has_personal_number || is_member || is_of_no_organisation)
}

fn national_id(card: &Certificate, place: &NumberPlace, country: &str) -> Option<NationalId> {
    let others = &card.extensions.other_names;
    let in_domain = |addresses: &[String], domain: &str| {
        let split = addresses.iter().filter_map(|address| address.rsplit_once('@'));
        let (local_part, _) = only(split.filter(|(_, host)| host.eq_ignore_ascii_case(domain)))?;
        Some(local_part.to_owned())
    };
    let number = match place {
        NumberPlace::Subject => {
            let common_name = card.subject.values(&OID_X509_COMMON_NAME).next();
            let is_italian = country.eq_ignore_ascii_case("IT");
            match common_name.and_then(numbers::italian_tax_code).filter(|_| is_italian) {
                Some(code) => code.to_owned(),
                None => {
                    let serial_number = only(card.subject.values(&OID_X509_SERIALNUMBER))?;
                    return numbers::in_serial_number(serial_number, country);
                }
            }
        }
        NumberPlace::FascN => numbers::in_fasc_n(only(others.fasc_ns.iter())?)?,
        NumberPlace::Upn(domain) => in_domain(&others.upns, domain)?,
        NumberPlace::Email(domain) => in_domain(&others.emails, domain)?,
    };
    NationalId::new(country, &number).ok()
}

/// The item, if there is exactly one. Of two numbers, nobody could say which is the person's.
fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.next().is_none().then_some(first)
}
