//! The test issuer behind real TLS on loopback, with a CA of its own.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::crypto::aws_lc_rs;
use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::issuer::Issuer;

pub struct Server {
    issuer: Arc<Mutex<Issuer>>,
    pub ca_pem: String,
    pub ca_der: Vec<u8>,
}

impl Server {
    pub fn start() -> Self {
        let mut ca = CertificateParams::default();
        ca.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        ca.distinguished_name.push(DnType::CommonName, "Test CA");
        let ca = CertifiedIssuer::self_signed(ca, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        let leaf =
            CertificateParams::new(["127.0.0.1".into()]).unwrap().signed_by(&key, &ca).unwrap();
        let key = PrivateKeyDer::Pkcs8(key.serialize_der().into());
        let tls = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into());
        let tls = tls.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let tls = Arc::new(tls.with_single_cert(vec![leaf.into()], key).unwrap());

        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("https://{}", listener.local_addr().unwrap());
        let issuer = Arc::new(Mutex::new(Issuer::at(&origin)));
        let served = issuer.clone();
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                // A client that does not trust the CA hangs up, which some tests intend.
                serve(socket, tls.clone(), &served).ok();
            }
        });
        Self { issuer, ca_pem: ca.pem(), ca_der: ca.der().to_vec() }
    }

    pub fn issuer(&self) -> MutexGuard<'_, Issuer> {
        self.issuer.lock().unwrap()
    }

    pub fn offer(&self) -> String {
        self.issuer().offer()
    }
}

fn serve(socket: TcpStream, tls: Arc<ServerConfig>, issuer: &Mutex<Issuer>) -> io::Result<()> {
    let connection = ServerConnection::new(tls).unwrap();
    let mut stream = BufReader::new(StreamOwned::new(connection, socket));
    let mut body = Vec::new();
    for line in stream.by_ref().lines() {
        match line?.to_ascii_lowercase().split_once(' ') {
            Some(("content-length:", length)) => body.resize(length.parse().unwrap(), 0),
            Some(_) => {}
            None => break,
        }
    }
    stream.read_exact(&mut body)?;
    let answer = issuer.lock().unwrap().answer(&body);
    let stream = stream.get_mut();
    write!(stream, "HTTP/1.1 {} \r\ncontent-length: {}\r\n\r\n", answer.status, answer.body.len())?;
    stream.write_all(&answer.body)?;
    stream.flush()
}
