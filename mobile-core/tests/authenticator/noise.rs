//! No scanned text, answer or stored bytes make the core panic.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{CredentialId, Error};
use cardpass_protocol::Link;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::device::Network;
use crate::world::{World, pin, seeded};

/// Values that a member of the right name should not have, and some that it may.
fn odd_value() -> impl Strategy<Value = Value> + Clone {
    let extremes = json!([
        null,
        true,
        [],
        {},
        "",
        0,
        -1,
        255,
        256,
        1.5,
        u32::MAX,
        i64::MIN,
        i64::MAX,
        u64::MAX,
        "ended",
        "suspended",
        "biometrics",
        "not_active",
        "link_unusable",
        "00".repeat(32),
    ]);
    let extremes = select(extremes.as_array().unwrap().clone());
    prop_oneof![4 => extremes, 1 => ".{0,80}".prop_map(Value::from)]
}

/// The JSON pointers of everything in `value`, and last its own, which is `pointer`.
fn pointers(value: &Value, pointer: &str) -> Vec<String> {
    let mut all = Vec::new();
    match value {
        Value::Object(members) => {
            for (name, member) in members {
                all.extend(pointers(member, &format!("{pointer}/{name}")));
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                all.extend(pointers(item, &format!("{pointer}/{index}")));
            }
        }
        _ => {}
    }
    all.push(pointer.to_owned());
    all
}

/// Noise, or `valid` with a few of its values replaced.
fn damaged(valid: Value) -> impl Strategy<Value = Vec<u8>> {
    let replaced =
        vec((select(pointers(&valid, "")), odd_value()), 0..3).prop_map(move |changes| {
            let mut damaged = valid.clone();
            for (pointer, value) in changes {
                if let Some(old) = damaged.pointer_mut(&pointer) {
                    *old = value;
                }
            }
            damaged.to_string().into_bytes()
        });
    prop_oneof![8 => replaced, 1 => vec(any::<u8>(), 0..64)]
}

#[test]
fn scanned_text_is_a_link_of_a_known_issuer_or_is_refused_untouched() {
    let world = World::new();
    let link = world.offer();
    let spliced = (any::<Index>(), 0_usize..4, ".{0,4}").prop_map(|splice| {
        let (index, removed, inserted) = splice;
        let start = index.index(link.len());
        let end = link.len().min(start + removed);
        [&link[..start], &inserted, &link[end..]].concat()
    });
    let outcome =
        seeded(2048).run(&prop_oneof![spliced, ".{0,200}", "https://.{0,9}/a#.*"], |text| {
            if world.app().read_link(&text).is_ok() {
                prop_assert_eq!(text.parse::<Link>().unwrap().to_string().len(), link.len());
            } else {
                let refused = world.app().activate(&text, "Phone", &Biometrics);
                prop_assert!(matches!(refused, Err(Error::Link(_) | Error::UnknownIssuer(_))));
                prop_assert!(world.device().calls.is_empty());
            }
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn no_answer_but_ended_takes_the_credential_and_none_gives_one() {
    let allowance = json!({"party": "1", "party_name": "Bank", "left": 1, "wait_ms": 1});
    let report =
        json!({"standing": "active", "level": "low", "time_ms": 1, "allowances": [allowance]});
    let grant = json!({"enc": "BN42", "ciphertext": "AAAA"});
    let answers = prop_oneof![
        3 => (Just(200), damaged(report)),
        1 => (Just(200), damaged(grant)),
        2 => (any::<u16>(), damaged(json!({"error": "malformed", "message": "no"}))),
    ];
    let world = World::new();
    let id = world.active(&Biometrics);
    let link = world.offer();
    let saves = world.device().saves.clone();
    let keys = world.device().keys.clone();
    let outcome = seeded(96).run(&answers, |answer| {
        let (status, body) = answer;
        let says_ended = body.windows(7).any(|word| word == br#""ended""#);
        world.device().saves = saves.clone();
        world.device().keys = keys.clone();
        world.device().network = Network::Answers(status, body);
        let app = world.app();
        prop_assert!(app.activate(&link, "Phone", &Biometrics).is_err());
        app.refill(&app.unlock(id, &Biometrics).unwrap(), None).ok();
        app.change_protection(id, &Biometrics, &Biometrics).ok();
        prop_assert!(app.sign_off(id).is_err() || says_ended);
        let shown = app.unlock(id, &Biometrics).and_then(|unlocked| unlocked.code());
        prop_assert!(shown.is_ok() || says_ended);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn no_stored_bytes_give_more_pin_tries_or_stand_in_the_way_of_a_reset() {
    let world = World::new();
    let ids = [world.active(&Biometrics), world.active(&pin())];
    world.device().network = Network::Down;
    world.app().activate(&world.offer(), "Phone", &Biometrics).err().unwrap();
    let keys = world.device().keys.clone();
    let valid = serde_json::from_slice(world.device().saves.last().unwrap()).unwrap();
    let outcome = seeded(256).run(&damaged(valid), |bytes| {
        world.device().saves = vec![bytes];
        world.device().keys = keys.clone();
        let app = world.app();
        let listed = app.credentials().unwrap_or_default();
        prop_assert!(listed.iter().all(|credential| credential.pin_tries_left <= Some(10)));
        app.unfinished_activation().ok();
        app.preferred().ok();
        for (id, unlock) in ids.into_iter().zip([Biometrics, pin()]) {
            app.unlock(id, &unlock).and_then(|unlocked| unlocked.code()).ok();
        }
        app.reset().unwrap();
        prop_assert_eq!(world.ids(), [] as [CredentialId; 0]);
        Ok(())
    });
    outcome.unwrap();
}
