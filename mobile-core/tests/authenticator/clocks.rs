//! A phone's clock that is wrong, is set, or drifts.

use std::sync::Arc;

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{CredentialId, Shown};

use crate::device::Network;
use crate::world::{World, digits};

const HOUR_MS: i64 = 3_600_000;
const SHIFTS_MS: [i64; 4] = [-7 * HOUR_MS, -40_000, 40_000, 13 * HOUR_MS];

fn activated_with_a_clock_ahead_by(ms: i64) -> (World, CredentialId) {
    let world = World::new();
    let right_ms = world.issuer().time_ms;
    world.device().now_ms = right_ms + ms;
    let id = world.activate(&Biometrics);
    (world, id)
}

#[test]
fn a_clock_that_is_hours_wrong_and_is_corrected_later_needs_no_network() {
    for wrong_by_ms in SHIFTS_MS {
        let (world, id) = activated_with_a_clock_ahead_by(wrong_by_ms);
        world.device().network = Network::Down;
        let held = world.app().unlock(id, &Biometrics).unwrap();
        world.advance_clocks(HOUR_MS);
        assert!(world.works(id, &Biometrics));

        world.device().now_ms -= wrong_by_ms;

        assert_eq!(digits(&held).unwrap(), world.issuer().code(id));
        assert!(world.works(id, &Biometrics));
    }
}

#[test]
fn a_setting_that_the_app_has_seen_holds_after_a_reboot() {
    for shift_ms in SHIFTS_MS {
        let (world, id) = activated_with_a_clock_ahead_by(0);
        for shift_ms in [shift_ms, -shift_ms] {
            world.device().now_ms += shift_ms;
            world.app().credentials().unwrap();
            world.device().reboot();
            assert!(world.works(id, &Biometrics));
        }
    }
}

#[test]
fn a_clock_that_boots_wrong_and_is_corrected_gives_right_codes_again() {
    for wrong_by_ms in SHIFTS_MS {
        let (world, id) = activated_with_a_clock_ahead_by(0);
        world.device().now_ms += wrong_by_ms;
        world.device().reboot();
        assert!(!world.works(id, &Biometrics));
        world.device().now_ms -= wrong_by_ms;
        assert!(world.works(id, &Biometrics));
    }
}

#[test]
fn a_small_correction_after_a_long_rest_is_not_taken_for_drift() {
    let (world, id) = activated_with_a_clock_ahead_by(60_000);
    world.advance_clocks(30 * 24 * HOUR_MS);
    world.device().now_ms -= 60_000;
    assert!(world.works(id, &Biometrics));
}

#[test]
fn a_setting_that_a_reboot_has_hidden_takes_a_sync_which_reaches_what_is_unlocked() {
    for shift_ms in SHIFTS_MS {
        let world = World::new();
        let id = world.activate(&Biometrics);
        let app = world.app();
        world.device().now_ms += shift_ms;
        world.device().reboot();
        let held = app.unlock(id, &Biometrics).unwrap();
        assert!(!world.works(id, &Biometrics));

        app.sync(id).unwrap();

        assert_eq!(digits(&held).unwrap(), world.issuer().code(id));
        assert!(world.works(id, &Biometrics));
    }
}

#[test]
fn an_uptime_that_drifts_does_not_overrule_a_clock_that_is_kept_right() {
    let (world, id) = activated_with_a_clock_ahead_by(0);
    world.advance_clocks(30 * 24 * HOUR_MS);
    world.device().uptime_ms -= 130_000;
    assert!(world.works(id, &Biometrics));

    world.device().now_ms += 40_000;
    assert!(world.works(id, &Biometrics));
}

#[test]
fn a_slow_answer_spoils_no_good_offset_and_still_mends_a_bad_one() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    world.device().now_ms += 500;
    world.device().network = Network::Slow(60_000);
    world.app().sync(id).unwrap();
    assert!(world.works(id, &Biometrics));

    world.issuer().time_ms += HOUR_MS;
    world.device().network = Network::Slow(2500);
    world.app().sync(id).unwrap();
    assert!(world.works(id, &Biometrics));
}

#[test]
fn after_a_slow_claim_the_first_code_is_right() {
    let world = World::new();
    let right_ms = world.issuer().time_ms;
    world.device().now_ms = right_ms;
    world.device().network = Network::Slow(60_000);
    assert!(world.works(world.activate(&Biometrics), &Biometrics));

    // With a wrong clock it takes a second answer, and that one is quick.
    let world = Arc::new(World::new());
    let shared_world = world.clone();
    world.device().network = Network::Slow(60_000);
    world.device().during_prompt =
        Some(Box::new(move || shared_world.device().network = Network::Up));
    assert!(world.works(world.activate(&Biometrics), &Biometrics));
}

#[test]
fn clocks_at_either_end_of_time_still_give_a_sane_answer() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    let app = world.app();
    let ends = [i64::MIN, 0, i64::MAX];
    for now_ms in ends {
        for uptime_ms in ends {
            world.device().now_ms = now_ms;
            world.device().uptime_ms = uptime_ms;
            let shown = app.unlock(id, &Biometrics).unwrap().code().unwrap();
            let (Shown::Code { ms_left: ms, .. } | Shown::Wait { ms }) = shown;
            assert!((1..=30_000).contains(&ms));
            app.sync(id).unwrap();
        }
    }
}
