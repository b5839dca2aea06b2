//! Sockets, TLS and connections, and the limits on them.

mod certificate;
mod connections;
mod sockets;
mod tls;

pub use certificate::{ServerCertificate, TlsError};
pub(crate) use connections::{HttpServer, Routers};
pub use sockets::{BindError, Listeners};
