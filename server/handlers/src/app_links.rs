//! The files by which Android and iOS let the issuer's apps open activation links.

use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use cardpass_domain::config::Settings;
use serde_json::{Value, json};

use crate::http;

/// The routes under `/.well-known`. A file that would name no app is not served.
pub fn routes(settings: &Settings) -> Router {
    let files = [
        ("/.well-known/assetlinks.json", asset_links(settings)),
        ("/.well-known/apple-app-site-association", site_association(settings)),
    ];
    let mut routes = Router::new();
    for (path, file) in files {
        if let Some(file) = file {
            routes = routes.route(path, get(async move || http::json(StatusCode::OK, &file)));
        }
    }
    routes
}

fn asset_links(settings: &Settings) -> Option<Value> {
    let statements = settings.apps.android_apps.iter().map(|app| {
        json!({
            "relation": ["delegate_permission/common.handle_all_urls"],
            "target": {
                "namespace": "android_app",
                "package_name": app,
                "sha256_cert_fingerprints": settings.apps.android_certificates,
            },
        })
    });
    (!settings.apps.android_apps.is_empty()).then(|| statements.collect())
}

fn site_association(settings: &Settings) -> Option<Value> {
    let details = json!({"appIDs": settings.apps.ios_apps, "components": [{"/": "/a"}]});
    (!settings.apps.ios_apps.is_empty()).then(|| json!({"applinks": {"details": [details]}}))
}
