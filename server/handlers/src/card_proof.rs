//! Who vouches that a client of the card port has a certificate's key.

use std::net::IpAddr;

use axum::http::{HeaderMap, HeaderValue};
use cardpass_domain::config::Settings;
use cardpass_pki::{ForwardedError, KeyHolder};

/// The listener adds it to requests on the card port, and to no others.
#[derive(Clone)]
pub enum CardProof {
    /// The TLS handshake, which the client may have made without a certificate.
    Handshake(Option<KeyHolder>),
    /// The proxy at this address. A certificate in its handshake is its own, and no card.
    Proxy(IpAddr),
}

impl CardProof {
    /// For a connection from `remote`, whose handshake was signed by `key_holder`.
    pub fn new(settings: &Settings, remote: IpAddr, key_holder: Option<KeyHolder>) -> Self {
        if settings.proxy.is_proxy(remote) && settings.proxy.proxy_certificate.is_some() {
            Self::Proxy(remote)
        } else {
            Self::Handshake(key_holder)
        }
    }

    /// Whose key the client has, if anybody's.
    pub fn holder(
        &self,
        settings: &Settings,
        headers: &HeaderMap,
    ) -> Result<Option<KeyHolder>, ForwardedError> {
        let proxy = match self {
            Self::Handshake(key_holder) => return Ok(key_holder.clone()),
            Self::Proxy(proxy) => *proxy,
        };
        let Some(forwarding) = settings.proxy.certificate_header(proxy) else { return Ok(None) };
        let values = |name: &str| headers.get_all(name).iter().map(HeaderValue::as_bytes).collect();
        let key_holder = KeyHolder::from_proxy(forwarding, values);
        if let Err(error) = &key_holder {
            tracing::warn!("the certificate header from {proxy} was not used: {error}");
        }
        key_holder
    }
}
