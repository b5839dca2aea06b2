//! Somebody has a photograph of the QR code.

use cardpass_core::{Error, Standing};

use crate::visit::{link, notice};
use crate::world::{ANA, PIN, World, verdict};

#[tokio::test]
async fn claimed_before_the_holders_phone_it_gives_no_working_credential() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let page = ana.qr_page().await;
    let thief = ana.claim(&page, "Work phone").await;
    let form = ana.reload(&page).await;
    assert_eq!(verdict(&bank, ANA, &thief.next_code()).await, "no_credential");

    let own = world.phone().unwrap().claim(&link(&page), "Work phone", PIN).await;

    assert!(matches!(own, Err(Error::ClaimedByAnother)));
    let talked_into_it = ana.enter(&form, "first-code", &thief.next_code()).await;
    assert_eq!(notice(&talked_into_it), "cancelled-claimed_twice");
    assert_eq!(verdict(&bank, ANA, &thief.next_code()).await, "no_credential");
    assert_eq!(thief.phone.sync().await.unwrap(), Standing::Ended);
}

#[tokio::test]
async fn claimed_after_the_holders_phone_it_cancels_the_unfinished_activation() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let page = ana.qr_page().await;
    let own = ana.claim(&page, "Work phone").await;

    let thief = world.phone().unwrap();
    assert!(matches!(thief.claim(&link(&page), "Thief", PIN).await, Err(Error::ClaimedByAnother)));

    assert!(thief.credential().await.is_err());
    assert_eq!(notice(&ana.reload(&page).await), "cancelled-claimed_twice");
    assert_eq!(verdict(&bank, ANA, &own.next_code()).await, "no_credential");
}

#[tokio::test]
async fn claimed_after_the_activation_has_finished_it_changes_nothing() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let page = ana.qr_page().await;
    let own = ana.claim(&page, "Work phone").await;
    ana.confirm(&page, &own).await;
    let before = world.snapshot().await;

    let claimed = world.phone().unwrap().claim(&link(&page), "Thief", PIN).await;

    assert!(matches!(claimed, Err(Error::LinkUnusable)));
    assert_eq!(world.snapshot().await, before);
    assert_eq!(verdict(&bank, ANA, &own.next_code()).await, "accepted");
}

#[tokio::test]
async fn a_new_qr_code_drops_the_phone_that_claimed_the_old_one() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let page = ana.qr_page().await;
    let thief = ana.claim(&page, "Not mine").await;

    let new = ana.submit(&ana.reload(&page).await, "renew").await;
    ana.confirm(&new, &ana.claim(&new, "Mine").await).await;

    assert_eq!(ana.phones().await, ["Mine"]);
    assert_eq!(verdict(&bank, ANA, &thief.next_code()).await, "wrong_code");
}
