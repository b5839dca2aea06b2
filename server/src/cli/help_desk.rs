//! The part of `cardpass person` that does what the help desk and an administrator do in the office.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::bulk;
use cardpass_admin::operations::help_desk::{self, Lift};
use cardpass_admin::operations::{Principal, lifecycle, people};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{NewSuspension, Restriction};
use cardpass_domain::people::Email;
use cardpass_domain::people::Person;
use cardpass_domain::people::unit::Tree;
use cardpass_protocol::CredentialId;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::bulk::All;
use super::context::Context;
use super::lookup::find_person;

#[derive(clap::Args)]
pub struct Whom {
    /// The national id or the user name
    id: String,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find people by parts of their name, their number, user name or e-mail address
    Search {
        #[arg(required = true)]
        words: Vec<String>,
    },
    /// Print all that the office shows of a person, and what stands in their way, as JSON
    Show(Whom),
    /// Print a person's phones as a JSON array
    Phones(Whom),
    /// Lift a suspension, a lock or the report of a loss, once you have checked who is asking
    #[command(mut_arg("all", |all| all.requires("what")))]
    Lift {
        /// The national id or the user name
        #[arg(required_unless_present = "all", conflicts_with_all = ["all", "source", "unit", "dry_run"])]
        id: Option<String>,
        /// suspension, lock or loss [default: the first of these that applies]
        #[arg(long)]
        what: Option<Restriction>,
        /// Lift the report of a loss from this phone alone
        #[arg(long, conflicts_with = "what")]
        credential: Option<CredentialId>,
        #[command(flatten)]
        all: All,
    },
    #[command(flatten)]
    Act(Action),
}

#[derive(clap::Subcommand)]
pub enum Action {
    /// Stop a person's logins and phones at once
    Suspend {
        #[command(flatten)]
        whom: Whom,
        /// It is recorded, and the person is told
        #[arg(long)]
        reason: String,
        /// The suspension counts toward a deletion
        #[arg(long)]
        misconduct: bool,
        /// Send no mail
        #[arg(long)]
        without_notice: bool,
    },

    /// Delete one of a person's phones
    DeletePhone {
        #[command(flatten)]
        whom: Whom,
        /// Its id, which `person phones` prints
        credential: CredentialId,
    },
    /// End every block and wait after wrong codes or passwords, at every relying party
    Refill(Whom),
    /// Replace a mailbox that the person can no longer read, and confirm the new one
    Mailbox {
        #[command(flatten)]
        whom: Whom,
        email: Email,
        /// How you checked who is asking
        #[arg(long, value_name = "TEXT")]
        check: String,
    },
    /// Extend the grace period after a person's last affiliation
    Extend {
        #[command(flatten)]
        whom: Whom,
        /// Its last day
        #[arg(long, value_name = "DATE")]
        until: Date,
    },
    /// Delete a person who has been suspended for misconduct long or often enough
    Delete(Whom),
    /// Bring back a person who is deleted but not yet erased, without phones or approval
    Restore(Whom),
}

/// What a command prints after its action.
struct Done {
    json: Value,
    text: &'static str,
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    match command {
        Command::Search { words } => search(&words.join(" "), operator, context).await,
        Command::Show(Whom { id }) => {
            let person = find_person(operator, &id).await?;
            let details = people::details(operator, person.id, None).await?;
            context.print(format!("{:#}", details.to_json(&mut operator.app().read()).await?))
        }
        Command::Phones(Whom { id }) => {
            let person = find_person(operator, &id).await?;
            context.print(format!("{:#}", people::phones(operator, person.id).await?))
        }
        Command::Lift { id: None, what, all, .. } => {
            let what = what.context("--all needs --what")?;
            all.apply(bulk::Action::Lift(what), operator, context).await
        }
        Command::Lift { id: Some(id), what, credential, .. } => {
            let person = find_person(operator, &id).await?;
            let which = credential.map(Lift::LossOf).or(what.map(Lift::Only));
            lift(operator, person.id, which.unwrap_or(Lift::First)).await?.print(&person, context)
        }
        Command::Act(action) => {
            let person = find_person(operator, &action.whom().id).await?;
            if let Action::Mailbox { email, .. } = &action {
                warn_if_shared(email, person.id, operator, context).await?;
            }
            action.take(operator, person.id).await?.print(&person, context)
        }
    }
}

/// Warns if anybody but `owner` has this e-mail address.
pub async fn warn_if_shared(
    email: &Email,
    owner: PersonId,
    operator: &Principal,
    context: &mut Context<'_>,
) -> Result<()> {
    if people::is_email_shared(operator, email, Some(owner)).await? {
        context.note(format!("warning: another person has the address {} too", email.as_str()));
    }
    Ok(())
}

impl Done {
    fn print(mut self, person: &Person, context: &mut Context<'_>) -> Result<()> {
        self.json["id"] = person.record.national_id.as_str().into();
        context.say(&self.json, format!("{}: {}.", person.label(), self.text))
    }
}

async fn lift(operator: &Principal, id: PersonId, which: Lift) -> Result<Done> {
    let lifted = help_desk::lift(operator, id, which).await?;
    let text = match lifted.what {
        Restriction::Suspension => "the suspension is lifted",
        Restriction::Lock => "the lock is lifted",
        Restriction::Loss => "the report of a loss is lifted",
    };
    Ok(Done { json: json!(lifted), text })
}

async fn search(words: &str, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let found = people::search(operator, words).await?;
    let tree = Tree::load(&mut operator.app().read()).await?;
    if found.has_more {
        context.note("There are more. Add a word, or give the number.");
    }
    let json = found.people.iter().map(|person| people::summary(person, &tree)).collect();
    let lines = found.people.iter().map(|person| {
        format!("{}: {}, {}", person.label(), tree.full_name(person.unit), person.status.name())
    });
    context.list(&json, lines)
}

impl Action {
    fn whom(&self) -> &Whom {
        match self {
            Self::Suspend { whom, .. }
            | Self::DeletePhone { whom, .. }
            | Self::Mailbox { whom, .. }
            | Self::Extend { whom, .. }
            | Self::Refill(whom)
            | Self::Delete(whom)
            | Self::Restore(whom) => whom,
        }
    }

    async fn take(self, operator: &Principal, id: PersonId) -> Result<Done> {
        Ok(match self {
            Self::Suspend { reason, misconduct, without_notice, .. } => {
                let suspension = NewSuspension {
                    reason: &reason,
                    is_for_misconduct: misconduct,
                    with_notice: !without_notice,
                };
                help_desk::suspend(operator, id, suspension).await?;
                Done { json: json!({"suspended": true}), text: "suspended" }
            }
            Self::DeletePhone { credential, .. } => {
                help_desk::delete_phone(operator, credential, Some(id)).await?;
                Done { json: json!({"deleted": credential}), text: "the phone is deleted" }
            }
            Self::Refill(_) => {
                let refilled = help_desk::refill(operator, id).await?;
                Done {
                    json: json!(refilled),
                    text: "no wrong code or password counts against them any more",
                }
            }
            Self::Mailbox { email, check, .. } => {
                help_desk::replace_mailbox(operator, id, &email, &check, None).await?;
                Done {
                    json: json!({"email": email.as_str()}),
                    text: "mail now goes to the new address",
                }
            }
            Self::Extend { until, .. } => {
                lifecycle::extend_grace(operator, id, until).await?;
                Done { json: json!({"until": until}), text: "the grace period is extended" }
            }
            Self::Delete(_) => {
                lifecycle::delete(operator, id).await?;
                Done { json: json!({"deleted": true}), text: "deleted" }
            }
            Self::Restore(_) => {
                lifecycle::restore(operator, id).await?;
                Done {
                    json: json!({"restored": true}),
                    text: "restored, and in need of a new approval",
                }
            }
        })
    }
}
