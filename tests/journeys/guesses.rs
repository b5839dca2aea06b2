//! Wrong codes bring waits, for one person at one party.

use cardpass_demo::Party;
use cardpass_domain::verification;
use futures_util::future::join_all;
use serde_json::json;

use crate::visit::Active;
use crate::world::{ANA, IVO, MINUTE, SECOND, World, count, eventually, verdict};

async fn guess(party: &Party, phone: &Active, times: usize) {
    let wrong = phone.wrong_code();
    for _ in 0..times {
        assert_eq!(verdict(party, ANA, &wrong).await, "wrong_code");
    }
}

#[tokio::test]
async fn of_100_wrong_codes_at_once_five_are_looked_at() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let second = world.another_node().await.unwrap();
    let parties = [world.through(&second, &bank), bank];
    let wrong = phone.wrong_code();

    let verdicts = join_all((0..100).map(|n| verdict(&parties[n % 2], ANA, &wrong))).await;

    assert_eq!((count(&verdicts, "wrong_code"), count(&verdicts, "throttled")), (5, 95));
    assert_eq!(count(&world.subjects().await, "Wrong codes at Bank"), 1);
    assert_eq!(world.events_of("wait_begun").await.len(), 1);
}

#[tokio::test]
async fn a_wait_answers_right_and_wrong_codes_alike_and_holds_at_one_party_alone() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let ivos = world.phone_of(IVO).await;
    let bank = world.party("Bank").await;
    let shop = world.party("Shop").await;
    let right = phone.next_code();
    guess(&bank, &phone, 5).await;

    let answer = bank.verify(ANA.id, &right).await.unwrap();

    assert_eq!(answer.status, 403);
    assert_eq!(answer.body, json!({"accepted": false, "reason": "throttled", "retry_after": 900}));
    assert_eq!(bank.verify(ANA.id, &phone.wrong_code()).await.unwrap(), answer);
    assert_eq!(verdict(&shop, ANA, &right).await, "accepted");
    assert_eq!(verdict(&bank, IVO, &ivos.code()).await, "accepted");
    world.clock.advance(MINUTE * 15 - SECOND);
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "throttled");
    world.clock.advance(SECOND);
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "accepted");
}

#[tokio::test]
async fn each_further_wrong_code_doubles_the_wait_up_to_a_day() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    guess(&bank, &phone, 4).await;
    for minutes in [15, 30, 60, 120, 240, 480, 960, 1440, 1440] {
        guess(&bank, &phone, 1).await;
        assert_eq!(bank.verify(ANA.id, "000000").await.unwrap().body["retry_after"], minutes * 60);
        world.clock.advance(MINUTE * minutes);
    }
}

#[tokio::test]
async fn five_within_15_minutes_bring_a_wait_even_with_a_success_between() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    guess(&bank, &phone, 4).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    guess(&bank, &phone, 1).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "throttled");
}

#[tokio::test]
async fn only_a_wrong_code_counts_as_a_guess() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let expired = phone.next_code();
    let used = phone.next_code();
    assert_eq!(verdict(&bank, ANA, &used).await, "accepted");
    let repeat = json!({"person": ANA.id, "code": phone.wrong_code(), "request_id": "1"});
    for _ in 0..6 {
        assert_eq!(verdict(&bank, ANA, &expired).await, "expired");
        assert_eq!(verdict(&bank, ANA, &used).await, "replayed");
        assert_eq!(verdict(&bank, ANA, "12345").await, "malformed");
        assert_eq!(bank.send(repeat.to_string()).await.unwrap().verdict(), "wrong_code");
    }
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn no_success_refills_the_allowance_of_50_but_a_refill_does() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    for round in 1..=25 {
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
        guess(&bank, &phone, 2).await;
        let warnings = count(&world.subjects().await, "Many wrong codes at Bank");
        assert_eq!(warnings, usize::from(round >= 20));
        world.clock.advance(MINUTE * 15);
    }
    world.clock.advance(MINUTE * 60 * 24 * 7);
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "blocked");
    world.mail_about("Your codes are blocked at Bank").await;

    assert_eq!(world.command(&["person", "refill", ANA.id]).await["parties"], 1);

    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "accepted");
}

#[tokio::test]
async fn a_flood_of_refusals_and_repeats_is_audited_as_totals_and_old_answers_are_forgotten() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let repeated = json!({"person": ANA.id, "code": phone.next_code(), "request_id": "1"});
    for _ in 0..25 {
        assert_eq!(verdict(&bank, IVO, "123456").await, "no_credential");
        assert_eq!(bank.send(repeated.to_string()).await.unwrap().verdict(), "accepted");
    }
    assert_eq!(world.events_of("code_refused").await.len(), 10);
    assert_eq!(world.events_of("answer_repeated").await.len(), 10);

    for (minutes, kept) in [(1, 1), (3, 0)] {
        world.clock.advance(MINUTE * minutes);
        verification::purge_old_answers(&world.node.app).await.unwrap();
        assert_eq!(world.database.count("answer").await, kept);
    }
    eventually(async || !world.events_of("refusals_counted").await.is_empty()).await;
    let totals = world.events_of("refusals_counted").await;
    let mut totals: Vec<_> =
        totals.iter().map(|event| (&*event.data["reason"], &*event.data["count"])).collect();
    totals.sort_unstable();
    assert_eq!(totals, [("no_credential", "15"), ("repeat", "14")]);
}
