//! A relying party's connection. It does as little as it can, since it shares the server's cores.

use std::io::Write;
use std::net::Ipv4Addr;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use cardpass_protocol::Step;
use cardpass_system::clock::{Clock, SystemClock};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName};
use rustls::{ClientConfig, RootCertStore};
use serde::Deserialize;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use crate::crowd::Member;

/// A node on loopback, and a party's key for it.
#[derive(Clone)]
pub struct Target {
    /// Where its portal listens.
    pub port: u16,
    tls: TlsConnector,
    head: Arc<str>,
}

/// One TLS connection, kept alive.
pub struct Client {
    stream: TlsStream<TcpStream>,
    head: Arc<str>,
    buffer: Vec<u8>,
}

/// What a node said of a code.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    /// The node accepted the code.
    Accepted(Acceptance),
    /// The node refused the code for this reason.
    Refused(String),
}

/// A code that a party was told is accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Acceptance {
    /// The id of the audit event that the answer named.
    pub event: i64,
    /// Whose code it was.
    pub member: Member,
    /// The time step that the code was made for.
    pub step: Step,
}

#[derive(Deserialize)]
struct Body<'a> {
    accepted: bool,
    event: Option<i64>,
    reason: Option<&'a str>,
}

impl Target {
    pub(crate) fn new(port: u16, ca: &[u8], key: &str) -> Result<Self> {
        let mut roots = RootCertStore::empty();
        roots.add(CertificateDer::from_pem_slice(ca)?)?;
        let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
        let tls = ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots)
            .with_no_client_auth();
        let head = format!(
            "POST /api/v1/verify HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {key}\r\n\
             Content-Type: application/json\r\n"
        );
        Ok(Self { port, tls: Arc::new(tls).into(), head: head.into() })
    }

    /// The same party at another node.
    pub fn at(&self, port: u16) -> Self {
        Self { port, ..self.clone() }
    }

    /// Opens a connection.
    pub async fn connect(&self) -> Result<Client> {
        let stream = self.shake_hands().await?;
        Ok(Client { stream, head: self.head.clone(), buffer: Vec::with_capacity(1024) })
    }

    /// Opens a connection on which nothing has been said yet.
    pub async fn shake_hands(&self) -> Result<TlsStream<TcpStream>> {
        let socket = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).await?;
        socket.set_nodelay(true)?;
        Ok(self.tls.connect(ServerName::from(Ipv4Addr::LOCALHOST), socket).await?)
    }
}

impl Client {
    /// Sends a member's code of the present step.
    pub async fn verify_now(&mut self, member: Member) -> Result<Reply> {
        self.verify(member, Step::at(SystemClock.now().0), None).await
    }

    /// Sends a member's code of any step.
    pub async fn verify(&mut self, member: Member, step: Step, id: Option<u64>) -> Result<Reply> {
        let person = member.national_id();
        let code = member.seed().code(step);
        let id = id.map(|id| format!(r#","request_id":"{id:x}""#)).unwrap_or_default();
        let body = format!(r#"{{"person":"{person}","code":"{}"{id}}}"#, code.expose());
        self.buffer.clear();
        write!(self.buffer, "{}Content-Length: {}\r\n\r\n{body}", self.head, body.len())?;
        self.stream.write_all(&self.buffer).await?;
        self.stream.flush().await?;

        self.buffer.clear();
        loop {
            ensure!(self.stream.read_buf(&mut self.buffer).await? > 0, "the connection was closed");
            if let Some((status, body)) = complete(&self.buffer)? {
                let Body { accepted, event, reason } = serde_json::from_slice(body)?;
                assert_eq!(accepted, status == 200, "the status contradicts the body");
                return Ok(match event.filter(|_| accepted) {
                    Some(event) => Reply::Accepted(Acceptance { event, member, step }),
                    None => Reply::Refused(reason.context("a refusal has no reason")?.to_owned()),
                });
            }
        }
    }
}

/// The status and the body, once all of them have come.
fn complete(received: &[u8]) -> Result<Option<(u16, &[u8])>> {
    let mut headers = [httparse::EMPTY_HEADER; 16];
    let mut response = httparse::Response::new(&mut headers);
    let httparse::Status::Complete(start) = response.parse(received)? else {
        return Ok(None);
    };
    let length =
        response.headers.iter().find(|header| header.name.eq_ignore_ascii_case("content-length"));
    let length: usize = std::str::from_utf8(length.context("it has no length")?.value)?.parse()?;
    Ok(response.code.zip(received.get(start..start + length)))
}
