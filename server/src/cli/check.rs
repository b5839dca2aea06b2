//! `cardpass check`.

use anyhow::{Result, bail};
use cardpass_admin::maintenance::check::{Finding, Findings, Severity};
use cardpass_domain::AppState;
use cardpass_domain::mail::MailWorker;
use cardpass_handlers::listener::ServerCertificate;
use lettre::Address;
use serde_json::json;

use super::context::{Context, describe};

#[derive(clap::Args)]
pub struct Check {
    /// Send a test mail to this address
    #[arg(long, value_name = "ADDRESS")]
    mail_to: Option<Address>,
    /// Fail on a warning too
    #[arg(long)]
    strict: bool,
}

pub async fn run(Check { mail_to, strict }: Check, context: &mut Context<'_>) -> Result<()> {
    let mut found = Findings::default();
    match context.open().await {
        Ok(app) => {
            let outcome = inspect(&app, mail_to, context).await;
            app.store().close().await;
            found = outcome?;
        }
        Err(error) => found.error("start", describe(&error)),
    }
    found.0.sort_by_key(|finding| finding.severity);
    let count = |severity| found.0.iter().filter(|finding| finding.severity == severity).count();
    let errors = count(Severity::Error);
    let warnings = count(Severity::Warning);
    let passes = errors == 0 && !(strict && warnings > 0);
    let lines = found
        .0
        .iter()
        .map(|Finding { severity, topic, message }| format!("{severity}: {topic}: {message}\n"));
    let text = format!("{}Errors: {errors}. Warnings: {warnings}.", lines.collect::<String>());
    context.say(&json!({"ok": passes, "findings": found}), text)?;
    let Some(Finding { topic, message, .. }) = found.0.first().filter(|_| !passes) else {
        return Ok(());
    };
    bail!("the check did not pass: {topic}: {message}")
}

async fn inspect(
    app: &AppState,
    mail_to: Option<Address>,
    context: &mut Context<'_>,
) -> Result<Findings> {
    let mut found = Findings::of(app).await?;
    match ServerCertificate::read(app.settings()) {
        Ok(identity) => identity.doubts(app.settings(), app.now(), &mut found),
        Err(error) => found.error("tls", error),
    }
    let tested = async { MailWorker::new(app.clone())?.test(mail_to.clone()).await };
    match (tested.await, &mail_to) {
        (Err(error), _) => {
            found.error("mail", format!("no mail can be sent: {}", describe(&error)))
        }
        (Ok(()), Some(to)) => context.note(format!("The mail server took a test mail for {to}.")),
        (Ok(()), None) => {}
    }
    Ok(found)
}
