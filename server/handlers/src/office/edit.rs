//! Adding a person, and changing their entry.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::audit::Change;
use cardpass_domain::config::PersonField;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::{self, Applied, Entry, Source, UnitRef, UpdateError};
use cardpass_domain::people::{self, Person};
use cardpass_domain::requests::decision;
use cardpass_domain::staff::Permission;
use cardpass_pki::NationalId;
use cardpass_system::clock::Time;

use super::visitor::{InOffice, Posted};
use crate::pages::{
    Action, Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, record,
};

pub async fn get_new(me: InOffice) -> Answer {
    Ok(new_question(&me, &Answers::default()).await?.into_response())
}

async fn new_question(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let (scope, tree) = me.units(Permission::Edit).await?;
    let question = Question::new(me.page(), "add-person", "/office/people/new")
        .field(answers.field("id", Field::text));
    Ok(question.fields(fields(&me.page(), answers, &tree, &scope)).link("action-cancel", "/office"))
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    let (_, tree) = me.units(Permission::Edit).await?;
    let id =
        NationalId::parse(&answers.get("id").replace(' ', ""), &me.app.settings().issuer.country);
    let read = id
        .or(Err(Mistake("id", "wrong.id")))
        .and_then(|id| Ok((entry(id, &answers, me.app.now())?, answers.picked("unit")?)));
    let mistake = match read {
        Ok((entry, _)) if entry.national_id == me.member.national_id => {
            return Err(Problem::OwnRecord);
        }
        Ok((entry, unit)) => {
            let mut source = me.source(&tree, unit)?;
            source.only_adds = true;
            source.spared = me.spared(Permission::Edit).await?;
            match save(me.begin().await?, entry, &source).await? {
                Ok(id) => return go_to(&format!("/office/people/{id}?done-saved")),
                Err(mistake) => mistake,
            }
        }
        Err(mistake) => mistake,
    };
    Ok(new_question(&me, &answers).await?.mistaken(mistake))
}

pub async fn get(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    let (page, person) = me.look_at(id, Permission::Edit).await?;
    let (record, mut answers) = (&person.record, record::answers(&person.record.particulars));
    answers.set("given-name", Some(&record.given_name));
    answers.set("family-name", Some(&record.family_name));
    answers.set("email", record.email.as_ref().map(|it| it.as_str()));
    answers.set("username", record.username.as_ref().map(|it| it.as_str()));
    answers.set("unit", Some(person.unit));
    answers.set("stamp", Some(decision::stamp(&me.read(), record)));
    Ok(question(&me, page, &person, &answers).await?.into_response())
}

async fn question(
    me: &InOffice,
    page: Page,
    person: &Person,
    answers: &Answers,
) -> Result<Question, Problem> {
    let (_, tree) = me.units(Permission::Edit).await?;
    let base = tree.get(me.base(Permission::Edit, &tree, person.unit)?).map(|it| it.path.clone());
    let (fields, address) =
        (fields(&page, answers, &tree, &Scope::of(base)), format!("/office/people/{}", person.id));
    let question = Question::new(page, "edit-person", format!("{address}/edit"));
    Ok(question
        .field(answers.field("stamp", Field::hidden))
        .fields(fields)
        .link("action-cancel", address))
}

pub async fn post(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let (mut change, person) = me.begin_on(id, Permission::Edit).await?;
    // The form holds every field, so it would undo what somebody else has changed meanwhile.
    if answers.get("stamp") != decision::stamp(&change, &person.record) {
        let again = Action::link("action-start-again", format!("/office/people/{id}/edit"));
        return Ok(me.page().notice(StatusCode::CONFLICT, "changed-meanwhile", again));
    }
    let source = me.source(&Tree::load(&mut change).await?, person.unit)?;
    let outcome = match entry(person.record.national_id.clone(), &answers, change.now()) {
        Ok(entry) if person.email_is_own && entry.email != person.record.email => {
            drop(change);
            Err(Mistake("email", "wrong.own-email"))
        }
        Ok(entry) => {
            save(change, Entry { cleared: PersonField::ALL.into(), ..entry }, &source).await?
        }
        Err(mistake) => {
            drop(change);
            Err(mistake)
        }
    };
    match outcome {
        Ok(_) => go_to(&format!("/office/people/{id}?done-saved")),
        Err(mistake) => {
            let (page, person) = me.look_at(id, Permission::Edit).await?;
            Ok(question(&me, page, &person, &answers).await?.mistaken(mistake))
        }
    }
}

fn fields(page: &Page, answers: &Answers, tree: &Tree, scope: &Scope) -> Vec<Field> {
    let mut fields = Vec::from(
        ["given-name", "family-name", "email", "username"]
            .map(|name| answers.field(name, Field::text)),
    );
    fields.push(record::units("unit", answers, tree, scope));
    fields.extend(record::fields(page, answers, true));
    fields
}

fn entry(id: NationalId, answers: &Answers, now: Time) -> Result<Entry, Mistake> {
    let name = |field| answers.read(field, people::name).map(Option::unwrap_or_default).map(Some);
    Ok(Entry {
        given_name: name("given-name")?,
        family_name: name("family-name")?,
        email: answers.read("email", str::parse)?,
        username: answers.read("username", str::parse)?,
        unit: Some(UnitRef::Id(answers.picked("unit")?)),
        particulars: record::read(answers, now, true)?,
        ..Entry::new(id)
    })
}

/// Applies an entry and commits, or says which field is in the way.
pub async fn save(
    mut change: Change,
    entry: Entry,
    source: &Source,
) -> Result<Result<PersonId, Mistake>, Problem> {
    Ok(Err(match update::apply(&mut change, entry, source).await {
        Ok((person, _)) if source.spared.contains(&person.record.national_id) => {
            return Err(Problem::HigherStaff);
        }
        Ok((_, Applied::Skipped)) => Mistake("unit", "wrong.deleted"),
        Ok((person, _)) => return Ok(Ok(change.commit().await.map(|()| person.id)?)),
        Err(UpdateError::Internal(fault)) => return Err(fault.into()),
        Err(UpdateError::Exists(_) | UpdateError::Elsewhere(_)) => Mistake("id", "wrong.exists"),
        Err(UpdateError::Spared(_)) => return Err(Problem::HigherStaff),
        Err(UpdateError::Number(..)) => Mistake("id", "wrong.number"),
        Err(UpdateError::Clash(_)) => Mistake("username", "wrong.clash"),
        Err(UpdateError::Affiliated) => Mistake("unit", "wrong.affiliated"),
        Err(UpdateError::TooManyAffiliations) => Mistake("unit", "wrong.too-many"),
        Err(UpdateError::Nameless | UpdateError::PartialName) => {
            Mistake("given-name", "wrong.empty")
        }
        Err(UpdateError::Unit(_) | UpdateError::NoSuchAffiliation) => {
            return Err(Problem::NotFound);
        }
    }))
}
