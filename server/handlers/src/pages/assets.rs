//! The style sheets, the scripts and the icon, from the binary, and the issuer's logo.

use std::sync::LazyLock;

use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::IntoResponse;
use cardpass_domain::AppState;
use cardpass_system::digest::sha256;

use super::guard::Problem;

const ASSETS: [(&str, &str, &str); 5] = [
    ("office.css", "text/css; charset=utf-8", include_str!("../../assets/office.css")),
    ("web-eid.js", "text/javascript; charset=utf-8", include_str!("../../assets/web-eid.js")),
    ("portal.css", "text/css; charset=utf-8", include_str!("../../assets/portal.css")),
    ("watch.js", "text/javascript; charset=utf-8", include_str!("../../assets/watch.js")),
    ("icon.svg", "image/svg+xml", include_str!("../../assets/icon.svg")),
];

/// An SVG may carry styles, and nothing else of it may run.
pub const PICTURE_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

/// An asset's address. It changes with the assets, so browsers may keep them.
pub fn address(name: &str) -> String {
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        hex::encode(&sha256(ASSETS.map(|(.., content)| content).concat().as_bytes())[..4])
    });
    format!("/assets/{name}?v={}", *VERSION)
}

pub async fn get(Path(wanted): Path<String>) -> Result<impl IntoResponse, Problem> {
    let (_, kind, content) =
        ASSETS.iter().find(|(name, ..)| *name == wanted).ok_or(Problem::NotFound)?;
    Ok(([(CONTENT_TYPE, *kind), (CACHE_CONTROL, "public, max-age=86400")], *content))
}

pub async fn logo(State(app): State<AppState>) -> Result<impl IntoResponse, Problem> {
    let (kind, picture) = app.issuer_pages().logo.clone().ok_or(Problem::NotFound)?;
    let policy = (CONTENT_SECURITY_POLICY, PICTURE_POLICY);
    Ok(([(CONTENT_TYPE, kind), (CACHE_CONTROL, "public, max-age=600"), policy], picture))
}
