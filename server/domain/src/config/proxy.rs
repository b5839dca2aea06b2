//! The settings for proxies in front of the server.

use std::net::IpAddr;
use std::str::FromStr;

use cardpass_pki::{CertificateHeader, ProxyForm};
use cardpass_store::settings::{InvalidSetting, list, optional, require};
use http::HeaderName;
use ipnet::IpNet;
use serde::Deserialize;

/// The proxies in front of the server.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct ProxySettings {
    #[serde(deserialize_with = "list")]
    pub proxies: Vec<Network>,
    #[serde(deserialize_with = "optional")]
    pub proxy_certificate: Option<ProxyForm>,
    #[serde(deserialize_with = "optional")]
    pub proxy_header: Option<HeaderName>,
    pub proxy_plain_http: bool,
}

impl ProxySettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let has_proxies = !self.proxies.is_empty();
        let cause = "it needs the setting proxies";
        require("proxy_certificate", has_proxies || self.proxy_certificate.is_none(), cause)?;
        require("proxy_plain_http", has_proxies || !self.proxy_plain_http, cause)?;
        let has_form = self.proxy_certificate.is_some() || self.proxy_header.is_none();
        require("proxy_header", has_form, "it needs the setting proxy_certificate")
    }

    /// Whether a peer is one of the operator's proxies.
    pub fn is_proxy(&self, peer: IpAddr) -> bool {
        self.proxies.iter().any(|network| network.contains(peer))
    }

    /// How the proxy at `peer` forwards a client's certificate, if it is one that does.
    pub fn certificate_header(&self, peer: IpAddr) -> Option<CertificateHeader<'_>> {
        let form = self.proxy_certificate?;
        if !self.is_proxy(peer) {
            return None;
        }
        let name = self.proxy_header.as_ref().map_or(form.header(), HeaderName::as_str);
        Some(CertificateHeader { form, name })
    }
}

/// An address, or a range of them.
#[derive(Debug, Clone, Copy)]
pub struct Network(IpNet);

impl Network {
    /// Whether it holds an address.
    pub fn contains(self, address: IpAddr) -> bool {
        self.0.contains(&address.to_canonical())
    }
}

impl FromStr for Network {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let network = match text.parse::<IpAddr>() {
            Ok(address) => IpNet::from(address.to_canonical()),
            Err(_) => {
                text.parse().or(Err("it must be an IP address, or a range such as 10.0.0.0/28"))?
            }
        };
        if network.prefix_len() == 0 {
            return Err("if every address were a proxy's, anybody could log in as anybody");
        }
        Ok(Self(network))
    }
}
