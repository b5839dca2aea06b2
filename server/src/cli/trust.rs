//! `cardpass trust`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use cardpass_domain::cards::review;
use cardpass_domain::cards::revocation::lists::Loaded;
use cardpass_domain::cards::revocation::sources::{self, Source};
use cardpass_domain::cards::trust::{self, Losses};
use cardpass_domain::{AppState, credentials};
use cardpass_pki::Authority;
use cardpass_pki::profile::{Effect, Profile, Responder};
use cardpass_pki::revocation::Reason;
use cardpass_protocol::Level;
use serde_json::{Value, json};

use super::context::{Context, begin, describe, operator};
use super::profile::{Demands, place, read_certificates};

/// How long `refresh` asks responders about cards, before it leaves the rest to the server.
const ASKING: Duration = Duration::from_secs(30);

#[derive(clap::Subcommand)]
pub enum Command {
    /// Trust every CA in a file, or replace what was said of it
    Add(Box<Add>),
    /// List the trusted CAs
    List,
    /// Stop trusting a CA
    Remove {
        /// Its id, name or SHA-256 from `trust list`, or the file that it was added from
        #[arg(value_name = "CA")]
        which: String,
        /// Go on though phones came from its cards; they are suspended
        #[arg(long)]
        suspend_phones: bool,
    },
    /// Read the revocation lists again now, and have the phones follow their cards
    Refresh,
}

#[derive(clap::Args)]
pub struct Add {
    /// One or more certificates, in PEM, DER or PKCS #7
    #[arg(value_name = "CA.pem")]
    file: PathBuf,
    /// The CA's revocation list, in PEM or DER; give it again for a delta CRL [default: the lists that its cards name]
    #[arg(long, value_name = "FILE_OR_URL")]
    crl: Vec<String>,
    /// The OCSP responder to ask: a URL, "card" for the one that a card names, or "off"
    #[arg(long, value_name = "URL", default_value = "card")]
    ocsp: Responder,
    /// The level of a login with one of its cards
    #[arg(long, default_value = "high")]
    level: Level,
    #[command(flatten)]
    demands: Demands,
    /// In place of --policy: your word that the CA issues only cards, and no keys in files
    #[arg(long, conflicts_with = "policy")]
    any_policy: bool,
    /// What a reason of revocation does to phones: revoke, suspend or carry-over
    #[arg(long, value_name = "REASON=EFFECT", value_parser = reason_and_effect)]
    on_reason: Vec<(Reason, Effect)>,
}

fn reason_and_effect(typed: &str) -> Result<(Reason, Effect), String> {
    let (reason, effect) = typed.split_once('=').ok_or("write it as superseded=revoke")?;
    Ok((reason.parse()?, effect.parse()?))
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    match command {
        Command::Add(arguments) => add(*arguments, app, context).await,
        Command::List => show(&trust::list(&mut app.read()).await?, app, context).await,
        Command::Remove { which, suspend_phones } => {
            remove(&which, suspend_phones, app, context).await
        }
        Command::Refresh => refresh(app, context).await,
    }
}

async fn add(arguments: Add, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let Add { file, crl, ocsp, level, demands, any_policy, on_reason } = arguments;
    let certificates = read_certificates(&file)?;
    let places = crl.iter().map(|typed| place(typed)).collect::<Result<BTreeSet<_>>>()?;
    let reasons = on_reason.into_iter().collect();
    let profile = Profile { level, ocsp, any_policy, reasons, ..demands.profile() };
    let places = Vec::from_iter(places);
    let added = trust::add(app, operator(), certificates, &profile, &places).await?;
    for place in added.older {
        context
            .note(format!("warning: {place} has an older list than the stored one, which is kept"));
    }
    for source in sources::list(&mut app.read()).await? {
        let is_added = added.authorities.iter().any(|authority| authority.id == source.authority);
        if is_added && source.is_learned && !places.is_empty() {
            // These are the deltas that its lists name. A failure is noted, and shown below.
            sources::refresh_if_due(app, &source.place).await.ok();
        }
    }
    follow_cards(app, Duration::ZERO).await?;
    show(&added.authorities, app, context).await
}

async fn show(authorities: &[Authority], app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (mut items, mut lines) = (Vec::new(), Vec::new());
    let sources = sources::list(&mut app.read()).await?;
    for authority @ Authority { id, certificate, profile } in authorities {
        let (name, until) =
            (certificate.name(), trust::lists_good_until(&mut app.read(), authority).await?);
        let own = || sources.iter().filter(|source| source.authority == *id);
        let places = |are_learned| {
            Vec::from_iter(own().filter(|it| it.is_learned == are_learned).map(|it| &it.place))
        };
        let errors = Vec::from_iter(own().filter_map(|source| source.error.as_deref()));
        items.push(json!({
            "id": id.to_string(),
            "name": name,
            "sha256": hex::encode(certificate.fingerprint()),
            "expires": certificate.expires_at(),
            "level": profile.level,
            "country": profile.country,
            "policies": profile.policies,
            "any_policy": profile.any_policy,
            "number": profile.number,
            "ocsp": profile.ocsp,
            "on_reason": profile.reasons,
            "crls": places(false),
            "crls_from_cards": places(true),
            "crl_good_until": until,
            "crl_errors": errors,
        }));
        let list = until
            .map_or("no revocation list".into(), |it| format!("list good until {}", it.minute()));
        lines.push(format!("{id}  {name}: level {}, {list}", profile.level));
        errors.iter().for_each(|error| context.note(format!("warning: {error}")));
        for doubt in trust::doubts(&mut app.read(), authority).await? {
            context.note(format!("warning: {doubt}"));
        }
        if certificate.expires_at() < app.now() {
            context.note(format!("warning: {name:?} has expired, so its cards cannot log in"));
        } else if until.is_none_or(|until| until <= app.now()) {
            context.note(format!(
                "warning: {name:?} has no fresh revocation list (--crl), so a card that it issued \
                 logs in only if OCSP or a list that the card names answers for it"
            ));
        }
    }
    let text = if lines.is_empty() { "No CA is trusted.".to_owned() } else { lines.join("\n") };
    context.say(&Value::Array(items), text)
}

async fn remove(
    which: &str,
    suspend_phones: bool,
    app: &AppState,
    context: &mut Context<'_>,
) -> Result<()> {
    let mut change = begin(app).await?;
    let (mut named, hexadecimal) =
        (trust::list(&mut change).await?, which.replace(':', "").to_lowercase());
    if std::path::Path::new(which).is_file() {
        let given = read_certificates(which.as_ref())?;
        named.retain(|it| given.iter().any(|own| own.der() == it.certificate.der()));
    } else {
        named.retain(|Authority { id, certificate, .. }| {
            [id.to_string(), hex::encode(certificate.fingerprint())].contains(&hexadecimal)
                || certificate.name() == which
        });
        ensure!(named.len() < 2, "{} CAs are named {which:?}; give the id of one", named.len());
    }
    ensure!(!named.is_empty(), "no trusted CA is {which:?}; see `cardpass trust list`");
    if !suspend_phones {
        let Losses { untrusted, expired } = trust::losses(&mut change, &named).await?;
        ensure!(
            untrusted == 0,
            "phones came from {untrusted} of the cards of {which:?}, and would be suspended; \
             add --suspend-phones to go on"
        );
        ensure!(
            expired == 0,
            "phones came from {expired} of the cards of {which:?}, and would end, since only an \
             expired CA would be left for them; add --suspend-phones to go on"
        );
    }
    for authority in &named {
        trust::remove(&mut change, authority).await?;
    }
    change.commit().await?;
    follow_cards(app, Duration::ZERO).await?;
    let items =
        named.iter().map(|it| json!({"id": it.id.to_string(), "name": it.certificate.name()}));
    let lines = named.iter().map(|it| format!("{:?} is no longer trusted.", it.certificate.name()));
    context.say(&items.collect(), Vec::from_iter(lines).join("\n"))
}

/// One list that cannot be read does not hold back the others.
async fn refresh(app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (mut items, mut lines, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    let mut read = BTreeSet::new();
    // A list that is read may name new deltas, or no longer name old ones.
    while let all = sources::list(&mut app.read()).await?
        && let Some(Source { place, .. }) = all.iter().find(|source| !read.contains(&source.place))
    {
        read.insert(place.clone());
        let is_given = all.iter().any(|source| source.place == *place && !source.is_learned);
        let outcome = match sources::refresh(app, operator(), place).await {
            Ok(Loaded::New) => "new",
            Ok(Loaded::Older) => "older",
            Ok(Loaded::Unchanged) => "unchanged",
            // The card may name another place that works.
            Err(error) if !is_given => {
                context.note(format!("warning: {error}"));
                "failed"
            }
            Err(error) => {
                failures.push(describe(&error.into()));
                "failed"
            }
        };
        items.push(json!({"crl": place, "outcome": outcome}));
        lines.push(format!("{place}: {outcome}"));
    }
    review::hasten(app).await?;
    follow_cards(app, ASKING).await?;
    if review::next(&mut app.read()).await?.is_some() {
        context
            .note("note: the server goes on asking responders about the cards that no list covers");
    }
    let text = if lines.is_empty() { "No CA has a list.".to_owned() } else { lines.join("\n") };
    context.say(&Value::Array(items), text)?;
    if !failures.is_empty() {
        bail!(failures.join("; "));
    }
    Ok(())
}

/// Returns once the phones match the stored evidence. Responders are asked for at most `asking`.
async fn follow_cards(app: &AppState, asking: Duration) -> Result<()> {
    review::mark_listed(app).await?;
    review::mark_by_issuer(app).await?;
    let (start, actor) = (Instant::now(), operator());
    while credentials::follow_next_card(app, &actor, start.elapsed() < asking).await? {
        app.store().give_way().await;
    }
    Ok(())
}
