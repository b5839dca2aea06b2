//! A certificate in a header, as each kind of proxy writes it.

use std::str::FromStr;

use percent_encoding::percent_decode_str;

use crate::pem;

/// Why a proxy's header gave no certificate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ForwardedError {
    #[error(
        "it holds more than one client's certificate; the proxy must replace it, not add to it"
    )]
    Repeated,
    #[error("it is not in the form that the setting proxy_certificate names")]
    Malformed,
}

type Chain = Result<Vec<Vec<u8>>, ForwardedError>;

/// The client's certificate in a header's value, and any that follow it. The result is empty if the
/// client sent none.
pub fn read(form: ProxyForm, value: &[u8]) -> Chain {
    let value = std::str::from_utf8(value).or(Err(ForwardedError::Malformed))?.trim();
    // What Apache, HAProxy and Caddy write for a client without a certificate.
    if ["", "(null)", "::"].contains(&value) || value.starts_with("{http.request.tls.") {
        return Ok(Vec::new());
    }
    let one =
        |chain: Vec<_>| if chain.len() == 1 { Ok(chain) } else { Err(ForwardedError::Repeated) };
    match form {
        ProxyForm::Rfc9440 => one(read_chain(value.as_bytes())?),
        ProxyForm::Nginx | ProxyForm::Apache | ProxyForm::Haproxy | ProxyForm::Caddy => {
            one(certificates(&unescaped(value)?)?)
        }
        ProxyForm::Traefik => each(unescaped(value)?.split(',')),
        ProxyForm::Envoy => envoy(value),
    }
}

/// RFC 9440's list: base64 between colons, with commas between the items.
pub fn read_chain(value: &[u8]) -> Chain {
    let items = std::str::from_utf8(value).or(Err(ForwardedError::Malformed))?.split(',');
    let inner = items.map(|item| item.trim().strip_prefix(':')?.strip_suffix(':'));
    each(inner.collect::<Option<Vec<_>>>().ok_or(ForwardedError::Malformed)?)
}

fn each<'a>(items: impl IntoIterator<Item = &'a str>) -> Chain {
    Ok(items.into_iter().map(certificates).collect::<Result<Vec<_>, _>>()?.concat())
}

fn certificates(text: &str) -> Chain {
    pem::certificates(text.into()).or(Err(ForwardedError::Malformed))
}

/// Undoes percent-encoding. Unlike in a form, `+` stands for itself.
fn unescaped(text: &str) -> Result<String, ForwardedError> {
    percent_decode_str(text).decode_utf8().map(String::from).or(Err(ForwardedError::Malformed))
}

/// `Key=Value` pairs between semicolons. A value in quotes can be the client's own text, such as
/// its subject, so nothing within one counts as a pair.
fn envoy(value: &str) -> Chain {
    let mut pairs = vec![String::new()];
    let mut is_quoted = false;
    let mut characters = value.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => {
                characters.next();
            }
            ';' if !is_quoted => pairs.push(String::new()),
            ',' if !is_quoted => return Err(ForwardedError::Repeated),
            other => pairs.last_mut().expect("it begins with one").push(other),
        }
    }
    let field = |wanted: &str| {
        let split = pairs.iter().filter_map(|pair| pair.split_once('='));
        let mut found = split.filter(|(name, _)| name.trim().eq_ignore_ascii_case(wanted));
        match (found.next(), found.next()) {
            (None, _) => Ok(Vec::new()),
            (Some((_, text)), None) => certificates(&unescaped(text)?),
            _ => Err(ForwardedError::Repeated),
        }
    };
    let own = field("Cert")?;
    let chain = field("Chain")?;
    if is_quoted || (own.is_empty() && chain.is_empty()) {
        return Err(ForwardedError::Malformed);
    }
    if chain.is_empty() {
        return Ok(own);
    }
    // The chain begins with the client's certificate again.
    if !chain.starts_with(&own) {
        return Err(ForwardedError::Repeated);
    }
    Ok(chain)
}

/// How a proxy writes the client's certificate into a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProxyForm {
    /// The standard form: base64 between colons.
    Rfc9440,
    /// Percent-encoded PEM.
    Nginx,
    /// PEM on one line.
    Apache,
    /// DER in base64.
    Haproxy,
    /// DER in base64.
    Caddy,
    /// The chain in base64, with commas between the certificates.
    Traefik,
    /// `Key=Value` pairs, with percent-encoded PEM in `Cert` or `Chain`.
    Envoy,
}

impl ProxyForm {
    /// The header's usual name.
    pub fn header(self) -> &'static str {
        match self {
            Self::Rfc9440 => "client-cert",
            Self::Nginx | Self::Apache | Self::Haproxy | Self::Caddy => "x-ssl-client-cert",
            Self::Traefik => "x-forwarded-tls-client-cert",
            Self::Envoy => "x-forwarded-client-cert",
        }
    }
}

impl FromStr for ProxyForm {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        serde_json::from_value(text.into())
            .or(Err("it must be rfc9440, nginx, apache, haproxy, caddy, traefik or envoy"))
    }
}

/// Where and how a trusted proxy forwards the client's certificate.
#[derive(Debug, Clone, Copy)]
pub struct CertificateHeader<'a> {
    /// How the certificate is written.
    pub form: ProxyForm,
    /// The header's name.
    pub name: &'a str,
}
