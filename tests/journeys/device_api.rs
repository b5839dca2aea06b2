//! Envelopes that no well-behaved app would send.

use std::convert::Infallible;

use cardpass_demo::Page;
use cardpass_protocol::{DeviceKey, Envelope, Message, Origin, Request, Signature};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{self, SigningKey};
use serde_json::Value;

use crate::world::{ANA, World};

fn seal(issuer: &Origin, message: &Message) -> Vec<u8> {
    let key = SigningKey::from_slice(&[7; 32]).unwrap();
    let public = DeviceKey::from_sec1(key.verifying_key().to_sec1_point(false).as_bytes()).unwrap();
    let sign = |bytes: &[u8]| {
        let signature: ecdsa::Signature = key.sign(bytes);
        Ok::<_, Infallible>(Signature::from_der(signature.to_der().as_bytes()).unwrap())
    };
    Envelope::seal(issuer, public, message, None, sign).unwrap()
}

#[tokio::test]
async fn a_bad_envelope_gets_its_error_and_changes_nothing() {
    let world = World::start().await;
    let credential = world.phone_of(ANA).await.phone.credential().await.unwrap().id;
    let before = world.snapshot().await;
    let browser = world.browser().unwrap();
    let sign_off = Message::SignOff(Request::new(credential, 1000));
    let by_a_stranger = seal(&world.node.app.settings().issuer.url, &sign_off);
    let newer = String::from_utf8(by_a_stranger.clone())
        .unwrap()
        .replace(r#""version":1"#, r#""version":9"#);
    for (body, status, error) in [
        (b"{".to_vec(), 400, "malformed"),
        (vec![b' '; 16_385], 413, "malformed"),
        (newer.into_bytes(), 400, "unknown_version"),
        (seal(&"https://other.example".parse().unwrap(), &sign_off), 401, "bad_signature"),
        (by_a_stranger, 404, "unknown_credential"),
    ] {
        let request = browser.request(reqwest::Method::POST, "/api/device").unwrap();
        let answer = Page::load(request.body(body)).await.unwrap();
        let said: Value = serde_json::from_slice(&answer.body).unwrap();
        assert_eq!((answer.status.as_u16(), said["error"].as_str()), (status, Some(error)));
    }
    assert_eq!(world.snapshot().await, before);
}
