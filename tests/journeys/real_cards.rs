//! Specimen certificates of real issuers, and NIST's PKITS, through `cardpass card inspect`.
//!
//! Neither is kept in the repository. Without them these tests say so, and in CI they fail.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cardpass::cli::{self, Console};
use cardpass_system::clock::SystemClock;
use serde_json::Value;

use crate::world::World;

fn present(folder: Option<PathBuf>, what: &str) -> Option<PathBuf> {
    let folder = folder.filter(|path| path.is_dir());
    assert!(folder.is_some() || std::env::var_os("CI").is_none(), "{what} is missing");
    if folder.is_none() {
        // Unlike `eprintln!`, this is not captured by the test harness.
        let notice = format!("SKIPPED: {what} is missing\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    folder
}

fn cards() -> Option<PathBuf> {
    present(
        Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/cards")),
        "../shared/cards",
    )
}

fn table(folder: &Path, name: &str) -> Vec<HashMap<String, String>> {
    let text = fs::read_to_string(folder.join(name)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let names: Vec<_> = lines.next().unwrap().collect();
    let rows: Vec<_> = lines.map(|cells| names.iter().cloned().zip(cells).collect()).collect();
    assert!(rows.len() > 10, "{name} is nearly empty");
    rows
}

/// `options` are names with their files below `folder`.
async fn inspect(folder: &Path, file: &str, options: &[(&str, &str)], more: &[&str]) -> Value {
    let path = |file: &str| folder.join(file).display().to_string();
    let mut words = Vec::from(["--data", "/nonexistent", "card", "inspect"].map(String::from));
    words.push(path(file));
    words.extend(options.iter().flat_map(|(name, file)| [name.to_string(), path(file)]));
    words.extend(more.iter().map(|word| word.to_string()));
    let mut out = Vec::new();
    let console =
        Console { input: &mut std::io::empty(), out: &mut out, notes: &mut std::io::sink() };
    cli::run(words, Arc::new(SystemClock), console).await.expect(file);
    serde_json::from_slice(&out).unwrap()
}

fn reasons(found: &Value) -> BTreeSet<&str> {
    let texts = found["reasons"].as_array().unwrap().iter().map(|reason| reason.as_str().unwrap());
    texts.map(|text| text.split_once(':').unwrap().0).collect()
}

#[tokio::test]
async fn every_specimen_is_read_and_judged_as_expected() {
    let Some(folder) = cards() else { return };
    for row in table(&folder, "expected.tsv") {
        let file = &row["file"];
        let issuer = &*row["issuer_file"];
        let trusted = if issuer.is_empty() { vec![] } else { vec![("--issuer", issuer)] };
        let found = inspect(&folder, file, &trusted, &["--at", &row["valid_at"]]).await;

        let text = |name: &str| found[name].as_str().unwrap_or_default();
        let person = format!("{}-{}", row["country"], row["number"]);
        assert_eq!(text("person"), if row["number"].is_empty() { "" } else { &person }, "{file}");
        assert_eq!(text("given_name"), row["given_name"], "{file}");
        assert_eq!(text("family_name"), row["family_name"], "{file}");
        let mut reasons = reasons(&found);
        assert_eq!(found["usable"], reasons.is_empty(), "{file}");
        if issuer.is_empty() {
            assert!(reasons.remove("untrusted") || reasons.contains("weak_signature"), "{file}");
        }
        assert_eq!(reasons.is_empty(), row["usable_for_login"] == "yes", "{file}: {found}");
        let advice = match &*row["purpose"] {
            "signing" => "for_signing",
            "card-authentication" => "card_authentication",
            "seal" | "other" => "not_a_person",
            _ => continue,
        };
        assert!(reasons.contains(advice), "{file}: {found}");
    }
}

#[tokio::test]
async fn every_list_and_answer_proves_what_it_should() {
    let Some(folder) = cards() else { return };
    let known = [table(&folder, "expected.tsv"), table(&folder, "authorities.tsv")].concat();
    for row in table(&folder, "revocation.tsv") {
        let file = &row["certificate"];
        let evidence = &*row["evidence"];
        let issuer = &known.iter().find(|entry| entry["file"] == *file).unwrap()["issuer_file"];
        let kind = if evidence.ends_with(".crl") { "--crl" } else { "--ocsp-answer" };
        let files = [("--issuer", &**issuer), (kind, evidence)];
        let found = inspect(&folder, file, &files, &["--at", &row["at"]]).await;

        let reasons = reasons(&found);
        assert!(!reasons.contains("untrusted"), "{file}");
        let status = match (reasons.contains("revoked"), reasons.contains("status_unknown")) {
            (true, _) => "revoked",
            (_, true) => "unusable",
            _ => "good",
        };
        assert_eq!(status, row["expected"], "{file} by {evidence}");
    }
}

#[tokio::test]
async fn every_real_authority_can_be_trusted_and_a_profile_finds_a_piv_cards_number() {
    let Some(folder) = cards() else { return };
    let world = World::start().await;
    let path = |file: &str| folder.join(file).display().to_string();
    for row in table(&folder, "authorities.tsv") {
        world.command(&["trust", "add", &path(&row["file"]), "--any-policy"]).await;
    }
    let card = path("us/piv-46-auth.pem");
    let crl = path("us/icam-signing-gen3.crl");
    for (place, person) in [
        ("subject", None),
        ("upn:GSA.gov", Some("US-0257000046")),
        ("upn:example.org", None),
        ("fasc-n", Some("US-025700004619999")),
    ] {
        let ca = path("us/ca-icam-signing-gen3.pem");
        world.command(&["trust", "add", &ca, "--any-policy", "--number", place]).await;
        let found =
            world.command(&["card", "inspect", &card, "--crl", &crl, "--at", "2025-01-01"]).await;
        assert_eq!(found["person"].as_str(), person, "{place}");
        assert_eq!(found["usable"], person.is_some(), "{found}");
    }
}

/// The suite's certificates are neither people's nor for logging in, so only these count.
const OF_THE_PATH: [&str; 10] = [
    "unreadable",
    "weak_signature",
    "untrusted",
    "bad_authority",
    "revoked",
    "on_hold",
    "expired",
    "not_yet_valid",
    "unknown_extension",
    "status_unknown",
];

#[tokio::test]
async fn pkits_accepts_no_invalid_path_and_the_docs_name_each_valid_one_that_is_refused() {
    let suite = present(std::env::var_os("TEST_PKITS").map(PathBuf::from), "TEST_PKITS");
    let Some((folder, suite)) = cards().zip(suite) else { return };
    let dir = tempfile::tempdir().unwrap();
    let mut refused = Vec::new();
    for row in table(&folder, "pkits.tsv") {
        let names = |column: &str| row[column].split(',').filter(|name| !name.is_empty());
        let sent: Vec<_> = names("intermediates").map(|name| format!("certs/{name}")).collect();
        let lists: Vec<_> = names("crls").map(|name| format!("crls/{name}")).collect();
        let own = format!("certs/{}", row["end_entity"]);
        let chain = dir.path().join("chain");
        let ders = [&own].into_iter().chain(&sent).map(|file| fs::read(suite.join(file)).unwrap());
        fs::write(&chain, ders.collect::<Vec<_>>().concat()).unwrap();
        let mut files = vec![("--issuer", "certs/TrustAnchorRootCertificate.crt")];
        files.extend(lists.iter().map(|list| ("--crl", &**list)));
        let is_accepted = async |file: &str, files: &[(&str, &str)]| {
            let found = inspect(&suite, file, files, &["--at", "2025-01-01"]).await;
            reasons(&found).is_disjoint(&OF_THE_PATH.into())
        };

        let as_sent = is_accepted(chain.to_str().unwrap(), &files).await;
        files.extend(sent.iter().map(|ca| ("--issuer", &**ca)));
        let as_trusted = is_accepted(&own, &files).await;
        if row["expected"] != "valid" {
            assert_eq!((as_sent, as_trusted), (false, false), "{}", row["section"]);
        } else if !as_sent {
            refused.push(row["section"].clone());
        }
    }
    let docs = include_str!("../../docs/reference/card-check.md").lines();
    let table_rows = docs.filter_map(|line| line.strip_prefix("| ")?.split_once(" |"));
    let first_cells = table_rows.map(|(first, _)| first);
    let named = first_cells.filter(|cell| cell.starts_with("4.")).flat_map(|cell| cell.split(", "));
    assert_eq!(refused.iter().map(|test| &**test).collect::<BTreeSet<_>>(), named.collect());
}
