//! Logging in by mutual TLS, and the hand-over to the portal.

use std::sync::Arc;

use cardpass_demo::{Browser, Card, Page, TestCa};
use rcgen::{DnType, ExtendedKeyUsagePurpose, KeyPair, RevocationReason};
use rustls::pki_types::{PrivateKeyDer, ServerName, pem::PemObject};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use time::OffsetDateTime;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::visit::notice;
use crate::world::{ANA, IVO, MINUTE, World, eventually};

pub async fn present(world: &World, card: &Card) -> Page {
    let browser = world.browser().unwrap().with_card(Some(card)).unwrap();
    browser.open("/login/card").await.unwrap()
}

/// `logged_in`, or the reason on the page, for a card that sends this chain.
pub async fn outcome(world: &World, chain: &[&Card]) -> String {
    let browser = world.browser().unwrap().with_chain(chain).unwrap();
    verdict_of(&browser.open("/login/card").await.unwrap())
}

pub fn verdict_of(page: &Page) -> String {
    if page.has("#log-out") { "logged_in".to_owned() } else { notice(page).replace("card-", "") }
}

/// Follows the redirects up to the portal's address with the ticket.
async fn ticket(browser: &Browser) -> String {
    let browser = browser.step_by_step().unwrap();
    let mut address = "/login/card".to_owned();
    for _ in 0..2 {
        let redirect = browser.open(&address).await.unwrap();
        address = redirect.headers["location"].to_str().unwrap().into();
    }
    address
}

#[tokio::test]
async fn each_refused_certificate_gets_a_page_that_says_why_and_what_to_do() {
    let world = World::start().await;
    world.approve(ANA).await;
    let ca = &world.ca;
    let tomorrow = OffsetDateTime::now_utc() + MINUTE * 60 * 24;
    let revoked = ca.card(ANA).unwrap();
    let held = ca.card(ANA).unwrap();
    ca.revoke(&revoked, RevocationReason::KeyCompromise);
    ca.revoke(&held, RevocationReason::CertificateHold);
    world.trust(ca, &[]).await.unwrap();
    let server = |params: &mut rcgen::CertificateParams| {
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    };
    let seal = |params: &mut rcgen::CertificateParams| {
        params.distinguished_name = rcgen::DistinguishedName::new();
        params.distinguished_name.push(DnType::OrganizationName, "Example Ltd");
    };
    let numberless = |params: &mut rcgen::CertificateParams| {
        params.distinguished_name.remove(DnType::from_oid(&[2, 5, 4, 5]));
    };
    for (card, reason, advice) in [
        (TestCa::new("Other CA").unwrap().card(ANA), "untrusted", "Other CA"),
        (TestCa::new("Specimen ID card CA").unwrap().card(ANA), "untrusted", "which cards"),
        (ca.expired_card(ANA), "expired", "renew it"),
        (
            ca.card_with(ANA, |params| params.not_before = tomorrow),
            "not_yet_valid",
            "Log in again then",
        ),
        (Ok(revoked), "revoked", "newest card"),
        (Ok(held), "on_hold", "lift the hold"),
        (ca.signing_card(ANA), "for_signing", "Pick the other one"),
        (ca.card_with(ANA, server), "not_for_login", "Pick “Authentication”"),
        (ca.card_with(ANA, seal), "not_a_person", "your own ID card"),
        (ca.card_with(ANA, numberless), "no_number", "your ID card"),
        (ca.card(IVO), "not_registered", &IVO.id[3..]),
    ] {
        let page = present(&world, &card.unwrap()).await;
        assert_eq!((page.status.as_u16(), notice(&page)), (403, format!("card-{reason}")));
        assert!(page.text().contains(advice), "{}", page.text());
        assert_eq!(world.events().await.last().unwrap().data["reason"], reason);
    }
    let without = world.browser().unwrap().open("/login/card").await.unwrap();
    assert_eq!(notice(&without), "card-no_certificate");
    assert_eq!(
        world.database.count("session").await + world.database.count("card_ticket").await,
        0
    );
}

/// The card port's answer to a client that sends `chain` and signs with `key`, whether or not the
/// two belong together.
pub async fn shake_hands(world: &World, chain: &[&Card], key: &KeyPair) -> String {
    let provider = rustls::crypto::aws_lc_rs::default_provider();
    let key = PrivateKeyDer::Pkcs8(key.serialize_der().into());
    let chain = chain.iter().map(|link| link.certificate.der().clone()).collect();
    let identity = CertifiedKey::new(chain, provider.key_provider.load_private_key(key).unwrap());
    let mut roots = rustls::RootCertStore::empty();
    roots.add(PemObject::from_pem_slice(&world.tls_ca().unwrap()).unwrap()).unwrap();
    let config = rustls::ClientConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_root_certificates(roots)
        .with_client_cert_resolver(Arc::new(SingleCertAndKey::from(identity)));
    let port = world.node.card_url().unwrap().port().unwrap();
    let socket = tokio::net::TcpStream::connect(("127.0.0.1", port)).await.unwrap();
    let connector = tokio_rustls::TlsConnector::from(Arc::new(config));
    let name = ServerName::try_from("localhost").unwrap();
    let mut answer = String::new();
    if let Ok(mut stream) = connector.connect(name, socket).await {
        let request = format!("GET /?browser={} HTTP/1.1\r\nHost: x\r\n\r\n", "0".repeat(64));
        stream.write_all(request.as_bytes()).await.ok();
        // This read returns only because the server closes the connection.
        stream.read_to_string(&mut answer).await.ok();
    }
    answer
}

#[tokio::test]
async fn a_certificate_without_its_key_does_not_get_through_the_handshake() {
    for version in ["1.3", "1.2"] {
        let world = World::with_settings(&format!("card_tls = '{version}'")).await;
        world.approve(ANA).await;
        let card = world.ca.card(ANA).unwrap();
        assert!(shake_hands(&world, &[&card], &card.key).await.contains("ticket="));
        assert_eq!(shake_hands(&world, &[&card], &KeyPair::generate().unwrap()).await, "");
    }
}

#[tokio::test]
async fn a_ticket_works_once_within_a_minute_and_only_in_the_browser_that_began() {
    let world = World::start().await;
    world.approve(ANA).await;
    let ana = world.browser().unwrap().with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();
    let other = world.browser().unwrap();
    other.open("/login/card").await.unwrap();
    let outcome =
        async |browser: &Browser, ticket: &str| notice(&browser.open(ticket).await.unwrap());

    let stolen = ticket(&ana).await;
    assert_eq!(outcome(&other, &stolen).await, "login-not-finished");
    assert_eq!(outcome(&ana, &stolen).await, "login-not-finished");
    let late = ticket(&ana).await;
    world.clock.advance(MINUTE);
    assert_eq!(outcome(&ana, &late).await, "login-not-finished");
    assert_eq!(world.database.count("session").await, 0);

    let good = ticket(&ana).await;
    assert!(ana.open(&good).await.unwrap().has("#accept-terms"));
    assert_eq!(outcome(&ana, &good).await, "login-not-finished");
}

#[tokio::test]
async fn without_a_fresh_list_no_card_logs_in_until_a_new_one_is_published() {
    let world = World::start().await;
    world.approve(ANA).await;
    let card = world.ca.card(ANA).unwrap();
    world.clock.advance(MINUTE * 60 * 24 * 30);

    let page = present(&world, &card).await;
    assert_eq!(notice(&page), "card-status_unknown");
    assert!(page.text().contains("not your fault"));

    world.publish_crl(&world.ca, MINUTE * 60).unwrap();
    eventually(async || present(&world, &card).await.has("#accept-terms")).await;
}
