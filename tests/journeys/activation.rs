//! From an approved request to an active phone.

use cardpass_core::{Error, Standing};
use cardpass_demo::MovableClock;
use cardpass_domain::credentials::activation;
use futures_util::future::join_all;
use rcgen::RevocationReason;

use crate::visit::{Visit, link, notice, other_than};
use crate::world::{ANA, MINUTE, PIN, SECOND, World, verdict};

#[tokio::test]
async fn a_card_holder_adds_a_phone_by_scanning_the_portals_picture() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let page = ana.qr_page().await;
    let picture = ana.open(&page.attribute("img#qr", "src").unwrap()).await;
    assert!(picture.body.starts_with(b"\x89PNG"));
    let phone = world.phone().unwrap();
    phone.scan(picture.body, "Work phone", PIN).await.unwrap();
    world.clock.next_step();
    let first = phone.code(PIN).await.unwrap();
    assert_eq!(verdict(&bank, ANA, &first).await, "no_credential");

    let form = ana.reload(&page).await;
    assert!(form.text().contains("Work phone") && !form.has("#qr"));
    assert!(ana.enter(&form, "first-code", &first).await.has("#activated"));

    assert_eq!(ana.phones().await, ["Work phone"]);
    assert_eq!(phone.sync().await.unwrap(), Standing::Active);
    assert_eq!(world.mail_about("Work phone was added").await.to, ANA.email);
    assert_eq!(verdict(&bank, ANA, &first).await, "replayed");
    world.clock.next_step();
    assert_eq!(verdict(&bank, ANA, &phone.code(PIN).await.unwrap()).await, "accepted");
    assert_eq!(notice(&ana.reload(&page).await), "activation-done");
    assert_eq!(world.database.count("activation WHERE sealed_offer IS NOT NULL").await, 0);
}

#[tokio::test]
async fn without_an_approved_request_there_is_no_activation() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let phones = ana.open("/phones").await;
    assert!(phones.has("#not-approved") && !phones.has("#activate"));
    assert_eq!(notice(&ana.open("/activate").await), "cannot-activate");

    let csrf = phones.attribute("input[name=csrf]", "value").unwrap();
    let post = ana.browser.request(reqwest::Method::POST, "/activate").unwrap();
    let refused = cardpass_demo::Page::load(post.form(&[("csrf", csrf)])).await.unwrap();

    assert_eq!((refused.status.as_u16(), notice(&refused)), (403, "cannot-activate".into()));
    assert_eq!(world.database.count("activation").await + world.subjects().await.len(), 0);
}

#[tokio::test]
async fn the_terms_come_before_any_activation() {
    let world = World::start().await;
    world.approve(ANA).await;
    let browser = world.browser().unwrap().with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();
    let terms = browser.open("/login/card").await.unwrap();
    let csrf = terms.attribute("input[name=csrf]", "value").unwrap();

    let post = browser.request(reqwest::Method::POST, "/activate").unwrap().form(&[("csrf", csrf)]);
    assert!(cardpass_demo::Page::load(post).await.unwrap().has("#accept-terms"));
    let stale = browser.submit(&terms, "accept-terms", &[("version", "00")]).await.unwrap();
    assert!(stale.has("#accept-terms"));
    assert_eq!(world.database.count("activation").await, 0);
    assert_eq!(world.database.count("terms_acceptance").await, 0);
}

#[tokio::test]
async fn of_two_tabs_only_the_newest_can_finish_and_the_other_says_so() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (oldest, its_code) = ana.begin().await;
    let older = ana.qr_page().await;
    let older_phone = ana.claim(&older, "Older").await;
    let older_form = ana.reload(&older).await;
    let newest = ana.qr_page().await;

    assert_eq!(notice(&ana.enter(&oldest, "email-code", &its_code).await), "cancelled-superseded");
    let late = ana.enter(&older_form, "first-code", &older_phone.next_code()).await;
    assert_eq!(notice(&late), "cancelled-superseded");
    ana.confirm(&newest, &ana.claim(&newest, "Newest").await).await;
    assert_eq!(ana.phones().await, ["Newest"]);
}

#[tokio::test]
async fn an_abandoned_activation_leaves_the_old_phone_as_it_was() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let old = ana.activate("Old phone").await;
    let page = ana.qr_page().await;
    assert_eq!(verdict(&bank, ANA, &old.next_code()).await, "accepted");
    old.phone.claim(&link(&page), "Never finished", PIN).await.unwrap();
    assert_eq!(ana.phones().await, ["Old phone"]);

    world.clock.advance(MINUTE * 41);
    activation::cancel_abandoned(&world.node.app).await.unwrap();

    world.clock.next_step();
    assert_eq!(verdict(&bank, ANA, &old.phone.code(PIN).await.unwrap()).await, "accepted");
    assert_eq!(world.database.count("activation WHERE sealed_offer IS NOT NULL").await, 0);
    assert_eq!(world.database.count("credential WHERE state = 'pending'").await, 0);
}

#[tokio::test]
async fn one_mailed_code_sent_many_times_at_once_makes_one_qr_code() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (form, code) = ana.begin().await;

    let pages = join_all((0..8).map(|_| ana.enter(&form, "email-code", &code))).await;

    assert!(pages.iter().all(|page| link(page) == link(&pages[0])));
    assert_eq!(world.events_of("qr_code_offered").await.len(), 1);
}

#[tokio::test]
async fn one_first_code_sent_many_times_at_once_makes_one_phone() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let page = ana.qr_page().await;
    let code = ana.claim(&page, "Work phone").await.next_code();
    let form = ana.reload(&page).await;

    let pages = join_all((0..8).map(|_| ana.enter(&form, "first-code", &code))).await;

    assert!(pages.iter().all(|page| page.has("#activated")));
    assert_eq!(world.events_of("phone_activated").await.len(), 1);
}

#[tokio::test]
async fn five_tries_are_shared_among_three_resends() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (mut form, mut code) = ana.begin().await;
    for left in ["4 tries left", "3 tries left", "2 tries left"] {
        let wrong = ana.enter(&form, "email-code", other_than(&code)).await;
        assert_eq!(wrong.status, 422);
        assert!(wrong.texts("#mistakes").concat().contains(left));
        (form, code) = ana.mailing(&wrong, "resend").await;
    }
    assert!(!form.has("#resend"));
    assert!(ana.enter(&form, "email-code", other_than(&code)).await.has("#mistakes"));

    let last = ana.enter(&form, "email-code", other_than(&code)).await;

    assert_eq!(notice(&last), "cancelled-too_many_tries");
    assert_eq!(notice(&ana.enter(&form, "email-code", &code).await), "cancelled-too_many_tries");
}

#[tokio::test]
async fn a_mistyped_code_is_shown_again_and_costs_no_try() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (form, code) = ana.begin().await;
    for typed in ["", "12345", "1234567", "\"><script>", "١٢٣٤٥٦", "12 34 5x"] {
        let page = ana.enter(&form, "email-code", typed).await;
        assert!(page.texts("title").concat().starts_with("Error:"));
        assert_eq!(page.texts("#mistakes a"), page.texts("#code-mistake"));
        assert_eq!(page.attribute("#code", "value").unwrap(), typed);
    }
    let spaced = format!(" {}-{} ", &code[..3], &code[3..]);
    assert!(ana.enter(&form, "email-code", &spaced).await.has("#qr"));
}

#[tokio::test]
async fn a_mailed_code_lasts_ten_minutes_and_a_resend_replaces_it() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let (form, old) = ana.begin().await;
    world.clock.advance(MINUTE * 10);

    let expired = ana.enter(&form, "email-code", &old).await;
    assert_eq!(notice(&expired), "expired-mail");
    let (form, new) = ana.mailing(&expired, "resend").await;

    assert!(old == new || ana.enter(&form, "email-code", &old).await.has("#mistakes"));
    world.clock.advance(MINUTE * 10 - SECOND);
    assert!(ana.enter(&form, "email-code", &new).await.has("#qr"));
}

#[tokio::test]
async fn an_activation_goes_on_only_in_the_session_that_began_it() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let elsewhere = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let csrf = elsewhere.open("/phones").await.attribute("input[name=csrf]", "value").unwrap();
    let (form, code) = ana.begin().await;

    let fields = [("code", &*code), ("csrf", &*csrf)];
    let refused = elsewhere.browser.submit(&form, "email-code", &fields).await.unwrap();

    assert_eq!(notice(&refused), "activation-elsewhere");
    let page = ana.enter(&form, "email-code", &code).await;
    assert_eq!(elsewhere.open(&page.attribute("#qr", "src").unwrap()).await.status, 404);
}

#[tokio::test]
async fn a_qr_code_lasts_ten_minutes_and_a_new_one_is_a_click_away() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let old = ana.qr_page().await;
    assert_eq!(link(&ana.reload(&old).await), link(&old));
    world.clock.advance(MINUTE * 10);
    let claim = async || world.phone().unwrap().claim(&link(&old), "Late", PIN).await;
    assert!(matches!(claim().await, Err(Error::LinkUnusable)));

    let expired = ana.reload(&old).await;
    assert_eq!(notice(&expired), "expired-qr");
    let new = ana.submit(&expired, "renew").await;

    assert!(matches!(claim().await, Err(Error::LinkUnusable)));
    assert!(ana.confirm(&new, &ana.claim(&new, "Work phone").await).await.has("#activated"));
}

#[tokio::test]
async fn a_qr_code_dies_with_its_session() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let page = ana.qr_page().await;
    ana.submit(&page, "log-out").await;
    let claimed = world.phone().unwrap().claim(&link(&page), "Work phone", PIN).await;
    assert!(matches!(claimed, Err(Error::LinkUnusable)));
}

#[tokio::test]
async fn a_late_first_code_costs_no_try_and_five_wrong_ones_cancel() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let page = ana.qr_page().await;
    let phone = ana.claim(&page, "Work phone").await;
    let form = ana.reload(&page).await;
    let late = phone.next_code();
    world.clock.next_step();
    for _ in 0..6 {
        assert!(ana.enter(&form, "first-code", &late).await.text().contains("had just run out"));
    }
    for _ in 0..4 {
        assert!(ana.enter(&form, "first-code", &phone.wrong_code()).await.text().contains("left"));
    }
    ana.enter(&form, "first-code", &phone.wrong_code()).await;

    let right = ana.enter(&form, "first-code", &phone.code()).await;

    assert_eq!(notice(&right), "cancelled-too_many_tries");
    assert_eq!(phone.phone.sync().await.unwrap(), Standing::Ended);
}

#[tokio::test]
async fn the_card_is_judged_again_at_the_last_step() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    let ana = Visit::log_in(&world, ANA, &card).await;
    let page = ana.qr_page().await;
    let phone = ana.claim(&page, "Work phone").await;
    let form = ana.reload(&page).await;
    let code = phone.next_code();

    world.ca.revoke(&card, RevocationReason::KeyCompromise);
    world.publish_crl(&world.ca, MINUTE * 60).unwrap();
    world.command(&["trust", "refresh"]).await;

    assert!(!ana.enter(&form, "first-code", &code).await.has("#activated"));
    assert_eq!(world.database.count("seed").await, 0);
}

#[tokio::test]
async fn the_approval_is_checked_again_at_the_last_step() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let page = ana.qr_page().await;
    let phone = ana.claim(&page, "Work phone").await;
    world.command(&["person", "update", ANA.id, "--email", "new@example.org"]).await;
    assert_eq!(notice(&ana.confirm(&page, &phone).await), "cancelled-not_approved");
}

#[tokio::test]
async fn activations_are_limited_by_the_hour() {
    let world = World::with_settings("activations_per_hour = 2").await;
    let ana = world.visit(ANA).await;
    ana.begin().await;
    let (form, code) = ana.begin().await;
    let refused = ana.submit(&ana.open("/activate").await, "activate").await;
    assert_eq!((refused.status.as_u16(), notice(&refused)), (429, "too-many-activations".into()));
    assert!(ana.enter(&form, "email-code", &code).await.has("#qr"));
}

#[tokio::test]
async fn odd_names_are_shown_as_typed_everywhere() {
    let issuer = "Ured č: R&D <b>";
    let name = "Anin: <i>č</i> & \"co\" { $x }";
    let world = World::start_with(MovableClock::stopped(), &["--issuer-name", issuer]).await;
    let ana = world.visit(ANA).await;
    let phone = ana.activate(name).await;

    let credential = phone.phone.credential().await.unwrap();
    assert_eq!((&*credential.issuer_name, &*credential.phone_name), (issuer, name));
    assert_eq!(ana.open("/phones").await.texts(".brand strong"), [issuer]);
    assert_eq!(ana.phones().await, [name]);
    let mail = world.mail_about(&format!("{name} was added")).await;
    assert!(mail.body.contains(name) && mail.body.contains(issuer));
    assert_eq!(ana.delete_phone().await.heading(), format!("{name} was deleted"));
}

#[tokio::test]
async fn a_credential_gets_the_lowest_of_login_initial_level_and_ceiling() {
    let both_high = "initial_level = 'high'\nceiling = 'high'";
    for (settings, login, expected) in [
        ("", "high", "substantial"),
        ("initial_level = 'high'", "high", "substantial"),
        (both_high, "high", "high"),
        (both_high, "low", "low"),
    ] {
        let world = World::with_settings(settings).await;
        world.trust(&world.ca, &["--level", login]).await.unwrap();
        let phone = world.phone_of(ANA).await;
        let bank = world.party("Bank").await;
        let answer = bank.verify(ANA.id, &phone.next_code()).await.unwrap();
        assert_eq!(answer.body["level"], expected, "{settings}, {login}");
    }
}
