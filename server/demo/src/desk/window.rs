//! The windows of the portal and the app. A real browser would have to be set up with the CA and
//! the card, so the demo's own browser fetches each page over TLS and passes it on.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::header::{
    ACCEPT_LANGUAGE, CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_TYPE, LOCATION,
};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_demo::Page;

use super::failure::Failure;
use super::state::Desk;

/// Stands for the portal's `/`, which is the desk's own page here.
const START: &str = "/portal";

/// Passes a request on to the portal, and rewrites the answer's links to lead back here.
pub async fn relay(
    State(desk): State<Arc<Desk>>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Result<Response, Failure> {
    let settings = desk.issuer.node.app.settings();
    let portal = settings.issuer.url.to_string();
    let card_port = format!("{}/", settings.issuer.card_url);
    let path = uri.path_and_query().map_or("/", |path| path.as_str());
    let target = format!("{portal}{}", if uri.path() == START { "/" } else { path });
    let browser = desk.reader.lock().await.browser.clone();

    let headers = only(&headers, [CONTENT_TYPE, ACCEPT_LANGUAGE]);
    let request = browser.request(method, &target)?.body(body).headers(headers);
    let mut page = Page::load(request).await?;
    if let Some(next) = location(&page).filter(|next| next.starts_with(&card_port)) {
        page = browser.open(next).await?;
    }
    if let Some(next) = location(&page) {
        let next = next.strip_prefix(&portal).unwrap_or(next);
        return Ok(Redirect::to(if next == "/" { START } else { next }).into_response());
    }

    let mut headers = only(&page.headers, [CONTENT_TYPE, CONTENT_DISPOSITION]);
    if headers.get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"text/html")) {
        let html = String::from_utf8(page.body)?.replace(&format!("\"{portal}/"), "\"/");
        page.body = html.replace("href=\"/\"", &format!("href=\"{START}\"")).into();
    }
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    Ok((page.status, headers, page.body).into_response())
}

fn only(headers: &HeaderMap, names: [HeaderName; 2]) -> HeaderMap {
    names.into_iter().filter_map(|name| Some((name.clone(), headers.get(name)?.clone()))).collect()
}

fn location(page: &Page) -> Option<&str> {
    page.headers.get(LOCATION)?.to_str().ok()
}
