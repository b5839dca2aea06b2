//! Adding, changing and ending a person's affiliations (R1).

use axum::response::IntoResponse;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::people::{self, Fields};
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::affiliation::{self, Kind};
use cardpass_domain::people::name;
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, UnitRef};
use cardpass_domain::staff::Permission;

use super::edit::mistake_for;
use super::filter::{self, Query};
use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use crate::pages::{
    Answer, Answers, Field, Id, Mistake, Mistakes, Problem, Question, go_to, record,
};

pub async fn get(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(form(&me, id, Answers::default()).await?.into_response())
}

pub async fn post(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let mistakes = match read(&answers) {
        Err(mistakes) => mistakes,
        Ok(affiliation) => {
            let fields =
                Fields { affiliations: Affiliations::One(affiliation), ..Fields::default() };
            match people::update(&me.principal, id, fields, answers.stamp()).await {
                Ok(_) => return go_to(&format!("/office/people/{id}?done-saved")),
                Err(AdminError::ChangedMeanwhile) => {
                    return changed_meanwhile(&me, format!("/office/people/{id}/affiliate"));
                }
                Err(error) => mistake_for(error)?.into(),
            }
        }
    };
    Ok(form(&me, id, answers).await?.mistaken(mistakes))
}

/// Asks first, and says what ending it means for the person.
pub async fn get_end(me: InOffice, Id(id): Id<PersonId>, Query(query): Query) -> Answer {
    let form = people::open_form(&me.principal, id, Permission::Edit).await?;
    let wanted = filter::optional(&query, "affiliation")?;
    let ended = form.affiliations.iter().find(|affiliation| Some(affiliation.id) == wanted);
    let ended = ended.ok_or(Problem::NotFound)?;
    let grace_end = affiliation::grace_end_without(&me.app.read(), &form.affiliations, ended.id);
    let locks_at = grace_end.map(|end| end.max(form.person.status.grace_until.unwrap_or(end)));

    let page = me.page();
    let kind = page.of("affiliation", ended.kind.map_or("listed", Kind::name));
    let time = locks_at.map(|at| page.time(&at)).unwrap_or_default();
    let page = page
        .with("name", form.person.full_name())
        .with("kind", kind)
        .with("unit", form.tree.full_name(ended.unit))
        .with("why", if locks_at.is_some() { "locks" } else { "stays" })
        .with("time", time);
    let address = format!("/office/people/{id}");
    let action = format!("{address}/unaffiliate?affiliation={}", ended.id);
    let question = Question::new(page, "unaffiliate", action)
        .field(Field::hidden("affiliation", &ended.id.to_string()));
    Ok(question.drastic().link("action-cancel", address).into_response())
}

pub async fn end(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let affiliation = answers.picked("affiliation").or(Err(Problem::NotFound))?;
    let fields = Fields { affiliations: Affiliations::EndOne(affiliation), ..Fields::default() };
    people::update(&me.principal, id, fields, None).await?;
    go_to(&format!("/office/people/{id}?done-saved"))
}

async fn form(me: &InOffice, id: PersonId, mut answers: Answers) -> Result<Question, Problem> {
    let form = people::open_form(&me.principal, id, Permission::Edit).await?;
    let page = me.page().with("name", form.person.full_name());
    answers.set("unit", Some(form.person.unit));
    answers.set("stamp", Some(&form.version));
    let kinds =
        Kind::ALL.iter().map(|kind| (kind.to_string(), page.of("affiliation", kind.name())));
    let fields = [
        answers.field("kind", Field::list).with_options(kinds),
        record::units("unit", &answers, &form.tree, &form.units),
        answers.field("last-day", Field::day),
        answers.field("sponsor", Field::text),
        answers.field("primary", Field::tick),
        answers.field("stamp", Field::hidden),
    ];
    Ok(Question::new(page, "affiliate", format!("/office/people/{id}/affiliate"))
        .fields(fields)
        .link("action-cancel", format!("/office/people/{id}")))
}

/// Everybody but an employee needs an end and a sponsor.
fn read(answers: &Answers) -> Result<AffiliationEntry, Mistakes> {
    let kind = answers.picked("kind")?;
    let unit = answers.picked("unit")?;
    let mut mistakes = Mistakes::default();
    let last_day = mistakes.check(answers.day("last-day")).flatten();
    let sponsor = mistakes.check(answers.read("sponsor", name)).flatten();
    if kind != Kind::Employee && last_day.is_none() {
        mistakes.add(Mistake("last-day", "wrong.empty"));
    }
    if kind != Kind::Employee && sponsor.is_none() {
        mistakes.add(Mistake("sponsor", "wrong.empty"));
    }
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    Ok(AffiliationEntry {
        kind: Some(kind),
        unit: Some(UnitRef::Id(unit)),
        end: last_day.map_or(End::Open, End::After),
        sponsor,
        is_primary: answers.has("primary"),
    })
}
