//! `cardpass request`.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::bulk::Action;
use cardpass_admin::operations::requests::{self, Case, Seen, Selection};
use cardpass_domain::requests::Kind;
use cardpass_domain::requests::decision::Decision;
use serde_json::{Value, json};

use super::bulk::{All, Group};
use super::context::Context;
use super::lookup::find_person;

const PAGE: u32 = 500;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the requests that await a decision, oldest first, as a JSON array
    List {
        #[command(flatten)]
        group: Group,
        /// Print those that were decided instead, the latest first
        #[arg(long)]
        decided: bool,
    },
    /// File a request for a credential for everybody who has none
    #[command(mut_arg("all", |all| all.required(true)))]
    File(All),
    /// Approve a request; one for a credential is filed if there is none, and confirms the e-mail address
    Approve {
        #[command(flatten)]
        which: Which,
        /// With --all, also where the data is only the person's own word, once you have checked it
        #[arg(long, requires = "all")]
        self_declared: bool,
        /// With --all, send no mail, because an invitation will follow
        #[arg(long, requires = "all")]
        without_notice: bool,
    },
    /// Send a request back to be put right
    Return(Refusal),
    /// Refuse a request
    Reject(Refusal),
}

#[derive(clap::Args)]
pub struct Which {
    /// The national id or the user name
    #[arg(required_unless_present = "all", conflicts_with_all = ["all", "source", "unit", "dry_run"])]
    id: Option<String>,
    /// credential, correction or deletion; --all takes only the first
    #[arg(long, default_value = "credential", conflicts_with = "all")]
    kind: Kind,
    #[command(flatten)]
    all: All,
}

#[derive(clap::Args)]
pub struct Refusal {
    #[command(flatten)]
    which: Which,
    /// What the person is told
    #[arg(long)]
    reason: String,
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let (which, action) = match command {
        Command::List { group, decided } => {
            let filter = group.read(operator).await?;
            return list(Selection { filter, is_decided: decided, after: None }, operator, context)
                .await;
        }
        Command::File(all) => return all.apply(Action::File, operator, context).await,
        Command::Approve { which, self_declared, without_notice } => {
            let with_notice = !without_notice;
            (which, Action::Approve { includes_self_declared: self_declared, with_notice })
        }
        Command::Return(Refusal { which, reason }) => (which, Action::Return(reason)),
        Command::Reject(Refusal { which, reason }) => (which, Action::Reject(reason)),
    };
    let Some(id) = &which.id else { return which.all.apply(action, operator, context).await };
    let decision = match &action {
        Action::Return(reason) => Decision::Return(reason),
        Action::Reject(reason) => Decision::Reject(reason),
        _ => Decision::Approve,
    };
    decide(id, which.kind, decision, operator, context).await
}

async fn decide(
    id: &str,
    kind: Kind,
    decision: Decision<'_>,
    operator: &Principal,
    context: &mut Context<'_>,
) -> Result<()> {
    let person = find_person(operator, id).await?;
    let name = person.label();
    let is_new = if let (Kind::Credential, Decision::Approve) = (kind, decision) {
        requests::approve_person(operator, person.id, "").await?
    } else {
        let waiting = requests::find_waiting(operator, person.id, kind).await?;
        let id =
            waiting.with_context(|| format!("no request of {name} for a {kind} is waiting"))?;
        requests::decide(operator, Seen { id, version: "" }, decision).await?;
        true
    };
    let state = match decision {
        Decision::Approve => "approved",
        Decision::Return(_) => "returned",
        Decision::Reject(_) => "rejected",
    };
    let verb = if is_new { format!("is {state}") } else { format!("was {state} already") };
    if is_new && person.record.email.is_none() {
        context.note(format!("{name} has no e-mail address, and is not told."));
    }
    let json = json!({"id": person.record.national_id.as_str(), state: true, "changed": is_new});
    context.say(&json, format!("The request of {name} {verb}."))
}

async fn list(
    mut selection: Selection,
    operator: &Principal,
    context: &mut Context<'_>,
) -> Result<()> {
    let mut all = Vec::new();
    loop {
        let page = requests::queue(operator, &selection, PAGE).await?;
        for Case { request, proposed, decided_by, .. } in page.cases {
            all.push(json!({
                "kind": request.kind,
                "filed_at": request.filed_at,
                "state": request.state,
                "decided_at": request.decided_at,
                "decided_by": decided_by,
                "text": request.text(),
                "person": proposed.to_json(),
                "missing": proposed.missing(operator.app().settings()),
            }));
        }
        selection.after = page.next;
        if selection.after.is_none() {
            return context.print(format!("{:#}", Value::from(all)));
        }
    }
}
