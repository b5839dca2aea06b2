//! What protects every page.

use cardpass_demo::{MovableClock, Page};
use reqwest::Method;

use crate::visit::{Visit, notice};
use crate::world::{ANA, MINUTE, SECOND, World};

fn header<'a>(page: &'a Page, name: &str) -> &'a str {
    page.headers.get(name).map_or("", |value| value.to_str().unwrap())
}

#[tokio::test]
async fn every_page_has_a_strict_policy_and_is_never_cached() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let qr_page = ana.qr_page().await;
    let mut pages = vec![world.browser().unwrap().open("/login/card").await.unwrap()];
    let picture = qr_page.attribute("#qr", "src").unwrap();
    for address in ["/help", "/terms", "/phones", "/activate", "/nowhere", &picture] {
        pages.push(ana.open(address).await);
    }
    for page in pages.iter().chain([&qr_page]) {
        let policy = header(page, "content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));
        assert!(policy.contains("frame-ancestors 'none'") && policy.contains("form-action 'self'"));
        assert_eq!(header(page, "cache-control"), "no-store", "{}", page.url);
        assert_eq!(header(page, "x-content-type-options"), "nosniff");
        assert!(!page.has("[style], style, script:not([src])"));
    }
}

#[tokio::test]
async fn cookies_are_secure_and_out_of_scripts_reach() {
    let world = World::start().await;
    world.approve(ANA).await;
    let browser = world.browser().unwrap().with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();
    let browser = browser.step_by_step().unwrap();
    let mut address = "/login/card".to_owned();
    let mut cookies = Vec::new();
    while !address.is_empty() {
        let page = browser.open(&address).await.unwrap();
        cookies.extend(page.headers.get_all("set-cookie").iter().cloned());
        address = header(&page, "location").to_owned();
    }
    assert!(cookies.len() >= 2);
    for cookie in cookies.iter().map(|cookie| cookie.to_str().unwrap()) {
        assert!(
            ["__Host-", "Secure", "HttpOnly", "SameSite=Lax"]
                .iter()
                .all(|attribute| cookie.contains(attribute))
        );
    }
}

#[tokio::test]
async fn a_forged_form_changes_nothing() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    ana.activate("Work phone").await;
    let earlier = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let others = earlier.open("/phones").await.attribute("input[name=csrf]", "value").unwrap();
    let question = ana.submit(&ana.open("/phones").await, "delete-phone").await;
    let declaration = ana.open("/activate").await;
    let qr_page = ana.qr_page().await;
    let before = world.snapshot().await;

    for (page, id) in [
        (&question, "confirm-delete"),
        (&question, "log-out"),
        (&declaration, "activate"),
        (&qr_page, "renew"),
    ] {
        let form = |typed| ana.browser.form(page, id, typed).unwrap();
        for request in [
            form(&[("csrf", "")]),
            ana.browser.form(page, id, &[("csrf", &others)]).unwrap(),
            form(&[]).header("origin", "https://evil.example"),
            form(&[]).header("sec-fetch-site", "same-site"),
        ] {
            let refused = Page::load(request).await.unwrap();
            assert_eq!(
                (refused.status.as_u16(), notice(&refused)),
                (403, "problem-foreign-form".into())
            );
        }
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn a_malformed_request_gets_a_page_and_changes_nothing() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (form, _) = ana.begin().await;
    let before = world.snapshot().await;
    let browser = &ana.browser;
    for (request, status) in [
        (browser.request(Method::GET, "/phones/x%00/delete"), 404),
        (browser.request(Method::GET, "/activations/%ff"), 404),
        (browser.request(Method::GET, "/assets/..%2fmaster.key"), 404),
        (browser.request(Method::GET, "/login/finish?ticket=%"), 403),
        (browser.request(Method::DELETE, "/phones"), 405),
        (browser.request(Method::GET, "/logout"), 405),
        (browser.form(&form, "email-code", &[("step", "skip")]), 400),
        (browser.form(&form, "email-code", &[("code", &"1".repeat(65_536))]), 413),
    ] {
        let page = Page::load(request.unwrap()).await.unwrap();
        assert_eq!(page.status, status, "{}", page.url);
        assert!(page.has("main h1[id]") && page.has("main a.button"), "{}", page.url);
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn a_session_ends_by_logout_after_15_idle_minutes_and_after_12_hours() {
    let world = World::start().await;
    let is_in = async |visit: &Visit<'_>| visit.open("/phones").await.status == 200;
    let leaving = world.visit(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    assert_eq!(notice(&leaving.submit(&leaving.open("/").await, "log-out").await), "logged-out");
    assert_eq!(world.database.count("session").await, 0);

    let idle = Visit::log_in(&world, ANA, &card).await;
    let busy = Visit::log_in(&world, ANA, &card).await;
    for _ in 0..48 {
        world.clock.advance(MINUTE * 15 - SECOND);
        assert!(is_in(&busy).await);
    }
    assert_eq!(notice(&idle.open("/phones").await), "problem-not-logged-in");
    world.clock.advance(SECOND * 48);
    assert!(!is_in(&busy).await);
}

#[tokio::test]
async fn the_open_pages_need_no_login() {
    let mut world = World::start_with(MovableClock::running(), &[]).await;
    let browser = world.browser().unwrap();
    for address in ["/", "/help", "/terms", "/healthz", "/readyz"] {
        assert_eq!(browser.open(address).await.unwrap().status, 200, "{address}");
    }
    world.set("web_app = false");
    world.issuer.restart().await.unwrap();
    assert!(browser.open("/a").await.unwrap().text().contains("Install the Cardpass app"));
}
