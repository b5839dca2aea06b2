//! The source keeps the layout that `docs/architecture.md` describes, and the docs keep up.

use std::fs;
use std::path::{Path, PathBuf};

const ORDER: &str = "support < vocabulary < audit < smartcard < person < staff < relying_party \
    < credential < session < request < activation < verification < approval < login < sso \
    < lifecycle < register < operation < doors";

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).expect(path)
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each Rust file below a folder, as its path there and its text.
fn files(folder: &str) -> Vec<(String, String)> {
    let root = repository().join(folder);
    let (mut open, mut found) = (vec![root.clone()], Vec::new());
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs") {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
            found.push((name, fs::read_to_string(&path).unwrap()));
        }
    }
    found
}

/// Those of the server's library.
fn sources() -> Vec<(String, String)> {
    let mut found = files("server/src");
    found.retain(|(name, _)| name != "lib.rs" && name != "main.rs");
    found
}

/// The top-level modules that a file names, through `crate::` or by climbing out with `super::`.
fn imports(name: &str, text: &str) -> Vec<String> {
    let text = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    let depth = name.trim_end_matches("/mod.rs").split('/').count();
    let text = text.replace(&"super::".repeat(depth), "crate::");
    let word = |text: &str| {
        String::from_iter(
            text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_'),
        )
    };
    let mut found = Vec::new();
    for rest in text.split("crate::").skip(1) {
        found.push(word(rest));
        let mut level = 0;
        for (at, c) in rest.char_indices() {
            level += i32::from(c == '{') - i32::from(c == '}');
            match (level, c) {
                (0, _) => break,
                (1, '{' | ',') => found.push(word(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    found.retain(|module| !module.is_empty());
    found
}

#[test]
fn the_reader_of_imports_sees_every_form() {
    let text =
        "use crate::{login, person::{terms, x}};\nfn f() { crate::doors::g(super::super::sso::A) }";
    assert_eq!(imports("audit/chain.rs", text), ["login", "person", "doors", "sso"]);
    assert_eq!(imports("audit/mod.rs", "use super::session;"), ["session"]);
}

#[test]
fn a_module_imports_only_what_stands_to_its_left() {
    let place = |module: &str| ORDER.split(" < ").position(|it| it == module).expect(module);
    for (name, text) in sources() {
        let own = place(name.split(['/', '.']).next().unwrap());
        for module in imports(&name, &text) {
            assert!(place(&module) <= own, "{name} imports {module}");
        }
    }
}

#[test]
fn no_door_owns_a_table() {
    for (name, text) in sources().iter().filter(|(name, _)| name.starts_with("doors/")) {
        assert!(!text.contains("sql(") && !text.contains("Given::"), "{name} has SQL");
    }
}

#[test]
fn every_setting_and_every_kind_of_event_is_documented() {
    let (settings, events) = (read("docs/settings.md"), read("docs/audit.md"));
    for line in cardpass::support::settings::DEFAULTS.trim().lines() {
        let name = line.split(' ').next().unwrap();
        assert!(settings.contains(&format!("| `{name}` |")), "{name}");
    }
    for kind in cardpass::audit::Kind::ALL {
        assert!(events.contains(&format!("`{}`", kind.name())), "{kind:?}");
    }
}

#[test]
fn every_dead_end_has_its_words() {
    let messages = read("server/locales/en.ftl");
    let cancelled =
        cardpass::activation::Cancellation::ALL.iter().map(|it| format!("cancelled-{}", it.name()));
    let refusals = read("server/src/smartcard/refusal.rs");
    let refused =
        refusals.lines().filter_map(|line| line.split_once("=> \"")?.1.strip_suffix("\","));
    let names = Vec::from_iter(refused.map(|name| format!("card-{name}")).chain(cancelled));
    assert!(names.len() > 20);
    for name in names {
        assert!(messages.contains(&format!("\n{name} =")), "{name}");
    }
}

#[test]
fn each_rule_of_conformance_names_tests_and_settings_that_exist() {
    let (page, tests) =
        (read("docs/conformance.md"), [files("tests/journeys"), files("mobile-core")].concat());
    let quoted = |cell: &str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(str::to_owned));
    for rule in (1..=18).map(|n| format!("M{n}")).chain((1..=16).map(|n| format!("R{n}"))) {
        let row = page.lines().find(|line| line.starts_with(&format!("| {rule} |"))).expect(&rule);
        let cells = Vec::from_iter(row.split('|'));
        for name in quoted(cells[3]).iter().filter(|it| !it.starts_with("--")) {
            assert!(cardpass::support::settings::DEFAULTS.contains(name), "{name}");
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
    for page in
        pages.chain([repository().join("README.md")]).filter(|it| it.extension().unwrap() == "md")
    {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|it| !it.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = |line: &str| {
                let kept = line.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
                line.starts_with('#') && kept.trim().replace(' ', "-").to_lowercase() == anchor
            };
            let leads = anchor.is_empty()
                || fs::read_to_string(&target).is_ok_and(|it| it.lines().any(has_anchor));
            assert!(target.exists() && leads, "{}: {link}", page.display());
        }
    }
}
