//! From a link to a credential.

use std::sync::{Arc, Mutex};

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{
    Config, CredentialId, Error, Issuers, MAX_CREDENTIALS, PlatformError, Protection, Standing,
};

use crate::device::Network;
use crate::issuer::Issuer;
use crate::world::{ORIGIN, World, digits, pin};

#[test]
fn a_scanned_link_becomes_a_pending_credential_with_the_issuers_codes() {
    let world = World::new();
    let unlocked = world.app().activate(&world.offer(), " Ana: <č> ", &pin()).unwrap();

    let credential = unlocked.credential();
    assert_eq!(credential.id, CredentialId(0));
    assert_eq!(credential.issuer.to_string(), ORIGIN);
    assert_eq!(credential.issuer_name, "R&D: <č>");
    assert_eq!(credential.phone_name, "Ana: <č>");
    assert_eq!(credential.protection, Protection::Pin);
    assert_eq!(credential.standing, Standing::Pending);
    assert_eq!(credential.pin_tries_left, Some(10));
    assert!(!credential.is_key_lost);
    assert_eq!(world.app().credentials().unwrap(), std::slice::from_ref(credential));
    assert_eq!(digits(&unlocked).unwrap(), world.issuer().code(credential.id));
    assert!(world.works(credential.id, &pin()));
}

/// A phone whose claim reached the issuer, and whose answer was lost.
fn with_a_lost_grant() -> World {
    let world = World::new();
    world.device().network = Network::LosesAnswers;
    let failed = world.app().activate(&world.offer(), "First name", &Biometrics);
    assert!(matches!(failed, Err(Error::Unreachable(_))));
    world.device().network = Network::Up;
    world
}

#[test]
fn a_claim_whose_answer_was_lost_is_finished_without_the_qr_code_under_any_protection() {
    let world = with_a_lost_grant();
    assert_eq!(world.ids(), []);
    let unfinished = world.app().unfinished_activation().unwrap().unwrap();
    assert_eq!(unfinished.issuer.to_string(), ORIGIN);

    let unlocked = world.app().activate(&unfinished.link, "Second name", &pin()).unwrap();

    assert_eq!(unlocked.credential().phone_name, unfinished.phone_name);
    assert!(world.works(unlocked.credential().id, &pin()));
    assert!(world.app().unfinished_activation().unwrap().is_none());
    assert_eq!(world.device().keys.len(), 2);
}

#[test]
fn an_unfinished_activation_is_offered_for_ten_minutes_however_the_clock_is_set() {
    let world = with_a_lost_grant();
    world.device().now_ms += 7 * 3_600_000;
    world.advance_clocks(599_999);
    assert!(world.app().unfinished_activation().unwrap().is_some());
    world.advance_clocks(1);
    assert!(world.app().unfinished_activation().unwrap().is_none());
}

#[test]
fn a_newer_link_takes_the_place_of_an_unfinished_activation() {
    let world = with_a_lost_grant();
    world.activate(&Biometrics);
    assert!(world.app().unfinished_activation().unwrap().is_none());
    assert_eq!(world.device().keys.len(), 2);
}

#[test]
fn a_phone_without_biometrics_sends_no_claim_and_can_choose_a_pin() {
    let world = World::new();
    let link = world.offer();
    world.device().key_store_fails = Some(PlatformError::BiometricsUnavailable);
    let failed = world.app().activate(&link, "Phone", &Biometrics);
    assert!(matches!(failed, Err(Error::BiometricsUnavailable)));
    assert_eq!(world.device().requests, 0);

    world.device().key_store_fails = None;
    assert!(world.app().activate(&link, "Phone", &pin()).is_ok());
}

#[test]
fn one_app_holds_credentials_of_several_issuers_each_on_its_own_clock() {
    let mut other = Issuer::at("https://login.example.edu");
    other.first_id = 100;
    other.time_ms += 90_000;
    let issuers = [Issuer::at(ORIGIN), other].map(|issuer| Arc::new(Mutex::new(issuer)));
    let origins = issuers.each_ref().map(|issuer| issuer.lock().unwrap().origin.clone());
    let world = World::with_issuers(issuers.to_vec());
    let app = world.app_with(Config::new("Test app", Issuers::Only(origins.to_vec())));
    for link in issuers.each_ref().map(|issuer| issuer.lock().unwrap().offer()) {
        app.activate(&link, "Phone", &Biometrics).unwrap();
    }

    let listed = app.credentials().unwrap();
    let listed_origins: Vec<_> =
        listed.iter().map(|credential| credential.issuer.clone()).collect();
    assert_eq!(listed_origins, origins);
    for (credential, issuer) in listed.iter().zip(issuers) {
        app.sync(credential.id).unwrap();
        let shown = digits(&app.unlock(credential.id, &Biometrics).unwrap());
        assert_eq!(shown.unwrap(), issuer.lock().unwrap().code(credential.id));
    }
}

#[test]
fn a_full_phone_sends_no_claim() {
    let world = World::new();
    for _ in 0..MAX_CREDENTIALS {
        world.activate(&Biometrics);
    }
    let refused = world.app().activate(&world.offer(), "Phone", &Biometrics);
    assert!(matches!(refused, Err(Error::TooManyCredentials)));
    assert_eq!(world.device().requests, MAX_CREDENTIALS);
}

#[test]
fn scanning_the_same_link_twice_sends_no_second_claim() {
    let world = World::new();
    let link = world.offer();
    world.app().activate(&link, "Phone", &Biometrics).unwrap();

    let again = world.app().activate(&link, "Phone", &Biometrics);

    assert!(matches!(again, Err(Error::AlreadyScanned)));
    assert_eq!(world.device().requests, 1);
}

#[test]
fn a_foreign_link_or_a_bad_name_is_refused_before_anything_is_stored_or_sent() {
    let world = World::new();
    let activate = |link: &str, name| world.app().activate(link, name, &pin());
    let foreign = Issuer::at("https://id.example.org:8443").offer();

    assert!(matches!(world.app().read_link(&foreign), Err(Error::UnknownIssuer(_))));
    assert!(matches!(activate(&foreign, "Phone"), Err(Error::UnknownIssuer(_))));
    assert!(matches!(activate("hello", "Phone"), Err(Error::Link(_))));
    assert!(matches!(activate(&world.offer(), "two\nlines"), Err(Error::PhoneName(_))));

    let device = world.device();
    assert_eq!(device.requests, 0);
    assert_eq!(device.saves.len(), 0);
    assert_eq!(device.keys.len(), 0);
}

#[test]
fn a_phone_that_comes_second_is_told_why_and_keeps_no_key() {
    let first = World::new();
    let link = first.offer();
    let second = first.with_another_phone();
    first.app().activate(&link, "First", &Biometrics).unwrap();

    let claim = || second.app().activate(&link, "Second", &Biometrics);
    assert!(matches!(claim(), Err(Error::ClaimedByAnother)));
    assert!(matches!(claim(), Err(Error::LinkUnusable)));
    assert_eq!(second.ids(), []);
    assert!(second.device().keys.is_empty());
}

#[test]
fn a_new_activation_leaves_the_older_credential_as_it_was() {
    let world = World::new();
    let older = world.activate(&pin());
    let newer = world.activate(&Biometrics);
    assert_eq!(world.ids(), [older, newer]);
    assert!(world.works(older, &pin()));
}

#[test]
fn a_grant_cannot_take_the_id_of_a_stored_credential() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    let first = world.issuer().activations.remove(0);

    let second = world.app().activate(&world.offer(), "Phone", &Biometrics);

    assert!(matches!(second, Err(Error::BadAnswer)));
    world.issuer().activations[0] = first;
    assert!(world.works(id, &Biometrics));
}

#[test]
fn an_issuers_name_with_control_characters_is_not_stored() {
    let world = World::new();
    world.issuer().name = "\u{1b}[2J".into();
    let activated = world.app().activate(&world.offer(), "Phone", &Biometrics);
    assert!(matches!(activated, Err(Error::BadAnswer)));
    assert_eq!(world.ids(), []);
}
