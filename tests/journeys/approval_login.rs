//! Logging in to the portal by approving in the app.

use cardpass_demo::{Browser, Page};

use crate::account::fill;
use crate::visit::notice;
use crate::world::{ANA, MINUTE, World};

/// Begins a login in a new browser. Returns the browser, its page and the number that it shows.
async fn begin(world: &World, name: &str) -> (Browser, Page, String) {
    let browser = world.browser().unwrap();
    let page = fill(&browser, "/login/approval", "approval-login", &[("username", name)]).await;
    let number = page.texts("#number").concat();
    (browser, page, number)
}

#[tokio::test]
async fn the_approval_opens_one_session_in_the_browser_that_began_and_no_sensitive_page() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let (browser, page, number) = begin(&world, ANA.id).await;
    assert!(browser.submit(&page, "approved", &[]).await.unwrap().has("#early"));
    let shown = phone.waiting().await.remove(0);
    assert_eq!(
        (shown.party_name.as_str(), shown.text.as_str()),
        (
            "Cardpass",
            "Log in to Cardpass, and so to all its services\nBegun at: Cardpass\nFrom: 127.0.0.1"
        )
    );
    phone.approve(&shown, &number).await.unwrap();
    assert!(
        !world.browser().unwrap().submit(&page, "approved", &[]).await.unwrap().has("#log-out")
    );
    assert_eq!(browser.open("/login/number/stage").await.unwrap().body, b"over");
    assert_eq!(browser.submit(&page, "approved", &[]).await.unwrap().url.path(), "/phones");
    assert!(browser.open("/activity").await.unwrap().text().contains("by approving on Work phone"));
    for sensitive in ["/account/password", "/account/email", "/activate"] {
        assert_eq!(browser.open(sensitive).await.unwrap().status, 403, "{sensitive}");
    }
    assert_eq!(notice(&browser.submit(&page, "approved", &[]).await.unwrap()), "approval-over");
}

#[tokio::test]
async fn a_stranger_cannot_tell_who_exists_and_a_no_or_a_late_browser_gets_no_session() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let (real, page, number) = begin(&world, ANA.id).await;
    let (other, decoy, other_number) = begin(&world, "nobody").await;
    assert_eq!(page.text().replace(&number, ""), decoy.text().replace(&other_number, ""));
    assert_eq!(other.open("/login/number/stage").await.unwrap().body, b"waiting");
    phone.approve(&phone.waiting().await[0], &number).await.unwrap();
    world.clock.advance(MINUTE * 3);
    for browser in [real, other] {
        assert_eq!(notice(&browser.submit(&page, "approved", &[]).await.unwrap()), "approval-over");
    }
    let (browser, page, _) = begin(&world, ANA.id).await;
    phone.phone.decline(&phone.waiting().await[0].id, true).await.unwrap();
    assert_eq!(notice(&browser.submit(&page, "approved", &[]).await.unwrap()), "approval-over");
    assert!(begin(&world, ANA.id).await.1.has("#number") && phone.waiting().await.is_empty());
}

#[tokio::test]
async fn an_issuer_can_turn_it_off() {
    let world = World::with_settings("approval_login = false").await;
    let browser = world.browser().unwrap();
    assert!(!browser.open("/").await.unwrap().has("#log-in-approval"));
    assert_eq!(browser.open("/login/approval").await.unwrap().status, 404);
}
