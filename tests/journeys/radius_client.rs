//! A relying party's side of RADIUS.

use std::net::SocketAddr;
use std::time::Duration;

use cardpass_protocol::secret::random;
use hmac::{Hmac, KeyInit, Mac};
use md5::{Digest, Md5};
use tokio::net::UdpSocket;

use crate::clients::Client;

impl Client<'_> {
    /// The reply to one Access-Request.
    pub async fn radius(&self, name: &str, password: &str, more: &[(u8, &[u8])]) -> Reply {
        let secret = self.get("radius_secret");
        let request = access_request(secret, name, password, more);
        let reply = send(self.world.node.radius, &[&request]).await;
        Reply::read(&reply, &request, secret)
    }
}

fn mac(secret: &str, bytes: &[u8]) -> Vec<u8> {
    Hmac::<Md5>::new_from_slice(secret.as_bytes())
        .unwrap()
        .chain_update(bytes)
        .finalize()
        .into_bytes()
        .to_vec()
}

/// An Access-Request, whose last 18 bytes are its Message-Authenticator.
pub fn access_request(secret: &str, name: &str, password: &str, more: &[(u8, &[u8])]) -> Vec<u8> {
    let authenticator = random::<16>();
    let mut hidden = password.as_bytes().to_vec();
    hidden.resize(hidden.len().max(1).next_multiple_of(16), 0);
    let mut before = authenticator.to_vec();
    for block in hidden.chunks_mut(16) {
        let pad = Md5::new().chain_update(secret).chain_update(&before).finalize();
        for (byte, pad) in block.iter_mut().zip(pad) {
            *byte ^= pad;
        }
        before = block.to_vec();
    }
    let mut bytes = [&[1, 42, 0, 0][..], &authenticator].concat();
    for (kind, value) in
        [&[(1, name.as_bytes()), (2, &hidden[..])], more, &[(80, &[0; 16][..])]].concat()
    {
        bytes.extend([kind, value.len() as u8 + 2].iter().chain(value));
    }
    let length = bytes.len();
    bytes[2..4].copy_from_slice(&(length as u16).to_be_bytes());
    let proof = mac(secret, &bytes);
    bytes[length - 16..].copy_from_slice(&proof);
    bytes
}

/// Sends datagrams from one socket, and returns the first reply.
pub async fn send(to: SocketAddr, datagrams: &[&[u8]]) -> Vec<u8> {
    let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let mut reply = vec![0; 4096];
    for datagram in datagrams {
        socket.send_to(datagram, to).await.unwrap();
    }
    let length = tokio::time::timeout(Duration::from_secs(30), socket.recv(&mut reply)).await;
    reply[..length.expect("no reply came").unwrap()].to_vec()
}

pub struct Reply {
    pub code: u8,
    pub attributes: Vec<(u8, Vec<u8>)>,
}

impl Reply {
    /// Checks both authenticators, and that the Message-Authenticator comes first.
    pub fn read(bytes: &[u8], request: &[u8], secret: &str) -> Self {
        let mut signed = [&bytes[..4], &request[4..20], &bytes[20..]].concat();
        assert_eq!(
            bytes[4..20],
            Md5::new().chain_update(&signed).chain_update(secret).finalize()[..]
        );
        signed[22..38].fill(0);
        assert_eq!(
            (bytes[1], &bytes[20..22], &bytes[22..38]),
            (request[1], &[80, 18][..], &mac(secret, &signed)[..])
        );
        let mut rest = &bytes[38..];
        let mut attributes = Vec::new();
        while let [kind, length, ..] = *rest {
            attributes.push((kind, rest[2..length.into()].to_vec()));
            rest = &rest[length.into()..];
        }
        Self { code: bytes[0], attributes }
    }

    pub fn text(&self, kind: u8) -> &str {
        match self.attributes.iter().find(|(found, _)| *found == kind) {
            Some((_, value)) => str::from_utf8(value).unwrap(),
            None => "",
        }
    }
}
