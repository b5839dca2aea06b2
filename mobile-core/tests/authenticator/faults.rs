//! Every call to storage, transport and key store fails in turn: before or after it takes effect,
//! and with the app living on or killed.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{Authenticator, CredentialId, Error, Standing, Unlock};

use crate::device::Fault;
use crate::world::{PIN, World, online_pin, other_pin, pin};

/// What anybody who holds the phone can see of a call.
#[derive(Debug, PartialEq)]
struct Seen {
    outcome: Result<(), String>,
    calls: Vec<&'static str>,
}

fn attempt<T>(
    world: &World,
    fault: Option<Fault>,
    act: impl FnOnce(&Authenticator) -> Result<T, Error>,
) -> Seen {
    world.device().calls.clear();
    world.device().fault = fault;
    let outcome = match act(&world.app()) {
        Ok(_) => Ok(()),
        Err(error) => Err(error.to_string()),
    };
    world.device().fault = None;
    Seen { outcome, calls: world.device().calls.clone() }
}

/// Runs a story without a fault, and then with each fault at each call that it made.
fn with_every_fault(story: impl Fn(Option<Fault>) -> Seen) {
    let calls = story(None).calls;
    assert!(calls.contains(&"save"));
    for at in 0..calls.len() {
        for (takes_effect, kills) in [(false, false), (true, false), (false, true), (true, true)] {
            let fault = Fault { at, takes_effect, kills };
            println!("{fault:?} in {calls:?}");
            assert!(story(Some(fault)).calls.len() > at);
        }
    }
}

#[track_caller]
fn assert_no_stray_key(world: &World) {
    let credentials = world.ids().len();
    assert_eq!(world.device().keys.len(), 2 * credentials);
}

#[test]
fn an_activation_leaves_a_working_credential_or_none_and_can_be_finished() {
    for unlock in [pin(), online_pin(), Biometrics] {
        with_every_fault(|fault| {
            let world = World::new();
            let older = world.active(&Biometrics);
            let link = world.offer();
            let newer = CredentialId(older.0 + 1);
            let seen = attempt(&world, fault, |app| app.activate(&link, "Phone", &unlock));

            if world.ids() == [older] {
                assert!(seen.outcome.is_err());
                let unfinished = world.app().unfinished_activation().unwrap();
                let is_claimed = world.issuer().activation(newer).device.is_some();
                assert!(
                    unfinished.is_some_and(|activation| activation.link == link) || !is_claimed
                );
                world.app().activate(&link, "Phone", &unlock).unwrap();
            }
            assert_eq!(world.app().sync(newer).unwrap(), Standing::Pending);
            assert!(world.works(newer, &unlock) && world.works(older, &Biometrics));
            assert_no_stray_key(&world);
            seen
        });
    }
}

/// One call of the app, for a credential and with what the person has typed.
type Action = fn(&Authenticator, CredentialId, &Unlock) -> Result<(), Error>;

/// If anything at all tells a wrong PIN from the right one, the wrong one has been counted.
fn assert_no_free_try(tries_left: u8, action: Action) {
    let world = World::new();
    let id = world.active(&pin());
    for _ in tries_left..10 {
        assert!(!world.works(id, &other_pin()));
    }
    let saves = world.device().saves.clone();
    let keys = world.device().keys.clone();
    let attempt_with = |fault, typed: Unlock| {
        world.device().saves = saves.clone();
        world.device().keys = keys.clone();
        world.issuer().activation(id).counter = 0;
        attempt(&world, fault, |app| action(app, id, &typed))
    };
    with_every_fault(|fault| {
        let right = attempt_with(fault, pin());
        let wrong = attempt_with(fault, other_pin());
        let left = world.tries_left(id).unwrap_or(0);
        assert!(wrong.outcome.is_err());
        assert!(left == tries_left - 1 || (left == tries_left && wrong == right), "{wrong:?}");
        assert_eq!(world.works(id, &pin()), left > 0);
        assert_no_stray_key(&world);
        wrong
    });
}

#[test]
fn no_fault_gives_a_free_pin_try() {
    for tries_left in [10, 1] {
        assert_no_free_try(tries_left, |app, id, typed| {
            app.unlock(id, typed)?;
            Ok(())
        });
        assert_no_free_try(tries_left, |app, id, typed| {
            app.change_protection(id, typed, &Biometrics)?;
            Ok(())
        });
    }
}

#[test]
fn the_right_pin_that_is_cut_off_costs_one_try_at_most() {
    with_every_fault(|fault| {
        let world = World::new();
        let id = world.active(&pin());
        let seen = attempt(&world, fault, |app| app.unlock(id, &pin()));
        let least_tries_left = if seen.outcome.is_ok() { 10 } else { 9 };
        assert!(world.tries_left(id) >= Some(least_tries_left));
        assert!(world.works(id, &pin()));
        seen
    });
}

#[test]
fn a_change_of_protection_leaves_exactly_one_way_that_opens() {
    let changes = [
        (pin(), other_pin()),
        (pin(), Biometrics),
        (Biometrics, pin()),
        (online_pin(), Unlock::online_pin(PIN).unwrap()),
        (Biometrics, online_pin()),
    ];
    for (old, new) in changes {
        with_every_fault(|fault| {
            let world = World::new();
            let id = world.active(&old);
            let seen = attempt(&world, fault, |app| app.change_protection(id, &old, &new));

            let has_changed = world.works(id, &new);
            assert_ne!(has_changed, world.works(id, &old));
            assert!(has_changed || seen.outcome.is_err());
            assert!(!has_changed || world.issuer().activation(id).counter > 0);
            assert_no_stray_key(&world);
            seen
        });
    }
}

#[test]
fn a_sync_or_a_refill_leaves_the_credential_working_and_the_next_request_new() {
    let sync: Action = |app, id, _| {
        app.sync(id)?;
        Ok(())
    };
    let refill: Action = |app, id, unlock| {
        let unlocked = app.unlock(id, unlock)?;
        app.refill(&unlocked, None)?;
        Ok(())
    };
    for request in [sync, refill] {
        with_every_fault(|fault| {
            let world = World::new();
            let id = world.active(&Biometrics);
            let seen = attempt(&world, fault, |app| request(app, id, &Biometrics));
            assert!(world.works(id, &Biometrics));
            assert_eq!(world.app().sync(id).unwrap(), Standing::Active);
            seen
        });
    }
}

#[test]
fn an_erasure_leaves_a_working_credential_or_none_and_can_be_repeated() {
    let erasures: [Action; 3] =
        [|app, id, _| app.sign_off(id), |app, id, _| app.forget(id), |app, _, _| app.reset()];
    for erase in erasures {
        with_every_fault(|fault| {
            let world = World::new();
            let id = world.active(&Biometrics);
            let seen = attempt(&world, fault, |app| erase(app, id, &Biometrics));

            if world.ids() == [id] {
                assert!(seen.outcome.is_err() && world.works(id, &Biometrics));
                erase(&world.app(), id, &Biometrics).unwrap();
            }
            assert_eq!(world.ids(), []);
            assert_no_stray_key(&world);
            seen
        });
    }
}
