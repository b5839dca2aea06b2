//! A code counts once, and only in its own step.

use cardpass_protocol::Step;
use cardpass_system::clock::{Clock, Time};
use futures_util::future::join_all;
use serde_json::json;

use crate::world::{ANA, IVO, SECOND, World, count, verdict};

#[tokio::test]
async fn a_used_code_is_replayed_however_it_is_spaced() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    let (front, back) = code.split_at(3);
    assert_eq!(verdict(&bank, ANA, &format!("{front} {back}")).await, "accepted");
    for typed in
        [code.clone(), format!(" {code}"), format!("{front} {back}"), format!("{front}-{back}\n")]
    {
        assert_eq!(verdict(&bank, ANA, &typed).await, "replayed");
    }
}

#[tokio::test]
async fn leading_zeros_are_kept() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code =
        std::iter::repeat_with(|| phone.next_code()).find(|code| code.starts_with('0')).unwrap();
    assert_eq!(verdict(&bank, ANA, &code[1..]).await, "malformed");
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
}

#[tokio::test]
async fn the_same_good_code_32_times_at_once_is_accepted_once_on_one_node_or_two() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let second = world.another_node().await.unwrap();
    for parties in [[bank.clone(), bank.clone()], [bank.clone(), world.through(&second, &bank)]] {
        let code = phone.next_code();
        let verdicts = join_all((0..32).map(|n| verdict(&parties[n % 2], ANA, &code))).await;
        assert_eq!((count(&verdicts, "accepted"), count(&verdicts, "replayed")), (1, 31));
    }
}

#[tokio::test]
async fn a_code_is_good_from_the_first_to_the_last_millisecond_of_its_step() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    for (from_the_end, expected) in
        [(30_001, "wrong_code"), (30_000, "accepted"), (1, "accepted"), (0, "expired")]
    {
        world.clock.advance(SECOND * 60);
        let code = phone.next_code();
        let now = world.clock.now().0;
        world.clock.set(Time(now + Step::ms_left(now) - from_the_end));
        assert_eq!(verdict(&bank, ANA, &code).await, expected, "{from_the_end} ms before the end");
    }
}

#[tokio::test]
async fn with_grace_an_earlier_steps_code_counts_until_a_later_one_was_accepted() {
    let world = World::with_settings("grace_seconds = 40").await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let first = phone.next_code();
    let second = phone.next_code();
    let third = phone.next_code();
    assert_eq!(verdict(&bank, ANA, &first).await, "accepted");
    assert_eq!(verdict(&bank, ANA, &third).await, "accepted");
    assert_eq!(verdict(&bank, ANA, &second).await, "replayed");
}

#[tokio::test]
async fn a_used_code_stays_used_after_a_restart() {
    let mut world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
    world.issuer.restart().await.unwrap();
    assert_eq!(verdict(&bank, ANA, &code).await, "replayed");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn a_replay_at_another_party_is_reported_to_the_holder_once() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let shop = world.party("Shop").await;
    let code = phone.next_code();
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
    for party in [&bank, &shop, &shop] {
        assert_eq!(verdict(party, ANA, &code).await, "replayed");
    }
    let subjects = world.subjects().await;
    assert_eq!(count(&subjects, "A used code was entered at Shop"), 1);
    assert_eq!(count(&subjects, "A used code was entered at Bank"), 0);
}

#[tokio::test]
async fn a_person_is_the_same_in_every_spelling() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.command(&["person", "update", ANA.id, "--username", "A+b@Example.org"]).await;
    let spellings = ["hr-12345678903", "PNOHR-12345678903", " 12345678903 ", "a+B@EXAMPLE.org"];
    for person in spellings {
        let answer = bank.verify(person, &phone.next_code()).await.unwrap();
        assert_eq!((answer.verdict(), &answer.body["person"]), ("accepted", &json!(person)));
    }
    for person in spellings.into_iter().chain(["A+B@example.ORG"]) {
        assert_eq!(bank.verify(person, &phone.wrong_code()).await.unwrap().verdict(), "wrong_code");
    }
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "throttled");
}

#[tokio::test]
async fn a_level_that_is_too_low_spends_nothing() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let vault = world.add_party("Vault", &["--min-level", "high"]).await.unwrap();
    let code = phone.next_code();
    let asking = |level| json!({"person": ANA.id, "code": code, "min_level": level}).to_string();
    assert_eq!(vault.send(asking("low")).await.unwrap().verdict(), "level_too_low");
    assert_eq!(bank.send(asking("high")).await.unwrap().verdict(), "level_too_low");
    assert_eq!(bank.send(asking("substantial")).await.unwrap().verdict(), "accepted");
}

#[tokio::test]
async fn a_repeat_gets_the_original_answer_for_a_minute_while_the_phone_is_active() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Work phone").await;
    let shop = world.party("Shop").await;
    let body =
        |code: &str, id| json!({"person": ANA.id, "code": code, "request_id": id}).to_string();
    let code = phone.next_code();
    let first = bank.send(body(&code, "a")).await.unwrap();
    assert_eq!(first.verdict(), "accepted");
    assert_eq!(bank.send(body(&code, "b")).await.unwrap().verdict(), "replayed");
    assert_eq!(shop.send(body(&code, "a")).await.unwrap().verdict(), "replayed");
    world.clock.advance(SECOND * 60);
    assert_eq!(bank.send(body(&code, "a")).await.unwrap(), first);
    world.clock.advance(SECOND);
    assert_eq!(bank.send(body(&code, "a")).await.unwrap().status, 403);
    assert_eq!(world.events_of("code_accepted").await.len(), 1);

    let code = phone.next_code();
    assert_eq!(bank.send(body(&code, "c")).await.unwrap().verdict(), "accepted");
    ana.delete_phone().await;
    assert_eq!(bank.send(body(&code, "c")).await.unwrap().verdict(), "no_credential");
}

#[tokio::test]
async fn a_sealed_seed_opens_only_in_its_own_row() {
    let world = World::start().await;
    let anas = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.phone_of(IVO).await;
    let ana = format!("(SELECT id FROM person WHERE national_id = '{}')", ANA.id);
    let swap = format!(
        "UPDATE seed SET sealed_seed = (SELECT sealed_seed FROM seed WHERE person = {ana})"
    );
    world.database.execute(&swap).await;
    let code = anas.next_code();
    assert_eq!(verdict(&bank, IVO, &code).await, "no_credential");
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
}
