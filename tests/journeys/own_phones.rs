//! Several phones: the limit, names, replacing, and levels.

use cardpass_demo::{Page, TestCa};

use crate::account::mistake;
use crate::visit::{Active, Visit, notice};
use crate::world::{ANA, IVO, MINUTE, World, verdict};

/// Returns the new phone, and the page after its first code.
async fn replace(ana: &Visit<'_>, old: &Active) -> (Active, Page) {
    let (form, code) = ana.mailing(&ana.open(&old.page("replace")).await, "activate").await;
    let qr_page = ana.enter(&form, "email-code", &code).await;
    let new = ana.claim(&qr_page, "New").await;
    let after = ana.confirm(&qr_page, &new).await;
    (new, after)
}

/// Posts to any address, whether a page offers that or not.
async fn post_directly(visit: &Visit<'_>, address: &str, fields: &[(&str, &str)]) -> Page {
    let csrf = visit.open("/phones").await.attribute("[name=csrf]", "value").unwrap();
    let request = visit.browser.request(reqwest::Method::POST, address).unwrap();
    let fields = [&[("csrf", csrf.as_str())], fields].concat();
    Page::load(request.form(&fields)).await.unwrap()
}

#[tokio::test]
async fn the_list_shows_the_last_use_in_the_issuers_zone_and_a_phone_can_be_renamed() {
    let world = World::with_settings("time_zone = 'Asia/Kolkata'").await;
    let ana = world.visit(ANA).await;
    let ivo = world.visit(IVO).await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Phone").await;
    world.clock.advance(MINUTE * 7);
    verdict(&bank, ANA, &phone.next_code()).await;
    let in_india =
        jiff::Timestamp::from_millisecond((world.node.app.now() + MINUTE * 330).0).unwrap();
    world.clock.advance(MINUTE * 3);
    assert_eq!(
        ana.open("/phones").await.texts(".used"),
        [in_india.strftime("%-d %B %Y at %H:%M").to_string()]
    );

    let refused = ana.fill(&phone.page("rename"), "rename", &[("name", " ")]).await;
    assert_eq!(mistake(&refused), "Enter a name of 1 to 64 characters");
    ana.fill(&phone.page("rename"), "rename", &[("name", "Đurđa's <b>")]).await;
    for (page, field) in
        [("rename", ("name", "Mine")), ("level", ("level", "high")), ("found", ("a", ""))]
    {
        let ivo = Visit::log_in(&world, IVO, &world.ca.card(IVO).unwrap()).await;
        assert_eq!(post_directly(&ivo, &phone.page(page), &[field]).await.status, 404, "{page}");
    }
    assert_eq!(ivo.open(&phone.page("rename")).await.status, 404);
    assert_eq!(ana.phones().await, ["Đurđa's <b>"]);
}

#[tokio::test]
async fn a_replacement_ends_with_the_offer_to_delete_the_old_phone() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let old = ana.activate("Old").await;
    let (new, offer) = replace(&ana, &old).await;
    assert_eq!(verdict(&bank, ANA, &old.next_code()).await, "accepted");

    assert_eq!(notice(&ana.submit(&offer, "delete-old").await), "deleted");

    assert_eq!(ana.phones().await, ["New"]);
    assert_eq!(verdict(&bank, ANA, &new.next_code()).await, "accepted");
}

#[tokio::test]
async fn at_the_limit_a_phone_can_only_take_the_place_of_another() {
    let world = World::with_settings("max_phones = 2").await;
    let ana = world.visit(ANA).await;
    let ivos = world.phone_of(IVO).await;
    ana.activate("Kept").await;
    let old = ana.activate("Old").await;
    assert!(!ana.open("/phones").await.has("#activate"));
    for address in ["/activate", &ivos.page("replace")] {
        assert_eq!(notice(&post_directly(&ana, address, &[("a", "")]).await), "no-room");
    }
    ana.mailing(&ana.open(&old.page("replace")).await, "activate").await;
    assert_eq!(ana.phones().await, ["Kept", "Old"]);

    assert!(replace(&ana, &old).await.1.has("#activated"));

    assert_eq!(ana.phones().await, ["Kept", "New"]);
}

#[tokio::test]
async fn password_and_code_add_a_phone_only_where_the_issuer_allows_it() {
    let world = World::start().await;
    let (_, phone) = world.settled(ANA).await;
    let ana = world.log_in_by_password(ANA, &phone).await;
    assert_eq!(notice(&ana.open("/activate").await), "problem-needs-card");
    assert_eq!(notice(&post_directly(&ana, "/activate", &[("a", "")]).await), "problem-needs-card");

    let world = World::with_settings("password_activates = true\nmax_phones = 1").await;
    let (_, old) = world.settled(ANA).await;
    let (new, after) = replace(&world.log_in_by_password(ANA, &old).await, &old).await;
    assert_eq!(notice(&after), "phone-replaced");
    assert_eq!(world.log_in_by_password(ANA, &new).await.phones().await, ["New"]);
    let phones = world.command(&["person", "phones", ANA.id]).await;
    assert_eq!([&phones[0]["state"], &phones[1]["card"]], [&"deleted".into(), &phones[0]["card"]]);
}

#[tokio::test]
async fn a_level_rises_neither_past_the_ceiling_nor_past_the_login() {
    for (ceiling, card_level, reached) in [
        ("substantial", "high", "substantial"),
        ("high", "substantial", "substantial"),
        ("high", "high", "high"),
    ] {
        let world =
            World::with_settings(&format!("initial_level = 'low'\nceiling = '{ceiling}'")).await;
        let (_, phone) = world.settled(ANA).await;
        let bank = world.party("Bank").await;
        let by_password = world.log_in_by_password(ANA, &phone).await;
        assert!(!by_password.open("/phones").await.has("a.level"));
        let refused =
            post_directly(&by_password, &phone.page("level"), &[("level", "substantial")]).await;
        assert_eq!(notice(&refused), "level-out-of-reach");

        let ca = TestCa::new("Other CA").unwrap();
        world.trust(&ca, &["--level", card_level]).await.unwrap();
        let card = ca.card(ANA).unwrap();
        let ana = Visit::log_in(&world, ANA, &card).await;
        if reached != "high" {
            let refused = post_directly(&ana, &phone.page("level"), &[("level", "high")]).await;
            assert_eq!(notice(&refused), "level-out-of-reach");
        }
        assert!(ana.fill(&phone.page("level"), "raise", &[]).await.has("#done-level"));
        assert_eq!(
            notice(&post_directly(&ana, &phone.page("level"), &[("level", "low")]).await),
            "level-out-of-reach"
        );
        let answer = bank.verify(ANA.id, &phone.next_code()).await.unwrap();
        assert_eq!(answer.body["level"], reached);

        // Its level rests on the card that raised it, so it ends with that card.
        ca.revoke(&card, rcgen::RevocationReason::KeyCompromise);
        world.refresh(&ca).await;
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    }
}
