//! "My activity" and "My data".

use std::sync::Arc;

use cardpass_demo::Page;
use cardpass_domain::people::Handle;
use cardpass_domain::people::activity::NOTABLE;
use cardpass_domain::relying_parties;
use cardpass_domain::verification::{Floods, Request, decide_batch};
use serde_json::Value;

use crate::account::mistake;
use crate::visit::{Visit, notice};
use crate::world::{ANA, IVO, MINUTE, World, count, verdict};

/// Every sentence, through all pages.
async fn activity(visit: &Visit<'_>) -> Vec<String> {
    let mut next = Ok("/activity".to_owned());
    let mut all = Vec::new();
    while let Ok(address) = next {
        let page = visit.open(&address).await;
        all.extend(page.texts("#events span"));
        next = page.attribute("#older", "href");
    }
    all
}

#[tokio::test]
async fn every_use_of_a_code_is_listed_in_order_with_its_party_also_after_the_phone_is_gone() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let ivos = world.phone_of(IVO).await;
    let phones = [("Old", ana.activate("Old").await), ("<i>", ana.activate("<i>").await)];
    let parties = [("Bank", world.party("Bank").await), ("Shop", world.party("Shop").await)];
    let mut expected = Vec::new();
    for round in 0..20 {
        world.clock.next_step();
        for (at, (name, phone)) in phones.iter().enumerate() {
            let (party_name, party) = &parties[(round / 3 + at) % 2];
            assert_eq!(verdict(party, ANA, &phone.code()).await, "accepted");
            expected.insert(0, format!("{party_name} accepted a code from {name}"));
        }
        verdict(&parties[0].1, IVO, &ivos.code()).await;
    }
    verdict(&parties[1].1, ANA, &phones[0].1.wrong_code()).await;
    ana.delete_phone().await;

    let all = activity(&ana).await;
    assert_eq!(all[..2], ["Old was deleted", "Shop refused a wrong code"]);
    assert_eq!(all[2..42], expected);
    assert_eq!(all[42], "<i> was added");
    assert_eq!(count(&all, "You logged in here with your ID card"), 1);
    assert_eq!(ana.open("/activity").await.texts("#allowances h3"), ["Shop"]);
}

#[tokio::test]
async fn two_codes_of_one_phone_in_one_batch_are_both_listed() {
    let world = World::with_settings("grace_seconds = 60").await;
    let ana = world.visit(ANA).await;
    let phone = ana.activate("Phone").await;
    let app = &world.node.app;
    world.party("Bank").await;
    let party = Arc::new(relying_parties::list(&mut app.read()).await.unwrap().remove(0));
    let requests = [phone.next_code(), phone.next_code()].map(|code| Request {
        client: None,
        party: party.clone(),
        address: [127, 0, 0, 1].into(),
        at: app.now(),
        person: Handle::new(ANA.id.into(), "HR").unwrap(),
        code: code.parse().ok(),
        min_level: None,
        request_id: None,
    });
    decide_batch(app, &requests, &mut Floods::default()).await.unwrap();
    assert_eq!(count(&activity(&ana).await, "Bank accepted a code from Phone"), 2);
}

#[test]
fn every_listed_kind_of_event_has_its_sentence() {
    let messages =
        include_str!("../../server/domain/locales/en.ftl").split("\nevent =").nth(1).unwrap();
    for kind in NOTABLE {
        assert!(messages.contains(&format!("\n    .{} =", kind.name())), "{kind:?}");
    }
}

#[tokio::test]
async fn the_record_is_shown_and_downloaded_whole_and_each_look_is_logged() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    world.settled(IVO).await;
    verdict(&bank, ANA, &phone.next_code()).await;
    let listed = world.command(&["person", "list"]).await[1].take();

    let page = ana.open("/data").await;
    let file = ana.open("/data/download").await;

    assert_eq!(page.texts("#record dd")[2..4], [&ANA.id[3..], "1 January 1985"]);
    for field in ["given_name", "family_name", "email", "address"] {
        assert!(
            page.texts("#record dd").contains(&listed[field].as_str().unwrap().into()),
            "{field}"
        );
    }
    assert!(file.headers["content-disposition"].to_str().unwrap().starts_with("attachment"));
    let data: Value = serde_json::from_slice(&file.body).unwrap();
    let record = data["record"].as_object().unwrap();
    assert!(record.len() == 9 && record.iter().all(|(name, value)| listed[name] == *value));
    for part in ["cards", "phones", "requests", "terms", "sessions"] {
        assert_eq!(data[part].as_array().unwrap().len(), 1, "{part}");
    }
    let events = world.events().await;
    let own = &events.iter().find(|event| event.kind == "code_accepted").unwrap().person;
    let logged = events.iter().rev().filter(|event| event.person == *own).map(|event| event.id);
    let given =
        data["events"].as_array().unwrap().iter().map(|event| event["id"].as_i64().unwrap());
    assert_eq!(given.collect::<Vec<_>>(), logged.collect::<Vec<_>>());
    let text = data.to_string();
    assert!(
        [IVO.id, IVO.email, "operator:", "salt", "seed"]
            .iter()
            .all(|secret| !text.contains(secret))
    );
    assert_eq!(world.events_of("record_viewed").await.len(), 2);
}

#[tokio::test]
async fn a_request_for_correction_or_deletion_is_kept_waits_alone_and_can_be_taken_back() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let ivo = world.visit(IVO).await;
    let correct =
        async |text: &str| ana.fill("/data/correction", "correction", &[("text", text)]).await;
    assert_eq!(mistake(&correct(" \r\n").await), "Say what should be corrected");
    let too_long = correct(&"č".repeat(2001)).await;
    assert_eq!(too_long.texts("textarea")[0].chars().count(), 2001);

    assert_eq!(notice(&correct("I moved to\r\n</textarea> Vlaška 7").await), "request-filed");
    assert_eq!(notice(&correct("And more").await), "request-waiting");
    world.clock.advance(MINUTE);
    assert_eq!(notice(&ana.fill("/data/deletion", "deletion", &[]).await), "request-filed");

    let page = ana.open("/data").await;
    assert_eq!(page.texts("#requests blockquote"), ["I moved to </textarea> Vlaška 7"]);
    assert!(!world.snapshot().await.concat().contains("Vlaška"));
    assert!(ana.open("/phones").await.has("#not-approved"));
    let csrf = ivo.open("/phones").await.attribute("[name=csrf]", "value").unwrap();
    Page::load(ivo.browser.form(&page, "withdraw-deletion", &[("csrf", &csrf)]).unwrap())
        .await
        .unwrap();
    let page = ana.submit(&page, "withdraw-deletion").await;
    assert!(
        page.has("#done-withdrawal")
            && page.has("#withdraw-correction")
            && !page.has("#withdraw-deletion")
    );
    ivo.fill("/data/deletion", "deletion", &[]).await;
    assert_eq!(world.mail_about("We have received your request").await.to, IVO.email);
}
