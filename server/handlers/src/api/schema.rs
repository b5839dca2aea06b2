//! How the OpenAPI document describes fields whose Rust type says too little.

use cardpass_domain::people::MAX_HANDLE;
use cardpass_protocol::MAX_APPROVAL_TEXT;
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

/// The most characters in a party's `request_id`.
pub const MAX_REQUEST_ID: usize = 128;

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

fn string(pattern: &str, max_length: usize) -> ObjectBuilder {
    ObjectBuilder::new()
        .schema_type(Type::String)
        .pattern(Some(format!("^{pattern}$")))
        .max_length(Some(max_length))
}

/// The field `person`.
pub fn person() -> ObjectBuilder {
    string(&line(), MAX_HANDLE)
        .description(Some("A national id, with or without its country, or a user name."))
        .examples(["HR-12345678903"])
}

/// The field `request_id`.
pub fn request_id() -> ObjectBuilder {
    let description =
        "With it, a repeat within 60 seconds gets the original answer and counts once.";
    let string_or_null: SchemaType = [Type::String, Type::Null].into_iter().collect();
    string(&line(), MAX_REQUEST_ID)
        .schema_type(string_or_null)
        .description(Some(description))
        .examples(["login-7f3a"])
}

/// The field `text`.
pub fn text() -> ObjectBuilder {
    string(&format!(r"{0}(\n{0})*", line()), MAX_APPROVAL_TEXT)
        .description(Some("What the phone shows and signs: plain text, with no blank line."))
        .examples(["Pay 120.00 EUR to Example Shop"])
}
