//! What rests on the phone, and what happens when it is damaged.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{CredentialId, Error, Shown};
use cardpass_protocol::Step;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};

use crate::world::{PIN, World, pin, seeded};

fn stored(world: &World) -> Vec<u8> {
    world.device().saves.last().unwrap().clone()
}

/// Whether `secret` is in `bytes` as it is, in hexadecimal, or as a JSON list of numbers.
fn holds(bytes: &[u8], secret: &[u8]) -> bool {
    [secret, hex::encode(secret).as_bytes(), json!(secret).to_string().as_bytes()]
        .iter()
        .any(|form| bytes.windows(form.len()).any(|window| window == *form))
}

#[test]
fn nothing_ever_saved_holds_the_seed_the_transfer_key_or_the_pin() {
    for unlock in [pin(), Biometrics] {
        let world = World::new();
        let id = world.activate(&unlock);
        world.app().sync(id).unwrap();
        assert!(world.works(id, &unlock));

        let saved = world.device().saves.concat();
        let activation = world.issuer().activations.remove(0);
        assert!(holds(&saved, b"Phone"));
        assert!(!holds(&saved, activation.seed.0.expose()));
        assert!(!holds(&saved, activation.transfer_key.0.expose()));
        assert!(!holds(&saved, PIN.as_bytes()));
    }
}

#[test]
fn the_hardware_key_alone_does_not_give_a_seed_that_has_a_pin() {
    let world = World::new();
    let id = world.activate(&pin());
    let wrapped = world.device().wrapped.concat();
    assert!(!wrapped.is_empty());
    assert!(!holds(&wrapped, world.issuer().activation(id).seed.0.expose()));
}

#[test]
fn data_from_a_newer_app_is_named_and_left_alone() {
    let world = World::new();
    world.device().saves.push(br#"{"version":3,"vault":[]}"#.to_vec());
    assert!(matches!(world.app().credentials(), Err(Error::NewerData(3))));
    let activated = world.app().activate(&world.offer(), "Phone", &Biometrics);
    assert!(matches!(activated, Err(Error::NewerData(3))));
    assert_eq!(world.device().saves.len(), 1);
}

#[test]
fn a_version_that_never_existed_is_damage_and_no_reason_to_update() {
    let world = World::new();
    world.device().saves.push(br#"{"version":0}"#.to_vec());
    assert!(matches!(world.app().credentials(), Err(Error::Damaged)));
}

#[test]
fn damaged_data_cannot_ask_for_endless_memory_or_time() {
    for (cost, value) in [("memory_kib", u32::MAX), ("passes", u32::MAX), ("passes", 0)] {
        let world = World::new();
        let id = world.activate(&pin());
        let mut data: Value = serde_json::from_slice(&stored(&world)).unwrap();
        data["credentials"][0]["vault"]["guard"]["derivation"][cost] = value.into();
        world.device().saves.push(data.to_string().into_bytes());
        assert!(matches!(world.app().unlock(id, &pin()), Err(Error::Damaged)), "{cost}");
    }
}

#[test]
fn cut_off_data_and_noise_are_reported_and_never_overwritten() {
    let world = World::new();
    world.activate(&Biometrics);
    let whole = stored(&world);
    let link = world.offer();
    let cut_off = (0..whole.len()).prop_map(|end| whole[..end].to_vec());
    let outcome = seeded(256).run(&prop_oneof![cut_off, vec(any::<u8>(), 0..64)], |damaged| {
        world.device().saves.push(damaged.clone());
        let activated = world.app().activate(&link, "Phone", &Biometrics);
        prop_assert!(matches!(activated, Err(Error::Damaged)));
        prop_assert_eq!(stored(&world), damaged);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_changed_byte_gives_an_error_or_the_true_seed_and_never_another() {
    let world = World::new();
    world.activate(&Biometrics);
    let whole = stored(&world);
    let id = CredentialId(0);
    let seed = world.issuer().activation(id).seed.clone();
    let outcome = seeded(512).run(&(any::<Index>(), b' '..b'~'), |change| {
        let (at, byte) = change;
        let mut damaged = whole.clone();
        *at.get_mut(&mut damaged) = byte;
        world.device().saves.push(damaged.clone());
        let Ok(unlocked) = world.app().unlock(id, &Biometrics) else { return Ok(()) };
        // The byte may have hit the offset, so the code is checked for the time now stored.
        let data: Value = serde_json::from_slice(&stored(&world)).unwrap();
        let step = Step::at(data["credentials"][0]["offset"]["ms"].as_i64().unwrap() - 2000);
        if let Shown::Code { code, .. } = unlocked.code().unwrap() {
            prop_assert_eq!(code, seed.code(step));
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_reset_is_the_way_out_of_damaged_data_and_destroys_the_keys_that_it_knows() {
    let world = World::new();
    world.device().saves.push(vec![b' '; 1024 * 1024 + 1]);
    assert!(matches!(world.app().credentials(), Err(Error::Damaged)));
    world.app().reset().unwrap();
    let id = world.activate(&Biometrics);
    let app = world.app();
    let held = app.unlock(id, &Biometrics).unwrap();

    app.reset().unwrap();

    assert_eq!(world.ids(), []);
    assert!(world.device().keys.is_empty());
    assert!(matches!(held.code(), Err(Error::Locked)));
}
