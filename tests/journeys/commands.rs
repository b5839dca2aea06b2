//! The operator's commands.

use std::sync::Arc;

use cardpass::cli::{self, Console};
use cardpass_demo::TestCa;
use cardpass_system::clock::SystemClock;
use serde_json::json;

use crate::database;
use crate::world::{ANA, IVO, MINUTE, World};

/// Returns the warnings and the advice.
async fn init(data: &std::path::Path, changes: &[(&str, &str)]) -> anyhow::Result<String> {
    let mut options = std::collections::BTreeMap::from([
        ("--data", data.to_str().unwrap()),
        ("--url", "https://localhost:8443"),
        ("--card-url", "https://localhost:8444"),
        ("--smtp", "smtp://127.0.0.1:1025"),
        ("--mail-from", "id@example.org"),
        ("--country", "HR"),
    ]);
    options.extend(changes.iter().copied());
    let words = std::iter::once("init").chain(options.into_iter().flat_map(<[_; 2]>::from));
    let mut notes = Vec::new();
    let console =
        Console { input: &mut std::io::empty(), out: &mut std::io::sink(), notes: &mut notes };
    cli::run(words, Arc::new(SystemClock), console).await?;
    Ok(String::from_utf8(notes)?)
}

#[tokio::test]
async fn init_warns_of_a_tls_certificate_that_browsers_will_refuse() {
    let dir = tempfile::tempdir().unwrap();
    let key = rcgen::KeyPair::generate().unwrap();
    let [chain_file, key_file] = ["chain", "key"].map(|name| dir.path().join(name));
    let files = [&chain_file, &key_file].map(|path| path.to_str().unwrap());
    std::fs::write(&key_file, key.serialize_pem()).unwrap();
    for (host, year, warnings) in [("localhost", 2999, 0), ("other", 2999, 1), ("old", 2020, 2)] {
        let mut params = rcgen::CertificateParams::new([host.to_owned()]).unwrap();
        params.not_after = rcgen::date_time_ymd(year, 1, 1);
        std::fs::write(&chain_file, params.self_signed(&key).unwrap().pem()).unwrap();
        let tls = [("--tls-certificate", files[0]), ("--tls-key", files[1])];
        let notes = init(&dir.path().join(host), &tls).await.unwrap();
        assert_eq!(notes.matches("warning: the TLS certificate").count(), warnings, "{notes}");
    }
}

#[tokio::test]
async fn people_are_listed_as_they_were_added() {
    let world = World::start().await;
    assert_eq!(world.command(&["person", "list"]).await, json!([]));
    world.register(ANA).await.unwrap();
    let names = ["--given-name", "Đuro", "--family-name", "O'Šimić; --", "--username", "DS"];
    world.command(&[&["person", "add", "pnoee-18501010011"][..], &names].concat()).await;

    assert_eq!(
        world.command(&["person", "list"]).await,
        json!([
            {"id": "EE-18501010011", "given_name": "Đuro", "family_name": "O'Šimić; --",
             "email": null, "born": null, "address": null, "document": null, "username": "ds",
             "organisation": null, "unit": null, "standing": "active",
             "request": "none", "invited": false, "has_phone": false},
            {"id": ANA.id, "given_name": "Ana", "family_name": "Specimen", "email": ANA.email,
             "born": "1985-01-01", "address": "1 Example Street, Zagreb",
             "document": "id-card:AB12CD", "username": null,
             "organisation": null, "unit": null, "standing": "active",
             "request": "none", "invited": false, "has_phone": false},
        ])
    );
    assert_eq!(world.events_of("people_listed").await.len(), 2);
    let stored = world.database.dump().await.concat().to_lowercase();
    assert!(!stored.contains("ab12cd,") && !stored.contains(&hex::encode("AB12CD")));
}

#[tokio::test]
async fn bad_input_names_its_cause_and_changes_nothing() {
    let world = World::start().await;
    world.approve(ANA).await;
    world.party("Bank").await;
    let named = |more: &str| format!("person add {} --given-name A --family-name B {more}", IVO.id);
    world
        .command(&["person", "add", "99999999994", "--given-name", "A", "--family-name", "B"])
        .await;
    let other = TestCa::new("Other CA").unwrap();
    let ca = world.file("other.pem", other.pem()).unwrap();
    let text = world.file("t", "text").unwrap();
    let card = world.file("card.pem", world.ca.card(ANA).unwrap().certificate.pem()).unwrap();
    let foreign = world.publish_crl(&TestCa::new("Other CA").unwrap(), MINUTE).unwrap();
    let before = world.snapshot().await;

    for (line, cause) in [
        (
            format!("person add {} --given-name A --family-name B", ANA.id),
            "in the register already",
        ),
        ("person add HR- --given-name A --family-name B".into(), "national id"),
        (format!("person add {}", IVO.id), "given name"),
        (named("--email nobody"), "name@example.org"),
        (named("--email a@example.org\r\nBcc:b@example.org"), "control"),
        (named("--born 1985-02-30"), "year-month-day"),
        (named("--born 2999-01-01"), "between 1900 and today"),
        (named("--document licence:1"), "id-card:NUMBER"),
        (named("--username 12345678903"), "names another person"),
        (named(&format!("--address {}", "x".repeat(501))), "500"),
        (format!("request approve {}", IVO.id), "not in the register"),
        ("request approve 99999999994".into(), "email, born, address, document"),
        ("rp add BANK".into(), "already"),
        ("rp add Shop --min-level top".into(), "substantial"),
        ("trust add missing.pem".into(), "missing.pem"),
        (format!("trust add {text}"), "no certificate"),
        (format!("trust add {card}"), "not a CA"),
        (format!("trust add {ca} --any-policy --crl {ca}"), "no revocation list"),
        (format!("trust add {ca} --any-policy --crl {foreign}"), "not signed by"),
        (format!("trust add {ca} --country Croatia"), "two letters"),
    ] {
        let error = world.run(&line.split(' ').collect::<Vec<_>>()).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{line}: {error}");
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn a_failed_init_leaves_nothing_behind_and_prints_no_password() {
    let dir = tempfile::tempdir().unwrap();
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for (option, value, cause) in [
        ("--url", "http://localhost:8443", "https"),
        ("--card-url", "https://localhost:8443", "card_url"),
        ("--smtp", "imap://user:hunter2@localhost", "smtp"),
        ("--smtp", "smtp://user:hunter2@localhost?tls=yes", "tls=required"),
        ("--mail-from", "nobody", "mail_from"),
        ("--country", "Croatia", "country"),
        ("--database", "mysql://user:hunter2@localhost/db", "database"),
        ("--database", &format!("postgres://user:hunter2@{closed}/db"), "cannot be opened"),
    ] {
        let error = init(&dir.path().join("new/data"), &[(option, value)]).await.unwrap_err();
        assert!(error.to_string().contains(cause), "{value}: {error}");
        assert!(!error.to_string().contains("hunter2"));
        assert_eq!(dir.path().read_dir().unwrap().count(), 0, "{value}");
    }
}

#[tokio::test]
async fn init_never_overwrites_an_installation() {
    let dir = tempfile::tempdir().unwrap();
    let postgres = database::new_on_postgres().await;
    let shared = format!("sqlite:{}", dir.path().join("shared.db").display());
    let choice = [("--database", postgres.as_deref().unwrap_or(&shared))];
    let first = dir.path().join("first");
    let second = dir.path().join("second");
    init(&first, &choice).await.unwrap();
    let key = std::fs::read(first.join("master.key")).unwrap();

    assert!(init(&first, &choice).await.unwrap_err().to_string().contains("already"));
    assert!(init(&second, &choice).await.is_err());

    assert_eq!(std::fs::read(first.join("master.key")).unwrap(), key);
    assert!(!second.exists());
    let console = Console {
        input: &mut std::io::empty(),
        out: &mut std::io::sink(),
        notes: &mut std::io::sink(),
    };
    let list = ["--data", first.to_str().unwrap(), "person", "list"];
    cli::run(list, Arc::new(SystemClock), console).await.unwrap();
}

#[tokio::test]
async fn a_wrong_key_a_mistyped_setting_or_a_newer_schema_stops_the_start() {
    let world = World::start().await;
    let failure = async || world.run(&["person", "list"]).await.unwrap_err().to_string();
    for (file, content, cause) in [
        ("master.key", "ab".repeat(32), "the master key is wrong"),
        ("master.key", "short".into(), "64 hexadecimal digits"),
        ("cardpass.toml", "master_key = 'ab'".into(), "only from the environment"),
        ("cardpass.toml", String::new(), "url cannot be used: it is missing"),
        (
            "cardpass.toml",
            "grace_second = 1".into(),
            "named \"grace_second\"; did you mean grace_seconds?",
        ),
    ] {
        let path = world.data().join(file);
        let original = std::fs::read(&path).unwrap();
        std::fs::write(&path, content).unwrap();
        assert!(failure().await.contains(cause), "{}", failure().await);
        std::fs::write(&path, original).unwrap();
    }
    world.database.execute("INSERT INTO schema_version (version) VALUES (999)").await;
    assert!(failure().await.contains("upgrade Cardpass"));
}
