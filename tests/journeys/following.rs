//! A phone follows the card that it came from.

use cardpass_demo::{Card, Party, TestCa};
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::cards::revocation;
use cardpass_domain::credentials::suspension::{self, Cause};
use cardpass_protocol::Standing;
use rcgen::RevocationReason::{
    CaCompromise, CertificateHold, KeyCompromise, Superseded, Unspecified,
};
use time::OffsetDateTime;

use crate::visit::{Active, Visit, notice};
use crate::world::{ANA, DAY, IVO, World, count, eventually, verdict};

async fn activate(world: &World, card: &Card, name: &str) -> Active {
    Visit::log_in(world, ANA, card).await.activate(name).await
}

/// Ana with a card and a phone from it, and a bank.
async fn start() -> (World, Card, Active, Party) {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    let phone = activate(&world, &card, "Phone").await;
    let bank = world.party("Bank").await;
    (world, card, phone, bank)
}

async fn works(bank: &Party, phone: &Active) -> bool {
    verdict(bank, ANA, &phone.next_code()).await == "accepted"
}

#[tokio::test]
async fn after_one_refresh_a_revoked_cards_phone_is_refused_and_its_holder_told() {
    let (world, card, phone, bank) = start().await;
    let visit = Visit::log_in(&world, ANA, &card).await;
    let ivos = world.phone_of(IVO).await;
    world.ca.revoke(&card, KeyCompromise);
    world.refresh(&world.ca).await;

    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(verdict(&bank, IVO, &ivos.next_code()).await, "accepted");
    assert_eq!(notice(&visit.open("/phones").await), "problem-not-logged-in");
    assert_eq!(phone.phone.sync().await.unwrap(), Standing::Ended);
    assert!(world.mail_about("Phone has stopped working").await.body.contains("cancelled"));
    assert_eq!(world.events_of("phone_revoked").await[0].data["reason"], "key-compromise");

    world.ca.release(&card);
    world.refresh(&world.ca).await;
    assert_eq!(world.database.count("seed").await, 1);
    assert_eq!(count(&world.subjects().await, "Phone has stopped working"), 1);
}

#[tokio::test]
async fn the_server_follows_a_long_list_by_itself_and_tidies_the_old_one_away() {
    let (world, card, phone, bank) = start().await;
    world.ca.revoke_strangers(20_001);
    world.ca.revoke(&card, Unspecified);
    world.publish_crl(&world.ca, DAY).unwrap();

    world.mail_about("Phone has stopped working").await;
    assert!(!works(&bank, &phone).await);
    world.clock.advance(DAY);
    revocation::tidy(&world.node.app).await.unwrap();
    assert_eq!(world.database.count("crl").await, 1);
    assert_eq!(world.database.count("crl_part WHERE crl NOT IN (SELECT id FROM crl)").await, 0);
}

#[tokio::test]
async fn a_hold_suspends_and_its_end_restores_unless_another_cause_remains() {
    let (world, card, phone, bank) = start().await;
    let id = world.events_of("phone_activated").await[0].data["credential"].parse().unwrap();
    let change = async || Change::begin(&world.node.app, Actor::System).await.unwrap();
    for has_other_cause in [false, true] {
        world.ca.revoke(&card, CertificateHold);
        world.refresh(&world.ca).await;
        assert!(!works(&bank, &phone).await);
        assert_eq!(phone.phone.sync().await.unwrap(), Standing::Suspended);
        if has_other_cause {
            let mut change = change().await;
            suspension::suspend_phone(&mut change, id, Cause::Staff).await.unwrap();
            change.commit().await.unwrap();
        }
        world.ca.release(&card);
        world.refresh(&world.ca).await;
        assert_eq!(works(&bank, &phone).await, !has_other_cause);
    }
    assert_eq!(count(&world.subjects().await, "Phone works again"), 1);
    let page = Visit::log_in(&world, ANA, &card).await.open("/phones").await;
    assert_eq!(
        page.texts(".suspended"),
        [
            "Its codes do not work, because Cardpass has suspended it. Contact Cardpass to find out why."
        ]
    );

    let mut change = change().await;
    suspension::lift_suspension(&mut change, id, Cause::Staff).await.unwrap();
    change.commit().await.unwrap();
    assert!(works(&bank, &phone).await);
}

#[tokio::test]
async fn a_stale_list_leaves_phones_as_they_are() {
    let (world, card, phone, bank) = start().await;
    let other = activate(&world, &world.ca.card(ANA).unwrap(), "Other").await;
    world.ca.revoke(&card, CertificateHold);
    world.refresh(&world.ca).await;
    world.clock.advance(DAY * 60);
    world.command(&["trust", "refresh"]).await;
    assert_eq!((works(&bank, &phone).await, works(&bank, &other).await), (false, true));
}

#[tokio::test]
async fn expiry_is_announced_and_then_leaves_thirty_days() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card =
        world.ca.card_with(ANA, |params| params.not_after = OffsetDateTime::now_utc() + DAY * 40);
    let phone = activate(&world, &card.unwrap(), "Phone").await;
    let bank = world.party("Bank").await;
    for (days, warnings) in [(9, 0), (2, 1), (1, 1), (22, 2), (7, 3), (23, 4), (5, 4)] {
        world.clock.advance(DAY * days);
        world.refresh(&world.ca).await;
        assert_eq!(world.events_of("card_ending").await.len(), warnings, "{days}");
        world.subjects().await;
        assert!(works(&bank, &phone).await);
    }
    let subjects = world.subjects().await;
    assert_eq!(
        subjects.iter().filter(|subject| subject.contains("stops working for logins on")).count(),
        2
    );
    assert_eq!(count(&subjects, "Log in with your new ID card to keep your phones"), 2);

    world.clock.advance(DAY * 2);
    assert!(world.mail_about("Phone has stopped working").await.body.contains("expired"));
    assert!(!works(&bank, &phone).await);
    eventually(async || world.database.count("card WHERE due_at IS NOT NULL").await == 0).await;
}

#[tokio::test]
async fn ticked_phones_are_carried_over_to_a_new_card_and_the_rest_revoked() {
    let (world, old, kept, bank) = start().await;
    let left = activate(&world, &old, "Tablet").await;
    let ivos = world.phone_of(IVO).await;
    let lower = TestCa::new("Lower CA").unwrap();
    world.trust(&lower, &["--level", "low"]).await.unwrap();
    let new = lower.card(ANA).unwrap();
    assert!(!Visit::log_in(&world, ANA, &new).await.open("/phones").await.has("#choose-phones"));
    world.ca.revoke(&old, Superseded);
    world.refresh(&world.ca).await;
    world.mail_about("Log in with your new ID card to keep your phones").await;
    assert!(works(&bank, &left).await);

    let visit = Visit::log_in(&world, ANA, &new).await;
    let page = visit.submit(&visit.open("/phones").await, "choose-phones").await;
    let value = |selector: &str| page.attribute(selector, "value").unwrap();
    let first = value("#phone-1");
    let second = value("#phone-2");
    let csrf = value("[name=csrf]");
    let foreign = &world.events_of("phone_activated").await[2].data["credential"];
    let tick = async |phone: &str| {
        let shown = [&*first, &second, foreign].map(|id| ("shown", id));
        let fields = [&shown[..], &[("csrf", &csrf), ("phone", phone)]].concat();
        visit.browser.submit(&page, "carry-over", &fields).await.unwrap()
    };
    assert!(tick(foreign).await.has("#mistakes"));
    assert!(tick(&first).await.has("#carried-over"));

    assert_eq!(visit.phones().await, ["Phone"]);
    assert_eq!(bank.verify(ANA.id, &kept.next_code()).await.unwrap().body["level"], "low");
    assert!(!works(&bank, &left).await);
    assert_eq!(verdict(&bank, IVO, &ivos.next_code()).await, "accepted");
    world.ca.release(&old);
    world.ca.revoke(&old, KeyCompromise);
    world.clock.advance(DAY * 31);
    world.refresh(&world.ca).await;
    assert!(works(&bank, &kept).await);
    lower.revoke(&new, KeyCompromise);
    world.refresh(&lower).await;
    assert!(!works(&bank, &kept).await);
}

#[tokio::test]
async fn a_superseded_cards_phone_ends_after_thirty_days_or_with_a_graver_reason() {
    for graver in [false, true] {
        let (world, card, phone, bank) = start().await;
        world.ca.revoke(&card, Superseded);
        world.refresh(&world.ca).await;
        world.clock.advance(DAY * 29);
        world.refresh(&world.ca).await;
        assert!(works(&bank, &phone).await);
        if graver {
            world.ca.release(&card);
            world.ca.revoke(&card, KeyCompromise);
        } else {
            world.clock.advance(DAY);
        }
        world.refresh(&world.ca).await;
        assert!(!works(&bank, &phone).await);
    }
}

#[tokio::test]
async fn a_profile_maps_reasons_otherwise() {
    let (world, card, phone, bank) = start().await;
    let other = world.ca.card(ANA).unwrap();
    let others = activate(&world, &other, "Other").await;
    world.ca.revoke(&card, Unspecified);
    world.ca.revoke(&other, CertificateHold);
    let map = ["--on-reason", "unspecified=carry-over", "--on-reason", "hold=revoke"];
    world.trust(&world.ca, &map).await.unwrap();
    assert!(works(&bank, &phone).await);
    assert_eq!(others.phone.sync().await.unwrap(), Standing::Ended);
}

#[tokio::test]
async fn phones_follow_the_ca_of_their_card_too() {
    let world = World::start().await;
    world.approve(ANA).await;
    let below = world.ca.subordinate("Issuing CA").unwrap();
    let bank = world.party("Bank").await;
    world.trust(&below, &[]).await.unwrap();
    let phone = activate(&world, &below.card(ANA).unwrap(), "Phone").await;

    let error = world.run(&["trust", "remove", "Issuing CA"]).await.unwrap_err();
    assert!(error.to_string().contains("--suspend-phones"), "{error}");
    assert!(works(&bank, &phone).await);
    world.command(&["trust", "remove", "Issuing CA", "--suspend-phones"]).await;
    assert_eq!(phone.phone.sync().await.unwrap(), Standing::Suspended);
    world.trust(&below, &[]).await.unwrap();
    assert!(works(&bank, &phone).await);

    world.ca.revoke(&below.as_card().unwrap(), CaCompromise);
    world.refresh(&world.ca).await;
    assert_eq!(phone.phone.sync().await.unwrap(), Standing::Ended);
}

#[tokio::test]
async fn a_card_that_was_on_hold_before_it_had_a_phone_is_followed_into_its_next_hold() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    let bank = world.party("Bank").await;
    Visit::log_in(&world, ANA, &card).await;
    world.ca.revoke(&card, CertificateHold);
    world.refresh(&world.ca).await;
    world.ca.release(&card);
    world.refresh(&world.ca).await;
    let phone = activate(&world, &card, "Phone").await;
    world.ca.revoke(&card, CertificateHold);
    world.refresh(&world.ca).await;
    assert!(!works(&bank, &phone).await);
}

#[tokio::test]
async fn the_time_to_carry_over_stops_when_the_card_is_good_again() {
    let (world, card, phone, bank) = start().await;
    world.ca.revoke(&card, CertificateHold);
    world.trust(&world.ca, &["--on-reason", "hold=carry-over"]).await.unwrap();
    world.ca.release(&card);
    world.refresh(&world.ca).await;
    world.clock.advance(DAY * 31);
    world.refresh(&world.ca).await;
    assert!(works(&bank, &phone).await);
}
