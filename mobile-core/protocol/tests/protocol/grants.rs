//! The sealed answer to a claim.

use cardpass_protocol::secret::Secret;
use cardpass_protocol::{
    AnswerKey, AnswerSecret, CredentialId, Grant, SealError, Sealed, Ticket, TransferKey,
};
use proptest::prelude::*;

use crate::support::{seeded, with_each_byte_changed};

const TICKET: Ticket = Ticket([3; 16]);

fn grant() -> Grant {
    let transfer_key = TransferKey(Secret::new([2; 32]));
    Grant { transfer_key, credential: CredentialId(1), time_ms: 0, issuer_name: "ID".into() }
}

#[test]
fn a_grant_opens_only_for_its_own_key_and_ticket() {
    let secret = AnswerSecret::draw();
    let sealed = grant().seal(&secret.public(), &TICKET).unwrap();
    assert!(secret.open(&sealed, &TICKET).is_ok());
    assert!(matches!(secret.open(&sealed, &Ticket([4; 16])), Err(SealError::Unreadable)));
    assert!(matches!(AnswerSecret::draw().open(&sealed, &TICKET), Err(SealError::Unreadable)));
}

#[test]
fn a_grant_with_any_byte_changed_does_not_open() {
    let secret = AnswerSecret::draw();
    let body = serde_json::to_vec(&grant().seal(&secret.public(), &TICKET).unwrap()).unwrap();
    let opens = |body: &[u8]| {
        serde_json::from_slice::<Sealed>(body)
            .is_ok_and(|sealed| secret.open(&sealed, &TICKET).is_ok())
    };
    assert!(opens(&body));
    for changed in with_each_byte_changed(&body) {
        assert!(!opens(&changed), "{}", changed.escape_ascii());
    }
}

#[test]
fn nothing_is_sealed_to_a_key_off_the_curve() {
    let key: AnswerKey = serde_json::from_value(format!("BA{}", "A".repeat(85)).into()).unwrap();
    assert!(matches!(key.check(), Err(SealError::BadKey)));
    assert!(matches!(grant().seal(&key, &TICKET), Err(SealError::BadKey)));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_grant_opens_to_what_was_sealed(key: [u8; 32], id: i64, time_ms: i64, name: String) {
        let secret = AnswerSecret::draw();
        let credential = CredentialId(id);
        let transfer_key = TransferKey(Secret::new(key));
        let grant = Grant { transfer_key, credential, time_ms, issuer_name: name.clone() };
        let sealed = grant.seal(&secret.public(), &TICKET).unwrap();
        let opened = secret.open(&sealed, &TICKET).unwrap();
        prop_assert_eq!(opened.transfer_key.0.expose(), &key);
        prop_assert_eq!(opened.credential, credential);
        prop_assert_eq!(opened.time_ms, time_ms);
        prop_assert_eq!(opened.issuer_name, name);
    }
}
