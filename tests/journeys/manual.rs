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

/// A text file in the repository.
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

impl File {
    fn read(path: PathBuf) -> Self {
        let text =
            fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        Self { path, text }
    }
}

/// Each file with this extension in these folders, and in all folders below them.
pub fn files(folders: &[&str], extension: &str) -> Vec<File> {
    let mut unvisited: Vec<_> = folders.iter().map(|folder| repository().join(folder)).collect();
    let mut found = Vec::new();
    while let Some(path) = unvisited.pop() {
        if path.is_dir() {
            unvisited.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|actual| actual == extension) {
            found.push(File::read(path));
        }
    }
    found
}

/// The parts of a table's cell that stand in backticks.
fn quoted(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

/// Whether a Markdown page has a heading that a link to `#anchor` leads to.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    let Ok(text) = fs::read_to_string(page) else { return false };
    let mut headings = text.lines().filter(|line| line.starts_with('#'));
    headings.any(|heading| {
        let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        kept.trim().replace(' ', "-").to_lowercase() == anchor
    })
}

#[test]
fn no_handler_or_command_owns_a_table() {
    for File { path, text } in files(&["server/handlers/src", "server/src"], "rs") {
        let name = path.display();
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
    let tests = files(&["tests/journeys", "mobile-core"], "rs");
    for rule in (1..=18).map(|n| format!("M{n}")).chain((1..=16).map(|n| format!("R{n}"))) {
        let row = page.lines().find(|line| line.starts_with(&format!("| {rule} |"))).expect(&rule);
        let cells: Vec<_> = row.split('|').collect();
        for name in quoted(cells[3]).iter().filter(|name| !name.starts_with("--")) {
            assert!(DEFAULTS.contains(name), "{name}");
        }
        assert!(!quoted(cells[4]).is_empty(), "{rule}");
        for test in quoted(cells[4]) {
            let (file, name) = test.split_once("::").unwrap_or(("", test));
            let is_there = |File { path, text }: &File| {
                let is_named_file = path.to_str().unwrap().ends_with(&format!("{file}.rs"));
                is_named_file && text.contains(&format!("fn {name}("))
            };
            assert!(tests.iter().any(is_there), "{test}");
        }
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let mut pages = files(&["docs"], "md");
    for name in ["README.md", "CHANGELOG.md", "SECURITY.md", "CONTRIBUTING.md"] {
        pages.push(File::read(repository().join(name)));
    }
    let mut broken = Vec::new();
    for File { path, text } in pages {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let leads_somewhere =
                target.exists() && (anchor.is_empty() || has_anchor(&target, anchor));
            if !leads_somewhere {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

/// Whether one of the office's messages has this attribute.
pub fn office_has_words(id: &str, attribute: &str) -> bool {
    let messages = read("server/domain/locales/office/en.ftl");
    let mut lines = messages.lines().skip_while(|line| *line != format!("{id} =")).skip(1);
    let attribute = format!("    .{attribute} =");
    lines
        .find(|line| !line.starts_with(' ') || line.starts_with(&attribute))
        .is_some_and(|line| line.starts_with(' '))
}
