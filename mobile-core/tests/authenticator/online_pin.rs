//! A PIN that only the issuer can check.

use cardpass_core::{Error, Protection, Unlock};
use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_protocol::{AnswerSecret, CredentialId, PinSecret, Request, Seed};
use serde_json::Value;

use crate::device::Network;
use crate::world::{World, online_pin, other_pin};

#[test]
fn it_opens_with_the_issuers_share_and_any_app_can_ask_for_it_as_for_a_pin() {
    let world = World::new();
    let id = world.active(&online_pin());

    let listed = &world.app().credentials().unwrap()[0];
    assert_eq!(listed.protection, Protection::Pin);
    assert!(listed.is_pin_online);
    let wrong = world.app().unlock(id, &other_pin());
    assert!(matches!(wrong, Err(Error::WrongPin { tries_left: 9 })));
    assert_eq!(world.tries_left(id), Some(9));
    assert!(world.works(id, &Unlock::pin("271828").unwrap()));
    assert_eq!(world.tries_left(id), Some(10));
}

/// What anybody who holds the phone can see of a failed unlocking.
#[derive(Debug, PartialEq)]
struct Seen {
    error: String,
    calls: Vec<&'static str>,
    vault: Value,
}

#[test]
fn without_the_issuer_the_right_pin_and_a_wrong_one_fare_alike() {
    let world = World::new();
    let id = world.active(&online_pin());
    world.device().network = Network::Down;

    let [right, wrong] = [online_pin(), other_pin()].map(|typed| {
        world.device().calls.clear();
        let error = world.app().unlock(id, &typed).err().unwrap();
        assert!(matches!(error, Error::Unreachable(_)));
        let device = world.device();
        let stored: Value = serde_json::from_slice(device.saves.last().unwrap()).unwrap();
        Seen {
            error: error.to_string(),
            calls: device.calls.clone(),
            vault: stored["credentials"][0]["vault"].clone(),
        }
    });

    assert_eq!(right, wrong);
}

/// Whoever has the storage and the keys knows every input of the PIN but the seed.
#[test]
fn nothing_that_is_stored_can_be_made_from_the_pin() {
    let world = World::new();
    world.active(&online_pin());
    let saved = String::from_utf8(world.device().saves.concat()).unwrap();
    let stored: Value = serde_json::from_slice(world.device().saves.last().unwrap()).unwrap();
    let guard = &stored["credentials"][0]["vault"]["guard"];
    let salt = hex::decode(guard["derivation"]["salt"].as_str().unwrap()).unwrap();
    let mut key = [0; 32];
    let params = argon2::Params::new(19 * 1024, 2, 1, Some(32)).unwrap();
    argon2::Argon2::from(params).hash_password_into(b"271828", &salt, &mut key).unwrap();
    let secret = PinSecret(Secret::new(key));
    let tag = serde_json::from_value(guard["tag"].clone()).unwrap();
    let request = Request::new(CredentialId(0), 1);
    let answer = AnswerSecret::draw();
    let proof = secret.prove(&tag, &request, answer.public());
    let inner = world.device().wrapped[0].clone();

    let pin_key = serde_json::to_value(&proof).unwrap()["pin_key"].clone();
    assert!(!saved.contains(pin_key.as_str().unwrap()) && !saved.contains(&hex::encode(key)));
    assert!(Cipher::new(&Secret::new(key)).open(&inner, &[]).is_none());
    assert!(proof.share(&Seed(Secret::draw()), &request).is_none());
    // It is the right secret: the issuer's share opens the seed with it.
    let share = proof.share(&world.issuer().activation(CredentialId(0)).seed, &request).unwrap();
    assert!(secret.unlock(&inner, &share, &answer).is_some());
}

#[test]
fn an_obvious_one_is_refused() {
    for obvious in ["000000", "123456", "890123", "654321", "121212", "407407"] {
        assert!(matches!(Unlock::online_pin(obvious), Err(Error::ObviousPin)), "{obvious}");
    }
    for good in ["271828", "123457", "112233"] {
        assert!(Unlock::online_pin(good).is_ok(), "{good}");
    }
}
