//! Adding, changing and ending a person's affiliations (R1).

use axum::response::IntoResponse;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people;
use cardpass_domain::people::affiliation::Kind;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, Entry, UnitRef};
use cardpass_domain::staff::Permission;

use super::edit;
use super::visitor::{InOffice, Posted};
use crate::pages::{Answer, Answers, Field, Id, Mistake, Problem, Question, go_to, record};

pub async fn get(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(question(&me, id, Answers::default()).await?.into_response())
}

async fn question(me: &InOffice, id: PersonId, mut answers: Answers) -> Result<Question, Problem> {
    let (page, person) = me.look_at(id, Permission::Edit).await?;
    let (_, tree) = me.units(Permission::Edit).await?;
    let base = tree.get(me.base(Permission::Edit, &tree, person.unit)?).map(|it| it.path.clone());
    answers.set("unit", Some(person.unit));
    let kinds =
        Kind::ALL.iter().map(|kind| (kind.to_string(), page.of("affiliation", kind.name())));
    let fields = [
        answers.field("kind", Field::list).with_options(kinds),
        record::units("unit", &answers, &tree, &Scope::of(base)),
        answers.field("last-day", Field::day),
        answers.field("sponsor", Field::text),
        answers.field("primary", Field::tick),
    ];
    let question = Question::new(page, "affiliate", format!("/office/people/{id}/affiliate"));
    Ok(question.fields(fields).link("action-cancel", format!("/office/people/{id}")))
}

fn tie(answers: &Answers) -> Result<AffiliationEntry, Mistake> {
    let (kind, last_day, sponsor) =
        (answers.picked("kind")?, answers.day("last-day")?, answers.read("sponsor", people::name)?);
    match kind {
        Kind::Employee => {}
        _ if last_day.is_none() => return Err(Mistake("last-day", "wrong.empty")),
        _ if sponsor.is_none() => return Err(Mistake("sponsor", "wrong.empty")),
        _ => {}
    }
    let (unit, end) =
        (Some(UnitRef::Id(answers.picked("unit")?)), last_day.map_or(End::Open, End::After));
    Ok(AffiliationEntry {
        kind: Some(kind),
        unit,
        end,
        sponsor,
        is_primary: answers.has("primary"),
    })
}

pub async fn post(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let outcome = match tie(&answers) {
        Ok(tie) => save(&me, id, Affiliations::One(tie)).await?,
        Err(mistake) => Err(mistake),
    };
    match outcome {
        Ok(_) => go_to(&format!("/office/people/{id}?done-saved")),
        Err(mistake) => Ok(question(&me, id, answers).await?.mistaken(mistake)),
    }
}

pub async fn end(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    me.scope(Permission::Edit)?;
    let affiliation = answers.picked("affiliation").or(Err(Problem::NotFound))?;
    save(&me, id, Affiliations::EndOne(affiliation)).await?.or(Err(Problem::NotFound))?;
    go_to(&format!("/office/people/{id}?done-saved"))
}

async fn save(
    me: &InOffice,
    id: PersonId,
    affiliations: Affiliations,
) -> Result<Result<PersonId, Mistake>, Problem> {
    let (mut change, person) = me.begin_on(id, Permission::Edit).await?;
    let source = me.source(&Tree::load(&mut change).await?, person.unit)?;
    edit::save(change, Entry { affiliations, ..Entry::of(&person) }, &source).await
}
