//! The mail server fails.

use cardpass_demo::Mood;
use cardpass_domain::mail;

use crate::visit::notice;
use crate::world::{ANA, DAY, MINUTE, SECOND, World, count, eventually, verdict};

#[tokio::test]
async fn when_it_is_down_the_person_is_told_and_the_mail_is_retried() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    world.inbox.set_mood(Mood::Down);
    let form = ana.submit(&ana.open("/activate").await, "activate").await;
    eventually(async || ana.reload(&form).await.has("#delivery-delayed")).await;

    world.inbox.set_mood(Mood::Working);
    world.clock.advance(SECOND * 10);

    let mail = world.mail_about("Your code for adding a phone").await;
    eventually(async || !ana.reload(&form).await.has("#delivery-delayed")).await;
    assert!(ana.enter(&form, "email-code", mail.code().unwrap()).await.has("#qr"));
}

#[tokio::test]
async fn when_it_refuses_the_address_the_person_is_told_and_can_ask_again() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    world.inbox.set_mood(Mood::Refusing);
    let form = ana.submit(&ana.open("/activate").await, "activate").await;
    eventually(async || ana.reload(&form).await.has("#delivery-failed")).await;

    world.inbox.set_mood(Mood::Working);
    let (form, code) = ana.mailing(&form, "resend").await;

    assert!(ana.enter(&form, "email-code", &code).await.has("#qr"));
}

#[tokio::test]
async fn an_outage_does_not_hold_up_a_deletion_and_its_notice_survives_a_restart() {
    let mut world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Work phone").await;
    world.subjects().await;
    world.inbox.set_mood(Mood::Down);

    assert_eq!(notice(&ana.delete_phone().await), "deleted");

    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    world.issuer.restart().await.unwrap();
    world.inbox.set_mood(Mood::Working);
    eventually(async || {
        world.clock.advance(MINUTE);
        world.inbox.mails().len() == 3
    })
    .await;
    assert_eq!(count(&world.subjects().await, "Work phone was deleted"), 1);
    assert_eq!(world.database.count("outbox WHERE sealed_mail IS NOT NULL").await, 0);
}

#[tokio::test]
async fn a_code_that_has_run_out_is_never_sent() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    world.inbox.set_mood(Mood::Down);
    let form = ana.submit(&ana.open("/activate").await, "activate").await;
    eventually(async || ana.reload(&form).await.has("#delivery-delayed")).await;
    world.clock.advance(MINUTE * 10);
    world.inbox.set_mood(Mood::Working);
    assert!(world.subjects().await.is_empty());
}

#[tokio::test]
async fn mail_that_was_given_up_is_reported_for_seven_days() {
    let world = World::start().await;
    let given_up = async || mail::given_up(&mut world.node.app.read()).await.unwrap();
    let count_given_up = async || given_up().await.map_or(0, |lost| lost.count);
    let ana = world.visit(ANA).await;
    world.inbox.set_mood(Mood::Refusing);
    let form = ana.submit(&ana.open("/activate").await, "activate").await;
    eventually(async || count_given_up().await == 1).await;
    assert_eq!(given_up().await.unwrap().latest_cause, "the mail server answered 550");

    // The first of these is withdrawn by the second, which runs out.
    world.inbox.set_mood(Mood::Down);
    let form = ana.submit(&ana.submit(&form, "resend").await, "resend").await;
    eventually(async || ana.reload(&form).await.has("#delivery-delayed")).await;
    world.clock.advance(MINUTE * 10);
    world.subjects().await;
    let lost = given_up().await.unwrap();
    assert_eq!((lost.count, lost.latest_at), (2, world.node.app.now()));
    assert!(lost.latest_cause.starts_with("it could not be sent in time: "), "{lost:?}");

    world.clock.advance(DAY * 7 - MINUTE);
    assert_eq!(count_given_up().await, 1);
    world.clock.advance(MINUTE);
    assert_eq!(count_given_up().await, 0);
}

#[tokio::test]
async fn what_became_of_a_mail_is_kept_for_180_days() {
    let world = World::start().await;
    world.phone_of(ANA).await;
    let sent = world.subjects().await.len();
    let rows = format!("outbox WHERE queued_at <= {}", world.node.app.now().0);
    for (days, kept) in [(179, sent), (2, 0)] {
        world.clock.advance(DAY * days);
        let mut conn = world.node.app.write().await.unwrap();
        mail::purge_old(&mut conn).await.unwrap();
        conn.commit().await.unwrap();
        assert_eq!(world.database.count(&rows).await, kept);
    }
}
