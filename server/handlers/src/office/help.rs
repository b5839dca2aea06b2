//! What the help desk and an administrator do for a person.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::audit::Change;
use cardpass_domain::credentials::{self, Credential};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{self, LifecycleError, NewSuspension};
use cardpass_domain::people::email_replacement;
use cardpass_domain::staff::Permission;
use cardpass_domain::verification;
use cardpass_protocol::CredentialId;

use super::visitor::{InOffice, Posted};
use crate::pages::{Action, Answer, Answers, Field, Id, Mistake, Problem, Question, go_to};

/// A form about one person: its message, the last part of its address, and the power that it needs.
struct Task {
    message: &'static str,
    step: &'static str,
    power: Permission,
    fields: fn(&Answers) -> Vec<Field>,
}

const SUSPEND: Task = Task {
    message: "suspend",
    step: "suspend",
    power: Permission::Help,
    fields: |it| {
        vec![
            it.field("reason", Field::lines),
            it.field("misconduct", Field::tick),
            it.field("silent", Field::tick),
        ]
    },
};
const MAILBOX: Task = Task {
    message: "mailbox",
    step: "mailbox",
    power: Permission::Help,
    fields: |it| vec![it.field("email", Field::text), it.field("check", Field::lines)],
};
const EXTEND: Task = Task {
    message: "extend",
    step: "extend",
    power: Permission::Govern,
    fields: |it| vec![it.field("last-day", Field::day)],
};
const DELETE: Task = Task {
    message: "delete-person",
    step: "delete",
    power: Permission::Govern,
    fields: |_| Vec::new(),
};

impl Task {
    async fn ask(
        &self,
        me: &InOffice,
        id: PersonId,
        answers: &Answers,
        mistake: Option<Mistake>,
    ) -> Answer {
        let (page, _) = me.look_at(id, self.power).await?;
        let (page, address) = (
            page.with_count("days", me.app.settings().lifecycle.max_grace_days),
            format!("/office/people/{id}"),
        );
        let question = Question::new(page, self.message, format!("{address}/{}", self.step));
        let question = question.fields((self.fields)(answers)).link("action-cancel", address);
        let question =
            if matches!(self.step, "suspend" | "delete") { question.drastic() } else { question };
        Ok(match mistake {
            Some(mistake) => question.mistaken(mistake),
            None => question.into_response(),
        })
    }
}

/// Commits and reports `done`, or explains that the person's standing has changed meanwhile.
async fn finish(
    me: &InOffice,
    change: Change,
    id: PersonId,
    outcome: Result<(), LifecycleError>,
    done: &str,
) -> Answer {
    let address = format!("/office/people/{id}");
    match outcome {
        Ok(()) => {
            change.commit().await.map_err(Into::into).and(go_to(&format!("{address}?{done}")))
        }
        Err(LifecycleError::Internal(fault)) => Err(fault.into()),
        Err(_) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "not-now",
            Action::link("action-person", address),
        )),
    }
}

pub async fn get_suspend(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    SUSPEND.ask(&me, id, &Answers::default(), None).await
}

pub async fn suspend(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, SUSPEND.power).await?;
    let (is_for_misconduct, with_notice) = (answers.has("misconduct"), !answers.has("silent"));
    let how = NewSuspension { reason: answers.get("reason"), is_for_misconduct, with_notice };
    match lifecycle::suspend(&mut change, id, how).await {
        Err(LifecycleError::Reason(cause)) => {
            drop(change);
            SUSPEND.ask(&me, id, &answers, Some(Mistake::of("reason", &cause.into()))).await
        }
        outcome => finish(&me, change, id, outcome, "done-suspended").await,
    }
}

pub async fn lift(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, Permission::Help).await?;
    let what = answers.picked("what").or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    let outcome = lifecycle::lift(&mut change, id, what).await;
    finish(&me, change, id, outcome, "done-lifted").await
}

pub async fn refill(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, Permission::Help).await?;
    verification::refill(&mut change, id, None).await?;
    finish(&me, change, id, Ok(()), "done-refilled").await
}

pub async fn get_mailbox(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    MAILBOX.ask(&me, id, &Answers::default(), None).await
}

pub async fn mailbox(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let mistake = match answers.get("email").parse() {
        Err(cause) => Mistake::of("email", &cause),
        Ok(address) => {
            let (mut change, _) = me.begin_on(id, MAILBOX.power).await?;
            match email_replacement::replace(&mut change, id, &address, answers.get("check")).await
            {
                Err(LifecycleError::Reason(cause)) => Mistake::of("check", &cause.into()),
                outcome => return finish(&me, change, id, outcome, "done-saved").await,
            }
        }
    };
    MAILBOX.ask(&me, id, &answers, Some(mistake)).await
}

pub async fn get_extend(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    EXTEND.ask(&me, id, &Answers::default(), None).await
}

pub async fn extend(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let mistake = match answers.day("last-day") {
        Ok(Some(day)) => {
            let (mut change, _) = me.begin_on(id, EXTEND.power).await?;
            match lifecycle::extend_grace(
                &mut change,
                id,
                me.app.settings().issuer.time_zone.end_of(day),
            )
            .await
            {
                Err(LifecycleError::Grace(_)) => Mistake("last-day", "wrong.grace"),
                outcome => return finish(&me, change, id, outcome, "done-saved").await,
            }
        }
        _ => Mistake("last-day", "wrong.date"),
    };
    EXTEND.ask(&me, id, &answers, Some(mistake)).await
}

pub async fn get_delete(me: InOffice, Id(id): Id<PersonId>) -> Answer {
    DELETE.ask(&me, id, &Answers::default(), None).await
}

pub async fn delete(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, DELETE.power).await?;
    let outcome = lifecycle::delete_for_misconduct(&mut change, id).await;
    finish(&me, change, id, outcome, "done-saved").await
}

pub async fn restore(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, Permission::Govern).await?;
    lifecycle::restore(&mut change, id).await?;
    finish(&me, change, id, Ok(()), "done-saved").await
}

async fn phone(me: &InOffice, id: CredentialId) -> Result<Credential, Problem> {
    me.scope(Permission::Help)?;
    credentials::find(&mut me.read(), id).await?.ok_or(Problem::NotFound)
}

pub async fn get_delete_phone(me: InOffice, Id(id): Id<CredentialId>) -> Answer {
    let phone = phone(&me, id).await?;
    let (page, _) = me.look_at(phone.person, Permission::Help).await?;
    let question = Question::new(
        page.with("phone", phone.phone.name),
        "delete-their-phone",
        format!("/office/phones/{id}/delete"),
    );
    Ok(question
        .drastic()
        .link("action-keep", format!("/office/people/{}", phone.person))
        .into_response())
}

pub async fn delete_phone(Id(id): Id<CredentialId>, Posted(me, _): Posted) -> Answer {
    let owner = phone(&me, id).await?.person;
    let (mut change, _) = me.begin_on(owner, Permission::Help).await?;
    credentials::delete_phone(&mut change, id, owner).await?.ok_or(Problem::NotFound)?;
    finish(&me, change, owner, Ok(()), "done-phone").await
}
