//! A lost phone, without the card.

use cardpass_demo::Page;
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::credentials::suspension::{self, Cause};

use crate::account::{PASSWORD, fill};
use crate::visit::notice;
use crate::visit::send_anew;
use crate::world::{ANA, DAY, IVO, World, verdict};

async fn report(world: &World, password: &str) -> Page {
    let typed = [("username", ANA.id), ("password", password)];
    fill(&world.browser().unwrap(), "/lost/password", "lost-password", &typed).await
}

#[tokio::test]
async fn the_password_alone_suspends_every_phone_and_only_a_card_login_lifts_that() {
    let world = World::start().await;
    let (ana, lost) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let kept = ana.activate("Kept").await;
    let ivos = world.phone_of(IVO).await;
    let thief = world.log_in_by_password(ANA, &lost).await;
    assert!(report(&world, "Wrong 123").await.has("#mistakes"));
    assert_eq!(verdict(&bank, ANA, &lost.next_code()).await, "accepted");

    let done = report(&world, PASSWORD).await;

    assert_eq!(notice(&done), "phones-suspended");
    assert!(!done.has("#log-out") && !done.text().contains("Kept"));
    assert_eq!(verdict(&bank, ANA, &lost.next_code()).await, "no_credential");
    assert_eq!(verdict(&bank, ANA, &kept.code()).await, "no_credential");
    assert_eq!(verdict(&bank, IVO, &ivos.code()).await, "accepted");
    assert_eq!(notice(&thief.open("/phones").await), "problem-not-logged-in");
    let (browser, form) = world.show_password(ANA.id, PASSWORD).await;
    let refused = browser.submit(&form, "login-code", &[("code", &lost.code())]).await.unwrap();
    assert_eq!(notice(&refused), "code-no-phone");

    assert!(ana.fill(&kept.page("found"), "found", &[]).await.has("#done-found"));
    assert_eq!(verdict(&bank, ANA, &kept.next_code()).await, "accepted");
    assert_eq!(verdict(&bank, ANA, &lost.code()).await, "wrong_code");
    let by_password = world.log_in_by_password(ANA, &kept).await;
    let csrf = by_password.open("/phones").await.attribute("[name=csrf]", "value").unwrap();
    let forced = by_password.browser.request(reqwest::Method::POST, &lost.page("found")).unwrap();
    assert_eq!(
        notice(&Page::load(forced.form(&[("csrf", csrf)])).await.unwrap()),
        "problem-needs-card"
    );
}

#[tokio::test]
async fn a_mailed_link_suspends_once_and_not_by_being_opened_and_the_ra_lifts_only_that() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.ask_for_link("/lost/mail", "lost-mail", ANA.id).await;
    let link = world.link_in("Suspend your lost phone", "not-me").await;
    let browser = world.browser().unwrap();
    let before = world.snapshot().await;
    let question = browser.open(&link).await.unwrap();
    browser.request(reqwest::Method::HEAD, &link).unwrap().send().await.unwrap();
    let from_elsewhere =
        browser.form(&question, "not-me", &[]).unwrap().header("sec-fetch-site", "cross-site");
    assert_eq!(notice(&Page::load(from_elsewhere).await.unwrap()), "problem-foreign-form");
    for other_use in ["/reset/", "/undo/", "/new-password/"] {
        assert_eq!(browser.open(&link.replace("/not-me/", other_use)).await.unwrap().status, 410);
    }
    assert_eq!(world.snapshot().await, before);

    assert_eq!(
        notice(&browser.submit(&question, "not-me", &[]).await.unwrap()),
        "phones-suspended"
    );
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");

    world.command(&["person", "lift", ANA.id]).await;
    assert_eq!(notice(&send_anew(&browser, &question, "not-me", &[]).await), "link-unusable");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    let mut change = Change::begin(&world.node.app, Actor::System).await.unwrap();
    suspension::suspend_phone(&mut change, phone.unlocked.credential().id, Cause::Staff)
        .await
        .unwrap();
    change.commit().await.unwrap();
    assert!(world.run(&["person", "lift", ANA.id]).await.is_err());
    assert_eq!(world.command(&["person", "phones", ANA.id]).await[0]["suspended"][0], "staff");
}

#[tokio::test]
async fn every_notice_has_its_own_link_for_30_days_and_no_code_comes_with_one() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    for _ in 0..5 {
        verdict(&bank, ANA, &phone.wrong_code()).await;
    }
    ana.delete_phone().await;
    let browser = world.browser().unwrap();
    let mut links = Vec::new();
    for subject in world.subjects().await.iter().filter(|subject| !subject.starts_with("Your code"))
    {
        links.push(world.link_in(subject, "not-me").await);
    }
    assert_eq!(links.len(), 4);
    assert!(!world.mail_about("Your code for adding a phone").await.body.contains("/not-me/"));
    let stored = world.snapshot().await.concat();
    for (days, status) in [(29, 200), (1, 410)] {
        world.clock.advance(DAY * days);
        for link in &links {
            assert_eq!(browser.open(link).await.unwrap().status, status);
            assert!(!stored.contains(link.rsplit('/').next().unwrap()));
        }
    }
}

#[tokio::test]
async fn a_report_stops_an_activation_under_way_and_a_deletion_says_what_is_still_suspended() {
    let world = World::start().await;
    let (ana, _) = world.settled(ANA).await;
    ana.activate("Kept").await;
    let qr_page = ana.qr_page().await;
    let intruders = ana.claim(&qr_page, "Intruder's").await;
    let form = ana.reload(&qr_page).await;

    report(&world, PASSWORD).await;

    let stopped = ana.enter(&form, "first-code", &intruders.next_code()).await;
    assert_eq!(notice(&stopped), "cancelled-loss_reported");
    assert_eq!(notice(&ana.delete_phone().await), "deleted-others-suspended");
    assert_eq!(ana.phones().await, ["Kept"]);
}
