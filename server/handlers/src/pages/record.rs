//! A person's entry (M3) as pages show it, and its particulars as a form asks for them.

use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{
    self, Document, DocumentKind, Organisation, Particulars, Proof, Record,
};
use cardpass_system::clock::Time;

use super::Page;
use super::form::{Answers, Mistake};
use super::question::Field;

const PROOFS: [(&str, Proof); 3] = [
    ("proof-exists", Proof::Exists),
    ("proof-belongs", Proof::Belongs),
    ("proof-represents", Proof::Represents),
];

/// Each field's label and value. The date of birth is the only particular that is always there.
pub fn facts(page: &Page, record: &Record, with_particulars: bool) -> Vec<(String, String)> {
    let Particulars { born, address, document, organisation } = &record.particulars;
    let document = document.as_ref().map(|it| {
        let message =
            if it.kind == DocumentKind::Passport { "record.passport" } else { "record.id-card" };
        page.t_with(message, "number", &it.number)
    });
    let mut facts = vec![
        ("given-name", record.given_name().map(str::to_owned)),
        ("family-name", record.family_name().map(str::to_owned)),
        ("number", Some(record.national_id.to_string())),
        ("born", born.map(|day| day.to_string())),
    ];
    facts.extend(
        [("address", address.clone()), ("document", document)]
            .into_iter()
            .filter(|_| with_particulars),
    );
    facts.push(("email", record.email.as_ref().map(|email| email.as_str().to_owned())));
    facts.push(("username", record.username.as_ref().map(|name| name.as_str().to_owned())));
    if let Some(it) = organisation.as_ref().filter(|_| with_particulars) {
        let parts =
            [Some(&it.name), it.legal_status.as_ref(), it.number.as_ref(), it.address.as_ref()];
        let proofs = it.proofs.iter().map(|proof| page.t(&format!("field.proof-{proof}")));
        facts.push((
            "organisation",
            Some(Vec::from_iter(parts.into_iter().flatten().cloned()).join(", ")),
        ));
        facts.push(("proofs", Some(Vec::from_iter(proofs).join("; ")).filter(|it| !it.is_empty())));
    }
    let shown = |(name, value): (_, Option<_>)| {
        (page.of("record", name), value.unwrap_or_else(|| page.t("record.none")))
    };
    facts.into_iter().map(shown).collect()
}

/// The form's answers for these particulars.
pub fn answers(Particulars { born, address, document, organisation }: &Particulars) -> Answers {
    let mut answers = Answers::default();
    answers.set("born", *born);
    answers.set("address", address.as_ref());
    let is_passport = document.as_ref().is_some_and(|it| it.kind == DocumentKind::Passport);
    answers.set("document-kind", is_passport.then_some("passport"));
    answers.set("document", document.as_ref().map(|it| &it.number));
    if let Some(it) = organisation {
        answers.set("organisation", Some(&it.name));
        answers.set("organisation-status", it.legal_status.as_ref());
        answers.set("organisation-number", it.number.as_ref());
        answers.set("organisation-address", it.address.as_ref());
        PROOFS
            .iter()
            .for_each(|(name, proof)| answers.set(name, it.proofs.contains(proof).then_some("on")));
    }
    answers
}

/// Only staff say which proofs were seen.
pub fn fields(page: &Page, answers: &Answers, with_proofs: bool) -> Vec<Field> {
    let kinds = ["id-card", "passport"].map(|kind| (kind.to_owned(), page.of("field", kind)));
    let mut fields = vec![
        answers.field("born", Field::day),
        answers.field("address", Field::text),
        answers.field("document-kind", Field::list).with_options(kinds),
        answers.field("document", Field::text),
        Field::heading("of-organisation"),
    ];
    let names =
        ["organisation", "organisation-status", "organisation-number", "organisation-address"];
    fields.extend(names.map(|name| answers.field(name, Field::text)));
    fields.extend(
        PROOFS.iter().filter(|_| with_proofs).map(|(name, _)| answers.field(name, Field::tick)),
    );
    fields
}

/// What those fields say.
pub fn read(answers: &Answers, now: Time, with_proofs: bool) -> Result<Particulars, Mistake> {
    let (born, address) = (
        answers.read("born", |it| people::born(it, now))?,
        answers.read("address", people::home_address)?,
    );
    let document =
        |number: &str| format!("{}:{number}", answers.get("document-kind")).parse::<Document>();
    let document = answers.read("document", document)?;
    let name = answers.read("organisation", people::name)?;
    let proofs = PROOFS.iter().filter(|(name, _)| with_proofs && answers.has(name));
    let it = Organisation {
        name: name.clone().unwrap_or_default(),
        legal_status: answers.read("organisation-status", people::name)?,
        number: answers.read("organisation-number", people::name)?,
        address: answers.read("organisation-address", people::home_address)?,
        proofs: proofs.map(|&(_, proof)| proof).collect(),
    };
    let says_more = it.legal_status.is_some()
        || it.number.is_some()
        || it.address.is_some()
        || !it.proofs.is_empty();
    if name.is_none() && says_more {
        return Err(Mistake("organisation", "wrong.empty"));
    }
    Ok(Particulars { born, address, document, organisation: name.map(|_| Box::new(it)) })
}

/// A list of the units within a scope.
pub fn units(name: &'static str, answers: &Answers, tree: &Tree, scope: &Scope) -> Field {
    let options = tree.listed(scope).into_iter().map(|(unit, name)| (unit.id.to_string(), name));
    answers.field(name, Field::list).with_options(options)
}
