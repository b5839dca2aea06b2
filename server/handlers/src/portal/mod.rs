//! The holder's portal. It is rendered on the server and works without JavaScript.

mod account;
mod activate;
mod activation;
mod activity;
mod app_login;
mod apply;
mod browser;
mod carry_over;
mod change_phone;
mod consent_page;
mod data;
mod delete_phone;
mod delivery;
mod email;
mod language;
mod login;
mod login_page;
mod logout;
mod lost;
mod mailed_link;
mod name_login;
mod open_pages;
mod password;
mod password_login;
mod phones;
mod qr;
mod requests;
mod reset;
mod second_factor;
mod sso_answer;
mod sso_login;
mod sso_logout;
mod terms;
mod visitor;
mod web_eid;

use axum::routing::{get, post};
use axum::{Extension, Router};
use cardpass_domain::AppState;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::verification::Verifier;

use crate::pages::{self, Port, assets};

/// All pages of the portal, and the page for unknown addresses.
pub fn routes(app: AppState, verifier: Verifier, pusher: Pusher) -> Router {
    let routes =
        for_anybody().merge(for_a_session()).layer(Extension(verifier)).layer(Extension(pusher));
    pages::serve(routes, &app, Port::Portal).with_state(app)
}

fn for_anybody() -> Router<AppState> {
    Router::new()
        .route("/", get(open_pages::start))
        .route("/help", get(open_pages::help))
        .route("/practice", get(open_pages::practice))
        .route("/a", get(open_pages::install_the_app))
        .route("/install.png", get(qr::of_the_web_app))
        .route("/assets/{name}", get(assets::get))
        .route("/logo", get(assets::logo))
        .route("/language", post(language::post))
        .route("/terms", get(terms::get).post(terms::post))
        .route("/login", get(login_page::get))
        .route("/login/card", get(login::begin))
        .route("/login/web-eid", get(web_eid::get).post(web_eid::post))
        .route("/login/finish", get(login::finish))
        .route("/login/password", get(password_login::get).post(password_login::post))
        .route("/login/code/{step}", get(password_login::get_code).post(password_login::post_code))
        .route("/login/approval", get(name_login::get).post(name_login::post))
        .route("/login/prompt", post(second_factor::prompt))
        .route("/login/phone-code", get(second_factor::get_code).post(second_factor::post_code))
        .route("/login/app/{step}", get(app_login::get).post(app_login::post))
        .route("/login/app/{step}/stage", get(app_login::stage))
        .route("/login/app/{step}/qr.png", get(app_login::qr_code))
        .route("/oidc/authorize", get(sso_login::begin).post(sso_login::begin))
        .route("/oidc/continue", get(sso_login::go_on).post(sso_login::agree))
        .route("/oidc/disagree", post(sso_login::disagree))
        .route("/oidc/cancel", post(sso_login::cancel))
        .route("/oidc/logout", get(sso_logout::begin).post(sso_logout::begin))
        .route("/oidc/leave/{request}", get(sso_logout::get).post(sso_logout::post))
        .route("/oidc/left/{request}", get(sso_logout::left))
        .route("/logout", post(logout::post))
        .route("/logged-out", get(logout::logged_out))
        .route("/reset", get(reset::get).post(reset::post))
        .route("/reset/{token}", get(reset::get_code).post(reset::post_code))
        .route("/new-password/{token}", get(reset::get_password).post(reset::post_password))
        .route("/lost", get(lost::choose))
        .route("/lost/password", get(lost::get_password).post(lost::post_password))
        .route("/lost/mail", get(lost::get_mail).post(lost::post_mail))
        .route("/not-me", get(lost::not_me))
        .route("/not-me/{token}", get(lost::get_link).post(lost::post_link))
        .route("/undo/{token}", get(email::get_undo).post(email::post_undo))
        .route("/done/{what}", get(open_pages::done))
}

fn for_a_session() -> Router<AppState> {
    Router::new()
        .route("/phones", get(phones::get))
        .route("/apply", get(apply::get).post(apply::post))
        .route("/carry-over", get(carry_over::get).post(carry_over::post))
        .route("/phones/{id}/delete", get(delete_phone::get).post(delete_phone::post))
        .route("/phones/{id}/replace", get(activate::get_replacing).post(activate::post_replacing))
        .route("/phones/{id}/replaced", get(delete_phone::offer).post(delete_phone::post))
        .route("/phones/{id}/rename", get(change_phone::get_name).post(change_phone::post_name))
        .route("/phones/{id}/level", get(change_phone::get_level).post(change_phone::post_level))
        .route("/phones/{id}/found", get(change_phone::get_found).post(change_phone::post_found))
        .route("/activate", get(activate::get).post(activate::post))
        .route("/activations/{id}", get(activation::get).post(activation::post))
        .route("/activations/{id}/stage", get(activation::stage))
        .route("/activations/{id}/qr.png", get(qr::get))
        .route("/account", get(account::get))
        .route("/account/username", get(account::get_username).post(account::post_username))
        .route("/account/password", get(password::get).post(password::post))
        .route("/account/email", get(email::get).post(email::post))
        .route("/account/email/code", get(email::get_code).post(email::post_code))
        .route("/activity", get(activity::get))
        .route("/parties/{id}/refill", post(activity::refill))
        .route("/parties/{id}/withdraw", post(activity::withdraw))
        .route("/sessions/{id}/end", post(activity::end_session))
        .route("/data", get(data::get))
        .route("/data/download", get(data::download))
        .route("/data/terms/{digest}", get(terms::accepted))
        .route("/data/correction", get(requests::get_correction).post(requests::post_correction))
        .route("/data/deletion", get(requests::get_deletion).post(requests::post_deletion))
        .route("/requests/{id}/withdraw", post(requests::withdraw))
}
