//! A certificate that a proxy forwards. Real proxies are in `tests/e2e`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cardpass_demo::{Card, Page};
use cardpass_domain::config::Settings;
use cardpass_handlers::listener::Listeners;
use reqwest::Method;

use crate::card_login::verdict_of;
use crate::world::{ANA, IVO, World};

/// Logs in with these headers, and with `own` in the handshake.
async fn forward(world: &World, own: Option<&Card>, headers: &[(&str, &str)]) -> String {
    let browser = world.browser().unwrap().with_card(own).unwrap();
    let mut request = browser.request(Method::GET, "/login/card").unwrap();
    for (name, value) in headers {
        request = request.header(*name, *value);
    }
    verdict_of(&Page::load(request).await.unwrap())
}

/// A world behind these proxies, and a card with its certificate in Base64, which contains a `+`.
async fn behind(proxies: &str, form: &str) -> (World, Card, String) {
    let world =
        World::with_settings(&format!("proxies = {proxies}\nproxy_certificate = '{form}'")).await;
    world.approve(ANA).await;
    let mut cards = std::iter::repeat_with(|| world.ca.card(ANA).unwrap());
    let card = cards.find(|card| STANDARD.encode(card.certificate.der()).contains('+')).unwrap();
    let text = STANDARD.encode(card.certificate.der());
    (world, card, text)
}

#[tokio::test]
async fn each_form_is_read_with_its_plus_signs_and_no_other_header_is() {
    let pem = "-----BEGIN%20CERTIFICATE-----%0A@%0A-----END%20CERTIFICATE-----%0A";
    let envoy = format!(r#"By=x;Hash=00;Subject="CN=a\";Cert=\"b,c";Cert="{pem}";Chain="{pem}""#);
    for (form, header, value) in [
        ("rfc9440", "Client-Cert", ":@:"),
        ("nginx", "X-SSL-Client-Cert", pem),
        ("apache", "X-SSL-Client-Cert", "-----BEGIN CERTIFICATE----- @ -----END CERTIFICATE-----"),
        ("haproxy", "X-SSL-Client-Cert", "@"),
        ("caddy", "X-SSL-Client-Cert", "@"),
        ("traefik", "X-Forwarded-Tls-Client-Cert", "@,@"),
        ("envoy", "X-Forwarded-Client-Cert", &envoy),
    ] {
        let (world, card, text) = behind("['127.0.0.0/8']", form).await;
        let value = &*value.replace('@', &text);
        let other = ["Client-Cert", "X-SSL-Client-Cert"];
        assert_eq!(forward(&world, None, &[(header, value)]).await, "logged_in", "{form}");

        let other = other.into_iter().find(|name| *name != header).unwrap();
        assert_eq!(forward(&world, Some(&card), &[(other, value)]).await, "no_certificate");
        assert_eq!(forward(&world, None, &[(header, "(null)")]).await, "no_certificate");
        assert_eq!(forward(&world, None, &[(header, value); 2]).await, "unreadable");
        assert_eq!(forward(&world, None, &[(header, &value[..200])]).await, "unreadable");
        if form != "traefik" {
            let appended = format!("{value},{value}");
            assert_eq!(forward(&world, None, &[(header, &appended)]).await, "unreadable", "{form}");
        }
    }
}

#[tokio::test]
async fn the_headers_of_a_peer_that_is_no_proxy_are_ignored() {
    let (world, _, text) = behind("['192.0.2.1']", "haproxy").await;
    let headers = [("X-SSL-Client-Cert", &*text), ("X-Forwarded-For", "198.51.100.7")];
    assert_eq!(forward(&world, None, &headers).await, "no_certificate");
    assert_eq!(
        forward(&world, Some(&world.ca.card(IVO).unwrap()), &headers).await,
        "not_registered"
    );
    let details = world.events().await.pop().unwrap().details.unwrap();
    assert_eq!(details.values["address"], "127.0.0.1");
}

#[tokio::test]
async fn a_forwarded_card_is_checked_like_any_other_and_audited_under_the_clients_address() {
    let (world, ..) = behind("['127.0.0.1', '192.0.2.1']", "rfc9440").await;
    let signing =
        format!(":{}:", STANDARD.encode(world.ca.signing_card(ANA).unwrap().certificate.der()));
    let hops = ("X-Forwarded-For", "203.0.113.9, 198.51.100.7, 192.0.2.1");
    assert_eq!(forward(&world, None, &[("Client-Cert", &signing), hops]).await, "for_signing");
    let details = world.events().await.pop().unwrap().details.unwrap();
    assert_eq!(details.values["address"], "198.51.100.7");
}

#[tokio::test]
async fn a_forwarded_certificate_is_never_taken_on_the_portals_listener() {
    let text = "url = 'https://a.example'\ncard_url = 'https://b.example'\ncountry = 'HR'\n\
                smtp = 'smtp://localhost'\nmail_from = 'a@example.org'\nproxies = ['127.0.0.1']\n\
                proxy_certificate = 'nginx'\nlisten = ['127.0.0.1:0']\ncard_listen = ['127.0.0.1:0']";
    let settings = Settings::parse(".".as_ref(), text, |_| None).unwrap();
    let error = Listeners::bind(&settings).err().unwrap();
    assert!(error.to_string().contains("cannot share"), "{error}");
}
