//! `cardpass card`.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use cardpass_domain::cards::revocation::{Files, sources};
use cardpass_domain::cards::{self, Inspection};
use cardpass_domain::config;
use cardpass_pki::{Certificate, Refusal};
use cardpass_system::clock::Time;
use cardpass_system::files;
use serde_json::json;

use super::context::Context;
use super::profile::{Demands, place, read_certificates, read_chain};

const MAX_ANSWER: u64 = 64 * 1024;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say whom a certificate names, and give every reason why it cannot log in
    Inspect(Box<Inspect>),
}

#[derive(clap::Args)]
pub struct Inspect {
    /// The certificate in PEM or DER, with any CAs that the card sends along
    #[arg(value_name = "CERT")]
    file: PathBuf,
    /// Trust these CAs in place of an installation's
    #[arg(long, value_name = "CA.pem")]
    issuer: Vec<PathBuf>,
    /// A revocation list to check against, in place of an installation's
    #[arg(long, value_name = "FILE_OR_URL")]
    crl: Vec<String>,
    /// An OCSP answer in DER to check against
    #[arg(long, value_name = "FILE")]
    ocsp_answer: Vec<PathBuf>,
    /// The time of the imagined login [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<Time>,
    #[command(flatten)]
    demands: Demands,
}

pub async fn run(Command::Inspect(inspect): Command, context: &mut Context<'_>) -> Result<()> {
    let chain = inspect.chain()?;
    let at = inspect.at.unwrap_or(context.clock.now());
    let files = inspect.files(context).await?;
    let is_installed = context.dir.join(config::FILE_NAME).try_exists().unwrap_or(true);
    let inspection = if inspect.issuer.is_empty() && is_installed {
        ensure!(
            !inspect.demands.are_given(),
            "--country, --policy and --number need --issuer; without it, the trust profiles apply"
        );
        let app = context.open().await?;
        let inspection = cards::inspect(&chain, &app, files.as_ref(), at).await;
        app.store().close().await;
        inspection?
    } else {
        if inspect.issuer.is_empty() {
            let dir = context.dir.display().to_string();
            context.note(format!("note: {dir} holds no installation, and no --issuer is given"));
        }
        inspect.alone(&chain, files.as_ref(), at, context).await?
    };
    let Inspection { person, given_name, family_name, policies, reasons, .. } = inspection;
    let answer = json!({
        "person": person.map(|id| id.to_string()),
        "given_name": given_name,
        "family_name": family_name,
        "policies": policies,
        "usable": reasons.is_empty(),
        "reasons": reasons.iter().map(|reason| format!("{}: {reason}", reason.name())).collect::<Vec<_>>(),
    });
    context.say(&answer, format!("{answer:#}"))
}

impl Inspect {
    /// The card's certificate goes first, wherever the file has it.
    fn chain(&self) -> Result<Vec<Vec<u8>>> {
        let mut chain = read_chain(&self.file)?;
        chain.sort_by_cached_key(|der| {
            Certificate::parse(der).is_ok_and(|certificate| certificate.is_ca())
        });
        Certificate::parse(&chain[0]).with_context(|| self.file.display().to_string())?;
        Ok(chain)
    }

    async fn files(&self, context: &mut Context<'_>) -> Result<Option<Files>> {
        let mut files = Files::default();
        for typed in &self.crl {
            for cause in files.add_lists(typed, sources::read(&place(typed)?).await?)? {
                context.note(format!("warning: {typed} proves nothing: {cause}"));
            }
        }
        for file in &self.ocsp_answer {
            let added = files.add_answer(files::read(file, MAX_ANSWER)?);
            added.with_context(|| file.display().to_string())?;
        }
        Ok((!self.crl.is_empty() || !self.ocsp_answer.is_empty()).then_some(files))
    }

    async fn alone(
        &self,
        chain: &[Vec<u8>],
        files: Option<&Files>,
        at: Time,
        context: &mut Context<'_>,
    ) -> Result<Inspection> {
        let issuers = self.issuer.iter().map(|file| read_certificates(file));
        let issuers = issuers.collect::<Result<Vec<_>>>()?;
        let profile = self.demands.profile();
        let mut found = cards::inspect_alone(chain, issuers.concat(), &profile, files, at).await?;
        let elsewhere = Refusal::NoNumber { may_be_elsewhere: true };
        if self.demands.number.is_none() && found.reasons.contains(&elsewhere) {
            found.reasons.retain(|reason| *reason != elsewhere);
            context.note("note: the subject has no number; say with --number where it stands");
        }
        if files.is_none() {
            context.note("note: without --crl or --ocsp-answer, revocation is not checked");
        }
        Ok(found)
    }
}
