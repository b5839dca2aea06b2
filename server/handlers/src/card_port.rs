//! The card URL: judges the certificate of the handshake, or the one that a proxy forwards, and
//! sends the browser back with a ticket.

use std::net::IpAddr;

use axum::extract::{RawQuery, State};
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use axum::{Extension, Router};
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_pki::{ForwardedError, KeyHolder, Refusal};
use cardpass_system::digest::Digest;

use crate::card_login::{Errand, Showing, answer, explain};
use crate::http::{Cipher, Peer};
use crate::pages::{self, Page, Port, Problem};

const AGAIN: &str = "/login/card";

/// Who vouches that the browser has a card's key. The listener adds it on the card port alone.
#[derive(Clone)]
pub enum CardProof {
    Handshake(Option<KeyHolder>),
    /// The proxy at this address. A certificate in its handshake is its own, and no card.
    Proxy(IpAddr),
}

impl CardProof {
    /// Whose key the client has, if anybody's.
    pub fn holder(
        &self,
        settings: &Settings,
        headers: &HeaderMap,
    ) -> Result<Option<KeyHolder>, ForwardedError> {
        let values = |name: &str| headers.get_all(name).iter().map(|it| it.as_bytes()).collect();
        match *self {
            Self::Handshake(ref held) => Ok(held.clone()),
            Self::Proxy(proxy) => {
                let Some(forwarding) = settings.proxy.certificate_header(proxy) else {
                    return Ok(None);
                };
                KeyHolder::from_proxy(forwarding, values).inspect_err(|error| {
                    tracing::warn!("the certificate header from {proxy} was not used: {error}");
                })
            }
        }
    }
}

pub fn routes(app: AppState) -> Router {
    let routes = Router::new().route("/", get(present));
    pages::serve(routes, &app, Port::Card).with_state(app)
}

/// Where the portal sends the browser whose cookie has this digest.
pub fn address(app: &AppState, (browser, errand): (Digest, Errand), page: &Page) -> String {
    let (url, language) = (&app.settings().issuer.card_url, page.language.tag());
    format!("{url}/?browser={}&for={errand}&language={language}", hex::encode(browser))
}

async fn present(
    State(app): State<AppState>,
    Extension(Peer(address)): Extension<Peer>,
    Extension(proof): Extension<CardProof>,
    Extension(cipher): Extension<Cipher>,
    page: Page,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let portal = &app.settings().issuer.url;
    let browser =
        query.as_deref().and_then(|query| query.strip_prefix("browser=")?.split('&').next());
    let Some(browser) = browser.and_then(|digest| hex::FromHex::from_hex(digest).ok()) else {
        // Somebody has bookmarked this address.
        return Ok(Redirect::to(&format!("{portal}/")).into_response());
    };
    let errand = Errand::of(query.as_deref());
    if errand == Errand::Office && cipher == Cipher::Weaker {
        return Err(Problem::WeakCipher);
    }
    let Ok(held) = proof.holder(app.settings(), &headers) else {
        return Ok(explain(page, &Refusal::Unreadable, format!("{AGAIN}{}", errand.query())));
    };
    answer(&app, page, Showing { errand, held: held.as_ref(), browser, address, again: AGAIN })
        .await
}
