//! Logging in with a password and a code, and the reset of a forgotten password.

use cardpass_demo::Page;
use futures_util::future::join_all;

use crate::account::{PASSWORD, fill, mistake};
use crate::visit::html;
use crate::visit::notice;
use crate::visit::send_anew;
use crate::world::{ANA, IVO, MINUTE, SECOND, World, count, verdict};

async fn password_is_accepted_from(
    world: &World,
    client_address: &str,
    name: &str,
    password: &str,
) -> bool {
    let browser = world.browser().unwrap();
    let form = browser.open("/login/password").await.unwrap();
    let request =
        browser.form(&form, "password-login", &[("username", name), ("password", password)]);
    Page::load(request.unwrap().header("x-forwarded-for", client_address))
        .await
        .unwrap()
        .has("#login-code")
}

#[tokio::test]
async fn a_password_and_a_code_log_in_at_the_phones_level_and_spend_the_code() {
    let world = World::with_settings("initial_level = 'low'").await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let chosen = ana.fill("/account/username", "new-username", &[("username", " Ana.H ")]).await;
    assert_eq!(chosen.texts("#username"), ["ana.h"]);

    let (browser, form) = world.show_password("ANA.h", PASSWORD).await;
    let code = phone.next_code();
    let page = browser.submit(&form, "login-code", &[("code", &code)]).await.unwrap();

    assert_eq!(page.texts(".phones h2"), ["Work phone"]);
    let login = world.events_of("logged_in").await.pop().unwrap();
    assert_eq!([&login.data["method"], &login.data["level"]], ["password", "low"]);
    assert_eq!(verdict(&bank, ANA, &code).await, "replayed");
    let accepted = world.events_of("code_accepted").await.remove(0);
    assert!(!accepted.data.contains_key("address") && accepted.details.is_some());
}

#[tokio::test]
async fn a_user_name_is_chosen_once_and_names_nobody_else() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let ivo = world.visit(IVO).await;
    let form = ana.open("/account/username").await;
    ana.browser.submit(&form, "new-username", &[("username", "ana")]).await.unwrap();
    let again = ana.browser.submit(&form, "new-username", &[("username", "admin")]).await.unwrap();
    assert_eq!(again.texts("#username"), ["ana"]);
    for (name, why) in [("ANA", "That name is not free"), ("hr-99999999994", "Use 3 to 40")] {
        let page = ivo.fill("/account/username", "new-username", &[("username", name)]).await;
        assert!(mistake(&page).starts_with(why), "{name}");
    }
}

#[tokio::test]
async fn a_plus_in_a_user_name_survives_the_form() {
    let world = World::start().await;
    world.settled(ANA).await;
    world.command(&["person", "update", ANA.id, "--username", "a+b@example.org"]).await;
    assert!(world.show_password("a+b@example.org", PASSWORD).await.1.has("#login-code"));
}

#[tokio::test]
async fn a_password_alone_opens_no_page_and_no_form_and_shows_nothing_personal() {
    let world = World::with_settings("password_activates = true").await;
    let (ana, phone) = world.settled(ANA).await;
    let csrf = ana.open("/phones").await.attribute("[name=csrf]", "value").unwrap();
    let (browser, second_step) = world.show_password(ANA.id, PASSWORD).await;
    let before = world.snapshot().await;

    let mut seen = vec![second_step];
    let routes = include_str!("../../server/handlers/src/portal/mod.rs");
    for route in routes.split("fn for_a_session").nth(1).unwrap().split(".route(\"").skip(1) {
        let path = route.split('"').next().unwrap();
        let path = path.replace("{id}", &phone.unlocked.credential().id.to_string());
        for method in [reqwest::Method::GET, reqwest::Method::POST] {
            let request = browser.request(method, &path).unwrap().form(&[("csrf", &csrf)]);
            let page = Page::load(request).await.unwrap();
            assert!(notice(&page) == "problem-not-logged-in" || page.status == 405, "{path}");
            seen.push(page);
        }
    }
    assert!(seen.len() > 40);
    for page in seen {
        let html = String::from_utf8(page.body).unwrap();
        assert!(
            [ANA.family_name, ANA.email, ANA.id, "Work phone"]
                .iter()
                .all(|detail| !html.contains(detail))
        );
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn open_pages_answer_alike_whether_the_person_exists_or_not() {
    let world = World::start().await;
    world.settled(ANA).await;
    world.approve(IVO).await;
    let browser = world.browser().unwrap();
    for (address, form) in [
        ("/login/password", "password-login"),
        ("/lost/password", "lost-password"),
        ("/reset", "reset"),
        ("/lost/mail", "lost-mail"),
    ] {
        let mut answers = Vec::new();
        // This exceeds every limit, so that a block cannot reveal who exists either.
        for name in [ANA.id, IVO.id, "HR-99999999994"].repeat(4) {
            let typed = [("username", name), ("password", "Wrong 123")];
            let page =
                fill(&browser, address, form, &typed[..1 + usize::from(form.contains("password"))])
                    .await;
            answers.push((html(&page).replace(name, ""), page.status, page.url));
        }
        answers.dedup();
        assert_eq!(answers.len(), 1, "{address}");
    }
    let subjects = world.subjects().await;
    assert_eq!(count(&subjects, "Choose a new password"), 3);
    assert_eq!(count(&subjects, "You have no password yet"), 3);
}

#[tokio::test]
async fn five_wrong_passwords_block_that_source_from_that_account_for_a_quarter_of_an_hour() {
    let world = World::with_settings("proxies = ['127.0.0.1']").await;
    world.settled(ANA).await;
    world.settled(IVO).await;
    for (host, name) in [ANA.id, "12345678903", "pnohr-12345678903", ANA.id].iter().enumerate() {
        assert!(
            !password_is_accepted_from(&world, &format!("2001:db8::{host}"), name, "Wrong 123")
                .await
        );
    }
    assert!(password_is_accepted_from(&world, "2001:db8::9", ANA.id, PASSWORD).await);
    world.clock.advance(MINUTE * 14);
    assert!(!password_is_accepted_from(&world, "2001:db8::9", ANA.id, "Wrong 123").await);

    assert!(password_is_accepted_from(&world, "2001:db8:1::9", ANA.id, PASSWORD).await);
    assert!(password_is_accepted_from(&world, "2001:db8::9", IVO.id, PASSWORD).await);
    world.clock.advance(MINUTE * 15 - SECOND);
    assert!(!password_is_accepted_from(&world, "2001:db8::7", ANA.id, PASSWORD).await);
    world.clock.advance(SECOND);
    assert!(password_is_accepted_from(&world, "2001:db8::7", ANA.id, PASSWORD).await);
    assert_eq!(count(&world.subjects().await, "Wrong passwords in your name"), 1);
}

#[tokio::test]
async fn of_many_passwords_at_once_five_are_looked_at() {
    let world = World::start().await;
    world.settled(ANA).await;
    join_all((0..16).map(|_| world.show_password(ANA.id, "Wrong 123"))).await;
    let refusals = world.events_of("password_refused").await;
    let reasons: Vec<_> = refusals.into_iter().map(|event| event.data["reason"].clone()).collect();
    assert_eq!((count(&reasons, "wrong"), count(&reasons, "blocked")), (5, 11));
}

#[tokio::test]
async fn wrong_codes_at_the_login_page_bring_a_wait_there_and_nowhere_else() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let (browser, form) = world.show_password(ANA.id, PASSWORD).await;
    let enter =
        async |code: &str| send_anew(&browser, &form, "login-code", &[("code", code)]).await;
    assert!(mistake(&enter(&phone.code()).await).starts_with("That code has been used"));
    for _ in 0..5 {
        assert!(mistake(&enter(&phone.wrong_code()).await).starts_with("That is not the code"));
    }
    assert_eq!(notice(&enter(&phone.next_code()).await), "code-throttled");
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "accepted");

    assert!(ana.fill("/activity", "refill-1", &[]).await.has("#done-refill"));
    assert!(enter(&phone.next_code()).await.has("#log-out"));
}

#[tokio::test]
async fn the_password_counts_for_ten_minutes_and_not_after_a_change() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let (early, early_form) = world.show_password(ANA.id, PASSWORD).await;
    ana.set_password(PASSWORD).await;
    let (late, late_form) = world.show_password(ANA.id, PASSWORD).await;
    let changed = early.submit(&early_form, "login-code", &[("code", &phone.next_code())]).await;
    world.clock.advance(MINUTE * 10);
    let expired = late.submit(&late_form, "login-code", &[("code", &phone.next_code())]).await;
    assert_eq!([changed, expired].map(|page| notice(&page.unwrap())), ["login-step-over"; 2]);
}

#[tokio::test]
async fn a_reset_needs_the_link_and_a_code_works_once_and_ends_every_session() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    world.ask_for_link("/reset", "reset", ANA.id).await;
    let link = world.link_in("Choose a new password", "reset").await;
    let browser = world.browser().unwrap();
    let shortcut = browser.open(&link.replace("/reset/", "/new-password/")).await.unwrap();
    assert_eq!(notice(&shortcut), "link-unusable");
    assert!(
        fill(&browser, &link, "reset-code", &[("code", &phone.wrong_code())])
            .await
            .has("#mistakes")
    );

    let form = fill(&browser, &link, "reset-code", &[("code", &phone.next_code())]).await;
    let choose = async |new: &str| {
        browser.submit(&form, "set-password", &[("password", new), ("repeat", new)]).await.unwrap()
    };
    assert_eq!(mistake(&choose("short").await), "Use at least 8 characters");
    assert_eq!(notice(&choose("Druga Ulica 5").await), "password-reset");

    assert_eq!(notice(&choose("Third One 33").await), "link-unusable");
    assert_eq!(notice(&world.browser().unwrap().open(&link).await.unwrap()), "link-unusable");
    assert_eq!(notice(&browser.open("/phones").await.unwrap()), "problem-not-logged-in");
    assert_eq!(notice(&ana.open("/phones").await), "problem-not-logged-in");
    assert!(!world.show_password(ANA.id, PASSWORD).await.1.has("#login-code"));
    assert!(world.show_password(ANA.id, "Druga Ulica 5").await.1.has("#login-code"));
    assert_eq!(count(&world.subjects().await, "You have a new password"), 2);
    let all =
        [world.snapshot().await, world.inbox.mails().into_iter().map(|mail| mail.body).collect()];
    assert!(!all.concat().concat().contains("Druga Ulica"));
}

#[tokio::test]
async fn a_reset_ends_with_its_hour_and_with_its_phone() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let browser = world.browser().unwrap();
    world.ask_for_link("/reset", "reset", ANA.id).await;
    let first = world.link_in("Choose a new password", "reset").await;
    world.clock.advance(MINUTE);
    world.ask_for_link("/reset", "reset", ANA.id).await;
    let second = world.link_in("Choose a new password", "reset").await;
    let form = fill(&browser, &second, "reset-code", &[("code", &phone.next_code())]).await;

    ana.delete_phone().await;

    let typed = [("password", "Druga Ulica 5"), ("repeat", "Druga Ulica 5")];
    assert_eq!(
        notice(&browser.submit(&form, "set-password", &typed).await.unwrap()),
        "link-unusable"
    );
    assert!(browser.open(&first).await.unwrap().has("#reset-code"));
    world.clock.advance(MINUTE * 59);
    assert_eq!(notice(&browser.open(&first).await.unwrap()), "link-unusable");
}
