//! Whom a certificate names: after ETSI EN 319 412-1, or after an older national form.

use x509_parser::asn1_rs::{Oid, oid};
use x509_parser::oid_registry::{
    OID_X509_COMMON_NAME, OID_X509_COUNTRY_NAME, OID_X509_GIVEN_NAME, OID_X509_ORGANIZATION_NAME,
    OID_X509_SERIALNUMBER, OID_X509_SURNAME,
};

use crate::certificate::Certificate;
use crate::national_id::NationalId;
use crate::numbers;
use crate::profile::{NumberPlace, Profile};
use crate::refusal::Refusal;

const ORGANIZATION_IDENTIFIER: Oid<'static> = oid!(2.5.4.97);

/// The policies of qualified seals, and the arcs of those of Spain's administration.
const SEAL_POLICIES: [&str; 4] =
    ["0.4.0.194112.1.1.", "0.4.0.194112.1.3.", "2.16.724.1.3.5.2.", "2.16.724.1.3.5.6."];

/// The natural person whom a card names.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Holder {
    /// By which the register knows them.
    pub national_id: NationalId,
    pub given_name: Option<String>,
    pub family_name: Option<String>,
}

impl Holder {
    /// `home` is the country of a bare number, where neither profile nor certificate gives one.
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
        let (given_name, family_name) = names(card);
        Ok(Self { national_id, given_name, family_name })
    }
}

/// The subject's given names and family names.
pub fn names(card: &Certificate) -> (Option<String>, Option<String>) {
    let joined = |oid| {
        let parts = Vec::from_iter(card.subject.values(&oid));
        (!parts.is_empty()).then(|| parts.join(" "))
    };
    (joined(OID_X509_GIVEN_NAME), joined(OID_X509_SURNAME))
}

fn is_natural_person(card: &Certificate, place: &NumberPlace) -> bool {
    let first = |oid| card.subject.values(&oid).next();
    let number = first(OID_X509_SERIALNUMBER);
    let is_named = first(OID_X509_GIVEN_NAME).is_some() || first(OID_X509_SURNAME).is_some();
    // A seal may name its keeper too, so the marks of a seal go before the names.
    let is_seal_policy =
        |policy: &String| SEAL_POLICIES.iter().any(|arc| format!("{policy}.").starts_with(arc));
    let organisation = first(ORGANIZATION_IDENTIFIER).and_then(|it| it.split_once('-'));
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
        only(split.filter(|(_, it)| it.eq_ignore_ascii_case(domain))).map(|(own, _)| own.to_owned())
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

/// Of two numbers, nobody could say which is the person's.
fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Every reason against a certificate, and at least one.
#[derive(Debug, Clone)]
pub struct Refusals {
    reasons: Vec<Refusal>,
    holder: Option<Holder>,
}

impl Refusals {
    /// Their names, as the audit log has them.
    pub fn names(&self) -> String {
        Vec::from_iter(self.all().iter().map(Refusal::name)).join(",")
    }

    /// `None` if there is no reason.
    pub fn of(reasons: Vec<Refusal>, holder: Option<Holder>) -> Option<Self> {
        (!reasons.is_empty()).then_some(Self { reasons, holder })
    }

    /// The reason that the holder should hear.
    pub fn first(&self) -> &Refusal {
        &self.reasons[0]
    }

    /// All of them.
    pub fn all(&self) -> &[Refusal] {
        &self.reasons
    }

    /// Whom the certificate names, if a trusted authority signed it.
    pub fn holder(&self) -> Option<&Holder> {
        self.holder.as_ref()
    }
}

impl From<Refusal> for Refusals {
    fn from(refusal: Refusal) -> Self {
        Self { reasons: vec![refusal], holder: None }
    }
}
