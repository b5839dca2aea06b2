//! Which code is shown when.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{Error, Shown, Unlocked};

use crate::device::Network;
use crate::issuer::STEP_START_MS;
use crate::world::{World, config, digits};

/// An activated phone, `ms` into a step by the issuer's clock.
fn unlocked_at(ms: i64, hold_back_seconds: u32) -> (World, Unlocked) {
    let world = World::new();
    world.issuer().time_ms = STEP_START_MS + ms;
    let id = world.activate(&Biometrics);
    let mut config = config();
    config.hold_back_seconds = hold_back_seconds;
    let app = world.app_with(config);
    (world, app.unlock(id, &Biometrics).unwrap())
}

/// What an app shows when it is unlocked `ms` into a step.
fn first_shown_at(ms: i64, hold_back_seconds: u32) -> Shown {
    let (_, unlocked) = unlocked_at(ms, hold_back_seconds);
    unlocked.code().unwrap()
}

#[test]
fn a_code_appears_two_seconds_into_its_step() {
    let (world, unlocked) = unlocked_at(1999, 10);
    assert_eq!(unlocked.code().unwrap(), Shown::Wait { ms: 1 });
    world.advance_clocks(1);
    assert!(matches!(unlocked.code().unwrap(), Shown::Code { ms_left: 28_000, .. }));
}

#[test]
fn a_code_with_under_ten_seconds_left_is_not_begun() {
    assert_eq!(config().hold_back_seconds, 10);
    assert!(matches!(first_shown_at(20_000, 10), Shown::Code { ms_left: 10_000, .. }));
    assert_eq!(first_shown_at(20_001, 10), Shown::Wait { ms: 11_999 });
}

#[test]
fn an_app_can_lengthen_the_hold_back_but_neither_shorten_it_nor_hold_every_code() {
    assert_eq!(first_shown_at(15_001, 15), Shown::Wait { ms: 16_999 });
    assert_eq!(first_shown_at(20_001, 0), Shown::Wait { ms: 11_999 });
    assert!(matches!(first_shown_at(5000, u32::MAX), Shown::Code { ms_left: 25_000, .. }));
}

#[test]
fn a_code_on_show_stays_until_the_issuer_stops_taking_it() {
    let (world, unlocked) = unlocked_at(5000, 10);
    let first = digits(&unlocked).unwrap();
    world.advance_clocks(24_999);
    assert_eq!(unlocked.code().unwrap(), Shown::Code { code: first.parse().unwrap(), ms_left: 1 });
    world.advance_clocks(1);
    assert_eq!(unlocked.code().unwrap(), Shown::Wait { ms: 2000 });
}

#[test]
fn every_code_shown_is_the_issuers_and_needs_no_network() {
    let (world, unlocked) = unlocked_at(2000, 10);
    let id = world.ids()[0];
    world.device().network = Network::Down;
    let mut shown = 0;
    for _ in 0..90 {
        if let Some(code) = digits(&unlocked) {
            assert_eq!(code, world.issuer().code(id));
            shown += 1;
        }
        world.advance_clocks(1000);
    }
    assert_eq!(shown, 3 * 28);
}

#[test]
fn locking_takes_the_codes_away() {
    let (world, unlocked) = unlocked_at(5000, 10);
    unlocked.lock();
    assert!(matches!(unlocked.code(), Err(Error::Locked)));
    assert!(matches!(world.app().refill(&unlocked, None), Err(Error::Locked)));
}
