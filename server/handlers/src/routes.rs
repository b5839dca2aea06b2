//! Which handlers answer on which port.

use std::sync::Arc;

use axum::{Extension, Router};
use cardpass_domain::credentials::NextRevision;
use cardpass_domain::credentials::activation::NextStage;
use cardpass_domain::long_poll::Watcher;

use crate::listener::ServerCertificate;
use crate::party_auth::Callers;
use crate::{
    admin_api, api, app_links, card_port, health, metrics, office, oidc, phone_api, portal,
    privacyidea, scim, web_app,
};

/// What answers at the setting `url`.
pub fn main_port(
    callers: &Arc<Callers>,
    activations: Watcher<NextStage>,
    phones: Watcher<NextRevision>,
) -> Router {
    let app = &callers.app;
    portal::routes(app.clone(), callers.verifier.clone(), callers.pusher.clone())
        .layer(Extension(callers.approvals.clone()))
        .layer(Extension(activations))
        .merge(office::routes(app.clone()))
        .merge(admin_api::routes(app.clone()))
        .merge(app_links::routes(app.settings()))
        .merge(health::routes(app.clone()))
        .merge(phone_api::routes(app.clone(), phones))
        .merge(web_app::routes(app.clone()))
        .merge(scim::routes(app.clone()))
        .merge(for_parties(callers))
}

/// What answers at the setting `card_url`. Parties that show a client certificate call here too.
pub fn card_port(callers: &Arc<Callers>) -> Router {
    card_port::routes(callers.app.clone()).merge(for_parties(callers))
}

/// What answers at the setting `metrics_listen`.
pub fn metrics_port(callers: &Callers, certificate: Arc<ServerCertificate>) -> Router {
    metrics::routes(callers.app.clone(), certificate)
}

fn for_parties(callers: &Arc<Callers>) -> Router {
    api::routes(callers.clone())
        .merge(oidc::routes(callers.clone()))
        .merge(privacyidea::routes(callers.clone()))
}
