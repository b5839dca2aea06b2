//! Known answers for every label.
//!
//! `known_answers.json` was computed with Python's `hmac` and `cryptography`. Its master key is 32
//! bytes of 1, its sealing key of 2, its hashing key of 3 and its signing key of 4.

use cardpass_protocol::secret::Secret;
use serde_json::Value;

use super::data_keys::{DataKey, Purpose, Stage};
use super::labels::{self, ColumnLabel, HashLabel};
use super::master::MasterKey;
use super::{AssociatedData, Vault};

fn known_answers() -> Value {
    serde_json::from_str(include_str!("known_answers.json")).unwrap()
}

fn bytes(answer: &Value) -> Vec<u8> {
    hex::decode(answer.as_str().expect("the label has a known answer")).unwrap()
}

fn vault() -> Vault {
    let key = |purpose, byte| DataKey {
        purpose,
        version: 1,
        stage: Stage::Settled,
        secret: Secret::new([byte; 32]),
    };
    let keys = [key(Purpose::Sealing, 2), key(Purpose::Tagging, 3), key(Purpose::Signing, 4)];
    Vault::of(&keys).unwrap()
}

#[test]
fn every_column_label_opens_its_known_ciphertext() {
    let answers = &known_answers()["columns"];
    assert_eq!(answers.as_object().unwrap().len(), ColumnLabel::ALL.len());
    for &label in ColumnLabel::ALL {
        let sealed = bytes(&answers[format!("{label:?}")]);
        let place = AssociatedData { label, row: 7, person: 9 };
        assert_eq!(*vault().unseal(place, &sealed).unwrap(), b"plain", "{label:?}");
    }
}

#[test]
fn every_hash_label_gives_its_known_hash() {
    let answers = &known_answers()["hashes"];
    assert_eq!(answers.as_object().unwrap().len(), HashLabel::ALL.len());
    for &label in HashLabel::ALL {
        let hash = vault().keyed_hash(label, &[b"first", b"second"]);
        assert_eq!(hash.to_vec(), bytes(&answers[format!("{label:?}")]), "{label:?}");
    }
}

#[test]
fn a_master_key_keeps_its_name_and_unwraps_its_data_keys() {
    let answers = known_answers();
    let master = MasterKey::parse(&"01".repeat(32)).unwrap();
    assert_eq!(master.name(), answers["master_key_name"]);
    for purpose in Purpose::ALL {
        let wrapped = bytes(&answers["data_keys"][format!("{purpose:?}")]);
        let key = master.unwrap(&wrapped, &labels::data_key(purpose.name(), 1)).unwrap();
        assert_eq!(key.expose(), &[2; 32]);
    }
}

#[test]
fn the_signed_statements_keep_their_first_lines() {
    let answers = &known_answers()["signatures"];
    assert_eq!(vault().sign(labels::CHECKPOINT).to_vec(), bytes(&answers["checkpoint"]));
    assert_eq!(vault().sign(labels::EXPORT_SEAL).to_vec(), bytes(&answers["export_seal"]));
}
