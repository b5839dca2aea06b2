//! Certificates, certification paths, CRLs and OCSP. This crate needs no database and no network.
//!
//! The card check in `cardpass-domain` puts these questions, in this order:
//!
//! | Question | Answered by |
//! |---|---|
//! | Does the client hold the certificate's key? | [`KeyHolder`], from TLS, a proxy or Web eID |
//! | What does the certificate say? | [`Certificate`] |
//! | Is it made for logging in? | [`purpose`] |
//! | Does a trusted [`Authority`] vouch for it? | [`path`], under the authority's [`profile`] |
//! | Is it revoked? | [`revocation`]: CRLs, delta CRLs and OCSP |
//! | Whom does it name? | [`holder`], as a [`NationalId`] |
//!
//! Each "no" is a [`Refusal`]. Beside these, [`pem`] reads certificates and lists from files, and
//! [`address`] says which URLs may be fetched. The private modules `der`, `name` and `extensions`
//! hold the parsing that the others share.

pub mod address;
mod authority;
mod certificate;
mod der;
mod extensions;
mod forwarded;
pub mod holder;
mod key_holder;
mod name;
mod national_id;
pub mod path;
pub mod pem;
pub mod profile;
pub mod purpose;
mod refusal;
pub mod revocation;
#[cfg(test)]
mod tests;
mod web_eid;

pub use authority::{Authority, AuthorityId};
pub use certificate::{Certificate, MAX_CHAIN};
pub use der::Unreadable;
pub use forwarded::{CertificateHeader, ForwardedError, ProxyForm};
pub use key_holder::{KeyHolder, is_tls12_signature};
pub use national_id::{MalformedNationalId, NationalId, is_country};
pub use refusal::Refusal;
pub use web_eid::WebEidError;
