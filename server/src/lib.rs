//! Cardpass turns an eID smart card into a credential on the holder's phone, and checks its codes
//! for relying parties.
//!
//! Each module imports only those listed before it; `docs/architecture.md` explains the layout.

pub mod support;

pub mod vocabulary;

pub mod audit;

pub mod smartcard;

pub mod person;

pub mod staff;

pub mod relying_party;

pub mod credential;

pub mod session;

pub mod request;

pub mod activation;

pub mod verification;

pub mod approval;

pub mod login;

pub mod sso;

pub mod lifecycle;

pub mod register;

pub mod operation;

pub mod doors;
