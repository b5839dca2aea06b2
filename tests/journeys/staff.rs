//! Staff accounts: entering the office, role grants, their review, and the units.

use std::sync::Arc;

use cardpass_demo::TestCa;
use rcgen::RevocationReason;
use rustls::CipherSuite;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::account::mistake;
use crate::office::holder;
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, IVO, MINUTE, World};

async fn is_in(visit: &Visit<'_>) -> bool {
    visit.open("/office/staff").await.status == 200
}

#[tokio::test]
async fn the_office_has_a_session_of_its_own_which_ends_with_time_the_rights_or_the_card() {
    let world = World::start().await;
    assert_eq!(notice(&world.enter_office(ANA).await.1), "office-denied");
    let ana = world.staff(ANA, "administrator", "").await;
    assert_eq!(notice(&ana.open("/phones").await), "problem-not-logged-in");
    assert_eq!(
        world.command(&["staff", "list"]).await[0]["name"],
        format!("{} {}", ANA.given_name, ANA.family_name)
    );
    assert!(world.events_of("staff_logged_in").await[0].actor.starts_with("staff:"));

    world.clock.advance(MINUTE * 16);
    assert!(!is_in(&ana).await);
    assert_eq!(notice(&ana.fill("/office", "log-out", &[]).await), "office-logged-out");
    assert!(!is_in(&ana).await);

    let card = world.ca.card(ANA).unwrap();
    let ana = Visit::of(&world, ANA, world.browser().unwrap().with_card(Some(&card)).unwrap());
    assert!(ana.open("/office").await.has("#search"));
    world.ca.revoke(&card, RevocationReason::KeyCompromise);
    world.refresh(&world.ca).await;
    assert!(!is_in(&ana).await);
    assert_eq!(notice(&ana.open("/office").await), "card-revoked");

    let (ana, _) = world.enter_office(ANA).await;
    world.register(ANA).await.unwrap();
    world.command(&["person", "suspend", ANA.id, "--reason", "Inquiry"]).await;
    assert!(!is_in(&ana).await);
    world.command(&["person", "lift", ANA.id]).await;
    assert!(!is_in(&ana).await && ana.open("/office").await.has("#search"));
    world.command(&["staff", "remove", ANA.id]).await;
    assert!(!is_in(&ana).await);
}

#[tokio::test]
async fn a_ticket_works_once_in_the_browser_that_began_and_only_with_a_card_of_the_offices_level() {
    let world = World::start().await;
    let ana = world.staff(ANA, "auditor", "").await;
    let browser = ana.browser.step_by_step().unwrap();
    let mut address = "/office/login".to_owned();
    for _ in 0..2 {
        address =
            browser.open(&address).await.unwrap().headers["location"].to_str().unwrap().into();
    }
    assert_eq!(
        notice(&world.browser().unwrap().open(&address).await.unwrap()),
        "login-not-finished"
    );
    assert_eq!(notice(&ana.open(&address).await), "login-not-finished");

    let weak = TestCa::new("Software certificates").unwrap();
    world.trust(&weak, &["--level", "low"]).await.unwrap();
    let browser = world.browser().unwrap().with_card(Some(&weak.card(ANA).unwrap())).unwrap();
    assert_eq!(notice(&browser.open("/office").await.unwrap()), "office-denied");
    assert_eq!(
        world.events_of("staff_refused").await.pop().unwrap().data["reason"],
        "level_too_low"
    );
}

/// The status of a request from a client that offers these suites, in this order.
async fn status(world: &World, url: url::Url, suites: &[CipherSuite]) -> String {
    let mut provider = rustls::crypto::aws_lc_rs::default_provider();
    let find = |name| *provider.cipher_suites.iter().find(|suite| suite.suite() == name).unwrap();
    provider.cipher_suites = suites.iter().copied().map(find).collect();
    let mut roots = rustls::RootCertStore::empty();
    roots.add(CertificateDer::from_pem_slice(&world.tls_ca().unwrap()).unwrap()).unwrap();
    let config = rustls::ClientConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .unwrap();
    let connector = tokio_rustls::TlsConnector::from(Arc::new(
        config.with_root_certificates(roots).with_no_client_auth(),
    ));
    let socket = tokio::net::TcpStream::connect(("127.0.0.1", url.port().unwrap())).await.unwrap();
    let mut stream =
        connector.connect(ServerName::try_from("127.0.0.1").unwrap(), socket).await.unwrap();
    let request = format!(
        "GET {} HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n",
        &url[url::Position::BeforePath..]
    );
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).await.unwrap();
    if answer.contains("problem-weak-cipher") { "weak".into() } else { answer[9..12].into() }
}

#[tokio::test]
async fn the_office_refuses_ciphers_under_256_bits_and_the_portal_takes_them() {
    use CipherSuite::*;
    let world = World::start().await;
    let at = |path: &str| world.node.url().unwrap().join(path).unwrap();
    for weak in [TLS13_AES_128_GCM_SHA256, TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256] {
        assert_eq!(status(&world, at("/office/logged-out"), &[weak]).await, "weak");
        assert_eq!(status(&world, at("/"), &[weak]).await, "200");
    }
    for strong in [TLS13_AES_256_GCM_SHA384, TLS13_CHACHA20_POLY1305_SHA256] {
        assert_eq!(
            status(&world, at("/office/logged-out"), &[TLS13_AES_128_GCM_SHA256, strong]).await,
            "200"
        );
    }
    let card_port = world
        .node
        .card_url()
        .unwrap()
        .join(&format!("/?browser={}&for=office", "0".repeat(64)))
        .unwrap();
    assert_eq!(status(&world, card_port, &[TLS13_AES_128_GCM_SHA256]).await, "weak");
}

#[tokio::test]
async fn a_temporary_right_ends_by_itself_and_its_holder_grants_nothing_that_outlasts_it() {
    let world = World::start().await;
    let add = async |until: &str| {
        world.run(&["staff", "add", ANA.id, "--role", "admin", "--until", until]).await
    };
    assert!(add(&world.day(367)).await.unwrap_err().to_string().contains("within 365 days"));
    add(&world.day(10)).await.unwrap();
    let (ana, _) = world.enter_office(ANA).await;
    let grant = async |id: &str, until: &str| {
        let fields = [
            ("id", id),
            ("role", "administrator"),
            ("unit", "0000000000000000"),
            ("last-day", until),
            ("confirmed", "on"),
        ];
        ana.post("/office/staff/new", &fields).await
    };
    assert!(mistake(&grant(ANA.id, &world.day(5)).await).contains("themselves"));
    assert!(mistake(&grant("12345678904", &world.day(5)).await).contains("check digit"));
    assert!(mistake(&grant(IVO.id, "").await).contains("your own right"));
    assert!(mistake(&grant(IVO.id, &world.day(11)).await).contains("your own right"));
    assert!(grant(IVO.id, &world.day(10)).await.has("#done-saved"));

    world.clock.advance(DAY * 11);
    assert_eq!(notice(&world.enter_office(IVO).await.1), "office-denied");
    world.command(&["lifecycle"]).await;
    assert_eq!(
        world
            .events_of("right_ended")
            .await
            .iter()
            .map(|event| &event.data["reason"])
            .collect::<Vec<_>>(),
        ["expired"; 2]
    );
    world.clock.advance(DAY * 185);
    world.command(&["lifecycle"]).await;
    assert_eq!(world.database.count("staff").await, 0);
}

#[tokio::test]
async fn an_unused_account_is_warned_and_locked_and_rights_fall_due_after_a_year_or_a_move() {
    let world = World::with_settings("unused_months = 0").await;
    let clerk = holder(1, "Eva", "Clerk");
    world.register(IVO).await.unwrap();
    world.staff(IVO, "help-desk", "North/School").await;
    world.staff(clerk, "data-entry", "South").await;
    world.staff(ANA, "administrator", "").await;
    world.clock.advance(DAY * 80);
    for _ in 0..2 {
        world.command(&["lifecycle"]).await;
    }
    assert_eq!(world.subjects().await, ["Your staff account will be locked"]);
    world.clock.advance(DAY * 287);
    world.refresh(&world.ca).await;
    assert_eq!(notice(&world.enter_office(ANA).await.1), "office-denied");
    world.command(&["staff", "unlock", ANA.id]).await;
    let (ana, start) = world.enter_office(ANA).await;
    assert!(start.has("#review-due"));
    let account = world.id_in(&format!("staff WHERE national_id = '{}'", IVO.id)).await;
    ana.fill("/office/staff", &format!("unlock-{account}"), &[]).await;
    assert!(world.enter_office(IVO).await.1.has("#search"));

    let grant_of =
        async |role: &str| world.id_in(&format!("staff_right WHERE role = '{role}'")).await;
    let own = grant_of("administrator").await;
    let kept = grant_of("help-desk").await;
    let ended = grant_of("data-entry").await;
    assert_eq!(
        notice(&ana.post("/office/review", &[(&kept, "keep"), (&own, "keep")]).await),
        "problem-own-record"
    );
    assert_eq!(ana.open("/office/review").await.texts(".due").len(), 3);
    let question = ana.post("/office/review", &[(&kept, "keep"), (&ended, "end")]).await;
    assert_eq!(question.texts("#warnings p").len(), 1);
    assert!(world.events_of("rights_reviewed").await.is_empty());
    let page = ana.submit(&question, "confirm-review").await;
    assert_eq!(
        (page.texts(".due").len(), page.texts("#reviews td")[3..].join(" ")),
        (1, "1 Ivo Specimen: Help desk, North / School 1 Eva Clerk: Data entry, South".into())
    );
    assert_eq!(world.events_of("rights_reviewed").await[0].data["kept"], kept);
    world.command(&["staff", "review", ANA.id]).await;
    assert!(!ana.open("/office/review").await.has(".due"));

    world.command(&["unit", "move", "School", "--into", "South"]).await;
    assert_eq!(ana.open("/office/review").await.texts("tr:has(.due) th"), ["Ivo Specimen"]);
}

#[tokio::test]
async fn units_form_a_tree_whose_people_move_with_them() {
    let world = World::start().await;
    let refusal = async |arguments: &[&str]| world.run(arguments).await.unwrap_err().to_string();
    for unit in ["North/First school", "South/First school", "north / FIRST  SCHOOL/Annex"] {
        world.command(&["unit", "add", unit]).await;
    }
    assert_eq!(world.command(&["unit", "list"]).await.as_array().unwrap().len(), 5);
    assert!(refusal(&["unit", "remove", "First school"]).await.contains("fits several units"));
    assert!(refusal(&["unit", "move", "North", "--into", "Annex"]).await.contains("within itself"));
    assert!(
        refusal(&["unit", "move", "North/First school", "--into", "South"])
            .await
            .contains("already")
    );
    assert!(refusal(&["unit", "add", "Annex/4/5/6/7/8/9"]).await.contains("8 levels"));

    world.register(ANA).await.unwrap();
    world.command(&["person", "update", ANA.id, "--unit", "Annex"]).await;
    assert!(refusal(&["unit", "remove", "Annex"]).await.contains("still has"));
    let south = world.staff(IVO, "help-desk", "South").await;
    assert!(south.search(ANA.id).await.is_empty());
    world.command(&["unit", "move", "North", "--into", "South"]).await;
    assert_eq!(south.search(ANA.family_name).await.len(), 1);
    assert_eq!(world.show(ANA).await["unit"], "South / North / First school / Annex");
    assert_eq!(world.command(&["unit", "rename", "North", "Hills"]).await["unit"], "South / Hills");
}
