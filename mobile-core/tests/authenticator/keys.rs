//! Prompts that are closed, and keys that are lost.

use std::sync::Arc;

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{Authenticator, Error, PlatformError, Standing};

use crate::world::{World, pin};

fn is_key_lost(world: &World) -> bool {
    world.app().credentials().unwrap()[0].is_key_lost
}

/// An app that does `act` during its next use of a wrapping key, as if a prompt were open.
fn during_next_prompt(world: &World, act: fn(&Authenticator)) -> Arc<Authenticator> {
    let app = Arc::new(world.app());
    let shared_app = app.clone();
    world.device().during_prompt = Some(Box::new(move || act(&shared_app)));
    app
}

#[test]
fn a_cancelled_prompt_unlocks_nothing_even_if_the_finger_was_read_and_the_next_one_works() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    let app = during_next_prompt(&world, Authenticator::cancel_prompt);

    assert!(matches!(app.unlock(id, &Biometrics), Err(Error::Cancelled)));

    assert_eq!(world.device().prompts_closed, 1);
    assert!(app.unlock(id, &Biometrics).is_ok());
}

#[test]
fn a_cancellation_before_the_prompt_keeps_it_from_opening() {
    let world = World::new();
    let id = world.active(&pin());
    // The cancellation comes while the PIN's wrapping key is in use, which shows no prompt.
    let app = during_next_prompt(&world, Authenticator::cancel_prompt);
    world.device().calls.clear();

    assert!(matches!(app.change_protection(id, &pin(), &Biometrics), Err(Error::Cancelled)));

    assert!(!world.device().calls.contains(&"wrap"));
    assert!(world.works(id, &pin()));
}

#[test]
fn an_activation_whose_prompt_was_cancelled_can_be_finished() {
    let world = World::new();
    let app = during_next_prompt(&world, Authenticator::cancel_prompt);
    assert!(matches!(app.activate(&world.offer(), "Phone", &Biometrics), Err(Error::Cancelled)));
    let link = app.unfinished_activation().unwrap().unwrap().link;
    let unlocked = app.activate(&link, "Phone", &pin()).unwrap();
    assert!(world.works(unlocked.credential().id, &pin()));
}

#[test]
fn a_call_behind_the_prompt_does_not_sweep_the_new_key_away() {
    let world = World::new();
    let app = during_next_prompt(&world, |app| {
        app.credentials().unwrap();
    });
    let id = app.activate(&world.offer(), "Phone", &Biometrics).unwrap().credential().id;
    assert!(world.works(id, &Biometrics));
}

#[test]
fn a_reset_behind_the_prompt_leaves_no_credential_without_keys() {
    let world = World::new();
    let app = during_next_prompt(&world, |app| app.reset().unwrap());
    assert!(matches!(app.activate(&world.offer(), "Phone", &Biometrics), Err(Error::Cancelled)));
    assert_eq!(world.ids(), []);
    assert!(world.device().keys.is_empty());
}

#[test]
fn after_a_new_fingerprint_the_credential_is_marked_and_can_still_sign_off() {
    let world = World::new();
    let by_finger = world.active(&Biometrics);
    let by_pin = world.active(&pin());
    world.device().enrol_a_fingerprint();

    assert!(matches!(world.app().unlock(by_finger, &Biometrics), Err(Error::KeyLost)));

    world.app().sync(by_finger).unwrap();
    assert!(is_key_lost(&world));
    world.app().sign_off(by_finger).unwrap();
    assert_eq!(world.ids(), [by_pin]);
    assert!(world.works(by_pin, &pin()));
}

#[test]
fn a_credential_whose_key_is_lost_hides_no_older_one() {
    let world = World::new();
    let by_pin = world.active(&pin());
    let by_finger = world.active(&Biometrics);
    assert_eq!(world.app().preferred().unwrap().id, by_finger);
    world.device().enrol_a_fingerprint();
    assert!(matches!(world.app().unlock(by_finger, &Biometrics), Err(Error::KeyLost)));
    assert_eq!(world.app().preferred().unwrap().id, by_pin);
}

#[test]
fn data_restored_onto_another_phone_gives_nothing_and_leaves_the_first_phone_alone() {
    let first = World::new();
    let id = first.active(&pin());
    let other = first.with_another_phone();
    other.device().saves = first.device().saves.clone();

    assert!(matches!(other.app().sync(id), Err(Error::KeyLost)));
    assert!(is_key_lost(&other));
    assert!(matches!(other.app().unlock(id, &pin()), Err(Error::KeyLost)));
    assert!(matches!(other.app().sign_off(id), Err(Error::KeyLost)));
    other.app().forget(id).unwrap();

    assert!(other.works(other.activate(&pin()), &pin()));
    assert_eq!(first.app().sync(id).unwrap(), Standing::Active);
}

#[test]
fn a_key_that_was_wrongly_called_lost_is_not_erased() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    world.device().key_store_fails = Some(PlatformError::KeyLost);
    assert!(!world.works(id, &Biometrics) && is_key_lost(&world));
    world.device().key_store_fails = None;
    assert!(world.works(id, &Biometrics) && !is_key_lost(&world));
}
