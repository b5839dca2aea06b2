//! The PIN's tries, and biometrics.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{CredentialId, Error, PlatformError, Unlock};

use crate::device::Fault;
use crate::world::{World, other_pin, pin};

fn wrong_pin(world: &World, id: CredentialId) -> Error {
    world.app().unlock(id, &other_pin()).err().unwrap()
}

fn tries_left_after_a_wrong_pin(world: &World, id: CredentialId) -> u8 {
    match wrong_pin(world, id) {
        Error::WrongPin { tries_left } => tries_left,
        other => panic!("{other}"),
    }
}

#[test]
fn a_pin_has_six_to_thirty_two_digits() {
    assert!(Unlock::pin("012345").is_ok() && Unlock::pin("1".repeat(32)).is_ok());
    for typed in ["", "12345", "12345a", "123 456", "١٢٣٤٥٦", &"1".repeat(33)] {
        assert!(matches!(Unlock::pin(typed), Err(Error::MalformedPin)), "{typed}");
    }
}

#[test]
fn a_pin_cannot_be_printed() {
    assert_eq!(format!("{:?}", pin()), "Pin(Pin(hidden))");
}

#[test]
fn the_tenth_wrong_pin_erases_that_credential_and_its_keys() {
    let world = World::new();
    let id = world.activate(&pin());
    let other = world.activate(&pin());
    for left in (1..=9).rev() {
        assert_eq!(tries_left_after_a_wrong_pin(&world, id), left);
    }

    assert!(matches!(wrong_pin(&world, id), Error::Erased));

    assert!(matches!(world.app().unlock(id, &pin()), Err(Error::NoSuchCredential)));
    assert_eq!(world.device().keys.len(), 2);
    assert!(world.works(other, &pin()));
}

#[test]
fn the_right_pin_on_the_last_try_gives_all_tries_back() {
    let world = World::new();
    let id = world.activate(&pin());
    for _ in 0..9 {
        wrong_pin(&world, id);
    }
    assert!(world.works(id, &pin()));
    assert_eq!(tries_left_after_a_wrong_pin(&world, id), 9);
}

#[test]
fn killing_the_app_before_it_erases_wins_no_eleventh_try() {
    let world = World::new();
    let id = world.activate(&pin());
    for _ in 0..9 {
        wrong_pin(&world, id);
    }
    world.device().calls.clear();
    world.device().fault = Some(Fault { at: 3, takes_effect: true, kills: true });
    wrong_pin(&world, id);
    world.device().fault = None;
    assert_eq!(world.tries_left(id), Some(0));
    assert!(matches!(world.app().unlock(id, &pin()), Err(Error::Erased)));
}

#[test]
fn wrong_pins_from_many_threads_are_all_counted() {
    let world = World::new();
    let id = world.activate(&pin());
    let app = world.app();
    thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| app.unlock(id, &other_pin()).err());
        }
    });
    assert_eq!(tries_left_after_a_wrong_pin(&world, id), 3);
}

#[test]
fn a_failing_key_store_costs_no_try() {
    let world = World::new();
    let id = world.activate(&pin());
    world.device().key_store_fails = Some(PlatformError::Failed("busy".into()));
    assert!(matches!(wrong_pin(&world, id), Error::Keys(_)));
    world.device().key_store_fails = None;
    assert_eq!(tries_left_after_a_wrong_pin(&world, id), 9);
}

#[test]
fn a_credential_opens_only_in_the_way_that_was_chosen() {
    let world = World::new();
    let by_pin = world.activate(&pin());
    let by_face = world.activate(&Biometrics);
    assert!(matches!(world.app().unlock(by_pin, &Biometrics), Err(Error::WrongProtection)));
    assert!(matches!(world.app().unlock(by_face, &pin()), Err(Error::WrongProtection)));
}

#[test]
fn an_open_biometric_prompt_does_not_block_other_calls() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    let app = Arc::new(world.app());
    let behind_prompt = app.clone();
    world.device().during_prompt = Some(Box::new(move || {
        let (sender, listed) = mpsc::channel();
        thread::spawn(move || sender.send(behind_prompt.credentials().unwrap().len()));
        // The limit only turns a deadlock into a failure.
        assert_eq!(listed.recv_timeout(Duration::from_secs(60)), Ok(1));
    }));
    assert!(app.unlock(id, &Biometrics).is_ok());
    assert!(world.device().during_prompt.is_none());
}
