//! A new PIN, and the switch between a PIN and biometrics.

use std::sync::Arc;

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{Error, PlatformError, Standing};

use crate::device::Network;
use crate::world::{World, digits, other_pin, pin};

#[test]
fn after_a_change_only_the_new_way_opens() {
    let world = World::new();
    let ways = [pin(), other_pin(), Biometrics, pin()];
    let id = world.active(&ways[0]);
    for (old, new) in ways.iter().zip(&ways[1..]) {
        let unlocked = world.app().change_protection(id, old, new).unwrap();

        assert_eq!(digits(&unlocked).unwrap(), world.issuer().code(id));
        assert_eq!(&world.app().credentials().unwrap()[0], unlocked.credential());
        assert!(!world.works(id, old) && world.works(id, new));
        assert_eq!(world.device().keys.len(), 2);
    }
}

#[test]
fn an_old_copy_of_the_storage_does_not_bring_the_old_pin_back() {
    let world = World::new();
    let id = world.active(&pin());
    let copy = world.device().saves.last().unwrap().clone();
    world.app().change_protection(id, &pin(), &other_pin()).unwrap();
    world.device().saves.push(copy);
    assert!(matches!(world.app().unlock(id, &pin()), Err(Error::KeyLost)));
}

#[test]
fn a_wrong_present_pin_is_a_try_and_reaches_no_issuer() {
    let world = World::new();
    let id = world.active(&pin());
    let refused = world.app().change_protection(id, &other_pin(), &Biometrics);
    assert!(matches!(refused, Err(Error::WrongPin { tries_left: 9 })));
    assert_eq!(world.device().requests, 1);
}

#[test]
fn without_the_issuers_answer_the_pin_stays() {
    for network in [Network::Down, Network::LosesAnswers] {
        let world = World::new();
        let id = world.active(&pin());
        world.device().network = network;
        let refused = world.app().change_protection(id, &pin(), &other_pin());
        assert!(matches!(refused, Err(Error::Unreachable(_))));
        assert!(world.works(id, &pin()));
        assert_eq!(world.device().keys.len(), 2);
    }
}

#[test]
fn a_credential_that_is_not_active_cannot_change_and_the_app_learns_why() {
    let world = World::new();
    let id = world.activate(&pin());
    let change_when = |standing| {
        world.issuer().activation(id).standing = standing;
        world.app().change_protection(id, &pin(), &other_pin())
    };
    assert!(matches!(change_when(Standing::Pending), Err(Error::Pending)));
    assert!(matches!(change_when(Standing::Suspended), Err(Error::Suspended)));
    assert_eq!(world.app().credentials().unwrap()[0].standing, Standing::Suspended);
    assert!(world.works(id, &pin()));

    assert!(matches!(change_when(Standing::Ended), Err(Error::Ended)));
    assert!(world.device().keys.is_empty());
}

#[test]
fn an_unlocking_that_a_change_overtakes_costs_no_try() {
    for failure in [None, Some(PlatformError::KeyLost)] {
        let world = Arc::new(World::new());
        let id = world.active(&pin());
        let app = Arc::new(world.app());
        let shared_app = app.clone();
        let shared_world = world.clone();
        world.device().during_prompt = Some(Box::new(move || {
            shared_app.change_protection(id, &pin(), &other_pin()).unwrap();
            shared_world.device().key_store_fails = failure;
        }));
        assert!(matches!(app.unlock(id, &pin()), Err(Error::Locked)));
        assert_eq!(world.tries_left(id), Some(10));
    }
}
