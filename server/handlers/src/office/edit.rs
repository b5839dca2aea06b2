//! Adding a person, and changing their record.

use axum::response::IntoResponse;
use axum::response::Response;
use cardpass_admin::operations::people::{self, EditForm, Fields};
use cardpass_admin::operations::{AdminError, units};
use cardpass_domain::config::PersonField;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::Email;
use cardpass_domain::people::name;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::{UnitRef, UpdateError};
use cardpass_domain::staff::Permission;
use cardpass_pki::NationalId;
use cardpass_system::clock::Time;

use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use crate::pages::{
    Answer, Answers, Field, Id, Mistake, Mistakes, Page, Problem, Question, go_to, record,
};

pub async fn get_new(me: InOffice) -> Answer {
    Ok(new_person_form(&me, &Answers::default()).await?.into_response())
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    let mut mistakes = Mistakes::default();
    let national_id = mistakes.check(read_national_id(&me, &answers));
    let fields = read_fields(&answers, me.app.now(), &mut mistakes);
    if let Some(national_id) = national_id.filter(|_| mistakes.is_empty()) {
        if needs_warning(&me, &answers, fields.email.as_ref(), None).await? {
            return Ok(warn_of_shared_email(new_person_form(&me, &answers).await?));
        }
        match people::add(&me.principal, national_id, fields).await {
            Ok(saved) => return go_to(&format!("/office/people/{}?done-saved", saved.person.id)),
            Err(error) => mistakes.add(mistake_for(error)?),
        }
    }
    Ok(new_person_form(&me, &answers).await?.mistaken(mistakes))
}

pub async fn get(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    let form = people::open_form(&me.principal, id, Permission::Edit).await?;
    let stored = &form.person.record;
    let mut answers = record::answers(&stored.particulars);
    answers.set("given-name", Some(&stored.given_name));
    answers.set("family-name", Some(&stored.family_name));
    answers.set("email", stored.email.as_ref().map(|email| email.as_str()));
    answers.set("username", stored.username.as_ref().map(|username| username.as_str()));
    answers.set("unit", Some(form.person.unit));
    answers.set("stamp", Some(&form.version));
    Ok(edit_form(&me, &form, &answers).into_response())
}

pub async fn post(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    me.principal.require(Permission::Edit)?;
    let address = format!("/office/people/{id}");
    let mut mistakes = Mistakes::default();
    let fields = read_fields(&answers, me.app.now(), &mut mistakes);
    if mistakes.is_empty() {
        if needs_warning(&me, &answers, fields.email.as_ref(), Some(id)).await? {
            let form = people::open_form(&me.principal, id, Permission::Edit).await?;
            return Ok(warn_of_shared_email(edit_form(&me, &form, &answers)));
        }
        // The form holds every field, so an empty one is meant to be empty.
        let fields = Fields { cleared: PersonField::ALL.into(), ..fields };
        match people::update(&me.principal, id, fields, Some(answers.get("stamp"))).await {
            Ok(_) => return go_to(&format!("{address}?done-saved")),
            Err(AdminError::ChangedMeanwhile) => {
                return changed_meanwhile(&me, format!("{address}/edit"));
            }
            Err(error) => mistakes.add(mistake_for(error)?),
        }
    }
    let form = people::open_form(&me.principal, id, Permission::Edit).await?;
    Ok(edit_form(&me, &form, &answers).mistaken(mistakes))
}

/// Whether a form gives a person an address that another one has, and staff have yet to be told.
pub async fn needs_warning(
    me: &InOffice,
    answers: &Answers,
    email: Option<&Email>,
    person: Option<PersonId>,
) -> Result<bool, Problem> {
    let Some(email) = email.filter(|_| !answers.has("shared-email")) else { return Ok(false) };
    if let Some(id) = person
        && people::standing(&me.principal, id).await?.person.record.email.as_ref() == Some(email)
    {
        return Ok(false);
    }
    Ok(people::is_email_shared(&me.principal, email, person).await?)
}

/// The form once more, with a box by which staff say that the address is right all the same.
pub fn warn_of_shared_email(form: Question) -> Response {
    form.field(Field::tick("shared-email", "")).mistaken(Mistake("email", "wrong.shared-email"))
}

/// The field that is in the way of a change, or else the page that refuses it.
pub fn mistake_for(error: AdminError) -> Result<Mistake, Problem> {
    Ok(match error {
        AdminError::OwnEmail => Mistake("email", "wrong.own-email"),
        AdminError::Conflict(_) => Mistake("unit", "wrong.deleted"),
        AdminError::Update(error) => match error {
            UpdateError::Exists(_) | UpdateError::Elsewhere(_) => Mistake("id", "wrong.exists"),
            UpdateError::Number(..) => Mistake("id", "wrong.number"),
            UpdateError::Clash(_) => Mistake("username", "wrong.clash"),
            UpdateError::Affiliated => Mistake("unit", "wrong.affiliated"),
            UpdateError::TooManyAffiliations => Mistake("unit", "wrong.too-many"),
            UpdateError::Nameless | UpdateError::PartialName => {
                Mistake("given-name", "wrong.empty")
            }
            other => return Err(AdminError::from(other).into()),
        },
        other => return Err(other.into()),
    })
}

/// The field `id`.
pub fn read_national_id(me: &InOffice, answers: &Answers) -> Result<NationalId, Mistake> {
    NationalId::parse(answers.get("id"), &me.app.settings().issuer.country)
        .or(Err(Mistake("id", "wrong.id")))
}

fn read_fields(answers: &Answers, now: Time, mistakes: &mut Mistakes) -> Fields {
    Fields {
        given_name: mistakes.check(answers.read("given-name", name)).map(Option::unwrap_or_default),
        family_name: mistakes
            .check(answers.read("family-name", name))
            .map(Option::unwrap_or_default),
        email: mistakes.check(answers.read("email", str::parse)).flatten(),
        username: mistakes.check(answers.read("username", str::parse)).flatten(),
        unit: mistakes.check(answers.picked("unit")).map(UnitRef::Id),
        particulars: record::read(answers, now, true, mistakes),
        ..Fields::default()
    }
}

async fn new_person_form(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let units = units::list(&me.principal, Permission::Edit).await?;
    let fields = form_fields(&me.page(), answers, &units.tree, &units.scope);
    Ok(Question::new(me.page(), "add-person", "/office/people/new")
        .field(answers.field("id", Field::text))
        .fields(fields)
        .link("action-cancel", "/office"))
}

fn edit_form(me: &InOffice, form: &EditForm, answers: &Answers) -> Question {
    let page = me.page().with("name", form.person.full_name());
    let fields = form_fields(&page, answers, &form.tree, &form.units);
    let address = format!("/office/people/{}", form.person.id);
    Question::new(page, "edit-person", format!("{address}/edit"))
        .field(answers.field("stamp", Field::hidden))
        .fields(fields)
        .link("action-cancel", address)
}

fn form_fields(page: &Page, answers: &Answers, tree: &Tree, units: &Scope) -> Vec<Field> {
    let mut fields = vec![
        answers.field("given-name", Field::text),
        answers.field("family-name", Field::text),
        answers.field("email", Field::text).optional(true),
        answers.field("username", Field::text).optional(true),
        record::units("unit", answers, tree, units),
    ];
    fields.extend(record::fields(page, answers, true, |_| true));
    fields
}
