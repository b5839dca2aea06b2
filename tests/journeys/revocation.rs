//! Lists from URLs, OCSP, and what may be fetched.

use cardpass_demo::{Card, TestCa};
use cardpass_domain::cards::revocation::sources;
use cardpass_system::clock::{Clock, Time};
use rcgen::{ExtendedKeyUsagePurpose, RevocationReason};

use crate::card_login::outcome;
use crate::publisher::{Publisher, Says};
use crate::visit::Visit;
use crate::world::{ANA, DAY, IVO, MINUTE, SECOND, World, eventually, verdict};

/// A trusted CA with no list, whose card for Ana names its responder.
struct Online {
    world: World,
    web: Publisher,
    ca: TestCa,
    card: Card,
}

impl Online {
    async fn start() -> Self {
        let world = World::start().await;
        let web = Publisher::start().await;
        let ca = TestCa::new("Online CA").unwrap();
        world.approve(ANA).await;
        world.trust_with(&ca, &[]).await;
        let card = ca.card_with(ANA, |params| web.name_responder(params)).unwrap();
        Self { world, web, ca, card }
    }

    /// Moves the clock past the cache, and has the CA itself answer.
    fn says(&self, says: Says) {
        self.world.clock.advance(MINUTE * 2);
        self.web.respond(self.ca.as_card().unwrap(), says, self.world.clock.now(), |_| {});
    }

    async fn login(&self) -> String {
        outcome(&self.world, &[&self.card]).await
    }
}

fn responder(ca: &TestCa) -> Card {
    let usage = vec![ExtendedKeyUsagePurpose::OcspSigning];
    ca.card_with(IVO, |params| params.extended_key_usages = usage).unwrap()
}

#[tokio::test]
async fn an_answer_is_kept_for_a_minute_and_a_revocation_for_good() {
    let online = Online::start().await;
    online.says(Says::Good);
    assert_eq!([online.login().await, online.login().await], ["logged_in"; 2]);
    assert_eq!(online.web.count("/ocsp"), 1);

    for (says, expected) in [
        (Says::Unknown, "status_unknown"),
        (Says::Revoked(6), "on_hold"),
        (Says::Good, "logged_in"),
        (Says::Revoked(1), "revoked"),
        (Says::Good, "revoked"),
    ] {
        online.says(says);
        assert_eq!(online.login().await, expected);
    }
    online.world.trust(&online.ca, &[]).await.unwrap();
    assert_eq!(online.login().await, "revoked");
}

#[tokio::test]
async fn only_a_fresh_answer_to_this_request_from_the_issuer_or_its_delegate_counts() {
    let online = Online::start().await;
    let ca = &online.ca;
    let now = online.world.clock.now();
    let expired = ca.card_with(IVO, |params| {
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::OcspSigning];
        params.not_after = params.not_before + DAY;
    });
    let other_nonce: fn(&mut Vec<u8>) = |echo| *echo.last_mut().unwrap() ^= 1;
    let unchanged: fn(&mut Vec<u8>) = |_| {};
    for (signer, at, edit) in [
        (ca.card(IVO).unwrap(), now, unchanged),
        (responder(&online.world.ca), now, unchanged),
        (responder(&TestCa::new("Online CA").unwrap()), now, unchanged),
        (expired.unwrap(), now, unchanged),
        (responder(ca), now - MINUTE * 16, unchanged),
        (responder(ca), now + MINUTE * 6, unchanged),
        (responder(ca), now, other_nonce),
    ] {
        online.web.respond(signer, Says::Good, at, edit);
        assert_eq!(online.login().await, "status_unknown");
    }
    online.web.publish("/ocsp", vec![0; 64 * 1024 + 1]);
    assert_eq!(online.login().await, "status_unknown");

    online.web.respond(responder(ca), Says::Good, now - MINUTE * 14, Vec::clear);
    assert_eq!(online.login().await, "logged_in");
}

#[tokio::test]
async fn the_list_decides_when_the_responder_cannot_and_a_listed_responder_is_not_believed() {
    let online = Online::start().await;
    let listed = online.ca.card_with(ANA, |card| online.web.name_responder(card)).unwrap();
    let stolen = responder(&online.ca);
    online.ca.revoke(&listed, RevocationReason::KeyCompromise);
    online.ca.revoke(&stolen, RevocationReason::KeyCompromise);
    online.world.trust(&online.ca, &[]).await.unwrap();
    assert_eq!(online.login().await, "logged_in");
    assert_eq!(online.web.count("/ocsp"), 1);

    online.web.respond(stolen, Says::Revoked(1), online.world.clock.now(), |_| {});
    assert_eq!(online.login().await, "logged_in");
    online.says(Says::Good);
    assert_eq!(outcome(&online.world, &[&listed]).await, "revoked");

    online.world.trust(&online.ca, &["--ocsp", "off"]).await.unwrap();
    online.says(Says::Revoked(1));
    assert_eq!(online.login().await, "logged_in");
    online.world.trust(&online.ca, &["--ocsp", &online.web.url("/ocsp")]).await.unwrap();
    assert_eq!(outcome(&online.world, &[&online.ca.card(ANA).unwrap()]).await, "revoked");
}

#[tokio::test]
async fn a_phone_follows_a_card_that_only_a_responder_speaks_for() {
    let online = Online::start().await;
    online.says(Says::Good);
    let visit = Visit::log_in(&online.world, ANA, &online.card).await;
    let page = visit.qr_page().await;
    let phone = visit.claim(&page, "Phone").await;
    let bank = online.world.party("Bank").await;
    online.world.clock.advance(MINUTE * 5);
    assert!(visit.confirm(&page, &phone).await.has("#activated"));

    for (says, expected) in [(Says::Revoked(6), "no_credential"), (Says::Good, "accepted")] {
        online.says(says);
        online.world.command(&["trust", "refresh"]).await;
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, expected);
    }
    let tomorrow = online.world.clock.now() + DAY;
    online.web.respond(online.ca.as_card().unwrap(), Says::Revoked(1), tomorrow, |_| {});
    online.world.clock.set(tomorrow);
    online.world.mail_about("Phone has stopped working").await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
}

#[tokio::test]
async fn no_address_in_a_certificate_is_fetched_unless_its_path_is_sound() {
    let world = World::start().await;
    let web = Publisher::start().await;
    world.approve(ANA).await;
    let named = |params: &mut rcgen::CertificateParams| {
        web.name_list(params);
        web.name_responder(params);
    };
    let stranger = TestCa::new("Specimen ID card CA").unwrap();
    let no_ca = world
        .ca
        .subordinate_with("No CA", |params| params.is_ca = rcgen::IsCa::ExplicitNoCa)
        .unwrap();
    for (ca, expected) in [(stranger, "untrusted"), (no_ca, "bad_authority")] {
        let chain = [&ca.card_with(ANA, named).unwrap(), &ca.as_card().unwrap()];
        assert_eq!(outcome(&world, &chain).await, expected);
    }
    assert_eq!(world.database.count("crl_source WHERE learned = 1").await, 0);
    assert_eq!(web.count("/ca.crl") + web.count("/ocsp"), 0);
}

#[tokio::test]
async fn the_list_that_a_card_names_is_fetched_and_then_kept_fresh() {
    let world = World::start().await;
    let web = Publisher::start().await;
    world.approve(ANA).await;
    let below = world.ca.subordinate("Issuing CA").unwrap();
    let card = below.card_with(ANA, |params| web.name_list(params)).unwrap();
    let sent = below.as_card().unwrap();
    let url = web.publish("/ca.crl", below.crl(world.clock.now(), MINUTE * 20).unwrap());
    assert_eq!(outcome(&world, &[&card]).await, "untrusted");
    assert_eq!(outcome(&world, &[&card, &sent]).await, "logged_in");
    assert_eq!(world.command(&["trust", "list"]).await[0]["crls_from_cards"][0], url);

    below.revoke(&card, RevocationReason::KeyCompromise);
    web.publish("/ca.crl", below.crl(world.clock.now() + SECOND, DAY).unwrap());
    world.clock.advance(MINUTE * 9);
    assert_eq!(
        (outcome(&world, &[&card, &sent]).await, web.count("/ca.crl")),
        ("logged_in".into(), 1)
    );
    world.clock.advance(MINUTE);
    eventually(async || outcome(&world, &[&card, &sent]).await == "revoked").await;
}

#[tokio::test]
async fn nothing_but_a_later_list_of_the_issuer_replaces_the_stored_one() {
    let world = World::start().await;
    let web = Publisher::start().await;
    let elsewhere = Publisher::start().await;
    world.approve(ANA).await;
    let ca = TestCa::new("Web CA").unwrap();
    let now = world.clock.now();
    let card = ca.card(ANA).unwrap();
    let list = |at| ca.crl(at, DAY).unwrap();
    let clean = [list(now - MINUTE), list(now), list(now + MINUTE * 6), list(now + MINUTE)];
    let [older, same_second, ahead, later] = clean;
    ca.revoke(&card, RevocationReason::CertificateHold);
    let url = web.publish("/ca.crl", list(Time(now.0 + 1)));
    world.trust_with(&ca, &["--crl", &url]).await;

    let foreign = TestCa::new("Web CA").unwrap().crl(now + MINUTE, DAY).unwrap();
    let away = format!("302 Found\r\nlocation: {}", elsewhere.publish("/ca.crl", &*later));
    for (status, body, told) in [
        ("200 OK", &*older, "older"),
        ("200 OK", &same_second, "older"),
        ("200 OK", &ahead, "still to come"),
        ("200 OK", &foreign, "not signed by"),
        ("200 OK", &later[..200], "cut off"),
        ("200 OK", "<html>Maintenance</html>", "no revocation list"),
        ("200 OK\r\ncontent-length: 999999999999", "", "larger than the limit"),
        ("500 Broken", &later, "answered 500"),
        (&away, "", "another server"),
    ] {
        web.reply("/ca.crl", status, body);
        let said = world.run(&["trust", "refresh"]).await.unwrap_or_else(|error| error.to_string());
        assert!(said.contains(told), "{told}: {said}");
        assert_eq!(outcome(&world, &[&card]).await, "on_hold", "{told}");
    }
    assert_eq!(elsewhere.count("/ca.crl"), 0);
    assert!(world.run(&["trust", "list"]).await.unwrap().contains("another server"));

    web.reply("/ca.crl", &format!("301 Moved\r\nlocation: {}", web.publish("/new.crl", later)), "");
    world.command(&["trust", "refresh"]).await;
    assert_eq!(outcome(&world, &[&card]).await, "logged_in");
}

#[tokio::test]
async fn a_list_that_the_operator_no_longer_gives_vouches_for_nobody() {
    let world = World::start().await;
    let web = Publisher::start().await;
    world.approve(ANA).await;
    let card = world.ca.card_with(ANA, |params| web.name_list(params)).unwrap();
    Visit::log_in(&world, ANA, &card).await.activate("Phone").await;
    assert_eq!(web.count("/ca.crl"), 0);
    world.ca.revoke(&card, RevocationReason::KeyCompromise);
    web.publish("/ca.crl", world.ca.crl(world.clock.now(), DAY).unwrap());

    world.trust_with(&world.ca, &[]).await;
    assert_eq!(outcome(&world, &[&world.ca.card(ANA).unwrap()]).await, "status_unknown");
    world.command(&["trust", "refresh"]).await;
    world.mail_about("Phone has stopped working").await;
    assert_eq!(outcome(&world, &[&card]).await, "revoked");
}

#[tokio::test]
async fn the_parts_of_a_list_that_is_split_without_saying_so_do_not_replace_each_other() {
    for are_given in [true, false] {
        let world = World::start().await;
        let web = Publisher::start().await;
        world.approve(ANA).await;
        let ca = TestCa::new("Split CA").unwrap();
        let now = world.clock.now();
        let [one, two] = ["/1.crl", "/2.crl"].map(|path| {
            let point = rcgen::CrlDistributionPoint { uris: vec![web.url(path)] };
            ca.card_with(ANA, |params| params.crl_distribution_points = vec![point]).unwrap()
        });
        let later = web.publish("/2.crl", ca.crl(now, DAY).unwrap());
        ca.revoke(&one, RevocationReason::CertificateHold);
        let earlier = web.publish("/1.crl", ca.crl(now - MINUTE, DAY).unwrap());
        let given = ["--crl", &earlier, "--crl", &later];
        world.trust_with(&ca, if are_given { &given } else { &[] }).await;

        let chain = [&two];
        let (first, at_once) = tokio::join!(outcome(&world, &chain), outcome(&world, &chain));
        assert_eq!([first, at_once], ["logged_in"; 2]);
        assert_eq!(outcome(&world, &[&one]).await, "on_hold");
    }
}

#[tokio::test]
async fn a_list_speaks_within_its_scope_and_ends_the_line_before_it() {
    let world = World::start().await;
    let web = Publisher::start().await;
    world.approve(ANA).await;
    let ca = TestCa::new("Scoped CA").unwrap();
    let now = world.clock.now();
    let within = ca.card_with(ANA, |params| web.name_list(params)).unwrap();
    let outside = ca.card(ANA).unwrap();
    ca.revoke(&within, RevocationReason::CertificateHold);
    world
        .trust_with(&ca, &["--crl", &web.publish("/ca.crl", ca.crl(now - MINUTE, DAY).unwrap())])
        .await;
    assert_eq!(outcome(&world, &[&within]).await, "on_hold");

    ca.release(&within);
    let distribution_point = rcgen::CrlDistributionPoint { uris: vec![web.url("/ca.crl")] };
    let point = rcgen::CrlIssuingDistributionPoint { distribution_point, scope: None };
    web.publish(
        "/ca.crl",
        ca.crl_with(now, DAY, |params| params.issuing_distribution_point = Some(point)).unwrap(),
    );
    world.command(&["trust", "refresh"]).await;
    assert_eq!(outcome(&world, &[&within]).await, "logged_in");
    assert_eq!(outcome(&world, &[&outside]).await, "status_unknown");
}

#[tokio::test]
async fn an_older_list_does_not_come_back_from_another_file() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    let older = world.file("older.crl", world.ca.crl(world.clock.now(), DAY).unwrap()).unwrap();
    world.ca.revoke(&card, RevocationReason::KeyCompromise);
    world.refresh(&world.ca).await;
    world.trust_with(&world.ca, &["--crl", &older]).await;
    assert_eq!(outcome(&world, &[&card]).await, "revoked");
    assert_eq!(world.command(&["trust", "refresh"]).await[0]["outcome"], "older");
}

#[tokio::test]
async fn a_file_that_has_gone_is_reported_until_it_is_back_or_no_longer_given() {
    let world = World::start().await;
    let unreadable = async || {
        world.clock.next_step();
        let files = sources::unreadable_files(&mut world.node.app.read()).await;
        files.unwrap().into_iter().map(|file| file.path).collect::<Vec<_>>()
    };
    let file = world.publish_crl(&world.ca, DAY * 30).unwrap();
    std::fs::remove_file(&file).unwrap();
    eventually(async || unreadable().await == [&*file]).await;
    world.publish_crl(&world.ca, DAY * 30).unwrap();
    eventually(async || unreadable().await.is_empty()).await;

    // A node that lacks the file records this, and the node that has the file clears it.
    world.database.execute("UPDATE crl_source SET failing_since = 1").await;
    eventually(async || unreadable().await.is_empty()).await;

    std::fs::write(&file, "<html>Maintenance</html>").unwrap();
    eventually(async || unreadable().await == [&*file]).await;
    world.trust_with(&world.ca, &[]).await;
    assert!(unreadable().await.is_empty());
}
