//! The management API. Each handler parses a request, calls the operation that the office calls,
//! and answers in JSON. The operation checks the key's roles.

mod bulk;
mod caller;
mod described;
mod events;
mod failure;
mod help_desk;
mod imports;
mod input;
mod openapi;
mod overview;
mod parties;
mod people;
mod requests;
mod staff;
mod units;
mod values;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::{delete, get, patch, post};
use cardpass_domain::AppState;

use crate::rate_limit::Rate;
use caller::Shared;
use failure::Failure;

/// The routes under `/api/admin/v1`.
pub fn routes(app: AppState) -> Router {
    let wrong_method = async || {
        let message = "use a method that the Allow header names";
        Failure::new(StatusCode::METHOD_NOT_ALLOWED, "bad_request", message)
    };
    let unknown =
        async || Failure::new(StatusCode::NOT_FOUND, "not_found", "the API has no such path");
    let api = Router::new()
        .route("/people", get(people::list_people).post(people::add_person))
        .route("/search", get(people::search_people))
        .route("/people/{person}", get(people::get_person).patch(people::update_person))
        .route("/people/{person}/affiliations", post(people::set_affiliation))
        .route("/people/{person}/affiliations/{affiliation}", delete(people::end_affiliation))
        .route("/people/{person}/file", post(requests::file_request))
        .route("/people/{person}/approve", post(requests::approve_person))
        .route("/people/{person}/suspend", post(help_desk::suspend_person))
        .route("/people/{person}/lift", post(help_desk::lift_restriction))
        .route("/people/{person}/refill", post(help_desk::end_blocks))
        .route("/people/{person}/mailbox", post(help_desk::replace_email))
        .route("/people/{person}/extend", post(help_desk::extend_grace))
        .route("/people/{person}/delete", post(help_desk::delete_person))
        .route("/people/{person}/restore", post(help_desk::restore_person))
        .route("/people/{person}/phones/{phone}", delete(help_desk::delete_phone))
        .route("/imports", post(imports::import_people))
        .route("/requests", get(requests::list_requests))
        .route("/requests/{request}", get(requests::get_request))
        .route("/requests/{request}/approve", post(requests::approve_request))
        .route("/requests/{request}/return", post(requests::return_request))
        .route("/requests/{request}/reject", post(requests::reject_request))
        .route("/bulk/file", post(bulk::file_all))
        .route("/bulk/approve", post(bulk::approve_all))
        .route("/bulk/return", post(bulk::return_all))
        .route("/bulk/reject", post(bulk::reject_all))
        .route("/bulk/invite", post(bulk::invite_all))
        .route("/bulk/lift", post(bulk::lift_all))
        .route("/events", get(events::list_events))
        .route("/units", get(units::list_units).post(units::add_unit))
        .route("/units/{unit}", patch(units::update_unit).delete(units::remove_unit))
        .route("/staff", get(staff::list_staff))
        .route("/staff/{staff}/unlock", post(staff::unlock_staff))
        .route("/rights", post(staff::grant_right))
        .route("/rights/{right}", delete(staff::end_right))
        .route("/reviews", get(staff::list_reviews).post(staff::record_review))
        .route("/keys", get(staff::list_keys))
        .route("/keys/{key}", delete(staff::remove_key))
        .route("/parties", get(parties::list_parties).post(parties::add_party))
        .route("/parties/{party}", get(parties::get_party).patch(parties::update_party))
        .route("/parties/{party}/rotate", post(parties::rotate_party_keys))
        .route("/parties/{party}/disable", post(parties::disable_party))
        .route("/parties/{party}/enable", post(parties::enable_party))
        .route("/statistics", get(overview::get_statistics))
        .route("/alerts", get(overview::list_alerts))
        .route("/openapi.json", get(openapi::document))
        .method_not_allowed_fallback(wrong_method)
        .fallback(unknown);
    Router::new().nest(openapi::BASE, api).with_state(Shared { rate: Rate::new(&app), app })
}
