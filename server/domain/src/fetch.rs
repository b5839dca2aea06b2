//! Fetching from an address that the operator or a trusted certificate gave, within limits.

use std::sync::LazyLock;
use std::time::Duration;

use cardpass_pki::address::address;
use reqwest::header::CONTENT_TYPE;
use reqwest::redirect::Policy;
use reqwest::{Client, ClientBuilder, RequestBuilder};
use url::Url;

const MAX_REDIRECTS: usize = 3;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// How long a whole exchange may take, and how long its answer may be.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Limits {
    pub time: Duration,
    pub bytes: u64,
}

/// Why nothing was fetched.
#[derive(Debug, thiserror::Error)]
#[error("{url}: {cause}")]
pub struct FetchError {
    url: String,
    cause: String,
}

/// The body at an address.
pub async fn get(url: &str, limits: Limits) -> Result<Vec<u8>, FetchError> {
    exchange(url, limits, |client, url| client.get(url)).await
}

/// The answer to a body of this media type.
pub async fn post(
    url: &str,
    kind: &'static str,
    body: Vec<u8>,
    limits: Limits,
) -> Result<Vec<u8>, FetchError> {
    exchange(url, limits, |client, url| client.post(url).header(CONTENT_TYPE, kind).body(body))
        .await
}

async fn exchange(
    url: &str,
    limits: Limits,
    request: impl FnOnce(&Client, Url) -> RequestBuilder,
) -> Result<Vec<u8>, FetchError> {
    // A host without the system's CAs can still fetch over http, as most issuers publish.
    static CLIENT: LazyLock<reqwest::Result<Client>> =
        LazyLock::new(|| builder().build().or_else(|_| builder().tls_certs_only([]).build()));
    let failed = |cause: String| FetchError { url: url.to_owned(), cause };
    let broken = |error: reqwest::Error| match error.is_timeout() {
        true => failed("it did not answer in time".into()),
        false => failed(format!("{:#}", anyhow::Error::from(error.without_url()))),
    };
    let too_long = || failed(format!("it is larger than the limit of {} bytes", limits.bytes));

    let client = CLIENT.as_ref().map_err(|error| failed(error.to_string()))?;
    let request = request(client, address(url).map_err(|cause| failed(cause.into()))?);
    let mut response = request.timeout(limits.time).send().await.map_err(broken)?;
    if !response.status().is_success() {
        return Err(failed(format!("it answered {}", response.status())));
    }
    let announced = Some(response.content_length().unwrap_or(0)).filter(|&it| it <= limits.bytes);
    let mut body = Vec::with_capacity(announced.ok_or_else(too_long)? as usize);
    while let Some(chunk) = response.chunk().await.map_err(broken)? {
        if (body.len() + chunk.len()) as u64 > limits.bytes {
            return Err(too_long());
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

/// Anybody on the way can forge a redirect, so one is followed only within the same server.
fn builder() -> ClientBuilder {
    let redirects = Policy::custom(|attempt| {
        let (from, to) = (&attempt.previous()[0], attempt.url());
        let is_upgrade = to.scheme() == "https" && to.host() == from.host() && to.port().is_none();
        if attempt.previous().len() <= MAX_REDIRECTS && (to.origin() == from.origin() || is_upgrade)
        {
            attempt.follow()
        } else {
            attempt.error("it redirects to another server, or too often")
        }
    });
    (Client::builder().redirect(redirects).connect_timeout(CONNECT_TIMEOUT))
        .user_agent(concat!("cardpass/", env!("CARGO_PKG_VERSION")))
        .pool_max_idle_per_host(0)
}

/// For a webhook of the operator's, whose address may hold a secret and so is never left.
pub fn webhook_client(timeout: Duration) -> reqwest::Result<Client> {
    Client::builder().redirect(Policy::none()).timeout(timeout).build()
}
