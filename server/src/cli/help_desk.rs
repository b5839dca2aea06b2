//! The part of `cardpass person` that does what the help desk and an administrator do in the office.

use anyhow::{Context as _, Result, bail, ensure};
use cardpass_admin::operations::person_details;
use cardpass_domain::audit::Change;
use cardpass_domain::lifecycle::{self, NewSuspension, Restriction};
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{Email, Person, email_replacement, own_data};
use cardpass_domain::{AppState, credentials, verification};
use cardpass_protocol::CredentialId;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::context::{Context, begin_update, operator};
use super::person::{find, look_at, named};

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
    /// Lift a suspension, a lock or the report of a loss, once you have checked who is asking
    Lift {
        #[command(flatten)]
        whom: Whom,
        /// suspension, lock or loss [default: the first of these that applies]
        #[arg(long)]
        what: Option<Restriction>,
        /// Lift the report of a loss from this phone alone
        #[arg(long, conflicts_with = "what")]
        credential: Option<CredentialId>,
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

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (conn, by) = (&mut app.read(), (app, &operator()));
    match command {
        Command::Search { words } => {
            let found = person_details::search(by, &words.join(" "), &Scope::everywhere()).await?;
            let tree = Tree::load(conn).await?;
            if found.has_more {
                context.note("There are more. Add a word, or give the number.");
            }
            let line = |it: &Person| {
                format!("{}: {}, {}", named(it), tree.full_name(it.unit), it.status.name())
            };
            context.list(
                &found.people.iter().map(|it| person_details::listed(it, &tree)).collect(),
                found.people.iter().map(line),
            )
        }
        Command::Show(Whom { id }) => {
            let dossier = person_details::open(by, find(conn, id).await?.id, i64::MAX).await?;
            context.print(format!("{:#}", dossier.to_json(conn).await?))
        }
        Command::Phones(Whom { id }) => {
            let person = look_at(id, "phones", app).await?;
            context.print(format!("{:#}", own_data::phones(conn, person.id).await?))
        }
        Command::Act(action) => {
            let mut change = begin_update(app).await?;
            let person = find(&mut change, action.whom().id.clone()).await?;
            let (mut result, text) = action.take(&mut change, &person).await?;
            change.commit().await?;
            result["id"] = person.record.national_id.as_str().into();
            context.say(&result, format!("{}: {text}.", named(&person)))
        }
    }
}

impl Action {
    fn whom(&self) -> &Whom {
        match self {
            Self::Suspend { whom, .. }
            | Self::Lift { whom, .. }
            | Self::DeletePhone { whom, .. }
            | Self::Mailbox { whom, .. }
            | Self::Extend { whom, .. }
            | Self::Refill(whom)
            | Self::Delete(whom)
            | Self::Restore(whom) => whom,
        }
    }

    async fn take(self, change: &mut Change, person: &Person) -> Result<(Value, &'static str)> {
        let id = person.id;
        Ok(match self {
            Self::Suspend { reason, misconduct, without_notice, .. } => {
                let how = NewSuspension {
                    reason: &reason,
                    is_for_misconduct: misconduct,
                    with_notice: !without_notice,
                };
                lifecycle::suspend(change, id, how).await?;
                (json!({"suspended": true}), "suspended")
            }
            Self::Lift { what, credential, .. } => {
                return lift(change, person, what, credential).await;
            }
            Self::DeletePhone { credential, .. } => {
                change.lock_person(id).await?;
                credentials::find_active(change, credential, id)
                    .await?
                    .context("the person has no such active phone")?;
                credentials::delete_phone(change, credential, id).await?;
                (json!({"deleted": credential}), "the phone is deleted")
            }
            Self::Refill(_) => {
                let parties = verification::refill(change, id, None).await?;
                (
                    json!({"parties": parties}),
                    "no wrong code or password counts against them any more",
                )
            }
            Self::Mailbox { email, check, .. } => {
                email_replacement::replace(change, id, &email, &check).await?;
                (json!({"email": email.as_str()}), "mail now goes to the new address")
            }
            Self::Extend { until, .. } => {
                lifecycle::extend_grace(
                    change,
                    id,
                    change.settings().issuer.time_zone.end_of(until),
                )
                .await?;
                (json!({"until": until}), "the grace period is extended")
            }
            Self::Delete(_) => {
                lifecycle::delete_for_misconduct(change, id).await?;
                (json!({"deleted": true}), "deleted")
            }
            Self::Restore(_) => {
                ensure!(lifecycle::restore(change, id).await?, "{} is not deleted", named(person));
                (json!({"restored": true}), "restored, and in need of a new approval")
            }
        })
    }
}

async fn lift(
    change: &mut Change,
    person: &Person,
    what: Option<Restriction>,
    only: Option<CredentialId>,
) -> Result<(Value, &'static str)> {
    let what = what.unwrap_or(match &person.status {
        it if only.is_none() && it.is_suspended => Restriction::Suspension,
        it if only.is_none() && it.locked.is_some() => Restriction::Lock,
        _ => Restriction::Loss,
    });
    if what != Restriction::Loss {
        lifecycle::lift(change, person.id, what).await?;
        let text = if what == Restriction::Lock {
            "the lock is lifted"
        } else {
            "the suspension is lifted"
        };
        return Ok((json!({"what": what, "lifted": []}), text));
    }
    match credentials::lift_losses(change, person.id, only).await? {
        lifted if lifted.is_empty() => {
            bail!("{} has no such phone that is suspended as lost", named(person))
        }
        lifted => Ok((json!({"what": what, "lifted": lifted}), "the report of a loss is lifted")),
    }
}
