//! The OpenAPI document, gathered from the handlers. `docs/openapi.json` is a copy.

use axum::http::StatusCode;
use axum::response::Response;
use cardpass_domain::people::MAX_HANDLE;
use cardpass_protocol::MAX_APPROVAL_TEXT;
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{IntoResponses, OpenApi, PartialSchema, ToSchema};

use super::approvals;
use super::body::MAX_REQUEST_ID;
use super::refused::Refused;
use crate::http::json;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Cardpass",
        version = "1",
        description = "Checks one-time codes and asks for approvals. Only an accepted code or approval gets status 200."
    ),
    paths(
        super::verify,
        approvals::ask,
        approvals::wait,
        approvals::cancel,
        approvals::receipt_keys
    )
)]
struct Document;

/// What any call with a key can get.
#[derive(IntoResponses)]
#[expect(dead_code, reason = "it is only described")]
pub enum Failures {
    /// `bad_request`: something is missing, unknown or unusable.
    #[response(status = 400)]
    BadRequest(Refused),
    /// `bad_key`: the key is missing or unknown, or the party may not call so.
    #[response(status = 401)]
    BadKey(Refused),
    /// `bad_request`: the body did not arrive in time, by default 10 seconds.
    #[response(status = 408)]
    TooSlow(Refused),
    /// `bad_request`: the body is too long, by default over 64 KiB.
    #[response(status = 413)]
    TooLong(Refused),
    /// `rate_limited`: the party is over its rate.
    #[response(status = 429)]
    RateLimited(Refused),
    /// `unavailable`: the issuer is overloaded, or its database is down.
    #[response(status = 503)]
    Unavailable(Refused),
}

/// Stands for the protocol's type, which knows nothing of OpenAPI.
pub struct Level;

impl ToSchema for Level {}

impl PartialSchema for Level {
    fn schema() -> RefOr<Schema> {
        use cardpass_protocol::Level::{High, Low, Substantial};
        let names = [Low, Substantial, High].map(cardpass_protocol::Level::name);
        ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names)).into()
    }
}

/// What no line of text may hold, and what is white space, as parts of a pattern's class.
const CONTROL: &str = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069";
const SPACE: &str = r" \xa0\u1680\u2000-\u200a\u202f\u205f\u3000";

/// One line that is not blank.
fn line() -> String {
    format!("[{SPACE}]*[^{CONTROL}{SPACE}][^{CONTROL}]*")
}

fn string(pattern: String, limit: usize, (description, example): (&str, &str)) -> ObjectBuilder {
    let string = ObjectBuilder::new().schema_type(Type::String).description(Some(description));
    string.pattern(Some(format!("^{pattern}$"))).max_length(Some(limit)).examples([example])
}

pub fn person() -> ObjectBuilder {
    string(
        line(),
        MAX_HANDLE,
        ("A national id, with or without its country, or a user name.", "HR-12345678903"),
    )
}

pub fn request_id() -> ObjectBuilder {
    let words = (
        "With it, a repeat within 60 seconds gets the original answer and counts once.",
        "login-7f3a",
    );
    string(line(), MAX_REQUEST_ID, words)
        .schema_type(SchemaType::from_iter([Type::String, Type::Null]))
}

pub fn text() -> ObjectBuilder {
    let words = (
        "What the phone shows and signs: plain text, with no blank line.",
        "Pay 120.00 EUR to Example Shop",
    );
    string(format!(r"{0}(\n{0})*", line()), MAX_APPROVAL_TEXT, words)
}

pub async fn document() -> Response {
    let mut document = Document::openapi();
    let key = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("key", key);
    json(StatusCode::OK, &document)
}
