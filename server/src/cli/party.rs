//! `cardpass rp`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::relying_parties::{self, PartyDetails, Rotation, to_json};
use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::keys::{KeyKind, MAX_OVERLAP_HOURS};
use cardpass_domain::relying_parties::{Party, Rule};
use cardpass_system::digest::sha256;

use super::context::Context;
use super::profile;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a relying party, and print its keys as JSON, this once
    Add {
        /// What holders see in notices and approvals
        name: String,
        #[command(flatten)]
        rules: Rules,
    },
    /// Change a party's rules. A list that is given replaces the old one, and "" empties it
    Update {
        #[command(flatten)]
        party: Named,
        /// Its new name
        #[arg(long)]
        name: Option<String>,
        #[command(flatten)]
        rules: Rules,
    },
    /// List the relying parties
    List,
    /// Show a party's rules, and when its keys end
    Show(Named),
    /// Replace a party's keys, and print the new ones as JSON, this once
    Rotate {
        #[command(flatten)]
        party: Named,
        /// For how long the older keys still work; 0 ends them at once
        #[arg(long, default_value_t = 24, value_name = "HOURS", value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_OVERLAP_HOURS)))]
        overlap_hours: u32,
        /// Replace only this kind: api, radius or privacyidea
        #[arg(long, value_name = "KIND")]
        only: Option<KeyKind>,
    },
    /// Have every protocol refuse a party
    Disable(Named),
    /// Admit a disabled party again, with the keys that it had
    Enable(Named),
}

#[derive(clap::Args)]
pub struct Named {
    /// The party's name or id
    party: String,
}

#[derive(clap::Args)]
pub struct Rules {
    /// The least level that it accepts [default: low]
    #[arg(long, value_name = "LEVEL")]
    min_level: Option<String>,
    /// How many requests a second each node takes from it [default: 1000]
    #[arg(long)]
    rate: Option<String>,
    /// Let it know people by the user names that they chose themselves
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    own_usernames: Option<String>,
    /// An address or range from which it calls [default: any]
    #[arg(long, value_name = "RANGE")]
    address: Vec<String>,
    /// A client certificate that it must show, as a file or as its SHA-256
    #[arg(long, value_name = "CERT")]
    certificate: Vec<String>,
    /// Serve only people with a live affiliation: employee, associate, student or guest
    #[arg(long, value_name = "KIND")]
    affiliation: Vec<String>,
    /// What it is told: national_id, username, name, email, born, address, affiliation or unit
    #[arg(long, value_name = "NAME")]
    attribute: Vec<String>,
    /// Where an OpenID Connect login may end
    #[arg(long, value_name = "URI")]
    redirect_uri: Vec<String>,
    /// Where a logout may end
    #[arg(long, value_name = "URI")]
    logout_uri: Vec<String>,
    /// Where it is told that a person has logged out, or that their phone was deleted
    #[arg(long, value_name = "URI")]
    backchannel_logout_uri: Option<String>,
    /// Its OpenID Connect client has no secret, as in an app or a browser
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    public: Option<String>,
    /// Do not ask people before it learns who they are
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    skip_consent: Option<String>,
    /// Admit a client that sends neither PKCE nor a nonce, such as Moodle
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    pkce_optional: Option<String>,
    /// It is an identity provider that names the person, and asks only for their phone
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    second_factor: Option<String>,
    /// The Microsoft Entra tenant for which it is an external authentication method: its id or issuer
    #[arg(long, value_name = "ID")]
    entra_tenant: Option<String>,
    /// The id of the application that you registered in that tenant
    #[arg(long, value_name = "ID")]
    entra_app: Option<String>,
    /// What it sends by RADIUS: code, password-and-code, challenge, approval or off. Needs --address
    #[arg(long, value_name = "FACTORS")]
    radius: Option<String>,
    /// What its privacyIDEA plug-in sends: code, password-and-code, challenge, approval or off
    #[arg(long, value_name = "FACTORS")]
    privacyidea: Option<String>,
    /// An attribute of its Access-Accept, such as "Class=OU={affiliation}" or "Filter-Id={unit}"
    #[arg(long, value_name = "ATTRIBUTE=VALUE")]
    radius_reply: Vec<String>,
    /// Check the password that it sends with the LDAP directory, in place of the portal's
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    directory_password: Option<String>,
    /// What it adds to a user name, as name@realm or REALM\name. Separate several with commas
    #[arg(long)]
    realm: Option<String>,
    /// Know its privacyIDEA plug-in by --address or --certificate alone, with no secret in its URL
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on", value_name = "off")]
    keyless: Option<String>,
}

impl Rules {
    fn with_name(self, name: Option<String>) -> Result<Vec<(Rule, String)>> {
        let list = |items: Vec<String>| (!items.is_empty()).then(|| items.join("\n"));
        let certificates = self.certificate.into_iter().map(fingerprint).collect::<Result<_>>()?;
        let rules = [
            (Rule::Name, name),
            (Rule::MinLevel, self.min_level),
            (Rule::Rate, self.rate),
            (Rule::OwnUsernames, self.own_usernames),
            (Rule::Addresses, list(self.address)),
            (Rule::Certificates, list(certificates)),
            (Rule::Affiliations, list(self.affiliation)),
            (Rule::Attributes, list(self.attribute)),
            (Rule::RedirectUris, list(self.redirect_uri)),
            (Rule::LogoutUris, list(self.logout_uri)),
            (Rule::BackchannelLogoutUri, self.backchannel_logout_uri),
            (Rule::Public, self.public),
            (Rule::SkipConsent, self.skip_consent),
            (Rule::PkceOptional, self.pkce_optional),
            (Rule::Radius, self.radius),
            (Rule::Privacyidea, self.privacyidea),
            (Rule::SecondFactor, self.second_factor),
            (Rule::EntraTenant, self.entra_tenant),
            (Rule::EntraApp, self.entra_app),
            (Rule::RadiusReplies, list(self.radius_reply)),
            (Rule::DirectoryPassword, self.directory_password),
            (Rule::Realm, self.realm),
            (Rule::Keyless, self.keyless),
        ];
        Ok(rules.into_iter().filter_map(|(rule, text)| Some((rule, text?))).collect())
    }
}

/// Of a chain, the first certificate is the party's own.
fn fingerprint(given: String) -> Result<String> {
    if given.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b':') {
        return Ok(given);
    }
    Ok(hex::encode(sha256(&profile::read_chain(Path::new(&given))?[0])))
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let resolve = async |named: Named| relying_parties::resolve(operator, &named.party).await;
    let saved = match command {
        Command::List => return list(operator, context).await,
        Command::Show(named) => return show(resolve(named).await?, operator, context).await,
        Command::Add { name, rules } => {
            relying_parties::add(operator, &rules.with_name(Some(name))?).await?
        }
        Command::Update { party, name, rules } => {
            let id = resolve(party).await?;
            let rules = rules.with_name(name)?;
            ensure!(!rules.is_empty(), "name a rule to change; --help lists them");
            relying_parties::update(operator, id, &rules, None).await?
        }
        Command::Rotate { party, overlap_hours, only } => {
            let rotation = Rotation { only, overlap: Duration::from_hours(overlap_hours.into()) };
            relying_parties::rotate_keys(operator, resolve(party).await?, rotation, None).await?
        }
        Command::Disable(named) => {
            relying_parties::set_disabled(operator, resolve(named).await?, true).await?
        }
        Command::Enable(named) => {
            relying_parties::set_disabled(operator, resolve(named).await?, false).await?
        }
    };
    if saved.party.rules.radius.is_some()
        && operator.app().settings().listener.radius_listen.is_empty()
    {
        context.note("No node takes RADIUS until the setting radius_listen is set.");
    }
    if saved.new_keys.is_empty() {
        return show(saved.party.id, operator, context).await;
    }
    let mut json = to_json(&saved.party);
    for key in &saved.new_keys {
        let (name, text) = key.shown(&operator.app().read());
        json[name] = text.into();
    }
    context.print(json)?;
    context.note("Hand the keys to the party now: they are not shown again.");
    Ok(())
}

async fn list(operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let all = relying_parties::list(operator).await?;
    let json = all.iter().map(|details| to_json(&details.party)).collect();
    context.list(&json, all.iter().map(|details| describe(&details.party)))
}

fn describe(party: &Party) -> String {
    let Party { id, name, min_level, rate, .. } = party;
    if party.is_disabled {
        return format!("{id}  {name}: disabled");
    }
    format!("{id}  {name}: level {min_level} or above, {rate} requests a second")
}

async fn show(id: PartyId, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let details = relying_parties::show(operator, id).await?;
    let PartyDetails { party, keys, refused_calls, .. } = &details;
    let disabled = if party.is_disabled { " (disabled)" } else { "" };
    let mut lines = vec![format!("id: {id}{disabled}")];
    for &rule in Rule::ALL {
        let text = party.get(rule);
        if !text.is_empty() {
            lines.push(format!("{rule}: {}", text.replace('\n', " ")));
        }
    }
    for key in keys {
        let end = key.ends_at.map(|end| format!(", ends {}", end.minute())).unwrap_or_default();
        lines.push(format!("{} key: made {}{end}", key.kind, key.added_at.minute()));
    }
    for call in refused_calls {
        let time = call.at.minute();
        lines.push(format!("refused call: {} at {time}, from {}", call.reason, call.address));
    }
    context.say(&details.to_json(), lines.join("\n"))
}
