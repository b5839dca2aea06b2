//! What the help desk does for a person.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::help_desk::{self, HeldPhone, Lift};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{LifecycleError, NewSuspension};
use cardpass_domain::staff::Permission;
use cardpass_protocol::CredentialId;

use super::edit::{needs_warning, warn_of_shared_email};
use super::person_form::PersonForm;
use super::refusals::back_to_person;
use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use crate::pages::{Action, Answer, Answers, Field, Id, Mistake, Problem, Question, go_to};

const SUSPEND: PersonForm = PersonForm {
    message: "suspend",
    action: "suspend",
    permission: Permission::Help,
    is_drastic: true,
    fields: |answers| {
        vec![
            answers.field("reason", Field::lines),
            answers.field("misconduct", Field::tick),
            answers.field("silent", Field::tick),
        ]
    },
};

const MAILBOX: PersonForm = PersonForm {
    message: "mailbox",
    action: "mailbox",
    permission: Permission::Help,
    is_drastic: false,
    fields: |answers| {
        vec![
            answers.field("email", Field::text),
            answers.field("check", Field::lines),
            answers.field("stamp", Field::hidden),
        ]
    },
};

pub async fn get_suspend(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(SUSPEND.ask(&me, id, &Answers::default()).await?.into_response())
}

pub async fn suspend(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let suspension = NewSuspension {
        reason: answers.get("reason"),
        is_for_misconduct: answers.has("misconduct"),
        with_notice: !answers.has("silent"),
    };
    match help_desk::suspend(&me.principal, id, suspension).await {
        Err(AdminError::Lifecycle(LifecycleError::Reason(cause))) => {
            let mistake = Mistake::of("reason", &cause.into());
            Ok(SUSPEND.ask(&me, id, &answers).await?.mistaken(mistake))
        }
        outcome => back_to_person(&me, id, outcome, "done-suspended"),
    }
}

pub async fn lift(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let what = answers.picked("what").or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    let outcome = help_desk::lift(&me.principal, id, Lift::Only(what)).await;
    back_to_person(&me, id, outcome, "done-lifted")
}

pub async fn refill(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let outcome = help_desk::refill(&me.principal, id).await;
    back_to_person(&me, id, outcome, "done-refilled")
}

pub async fn get_mailbox(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    Ok(MAILBOX.ask(&me, id, &Answers::default()).await?.into_response())
}

pub async fn mailbox(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    me.principal.require(Permission::Help)?;
    let mistake = match answers.get("email").parse() {
        Err(cause) => Mistake::of("email", &cause),
        Ok(address) if needs_warning(&me, &answers, Some(&address), Some(id)).await? => {
            return Ok(warn_of_shared_email(MAILBOX.ask(&me, id, &answers).await?));
        }
        Ok(address) => {
            let check = answers.get("check");
            match help_desk::replace_mailbox(&me.principal, id, &address, check, answers.stamp())
                .await
            {
                Err(AdminError::ChangedMeanwhile) => {
                    return changed_meanwhile(&me, format!("/office/people/{id}/mailbox"));
                }
                Err(AdminError::Lifecycle(LifecycleError::Reason(cause))) => {
                    Mistake::of("check", &cause.into())
                }
                outcome => return back_to_person(&me, id, outcome, "done-saved"),
            }
        }
    };
    Ok(MAILBOX.ask(&me, id, &answers).await?.mistaken(mistake))
}

pub async fn get_delete_phone(me: InOffice, Id(id): Id<CredentialId>) -> Answer {
    let HeldPhone { phone, holder } = help_desk::show_phone(&me.principal, id).await?;
    let page = me.page().with("name", holder.full_name()).with("phone", phone.phone.name);
    let question = Question::new(page, "delete-their-phone", format!("/office/phones/{id}/delete"))
        .drastic()
        .link("action-keep", format!("/office/people/{}", holder.id));
    Ok(question.into_response())
}

pub async fn delete_phone(Id(id): Id<CredentialId>, Posted(me, _): Posted) -> Answer {
    match help_desk::delete_phone(&me.principal, id, None).await {
        Err(AdminError::Conflict(_)) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "not-now",
            Action::link("action-back", "/office"),
        )),
        holder => go_to(&format!("/office/people/{}?done-phone", holder?)),
    }
}
