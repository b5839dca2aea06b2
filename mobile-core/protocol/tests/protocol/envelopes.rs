//! The signed envelope, and the answers to it.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{
    CredentialId, DeviceKey, Envelope, EnvelopeError, MAX_BODY, Message, Refusal, RefusalKind,
    Report, Request, Seed, Standing,
};
use p256::ecdsa::{Signature, SigningKey};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{issuer, public, seal, seeded, sign, with_each_byte_changed};

const SYNC: &str = r#"{"type":"sync","credential":"0000000000000001","counter":1}"#;

fn key() -> SigningKey {
    SigningKey::from_slice(&[1; 32]).unwrap()
}

/// A correctly signed envelope whose message may be any bytes.
fn envelope_of(message: &[u8]) -> Value {
    let signed = [b"cardpass-v1-envelope\0https://id.example.org\0", message].concat();
    json!({"version": 1, "key": public(&key()), "message": URL_SAFE_NO_PAD.encode(message),
        "signature": sign(&key(), &signed)})
}

fn refusal(envelope: &Value) -> Option<EnvelopeError> {
    Envelope::open(envelope.to_string().as_bytes(), &issuer()).err()
}

#[test]
fn an_envelope_with_any_byte_changed_is_refused() {
    let body = envelope_of(SYNC.as_bytes()).to_string().into_bytes();
    assert!(Envelope::open(&body, &issuer()).is_ok());
    for changed in with_each_byte_changed(&body) {
        assert!(Envelope::open(&changed, &issuer()).is_err(), "{}", changed.escape_ascii());
    }
}

#[test]
fn an_envelope_for_one_issuer_is_refused_by_another() {
    let body = envelope_of(SYNC.as_bytes()).to_string();
    let opened = Envelope::open(body.as_bytes(), &"https://id.example.org:8443".parse().unwrap());
    assert!(matches!(opened, Err(EnvelopeError::BadSignature)));
}

#[test]
fn a_signature_counts_with_a_high_s_as_with_a_low_one() {
    let mut envelope = envelope_of(SYNC.as_bytes());
    let bytes = URL_SAFE_NO_PAD.decode(envelope["signature"].as_str().unwrap()).unwrap();
    let (r, s) = Signature::from_slice(&bytes).unwrap().split_scalars();
    for s in [s, -s] {
        let signature = Signature::from_scalars(r, s).unwrap();
        envelope["signature"] = URL_SAFE_NO_PAD.encode(signature.to_bytes()).into();
        assert!(refusal(&envelope).is_none());
    }
}

#[test]
fn a_later_version_is_named_whatever_else_it_holds() {
    let refused = refusal(&json!({"version": 300, "key": []}));
    assert!(matches!(refused, Some(EnvelopeError::UnknownVersion(300))));
}

#[test]
fn an_envelope_may_fill_16_kib_and_no_more() {
    let body = envelope_of(SYNC.as_bytes()).to_string();
    let open = |width: usize| Envelope::open(format!("{body:width$}").as_bytes(), &issuer());
    assert!(open(MAX_BODY).is_ok());
    assert!(matches!(open(MAX_BODY + 1), Err(EnvelopeError::Malformed(_))));
}

#[test]
fn unknown_members_are_ignored() {
    let mut envelope = envelope_of(SYNC.replace('}', r#","later":true}"#).as_bytes());
    envelope["later"] = true.into();
    assert!(refusal(&envelope).is_none());
}

#[test]
fn a_signed_message_that_breaks_the_protocol_is_malformed() {
    let counter = |text| SYNC.replace(":1}", &format!(":{text}}}"));
    let counters = ["-1", "4294967296", "1.5", "\"1\"", "null", "1,\"counter\":2"].map(counter);
    for message in counters.into_iter().chain([SYNC.replace("sync", "later"), String::new()]) {
        let refused = refusal(&envelope_of(message.as_bytes()));
        assert!(matches!(refused, Some(EnvelopeError::Malformed(_))), "{message}");
    }
}

#[test]
fn a_device_key_is_an_uncompressed_point_on_the_curve() {
    let compressed = key().verifying_key().to_sec1_point(true);
    assert_eq!(DeviceKey::from_sec1(compressed.as_bytes()), None);
    assert_eq!(DeviceKey::from_sec1(&[4; 65]), None);
}

#[test]
fn an_answer_from_a_later_version_is_read_cautiously() {
    assert_eq!(serde_json::from_value::<Standing>(json!("later")).unwrap(), Standing::Suspended);
    let refusal: Refusal =
        serde_json::from_value(json!({"error": "later", "message": "no"})).unwrap();
    assert_eq!(refusal.error, RefusalKind::Other);
    let report = json!({"standing": "active", "level": "later", "time_ms": 1, "later": []});
    assert_eq!(serde_json::from_value::<Report>(report).unwrap().level, None);
}

#[test]
fn a_mac_holds_for_one_seed_and_one_message() {
    let seed = Seed(Secret::draw());
    let other_seed = Seed(Secret::draw());
    let sealed = |counter, seed| {
        let message = Message::Allowances(Request::new(CredentialId(1), counter));
        let sign = |bytes: &[u8]| Ok::<_, ()>(sign(&key(), bytes));
        let body = Envelope::seal(&issuer(), public(&key()), &message, seed, sign).unwrap();
        serde_json::from_slice::<Value>(&body).unwrap()
    };
    let has_mac_of = |envelope: &Value, seed| {
        Envelope::open(envelope.to_string().as_bytes(), &issuer()).unwrap().has_mac_of(seed)
    };
    let first = sealed(1, Some(&seed));
    let mut second = sealed(2, None);
    assert!(has_mac_of(&first, &seed));
    assert!(!has_mac_of(&first, &other_seed));
    assert!(!has_mac_of(&second, &seed));
    second["mac"] = first["mac"].clone();
    assert!(!has_mac_of(&second, &seed));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_envelope_opens_to_its_message_and_its_key(id: i64, counter: u32) {
        let message = Message::SignOff(Request::new(CredentialId(id), counter));
        let signed = Envelope::open(&seal(&key(), &issuer(), &message), &issuer()).unwrap();
        prop_assert_eq!(signed.key(), &public(&key()));
        prop_assert_eq!(json!(signed.message()), json!(message));
    }

    #[test]
    fn noise_is_malformed_signed_or_not(noise in vec(any::<u8>(), 0..200)) {
        prop_assert!(matches!(Envelope::open(&noise, &issuer()), Err(EnvelopeError::Malformed(_))));
        prop_assert!(matches!(refusal(&envelope_of(&noise)), Some(EnvelopeError::Malformed(_))));
    }

    #[test]
    fn a_member_of_the_wrong_length_is_refused(
        member in "key|signature|message",
        text in "[A-Za-z0-9_=+-]{0,100}",
    ) {
        let mut envelope = envelope_of(SYNC.as_bytes());
        envelope[member] = text.into();
        prop_assert!(refusal(&envelope).is_some());
    }
}
