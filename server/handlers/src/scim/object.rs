//! JSON objects, as SCIM reads them.

use serde_json::{Map, Value};

/// A JSON object.
pub type Object = Map<String, Value>;

/// A member that is not null. SCIM's names have no case.
pub fn member<'a>(object: &'a Object, name: &str) -> Option<&'a Value> {
    let found = object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
    found.map(|(_, value)| value).filter(|value| !value.is_null())
}
