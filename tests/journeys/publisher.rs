//! A CA's web server on loopback, with its lists and an OCSP responder.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use cardpass_demo::Card;
use cardpass_system::clock::Time;
use rcgen::{CertificateParams, CrlDistributionPoint, CustomExtension, SigningKey};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

/// The status line with any more headers, and the body.
type Reply = Arc<dyn Fn(&[u8]) -> (String, Vec<u8>) + Send + Sync>;

#[derive(Clone)]
pub struct Publisher {
    origin: String,
    replies: Arc<Mutex<HashMap<String, Reply>>>,
    asked: Arc<Mutex<Vec<String>>>,
}

/// What a responder says of whatever it is asked about.
#[derive(Clone, Copy)]
pub enum Says {
    Good,
    /// With this reason code.
    Revoked(u8),
    Unknown,
}

impl Publisher {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let publisher = Self { origin, replies: Arc::default(), asked: Arc::default() };
        let serving = publisher.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                serving.answer(BufReader::new(stream)).await.ok();
            }
        });
        publisher
    }

    async fn answer(&self, mut stream: BufReader<TcpStream>) -> anyhow::Result<()> {
        let mut head = String::new();
        while stream.read_line(&mut head).await? > 2 {}
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
        let mut request = vec![0; length.unwrap_or("0").parse()?];
        stream.read_exact(&mut request).await?;
        let path = head.split(' ').nth(1).unwrap_or_default();
        self.asked.lock().unwrap().push(path.to_owned());
        let reply = self.replies.lock().unwrap().get(path).cloned();
        let (status, body) = match reply {
            Some(reply) => reply(&request),
            None => ("404 Not Found".into(), Vec::new()),
        };
        let head = format!("HTTP/1.1 {status}\r\nconnection: close\r\n\r\n");
        Ok(stream.write_all(&[head.as_bytes(), &body].concat()).await?)
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    pub fn reply(&self, path: &str, status: &str, body: impl Into<Vec<u8>>) -> String {
        let reply = (status.to_owned(), body.into());
        self.replies.lock().unwrap().insert(path.into(), Arc::new(move |_| reply.clone()));
        self.url(path)
    }

    pub fn publish(&self, path: &str, body: impl Into<Vec<u8>>) -> String {
        self.reply(path, "200 OK", body)
    }

    /// How often a path has been asked for.
    pub fn count(&self, path: &str) -> usize {
        self.asked.lock().unwrap().iter().filter(|asked| *asked == path).count()
    }

    /// From now on `/ocsp` answers so, dated `at`. `edit` may change the request's extensions
    /// before they are echoed.
    pub fn respond(&self, signer: Card, says: Says, at: Time, edit: fn(&mut Vec<u8>)) {
        let reply =
            move |request: &[u8]| ("200 OK".to_owned(), answer(request, &signer, says, at, edit));
        self.replies.lock().unwrap().insert("/ocsp".into(), Arc::new(reply));
    }

    /// Makes `/ca.crl` a certificate's CRL distribution point.
    pub fn name_list(&self, params: &mut CertificateParams) {
        let uris = vec!["ldap://directory.invalid/ca".into(), self.url("/ca.crl")];
        params.crl_distribution_points = vec![CrlDistributionPoint { uris }];
    }

    /// Makes `/ocsp` a certificate's OCSP responder.
    pub fn name_responder(&self, params: &mut CertificateParams) {
        let method = der(6, &[b"\x2b\x06\x01\x05\x05\x07\x30\x01"]);
        let access = der(0x30, &[&method, &der(0x86, &[self.url("/ocsp").as_bytes()])]);
        let oid = [1, 3, 6, 1, 5, 5, 7, 1, 1];
        params
            .custom_extensions
            .push(CustomExtension::from_oid_content(&oid, der(0x30, &[&access])));
    }
}

pub fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let length = match u16::try_from(content.len()).unwrap().to_be_bytes() {
        [0, short @ ..0x80] => vec![short],
        [0, one] => vec![0x81, one],
        [high, low] => vec![0x82, high, low],
    };
    [&[tag], &length[..], &content].concat()
}

/// The content of the first element.
fn content(der: &[u8]) -> &[u8] {
    split_element(der).0
}

/// The content of the first element, and what follows it.
fn split_element(der: &[u8]) -> (&[u8], &[u8]) {
    match der {
        [_, 0x81, length, rest @ ..] | [_, length, rest @ ..] => rest.split_at((*length).into()),
        _ => panic!("the request is cut off"),
    }
}

fn answer(request: &[u8], signer: &Card, says: Says, at: Time, edit: fn(&mut Vec<u8>)) -> Vec<u8> {
    let (requests, extensions) = split_element(content(content(request)));
    let id = content(requests);
    let mut echoed = der(0xa1, &[content(extensions)]);
    edit(&mut echoed);
    let digits = at.to_string().replace(['-', ':', 'T'], "");
    let time = der(0x18, &[&digits.as_bytes()[..14], b"Z"]);
    let status = match says {
        Says::Good => der(0x80, &[]),
        Says::Revoked(code) => der(0xa1, &[&time, &der(0xa0, &[&der(0x0a, &[&[code]])])]),
        Says::Unknown => der(0x82, &[]),
    };
    let responses = der(0x30, &[&der(0x30, &[id, &status, &time])]);
    let body = der(0x30, &[&der(0xa2, &[&der(4, &[&[0; 20]])]), &time, &responses, &echoed]);
    let algorithm = der(0x30, &[&der(6, &[b"\x2a\x86\x48\xce\x3d\x04\x03\x03"])]);
    let signature = der(3, &[&[0], &signer.key.sign(&body).unwrap()]);
    let sent = der(0xa0, &[&der(0x30, &[signer.certificate.der()])]);
    let basic = der(4, &[&der(0x30, &[&body, &algorithm, &signature, &sent])]);
    let typed = der(0x30, &[&der(6, &[b"\x2b\x06\x01\x05\x05\x07\x30\x01\x01"]), &basic]);
    der(0x30, &[&der(0x0a, &[&[0]]), &der(0xa0, &[&typed])])
}
