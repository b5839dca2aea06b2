//! The test vectors in `docs/reference/phone-protocol.md`, read from that page so that it cannot drift.
//!
//! They are the known answers for every label in `src/crypto_inputs.rs`.

use std::convert::Infallible;

use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_protocol::{
    AnswerSecret, Envelope, Link, Message, Origin, PinSecret, Seed, Step, Ticket, TransferKey,
};
use p256::ecdsa::SigningKey;
use serde_json::{Value, json};

use crate::support::{public, repository, sign};

fn vectors() -> Value {
    let page =
        std::fs::read_to_string(repository().join("docs/reference/phone-protocol.md")).unwrap();
    let [_, block] = page.split("```json").collect::<Vec<_>>()[..] else {
        panic!("the page must have exactly one JSON block");
    };
    let (json, _) = block.split_once("```").unwrap();
    serde_json::from_str(json).unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn bytes<const N: usize>(value: &Value) -> [u8; N] {
    hex::decode(text(value)).unwrap().try_into().unwrap()
}

#[test]
fn the_documented_link_is_what_the_issuer_makes() {
    let vectors = vectors();
    let issuer = text(&vectors["issuer"]);
    let ticket = bytes(&vectors["ticket"]);
    let link = Link::seal_with(
        bytes(&vectors["link"]["nonce"]),
        issuer.parse().unwrap(),
        Ticket(ticket),
        &Seed(Secret::new(bytes(&vectors["seed"]))),
        &TransferKey(Secret::new(bytes(&vectors["transfer_key"]))),
    );
    assert_eq!(link.to_string(), vectors["link"]["text"]);
    let associated_data = [&[1][..], &ticket, issuer.as_bytes()].concat();
    assert_eq!(hex::encode(associated_data), vectors["link"]["associated_data"]);
}

#[test]
fn the_documented_envelopes_are_what_a_phone_sends_and_the_issuer_opens() {
    let vectors = vectors();
    let issuer: Origin = text(&vectors["issuer"]).parse().unwrap();
    let key = SigningKey::from_slice(&bytes::<32>(&vectors["device_private_key"])).unwrap();
    let seed = Seed(Secret::new(bytes(&vectors["seed"])));
    for (name, seed) in [("claim", None), ("sync", None), ("refill", Some(&seed))] {
        let vector = &vectors[name];
        let message: Message = serde_json::from_str(text(&vector["message"])).unwrap();
        let body = Envelope::seal(&issuer, public(&key), &message, seed, |signed| {
            assert_eq!(hex::encode(signed), vector["signed_bytes"]);
            Ok::<_, Infallible>(sign(&key, signed))
        });
        assert_eq!(serde_json::from_slice::<Value>(&body.unwrap()).unwrap(), vector["envelope"]);

        let opened = Envelope::open(vector["envelope"].to_string().as_bytes(), &issuer).unwrap();
        assert_eq!(serde_json::to_string(opened.message()).unwrap(), vector["message"]);
    }
}

#[test]
fn the_documented_grant_answers_the_documented_claim() {
    let vectors = vectors();
    let secret = AnswerSecret::from_scalar(&bytes::<32>(&vectors["answer_private_key"])).unwrap();
    let Message::Claim(claim) = serde_json::from_str(text(&vectors["claim"]["message"])).unwrap()
    else {
        panic!("the claim is no claim");
    };
    assert_eq!(json!(claim.answer_key), json!(secret.public()));

    let sealed = serde_json::from_value(vectors["grant"]["answer"].clone()).unwrap();
    let grant = secret.open(&sealed, &claim.ticket).unwrap();
    let plain: Value = serde_json::from_str(text(&vectors["grant"]["plaintext"])).unwrap();
    assert_eq!(grant.transfer_key.0.expose(), &bytes(&vectors["transfer_key"]));
    assert_eq!(grant.credential.to_string(), plain["credential"]);
    assert_eq!(grant.time_ms, plain["time_ms"]);
    assert_eq!(grant.issuer_name, plain["issuer_name"]);
}

#[test]
fn the_documented_online_pin_is_what_a_phone_proves_and_the_issuer_answers() {
    let vectors = vectors();
    let vector = &vectors["online_pin"];
    let seed = Seed(Secret::new(bytes(&vectors["seed"])));
    let secret = PinSecret(Secret::new(bytes(&vector["pin_secret"])));
    let answer = AnswerSecret::from_scalar(&bytes::<32>(&vectors["answer_private_key"])).unwrap();
    let Message::Unlock { request, proof } =
        serde_json::from_str(text(&vector["message"])).unwrap()
    else {
        panic!("the message is no unlock");
    };

    let locked = secret.lock(&seed);
    assert_eq!(json!(secret.prove(&locked.tag, &request, answer.public())), json!(proof));
    let cipher = Cipher::new(&Secret::new(bytes(&vector["seed_key"])));
    assert_eq!(cipher.open(&locked.ciphertext, &[]).unwrap().as_slice(), seed.0.expose());
    let documented = serde_json::from_value(vector["sealed_share"].clone()).unwrap();
    for share in [documented, proof.share(&seed, &request).unwrap()] {
        let opened = secret.unlock(&locked.ciphertext, &share, &answer).unwrap();
        assert_eq!(opened.0.expose(), seed.0.expose());
    }
    let later = cardpass_protocol::Request::new(request.credential, request.counter + 1);
    assert!(proof.share(&seed, &later).is_none());
}

#[test]
fn the_documented_codes_come_from_the_documented_seed() {
    let vectors = vectors();
    let seed = Seed(Secret::new(bytes(&vectors["seed"])));
    let rows = vectors["codes"].as_array().unwrap();
    assert!(!rows.is_empty());
    for row in rows {
        let step = Step::at(row["unix_seconds"].as_i64().unwrap() * 1000);
        assert_eq!(seed.code(step).expose(), row["code"]);
    }
}
