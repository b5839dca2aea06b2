//! The manual and the texts of the pages keep up with the code.

use std::fs;
use std::path::{Path, PathBuf};

use cardpass_domain::audit::Kind;
use cardpass_domain::config::DEFAULTS;
use cardpass_domain::credentials::activation::Cancellation;

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).expect(path)
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each Rust file below a folder, as its path there and its text.
fn files(folder: &str) -> Vec<(String, String)> {
    let root = repository().join(folder);
    let mut open = vec![root.clone()];
    let mut found = Vec::new();
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
            found.push((name, fs::read_to_string(&path).unwrap()));
        }
    }
    found
}

#[test]
fn no_handler_or_command_owns_a_table() {
    for (name, text) in [files("server/handlers/src"), files("server/src")].concat() {
        assert!(!text.contains("sql(") && !text.contains("BulkRows::"), "{name} has SQL");
    }
}

#[test]
fn every_setting_and_every_kind_of_event_is_documented() {
    let settings = read("docs/reference/settings.md");
    let events = read("docs/reference/audit-events.md");
    for line in DEFAULTS.trim().lines() {
        let name = line.split(' ').next().unwrap();
        assert!(settings.contains(&format!("| `{name}` |")), "{name}");
    }
    for kind in Kind::ALL {
        assert!(events.contains(&format!("`{}`", kind.name())), "{kind:?}");
    }
}

#[test]
fn every_dead_end_has_its_words() {
    let messages = read("server/domain/locales/en.ftl");
    let cancelled = Cancellation::ALL.iter().map(|cause| format!("cancelled-{}", cause.name()));
    let refusals = read("server/pki/src/refusal.rs");
    let refused =
        refusals.lines().filter_map(|line| line.split_once("=> \"")?.1.strip_suffix("\","));
    let names: Vec<_> = refused.map(|name| format!("card-{name}")).chain(cancelled).collect();
    assert!(names.len() > 20);
    for name in names {
        assert!(messages.contains(&format!("\n{name} =")), "{name}");
    }
}

#[test]
fn each_rule_of_conformance_names_tests_and_settings_that_exist() {
    let page = read("docs/reference/conformance.md");
    let tests = [files("tests/journeys"), files("mobile-core")].concat();
    let quoted =
        |cell: &str| cell.split('`').skip(1).step_by(2).map(str::to_owned).collect::<Vec<_>>();
    for rule in (1..=18).map(|n| format!("M{n}")).chain((1..=16).map(|n| format!("R{n}"))) {
        let row = page.lines().find(|line| line.starts_with(&format!("| {rule} |"))).expect(&rule);
        let cells: Vec<_> = row.split('|').collect();
        for name in quoted(cells[3]).iter().filter(|name| !name.starts_with("--")) {
            assert!(DEFAULTS.contains(name), "{name}");
        }
        assert!(!quoted(cells[4]).is_empty(), "{rule}");
        for test in quoted(cells[4]) {
            let (file, name) = test.split_once("::").unwrap_or(("", &test));
            let is_there = |(path, text): &(String, String)| {
                path.ends_with(&format!("{file}.rs")) && text.contains(&format!("fn {name}("))
            };
            assert!(tests.iter().any(is_there), "{test}");
        }
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let pages = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .chain([repository().join("README.md")])
        .filter(|path| path.extension().unwrap() == "md")
    {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = |line: &str| {
                let kept = line.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
                line.starts_with('#') && kept.trim().replace(' ', "-").to_lowercase() == anchor
            };
            let leads = anchor.is_empty()
                || fs::read_to_string(&target).is_ok_and(|text| text.lines().any(has_anchor));
            assert!(target.exists() && leads, "{}: {link}", page.display());
        }
    }
}
