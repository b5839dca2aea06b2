//! `cardpass request`.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::person_details;
use cardpass_domain::people::unit::Scope;
use cardpass_domain::requests::decision::{self, Decision};
use cardpass_domain::requests::{self, Kind};
use cardpass_domain::{AppState, people};
use serde_json::{Value, json};

use super::context::{Context, begin_update, operator};
use super::person::{find, named};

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

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (Which { id, kind }, decision, state) = match &command {
        Command::List => return list(app, context).await,
        Command::Approve(which) => (which, Decision::Approve, "approved"),
        Command::Return(it) => (&it.which, Decision::Return(&it.reason), "returned"),
        Command::Reject(it) => (&it.which, Decision::Reject(&it.reason), "rejected"),
    };
    let mut change = begin_update(app).await?;
    let person = find(&mut change, id.clone()).await?;
    let is_new = if let (Kind::Credential, Decision::Approve) = (kind, decision) {
        decision::approve_person(&mut change, person.id, None).await?
    } else {
        let all = requests::all(&mut change, person.id).await?;
        let waiting = all.iter().find(|it| it.kind == *kind && it.is_waiting());
        let waiting = waiting
            .with_context(|| format!("no request of {} for a {kind} is waiting", named(&person)))?;
        decision::decide(&mut change, waiting.id, decision, None).await.map(|_| true)?
    };
    change.commit().await?;
    let verb = if is_new { format!("is {state}") } else { format!("was {state} already") };
    context.say(
        &json!({"id": person.record.national_id.as_str(), state: true, "changed": is_new}),
        format!("The request of {} {verb}.", named(&person)),
    )
}

async fn list(app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (conn, mut after, mut all) = (&mut app.read(), None, Vec::new());
    loop {
        let page = requests::waiting(conn, &Scope::everywhere(), after, PAGE).await?;
        let Some(last) = page.last() else {
            return context.print(format!("{:#}", Value::from(all)));
        };
        after = Some((last.filed_at, last.id));
        person_details::record_view(
            (app, &operator()),
            Vec::from_iter(page.iter().map(|it| it.person)),
            "queue",
        )
        .await?;
        for request in page {
            let person = people::get(conn, request.person).await?;
            let record = decision::proposed(&person, Some(&request));
            all.push(
                json!({"kind": request.kind, "filed_at": request.filed_at, "text": request.text(),
                "person": record.to_json(), "missing": record.missing(app.settings())}),
            );
        }
    }
}
