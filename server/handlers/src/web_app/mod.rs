//! The web app at `/app/`. Its code is in `ffi/web`; this adds what is the issuer's own.

mod bundle;

use std::sync::{Arc, OnceLock};

use axum::Router;
use axum::extract::State;
use axum::http::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_SECURITY_POLICY, CONTENT_TYPE, VARY,
};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use cardpass_domain::AppState;

use crate::pages::{self, Port};
pub use bundle::PATH;
use bundle::{Bundle, File};

const POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; \
                      img-src 'self'; connect-src 'self'; manifest-src 'self'; worker-src 'self'; \
                      form-action 'none'; base-uri 'none'; frame-ancestors 'none'";

struct WebApp {
    app: AppState,
    /// Made at the first request.
    bundle: OnceLock<Bundle>,
}

/// No rate applies, since these are fixed files, and a whole campus may install the app at once.
pub fn routes(app: AppState) -> Router {
    if !app.settings().apps.web_app {
        return Router::new();
    }
    Router::new()
        .route("/app", get(Redirect::permanent(PATH)))
        .route(PATH, get(serve))
        .route("/app/{*file}", get(serve))
        .with_state(Arc::new(WebApp { app, bundle: OnceLock::new() }))
}

async fn serve(State(web_app): State<Arc<WebApp>>, address: Uri, request: HeaderMap) -> Response {
    let bundle = web_app.bundle.get_or_init(|| Bundle::of(&web_app.app));
    let Some(file) = bundle.find(address.path()) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let mut headers = headers_of(file, &web_app.app);
    let encodings = request.get(ACCEPT_ENCODING).and_then(|value| value.to_str().ok());
    if encodings.is_some_and(|encodings| encodings.contains("gzip")) {
        headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        return (headers, file.gzipped()).into_response();
    }
    (headers, file.content.clone()).into_response()
}

fn headers_of(file: &File, app: &AppState) -> HeaderMap {
    let is_svg = file.media_type == "image/svg+xml";
    let caching =
        if file.is_versioned { "public, max-age=31536000, immutable" } else { "no-cache" };
    let mut headers = pages::protective_headers(app, Port::Portal, "");
    for (name, value) in [
        (CONTENT_SECURITY_POLICY, if is_svg { pages::assets::PICTURE_POLICY } else { POLICY }),
        (CONTENT_TYPE, file.media_type),
        (CACHE_CONTROL, caching),
        (VARY, "accept-encoding"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
    }
    headers
}
