//! What a party may do. Commands and the office read and write each rule as text.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::net::IpAddr;
use std::str::FromStr;

use cardpass_pki::pem;
use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_store::named;
use cardpass_store::named::Unnamed;
use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};
use ipnet::IpNet;
use serde::{Deserialize, Serialize};
use url::{Host, Url};

use super::Party;
use super::attributes::Attribute;
use crate::people::affiliation::{self, Affiliation};

/// The most items in one rule.
const MAX_ITEMS: usize = 50;
const MAX_URI: usize = 512;

/// An empty set of addresses, certificates or affiliations restricts nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    /// Where its requests may come from.
    pub addresses: BTreeSet<IpNet>,
    /// The SHA-256, in hexadecimal, of each client certificate that it may show.
    pub certificates: BTreeSet<String>,
    /// A person needs a live affiliation of one of these kinds.
    pub affiliations: BTreeSet<affiliation::Kind>,
    /// What it may learn about a person.
    pub attributes: BTreeSet<Attribute>,
    /// Whether it knows people by the user names that they chose themselves.
    pub takes_own_usernames: bool,
    /// Where an OpenID Connect login may end. With none, it cannot use that door.
    pub redirect_uris: BTreeSet<String>,
    /// Where a logout may end.
    pub logout_uris: BTreeSet<String>,
    /// Whether its OpenID Connect client can keep no secret.
    pub is_public: bool,
    /// Whether people are not asked before it learns who they are.
    pub skips_consent: bool,
    /// Whether a nonce may stand in for PKCE.
    pub is_pkce_optional: bool,
    /// What it sends by RADIUS, if it may.
    pub radius: Option<Factors>,
    /// What it sends in privacyIDEA's format, if it may.
    pub privacyidea: Option<Factors>,
    /// What its plug-in puts after an `@` that is no part of the user name.
    pub realm: Option<String>,
    /// Whether that door knows it by its addresses and certificates alone.
    pub is_keyless: bool,
}

named! {
    /// What a client's one password field holds.
    pub enum Factors {
        Code = "code",
        /// The portal's password, with the code straight after it.
        PasswordAndCode = "password-and-code",
        /// The portal's password, and the code in answer to a challenge.
        Challenge = "challenge",
    }
}

named! {
    /// One thing that can be set of a party.
    pub enum Rule {
        Name = "name",
        MinLevel = "min_level",
        Rate = "rate",
        OwnUsernames = "own_usernames",
        Addresses = "addresses",
        Certificates = "certificates",
        Affiliations = "affiliations",
        Attributes = "attributes",
        RedirectUris = "redirect_uris",
        LogoutUris = "logout_uris",
        Public = "public",
        SkipConsent = "skip_consent",
        PkceOptional = "pkce_optional",
        Radius = "radius",
        Privacyidea = "privacyidea",
        Realm = "realm",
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
                | Self::Keyless
        )
    }

    /// Whether it has any number of items.
    pub fn is_list(self) -> bool {
        (Self::Addresses..=Self::LogoutUris).contains(&self)
    }
}

impl Party {
    /// A rule as text: a list has an item on each line, and what is off is empty.
    pub fn get(&self, rule: Rule) -> String {
        let (rules, on) = (&self.rules, |is_on: bool| if is_on { "on" } else { "" }.to_owned());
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
            Rule::Public => on(rules.is_public),
            Rule::SkipConsent => on(rules.skips_consent),
            Rule::PkceOptional => on(rules.is_pkce_optional),
            Rule::Radius => lines(rules.radius),
            Rule::Privacyidea => lines(rules.privacyidea),
            Rule::Realm => lines(&rules.realm),
            Rule::Keyless => on(rules.is_keyless),
        }
    }

    /// Undoes [`Party::get`]. Commas may part the items too, but for URIs.
    pub fn set(&mut self, rule: Rule, text: &str) -> Result<(), RuleError> {
        let (rules, text) = (&mut self.rules, text.trim());
        match rule {
            Rule::Name => self.name = line(text, MAX_NAME)?.to_owned(),
            Rule::MinLevel => {
                self.min_level =
                    text.parse().or(Err(Unnamed(vec!["low", "substantial", "high"])))?;
            }
            Rule::Rate => self.rate = text.parse().or(Err(RuleError::Number))?,
            Rule::OwnUsernames => rules.takes_own_usernames = switch(text)?,
            Rule::Addresses => rules.addresses = items(text, address)?,
            Rule::Certificates => rules.certificates = certificates(text)?,
            Rule::Affiliations => rules.affiliations = items(text, choice)?,
            Rule::Attributes => rules.attributes = items(text, choice)?,
            Rule::RedirectUris => rules.redirect_uris = few(text.split_whitespace().map(uri))?,
            Rule::LogoutUris => rules.logout_uris = few(text.split_whitespace().map(uri))?,
            Rule::Public => rules.is_public = switch(text)?,
            Rule::SkipConsent => rules.skips_consent = switch(text)?,
            Rule::PkceOptional => rules.is_pkce_optional = switch(text)?,
            Rule::Radius => rules.radius = factors(text)?,
            Rule::Privacyidea => rules.privacyidea = factors(text)?,
            Rule::Realm if text.is_empty() => rules.realm = None,
            Rule::Realm => rules.realm = Some(line(text, MAX_NAME)?.to_owned()),
            Rule::Keyless => rules.is_keyless = switch(text)?,
        }
        Ok(())
    }

    /// The rules that must hold together.
    pub(super) fn check(&self) -> Result<(), (Rule, RuleError)> {
        let it = &self.rules;
        let (has_addresses, has_certificates) =
            (!it.addresses.is_empty(), !it.certificates.is_empty());
        let is_known = it.privacyidea.is_some() && (has_addresses || has_certificates);
        let flaws = [
            (self.name.is_empty(), Rule::Name, TextError::Empty.into()),
            (it.radius.is_some() && !has_addresses, Rule::Radius, RuleError::NeedsAddresses),
            (it.is_keyless && !is_known, Rule::Keyless, RuleError::NeedsOrigin),
            (it.is_public && it.is_pkce_optional, Rule::PkceOptional, RuleError::NeedsPkce),
            (
                has_certificates && (it.radius.is_some() || it.is_public),
                Rule::Certificates,
                RuleError::CannotShow,
            ),
        ];
        flaws.into_iter().find(|flaw| flaw.0).map_or(Ok(()), |(_, rule, cause)| Err((rule, cause)))
    }
}

impl Rules {
    /// Whether a request may come from an address.
    pub fn admits_address(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        self.addresses.is_empty() || self.addresses.iter().any(|range| range.contains(&address))
    }

    /// Whether a request may come with the certificate of this fingerprint, or with none.
    pub fn admits_certificate(&self, shown: Option<Digest>) -> bool {
        self.certificates.is_empty()
            || shown.is_some_and(|it| self.certificates.contains(&hex::encode(it)))
    }

    /// Whether a person with these affiliations may use the party.
    pub fn admits_person(&self, theirs: &[Affiliation], now: Time) -> bool {
        let mut live = theirs.iter().filter(|it| it.is_live(now)).filter_map(|it| it.kind);
        self.affiliations.is_empty() || live.any(|kind| self.affiliations.contains(&kind))
    }

    /// Whether a login may end at an address. It must match to the letter, but that an app on the
    /// person's own machine picks its port as it starts (RFC 9700, section 4.1.3).
    pub fn admits_redirect(&self, asked: &str) -> bool {
        let is_same_app =
            |it: &String| without_port(it).is_some_and(|own| Some(own) == without_port(asked));
        self.redirect_uris.contains(asked)
            || self.is_public && self.redirect_uris.iter().any(is_same_app)
    }
}

/// The host and the path of an address on loopback.
fn without_port(uri: &str) -> Option<(&str, &str)> {
    let (host, rest) = ["http://127.0.0.1", "http://[::1]"]
        .into_iter()
        .find_map(|host| Some((host, uri.strip_prefix(host)?)))?;
    let (port, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    let is_port = |digits: &str| digits.parse::<u16>().is_ok_and(|it| it.to_string() == digits);
    (port.is_empty() || port.strip_prefix(':').is_some_and(is_port)).then_some((host, path))
}

fn lines(items: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join("\n")
}

fn items<T: Ord>(
    text: &str,
    read: fn(&str) -> Result<T, RuleError>,
) -> Result<BTreeSet<T>, RuleError> {
    few(text.split(|c: char| c == ',' || c.is_whitespace()).filter(|it| !it.is_empty()).map(read))
}

fn few<T: Ord>(read: impl Iterator<Item = Result<T, RuleError>>) -> Result<BTreeSet<T>, RuleError> {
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
    (!matches!(text, "" | "off")).then(|| choice(text)).transpose()
}

fn address(text: &str) -> Result<IpNet, RuleError> {
    let one = |_| text.parse().map(|it: IpAddr| it.to_canonical().into());
    text.parse().or_else(one).map(|range: IpNet| range.trunc()).or(Err(RuleError::Address))
}

/// Fingerprints as OpenSSL prints them too, among certificates in PEM.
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
    (is_plain && Url::parse(text).is_ok_and(is_safe)).then(|| text.to_owned()).ok_or(RuleError::Uri)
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
            let (mut first, mut second) = (party(), party());
            if first.set(rule, &text).is_ok() {
                second.set(rule, &first.get(rule)).unwrap();
            }
            prop_assert_eq!(first, second);
        }
    }
}
