//! What each release stored or showed still opens. The samples in `tests/released` never change.
//!
//! They are also the known answers for everything in `src/crypto_inputs.rs`.

use std::fs;
use std::path::{Path, PathBuf};

use cardpass_core::Unlock::{self, Biometrics};
use cardpass_core::{CredentialId, Protection, Standing};
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{Link, Seed, TransferKey};
use serde_json::Value;

use crate::device::Network;
use crate::world::{ORIGIN, World, digits, online_pin};

fn folder(version: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(version)
}

/// A phone with that version's keys and stored value.
fn phone_of(version: &str) -> World {
    let world = World::new();
    for path in fs::read_dir(folder(version)).unwrap().map(|file| file.unwrap().path()) {
        if let Some(alias) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".key") {
            let key = Secret::from_slice(&fs::read(&path).unwrap()).unwrap();
            world.device().keys.insert(alias.into(), key);
        }
    }
    world.device().saves.push(fs::read(folder(version).join("credentials.json")).unwrap());
    world
}

fn fact(pointer: &str) -> String {
    let facts: Value =
        serde_json::from_slice(&fs::read(folder("v1").join("facts.json")).unwrap()).unwrap();
    let fact = facts.pointer(pointer).unwrap();
    match fact {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

#[test]
fn the_stored_data_of_version_1_opens_whole() {
    let world = phone_of("v1");
    world.device().keys.insert("cardpass-00000000000000ff".into(), Secret::draw());
    world.device().now_ms = fact("/phone_ms").parse().unwrap();
    let app = world.app();

    let listed = app.credentials().unwrap();
    assert_eq!(listed.len(), 2);
    assert_eq!(listed[0].protection, Protection::Pin);
    assert_eq!(listed[0].standing, Standing::Active);
    assert_eq!(listed[0].pin_tries_left, Some(8));
    assert_eq!(listed[1].protection, Protection::Biometrics);
    assert_eq!(listed[1].standing, Standing::Suspended);
    assert_eq!(listed[1].pin_tries_left, None);
    assert_eq!(listed[0].id.to_string(), "3f6c1d0a9b27e845");
    assert_eq!([&listed[0].issuer.to_string(), &listed[0].issuer_name], [ORIGIN, "R&D: <č>"]);
    assert_eq!(world.device().keys.len(), 5, "only the loose key is purged");
    for (at, unlock) in [Unlock::pin(fact("/pin")).unwrap(), Biometrics].iter().enumerate() {
        let shown = digits(&app.unlock(listed[at].id, unlock).unwrap());
        assert_eq!(shown.unwrap(), fact(&format!("/codes/{at}")));
    }
    let unfinished = app.unfinished_activation().unwrap().unwrap();
    assert_eq!([unfinished.link, unfinished.phone_name], [fact("/link"), "Tablet č. 2".into()]);
}

#[test]
fn the_stored_data_of_version_2_opens_whole() {
    let world = phone_of("v2");
    let stored: Value = serde_json::from_slice(&world.device().saves[0]).unwrap();
    let record = &stored["credentials"][0];
    let id = CredentialId(0);
    world.offer();
    let seed = Secret::from_slice(&fs::read(folder("v2").join("seed")).unwrap()).unwrap();
    world.issuer().activation(id).seed = Seed(seed);
    world.issuer().activation(id).device =
        serde_json::from_value(record["signer"]["public"].clone()).ok();

    assert_eq!(world.tries_left(id), Some(9));
    world.device().network = Network::Down;
    world.app().sync(id).unwrap_err();
    let after: Value = serde_json::from_slice(world.device().saves.last().unwrap()).unwrap();
    for kept in ["/token", "/unanswered/0"] {
        assert_eq!(after["credentials"][0].pointer(kept).unwrap(), record.pointer(kept).unwrap());
    }
    world.device().network = Network::Up;
    assert!(world.works(id, &online_pin()));
}

#[test]
fn the_link_of_version_1_opens() {
    assert_eq!(World::new().app().read_link(&fact("/link")).unwrap().to_string(), ORIGIN);
    let key = Secret::from_slice(&hex::decode(fact("/link_transfer_key")).unwrap()).unwrap();
    let seed = fact("/link").parse::<Link>().unwrap().open(&TransferKey(key)).unwrap();
    assert_eq!(hex::encode(seed.0.expose()), fact("/link_seed"));
}
