//! Certificates, certification paths, CRLs and OCSP. This crate needs no database and no network.

pub mod address;
mod authority;
mod certificate;
pub mod der;
pub mod extensions;
mod forwarded;
pub mod holder;
mod key_holder;
mod name;
mod national_id;
mod numbers;
pub mod path;
pub mod pem;
pub mod profile;
pub mod purpose;
mod refusal;
pub mod revocation;
mod web_eid;

pub use authority::{Authority, AuthorityId};
pub use certificate::{Certificate, MAX_CHAIN};
pub use forwarded::{CertificateHeader, ForwardedError, ProxyForm, read};
pub use key_holder::{KeyHolder, is_tls12_signature};
pub use national_id::{MalformedNationalId, NationalId, is_country};
pub use refusal::Refusal;
pub use web_eid::WebEidError;
