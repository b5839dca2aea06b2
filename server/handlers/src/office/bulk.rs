//! An action on all the people of a unit or source: first it is counted, and then confirmed.

use askama::Template;
use axum::response::IntoResponse;
use cardpass_admin::operations::bulk::{self, Action, Bulk, Report};
use cardpass_admin::operations::{AdminError, units};
use cardpass_domain::bulk_mail;
use cardpass_domain::lifecycle::Restriction;
use cardpass_domain::people::invitation::{DEFAULT_REMINDERS, MAX_REMINDERS};
use cardpass_domain::people::paragraphs;
use cardpass_domain::staff::Permission;
use cardpass_store::named;

use super::filter::{self, Query};
use super::staff_session::{InOffice, Posted};
use crate::http::to_the_end;
use crate::pages::{Answer, Answers, Field, Id, Mistake, Page, Problem, Question, record, render};

named! {
    /// Which action. It is the last part of the address.
    pub enum Verb {
        File = "file",
        Approve = "approve",
        Return = "return",
        Reject = "reject",
        Invite = "invite",
        Lift = "lift",
    }
}

/// The fields that the confirmation sends again.
const FIELDS: [&str; 8] =
    ["unit", "source", "reason", "self-declared", "silent", "reminders", "again", "what"];

#[derive(Template)]
#[template(path = "office/bulk.html")]
struct OutcomePage {
    page: Page,
    verb: Verb,
    report: Report,
    /// After a dry run, the name and value of each field that confirms it.
    confirmation: Option<Vec<(&'static str, String)>>,
    /// How many mails wait for their turn.
    backlog: u32,
}

pub async fn get(me: InOffice, Id(verb): Id<Verb>, Query(mut answers): Query) -> Answer {
    answers.set("reminders", Some(DEFAULT_REMINDERS));
    Ok(verb.form(&me, &answers).await?.into_response())
}

pub async fn post(Id(verb): Id<Verb>, Posted(me, answers): Posted) -> Answer {
    let action = match verb.action(&answers) {
        Ok(action) => action,
        Err(mistake) => return Ok(verb.form(&me, &answers).await?.mistaken(mistake)),
    };
    let as_of = filter::optional(&answers, "as-of")?;
    let is_dry = as_of.is_none();
    let counted_at = me.app.now();
    let bulk = Bulk { action, filter: filter::read(&answers)?, is_dry, as_of };
    let caller = me.principal.clone();
    let report = match to_the_end(async move { bulk::apply(&caller, &bulk).await }).await? {
        Err(AdminError::UnknownSource(_)) => {
            let mistake = Mistake("source", "wrong.unknown-source");
            return Ok(verb.form(&me, &answers).await?.mistaken(mistake));
        }
        report => report?,
    };

    let mut fields = Vec::from(FIELDS.map(|name| (name, answers.get(name).to_owned())));
    fields.push(("as-of", counted_at.to_string()));
    let pace = me.app.settings().mail.bulk_mail_per_minute;
    Ok(render(&OutcomePage {
        page: me.page().with("why", verb).with_count("count", report.done).with("pace", pace),
        confirmation: is_dry.then_some(fields),
        backlog: bulk_mail::backlog(&mut me.app.read()).await?,
        verb,
        report,
    }))
}

impl Verb {
    fn action(self, answers: &Answers) -> Result<Action, Mistake> {
        let reason = || {
            paragraphs(answers.get("reason")).map_err(|cause| Mistake::of("reason", &cause.into()))
        };
        Ok(match self {
            Self::File => Action::File,
            Self::Approve => Action::Approve {
                includes_self_declared: answers.has("self-declared"),
                with_notice: !answers.has("silent"),
            },
            Self::Return => Action::Return(reason()?),
            Self::Reject => Action::Reject(reason()?),
            Self::Invite => Action::Invite {
                reminders: answers.picked("reminders")?,
                is_repeat: answers.has("again"),
            },
            Self::Lift => Action::Lift(answers.picked("what")?),
        })
    }

    async fn form(self, me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
        let permission = match self {
            Self::File => Permission::Edit,
            Self::Approve | Self::Return | Self::Reject => Permission::Decide,
            Self::Invite => Permission::Invite,
            Self::Lift => Permission::Help,
        };
        let own = units::list(&me.principal, permission).await?;
        let page = me.page().with("why", self);
        let mut fields = vec![
            record::units("unit", answers, &own.tree, &own.scope),
            answers.field("source", Field::text).with_hints(vec![page.t("filter.source-hint")]),
        ];
        match self {
            Self::File => {}
            Self::Approve => {
                fields.extend(
                    ["self-declared", "silent"].map(|name| answers.field(name, Field::tick)),
                );
            }
            Self::Return | Self::Reject => fields.push(answers.field("reason", Field::lines)),
            Self::Invite => {
                let counts =
                    (0..=MAX_REMINDERS).map(|count| (count.to_string(), count.to_string()));
                fields.push(answers.field("reminders", Field::list).with_options(counts));
                fields.push(answers.field("again", Field::tick));
            }
            Self::Lift => {
                let option = |what: &Restriction| (what.to_string(), page.of("bulk", what.name()));
                let options = Restriction::ALL.iter().map(option);
                fields.push(answers.field("what", Field::list).with_options(options));
            }
        }
        let question = Question::new(page, "bulk", format!("/office/bulk/{self}"));
        Ok(question.fields(fields).link("action-cancel", "/office/people"))
    }
}

impl OutcomePage {
    /// Each field that requests lack, with their number.
    fn missing(&self) -> String {
        let worded = self
            .report
            .missing
            .iter()
            .map(|(field, count)| format!("{} ({count})", self.page.of("record", field)));
        worded.collect::<Vec<_>>().join(", ")
    }
}
