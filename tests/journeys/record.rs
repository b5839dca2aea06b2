//! Every change is audited in its own transaction.

use crate::world::{ANA, World, verdict};

#[tokio::test]
async fn the_whole_job_leaves_one_chain_with_no_personal_detail_in_it() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let code = ana.activate("Private name").await.next_code();
    verdict(&bank, ANA, &code).await;
    verdict(&bank, ANA, &code).await;
    ana.submit(&ana.delete_phone().await, "log-out").await;

    let events = world.events().await;
    let kinds = events.iter().map(|event| event.kind.as_str()).collect::<Vec<_>>().join(" ");
    assert_eq!(
        kinds,
        "initialised crl_loaded authority_trusted person_added request_filed request_approved \
         card_accepted logged_in terms_accepted party_added party_key_issued activation_begun \
         qr_code_offered activation_claimed phone_activated code_accepted code_refused \
         phone_deleted logged_out"
    );
    let mut previous = [0; 32];
    for mut event in events {
        assert_eq!((event.previous, event.hash), (previous, event.computed_hash()));
        assert_eq!(
            event.details.take().map(|details| hex::encode(details.hash())),
            event.details_hash
        );
        let lasting = serde_json::to_string(&event).unwrap();
        assert!(
            ["12345678903", "Ana", ANA.email, "Private"]
                .iter()
                .all(|detail| !lasting.contains(detail))
        );
        previous = event.hash;
    }
    assert!(world.events_of("request_approved").await[0].actor.starts_with("operator:"));
}

#[tokio::test]
async fn what_cannot_be_audited_does_not_happen() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let code = ana.activate("Work phone").await.next_code();
    ana.open("/phones").await;
    let before = world.snapshot().await;
    world.database.execute("ALTER TABLE audit_event RENAME TO elsewhere").await;

    assert_eq!(verdict(&bank, ANA, &code).await, "unavailable");
    assert_eq!(ana.delete_phone().await.status, 503);
    assert!(world.add_party("Shop", &[]).await.is_err());

    world.database.execute("ALTER TABLE elsewhere RENAME TO audit_event").await;
    assert_eq!(world.snapshot().await, before);
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
}
