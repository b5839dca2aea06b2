//! Which credential is used when the person names none.

use cardpass_core::Unlock::Biometrics;
use cardpass_core::{CredentialId, Error, Standing};

use crate::device::Network;
use crate::world::World;

const TEN_MINUTES_MS: i64 = 600_000;

/// A phone with an active credential, and a newer one that it has just claimed.
struct ScannedAgain {
    world: World,
    older: CredentialId,
    newer: CredentialId,
}

fn scanned_again() -> ScannedAgain {
    let world = World::new();
    let older = world.activate(&Biometrics);
    world.issuer().activation(older).standing = Standing::Active;
    world.app().sync(older).unwrap();
    let newer = world.activate(&Biometrics);
    ScannedAgain { world, older, newer }
}

fn preferred(world: &World) -> CredentialId {
    world.app().preferred().unwrap().id
}

#[test]
fn a_phone_without_credentials_says_so() {
    assert!(matches!(World::new().app().preferred(), Err(Error::NoSuchCredential)));
}

#[test]
fn a_lone_credential_is_taken_without_asking_the_issuer() {
    let world = World::new();
    let id = world.activate(&Biometrics);
    assert_eq!(preferred(&world), id);
    assert_eq!(world.device().requests, 1);
}

#[test]
fn a_credential_just_scanned_gives_the_first_code_with_or_without_a_network() {
    let ScannedAgain { world, newer, .. } = scanned_again();
    assert_eq!(preferred(&world), newer);
    world.device().network = Network::Down;
    world.advance_clocks(TEN_MINUTES_MS - 1);
    assert_eq!(preferred(&world), newer);
}

#[test]
fn a_finished_activation_takes_over_for_good() {
    let ScannedAgain { world, newer, .. } = scanned_again();
    world.issuer().activation(newer).standing = Standing::Active;
    world.advance_clocks(TEN_MINUTES_MS);
    assert_eq!(world.app().preferred().unwrap().standing, Standing::Active);
    world.device().network = Network::Down;
    assert_eq!(preferred(&world), newer);
}

#[test]
fn an_abandoned_activation_gives_way_to_the_older_credential() {
    let ScannedAgain { world, older, newer } = scanned_again();
    world.issuer().activation(newer).standing = Standing::Ended;
    assert_eq!(preferred(&world), older);
    assert_eq!(world.ids(), [older]);
}

#[test]
fn an_abandoned_activation_gives_way_without_a_network_too_but_is_not_erased() {
    let ScannedAgain { world, older, newer } = scanned_again();
    world.device().network = Network::Down;
    world.advance_clocks(TEN_MINUTES_MS);
    assert_eq!(preferred(&world), older);
    assert_eq!(world.ids(), [older, newer]);
}

#[test]
fn a_credential_that_the_issuer_does_not_know_gives_way() {
    let ScannedAgain { world, older, .. } = scanned_again();
    world.issuer().activations.pop();
    assert_eq!(preferred(&world), older);
}

#[test]
fn a_suspended_credential_is_taken_only_when_none_works() {
    let ScannedAgain { world, older, newer } = scanned_again();
    world.issuer().activation(newer).standing = Standing::Suspended;
    assert_eq!(preferred(&world), older);

    world.issuer().activation(older).standing = Standing::Suspended;
    world.app().sync(older).unwrap();
    assert_eq!(preferred(&world), newer);
}
