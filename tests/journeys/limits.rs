//! The limits on connections, headers, bodies and rates.

use std::time::Duration;

use reqwest::Method;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::world::{ANA, World, eventually, verdict};

/// The tests' own sockets speak plain HTTP, as a proxy's may.
const PLAIN: &str = "proxies = ['127.0.0.1']\nproxy_plain_http = true";

async fn connect(world: &World) -> TcpStream {
    TcpStream::connect(("127.0.0.1", world.node.url().unwrap().port().unwrap())).await.unwrap()
}

/// The status of the answer, or nothing if the connection is closed without one.
async fn status(mut stream: TcpStream, request: &str) -> String {
    stream.write_all(request.as_bytes()).await.ok();
    let mut line = [0; 12];
    let read = tokio::time::timeout(Duration::from_secs(60), stream.read_exact(&mut line)).await;
    match read.expect("it was left open") {
        Ok(_) => line[9..].escape_ascii().to_string(),
        Err(_) => String::new(),
    }
}

#[tokio::test]
async fn what_is_too_long_or_too_slow_is_refused_at_its_setting() {
    let limits = "max_body_kib = 8\nmax_header_kib = 8\nheader_seconds = 1\nbody_seconds = 1";
    let world = World::with_settings(&format!("{PLAIN}\n{limits}")).await;
    let key = world.party("Bank").await.key;
    let post = |path: &str, framing: &str, body: &str| {
        format!("POST {path} HTTP/1.1\r\nAuthorization: Bearer {key}\r\n{framing}\r\n\r\n{body}")
    };
    let chunk = format!("2001\r\n{}\r\n", " ".repeat(0x2001));
    let mut cases = vec![
        (format!("GET /healthz HTTP/1.1\r\nA: {}\r\n\r\n", "a".repeat(7000)), "200"),
        (format!("GET /healthz HTTP/1.1\r\nA: {}\r\n\r\n", "a".repeat(8200)), "431"),
        ("GET /healthz HTTP/1.1\r\n".into(), ""),
        (String::new(), ""),
        (post("/api/v1/verify", "Content-Length: 8192", &" ".repeat(8192)), "400"),
    ];
    for path in ["/api/v1/verify", "/login/password", "/oidc/token", "/office/search"] {
        cases.push((post(path, "Content-Length: 8193", ""), "413"));
        cases.push((post(path, "Transfer-Encoding: chunked", &chunk), "413"));
        cases.push((post(path, "Content-Length: 10", "{"), "408"));
    }
    let all = cases.iter().map(async |(request, _)| status(connect(&world).await, request).await);
    for (status, (request, wanted)) in futures_util::future::join_all(all).await.iter().zip(&cases)
    {
        assert_eq!(status, wanted, "{request:.120}");
    }
}

#[tokio::test]
async fn a_connection_too_many_is_closed_and_a_freed_place_is_used_again() {
    let world =
        World::with_settings(&format!("{PLAIN}\nmax_connections = 3\nheader_seconds = 300")).await;
    let mut held = vec![connect(&world).await, connect(&world).await, connect(&world).await];
    let ask = async || status(connect(&world).await, "GET /healthz HTTP/1.1\r\n\r\n").await;
    assert_eq!(ask().await, "");
    held.pop();
    eventually(async || ask().await == "200").await;
}

#[tokio::test]
async fn an_address_over_its_rate_slows_no_other_and_no_party() {
    let mut world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.set(&format!("{PLAIN}\naddress_rate = 1"));
    world.issuer.restart().await.unwrap();
    let browser = world.browser().unwrap();
    let from = async |address: &str, method: Method, path: &str| {
        let request = browser.request(method, path).unwrap().header("x-forwarded-for", address);
        cardpass_demo::Page::load(request).await.unwrap()
    };
    for (method, path, first) in [
        (Method::GET, "/", 200),
        (Method::GET, "/office/logged-out", 200),
        (Method::POST, "/api/device", 400),
    ] {
        let mut statuses = Vec::new();
        for address in
            ["192.0.2.1", "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2", "2001:db8:0:1::1"]
        {
            statuses.push(from(address, method.clone(), path).await.status);
        }
        assert_eq!(statuses, [first, 429, first, first, 429, first], "{path}");
    }
    assert_eq!(from("192.0.2.1", Method::GET, "/lost").await.heading(), "Please wait a minute");
    for path in ["/assets/portal.css", "/healthz"] {
        assert_eq!(from("192.0.2.1", Method::GET, path).await.status, 200);
    }
    for _ in 0..3 {
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    }
}

#[tokio::test]
async fn the_limit_on_headers_is_exact_though_tls_brings_whole_records() {
    let world = World::start().await;
    for (size, wanted) in [(32_000, 200), (33_000, 431)] {
        let request = world.browser().unwrap().request(Method::GET, "/healthz").unwrap();
        assert_eq!(request.header("a", "a".repeat(size)).send().await.unwrap().status(), wanted);
    }
}

#[tokio::test]
async fn few_long_requests_are_held_at_once_and_short_ones_go_on() {
    let limits = "max_header_kib = 256\nheader_seconds = 300";
    let world = World::with_settings(&format!("{PLAIN}\n{limits}")).await;
    let long = format!("GET /healthz HTTP/1.1\r\nA: {}", "a".repeat(9000));
    let begin = async || {
        let mut stream = connect(&world).await;
        stream.write_all(long.as_bytes()).await.unwrap();
        stream
    };
    let mut held = futures_util::future::join_all((0..129).map(|_| begin())).await;
    let closings = held.iter().map(|stream| Box::pin(async { stream.peek(&mut [0]).await.ok() }));
    let (_, one_too_many, _) = futures_util::future::select_all(closings).await;
    held.remove(one_too_many);
    assert_eq!(status(connect(&world).await, "GET /healthz HTTP/1.1\r\n\r\n").await, "200");
    for mut stream in held {
        let mut answer = String::new();
        stream.write_all(b"\r\n\r\n").await.unwrap();
        stream.read_to_string(&mut answer).await.unwrap();
        assert!(answer.starts_with("HTTP/1.1 200") && answer.contains("connection: close"));
    }
    assert_eq!(status(begin().await, "\r\n\r\n").await, "200");
}

#[tokio::test]
async fn a_refusal_before_the_body_loses_no_later_request() {
    let world = World::with_settings(PLAIN).await;
    for (length, is_kept) in [(2, true), (2, false), (9000, false)] {
        let mut stream = connect(&world).await;
        let mut answers = String::new();
        let head = format!("PUT /api/v1/verify HTTP/1.1\r\nContent-Length: {length}\r\n\r\n");
        stream.write_all(head.as_bytes()).await.unwrap();
        if is_kept {
            tokio::time::sleep(Duration::from_millis(50)).await;
            let rest = "{}GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n";
            stream.write_all(rest.as_bytes()).await.unwrap();
        }
        stream.read_to_string(&mut answers).await.unwrap();
        let (first, second) = answers.split_once("\r\n\r\n").unwrap();
        assert!(first.starts_with("HTTP/1.1 405"), "{answers}");
        assert_eq!(first.contains("connection: close"), !is_kept, "{answers}");
        assert_eq!(second.contains("HTTP/1.1 200"), is_kept, "{answers}");
    }
}
