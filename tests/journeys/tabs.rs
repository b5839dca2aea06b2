//! A login belongs to its tab: each ends at its own service, and each page leads back there.

use cardpass_demo::{Browser, Holder, Page};

use crate::account::PASSWORD;
use crate::clients::{Client, click, go, press, returned};
use crate::scan_login::link;
use crate::visit::{Active, notice};
use crate::world::{ANA, IVO, SECOND, World};

const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
const ANAS_PASSWORD: [(&str, &str); 2] = [("username", ANA.id), ("password", PASSWORD)];

#[derive(Debug, Clone, Copy)]
enum Way {
    Card,
    Password,
    Scan,
    Prompt,
}

/// Goes from a service to the last page before the login.
async fn begin(way: Way, browser: &Browser, service: &Client<'_>) -> Page {
    let request = service.request(&[("state", service.get("name")), ("prompt", "login consent")]);
    let page = go(browser, &request).await;
    match way {
        Way::Card | Way::Scan => page,
        Way::Password => {
            let form = click(browser, &page, "#log-in-password").await;
            press(browser, &form, "password-login", &ANAS_PASSWORD).await
        }
        Way::Prompt => {
            let form = click(browser, &page, "#log-in-approval").await;
            press(browser, &form, "approval-login", &ANAS_PASSWORD[..1]).await
        }
    }
}

async fn finish(way: Way, browser: &Browser, page: &Page, phone: &Active, service: &str) -> Page {
    match way {
        Way::Card => return click(browser, page, "#log-in").await,
        Way::Password => {
            return press(browser, page, "login-code", &[("code", &phone.next_code())]).await;
        }
        Way::Scan => assert!(phone.scan_and_approve(&link(page)).await.contains(service)),
        Way::Prompt => {
            let waiting = phone.waiting().await;
            let own = waiting.iter().find(|approval| approval.text.contains(service)).unwrap();
            phone.approve(own, &page.texts("#number").concat()).await.unwrap();
        }
    }
    press(browser, page, "approved", &[]).await
}

async fn three_tabs(ways: [Way; 3]) {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let browser = ana.browser;
    let mut services = Vec::new();
    for name in ["Bank", "Shop", "Wiki"] {
        services.push(world.client(name, "").await);
    }
    for order in ORDERS {
        press(&browser, &go(&browser, "/phones").await, "log-out", &[]).await;
        world.clock.advance(SECOND);
        let mut tabs = Vec::new();
        for (service, way) in services.iter().zip(ways) {
            tabs.push(begin(way, &browser, service).await);
        }
        assert_eq!(services[0].silently(&browser, &[]).await, "login_required");
        browser.open("/").await.unwrap();

        // All three log in before any agrees, so two consent pages are of replaced sessions.
        for tab in order {
            let name = services[tab].get("name");
            tabs[tab] = finish(ways[tab], &browser, &tabs[tab], &phone, name).await;
        }
        for tab in order {
            let back = press(&browser, &tabs[tab], "agree", &[]).await;
            assert_eq!(returned(&back, "state"), services[tab].get("name"), "{ways:?} {order:?}");
            assert_eq!(services[tab].redeem(&back).await["aud"], services[tab].get("id"));
        }
    }
}

#[tokio::test]
async fn three_tabs_end_at_their_own_services_by_card() {
    three_tabs([Way::Card; 3]).await;
}

#[tokio::test]
async fn three_tabs_end_at_their_own_services_by_password() {
    three_tabs([Way::Password; 3]).await;
}

#[tokio::test]
async fn three_tabs_end_at_their_own_services_by_scanning() {
    three_tabs([Way::Scan; 3]).await;
}

#[tokio::test]
async fn three_tabs_end_at_their_own_services_by_prompt() {
    three_tabs([Way::Prompt; 3]).await;
}

#[tokio::test]
async fn three_tabs_end_at_their_own_services_by_different_ways() {
    three_tabs([Way::Scan, Way::Card, Way::Password]).await;
}

#[tokio::test]
async fn a_tab_that_waits_goes_on_by_itself_once_another_has_logged_in() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let wiki = world.client("Wiki", "--skip-consent").await;
    let browser = world.browser().unwrap();
    let waiting = go(&browser, &wiki.request(&[])).await;

    // "Log in and delete the lost phone" is no part of the service's login.
    let password = click(&browser, &waiting, "#log-in-password").await;
    let lost = click(&browser, &password, "a[href^='/lost']").await;
    let with_card = browser.with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();
    assert!(click(&with_card, &lost, "main a[href^='/login/card']").await.has("#delete-phone"));

    assert_eq!(crate::scan_login::stage(&browser, &waiting, "").await, "over");
    wiki.redeem(&go(&browser, waiting.url.as_str()).await).await;
    assert!(phone.waiting().await.is_empty());
}

/// Asserts that a page names the bank, and leads back to it.
async fn assert_leads_back(browser: &Browser, page: &Page) {
    assert_eq!(page.texts("#service span"), ["You are logging in to Bank"], "{}", page.url);
    assert!(!page.headers.contains_key("cross-origin-opener-policy"), "{}", page.url);
    let back = press(browser, page, "cancel", &[]).await;
    assert_eq!([returned(&back, "error"), returned(&back, "state")], ["access_denied", "st&te č"]);
}

#[tokio::test]
async fn every_page_of_a_login_names_the_service_and_leads_back_to_it() {
    let world = World::with_settings("web_eid = true").await;
    world.settled(ANA).await;
    world.approve(IVO).await;
    let bank = world.client("Bank", "").await;
    let browser = world.browser().unwrap();
    let ways = go(&browser, &bank.request(&[])).await;
    let password = click(&browser, &ways, "#log-in-password").await;
    let reset = click(&browser, &password, "a[href^='/reset']").await;
    let no_card = click(&browser, &ways, "#log-in").await;
    assert_eq!(notice(&no_card), "card-no_certificate");
    let mut pages = vec![
        click(&browser, &ways, "#log-in-web-eid").await,
        click(&browser, &ways, "footer a").await,
        press(&browser, &ways, "language", &[("language", "en")]).await,
        press(&browser, &password, "password-login", &[("username", ANA.id)]).await,
        press(&browser, &password, "password-login", &ANAS_PASSWORD).await,
        press(&browser, &reset, "reset", &ANAS_PASSWORD[..1]).await,
    ];

    // Ivo logs in after the refused card, sees that he is the wrong person, and logs out.
    let with_card = |holder| browser.with_card(Some(&world.ca.card(holder).unwrap())).unwrap();
    let terms = click(&with_card(IVO), &no_card, "main a.button").await;
    let consent = press(&browser, &terms, "accept-terms", &[]).await;
    let logged_out = press(&browser, &consent, "log-out", &[]).await;
    let again = click(&browser, &logged_out, "#onward").await;
    let anas_consent = click(&with_card(ANA), &again, "#log-in").await;
    bank.redeem(&press(&browser, &anas_consent, "agree", &[]).await).await;
    let stale = press(&browser, &consent, "agree", &[]).await;
    assert_eq!(notice(&stale), "problem-foreign-form");

    pages.extend([ways, password, reset, no_card, terms, consent, logged_out, again, stale]);
    for page in pages {
        assert_leads_back(&browser, &page).await;
    }
    let phones = browser.open("/phones").await.unwrap();
    assert_eq!(phones.headers["cross-origin-opener-policy"], "same-origin");
}

#[tokio::test]
async fn a_service_that_needs_a_higher_level_offers_only_the_ways_that_reach_it() {
    let world = World::start().await;
    world.approve(ANA).await;
    world.trust(&world.ca, &["--level", "substantial"]).await.unwrap();
    let bank = world.client("Bank", "--min-level high --skip-consent").await;
    let browser = world.browser().unwrap().with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();

    let page = go(&browser, &bank.request(&[])).await;
    assert_eq!(page.heading(), "This service needs your ID card");
    assert_eq!(page.texts("main a"), ["Log in with your ID card"]);
    let too_low = click(&browser, &page, "#log-in").await;
    assert_eq!(too_low.heading(), "This card cannot log in to Bank");
    assert_leads_back(&browser, &too_low).await;
}

#[tokio::test]
async fn after_a_login_that_fell_short_the_persons_own_phones_decide_what_is_offered() {
    let world = World::with_settings("initial_level = 'low'").await;
    let ana = world.visit(ANA).await;
    let low = ana.activate("Low").await;
    let other = ana.activate("Other").await;
    let bank = world.client("Bank", "--min-level substantial --skip-consent").await;
    let browser = low.log_in_by_scanning(&world).await;
    let page = go(&browser, &bank.request(&[])).await;
    assert!(notice(&page) == "sso-level" && !page.has("#login-qr, #log-in-password"));

    ana.fill(&other.page("level"), "raise", &[]).await;
    let page = go(&browser, &bank.request(&[])).await;
    assert_eq!(notice(&page), "sso-stronger");
    other.scan_and_approve(&link(&page)).await;
    assert_eq!(
        bank.redeem(&press(&browser, &page, "approved", &[]).await).await["acr"],
        "substantial"
    );
}

#[tokio::test]
async fn a_newcomer_who_registers_from_a_services_login_reaches_the_form() {
    let world = World::with_settings("open_registration = true\nrequired_data = ['email']").await;
    let newcomer = Holder { email: "new@example.org", ..IVO };
    let bank = world.client("Bank", "").await;
    let browser =
        world.browser().unwrap().with_card(Some(&world.ca.card(newcomer).unwrap())).unwrap();

    let unknown = click(&browser, &go(&browser, &bank.request(&[])).await, "#log-in").await;
    assert_eq!(notice(&unknown), "card-not_registered");
    let terms = click(&browser, &unknown, "main a.button").await;
    let address = press(&browser, &terms, "accept-terms", &[]).await;
    let code = press(&browser, &address, "new-email", &[("email", newcomer.email)]).await;
    let mail = world.inbox.wait_for(0, |mail| mail.code().is_some()).await.unwrap();
    let form = press(&browser, &code, "address-code", &[("code", mail.code().unwrap())]).await;
    assert_leads_back(&browser, &form).await;

    let filed = press(&browser, &form, "apply", &[]).await;
    assert_eq!(notice(&filed), "sso-not-approved");
    assert_leads_back(&browser, &filed).await;
}

#[tokio::test]
async fn no_on_the_consent_page_ends_an_earlier_yes_and_going_back_does_not() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.client("Bank", "--attribute name").await;
    let tokens = bank.tokens(&ana.browser).await;
    let consent = go(&ana.browser, &bank.request(&[("prompt", "consent")])).await;
    assert_leads_back(&ana.browser, &consent).await;
    assert!(bank.user_info(&tokens).await.is_some());

    let back = press(&ana.browser, &consent, "disagree", &[]).await;
    assert_eq!(returned(&back, "error"), "access_denied");
    assert_eq!(bank.user_info(&tokens).await, None);
    assert_eq!(bank.silently(&ana.browser, &[]).await, "consent_required");
    let answer = bank.api.verify(ANA.id, &phone.next_code()).await.unwrap();
    assert!(answer.verdict() == "accepted" && answer.body.get("attributes").is_none());
}
