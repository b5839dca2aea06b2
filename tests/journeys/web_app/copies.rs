//! A copy of an app is noticed, and nothing else is taken for one.

use cardpass_core::{Error, Standing};
use cardpass_demo::Page;
use cardpass_protocol::{Message, Request};

use super::{App, PIN};
use crate::visit::notice;
use crate::world::{ANA, World, verdict};

#[tokio::test]
async fn once_both_copies_have_been_heard_the_credential_is_suspended_for_good() {
    for requests_between in [1, 5] {
        let world = World::start().await;
        let ana = world.visit(ANA).await;
        let bank = world.party("Bank").await;
        let first = App::activated_in(&world, &ana).await;
        let second = first.copy(&world);
        let code = first.code().await;
        for _ in 1..requests_between {
            assert_eq!(first.sync().await.unwrap(), Standing::Active);
        }

        assert!(matches!(second.unlock(PIN).await, Err(Error::Suspended)));

        assert_eq!(verdict(&bank, ANA, &code).await, "no_credential");
        let mail = world.mail_about("Browser is suspended").await;
        assert!(mail.body.contains("two copies of its app"), "{}", mail.body);
        assert!(ana.open("/phones").await.text().contains("a copy of its app has been used"));
        assert!(world.run(&["person", "lift", ANA.id]).await.is_err());
        assert_eq!(first.sync().await.unwrap(), Standing::Suspended);
        first.call(|core, id| core.sign_off(id)).await.unwrap();
    }
}

#[tokio::test]
async fn a_copy_from_a_time_without_a_network_is_noticed_too() {
    for later_tries in [0, 20] {
        let world = World::start().await;
        let app = App::active(&world).await;
        app.try_without_network(1).await;
        let copy = app.copy(&world);
        app.try_without_network(later_tries).await;

        assert_eq!(copy.sync().await.unwrap(), Standing::Active);
        assert_eq!(app.sync().await.unwrap(), Standing::Suspended);
    }
}

#[tokio::test]
async fn a_lost_answer_is_no_copy_however_long_the_network_then_stays_away() {
    let world = World::start().await;
    let app = App::active(&world).await;
    app.lose_answers(true);
    app.sync().await.unwrap_err();
    app.lose_answers(false);
    app.try_without_network(100).await;

    assert_eq!(app.sync().await.unwrap(), Standing::Active);
}

#[tokio::test]
async fn a_copy_cannot_pass_as_an_app_that_has_no_tokens() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    phone.phone.sync().await.unwrap();

    let request = Request::new(phone.unlocked.credential().id, 1000);
    let sync = Message::Sync { request, protection: None };

    assert_eq!(phone.send_locked(&world, &sync, None).await["standing"], "suspended");
}

#[tokio::test]
async fn a_copy_before_the_first_code_cancels_the_activation() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (first, address) = App::pending(&world, &ana).await;
    let second = first.copy(&world);

    assert_eq!(first.sync().await.unwrap(), Standing::Pending);
    assert_eq!(second.sync().await.unwrap(), Standing::Ended);

    assert_eq!(notice(&ana.open(&address).await), "cancelled-copied");
}

#[tokio::test]
async fn lost_answers_and_requests_that_arrive_late_are_no_copy() {
    let world = World::start().await;
    let app = App::active(&world).await;
    for lost in [1, 3] {
        app.lose_answers(true);
        for _ in 0..lost {
            app.sync().await.unwrap_err();
        }
        app.lose_answers(false);
        assert_eq!(app.sync().await.unwrap(), Standing::Active);
    }

    let sent = app.network.sent.lock().unwrap().split_off(1);
    for body in sent {
        let post = world.browser().unwrap().request(reqwest::Method::POST, "/api/device");
        assert_eq!(Page::load(post.unwrap().body(body)).await.unwrap().status, 409);
    }

    assert_eq!(app.sync().await.unwrap(), Standing::Active);
}

#[tokio::test]
async fn a_restore_of_the_issuer_is_no_copy_and_hides_none() {
    let mut world = World::start().await;
    let app = App::active(&world).await;
    let backup = world.back_up("backup").await;
    let copy = app.copy(&world);
    for _ in 0..3 {
        app.sync().await.unwrap();
    }
    world.lose_the_database().await;
    world.restore(&[&backup, "--accept-revival"]).await;

    for _ in 0..2 {
        assert_eq!(app.sync().await.unwrap(), Standing::Active);
    }
    assert_eq!(copy.sync().await.unwrap(), Standing::Suspended);
}
