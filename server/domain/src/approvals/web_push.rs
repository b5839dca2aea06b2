//! A Web Push message (RFC 8030): encrypted for the browser (RFC 8291), and signed with the issuer's
//! own key (VAPID, RFC 8292), so that no account at a push service is needed.

use std::time::Duration;

use anyhow::{Context, Result};
use aws_lc_rs::aead::{AES_128_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use aws_lc_rs::agreement::{ECDH_P256, PrivateKey, UnparsedPublicKey, agree};
use aws_lc_rs::error::Unspecified;
use aws_lc_rs::hkdf::{HKDF_SHA256, KeyType, Prk, Salt};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_protocol::PushSubscription;
use cardpass_protocol::secret::random;
use cardpass_store::encryption::labels::HashLabel;
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use reqwest::header::{AUTHORIZATION, CONTENT_ENCODING, CONTENT_TYPE};
use reqwest::{Client, RequestBuilder};
use serde_json::json;

use crate::state::{AppState, Connection};

/// All that a message says.
const CONTENT: &[u8] = br#"{"type":"approval"}"#;
const RECORD_SIZE: u32 = 4096;
const LAST_RECORD: u8 = 2;
/// Well within the 24 hours that push services allow.
const TOKEN_LASTS: Duration = Duration::from_hours(12);

/// The key with which a browser subscribes, in base64url.
pub fn public_key(app: &AppState) -> String {
    encoded_public_key(&signing_key(&app.read()))
}

/// The request that wakes a browser, unless it stays away for longer than `lasts`.
pub(super) fn request(
    client: &Client,
    conn: &Connection,
    subscription: &PushSubscription,
    lasts: Duration,
) -> Result<RequestBuilder> {
    let endpoint = conn.settings().approvals.push_endpoint(&subscription.endpoint);
    let endpoint = endpoint.context("its host is not among web_push_hosts")?;
    let own_key = PrivateKey::generate(&ECDH_P256)?;
    let body = encrypt(CONTENT, subscription, &own_key, random())?;
    let authorization = authorization(conn, &endpoint.origin().ascii_serialization());
    Ok(client
        .post(endpoint)
        .header(AUTHORIZATION, authorization)
        .header(CONTENT_TYPE, "application/octet-stream")
        .header(CONTENT_ENCODING, "aes128gcm")
        .header("ttl", lasts.as_secs())
        .header("urgency", "high")
        .body(body))
}

/// The issuer's VAPID key. It is derived from the key for keyed hashes, so every node has it, and
/// it outlasts rotations and restores.
fn signing_key(conn: &Connection) -> SigningKey {
    let mut candidates =
        (0..=u8::MAX).map(|round| conn.vault().keyed_hash(HashLabel::WebPushKey, &[&[round]]));
    let key = candidates.find_map(|scalar| SigningKey::from_slice(&scalar).ok());
    key.expect("one of 256 candidates is a scalar")
}

fn encoded_public_key(key: &SigningKey) -> String {
    URL_SAFE_NO_PAD.encode(key.verifying_key().to_sec1_point(false))
}

fn authorization(conn: &Connection, audience: &str) -> String {
    let expires_at = (conn.now() + TOKEN_LASTS).0 / 1000;
    let header = json!({"typ": "JWT", "alg": "ES256"});
    let claims = json!({"aud": audience, "exp": expires_at, "sub": conn.settings().issuer.url});
    let signed = [header, claims].map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    let key = signing_key(conn);
    let signature: Signature = key.sign(signed.as_bytes());
    let signature = URL_SAFE_NO_PAD.encode(signature.to_bytes());
    format!("vapid t={signed}.{signature}, k={}", encoded_public_key(&key))
}

fn encrypt(
    content: &[u8],
    subscription: &PushSubscription,
    own_key: &PrivateKey,
    salt: [u8; 16],
) -> Result<Vec<u8>, Unspecified> {
    let own_public = own_key.compute_public_key()?;
    let browser_key = UnparsedPublicKey::new(&ECDH_P256, &subscription.p256dh);
    let shared = agree(own_key, browser_key, Unspecified, |secret| {
        Ok(Salt::new(HKDF_SHA256, &subscription.auth).extract(secret))
    })?;
    let info = [b"WebPush: info\0", &subscription.p256dh[..], own_public.as_ref()].concat();
    let keys = Salt::new(HKDF_SHA256, &salt).extract(&expand::<32>(&shared, &info)?);
    let key: [u8; 16] = expand(&keys, b"Content-Encoding: aes128gcm\0")?;
    let nonce: [u8; 12] = expand(&keys, b"Content-Encoding: nonce\0")?;

    let mut record = [content, &[LAST_RECORD]].concat();
    let cipher = LessSafeKey::new(UnboundKey::new(&AES_128_GCM, &key)?);
    cipher.seal_in_place_append_tag(
        Nonce::assume_unique_for_key(nonce),
        Aad::empty(),
        &mut record,
    )?;
    let key_length = [own_public.as_ref().len() as u8];
    Ok([&salt[..], &RECORD_SIZE.to_be_bytes(), &key_length, own_public.as_ref(), &record].concat())
}

fn expand<const N: usize>(key: &Prk, info: &[u8]) -> Result<[u8; N], Unspecified> {
    struct Length(usize);
    impl KeyType for Length {
        fn len(&self) -> usize {
            self.0
        }
    }
    let mut bytes = [0; N];
    key.expand(&[info], Length(N))?.fill(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_rfc_8291_is_reproduced() {
        let bytes = |text: &str| URL_SAFE_NO_PAD.decode(text).unwrap();
        let subscription = serde_json::from_value(json!({
            "endpoint": "",
            "p256dh": "BCVxsr7N_eNgVRqvHtD0zTZsEc6-VV-JvLexhqUzORcxaOzi6-AYWXvTBHm4bjyPjs7Vd8pZGH6SRpkNtoIAiw4",
            "auth": "BTBZMqHH6r4Tts7J_aSIgg",
        }));
        let scalar = bytes("yfWPiYE-n46HLnH0KqZOF1fJJU3MYrct3AELtAQ-oRw");
        let own_key = PrivateKey::from_private_key(&ECDH_P256, &scalar).unwrap();
        let salt = bytes("DGv6ra1nlYgDCS1FRnbzlw").try_into().unwrap();
        let content = b"When I grow up, I want to be a watermelon";

        let body = encrypt(content, &subscription.unwrap(), &own_key, salt).unwrap();

        let expected = "DGv6ra1nlYgDCS1FRnbzlwAAEABBBP4z9KsN6nGRTbVYI_c7VJSPQTBtkgcy27mlmlMoZIIgDll6\
                        e3vCYLocInmYWAmS6TlzAC8wEqKK6PBru3jl7A_yl95bQpu6cVPTpK4Mqgkf1CXztLVBSt2Ks3oZ\
                        wbuwXPXLWyouBWLVWGNWQexSgSxsj_Qulcy4a-fN";
        assert_eq!(URL_SAFE_NO_PAD.encode(body), expected);
    }
}
