//! Whether a certificate is revoked: CRLs, delta CRLs and OCSP answers.

pub mod crl;
pub mod delta;
pub mod ocsp;
mod parts;
mod reason;
mod scope;
mod status;

pub use reason::{Reason, Revocation};
pub use status::{Basis, CLOCK_SKEW, Statement, Status, StatusQuery};
