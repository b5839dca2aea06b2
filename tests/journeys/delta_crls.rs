//! Delta CRLs, at a login and for the phones that follow a card.

use std::path::PathBuf;
use std::time::Duration;

use cardpass_demo::{Card, Party, TestCa};
use cardpass_system::clock::{Clock, Time};
use rcgen::{CrlDistributionPoint, CustomExtension, SigningKey};

use crate::card_login::outcome;
use crate::publisher::{Publisher, der};
use crate::visit::{Active, Visit};
use crate::world::{ANA, DAY, MINUTE, World, eventually, verdict};

const CA_NAME: &str = "Delta CA";
const KEY_COMPROMISE: u8 = 1;
const HOLD: u8 = 6;
const REMOVE_FROM_CRL: u8 = 8;

/// A CA that is not trusted yet, with its web server.
struct Scene {
    world: World,
    web: Publisher,
    ca: TestCa,
}

/// A revocation list before it is signed.
struct List {
    lifetime: Duration,
    entries: Vec<Vec<u8>>,
    extensions: Vec<Vec<u8>>,
}

impl List {
    fn full(number: u8) -> Self {
        let list = Self { lifetime: DAY * 7, entries: Vec::new(), extensions: Vec::new() };
        list.with_extension(20, false, &der(2, &[&[number]]))
    }

    fn delta(number: u8, base: u8) -> Self {
        let list = Self { lifetime: DAY, ..Self::full(number) };
        list.with_extension(27, true, &der(2, &[&[base]]))
    }

    fn naming_delta(self, url: &str) -> Self {
        self.with_extension(46, false, &distribution_points(url))
    }

    fn only_for_authorities(self) -> Self {
        self.with_extension(28, true, &der(0x30, &[&der(0x82, &[&[0xff]])]))
    }

    fn with(mut self, serial: u8, reason: u8) -> Self {
        let reason = der(0x30, &[&extension(21, false, &der(0x0a, &[&[reason]]))]);
        let date = der(0x17, &[b"260101000000Z"]);
        self.entries.push(der(0x30, &[&der(2, &[&[serial]]), &date, &reason]));
        self
    }

    fn with_extension(mut self, last_arc: u8, is_critical: bool, value: &[u8]) -> Self {
        self.extensions.push(extension(last_arc, is_critical, value));
        self
    }

    fn signed_by(self, ca: &TestCa, now: Time) -> Vec<u8> {
        let time = |at: Time| {
            let digits = at.to_string().replace(['-', ':', 'T'], "");
            der(0x17, &[&digits.as_bytes()[2..14], b"Z"])
        };
        let common_name = der(0x30, &[b"\x06\x03\x55\x04\x03", &der(0x0c, &[CA_NAME.as_bytes()])]);
        let algorithm = der(0x30, &[&der(6, &[b"\x2a\x86\x48\xce\x3d\x04\x03\x03"])]);
        let mut fields = vec![der(2, &[&[1]]), algorithm.clone()];
        fields.push(der(0x30, &[&der(0x31, &[&common_name])]));
        fields.extend([time(now), time(now + self.lifetime)]);
        fields.extend((!self.entries.is_empty()).then(|| der(0x30, &[&self.entries.concat()])));
        fields.push(der(0xa0, &[&der(0x30, &[&self.extensions.concat()])]));
        let body = der(0x30, &[&fields.concat()]);
        let signature = ca.as_card().unwrap().key.sign(&body).unwrap();
        der(0x30, &[&body, &algorithm, &der(3, &[&[0], &signature])])
    }
}

/// The extension 2.5.29.`last_arc`.
fn extension(last_arc: u8, is_critical: bool, value: &[u8]) -> Vec<u8> {
    let critical: &[u8] = if is_critical { b"\x01\x01\xff" } else { b"" };
    der(0x30, &[&der(6, &[&[0x55, 0x1d, last_arc]]), critical, &der(4, &[value])])
}

fn distribution_points(url: &str) -> Vec<u8> {
    let name = der(0xa0, &[&der(0xa0, &[&der(0x86, &[url.as_bytes()])])]);
    der(0x30, &[&der(0x30, &[&name])])
}

impl Scene {
    async fn start() -> Self {
        let world = World::start().await;
        world.approve(ANA).await;
        Self { world, web: Publisher::start().await, ca: TestCa::new(CA_NAME).unwrap() }
    }

    /// Trusts the CA with a full list at `/full`, which names an empty delta at `/delta`.
    async fn with_deltas(full: List) -> Self {
        let scene = Self::start().await;
        scene.publish("/delta", List::delta(2, 1));
        let url = scene.publish("/full", full.naming_delta(&scene.web.url("/delta")));
        scene.world.trust_with(&scene.ca, &["--crl", &url]).await;
        scene
    }

    fn sign(&self, list: List) -> Vec<u8> {
        list.signed_by(&self.ca, self.world.clock.now())
    }

    fn publish(&self, path: &str, list: List) -> String {
        self.web.publish(path, self.sign(list))
    }

    async fn apply(&self, path: &str, list: List) {
        self.publish(path, list);
        self.world.command(&["trust", "refresh"]).await;
    }

    fn card(&self, serial: u8) -> Card {
        let card = self.ca.card_with(ANA, |card| card.serial_number = Some(vec![serial].into()));
        card.unwrap()
    }

    /// A card that names a full list and its delta.
    fn card_naming(&self, serial: u8, full: &str, delta: &str) -> Card {
        let deltas = distribution_points(&self.web.url(delta));
        let card = self.ca.card_with(ANA, |card| {
            card.serial_number = Some(vec![serial].into());
            card.crl_distribution_points =
                vec![CrlDistributionPoint { uris: vec![self.web.url(full)] }];
            card.custom_extensions.push(CustomExtension::from_oid_content(&[2, 5, 29, 46], deltas));
        });
        card.unwrap()
    }

    async fn login(&self, serial: u8) -> String {
        outcome(&self.world, &[&self.card(serial)]).await
    }

    async fn phone(&self, card: &Card) -> (Active, Party) {
        let phone = Visit::log_in(&self.world, ANA, card).await.activate("Phone").await;
        (phone, self.world.party("Bank").await)
    }
}

#[tokio::test]
async fn a_card_that_is_revoked_only_in_a_delta_loses_its_login_and_its_phone_unasked() {
    let scene = Scene::with_deltas(List::full(1)).await;
    let card = scene.card(7);
    let (phone, bank) = scene.phone(&card).await;

    scene.publish("/delta", List::delta(3, 1).with(7, KEY_COMPROMISE));
    scene.world.clock.advance(MINUTE * 60);

    eventually(async || verdict(&bank, ANA, &phone.next_code()).await == "no_credential").await;
    assert_eq!([scene.login(7).await, scene.login(8).await], ["revoked", "logged_in"]);
    scene.world.mail_about("Phone has stopped working").await;
}

#[tokio::test]
async fn the_first_login_fetches_the_delta_that_its_card_or_its_cards_list_names() {
    let scene = Scene::start().await;
    scene.world.trust_with(&scene.ca, &[]).await;
    scene.publish("/1", List::full(1));
    scene.publish("/1-delta", List::delta(2, 1).with(7, KEY_COMPROMISE));
    let names_both = scene.card_naming(7, "/1", "/1-delta");
    assert_eq!(outcome(&scene.world, &[&names_both]).await, "revoked");

    let delta = scene.publish("/ca-delta", List::delta(2, 1).with(8, KEY_COMPROMISE));
    scene.publish("/ca.crl", List::full(1).naming_delta(&delta));
    let names_the_list = scene.ca.card_with(ANA, |card| {
        card.serial_number = Some(vec![8].into());
        scene.web.name_list(card);
    });
    assert_eq!(outcome(&scene.world, &[&names_the_list.unwrap()]).await, "revoked");

    // The delta of one part of a split list does not stand in for another's.
    scene.publish("/2", List::full(1));
    let of_another_part = scene.card_naming(9, "/2", "/2-delta");
    assert_eq!(outcome(&scene.world, &[&of_another_part]).await, "status_unknown");
}

#[tokio::test]
async fn a_delta_puts_a_card_on_hold_and_takes_back_a_hold_but_no_revocation() {
    let scene = Scene::with_deltas(List::full(1).with(8, KEY_COMPROMISE)).await;
    let (phone, bank) = scene.phone(&scene.card(7)).await;
    let delta = scene.web.url("/delta");
    for (path, list, login) in [
        ("/delta", List::delta(3, 1).with(7, HOLD), "on_hold"),
        ("/delta", List::delta(4, 1).with(7, REMOVE_FROM_CRL), "logged_in"),
        ("/delta", List::delta(5, 1).with(7, HOLD), "on_hold"),
        ("/delta", List::delta(6, 1), "logged_in"),
        (
            "/full",
            List::full(7).naming_delta(&delta).with(7, HOLD).with(8, KEY_COMPROMISE),
            "on_hold",
        ),
        ("/delta", List::delta(8, 7), "on_hold"),
        (
            "/delta",
            List::delta(9, 7).with(7, REMOVE_FROM_CRL).with(8, REMOVE_FROM_CRL),
            "logged_in",
        ),
    ] {
        scene.apply(path, list).await;
        assert_eq!(scene.login(7).await, login);
        let works = verdict(&bank, ANA, &phone.next_code()).await == "accepted";
        assert_eq!(works, login == "logged_in");
    }
    assert_eq!(scene.login(8).await, "revoked");
}

#[tokio::test]
async fn a_delta_on_disk_is_followed_and_one_that_is_missing_there_is_named() {
    let scene = Scene::start().await;
    let world = &scene.world;
    let full = scene.sign(List::full(1).naming_delta("ldap:///CN=Delta%20CA"));
    let full = world.file("full.crl", full).unwrap();
    let is_warned = async || {
        let checked = crate::card_policies::findings(world).await;
        checked.iter().any(|message| message.contains("publishes delta CRLs"))
    };
    world.trust_with(&scene.ca, &["--crl", &full]).await;
    assert!(is_warned().await);

    let delta = world.file("delta.crl", scene.sign(List::delta(2, 1))).unwrap();
    let ca = world.file("delta-ca.pem", scene.ca.pem()).unwrap();
    let alone = world.failure(&["trust", "add", &ca, "--policy", "2.999.1", "--crl", &delta]).await;
    assert!(alone.contains("give the full list"), "{alone}");
    world.trust_with(&scene.ca, &["--crl", &full, "--crl", &delta]).await;
    assert!(!is_warned().await);
    let (phone, bank) = scene.phone(&scene.card(7)).await;

    let later = world.file("new", scene.sign(List::delta(3, 1).with(7, KEY_COMPROMISE))).unwrap();
    std::fs::rename(later, delta).unwrap();
    world.mail_about("Phone has stopped working").await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(scene.login(7).await, "revoked");
}

#[tokio::test]
async fn a_delta_from_the_operator_takes_the_place_of_the_one_that_the_list_names() {
    let scene = Scene::start().await;
    let full = scene.sign(List::full(1).naming_delta(&scene.web.url("/delta")));
    let delta = scene.sign(List::delta(2, 1).with(7, KEY_COMPROMISE));
    let both = scene.world.file("both.crl", [full, delta].concat()).unwrap();
    let ca = scene.world.file("delta-ca.pem", scene.ca.pem()).unwrap();
    let card = scene.world.file("card.pem", scene.card(7).certificate.pem()).unwrap();
    let found =
        scene.world.command(&["card", "inspect", &card, "--issuer", &ca, "--crl", &both]).await;
    assert!(found["reasons"][0].as_str().is_some_and(|reason| reason.starts_with("revoked")));

    scene.world.trust_with(&scene.ca, &["--crl", &both]).await;
    scene.world.command(&["trust", "refresh"]).await;
    assert_eq!([scene.login(7).await, scene.login(8).await], ["revoked", "logged_in"]);
    assert_eq!(scene.web.count("/delta"), 0);
}

#[tokio::test]
async fn a_full_list_vouches_for_nobody_while_its_delta_is_stale() {
    let scene = Scene::with_deltas(List::full(1)).await;
    let (phone, bank) = scene.phone(&scene.card(7)).await;
    scene.world.clock.advance(DAY * 2);
    assert_eq!(scene.login(7).await, "status_unknown");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    let checked = crate::card_policies::findings(&scene.world).await;
    assert!(checked.iter().any(|message| message.contains("is stale")), "{checked:?}");

    // A new full list counts for as long as a delta would.
    scene.apply("/full", List::full(3).naming_delta(&scene.web.url("/delta"))).await;
    assert_eq!(scene.login(7).await, "logged_in");
    scene.world.clock.advance(DAY * 2);
    assert_eq!(scene.login(7).await, "status_unknown");

    // The CA gives up deltas.
    scene.apply("/full", List::full(4)).await;
    scene.world.clock.advance(DAY * 2);
    assert_eq!(scene.login(7).await, "logged_in");
    assert!(!scene.world.run(&["trust", "list"]).await.unwrap().contains("/delta"));
}

#[tokio::test]
async fn a_delta_that_is_foreign_older_or_of_another_scope_takes_back_no_hold() {
    let scene = Scene::with_deltas(List::full(1)).await;
    let release = |number| List::delta(number, 1).with(7, REMOVE_FROM_CRL);
    let older = scene.sign(release(3));
    scene.world.clock.advance(MINUTE);
    scene.apply("/delta", List::delta(4, 1).with(7, HOLD)).await;
    scene.world.clock.advance(MINUTE);

    let foreign = release(5).signed_by(&TestCa::new(CA_NAME).unwrap(), scene.world.clock.now());
    for unfit in [older, foreign] {
        scene.web.publish("/delta", unfit);
        scene.world.command(&["trust", "refresh"]).await;
        assert_eq!(scene.login(7).await, "on_hold");
    }
    scene.apply("/delta", release(6).only_for_authorities()).await;
    assert_eq!(scene.login(7).await, "status_unknown");
}

#[tokio::test]
async fn a_delta_that_builds_on_a_later_full_list_brings_that_list_along() {
    let scene = Scene::with_deltas(List::full(1)).await;
    let delta = scene.web.url("/delta");
    scene.apply("/delta", List::delta(4, 3).with(8, KEY_COMPROMISE)).await;
    assert_eq!([scene.login(7).await, scene.login(8).await], ["status_unknown", "revoked"]);

    // The delta is due again in 5 minutes, and the full list in an hour.
    scene.apply("/delta", List { lifetime: MINUTE * 10, ..List::delta(5, 3) }).await;
    scene.publish("/full", List::full(3).naming_delta(&delta).with(9, KEY_COMPROMISE));
    scene.publish("/delta", List::delta(6, 3));
    scene.world.clock.advance(MINUTE * 6);
    eventually(async || scene.login(7).await == "logged_in").await;
    assert_eq!(scene.login(9).await, "revoked");
}

#[tokio::test]
async fn the_delta_cases_of_pkits_get_its_results() {
    let Some(suite) = std::env::var_os("TEST_PKITS").map(PathBuf::from) else {
        assert!(std::env::var_os("CI").is_none(), "TEST_PKITS is missing");
        return println!("skipped: it needs TEST_PKITS, as tests/run sets it");
    };
    let world = World::start().await;
    let path = |name: String| suite.join(name).display().to_string();
    for (card, ca, expected) in [
        ("InvaliddeltaCRLIndicatorNoBaseTest1", "IndicatorNoBaseCA", Some("status_unknown")),
        ("ValiddeltaCRLTest2", "CA1", None),
        ("InvaliddeltaCRLTest3", "CA1", Some("revoked")),
        ("InvaliddeltaCRLTest4", "CA1", Some("revoked")),
        ("ValiddeltaCRLTest5", "CA1", None),
        ("InvaliddeltaCRLTest6", "CA1", Some("revoked")),
        ("ValiddeltaCRLTest7", "CA1", None),
        ("ValiddeltaCRLTest8", "CA2", None),
        ("InvaliddeltaCRLTest9", "CA2", Some("revoked")),
        ("InvaliddeltaCRLTest10", "CA3", Some("status_unknown")),
    ] {
        let sent = [format!("certs/{card}EE.crt"), format!("certs/deltaCRL{ca}Cert.crt")];
        let chain = sent.map(|name| std::fs::read(path(name)).unwrap()).concat();
        let chain = world.file("chain.der", chain).unwrap();
        let root = path("certs/TrustAnchorRootCertificate.crt".into());
        let lists =
            ["TrustAnchorRoot".into(), format!("deltaCRL{ca}"), format!("deltaCRL{ca}delta")]
                .map(|name: String| path(format!("crls/{name}CRL.crl")));
        let mut inspect = vec!["card", "inspect", &chain, "--issuer", &root, "--at", "2025-01-01"];
        let present = lists.iter().filter(|list| std::fs::exists(list).unwrap());
        inspect.extend(present.flat_map(|list| ["--crl", list]));

        let found = world.command(&inspect).await;
        let reasons = found["reasons"].as_array().unwrap().iter();
        let mut names = reasons.map(|reason| reason.as_str().unwrap().split_once(':').unwrap().0);
        // The suite's certificates are neither people's nor for logging in.
        let of_the_holder = ["for_signing", "not_for_login", "not_a_person", "no_number"];
        assert_eq!(names.find(|name| !of_the_holder.contains(name)), expected, "{card}");
    }
}
