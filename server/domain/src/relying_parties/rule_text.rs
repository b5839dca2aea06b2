//! A party's rules as text, in which commands and the office read and write them.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::net::IpAddr;
use std::str::FromStr;

use cardpass_pki::pem;
use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_store::named;
use cardpass_store::named::Unnamed;
use cardpass_system::digest::{Digest, sha256};
use ipnet::IpNet;
use url::{Host, Url};

use super::entra_tenant::{EntraTenant, is_guid};
use super::party::Party;
use super::radius_reply::MalformedReply;
use super::rules::Factors;

/// The most items in one rule.
const MAX_ITEMS: usize = 50;
const MAX_URI: usize = 512;

named! {
    /// One thing that can be set of a party.
    pub enum Rule {
        /// The name that holders see.
        Name = "name",
        /// The least level that it accepts.
        MinLevel = "min_level",
        /// Its requests a second on each node.
        Rate = "rate",
        /// Sets [`Rules::takes_own_usernames`](super::Rules::takes_own_usernames).
        OwnUsernames = "own_usernames",
        /// Sets [`Rules::addresses`](super::Rules::addresses).
        Addresses = "addresses",
        /// Sets [`Rules::certificates`](super::Rules::certificates).
        Certificates = "certificates",
        /// Sets [`Rules::affiliations`](super::Rules::affiliations).
        Affiliations = "affiliations",
        /// Sets [`Rules::attributes`](super::Rules::attributes).
        Attributes = "attributes",
        /// Sets [`Rules::redirect_uris`](super::Rules::redirect_uris).
        RedirectUris = "redirect_uris",
        /// Sets [`Rules::logout_uris`](super::Rules::logout_uris).
        LogoutUris = "logout_uris",
        /// Sets [`Rules::backchannel_logout_uri`](super::Rules::backchannel_logout_uri).
        BackchannelLogoutUri = "backchannel_logout_uri",
        /// Sets [`Rules::is_public`](super::Rules::is_public).
        Public = "public",
        /// Sets [`Rules::skips_consent`](super::Rules::skips_consent).
        SkipConsent = "skip_consent",
        /// Sets [`Rules::is_pkce_optional`](super::Rules::is_pkce_optional).
        PkceOptional = "pkce_optional",
        /// Sets [`Rules::is_second_factor`](super::Rules::is_second_factor).
        SecondFactor = "second_factor",
        /// Sets [`Rules::entra_tenant`](super::Rules::entra_tenant).
        EntraTenant = "entra_tenant",
        /// Sets [`Rules::entra_app`](super::Rules::entra_app).
        EntraApp = "entra_app",
        /// Sets [`Rules::radius`](super::Rules::radius).
        Radius = "radius",
        /// Sets [`Rules::privacyidea`](super::Rules::privacyidea).
        Privacyidea = "privacyidea",
        /// Sets [`Rules::radius_replies`](super::Rules::radius_replies).
        RadiusReplies = "radius_replies",
        /// Sets [`Rules::takes_directory_password`](super::Rules::takes_directory_password).
        DirectoryPassword = "directory_password",
        /// Sets [`Rules::realm`](super::Rules::realm).
        Realm = "realm",
        /// Sets [`Rules::is_keyless`](super::Rules::is_keyless).
        Keyless = "keyless",
    }
}

/// Why a rule was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum RuleError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Choice(#[from] Unnamed),
    #[error("it must be a whole number above 0")]
    Number,
    #[error("each must be an IP address, or a range such as 10.0.0.0/28")]
    Address,
    #[error("each must be one certificate, or its SHA-256 in hexadecimal")]
    Certificate,
    #[error(
        "each must be a whole address of up to {MAX_URI} characters with no #, * or user name: \
         https, http on loopback, or an app's own scheme such as org.example.app:/back"
    )]
    Uri,
    #[error(
        "it must be one whole address of up to {MAX_URI} characters with no #, * or user name: \
         https, or http on loopback"
    )]
    WebUri,
    #[error("it has more than {MAX_ITEMS} items")]
    TooMany,
    #[error("it needs the party's addresses")]
    NeedsAddresses,
    #[error("it needs privacyidea, and the party's addresses or certificates")]
    NeedsOrigin,
    #[error("a public client must use PKCE")]
    NeedsPkce,
    #[error("RADIUS and a public client cannot show a certificate")]
    CannotShow,
    #[error(transparent)]
    Reply(#[from] MalformedReply),
    #[error(
        "it must be an id as Entra shows it, or a tenant's issuer such as https://HOST/ID/v2.0"
    )]
    EntraId,
    #[error("it needs second_factor, entra_tenant and entra_app together")]
    NeedsEntra,
    #[error("a public client cannot be trusted to name a person")]
    NeedsSecret,
    #[error("it needs the setting ldap_url")]
    NeedsDirectory,
    #[error("it needs radius or privacyidea with a password, and not the code alone")]
    NeedsPassword,
}

impl Rule {
    /// Whether it is only on or off.
    pub fn is_switch(self) -> bool {
        matches!(
            self,
            Self::OwnUsernames
                | Self::Public
                | Self::SkipConsent
                | Self::PkceOptional
                | Self::SecondFactor
                | Self::DirectoryPassword
                | Self::Keyless
        )
    }

    /// Whether it has any number of items.
    pub fn is_list(self) -> bool {
        matches!(
            self,
            Self::Addresses
                | Self::Certificates
                | Self::Affiliations
                | Self::Attributes
                | Self::RedirectUris
                | Self::LogoutUris
                | Self::RadiusReplies
        )
    }
}

impl Party {
    /// A rule as text: a list has an item on each line, and what is off is empty.
    pub fn get(&self, rule: Rule) -> String {
        let rules = &self.rules;
        let on = |is_on: bool| if is_on { "on".to_owned() } else { String::new() };
        match rule {
            Rule::Name => self.name.clone(),
            Rule::MinLevel => self.min_level.to_string(),
            Rule::Rate => self.rate.to_string(),
            Rule::OwnUsernames => on(rules.takes_own_usernames),
            Rule::Addresses => lines(&rules.addresses),
            Rule::Certificates => lines(&rules.certificates),
            Rule::Affiliations => lines(&rules.affiliations),
            Rule::Attributes => lines(&rules.attributes),
            Rule::RedirectUris => lines(&rules.redirect_uris),
            Rule::LogoutUris => lines(&rules.logout_uris),
            Rule::BackchannelLogoutUri => lines(&rules.backchannel_logout_uri),
            Rule::Public => on(rules.is_public),
            Rule::SkipConsent => on(rules.skips_consent),
            Rule::PkceOptional => on(rules.is_pkce_optional),
            Rule::Radius => lines(rules.radius),
            Rule::Privacyidea => lines(rules.privacyidea),
            Rule::SecondFactor => on(rules.is_second_factor),
            Rule::EntraTenant => lines(&rules.entra_tenant),
            Rule::EntraApp => lines(&rules.entra_app),
            Rule::RadiusReplies => lines(&rules.radius_replies),
            Rule::DirectoryPassword => on(rules.takes_directory_password),
            Rule::Realm => lines(&rules.realm),
            Rule::Keyless => on(rules.is_keyless),
        }
    }

    /// Sets a rule from text as [`Party::get`] writes it. Commas may also separate a list's items,
    /// unless those are URIs or replies.
    pub fn set(&mut self, rule: Rule, text: &str) -> Result<(), RuleError> {
        let rules = &mut self.rules;
        let text = text.trim();
        match rule {
            Rule::Name => self.name = line(text, MAX_NAME)?.to_owned(),
            Rule::MinLevel => {
                self.min_level =
                    text.parse().or(Err(Unnamed(vec!["low", "substantial", "high"])))?;
            }
            Rule::Rate => self.rate = text.parse().or(Err(RuleError::Number))?,
            Rule::OwnUsernames => rules.takes_own_usernames = switch(text)?,
            Rule::Addresses => rules.addresses = items(text, address_range)?,
            Rule::Certificates => rules.certificates = certificates(text)?,
            Rule::Affiliations => rules.affiliations = items(text, choice)?,
            Rule::Attributes => rules.attributes = items(text, choice)?,
            Rule::RedirectUris => {
                rules.redirect_uris = limited_set(text.split_whitespace().map(uri))?
            }
            Rule::LogoutUris => rules.logout_uris = limited_set(text.split_whitespace().map(uri))?,
            Rule::BackchannelLogoutUri if text.is_empty() => rules.backchannel_logout_uri = None,
            Rule::BackchannelLogoutUri => rules.backchannel_logout_uri = Some(web_uri(text)?),
            Rule::Public => rules.is_public = switch(text)?,
            Rule::SkipConsent => rules.skips_consent = switch(text)?,
            Rule::PkceOptional => rules.is_pkce_optional = switch(text)?,
            Rule::Radius => rules.radius = factors(text)?,
            Rule::Privacyidea => rules.privacyidea = factors(text)?,
            Rule::SecondFactor => rules.is_second_factor = switch(text)?,
            Rule::EntraTenant if text.is_empty() => rules.entra_tenant = None,
            Rule::EntraTenant => rules.entra_tenant = Some(entra_tenant(text)?),
            Rule::EntraApp if text.is_empty() => rules.entra_app = None,
            Rule::EntraApp if is_guid(text) => rules.entra_app = Some(text.to_ascii_lowercase()),
            Rule::EntraApp => return Err(RuleError::EntraId),
            Rule::RadiusReplies => {
                let given = text.lines().filter(|line| !line.trim().is_empty());
                rules.radius_replies = limited_set(given.map(|line| Ok(line.parse()?)))?;
            }
            Rule::DirectoryPassword => rules.takes_directory_password = switch(text)?,
            Rule::Realm if text.is_empty() => rules.realm = None,
            Rule::Realm => rules.realm = Some(line(text, MAX_NAME)?.to_owned()),
            Rule::Keyless => rules.is_keyless = switch(text)?,
        }
        Ok(())
    }
}

fn lines(items: impl IntoIterator<Item = impl Display>) -> String {
    let texts: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join("\n")
}

fn items<T: Ord>(
    text: &str,
    read: fn(&str) -> Result<T, RuleError>,
) -> Result<BTreeSet<T>, RuleError> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace());
    limited_set(words.filter(|word| !word.is_empty()).map(read))
}

/// Collects the items of a list, and refuses more than [`MAX_ITEMS`].
fn limited_set<T: Ord>(
    read: impl Iterator<Item = Result<T, RuleError>>,
) -> Result<BTreeSet<T>, RuleError> {
    let all: BTreeSet<T> = read.collect::<Result<_, _>>()?;
    if all.len() > MAX_ITEMS { Err(RuleError::TooMany) } else { Ok(all) }
}

fn choice<T: FromStr<Err = Unnamed>>(text: &str) -> Result<T, RuleError> {
    Ok(text.parse()?)
}

fn switch(text: &str) -> Result<bool, RuleError> {
    match text {
        "on" | "true" => Ok(true),
        "" | "off" | "false" => Ok(false),
        _ => Err(Unnamed(vec!["on", "off"]).into()),
    }
}

fn factors(text: &str) -> Result<Option<Factors>, RuleError> {
    match text {
        "" | "off" => Ok(None),
        _ => Ok(Some(choice(text)?)),
    }
}

/// An IP address, or a range of them such as `10.0.0.0/28`.
pub fn address_range(text: &str) -> Result<IpNet, RuleError> {
    if let Ok(address) = text.parse::<IpAddr>() {
        return Ok(address.to_canonical().into());
    }
    let range: IpNet = text.parse().or(Err(RuleError::Address))?;
    Ok(range.trunc())
}

/// Reads any mix of certificates in PEM and of fingerprints, which may have OpenSSL's colons.
fn certificates(mut text: &str) -> Result<BTreeSet<String>, RuleError> {
    const END: &str = "-----END CERTIFICATE-----";
    let mut words = String::new();
    while let Some(begin) = text.find("-----BEGIN") {
        let end = begin + text[begin..].find(END).ok_or(RuleError::Certificate)? + END.len();
        let found = pem::certificates(text[begin..end].into()).or(Err(RuleError::Certificate))?;
        words += &format!("{} {} ", &text[..begin], hex::encode(sha256(&found[0])));
        text = &text[end..];
    }
    items(&(words + text), |word| {
        let digest: Result<Digest, _> = hex::FromHex::from_hex(word.replace(':', ""));
        digest.map(hex::encode).or(Err(RuleError::Certificate))
    })
}

fn uri(text: &str) -> Result<String, RuleError> {
    let is_safe = |url: Url| match (url.scheme(), url.host()) {
        _ if !url.username().is_empty() || url.password().is_some() => false,
        ("https", _) => text.starts_with("https://"),
        ("http", Some(Host::Ipv4(address))) => address.is_loopback(),
        ("http", Some(Host::Ipv6(address))) => address.is_loopback(),
        ("http", host) => host == Some(Host::Domain("localhost")),
        (scheme, _) => scheme.contains('.'),
    };
    let is_plain = text.len() <= MAX_URI
        && text.bytes().all(|b| b.is_ascii_graphic() && !b"#*\\".contains(&b));
    if !is_plain || !Url::parse(text).is_ok_and(is_safe) {
        return Err(RuleError::Uri);
    }
    Ok(text.to_owned())
}

/// An address that the server itself can post to.
fn web_uri(text: &str) -> Result<String, RuleError> {
    let is_web = text.starts_with("https://") || text.starts_with("http://");
    uri(text).ok().filter(|_| is_web).ok_or(RuleError::WebUri)
}

fn entra_tenant(text: &str) -> Result<EntraTenant, RuleError> {
    let tenant = match web_uri(text) {
        Ok(issuer) => EntraTenant::at(&issuer),
        Err(_) if is_guid(text) => EntraTenant::in_global_cloud(text),
        Err(_) => None,
    };
    tenant.ok_or(RuleError::EntraId)
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU32;

    use proptest::prelude::*;

    use super::*;
    use crate::ids::PartyId;

    fn party() -> Party {
        Party::new(PartyId(1), "Bank".into(), NonZeroU32::MIN)
    }

    #[test]
    fn only_safe_addresses_can_be_registered() {
        for good in [
            "https://a.example/cb?x=1,2",
            "http://localhost:80/",
            "http://[::1]/",
            "org.example.app:/cb",
        ] {
            assert_eq!(uri(good).as_deref(), Ok(good));
        }
        for bad in [
            "http://a.example/",
            "https://a.example/#",
            "https://*.example/",
            "https://u@a.example/",
            "/cb",
            "javascript:alert(1)",
            "data:,x",
            "https:a.example",
            "https://a.example/č",
        ] {
            assert_eq!(uri(bad), Err(RuleError::Uri), "{bad}");
        }
    }

    #[test]
    fn only_a_public_client_on_loopback_may_vary_its_port() {
        let mut party = party();
        party.set(Rule::RedirectUris, "http://127.0.0.1/cb https://a.example/cb").unwrap();
        assert!(!party.rules.admits_redirect("http://127.0.0.1:5000/cb"));
        party.rules.is_public = true;
        assert!(party.rules.admits_redirect("http://127.0.0.1:5000/cb"));
        for other in [
            "http://127.0.0.1:5000/cb/",
            "http://127.0.0.1:1@a.example/cb",
            "http://127.0.0.1.a.example/cb",
            "https://a.example:444/cb",
            "https://A.example/cb",
        ] {
            assert!(!party.rules.admits_redirect(other), "{other}");
        }
    }

    proptest! {
        #[test]
        fn what_was_set_reads_back_as_it_is_written(
            rule in proptest::sample::select(Rule::ALL),
            text in r"((on|code|high|7|10\.1\.2\.3(/8)?|::1|staff|email|https://a\.example/[a-z]?|[0-9a-f]{64}|-----BEGIN|\PC{0,4})[ ,\n]?){0,3}",
        ) {
            let mut first = party();
            let mut second = party();
            if first.set(rule, &text).is_ok() {
                second.set(rule, &first.get(rule)).unwrap();
            }
            prop_assert_eq!(first, second);
        }
    }
}
