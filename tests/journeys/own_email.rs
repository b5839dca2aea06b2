//! Confirming and changing the e-mail address.

use cardpass_demo::{Holder, Page};

use crate::account::{PASSWORD, fill, mistake};
use crate::visit::{Visit, notice, other_than};
use crate::world::{ANA, DAY, MINUTE, World, verdict};

const CHANGED: &str = "Your e-mail address was changed";

/// The form for the code, and the code that went to the address.
async fn ask(world: &World, ana: &Visit<'_>, address: &str) -> (Page, String) {
    let earlier = world.subjects().await.len();
    let form = ana.fill("/account/email", "new-email", &[("email", address)]).await;
    let mail = world.inbox.wait_for(earlier, |mail| mail.to == address).await.unwrap();
    (form, mail.code().unwrap().into())
}

pub async fn change(world: &World, ana: &Visit<'_>, address: &str) {
    let (form, code) = ask(world, ana, address).await;
    assert_eq!(ana.enter(&form, "address-code", &code).await.texts("#email"), [address]);
}

async fn present(world: &World) -> serde_json::Value {
    world.command(&["person", "list"]).await[0]["email"].take()
}

#[tokio::test]
async fn a_change_needs_a_fresh_card_login_and_the_code_in_the_same_session() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let by_password = world.log_in_by_password(ANA, &phone).await;
    assert_eq!(notice(&by_password.open("/account/email").await), "problem-needs-card");
    let refused = ana
        .fill("/account/email", "new-email", &[("email", "a@b.example\r\nBcc: c@d.example")])
        .await;
    assert!(mistake(&refused).starts_with("Enter an e-mail address"));

    let (form, code) = ask(&world, &ana, "new@example.org").await;
    assert_eq!(notice(&by_password.open("/account/email/code").await), "address-code-ended");
    for _ in 0..4 {
        assert!(ana.enter(&form, "address-code", other_than(&code)).await.has("#mistakes"));
    }
    assert_eq!(
        notice(&ana.enter(&form, "address-code", other_than(&code)).await),
        "address-code-ended"
    );
    assert_eq!(notice(&ana.enter(&form, "address-code", &code).await), "address-code-ended");
    let (form, code) = ask(&world, &ana, "new@example.org").await;
    world.clock.advance(MINUTE * 10);
    assert_eq!(notice(&ana.enter(&form, "address-code", &code).await), "address-code-ended");
    assert_eq!(notice(&ana.open("/account/email").await), "problem-needs-card");
    assert_eq!(present(&world).await, ANA.email);
}

#[tokio::test]
async fn after_a_change_mail_goes_to_the_new_address_and_the_old_ones_links_stop() {
    let world = World::start().await;
    let (ana, _) = world.settled(ANA).await;
    let old_link = world.link_in("Work phone was added", "not-me").await;

    change(&world, &ana, "new@example.org").await;

    let told = world.mail_about(CHANGED).await;
    assert!(told.to == ANA.email && told.body.contains("new@example.org"));
    ana.delete_phone().await;
    assert_eq!(world.mail_about("Work phone was deleted").await.to, "new@example.org");
    assert_eq!(notice(&ana.open(&old_link).await), "link-unusable");
    let undo = world.link_in(CHANGED, "undo").await;
    world.clock.advance(DAY * 7);
    assert_eq!(notice(&ana.open(&undo).await), "undo-unusable");
}

#[tokio::test]
async fn the_undo_outlives_a_second_change_and_throws_the_intruder_out() {
    let world = World::start().await;
    let own = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.clock.advance(MINUTE);
    let as_intruder = Holder { email: "second@example.org", ..ANA };
    let intruder = Visit::log_in(&world, as_intruder, &world.ca.card(ANA).unwrap()).await;
    change(&world, &intruder, "first@example.org").await;
    let undo = world.link_in(CHANGED, "undo").await;
    change(&world, &intruder, "second@example.org").await;
    let intruders_undo = world.link_in(CHANGED, "undo").await;
    let added = intruder.activate("Added").await;
    intruder.set_password(PASSWORD).await;
    let browser = world.browser().unwrap();
    browser.open(&undo).await.unwrap();
    assert_eq!(present(&world).await, "second@example.org");

    assert_eq!(notice(&fill(&browser, &undo, "undo", &[]).await), "email-restored");

    assert_eq!(present(&world).await, ANA.email);
    assert_eq!(world.mail_about("Your e-mail address is back").await.to, ANA.email);
    let told = world.mail_about("The change of your e-mail address was undone").await;
    assert!(told.to == "second@example.org" && !told.body.contains("/not-me/"));
    assert!(!world.show_password(ANA.id, PASSWORD).await.1.has("#login-code"));
    assert_eq!(notice(&intruder.open("/phones").await), "problem-not-logged-in");
    assert_eq!(notice(&browser.open(&intruders_undo).await.unwrap()), "undo-unusable");
    assert_eq!(verdict(&bank, ANA, &added.next_code()).await, "wrong_code");
    assert_eq!(verdict(&bank, ANA, &own.code()).await, "accepted");
}

#[tokio::test]
async fn an_address_that_the_register_has_is_confirmed_by_its_code_five_times_an_hour_at_most() {
    let world = World::start().await;
    let moved = Holder { email: "moved@example.org", ..ANA };
    world.approve(ANA).await;
    world.command(&["person", "update", ANA.id, "--email", moved.email]).await;
    let ana = Visit::log_in(&world, moved, &world.ca.card(ANA).unwrap()).await;
    assert!(ana.open("/phones").await.has("#not-approved a"));
    assert_eq!(ana.open("/account/email").await.attribute("#email", "value").unwrap(), moved.email);
    for _ in 0..4 {
        ask(&world, &ana, moved.email).await;
    }
    change(&world, &ana, moved.email).await;

    ana.activate("Phone").await;
    assert!(!world.subjects().await.contains(&CHANGED.into()));
    assert_eq!(
        notice(&ana.fill("/account/email", "new-email", &[("email", ANA.email)]).await),
        "too-often"
    );
}

#[tokio::test]
async fn nobody_undoes_an_address_that_the_ra_has_set() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    change(&world, &ana, "new@example.org").await;
    let undo = world.link_in(CHANGED, "undo").await;

    world.command(&["person", "update", ANA.id, "--email", "safe@example.org"]).await;

    assert_eq!(notice(&ana.open(&undo).await), "undo-unusable");
}
