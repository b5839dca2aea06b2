//! An administrator extends a grace period, and deletes and restores a person.

use axum::response::IntoResponse;
use cardpass_admin::operations::{AdminError, lifecycle};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::LifecycleError;
use cardpass_domain::staff::Permission;

use super::person_form::PersonForm;
use super::refusals::back_to_person;
use super::staff_session::{InOffice, Posted};
use crate::pages::{Answer, Answers, Field, Id, Mistake};

const EXTEND: PersonForm = PersonForm {
    message: "extend",
    action: "extend",
    permission: Permission::Govern,
    is_drastic: false,
    fields: |answers| vec![answers.field("last-day", Field::day)],
};

const DELETE: PersonForm = PersonForm {
    message: "delete-person",
    action: "delete",
    permission: Permission::Govern,
    is_drastic: true,
    fields: |_| Vec::new(),
};

pub async fn get_extend(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(EXTEND.ask(&me, id, &Answers::default()).await?.into_response())
}

pub async fn extend(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let mistake = match answers.day("last-day") {
        Ok(Some(last_day)) => match lifecycle::extend_grace(&me.principal, id, last_day).await {
            Err(AdminError::Lifecycle(LifecycleError::Grace(_))) => {
                Mistake("last-day", "wrong.grace")
            }
            outcome => return back_to_person(&me, id, outcome, "done-saved"),
        },
        _ => Mistake("last-day", "wrong.date"),
    };
    Ok(EXTEND.ask(&me, id, &answers).await?.mistaken(mistake))
}

pub async fn get_delete(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(DELETE.ask(&me, id, &Answers::default()).await?.into_response())
}

pub async fn delete(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let outcome = lifecycle::delete(&me.principal, id).await;
    back_to_person(&me, id, outcome, "done-saved")
}

pub async fn restore(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let outcome = lifecycle::restore(&me.principal, id).await;
    back_to_person(&me, id, outcome, "done-saved")
}
