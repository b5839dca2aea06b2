//! Managing relying parties, and the rules that apply to them.

use cardpass_demo::{Party, TestCa};
use serde_json::{Value, json};

use crate::account::mistake;
use crate::office::row;
use crate::world::{ANA, DAY, IVO, MINUTE, World, verdict};

fn with_key(world: &World, printed: &Value) -> Party {
    Party::new(world.browser().unwrap(), printed["key"].as_str().unwrap().into())
}

/// Whether a party's key is accepted. It sends an empty code, which does not count as a guess.
async fn is_admitted(party: &Party) -> bool {
    let said = verdict(party, ANA, "").await;
    assert!(["malformed", "bad_key"].contains(&said.as_str()), "{said}");
    said == "malformed"
}

#[tokio::test]
async fn keys_overlap_during_a_rotation_and_a_disabled_party_is_refused() {
    let world = World::start().await;
    let first = world.party("Bank").await;
    let second = with_key(&world, &world.change_parties(&["rp", "rotate", "bank"]).await);
    world.clock.advance(DAY - MINUTE);
    assert!(is_admitted(&first).await && is_admitted(&second).await);
    assert_eq!(world.command(&["rp", "show", "Bank"]).await["keys"].as_array().unwrap().len(), 2);
    world.clock.advance(MINUTE);
    assert!(!is_admitted(&first).await && is_admitted(&second).await);

    let third = with_key(
        &world,
        &world.change_parties(&["rp", "rotate", "Bank", "--overlap-hours", "0"]).await,
    );
    assert!(!is_admitted(&second).await && is_admitted(&third).await);
    world.change_parties(&["rp", "disable", "Bank"]).await;
    assert!(!is_admitted(&third).await);
    world.change_parties(&["rp", "enable", "Bank"]).await;
    assert!(is_admitted(&third).await);
    assert!(!world.database.dump().await.concat().contains(&third.key[9..]));
}

#[tokio::test]
async fn a_party_is_held_to_its_addresses_and_its_certificate() {
    let world = World::start().await;
    let bank = world.add_party("Bank", &["--address", "192.0.2.0/24"]).await.unwrap();
    assert!(!is_admitted(&bank).await);
    world.change_parties(&["rp", "update", "Bank", "--address", "192.0.2.1,127.0.0.0/8"]).await;
    assert!(is_admitted(&bank).await);

    let ca = TestCa::new("The bank's CA").unwrap();
    let [own, other] = [ANA, IVO].map(|holder| ca.card(holder).unwrap());
    let file = world.file("bank.pem", own.certificate.pem()).unwrap();
    world.change_parties(&["rp", "update", "Bank", "--certificate", &file]).await;
    let at_card_port =
        cardpass_demo::Browser::new(world.node.card_url().unwrap(), &world.tls_ca().unwrap())
            .unwrap();
    let showing = |card, key: &str| Party::new(at_card_port.with_card(card).unwrap(), key.into());
    assert!(is_admitted(&showing(Some(&own), &bank.key)).await);
    for refused in [
        bank.clone(),
        showing(None, &bank.key),
        showing(Some(&other), &bank.key),
        showing(Some(&own), ""),
    ] {
        assert!(!is_admitted(&refused).await);
    }
    world.change_parties(&["rp", "update", "Bank", "--certificate", ""]).await;
    assert!(is_admitted(&bank).await);
}

#[tokio::test]
async fn a_party_serves_only_its_affiliations_and_learns_only_its_attributes() {
    let world = World::start().await;
    let ana = world.phone_of(ANA).await;
    let ivo = world.phone_of(IVO).await;
    let rows =
        row(ANA, &format!("School,student,{}", world.day(2))) + &row(IVO, "School,employee,");
    world.import_rows(&rows, &["--max-closed", "100"]).await.unwrap();
    let library = world
        .client("Library", "--affiliation student --attribute name,affiliation,unit")
        .await
        .api;
    let code = ivo.next_code();
    assert_eq!(verdict(&library, IVO, &code).await, "no_credential");
    assert_eq!(library.ask(IVO.id, "Borrow").await.unwrap().verdict(), "no_credential");
    assert_eq!(verdict(&world.party("Bank").await, IVO, &code).await, "accepted");
    let told = json!({"name": "Ana Specimen", "given_name": "Ana", "family_name": "Specimen", "affiliation": ["student"], "unit": "School"});
    assert_eq!(library.verify(ANA.id, &ana.code()).await.unwrap().body["attributes"], told);
    world.clock.advance(DAY * 4);
    assert_eq!(verdict(&library, ANA, &ana.next_code()).await, "no_credential");
}

#[tokio::test]
async fn a_bad_rule_is_named_and_changes_nothing() {
    let world = World::start().await;
    world.party("Bank").await;
    world.party("Shop").await;
    let before = world.snapshot().await;
    for (arguments, cause) in [
        ("--name shop", "already"),
        ("--name Cardpass", "already"),
        ("--rate 0", "rate"),
        ("--min-level top", "low, substantial, high"),
        ("--address 10.0.0.0/33", "addresses"),
        ("--certificate abcd", "certificates"),
        ("--certificate missing.pem", "missing.pem"),
        ("--attribute document", "national_id"),
        ("--redirect-uri http://bank.example/", "https"),
        ("--radius code", "addresses"),
        ("--privacyidea code --keyless", "addresses or certificates"),
        ("--public --pkce-optional", "PKCE"),
        ("", "name a rule"),
    ] {
        let arguments: Vec<_> =
            ["rp", "update", "Bank"].into_iter().chain(arguments.split_whitespace()).collect();
        let error = world.run(&arguments).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(world.run(&["rp", "disable", "Nobody"]).await.is_err());
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn an_administrator_adds_changes_rotates_and_disables_a_party_in_the_office() {
    let world = World::start().await;
    let ivo = world.staff(IVO, "administrator", "").await;
    let mut fields =
        vec![("name", "VPN <b>"), ("min_level", "low"), ("rate", "50"), ("radius", "code")];
    let refused = ivo.post("/office/parties/new", &fields).await;
    assert!(mistake(&refused).contains("addresses that it calls from"), "{}", refused.text());
    fields.extend([("addresses", "127.0.0.1\r\n::1"), ("skip_consent", "on")]);
    let keys = ivo.post("/office/parties/new", &fields).await;
    let first = Party::new(world.browser().unwrap(), keys.texts("#key").concat());
    assert!(is_admitted(&first).await && keys.texts("#radius_secret").concat().len() == 32);

    let page = format!("/office/parties/{}", keys.texts("#client_id").concat());
    assert_eq!(ivo.open(&page).await.texts("textarea#addresses"), ["127.0.0.1/32 ::1/128"]);
    assert!(ivo.post(&page, &fields[..3]).await.has("#done-saved"));
    let shown = world.command(&["rp", "show", "vpn <b>"]).await;
    assert_eq!(
        (&shown["radius"], &shown["skip_consent"], &shown["rate"]),
        (&json!(null), &json!(false), &json!(50))
    );
    assert_eq!(shown["keys"].as_array().unwrap().len(), 1);

    assert!(
        mistake(&ivo.post(&format!("{page}/rotate"), &[("hours", "-1")]).await).contains("0 to")
    );
    let key = ivo.post(&format!("{page}/rotate"), &[("hours", "0")]).await.texts("#key").concat();
    let second = Party::new(world.browser().unwrap(), key);
    world.clock.advance(MINUTE);
    assert!(!is_admitted(&first).await && is_admitted(&second).await);
    assert!(ivo.post(&format!("{page}/disable"), &[]).await.text().contains("VPN <b> Disabled"));
    world.clock.advance(MINUTE);
    assert!(!is_admitted(&second).await);
    assert!(world.events_of("party_changed").await[0].actor.starts_with("staff:"));
}

#[tokio::test]
async fn the_committed_openapi_documents_are_those_that_are_served() {
    let world = World::start().await;
    for (api, file) in [("/api/v1", "openapi.json"), ("/api/admin/v1", "openapi-admin.json")] {
        let served = world.json(&format!("{api}/openapi.json")).await;
        let path = format!("{}/../docs/{file}", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("TEST_WRITE_OPENAPI").is_some() {
            std::fs::write(&path, format!("{served:#}\n")).unwrap();
        }
        let committed: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        assert!(committed == served, "run this test with TEST_WRITE_OPENAPI=1, and commit {file}");
    }
}
