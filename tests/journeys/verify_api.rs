//! What a relying party's client can get wrong.

use cardpass_demo::Party;
use futures_util::future::join_all;
use serde_json::json;

use crate::world::{ANA, World, count, verdict};

#[tokio::test]
async fn an_accepted_code_names_its_credential_and_its_event() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let answer = bank.verify(ANA.id, &phone.next_code()).await.unwrap();
    let credential = phone.phone.credential().await.unwrap().id;
    let event = world.events_of("code_accepted").await[0].id;
    let expected = json!({"accepted": true, "person": ANA.id, "level": "substantial",
        "credential": credential, "event": event});
    assert_eq!((answer.status, answer.body), (200, expected));
}

#[tokio::test]
async fn a_bad_body_gets_an_error_that_names_the_cause_and_changes_nothing() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    let before = world.snapshot().await;
    let with = |name: &str, value| {
        let mut body = json!({"person": ANA.id, "code": code});
        body[name] = value;
        body.to_string()
    };
    for (body, status, cause) in [
        (String::new(), 400, "JSON object"),
        (json!([ANA.id, code]).to_string(), 400, "JSON object"),
        (json!({"code": code}).to_string(), 400, "person"),
        (json!({"person": ANA.id}).to_string(), 400, "code"),
        (with("person", json!("")), 400, "person"),
        (with("person", json!(" \t")), 400, "person"),
        (with("person", json!("a\u{0}b")), 400, "person"),
        (with("person", json!("x".repeat(257))), 400, "256"),
        (with("code", json!(123_456)), 400, "leading zeros"),
        (with("minlevel", json!("high")), 400, "minlevel"),
        (with("min_level", json!("highest")), 400, "min_level"),
        (with("request_id", json!("x".repeat(129))), 400, "request_id"),
        (with("min_level", json!("high")).replace('}', r#","min_level":"low"}"#), 400, "duplicate"),
        (with("request_id", json!("x".repeat(65_536))), 413, "65536"),
    ] {
        let answer = bank.send(body).await.unwrap();
        assert_eq!((answer.status, answer.verdict()), (status, "bad_request"), "{cause}");
        assert!(answer.body["message"].as_str().unwrap().contains(cause), "{}", answer.body);
    }
    assert_eq!(world.snapshot().await, before);
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
}

#[tokio::test]
async fn a_bad_key_gets_401_and_spends_nothing() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    let unknown = format!("cardpass_{}", "A".repeat(43));
    for key in ["", "secret", &unknown, &bank.key[..bank.key.len() - 1]] {
        let stranger = Party::new(world.browser().unwrap(), key.to_owned());
        assert_eq!(stranger.verify(ANA.id, &code).await.unwrap().status, 401);
    }
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
}

#[tokio::test]
async fn text_that_looks_like_sql_or_a_pattern_names_nobody() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    for person in ["%", "HR-%", "HR-1234567890_", "' OR '1'='1", "EE-12345678903", "null"] {
        assert_eq!(bank.verify(person, &code).await.unwrap().verdict(), "no_credential");
    }
}

#[tokio::test]
async fn a_party_over_its_rate_gets_429_and_slows_no_other() {
    let world = World::start().await;
    let slow = world.add_party("Slow", &["--rate", "1"]).await.unwrap();
    let verdicts = join_all((0..40).map(|_| verdict(&slow, ANA, "000000"))).await;
    assert!(count(&verdicts, "rate_limited") > 0 && count(&verdicts, "no_credential") > 0);
    assert_eq!(verdict(&world.party("Other").await, ANA, "000000").await, "no_credential");
}

#[tokio::test]
async fn a_store_that_is_down_gives_503_and_fails_readiness() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let browser = world.browser().unwrap();
    let code = phone.next_code();
    assert_eq!(verdict(&bank, ANA, "1").await, "malformed");

    world.node.app.store().close().await;

    let answer = bank.verify(ANA.id, &code).await.unwrap();
    assert_eq!((answer.status, answer.verdict()), (503, "unavailable"));
    assert_eq!(browser.open("/readyz").await.unwrap().status, 503);
    assert_eq!(browser.open("/healthz").await.unwrap().status, 200);
}
