//! How long a session lasts, when it is fresh, and ending one.

use cardpass_demo::Page;

use crate::visit::{Visit, notice};
use crate::world::{ANA, IVO, MINUTE, SECOND, World};

#[tokio::test]
async fn a_session_of_either_kind_ends_after_15_idle_minutes_and_after_12_hours() {
    let world = World::start().await;
    let (busy_card, phone) = world.settled(ANA).await;
    let idle = world.log_in_by_password(ANA, &phone).await;
    let busy = world.log_in_by_password(ANA, &phone).await;
    busy_card.open("/phones").await;
    for round in 1..=52 {
        world.clock.advance(MINUTE * 14);
        for visit in [&busy, &busy_card] {
            assert_eq!(visit.open("/phones").await.has("#log-out"), round < 52, "{round}");
        }
        if round == 2 {
            assert_eq!(notice(&idle.open("/phones").await), "problem-not-logged-in");
        }
    }
}

#[tokio::test]
async fn a_sensitive_action_asks_for_a_fresh_login_which_leads_back_to_it() {
    let world = World::with_settings("initial_level = 'low'").await;
    let (_, phone) = world.settled(ANA).await;
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let level = phone.page("level");
    let forms = [
        ("/account/password", "set-password"),
        ("/account/username", "new-username"),
        ("/account/email", "new-email"),
        ("/activate", "activate"),
        ("/data/deletion", "deletion"),
        (&level, "raise"),
    ];
    world.clock.advance(MINUTE * 10 - SECOND);
    let mut opened = Vec::new();
    for (address, form) in forms {
        opened.push((ana.open(address).await, form));
    }
    world.clock.advance(SECOND);
    let before = world.snapshot().await;

    let asks_again =
        |page: &Page| ["problem-log-in-again", "problem-needs-card"].contains(&&*notice(page));
    for (page, form) in &opened {
        assert!(
            asks_again(&ana.submit(page, form).await) && asks_again(&ana.reload(page).await),
            "{form}"
        );
    }
    assert!(asks_again(&ana.open("/data").await) && asks_again(&ana.open("/data/download").await));
    assert_eq!(world.snapshot().await, before);
    assert!(ana.open(&phone.page("delete")).await.has("#confirm-delete"));

    let again = ana.open("/account/email").await.attribute("main .button", "href").unwrap();
    assert!(ana.open(&again).await.has("#new-email"));
    for elsewhere in
        ["", "?next=//example.org", "?next=/\\example.org", "?next=https://example.org"]
    {
        assert_eq!(ana.open(&format!("/login/card{elsewhere}")).await.url.path(), "/phones");
    }
}

#[tokio::test]
async fn a_person_sees_their_sessions_and_ends_them_but_nobody_elses() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let ivo = world.visit(IVO).await;
    let other = world.log_in_by_password(ANA, &phone).await;
    let page = ana.open("/activity").await;
    assert_eq!(page.texts("#sessions h3"), ["Another browser", "This browser"]);
    let csrf = ivo.open("/phones").await.attribute("[name=csrf]", "value").unwrap();
    let foreign = ivo.browser.form(&page, "end-session-1", &[("csrf", &csrf)]).unwrap();
    Page::load(foreign).await.unwrap();
    assert_eq!(other.phones().await, ["Work phone"]);

    assert_eq!(ana.submit(&page, "end-session-1").await.texts("#sessions h3"), ["This browser"]);

    assert_eq!(notice(&other.open("/phones").await), "problem-not-logged-in");
}

#[tokio::test]
async fn deleting_a_phone_ends_the_sessions_made_with_it_and_a_new_password_all_others() {
    let world = World::start().await;
    let (ana, first) = world.settled(ANA).await;
    let second = ana.activate("Second").await;
    let with_first = world.log_in_by_password(ANA, &first).await;
    let with_second = world.log_in_by_password(ANA, &second).await;

    assert_eq!(notice(&with_first.delete_phone().await), "own-phone-deleted");
    assert_eq!(notice(&with_first.open("/phones").await), "problem-not-logged-in");
    assert_eq!(ana.phones().await, ["Second"]);

    assert!(with_second.set_password("Druga Ulica 5").await.has("#done-password"));
    assert_eq!(notice(&ana.open("/phones").await), "problem-not-logged-in");
}
