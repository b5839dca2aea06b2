//! What the operator must say to trust a CA, and is told on removing one.

use cardpass::cli::{self, Console};
use cardpass_demo::TestCa;
use cardpass_system::clock::Clock;
use rcgen::{
    BasicConstraints, CertificateParams, CustomExtension, DistinguishedName, DnType, IsCa,
};
use serde_json::Value;
use time::OffsetDateTime;

use crate::card_login::outcome;
use crate::publisher::der;
use crate::visit::Visit;
use crate::world::{ANA, DAY, World, verdict};

/// The message of each finding of `cardpass check`.
pub async fn findings(world: &World) -> Vec<String> {
    let mut out = Vec::new();
    let data = world.data().display().to_string();
    let console =
        Console { input: &mut std::io::empty(), out: &mut out, notes: &mut std::io::sink() };
    let check = cli::run(["--data", &data, "--json", "check"], world.clock.clone(), console);
    Box::pin(check).await.ok();
    let report: Value = serde_json::from_slice(&out).unwrap();
    let found = report["findings"].as_array().unwrap().iter();
    found.map(|finding| finding["message"].as_str().unwrap().to_owned()).collect()
}

/// Gives a certificate the policy 2.999.1.
fn on_a_card(params: &mut CertificateParams) {
    let policies = der(0x30, &[&der(0x30, &[&der(6, &[&[0x88, 0x37, 1]])])]);
    params.custom_extensions.push(CustomExtension::from_oid_content(&[2, 5, 29, 32], policies));
}

/// A file with another certificate for the name and key of the world's CA.
fn another_issue(world: &World, file: &str, not_after: OffsetDateTime) -> String {
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, "Specimen ID card CA");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.not_after = not_after;
    let issue = params.self_signed(&world.ca.as_card().unwrap().key).unwrap();
    world.file(file, issue.pem()).unwrap()
}

#[tokio::test]
async fn a_ca_is_trusted_only_with_its_cards_policy_or_the_word_that_it_issues_only_cards() {
    let world = World::start().await;
    let ca = TestCa::new("Campus CA").unwrap();
    world.approve(ANA).await;
    let card = ca.card_with(ANA, on_a_card).unwrap();
    let key_in_a_file = ca.card(ANA).unwrap();
    let file = world.file("campus.pem", ca.pem()).unwrap();
    let list = world.file("campus.crl", ca.crl(world.clock.now(), DAY).unwrap()).unwrap();
    let add = async |more: &[&str]| {
        world.run(&[&["trust", "add", &file, "--crl", &list], more].concat()).await
    };

    let refusal = add(&[]).await.map_or_else(|error| error.to_string(), |_| "trusted".into());
    for advice in ["--policy OID", "--any-policy", "cardpass card inspect"] {
        assert!(refusal.contains(advice), "{refusal}");
    }
    assert!(add(&["--policy", "2.999.1", "--any-policy"]).await.is_err());
    assert_eq!(outcome(&world, &[&key_in_a_file]).await, "untrusted");

    let certificate = world.file("card.pem", card.certificate.pem()).unwrap();
    let found = world.command(&["card", "inspect", &certificate]).await;
    add(&["--policy", found["policies"][0].as_str().unwrap()]).await.unwrap();
    assert_eq!(outcome(&world, &[&card]).await, "logged_in");
    assert_eq!(outcome(&world, &[&key_in_a_file]).await, "wrong_policy");

    add(&["--any-policy"]).await.unwrap();
    assert_eq!(outcome(&world, &[&key_in_a_file]).await, "logged_in");
}

#[tokio::test]
async fn a_profile_that_was_stored_with_neither_works_on_and_the_check_names_it() {
    let world = World::start().await;
    world.approve(ANA).await;
    let about_policies = async || {
        let mut found = findings(&world).await;
        found.retain(|message| message.contains("--any-policy"));
        found
    };
    assert!(about_policies().await.is_empty());
    let released = r#"{"level":"high","country":null,"policies":[],"number":"subject","ocsp":"card","reasons":{}}"#;
    world.database.execute(&format!("UPDATE authority SET profile = '{released}'")).await;

    assert_eq!(outcome(&world, &[&world.ca.card(ANA).unwrap()]).await, "logged_in");
    let found = about_policies().await;
    assert_eq!(found.len(), 1);
    assert!(found[0].contains("Specimen ID card CA") && found[0].contains("trust add"));

    for word in [&["--policy", "2.999.1"][..], &[]] {
        world.trust(&world.ca, word).await.unwrap();
        assert!(about_policies().await.is_empty());
    }
}

#[tokio::test]
async fn the_old_issue_of_a_renewed_ca_is_removed_without_a_word_of_suspensions() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card_with(ANA, on_a_card).unwrap();
    let phone = Visit::log_in(&world, ANA, &card).await.activate("Phone").await;
    let bank = world.party("Bank").await;
    let old = world.file("old.pem", world.ca.pem()).unwrap();
    let renewed = another_issue(&world, "renewed.pem", OffsetDateTime::now_utc() + DAY * 3650);
    world.command(&["trust", "add", &renewed, "--policy", "2.999.1"]).await;

    let both = [&old, &renewed].map(|file| std::fs::read_to_string(file).unwrap()).concat();
    let both = world.file("both.pem", both).unwrap();
    assert!(world.failure(&["trust", "remove", &both]).await.contains("would be suspended"));
    let removal = world.run(&["trust", "remove", &old]).await;
    assert!(removal.is_ok(), "{removal:?}");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    assert_eq!(outcome(&world, &[&card]).await, "logged_in");

    assert!(world.failure(&["trust", "remove", &renewed]).await.contains("would be suspended"));
    let expired = another_issue(&world, "expired.pem", OffsetDateTime::now_utc() - DAY);
    world.command(&["trust", "add", &expired, "--policy", "2.999.1"]).await;
    assert!(world.failure(&["trust", "remove", &renewed]).await.contains("would end"));

    let phones = world.command(&["person", "phones", ANA.id]).await;
    world.command(&["person", "delete-phone", ANA.id, phones[0]["id"].as_str().unwrap()]).await;
    world.command(&["trust", "remove", &renewed]).await;
}
