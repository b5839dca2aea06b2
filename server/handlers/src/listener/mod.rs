//! Sockets, TLS and connections, and the limits on them.

mod certificate;
mod connections;
mod drain;
mod memory_budget;
mod sockets;
mod tls;

pub use certificate::{ServerCertificate, TlsError};
pub use connections::{Door, Doors};
pub use sockets::Listeners;
pub use tls::configurations;
