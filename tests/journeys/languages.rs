//! Languages, and the pages that the operator supplies.

use std::collections::{BTreeMap, BTreeSet};

use cardpass_demo::{Browser, Holder, Page};
use cardpass_domain::i18n::BUILT_IN;
use cardpass_system::digest;

use crate::account::fill;
use crate::visit::Visit;
use crate::world::{ANA, World};

/// Each message and attribute of a Fluent file, with the placeholders and variants that it names.
fn outline(source: &str) -> BTreeMap<String, BTreeSet<&str>> {
    const PLURALS: [&str; 6] = ["zero", "one", "two", "few", "many", "other"];
    let mut all = BTreeMap::<_, BTreeSet<_>>::new();
    let mut message = "";
    let mut key = String::new();
    for line in source.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
        let name = line.split(" =").next().unwrap();
        if !line.starts_with(' ') {
            message = name;
            key = name.to_owned();
        } else if let Some(attribute) = name.strip_prefix("    .") {
            key = format!("{message}.{attribute}");
        }
        let placeholders = line.split('$').skip(1).filter_map(|rest| rest.split(' ').next());
        let variant = line
            .trim_start_matches([' ', '*'])
            .strip_prefix('[')
            .and_then(|rest| rest.split(']').next());
        let variant =
            variant.filter(|name| !PLURALS.contains(name) && name.parse::<u32>().is_err());
        let names = placeholders.chain(variant).filter(|&name| name != "issuer");
        all.entry(key.clone()).or_default().extend(names);
    }
    all
}

#[test]
fn the_outline_sees_what_a_translation_can_lose() {
    let whole = "a = { $x }\n    .b =\n        { $why ->\n            [lost] L\n           *[other] O\n        }\nc = C\n";
    for (lost, instead) in [("{ $x }", "X"), (".b =", ".d ="), ("[lost]", "[one]"), ("c = C", "")] {
        assert_ne!(outline(&whole.replace(lost, instead)), outline(whole), "{lost}");
    }
}

#[test]
fn every_language_has_every_message_with_the_same_placeholders() {
    let english = outline(BUILT_IN.iter().find(|(tag, _)| *tag == "en").unwrap().1);
    assert!(BUILT_IN.iter().any(|(tag, _)| *tag == "hr"));
    for (tag, source) in BUILT_IN {
        let other = outline(source);
        let keys: BTreeSet<_> = english.keys().chain(other.keys()).collect();
        let differing: Vec<_> =
            keys.into_iter().filter(|key| english.get(*key) != other.get(*key)).collect();
        assert!(differing.is_empty(), "{tag}.ftl: {differing:?}");
    }
}

async fn open_in(browser: &Browser, wanted: &str, address: &str) -> Page {
    let request = browser.request(reqwest::Method::GET, address).unwrap();
    Page::load(request.header("accept-language", wanted)).await.unwrap()
}

fn language(page: &Page) -> String {
    page.attribute("html", "lang").unwrap()
}

/// Sets a password, and returns the first word of the mail that tells of it.
async fn greeting(world: &World, visit: &Visit<'_>) -> String {
    let earlier = world.subjects().await.len();
    visit.set_password("Tiha Kuca 71").await;
    let mail = world.inbox.wait_for(earlier, |_| true).await.unwrap();
    mail.body.split(' ').next().unwrap().to_owned()
}

#[tokio::test]
async fn pages_and_mail_follow_the_browser_until_the_person_chooses() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let stranger = world.browser().unwrap();
    for address in ["/", "/help", "/nothing", "/phones", "/login/card"] {
        assert_eq!(language(&open_in(&stranger, "de, hr-HR;q=0.8, en;q=0.5", address).await), "hr");
        assert_eq!(language(&open_in(&stranger, "de", address).await), "en");
    }
    assert_eq!(greeting(&world, &ana).await, "Hello");
    open_in(&ana.browser, "hr", "/login/card").await;
    assert_ne!(greeting(&world, &ana).await, "Hello");
    open_in(&ana.browser, "en", "/login/card").await;
    assert_eq!(greeting(&world, &ana).await, "Hello");

    let chosen = fill(&ana.browser, "/account", "language", &[("language", "hr")]).await;

    assert_eq!((chosen.url.path(), language(&chosen)), ("/account", "hr".into()));
    assert_ne!(greeting(&world, &ana).await, "Hello");
    let elsewhere = stranger.with_card(Some(&world.ca.card(ANA).unwrap())).unwrap();
    let page = open_in(&elsewhere, "en", "/login/card").await;
    assert_eq!((page.url.path(), language(&page)), ("/phones", "hr".into()));
    let back =
        fill(&elsewhere, "/help", "language", &[("language", "en"), ("back", "//example.org")])
            .await;
    assert_eq!(back.url.path(), "/phones");
    ana.open("/login/card").await;
    assert_eq!(greeting(&world, &ana).await, "Hello");
}

async fn publish(world: &mut World, files: &[(&str, &[u8])]) -> anyhow::Result<()> {
    let folder = world.data().join("pages");
    std::fs::create_dir_all(&folder)?;
    for (name, content) in files {
        std::fs::write(folder.join(name), content)?;
    }
    world.issuer.restart().await
}

#[tokio::test]
async fn the_operators_files_give_the_logo_the_documents_and_one_more_language() {
    let mut world = World::start().await;
    let browser = world.browser().unwrap();
    assert!(browser.open("/practice").await.unwrap().text().contains("you have 30 days"));
    assert_eq!(browser.open("/logo").await.unwrap().status, 404);
    let files: [(&str, &[u8]); 4] = [
        ("logo.svg", b"<svg xmlns='http://www.w3.org/2000/svg'/>"),
        ("practice.hr.md", "\u{feff}# Pravila\r\n## Članak 1\r\n<script>x</script>".as_bytes()),
        ("help.de.md", b"Rufen Sie *uns* an."),
        ("de.ftl", b"language-name = Deutsch\nhelp =\n    .title = Hilfe"),
    ];
    publish(&mut world, &files).await.unwrap();

    let browser = world.browser().unwrap();
    let practice = browser.open("/practice").await.unwrap();
    assert_eq!(
        practice.texts(".document[lang=hr] > *"),
        ["Pravila", "Članak 1", "<script>x</script>"]
    );
    assert_eq!(practice.texts("#language button"), ["Deutsch", "Hrvatski"]);
    let logo = browser.open(&practice.attribute(".logo", "src").unwrap()).await.unwrap();
    assert_eq!(logo.body, files[0].1);
    assert!(logo.headers["content-security-policy"].to_str().unwrap().contains("sandbox"));
    let help = open_in(&browser, "de", "/help").await;
    assert_eq!(
        [help.heading(), help.texts("em").concat(), help.texts(".skip").concat()],
        ["Hilfe", "uns", "Skip to the main content"]
    );
}

#[tokio::test]
async fn a_file_that_would_go_unused_stops_every_command_and_is_named() {
    let world = World::start().await;
    let folder = world.data().join("pages");
    std::fs::create_dir_all(&folder).unwrap();
    for (name, content, said) in [
        ("terms.md", &b"Text"[..], "terms.md: a file here must be"),
        ("terms.fr.md", b"Text", "needs fr.ftl"),
        ("terms.hr.md", b"\xe8lanak", "terms.hr.md: it is not text in UTF-8"),
        ("logo.png", b"<svg/>", "logo.png: it is no picture"),
        ("de.ftl", b"a = b", "de.ftl: a new language needs the message language-name"),
        ("hr_HR.ftl", b"language-name = H", "hr_HR.ftl: its name is no language tag"),
        ("de.ftl", b"a = b\nnot fluent", "de.ftl: line 2"),
    ] {
        std::fs::write(folder.join(name), content).unwrap();
        let error = format!("{:#}", world.run(&["person", "list"]).await.unwrap_err());
        assert!(error.contains(said), "{error}");
        std::fs::remove_file(folder.join(name)).unwrap();
    }
}

#[tokio::test]
async fn changed_terms_are_asked_for_again_and_each_accepted_wording_can_be_proven() {
    let mut world = World::start().await;
    let card = world.ca.card(ANA).unwrap();
    world.phone_of(ANA).await;
    let first = world.browser().unwrap().open("/terms").await.unwrap().texts(".document").concat();
    publish(&mut world, &[("terms.en.md", b"New **terms**."), ("terms.hr.md", b"Novi uvjeti.")])
        .await
        .unwrap();
    world.clock.next_step();
    let ana = Visit::of(&world, ANA, world.browser().unwrap().with_card(Some(&card)).unwrap());
    let asked = ana.open("/login/card").await;
    assert!(asked.text().contains("The terms have changed"));
    let data = ana.open(&asked.attribute("#decline", "href").unwrap()).await;
    let question = ana.open(&data.attribute("#phones a", "href").unwrap()).await;
    assert!(ana.submit(&question, "confirm-delete").await.has("#deleted"));
    for (address, is_open) in [("/activate", false), ("/account", false), ("/data", true)] {
        assert_eq!(ana.open(address).await.url.path() == address, is_open, "{address}");
    }

    ana.submit(&open_in(&ana.browser, "hr", "/terms").await, "accept-terms").await;

    assert_eq!(ana.open("/phones").await.url.path(), "/phones");
    let earlier = ana.open("/data").await.attribute("#accepted-terms a", "href").unwrap();
    assert_eq!(ana.open(&earlier).await.texts(".document").concat(), first);
    let proof = world.command(&["person", "terms", ANA.id]).await[1].take();
    assert_eq!([&proof["wording"], &proof["language"]], ["Novi uvjeti.", "hr"]);
    let event = world.events_of("terms_accepted").await.pop().unwrap();
    let digest = hex::encode(digest::sha256(b"Novi uvjeti."));
    assert_eq!([&proof["sha256"], &proof["accepted_at"]], [&digest, &event.at]);
    assert_eq!(event.data["sha256"], digest);
}

#[tokio::test]
async fn a_name_stays_text_in_pages_mail_bodies_and_mail_headers() {
    const NAME: &str = "Đurđa O'Neil <b> { $url } =?utf-8?q?x?=";
    let world =
        World::start_with(cardpass_demo::MovableClock::stopped(), &["--issuer-name", NAME]).await;
    let ana = world.visit(Holder { given_name: NAME, ..ANA }).await;
    let phone = ana.activate(NAME).await;
    let party = world.party(&format!("{NAME}!")).await;
    party.verify(ANA.id, &phone.wrong_code()).await.unwrap();
    party.verify(ANA.id, &phone.next_code()).await.unwrap();

    for wanted in ["en", "hr"] {
        for address in [
            "/phones",
            "/activity",
            "/data",
            "/terms",
            &phone.page("delete"),
            &phone.page("replace"),
        ] {
            let page = open_in(&ana.browser, wanted, address).await;
            assert!(!page.has("b") && page.text().contains(NAME), "{address}");
            assert_eq!(page.texts("#log-out span"), [format!("{NAME} Specimen")]);
        }
    }
    assert_eq!(ana.open(&phone.page("rename")).await.attribute("#name", "value").unwrap(), NAME);
    let mail = world.mail_about(&format!("{NAME} was added")).await;
    assert!(mail.body.starts_with(&format!("Hello {NAME} Specimen,")), "{}", mail.body);
}
