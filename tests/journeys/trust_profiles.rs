//! Which cards a trusted CA lets in.

use cardpass_demo::TestCa;
use rcgen::{
    CertificateParams, CustomExtension, DistinguishedName, DnType, GeneralSubtree, KeyUsagePurpose,
    NameConstraints, RevocationReason, SanType,
};

use crate::card_login::{outcome, shake_hands};
use crate::publisher::der;
use crate::world::{ANA, World};

/// A critical extension with the policy 2.999.`last`.
fn with_policy(last: u8) -> impl Fn(&mut CertificateParams) {
    move |params| {
        let policies = der(0x30, &[&der(0x30, &[&der(6, &[&[0x88, 0x37, last]])])]);
        let mut extension = CustomExtension::from_oid_content(&[2, 5, 29, 32], policies);
        extension.set_criticality(true);
        params.custom_extensions.push(extension);
    }
}

#[tokio::test]
async fn a_critical_policy_is_understood_and_held_against_the_profile() {
    let world = World::start().await;
    world.approve(ANA).await;
    let [one, two, three] =
        [1, 2, 3].map(|policy| world.ca.card_with(ANA, with_policy(policy)).unwrap());
    assert!(shake_hands(&world, &[&three], &three.key).await.contains("ticket="));

    world.trust(&world.ca, &["--policy", "2.999.1", "--policy", "2.999.2"]).await.unwrap();
    let none = world.ca.card(ANA).unwrap();
    for (card, expected) in
        [(one, "ticket="), (two, "ticket="), (three, "wrong_policy"), (none, "wrong_policy")]
    {
        assert!(shake_hands(&world, &[&card], &card.key).await.contains(expected));
    }
    let other_branch = world.ca.subordinate_with("Other branch", with_policy(3)).unwrap();
    let chain =
        [&other_branch.card_with(ANA, with_policy(1)).unwrap(), &other_branch.as_card().unwrap()];
    assert!(shake_hands(&world, &chain, &chain[0].key).await.contains("wrong_policy"));
}

#[tokio::test]
async fn a_card_needs_neither_its_intermediate_nor_an_extended_key_usage() {
    let world = World::start().await;
    world.approve(ANA).await;
    let below = world.ca.subordinate("Issuing CA").unwrap();
    world.trust(&below, &[]).await.unwrap();
    let sign = KeyUsagePurpose::DigitalSignature;
    let commit = KeyUsagePurpose::ContentCommitment;
    for (usages, expected) in [
        (vec![sign], "logged_in"),
        (vec![sign, commit, KeyUsagePurpose::KeyAgreement], "logged_in"),
        (vec![sign, commit], "for_signing"),
        (vec![KeyUsagePurpose::KeyAgreement], "not_for_login"),
    ] {
        let card = below.card_with(ANA, |params| {
            params.key_usages = usages;
            params.extended_key_usages = vec![];
        });
        assert_eq!(outcome(&world, &[&card.unwrap()]).await, expected);
    }
}

#[tokio::test]
async fn two_cas_with_one_name_each_answer_for_their_own_cards() {
    let world = World::start().await;
    world.approve(ANA).await;
    let twin = TestCa::new("Specimen ID card CA").unwrap();
    let own = world.ca.card(ANA).unwrap();
    let twins = twin.card(ANA).unwrap();
    world.trust_with(&twin, &[]).await;
    assert_eq!(outcome(&world, &[&twins]).await, "status_unknown");

    twin.revoke(&own, RevocationReason::KeyCompromise);
    twin.revoke(&twins, RevocationReason::KeyCompromise);
    world.trust(&twin, &[]).await.unwrap();
    assert_eq!(outcome(&world, &[&own]).await, "logged_in");
    assert_eq!(outcome(&world, &[&twins]).await, "revoked");
    let error = world.run(&["trust", "remove", "Specimen ID card CA"]).await.unwrap_err();
    assert!(error.to_string().contains("give the id"), "{error}");
}

#[tokio::test]
async fn a_ca_vouches_only_within_its_country_and_its_name_constraints() {
    let world = World::start().await;
    world.approve(ANA).await;
    world.trust(&world.ca, &["--country", "ee"]).await.unwrap();
    assert_eq!(outcome(&world, &[&world.ca.card(ANA).unwrap()]).await, "other_country");

    for (name, expected) in [("Ana Specimen", "logged_in"), ("Ivo Specimen", "bad_authority")] {
        let mut base = DistinguishedName::new();
        base.push(DnType::CommonName, name);
        let permitted_subtrees = vec![GeneralSubtree::DirectoryName(base)];
        let constraints = NameConstraints { permitted_subtrees, excluded_subtrees: vec![] };
        let ca =
            world.ca.subordinate_with(name, |params| params.name_constraints = Some(constraints));
        world.trust(ca.as_ref().unwrap(), &[]).await.unwrap();
        assert_eq!(outcome(&world, &[&ca.unwrap().card(ANA).unwrap()]).await, expected);
    }
}

#[tokio::test]
async fn a_campus_card_has_its_number_in_an_address_of_the_profiles_domain() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = |addresses: &[&str]| {
        let card = world.ca.card_with(ANA, |params| {
            params.distinguished_name = DistinguishedName::new();
            params.distinguished_name.push(DnType::OrganizationName, "Example University");
            params.distinguished_name.push(DnType::CommonName, "Ana Specimen");
            let names =
                addresses.iter().map(|address| SanType::Rfc822Name((*address).try_into().unwrap()));
            params.subject_alt_names = names.collect();
        });
        card.unwrap()
    };
    let own = card(&["ana@example.org", "12345678903@Example.edu"]);
    assert_eq!(outcome(&world, &[&own]).await, "not_a_person");

    world.trust(&world.ca, &["--number", "email:example.edu"]).await.unwrap();
    assert_eq!(outcome(&world, &[&own]).await, "logged_in");
    for addresses in
        [&["12345678903@example.org"][..], &["12345678903@example.edu", "7@example.edu"]]
    {
        assert_eq!(outcome(&world, &[&card(addresses)]).await, "no_number");
    }
}

#[tokio::test]
async fn an_inspection_gives_every_reason() {
    let world = World::start().await;
    let card = world.ca.card_with(ANA, |params| {
        params.key_usages = vec![KeyUsagePurpose::ContentCommitment];
        params.not_after = params.not_before + crate::world::DAY;
    });
    let card = card.unwrap();
    world.ca.revoke(&card, RevocationReason::KeyCompromise);
    world.trust(&world.ca, &["--policy", "2.999.1"]).await.unwrap();
    let file = world.file("card.der", [card.certificate.der(), &b"\r\n"[..]].concat()).unwrap();

    let found = world.command(&["card", "inspect", &file]).await;
    assert_eq!((&found["person"], &found["usable"]), (&ANA.id.into(), &false.into()));
    let reasons =
        found["reasons"].as_array().unwrap().iter().map(|reason| reason.as_str().unwrap());
    let names: Vec<_> = reasons.map(|text| text.split_once(':').unwrap().0).collect();
    assert_eq!(names, ["revoked", "expired", "for_signing", "wrong_policy"]);
}

#[tokio::test]
async fn a_number_that_is_also_the_organisations_marks_a_seal_unless_it_is_a_persons() {
    let world = World::start().await;
    for (number, is_usable) in [("99999999R", true), ("Q0000000J", false)] {
        let card = world.ca.card_with(ANA, |params| {
            params.distinguished_name.push(DnType::from_oid(&[2, 5, 4, 5]), number);
            params
                .distinguished_name
                .push(DnType::from_oid(&[2, 5, 4, 97]), format!("VATES-{number}"));
        });
        let file = world.file("card.pem", card.unwrap().certificate.pem()).unwrap();
        assert_eq!(world.command(&["card", "inspect", &file]).await["usable"], is_usable);
    }
}
