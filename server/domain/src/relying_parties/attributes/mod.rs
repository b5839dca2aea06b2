//! What a party is told about a person (R10), under the names of OpenID Connect's claims.

mod attribute;
mod release;

pub use attribute::Attribute;
pub use release::{is_admitted, release};
