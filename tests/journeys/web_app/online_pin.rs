//! The PIN that the issuer counts.

use cardpass_core::{DeviceKeys, Error, Standing, Unlock};
use cardpass_demo::Page;
use cardpass_phone::SoftwareKeys;
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{AnswerSecret, Envelope, Message, PinSecret, Request, Signature};
use futures_util::future::join_all;
use serde_json::Value;

use super::{App, PIN};
use crate::visit::notice;
use crate::world::{ANA, World, verdict};

const WRONG: &str = "161803";

async fn assert_tries_left(app: &App, expected: u8) {
    let refusal = app.unlock(WRONG).await.err();
    assert!(matches!(refusal, Some(Error::WrongPin { tries_left }) if tries_left == expected));
}

#[tokio::test]
async fn the_tenth_wrong_pin_in_a_row_ends_the_credential_with_a_mail() {
    let world = World::start().await;
    let app = App::active(&world).await;
    let bank = world.party("Bank").await;
    for left in (1..10).rev() {
        assert_tries_left(&app, left).await;
    }
    assert_eq!(verdict(&bank, ANA, &app.code().await).await, "accepted");
    world.clock.next_step();
    let code = app.code().await;

    for left in (1..10).rev() {
        assert_tries_left(&app, left).await;
    }
    assert!(matches!(app.unlock(WRONG).await, Err(Error::Erased)));

    assert_eq!(verdict(&bank, ANA, &code).await, "no_credential");
    assert!(matches!(app.unlock(PIN).await, Err(Error::NoSuchCredential)));
    let mail = world.mail_about("Browser has stopped working").await;
    assert!(mail.body.contains("PIN was wrong ten times"), "{}", mail.body);
    assert!(!mail.body.contains("issues your ID card"), "{}", mail.body);
}

#[tokio::test]
async fn of_100_wrong_pins_sent_at_once_10_are_looked_at() {
    let world = World::start().await;
    let app = App::active(&world).await;
    let stored = std::fs::read(app.dir.path().join("credentials.json")).unwrap();
    let record = &serde_json::from_slice::<Value>(&stored).unwrap()["credentials"][0];
    let tag = serde_json::from_value(record["vault"]["guard"]["tag"].clone()).unwrap();
    // With tokens, the second of them would already be taken for a copy.
    world.database.execute("UPDATE credential SET token_number = 0").await;
    let browser = world.browser().unwrap();
    let send = async |counter| {
        let request = Request::new(app.id, counter);
        let proof = PinSecret(Secret::draw()).prove(&tag, &request, AnswerSecret::draw().public());
        let key = serde_json::from_value(record["signer"]["public"].clone()).unwrap();
        let alias = record["signer"]["alias"].as_str().unwrap();
        let sign = |bytes: &[u8]| {
            let der = SoftwareKeys::new(app.dir.path()).sign(alias, bytes);
            der.map(|der| Signature::from_der(&der).unwrap())
        };
        let origin = &world.node.app.settings().issuer.url;
        let body = Envelope::seal(origin, key, &Message::Unlock { request, proof }, None, sign);
        let body = body.unwrap();
        // They queue for one lock. A request that waits too long gets 503 and changes nothing.
        loop {
            let post = browser.request(reqwest::Method::POST, "/api/device").unwrap();
            let answer = Page::load(post.body(body.clone())).await.unwrap();
            if answer.status != 503 {
                return serde_json::from_slice::<Value>(&answer.body).unwrap();
            }
        }
    };
    // One that another has overtaken is sent again, so that all 100 get through.
    let guess = async |number: u32| {
        let mut answer = send(100 + number).await;
        while let Some(counter) = answer["counter"].as_u64() {
            answer = send(counter as u32 + 1 + number).await;
        }
        answer
    };

    let answers = join_all((0..100).map(guess)).await;

    let mut looked_at: Vec<_> =
        answers.iter().filter_map(|answer| answer["pin_tries_left"].as_u64()).collect();
    looked_at.sort();
    assert_eq!(looked_at, (0..10).collect::<Vec<_>>());
    assert_eq!(answers.iter().filter(|answer| answer["standing"] == "ended").count(), 91);
    assert_eq!(world.events_of("pin_wrong").await.len(), 10);
}

#[tokio::test]
async fn the_pin_of_a_suspended_phone_is_not_looked_at() {
    let world = World::start().await;
    let app = App::active(&world).await;
    world.command(&["person", "suspend", ANA.id, "--reason", "Stolen"]).await;

    for pin in [PIN, WRONG] {
        assert!(matches!(app.unlock(pin).await, Err(Error::Suspended)));
    }

    world.command(&["person", "lift", ANA.id]).await;
    assert_tries_left(&app, 9).await;
}

#[tokio::test]
async fn ten_wrong_pins_before_the_first_code_cancel_the_activation() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (app, address) = App::pending(&world, &ana).await;
    for left in (1..10).rev() {
        assert_tries_left(&app, left).await;
    }
    assert!(matches!(app.unlock(WRONG).await, Err(Error::Erased)));
    assert_eq!(notice(&ana.open(&address).await), "cancelled-wrong_pins");
}

#[tokio::test]
async fn neither_a_lost_answer_nor_a_restore_parts_the_phone_from_its_pin() {
    let mut world = World::start().await;
    let app = App::active(&world).await;
    let backup = world.back_up("backup").await;
    let change = async |present: &str, next: &str| {
        let present = Unlock::pin(present).unwrap();
        let next = Unlock::online_pin(next).unwrap();
        app.call(move |core, id| core.change_protection(id, &present, &next)).await
    };

    app.lose_answers(true);
    assert!(matches!(change(PIN, WRONG).await, Err(Error::Unreachable(_))));
    app.lose_answers(false);
    change(PIN, "314159").await.unwrap();
    world.lose_the_database().await;
    world.restore(&[&backup, "--accept-revival"]).await;

    assert!(matches!(app.unlock(PIN).await, Err(Error::WrongPin { tries_left: 9 })));
    assert!(app.unlock("314159").await.is_ok());
    assert_eq!(app.sync().await.unwrap(), Standing::Active);
}
