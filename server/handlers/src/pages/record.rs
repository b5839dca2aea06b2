//! A person's entry (M3) as pages show it, and its particulars as a form asks for them.

use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{
    self, Document, DocumentKind, Organisation, Particulars, Proof, Record,
};
use cardpass_system::clock::Time;

use super::field::Field;
use super::form::{Answers, Mistake, Mistakes};
use super::page::Page;

const PROOFS: [(&str, Proof); 3] = [
    ("proof-exists", Proof::Exists),
    ("proof-belongs", Proof::Belongs),
    ("proof-represents", Proof::Represents),
];

/// Each field's label and value, for staff. The date of birth is the only particular that is always
/// there.
pub fn facts(page: &Page, record: &Record, with_particulars: bool) -> Vec<(String, String)> {
    let mut facts = Vec::new();
    for (name, value) in values(page, record, with_particulars) {
        facts.push((page.of("record", name), value.unwrap_or_else(|| page.t("record.none"))));
    }
    facts
}

/// The label and value of each field that is filled in, for the person themselves.
pub fn own_facts(page: &Page, record: &Record) -> Vec<(String, String)> {
    let mut facts = Vec::new();
    for (name, value) in values(page, record, true) {
        let value =
            if name == "number" { Some(page.own_number(&record.national_id)) } else { value };
        facts.extend(value.map(|value| (page.of("record", name), value)));
    }
    facts
}

fn values(
    page: &Page,
    record: &Record,
    with_particulars: bool,
) -> Vec<(&'static str, Option<String>)> {
    let Particulars { born, address, document, organisation } = &record.particulars;
    let mut facts = vec![
        ("given-name", record.given_name().map(str::to_owned)),
        ("family-name", record.family_name().map(str::to_owned)),
        ("number", Some(record.national_id.to_string())),
        ("born", born.map(|day| page.language.day(day))),
    ];
    if with_particulars {
        facts.push(("address", address.clone()));
        facts.push(("document", document.as_ref().map(|document| document_text(page, document))));
    }
    facts.push(("email", record.email.as_ref().map(|email| email.as_str().to_owned())));
    facts.push(("username", record.username.as_ref().map(|name| name.as_str().to_owned())));
    if with_particulars && let Some(organisation) = organisation {
        facts.push(("organisation", Some(organisation_text(organisation))));
        facts.push(("proofs", proofs_text(page, organisation)));
    }
    facts
}

fn document_text(page: &Page, document: &Document) -> String {
    let is_passport = document.kind == DocumentKind::Passport;
    let message = if is_passport { "record.passport" } else { "record.id-card" };
    page.t_with(message, "number", &document.number)
}

fn organisation_text(organisation: &Organisation) -> String {
    let mut parts = vec![organisation.name.as_str()];
    parts.extend(organisation.legal_status.as_deref());
    parts.extend(organisation.number.as_deref());
    parts.extend(organisation.address.as_deref());
    parts.join(", ")
}

fn proofs_text(page: &Page, organisation: &Organisation) -> Option<String> {
    let proofs: Vec<String> =
        organisation.proofs.iter().map(|proof| page.t(&format!("field.proof-{proof}"))).collect();
    (!proofs.is_empty()).then(|| proofs.join("; "))
}

/// The form's answers for these particulars.
pub fn answers(particulars: &Particulars) -> Answers {
    let mut answers = Answers::default();
    answers.set("born", particulars.born);
    answers.set("address", particulars.address.as_ref());
    if let Some(document) = &particulars.document {
        let is_passport = document.kind == DocumentKind::Passport;
        answers.set("document-kind", is_passport.then_some("passport"));
        answers.set("document", Some(&document.number));
    }
    if let Some(organisation) = &particulars.organisation {
        answers.set("organisation", Some(&organisation.name));
        answers.set("organisation-status", organisation.legal_status.as_ref());
        answers.set("organisation-number", organisation.number.as_ref());
        answers.set("organisation-address", organisation.address.as_ref());
        for (name, proof) in PROOFS {
            answers.set(name, organisation.proofs.contains(&proof).then_some("on"));
        }
    }
    answers
}

/// The form's fields for the particulars. Only staff say which proofs were seen.
pub fn fields(
    page: &Page,
    answers: &Answers,
    with_proofs: bool,
    is_optional: impl Fn(&str) -> bool,
) -> Vec<Field> {
    let kinds = ["id-card", "passport"].map(|kind| (kind.to_owned(), page.of("field", kind)));
    let mut fields = vec![
        answers.field("born", Field::day).optional(is_optional("born")),
        answers.field("address", Field::text).optional(is_optional("address")),
        answers.field("document-kind", Field::list).with_options(kinds),
        answers.field("document", Field::text).optional(is_optional("document")),
    ];
    let mut of_organisation = vec![answers.field("organisation", Field::text)];
    for name in ["organisation-status", "organisation-number", "organisation-address"] {
        of_organisation.push(answers.field(name, Field::text).optional(true));
    }
    if with_proofs {
        of_organisation.extend(PROOFS.map(|(name, _)| answers.field(name, Field::tick)));
    }
    if with_proofs || is_optional("organisation") {
        of_organisation = Field::folded("of-organisation", of_organisation);
    }
    fields.extend(of_organisation);
    fields
}

/// What those fields say. A field with a mistake is left out.
pub fn read(
    answers: &Answers,
    now: Time,
    with_proofs: bool,
    mistakes: &mut Mistakes,
) -> Particulars {
    let born = answers.read("born", |typed| people::born(typed, now));
    let address = answers.read("address", people::home_address);
    let document =
        |number: &str| format!("{}:{number}", answers.get("document-kind")).parse::<Document>();
    let document = answers.read("document", document);
    Particulars {
        born: mistakes.check(born).flatten(),
        address: mistakes.check(address).flatten(),
        document: mistakes.check(document).flatten(),
        organisation: read_organisation(answers, with_proofs, mistakes).map(Box::new),
    }
}

fn read_organisation(
    answers: &Answers,
    with_proofs: bool,
    mistakes: &mut Mistakes,
) -> Option<Organisation> {
    let mut text =
        |field, parse: fn(&str) -> _| mistakes.check(answers.read(field, parse)).flatten();
    let name = text("organisation", people::name);
    let legal_status = text("organisation-status", people::name);
    let number = text("organisation-number", people::name);
    let address = text("organisation-address", people::home_address);
    let ticked = PROOFS.iter().filter(|(name, _)| with_proofs && answers.has(name));
    let proofs: Vec<Proof> = ticked.map(|&(_, proof)| proof).collect();
    let says_more =
        legal_status.is_some() || number.is_some() || address.is_some() || !proofs.is_empty();
    if name.is_none() && says_more {
        mistakes.add(Mistake("organisation", "wrong.empty"));
    }
    Some(Organisation { name: name?, legal_status, number, address, proofs })
}

/// A list of the units within a scope.
pub fn units(name: &'static str, answers: &Answers, tree: &Tree, scope: &Scope) -> Field {
    let options = tree.listed(scope).into_iter().map(|(unit, name)| (unit.id.to_string(), name));
    answers.field(name, Field::list).with_options(options)
}
