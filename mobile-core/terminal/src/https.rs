//! The phone's transport.

use std::error::Error;
use std::io::Read;
use std::time::Duration;

use cardpass_core::{PlatformError, Response, Transport};
use cardpass_protocol::MAX_BODY;
use reqwest::Certificate;
use reqwest::blocking::Client;
use reqwest::header::CONTENT_TYPE;
use reqwest::redirect::Policy;

use crate::roots;

const TIMEOUT: Duration = Duration::from_secs(15);

/// A blocking HTTPS client. Do not call it from an async task.
pub struct Https {
    roots: Option<Vec<Certificate>>,
}

impl Https {
    /// Trusts the CAs in `ca_pem` alone, or else the system's. DER will do too.
    pub fn new(ca_pem: Option<&[u8]>) -> Result<Self, PlatformError> {
        let roots = ca_pem.map(roots::read).transpose()?;
        Ok(Self { roots })
    }

    fn exchange(&self, url: &str, body: &[u8]) -> Result<Response, Box<dyn Error>> {
        let mut client = Client::builder().https_only(true).redirect(Policy::none());
        if let Some(roots) = &self.roots {
            client = client.tls_certs_only(roots.clone());
        }
        let client = client.timeout(TIMEOUT).build()?;
        let request = client.post(url).header(CONTENT_TYPE, "application/json");
        let response = request.body(body.to_vec()).send()?;
        let status = response.status().as_u16();
        let mut body = Vec::new();
        response.take(MAX_BODY as u64 + 1).read_to_end(&mut body)?;
        Ok(Response { status, body })
    }
}

impl Transport for Https {
    fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        self.exchange(url, body).map_err(|error| {
            let cause = root_cause(&*error).to_string();
            let reason = if cause.contains("UnknownIssuer") {
                "its TLS certificate is from a CA that is not trusted; give it in --ca"
            } else {
                &cause
            };
            PlatformError::Failed(format!("{url}: {reason}"))
        })
    }
}

fn root_cause(mut error: &dyn Error) -> &dyn Error {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}
