//! The style sheets, the scripts and the icon, from the binary, and the issuer's logo.

use std::sync::LazyLock;

use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::IntoResponse;
use cardpass_domain::AppState;
use cardpass_system::digest::sha256;

use super::problem::Problem;

const CSS: &str = "text/css; charset=utf-8";
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";
const SVG: &str = "image/svg+xml";

struct Asset {
    name: &'static str,
    media_type: &'static str,
    content: &'static str,
}

const ASSETS: [Asset; 5] = [
    Asset { name: "office.css", media_type: CSS, content: include_str!("../../assets/office.css") },
    Asset {
        name: "web-eid.js",
        media_type: JAVASCRIPT,
        content: include_str!("../../assets/web-eid.js"),
    },
    Asset { name: "portal.css", media_type: CSS, content: include_str!("../../assets/portal.css") },
    Asset {
        name: "watch.js",
        media_type: JAVASCRIPT,
        content: include_str!("../../assets/watch.js"),
    },
    Asset { name: "icon.svg", media_type: SVG, content: include_str!("../../assets/icon.svg") },
];

/// An SVG may carry styles, and nothing else of it may run.
pub const PICTURE_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

/// An asset's address. It changes with the assets, so browsers may keep them.
pub fn address(name: &str) -> String {
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        let all = ASSETS.map(|asset| asset.content).concat();
        hex::encode(&sha256(all.as_bytes())[..4])
    });
    format!("/assets/{name}?v={}", *VERSION)
}

/// Serves a built-in asset.
pub async fn get(Path(wanted): Path<String>) -> Result<impl IntoResponse, Problem> {
    let asset = ASSETS.iter().find(|asset| asset.name == wanted).ok_or(Problem::NotFound)?;
    let headers = [(CONTENT_TYPE, asset.media_type), (CACHE_CONTROL, "public, max-age=86400")];
    Ok((headers, asset.content))
}

/// Serves the issuer's logo.
pub async fn logo(State(app): State<AppState>) -> Result<impl IntoResponse, Problem> {
    let (kind, picture) = app.issuer_pages().logo.clone().ok_or(Problem::NotFound)?;
    let policy = (CONTENT_SECURITY_POLICY, PICTURE_POLICY);
    Ok(([(CONTENT_TYPE, kind), (CACHE_CONTROL, "public, max-age=600"), policy], picture))
}
