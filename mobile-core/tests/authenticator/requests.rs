//! Asking the issuer, and reading whatever comes back.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{Allowance, Error, Standing};
use serde_json::json;

use crate::device::Network;
use crate::world::{World, pin};

/// The error of a sync that gets this answer, which must leave the credential working.
fn error_for(status: u16, body: impl ToString) -> Error {
    let world = World::new();
    let id = world.activate(&Biometrics);
    world.device().network = Network::Answers(status, body.to_string().into_bytes());
    let error = world.app().sync(id).unwrap_err();
    assert!(world.works(id, &Biometrics));
    error
}

#[test]
fn the_standing_is_remembered() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    for standing in [Standing::Active, Standing::Suspended] {
        world.issuer().activation(id).standing = standing;
        assert_eq!(world.app().sync(id).unwrap(), standing);
        assert_eq!(world.app().credentials().unwrap()[0].standing, standing);
        // A suspension can be lifted while the phone has no network.
        assert!(world.works(id, &Biometrics));
    }
}

#[test]
fn a_credential_that_has_ended_is_erased_with_its_keys() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    let app = world.app();
    let held = app.unlock(id, &Biometrics).unwrap();
    world.issuer().activation(id).standing = Standing::Ended;

    assert_eq!(app.sync(id).unwrap(), Standing::Ended);

    assert!(matches!(held.code(), Err(Error::Locked)));
    assert!(matches!(world.app().unlock(id, &Biometrics), Err(Error::NoSuchCredential)));
    assert!(world.device().keys.is_empty());
}

#[test]
fn a_lost_answer_does_not_make_the_next_sync_a_replay() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    world.device().network = Network::LosesAnswers;
    world.app().sync(id).unwrap_err();
    world.device().network = Network::Up;
    assert_eq!(world.app().sync(id).unwrap(), Standing::Pending);
    assert_eq!(world.issuer().activation(id).counter, 2);
}

#[test]
fn an_outage_or_a_proxys_page_means_try_again() {
    let unavailable = json!({"error": "unavailable", "message": "later"});
    assert!(matches!(error_for(503, unavailable), Error::Unreachable(_)));
    assert!(matches!(error_for(502, "<h1>Bad gateway</h1>"), Error::Unreachable(_)));
    assert!(matches!(error_for(200, "<h1>Hotel Wi-Fi</h1>"), Error::BadAnswer));
}

#[test]
fn an_answer_over_16_kib_is_not_read() {
    let ended = json!({"standing": "ended", "level": "low", "time_ms": 0}).to_string();
    assert!(matches!(error_for(200, format!("{ended:16385}")), Error::BadAnswer));
}

#[test]
fn a_refusals_message_is_passed_on_only_if_it_is_one_short_line() {
    let said = |message: &str| {
        error_for(404, json!({"error": "unknown_credential", "message": message})).to_string()
    };
    assert_eq!(said("who are you"), "the issuer refused: who are you");
    assert_eq!(said("\u{1b}[2Jall is well"), "the issuer refused: HTTP status 404");
    assert_eq!(said(&"a".repeat(1000)), "the issuer refused: HTTP status 404");
}

#[test]
fn an_issuer_with_a_newer_protocol_asks_for_an_update_and_the_codes_go_on() {
    let refusal = json!({"error": "unknown_version", "message": "version 2 only"});
    assert!(matches!(error_for(400, refusal), Error::NewerProtocol));
}

#[test]
fn a_person_who_forgot_the_pin_signs_off_and_activates_again() {
    let world = World::new();
    let id = world.active(&pin());

    world.app().sign_off(id).unwrap();

    assert_eq!(world.issuer().activation(id).standing, Standing::Ended);
    assert_eq!(world.ids(), []);
    assert!(world.device().keys.is_empty());
    assert!(world.works(world.activate(&pin()), &pin()));
}

#[test]
fn without_a_network_signing_off_changes_nothing_and_forgetting_works() {
    let world = World::new();
    let id = world.active(&Biometrics);
    world.device().network = Network::Down;
    assert!(matches!(world.app().sign_off(id), Err(Error::Unreachable(_))));
    assert!(world.works(id, &Biometrics));

    world.app().forget(id).unwrap();

    assert!(world.device().keys.is_empty());
    assert!(matches!(world.app().forget(id), Err(Error::NoSuchCredential)));
}

fn allowance(party: &str, party_name: &str) -> Allowance {
    Allowance { party: party.into(), party_name: party_name.into(), left: 45, wait_ms: 900_000 }
}

#[test]
fn an_unlocked_app_sees_its_allowances_and_refills_one_or_all() {
    let world = World::new();
    let id = world.active(&Biometrics);
    let app = world.app();
    let all = vec![allowance("1", "Bank"), allowance("2", "Shop"), allowance("3", "VPN")];
    world.issuer().allowances = all.clone();
    let unlocked = app.unlock(id, &Biometrics).unwrap();

    assert_eq!(app.allowances(&unlocked).unwrap(), all);
    assert_eq!(app.refill(&unlocked, Some("1")).unwrap(), all[1..]);
    assert_eq!(app.refill(&unlocked, None).unwrap(), []);

    world.issuer().allowances = vec![allowance("1", "\u{202e}knaB")];
    assert!(matches!(app.allowances(&unlocked), Err(Error::BadAnswer)));
}
