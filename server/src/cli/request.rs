//! `cardpass request`.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::requests::{self, Case, Seen};
use cardpass_domain::requests::Kind;
use cardpass_domain::requests::decision::Decision;
use serde_json::{Value, json};

use super::context::Context;
use super::lookup::find_person;

const PAGE: u32 = 500;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the requests that await a decision, oldest first, as a JSON array
    List,
    /// Approve a request; one for a credential is filed if there is none, and confirms the e-mail address
    Approve(Which),
    /// Send a request back to be put right
    Return(Refusal),
    /// Refuse a request
    Reject(Refusal),
}

#[derive(clap::Args)]
pub struct Which {
    /// The national id or the user name
    id: String,
    /// credential, correction or deletion
    #[arg(long, default_value = "credential")]
    kind: Kind,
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
    match &command {
        Command::List => list(operator, context).await,
        Command::Approve(which) => decide(which, Decision::Approve, operator, context).await,
        Command::Return(Refusal { which, reason }) => {
            decide(which, Decision::Return(reason), operator, context).await
        }
        Command::Reject(Refusal { which, reason }) => {
            decide(which, Decision::Reject(reason), operator, context).await
        }
    }
}

async fn decide(
    which: &Which,
    decision: Decision<'_>,
    operator: &Principal,
    context: &mut Context<'_>,
) -> Result<()> {
    let person = find_person(operator, &which.id).await?;
    let name = person.label();
    let is_new = if let (Kind::Credential, Decision::Approve) = (which.kind, decision) {
        requests::approve_person(operator, person.id, "").await?
    } else {
        let waiting = requests::find_waiting(operator, person.id, which.kind).await?;
        let id = waiting
            .with_context(|| format!("no request of {name} for a {} is waiting", which.kind))?;
        requests::decide(operator, Seen { id, version: "" }, decision).await?;
        true
    };
    let state = match decision {
        Decision::Approve => "approved",
        Decision::Return(_) => "returned",
        Decision::Reject(_) => "rejected",
    };
    let verb = if is_new { format!("is {state}") } else { format!("was {state} already") };
    let json = json!({"id": person.record.national_id.as_str(), state: true, "changed": is_new});
    context.say(&json, format!("The request of {name} {verb}."))
}

async fn list(operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let mut all = Vec::new();
    let mut after = None;
    loop {
        let page = requests::queue(operator, after, PAGE).await?;
        for Case { request, proposed, .. } in page.cases {
            all.push(json!({
                "kind": request.kind,
                "filed_at": request.filed_at,
                "text": request.text(),
                "person": proposed.to_json(),
                "missing": proposed.missing(operator.app().settings()),
            }));
        }
        after = page.next;
        if after.is_none() {
            return context.print(format!("{:#}", Value::from(all)));
        }
    }
}
