//! The OpenAPI document, gathered from the handlers. `docs/openapi-admin.json` is a copy.

use axum::http::StatusCode;
use axum::response::Response;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, Ref, RefOr, Required, ResponseBuilder};
use utoipa::{OpenApi, PartialSchema, ToSchema};

use super::failure::Failure;
use super::{
    bulk, described, events, help_desk, imports, overview, parties, people, requests, staff, units,
    values,
};
use crate::http::json;

/// The path under which the API is served.
pub const BASE: &str = "/api/admin/v1";

/// What any call can get.
const FAILURES: [(&str, &str); 10] = [
    ("400", "`bad_request`: a field is unknown, missing or of the wrong type."),
    ("401", "`bad_key`: the key is missing, unknown or ended, or may not call from this address."),
    ("403", "`forbidden`: none of the key's roles allows this."),
    ("404", "`not_found`: it does not exist, or lies outside the key's unit."),
    ("408", "`bad_request`: the body did not arrive in time."),
    (
        "409",
        "`exists`, `changed`, `too_many_closed` or `conflict`: it does not fit the present state.",
    ),
    ("413", "`bad_request`: the body is too long."),
    ("422", "`invalid`: a rule refuses a value, such as a number with a wrong check digit."),
    ("429", "`rate_limited`: too many requests without a working key have come from this address."),
    ("503", "`unavailable`: the issuer is busy, or its database is down."),
];

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Cardpass management",
        version = "1",
        description = "All that the back office does. A key has the rights of its roles, within its unit."
    ),
    security(("key" = [])),
    components(schemas(
        Failure,
        described::PartyKey,
        described::RefusedCall,
        values::DateOrder,
        values::Phones
    ))
)]
struct Document;

#[derive(OpenApi)]
#[openapi(paths(
    people::list_people,
    people::search_people,
    people::get_person,
    people::add_person,
    people::update_person,
    people::set_affiliation,
    people::end_affiliation,
    help_desk::suspend_person,
    help_desk::lift_restriction,
    help_desk::end_blocks,
    help_desk::replace_email,
    help_desk::delete_phone,
    help_desk::extend_grace,
    help_desk::delete_person,
    help_desk::restore_person,
    imports::import_people,
    requests::list_requests,
    requests::get_request,
    requests::approve_request,
    requests::return_request,
    requests::reject_request,
    requests::file_request,
    requests::approve_person,
    bulk::file_all,
    bulk::approve_all,
    bulk::return_all,
    bulk::reject_all,
    bulk::invite_all,
    bulk::lift_all,
    events::list_events,
    units::list_units,
    units::add_unit,
    units::update_unit,
    units::remove_unit,
    staff::list_staff,
    staff::unlock_staff,
    staff::grant_right,
    staff::end_right,
    staff::list_reviews,
    staff::record_review,
    staff::list_keys,
    staff::remove_key,
    parties::list_parties,
    parties::get_party,
    parties::add_party,
    parties::update_party,
    parties::rotate_party_keys,
    parties::disable_party,
    parties::enable_party,
    overview::get_statistics,
    overview::list_alerts,
))]
struct Operations;

/// Serves the document.
pub async fn document() -> Response {
    let mut document = Document::openapi().nest(BASE, Operations::openapi());
    let key = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("key", key);
    for (path, item) in &mut document.paths.paths {
        let methods = [&mut item.get, &mut item.post, &mut item.patch, &mut item.delete];
        for operation in methods.into_iter().flatten() {
            complete(operation, path);
        }
    }
    json(StatusCode::OK, &document)
}

/// Adds what follows from an operation's path: its tag and parameters. And the common failures.
fn complete(operation: &mut Operation, path: &str) {
    let segments: Vec<&str> = path[BASE.len() + 1..].split('/').collect();
    operation.tags = Some(vec![tag(segments[0]).to_owned()]);
    for name in segments.iter().filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}')) {
        let parameter = ParameterBuilder::new()
            .name(name)
            .parameter_in(ParameterIn::Path)
            .required(Required::True)
            .description(Some(meaning(name)))
            .schema(Some(String::schema()));
        operation.parameters.get_or_insert_default().push(parameter.build().into());
    }

    let responses = &mut operation.responses.responses;
    for response in responses.values_mut() {
        if let RefOr::T(response) = response {
            response.description = "Done.".to_owned();
        }
    }
    for (status, description) in FAILURES {
        let content = Content::new(Some(Ref::from_schema_name(Failure::name())));
        let response =
            ResponseBuilder::new().description(description).content("application/json", content);
        responses.insert(status.to_owned(), response.build().into());
    }
}

fn tag(first_segment: &str) -> &str {
    match first_segment {
        "search" | "imports" => "people",
        "rights" | "reviews" | "keys" => "staff",
        "statistics" | "alerts" => "overview",
        other => other,
    }
}

fn meaning(parameter: &str) -> &'static str {
    match parameter {
        "person" => "A national id, a user name or an `audit_id`.",
        "unit" | "party" => "Its id or name.",
        "key" => "Its name.",
        _ => "Its id.",
    }
}
