//! The app's files, its level, its long poll and its subscriptions.

use std::time::Duration;

use cardpass_core::{Error, PushSubscription, Standing, Unlock};
use serde_json::{Value, json};

use super::{App, PIN};
use crate::visit::link;
use crate::world::{ANA, IVO, World};

async fn folder(world: &World) -> String {
    let page = world.browser().unwrap().open("/app/").await.unwrap();
    page.attribute("script", "src").unwrap().replace("main.js", "")
}

#[tokio::test]
async fn the_app_has_the_issuers_name_and_texts_and_a_new_version_when_they_change() {
    let mut world = World::with_settings("issuer_name = 'R&D <č>'").await;
    let browser = world.browser().unwrap();
    let page = browser.open("/a").await.unwrap();
    assert_eq!((page.url.path(), page.texts("header strong")), ("/app/", vec!["R&D <č>".into()]));
    let policy = page.headers["content-security-policy"].to_str().unwrap();
    assert!(policy.contains("script-src 'self' 'wasm-unsafe-eval';") && !policy.contains("inline"));
    let before = folder(&world).await;

    std::fs::create_dir(world.data().join("pages")).unwrap();
    let german = "language-name = Deutsch\napp-wrong-pin = { $issuer }: noch { $count }";
    std::fs::write(world.data().join("pages/de.ftl"), german).unwrap();
    world.issuer.restart().await.unwrap();

    let after = folder(&world).await;
    assert_eq!(browser.open(&format!("{before}main.js")).await.unwrap().status, 404);
    let issuer = browser.open(&format!("{after}issuer.json")).await.unwrap();
    let texts = &serde_json::from_slice::<Value>(&issuer.body).unwrap()["languages"][0]["texts"];
    assert_eq!([&texts["wrong-pin"], &texts["back"]], ["R&D <č>: noch {count}", "Back"]);
}

#[tokio::test]
async fn it_is_on_unless_a_native_app_is_named_or_it_is_turned_off() {
    for (settings, is_on) in [
        ("", true),
        ("web_app = false", false),
        ("ios_apps = ['ABCDE12345.org.example.id']", false),
        ("ios_apps = ['ABCDE12345.org.example.id']\nweb_app = true", true),
    ] {
        let world = World::with_settings(settings).await;
        let ana = world.visit(ANA).await;
        assert_eq!(ana.open("/app/").await.status == 200, is_on, "{settings}");
        assert_eq!(ana.open("/activate").await.has("#install-qr"), is_on, "{settings}");

        let link = link(&ana.qr_page().await);
        let pin = Unlock::online_pin(PIN).unwrap();
        let app = App::empty(&world);
        let claim = app.call(move |core, _| core.activate(&link, "Browser", &pin)).await;
        assert_eq!(claim.is_ok(), is_on, "{settings}");
    }
}

#[tokio::test]
async fn keys_in_software_are_shown_and_never_reach_high() {
    let world = World::with_settings("initial_level = 'high'\nceiling = 'high'").await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let app = App::activated_in(&world, &ana).await;

    let phones = ana.open("/phones").await;
    assert!(phones.has(".software-keys") && !phones.has("a.level"));
    let token = phones.attribute("[name=csrf]", "value").unwrap();
    let raise = ana.browser.request(reqwest::Method::POST, &format!("/phones/{}/level", app.id));
    raise.unwrap().form(&[("csrf", &*token), ("level", "high")]).send().await.unwrap();

    assert_eq!(bank.verify(ANA.id, &app.code().await).await.unwrap().body["level"], "substantial");
    let help_desk = world.staff(IVO, "help-desk", "").await;
    assert!(help_desk.open(&world.page_of(ANA).await).await.has(".software-keys"));
    let native = ana.activate("Native").await;
    assert_eq!(bank.verify(ANA.id, &native.next_code()).await.unwrap().body["level"], "high");
}

#[tokio::test]
async fn an_unfinished_activation_is_offered_on_the_list_of_phones() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    assert!(!ana.open("/phones").await.has("#unfinished"));
    let (app, _) = App::pending(&world, &ana).await;

    let address = ana.open("/phones").await.attribute("#continue-activation", "href").unwrap();
    let done = ana.fill(&address, "first-code", &[("code", &app.code().await)]).await;

    assert!(done.has("#activated") && !done.has("#unfinished"));
}

#[tokio::test]
async fn a_long_poll_ends_with_a_request_or_a_deletion_and_holds_no_other_call_up() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let app = App::activated_in(&world, &ana).await;
    let wait = async || {
        let revision = app.call(|core, id| core.status(id)).await.unwrap().revision.unwrap();
        let core = app.core.clone();
        let id = app.id;
        let waiting = tokio::task::spawn_blocking(move || core.wait_for_change(id, &revision));
        assert_eq!(app.sync().await.unwrap(), Standing::Active);
        tokio::time::sleep(Duration::from_millis(500)).await;
        assert!(!waiting.is_finished());
        async move || waiting.await.unwrap().unwrap()
    };

    let has_changed = wait().await;
    bank.ask(ANA.id, "Pay").await.unwrap();
    assert!(has_changed().await);

    let has_changed = wait().await;
    ana.delete_phone().await;
    assert!(has_changed().await);
}

#[tokio::test]
async fn a_subscription_is_taken_only_at_a_browser_makers_host() {
    let world = World::start().await;
    let app = App::active(&world).await;
    for (endpoint, is_taken) in [
        ("https://fcm.googleapis.com/fcm/send/1", true),
        ("https://web.push.apple.com/1", true),
        ("https://updates.push.services.mozilla.com/wpush/v2/1", true),
        ("http://fcm.googleapis.com/1", false),
        ("https://fcm.googleapis.com@127.0.0.1/1", false),
        ("https://fcm.googleapis.com.example.org/1", false),
        ("https://localhost/1", false),
    ] {
        let keys = json!({"endpoint": endpoint, "p256dh": "A".repeat(87), "auth": "A".repeat(22)});
        let subscription: PushSubscription = serde_json::from_value(keys).unwrap();
        let outcome = app.call(move |core, id| core.set_web_push(id, &subscription)).await;
        assert_eq!(outcome.is_ok(), is_taken, "{endpoint}");
        assert!(matches!(outcome, Ok(()) | Err(Error::Refused(_))));
    }
}
