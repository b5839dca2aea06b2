//! A browser without JavaScript, with a card reader that makes a real TLS handshake.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use reqwest::cookie::Jar;
use reqwest::header::HeaderMap;
use reqwest::redirect::Policy;
use reqwest::{Certificate, Client, Identity, RequestBuilder, StatusCode};
use scraper::{ElementRef, Html, Selector};
use url::Url;

use crate::authority::Card;

/// A browser. Clones share their cookies, as tabs do.
#[derive(Clone)]
pub struct Browser {
    portal: Url,
    ca: Certificate,
    cookies: Arc<Jar>,
    identity: Option<Identity>,
    client: Client,
}

/// An answer, after any redirects.
#[derive(Debug, Clone)]
pub struct Page {
    /// The address that answered.
    pub url: Url,
    /// The HTTP status.
    pub status: StatusCode,
    /// The answer's headers.
    pub headers: HeaderMap,
    /// The whole body.
    pub body: Vec<u8>,
}

impl Browser {
    /// A browser that trusts `ca_pem` alone, with no cookies and no card.
    pub fn new(portal: Url, ca_pem: &[u8]) -> Result<Self> {
        let ca = Certificate::from_pem(ca_pem)?;
        let cookies = Arc::<Jar>::default();
        let client = client(&ca, &cookies, None, Policy::default())?;
        Ok(Self { portal, ca, cookies, identity: None, client })
    }

    /// The same browser with this card in its reader, or with none.
    pub fn with_card(&self, card: Option<&Card>) -> Result<Self> {
        self.with_chain(card.as_slice())
    }

    /// The same with a card that sends its CAs' certificates after its own.
    pub fn with_chain(&self, chain: &[&Card]) -> Result<Self> {
        let mut identity = None;
        if let Some(own) = chain.first() {
            let mut pem: String = chain.iter().map(|card| card.certificate.pem()).collect();
            pem += &own.key.serialize_pem();
            identity = Some(Identity::from_pem(pem.as_bytes())?);
        }
        let client = client(&self.ca, &self.cookies, identity.clone(), Policy::default())?;
        Ok(Self { identity, client, ..self.clone() })
    }

    /// The same browser, stopping at each redirect.
    pub fn step_by_step(&self) -> Result<Self> {
        let client = client(&self.ca, &self.cookies, self.identity.clone(), Policy::none())?;
        Ok(Self { client, ..self.clone() })
    }

    /// A request for an address, which may be relative to the portal.
    pub fn request(&self, method: reqwest::Method, address: &str) -> Result<RequestBuilder> {
        Ok(self.client.request(method, self.portal.join(address)?))
    }

    /// Goes to an address.
    pub async fn open(&self, address: &str) -> Result<Page> {
        Page::load(self.request(reqwest::Method::GET, address)?).await
    }

    /// Sends the form with this id, with its hidden fields and those in `typed`.
    pub async fn submit(&self, page: &Page, form: &str, typed: &[(&str, &str)]) -> Result<Page> {
        Page::load(self.form(page, form, typed)?).await
    }

    /// The request that [`Browser::submit`] would send.
    pub fn form(&self, page: &Page, id: &str, typed: &[(&str, &str)]) -> Result<RequestBuilder> {
        let html = page.html();
        let missing = || format!("the page {:?} has no form {id}", page.heading());
        let form = select(&html, &format!("form#{id}")).next().with_context(missing)?;
        let mut fields = Vec::new();
        for input in form.descendent_elements() {
            let Some(name) = input.attr("name") else { continue };
            let is_unticked =
                input.attr("type") == Some("checkbox") && input.attr("checked").is_none();
            if !is_unticked && typed.iter().all(|(typed_name, _)| *typed_name != name) {
                let selected = input.child_elements().find(|each| each.attr("selected").is_some());
                let shown = selected.or(input.child_elements().next()).unwrap_or(input);
                fields.push((name, shown.attr("value").unwrap_or_default()));
            }
        }
        fields.extend_from_slice(typed);
        let action = page.url.join(form.attr("action").unwrap_or_default())?;
        if form.attr("method") == Some("post") {
            return Ok(self.client.post(action).form(&fields));
        }
        ensure!(fields.is_empty(), "the form {id} would put its fields into the address");
        Ok(self.client.get(action))
    }
}

fn client(
    ca: &Certificate,
    jar: &Arc<Jar>,
    card: Option<Identity>,
    redirects: Policy,
) -> Result<Client> {
    let mut client = Client::builder().tls_certs_only([ca.clone()]).no_proxy().redirect(redirects);
    if let Some(card) = card {
        client = client.identity(card);
    }
    // The server ends idle connections, and a request that meets that end would fail.
    Ok(client.cookie_provider(jar.clone()).pool_max_idle_per_host(0).build()?)
}

impl Page {
    /// Sends a request, and reads all of its answer.
    pub async fn load(request: RequestBuilder) -> Result<Self> {
        let response = request.send().await?;
        let url = response.url().clone();
        let status = response.status();
        let headers = response.headers().clone();
        Ok(Self { url, status, headers, body: response.bytes().await?.into() })
    }

    /// Whether an element matches a CSS selector.
    pub fn has(&self, selector: &str) -> bool {
        select(&self.html(), selector).next().is_some()
    }

    /// The words of each element that matches.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        select(&self.html(), selector).map(text_of).collect()
    }

    /// The words of the `<h1>`.
    pub fn heading(&self) -> String {
        self.texts("h1").concat()
    }

    /// The words of `<main>`.
    pub fn text(&self) -> String {
        self.texts("main").concat()
    }

    /// An attribute of the first element that matches.
    pub fn attribute(&self, selector: &str, name: &str) -> Result<String> {
        let value = select(&self.html(), selector)
            .find_map(|element| element.attr(name).map(str::to_owned));
        value.with_context(|| format!("the page {:?} has no {selector}", self.heading()))
    }

    fn html(&self) -> Html {
        Html::parse_document(str::from_utf8(&self.body).unwrap_or("The body is not text in UTF-8."))
    }
}

fn select<'a>(html: &'a Html, selector: &str) -> impl Iterator<Item = ElementRef<'a>> + use<'a> {
    let selector = Selector::parse(selector).expect("selectors are written by hand");
    let elements: Vec<_> = html.select(&selector).collect();
    elements.into_iter()
}

/// An element's words, with one space between them.
fn text_of(element: ElementRef<'_>) -> String {
    let words: Vec<&str> = element.text().flat_map(str::split_whitespace).collect();
    words.join(" ")
}
