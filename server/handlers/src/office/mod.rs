//! The back office. Staff enter it by card. Each page parses its form, calls an operation of
//! `cardpass_admin`, which checks the caller, and presents the result.

mod affiliations;
mod bulk;
mod edit;
mod filter;
mod help_desk;
mod import;
mod import_outcome;
mod lifecycle;
mod log;
mod login;
mod parties;
mod people;
mod person;
mod person_form;
mod refusals;
mod requests;
mod review;
mod search;
mod sentences;
mod staff;
mod staff_session;
mod statistics;
mod units;
mod upload;

use axum::Router;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::Redirect;
use axum::routing::{get, post};
use cardpass_domain::AppState;

use crate::http::Cipher;
use crate::pages::{self, Answer, Port, Problem};

pub fn routes(app: AppState) -> Router {
    let routes = Router::new()
        .route("/office", get(search::start))
        .route("/office/", get(async || Redirect::to("/office")))
        .route("/office/login", get(login::begin))
        .route("/office/login/finish", get(login::finish))
        .route("/office/logout", post(login::log_out))
        .route("/office/logged-out", get(login::logged_out))
        .route("/office/search", get(search::results).post(search::search))
        .route("/office/people", get(people::list))
        .route("/office/bulk/{action}", get(bulk::get).post(bulk::post))
        .route("/office/people/new", get(edit::get_new).post(edit::post_new))
        .route("/office/people/{id}", get(person::show))
        .route("/office/people/{id}/edit", get(edit::get).post(edit::post))
        .route("/office/people/{id}/affiliate", get(affiliations::get).post(affiliations::post))
        .route(
            "/office/people/{id}/unaffiliate",
            get(affiliations::get_end).post(affiliations::end),
        )
        .route("/office/people/{id}/file", post(requests::file))
        .route("/office/people/{id}/approve", post(requests::approve_person))
        .route("/office/people/{id}/suspend", get(help_desk::get_suspend).post(help_desk::suspend))
        .route("/office/people/{id}/lift", post(help_desk::lift))
        .route("/office/people/{id}/refill", post(help_desk::refill))
        .route("/office/people/{id}/mailbox", get(help_desk::get_mailbox).post(help_desk::mailbox))
        .route("/office/people/{id}/extend", get(lifecycle::get_extend).post(lifecycle::extend))
        .route("/office/people/{id}/delete", get(lifecycle::get_delete).post(lifecycle::delete))
        .route("/office/people/{id}/restore", post(lifecycle::restore))
        .route(
            "/office/phones/{id}/delete",
            get(help_desk::get_delete_phone).post(help_desk::delete_phone),
        )
        .route("/office/requests", get(requests::queue).post(requests::approve_ticked))
        .route("/office/requests/decided", get(requests::decided))
        .route("/office/requests/{id}", get(requests::get).post(requests::decide))
        .route("/office/import", get(import::get).post(import::check))
        .route("/office/import/sample", get(import::sample))
        .route("/office/import/{id}", get(import::check_again).post(import::confirm))
        .route("/office/import/{id}/csv", get(import::download))
        .route("/office/log", get(log::get).post(log::post))
        .route("/office/log/csv", get(log::download))
        .route("/office/staff", get(staff::list))
        .route("/office/staff/new", get(staff::get_grant).post(staff::grant))
        .route("/office/staff/{id}/unlock", post(staff::unlock))
        .route("/office/rights/{id}/end", get(staff::get_end_grant).post(staff::end_grant))
        .route("/office/keys/{name}/remove", get(staff::get_remove_key).post(staff::remove_key))
        .route("/office/review", get(review::get).post(review::post))
        .route("/office/units", get(units::list))
        .route("/office/units/new", get(units::get_new).post(units::post_new))
        .route("/office/units/{id}", get(units::get).post(units::post))
        .route("/office/units/{id}/remove", get(units::get_remove).post(units::remove))
        .route("/office/parties", get(parties::list))
        .route("/office/parties/new", get(parties::get_new).post(parties::post_new))
        .route("/office/parties/{id}", get(parties::get).post(parties::post))
        .route("/office/parties/{id}/rotate", get(parties::get_rotate).post(parties::rotate))
        .route("/office/parties/{id}/disable", get(parties::get_disable).post(parties::disable))
        .route("/office/parties/{id}/enable", post(parties::enable))
        .route("/office/statistics", get(statistics::start))
        .route("/office/statistics/{id}", get(statistics::get))
        .route("/office/statistics/{id}/csv", get(statistics::csv))
        .layer(from_fn(refuse_weak_ciphers));
    pages::protect(routes, &app, Port::Portal).with_state(app)
}

/// The office needs a cipher with a key of 256 bits (R16).
async fn refuse_weak_ciphers(request: Request, next: Next) -> Answer {
    match request.extensions().get() {
        Some(Cipher::Of256Bits | Cipher::AtTheProxy) => Ok(next.run(request).await),
        Some(Cipher::Weaker) | None => Err(Problem::WeakCipher),
    }
}
