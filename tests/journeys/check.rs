//! `cardpass check`.

use std::fs::{Permissions, set_permissions};
use std::os::unix::fs::PermissionsExt;

use cardpass::cli::{self, Console};
use cardpass_demo::Mood;
use serde_json::Value;

use crate::world::{DAY, World};

/// Whether it passes, and each finding as its severity and topic.
async fn check(world: &World, more: &[&str]) -> (bool, Vec<String>) {
    let mut out = Vec::new();
    let data = world.data().display().to_string();
    let console =
        Console { input: &mut std::io::empty(), out: &mut out, notes: &mut std::io::sink() };
    let arguments = [&["--data", &data, "--json", "check"], more].concat();
    let passes = Box::pin(cli::run(arguments, world.clock.clone(), console)).await.is_ok();
    let report: Value = serde_json::from_slice(&out).unwrap();
    assert_eq!(report["ok"], passes);
    let word = |value: &Value| value.as_str().unwrap().to_owned();
    let found = report["findings"].as_array().unwrap().iter();
    let mut found: Vec<_> =
        found.map(|finding| word(&finding["severity"]) + " " + &word(&finding["topic"])).collect();
    // These are about the host of the tests, and its PostgreSQL runs on the real clock.
    found.retain(|finding| finding != "warning clock" && finding != "warning environment");
    found.sort();
    (passes, found)
}

async fn healthy_world() -> World {
    let world = World::start_with(cardpass_demo::MovableClock::running(), &[]).await;
    assert_eq!(
        check(&world, &[]).await,
        (true, vec!["warning backup".into(), "warning checkpoints".into()])
    );
    assert!(!check(&world, &["--strict"]).await.0);
    world.set("checkpoints = 'held'");
    world.back_up("backup").await;
    assert_eq!(check(&world, &[]).await, (true, vec![]));
    world
}

#[tokio::test]
async fn a_departure_that_the_issuer_has_accepted_is_listed_and_is_no_warning() {
    let world = healthy_world().await;
    world.set("required_data = ['email']");
    assert_eq!(check(&world, &["--strict"]).await, (false, vec!["warning required_data".into()]));

    world.set("accepted_departures = ['required_data: the directory has no home addresses']");
    assert_eq!(check(&world, &[]).await, (true, vec!["accepted required_data".into()]));
    let report = world.command(&["check"]).await;
    assert!(report.to_string().contains("the directory has no home addresses"));
    let findings = report["findings"].as_array().unwrap();
    let has_warning = findings.iter().any(|finding| finding["severity"] == "warning");
    assert_eq!(check(&world, &["--strict"]).await.0, !has_warning);

    world.set("accepted_departures = ['required_date: mistyped']");
    assert!(check(&world, &[]).await.1.contains(&"warning accepted_departures".into()));
}

#[tokio::test]
async fn it_sees_what_time_does_to_lists_certificates_and_backups() {
    let world = healthy_world().await;
    let has = async |finding: &str| check(&world, &[]).await.1.iter().any(|found| found == finding);
    let start = world.node.app.now();
    for (after, finding) in [
        (DAY * 8, "warning backup"),
        (DAY * 30 - DAY / 48, "warning crl"),
        (DAY * 31, "error crl"),
        (DAY * 800, "warning tls"),
        (DAY * 830, "error tls"),
        (DAY * 36_500, "error trust"),
    ] {
        assert!(!has(finding).await, "{finding}");
        world.clock.set(start + after);
        assert!(has(finding).await, "{finding}");
    }
    world.clock.set(start - DAY);
    assert!(has("error clock").await);
}

#[tokio::test]
async fn it_tries_the_mail_server_and_looks_at_the_files() {
    let world = healthy_world().await;
    assert!(check(&world, &["--mail-to", "operator@example.org"]).await.0);
    assert_eq!(world.mail_about("A test from Cardpass").await.to, "operator@example.org");
    world.inbox.set_mood(Mood::Down);
    assert_eq!(check(&world, &[]).await, (false, vec!["error mail".into()]));
    world.inbox.set_mood(Mood::Working);

    for name in ["master.key", "cardpass.toml", "tls/server.key", "."] {
        let path = world.data().join(name);
        let before = path.metadata().unwrap().permissions();
        set_permissions(&path, Permissions::from_mode(if name == "." { 0o777 } else { 0o644 }))
            .unwrap();
        assert_eq!(check(&world, &[]).await, (false, vec!["error permissions".into()]), "{name}");
        set_permissions(&path, before).unwrap();
    }
    world.set("checkpoints = 'nowhere/held'");
    assert_eq!(check(&world, &[]).await, (false, vec!["error checkpoints".into()]));
    world.set("grace_second = 1");
    assert_eq!(check(&world, &[]).await, (false, vec!["error start".into()]));
}

#[tokio::test]
async fn it_names_each_setting_that_departs_from_the_rules() {
    let mut world = healthy_world().await;
    let departures = "grace_seconds = 5; password_max_length = 64; password_activates = true; \
        required_data = ['email']; grace_days_employee = 60; grace_days_associate = 0; \
        grace_days_student = 90; grace_days_guest = 1; max_grace_days = 400; deletion_days = 30; \
        misconduct_days = 1; misconduct_suspensions = 1; erasure_months = 13; unused_months = 0; \
        staff_unused_months = 0; review_months = 24; audit_months = 12; card_tls = '1.2'; \
        push_webhook = 'http://push.invalid/'; checkpoints = 'http://witness.invalid/'; \
        proxy_plain_http = true; upgrade_backup = false";
    world.issuer.node.stop().await;
    world.set(&format!("proxies = ['192.0.2.1']\n{}", departures.replace("; ", "\n")));
    let names = departures.split("; ").map(|line| line.split(' ').next().unwrap());
    let mut wanted: Vec<_> = names.map(|name| format!("warning {name}")).collect();
    wanted.sort();
    assert_eq!(check(&world, &[]).await, (true, wanted));
}
