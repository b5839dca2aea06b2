//! A phone is lost.

use cardpass_core::Standing;

use crate::visit::notice;
use crate::world::{ANA, IVO, World, count, verdict};

#[tokio::test]
async fn a_lost_phone_stops_working_once_its_owner_deletes_it() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let vpn = world.party("VPN").await;
    let phone = ana.activate("Work phone").await;
    let question = ana.submit(&ana.open("/phones").await, "delete-phone").await;
    assert_eq!(question.heading(), "Delete Work phone?");
    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "accepted");

    for _twice in 0..2 {
        assert_eq!(notice(&ana.submit(&question, "confirm-delete").await), "deleted");
    }

    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(count(&world.subjects().await, "Work phone was deleted"), 1);
    assert_eq!(world.database.count("seed").await, 0);
    assert_eq!(world.database.count("credential WHERE state = 'deleted'").await, 1);
    assert_eq!(phone.phone.sync().await.unwrap(), Standing::Ended);
    assert!(phone.phone.credential().await.is_err());
}

#[tokio::test]
async fn the_other_phone_works_on() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let vpn = world.party("VPN").await;
    let lost = ana.activate("Lost").await;
    let kept = ana.activate("Kept").await;
    ana.delete_phone().await;
    assert_eq!(ana.phones().await, ["Kept"]);
    assert_eq!(verdict(&vpn, ANA, &lost.next_code()).await, "wrong_code");
    assert_eq!(verdict(&vpn, ANA, &kept.code()).await, "accepted");
}

#[tokio::test]
async fn one_person_cannot_see_or_delete_anothers_phone() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let ivo = world.visit(IVO).await;
    let vpn = world.party("VPN").await;
    let phone = ana.activate("Ana's phone").await;
    let question = ana.submit(&ana.open("/phones").await, "delete-phone").await;
    let qr_page = ana.qr_page().await;
    let csrf = ivo.open("/phones").await.attribute("input[name=csrf]", "value").unwrap();
    let id = phone.phone.credential().await.unwrap().id;

    assert!(ivo.phones().await.is_empty());
    assert!(!ivo.open(&format!("/phones?activated={id}")).await.text().contains("Ana"));
    let unknown = ivo.open("/phones/0123456789abcdef/delete").await;
    for page in [
        ivo.reload(&question).await,
        ivo.browser.submit(&question, "confirm-delete", &[("csrf", &csrf)]).await.unwrap(),
        ivo.reload(&qr_page).await,
        ivo.browser.submit(&qr_page, "renew", &[("csrf", &csrf)]).await.unwrap(),
        ivo.open(&qr_page.attribute("#qr", "src").unwrap()).await,
        ivo.open(&format!("{}/stage", qr_page.url)).await,
    ] {
        assert_eq!((page.status.as_u16(), &page.body), (404, &unknown.body), "{}", page.url);
    }
    let code = phone.next_code();
    assert_eq!(verdict(&vpn, IVO, &code).await, "no_credential");
    assert_eq!(verdict(&vpn, ANA, &code).await, "accepted");
}
