//! Each request has an id, by which an operator finds a failure in the log.

use std::collections::HashSet;
use std::fs;
use std::net::UdpSocket;

use cardpass_demo::{Browser, Page};
use cardpass_load::{Installation, Process, free_port};
use reqwest::Method;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::clients::json;
use crate::world::{ANA, World, eventually};

fn id_of(answer: &Page) -> &str {
    answer.headers["x-request-id"].to_str().unwrap()
}

fn repeats_its_id(answer: &Page) -> bool {
    String::from_utf8_lossy(&answer.body).contains(id_of(answer))
}

async fn post(browser: &Browser, path: &str, key: &str, body: Value) -> Page {
    let request = browser.request(Method::POST, path).unwrap().bearer_auth(key);
    Page::load(request.body(body.to_string())).await.unwrap()
}

/// A server in a process of its own, so that its log can be read.
struct LoggingServer {
    _process: Process,
    installation: Installation,
    browser: Browser,
    key: String,
    _dir: TempDir,
}

impl LoggingServer {
    async fn start(environment: &[(&str, String)]) -> Self {
        let dir = TempDir::new().unwrap();
        let binary = env!("CARGO_BIN_EXE_cardpass-node");
        let installation =
            Installation::open(binary.as_ref(), &dir.path().join("data"), None).unwrap();
        let added = installation.run(&["rp", "add", "Bank"]).unwrap();
        let added: Value = serde_json::from_str(&added).unwrap();
        let key = added["key"].as_str().unwrap().to_owned();

        let app = installation.app().await.unwrap();
        let url = app.settings().issuer.url.to_string().parse().unwrap();
        app.store().close().await;
        let browser = Browser::new(url, &installation.tls_ca().unwrap()).unwrap();
        let process = installation.serve(environment).unwrap();
        Self { _process: process, installation, browser, key, _dir: dir }
    }

    fn log(&self) -> String {
        fs::read_to_string(self.installation.data.join("serve.log")).unwrap()
    }

    fn lines_with(&self, text: &str) -> Vec<String> {
        self.log().lines().filter(|line| line.contains(text)).map(str::to_owned).collect()
    }

    /// The one line of the JSON log that has this text.
    fn entry_with(&self, text: &str) -> Value {
        let lines = self.lines_with(text);
        assert_eq!(lines.len(), 1, "{text} in {}", self.log());
        serde_json::from_str(&lines[0]).unwrap()
    }
}

#[tokio::test]
async fn every_answer_has_a_new_id_that_the_client_cannot_choose() {
    let world = World::start().await;
    let browser = world.browser().unwrap().step_by_step().unwrap();
    let card_port = format!("{}/", world.node.app.settings().issuer.card_url);
    let addresses = [
        "/",
        "/",
        "/no/such/page",
        "/office",
        "/healthz",
        "/app/",
        "/api/v1/verify",
        "/api/v1/no-such-call",
        "/scim/v2/Users",
        "/oidc/keys",
        &card_port,
    ];
    let mut ids = HashSet::from(["0123456789abcdef".to_owned()]);
    for address in addresses {
        let request = browser.request(Method::GET, address).unwrap();
        let answer = Page::load(request.header("x-request-id", "0123456789abcdef")).await.unwrap();
        assert_eq!(hex::decode(id_of(&answer)).unwrap().len(), 8, "{address}");
        assert!(ids.insert(id_of(&answer).to_owned()), "{address}");
    }
}

#[tokio::test]
async fn an_outage_shows_the_id_on_the_page_in_each_language_and_in_the_api() {
    let world = World::start().await;
    let bank = world.party("Bank").await;
    let browser = world.browser().unwrap();
    world.node.app.store().close().await;

    for (language, word) in [("en", "Reference"), ("hr", "Oznaka")] {
        let request = browser.request(Method::POST, "/reset").unwrap();
        let request = request.header("accept-language", language).form(&[("username", ANA.id)]);
        let page = Page::load(request).await.unwrap();
        assert_eq!(page.status, 503);
        let sentence = page.texts("#reference").concat();
        assert!(sentence.starts_with(&format!("{word}: {}.", id_of(&page))), "{sentence}");
    }
    let body = json!({"person": ANA.id, "code": "123456", "request_id": "login-7f3a"});
    let answer = post(&browser, "/api/v1/verify", &bank.key, body).await;
    assert_eq!(answer.status, 503);
    assert_eq!(json(&answer)["trace_id"], id_of(&answer));
}

#[tokio::test]
async fn ordinary_refusals_and_other_standards_have_the_id_only_in_the_header() {
    let world = World::start().await;
    let bank = world.party("Bank").await;
    let browser = world.browser().unwrap();

    let body = json!({"person": ANA.id, "code": "123456"});
    let verdict = post(&browser, "/api/v1/verify", &bank.key, body).await;
    assert_eq!(json(&verdict), json!({"accepted": false, "reason": "no_credential"}));
    assert!(!repeats_its_id(&verdict));

    let form = browser.open("/login/password").await.unwrap();
    let typed = [("username", ANA.id), ("password", "Wrong 123")];
    let mut refusals = vec![browser.submit(&form, "password-login", &typed).await.unwrap()];
    for address in ["/no/such/page", "/phones", "/login/card"] {
        refusals.push(browser.open(address).await.unwrap());
    }
    for path in ["/oidc/token", "/scim/v2/Users", "/validate/check", "/api/device"] {
        refusals.push(post(&browser, path, "wrong", json!({})).await);
    }
    for refusal in refusals {
        assert!(refusal.status.is_client_error(), "{}", refusal.url);
        assert!(!repeats_its_id(&refusal), "{}", refusal.url);
    }
}

#[tokio::test]
async fn the_log_finds_a_failure_by_its_id_and_holds_no_path_or_query() {
    let server = LoggingServer::start(&[]).await;
    let browser = &server.browser;

    let answer = post(browser, "/api/v1/verify", &server.key, json!({})).await;
    let entry = server.entry_with(json(&answer)["trace_id"].as_str().unwrap());
    assert_eq!(entry["status"], 400);
    let span = json!({
        "name": "http",
        "trace_id": id_of(&answer),
        "method": "POST",
        "route": "/api/v1/verify",
    });
    assert_eq!(entry["span"], span);

    let page = post(browser, "/reset/hidden-token?hidden-query", "", json!({})).await;
    assert!(repeats_its_id(&page));
    assert_eq!(server.entry_with(id_of(&page))["span"]["route"], "/reset/{token}");

    let invented = Method::from_bytes(b"hidden-method").unwrap();
    let page = Page::load(browser.request(invented, "/hidden-path").unwrap()).await.unwrap();
    let entry = server.entry_with(id_of(&page));
    assert_eq!([&entry["span"]["method"], &entry["span"]["route"]], ["other", "none"]);
    assert!(!server.log().contains("hidden-"));

    let body = json!({"person": ANA.id, "code": "123456"});
    let verdict = post(browser, "/api/v1/verify", &server.key, body).await;
    let start_page = browser.open("/").await.unwrap();
    for ordinary in [verdict, start_page] {
        assert!(server.lines_with(id_of(&ordinary)).is_empty(), "{}", ordinary.url);
    }
}

#[tokio::test]
async fn the_text_log_shows_the_id_too() {
    let server = LoggingServer::start(&[("CARDPASS_LOG_FORMAT", "text".into())]).await;
    let answer = post(&server.browser, "/api/v1/verify", "wrong", json!({})).await;
    let line = server.lines_with(id_of(&answer)).concat();
    assert!(line.contains("trace_id=") && line.contains("status=401"), "{line}");
}

#[tokio::test]
async fn a_flood_of_failures_neither_fills_the_log_nor_hides_another_status() {
    let server = LoggingServer::start(&[]).await;
    for _ in 0..200 {
        assert_eq!(server.browser.open("/api/v1/no-such-call").await.unwrap().status, 404);
    }
    // On a slow machine a second minute may have begun.
    let logged = server.lines_with(r#""status":404"#).len();
    assert!((60..=120).contains(&logged), "{logged}");

    let answer = post(&server.browser, "/api/v1/verify", &server.key, json!({})).await;
    assert_eq!(server.entry_with(id_of(&answer))["status"], 400);
}

#[tokio::test]
async fn a_line_about_a_radius_packet_has_its_span() {
    let address = format!("127.0.0.1:{}", free_port());
    let server = LoggingServer::start(&[("CARDPASS_RADIUS_LISTEN", address.clone())]).await;
    UdpSocket::bind("127.0.0.1:0").unwrap().send_to(b"no packet", &address).unwrap();

    eventually(async || server.log().contains("got no reply")).await;
    let entry = server.entry_with("got no reply");
    assert_eq!(entry["span"]["name"], "radius");
    assert_eq!(entry["span"]["trace_id"].as_str().unwrap().len(), 16);
}
