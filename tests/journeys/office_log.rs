//! The audit log as an auditor reads it in the office.

use cardpass_domain::audit::Kind;

use crate::manual::office_has_words;
use crate::office::{HEADER, holder, row};
use crate::world::{ANA, DAY, IVO, World, verdict};

#[tokio::test]
async fn an_auditor_sees_who_viewed_a_person_and_filters_by_staff_party_kind_and_time() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let first_day = world.day(0);
    let bank = world.command(&["rp", "add", "Bank"]).await;
    let party =
        cardpass_demo::Party::new(world.browser().unwrap(), bank["key"].as_str().unwrap().into());
    world.clock.advance(DAY * 2);
    verdict(&party, ANA, &phone.next_code()).await;
    world
        .command(&[
            "person",
            "update",
            ANA.id,
            "--address",
            "2 New Street",
            "--document",
            "passport:1",
        ])
        .await;
    let desk = world.staff(IVO, "help-desk", "").await;
    desk.search("ana").await;
    let auditor = world.staff(holder(1, "Eva", "Auditor"), "auditor", "").await;
    let sentences = async |fields: &[(&str, &str)]| {
        auditor.post("/office/log", fields).await.texts("#events td:nth-child(3)")
    };

    let viewers =
        auditor.post("/office/log", &[("person", ANA.id), ("kind", "record_viewed")]).await;
    assert_eq!(viewers.texts("#events td:nth-child(4)"), ["Ivo Specimen"]);
    assert!(!viewers.url.as_str().contains(&ANA.id[3..]));
    assert_eq!(
        sentences(&[("kind", "person_changed")]).await,
        ["The source office changed: home address, identity document."]
    );
    let of_bank = [("party", bank["id"].as_str().unwrap())];
    assert_eq!(
        sentences(&of_bank).await,
        [
            "Bank accepted a code from “Work phone”.",
            "The service Bank got a new key.",
            "The service Bank was added."
        ]
    );
    assert_eq!(sentences(&[of_bank[0], ("last-day", &first_day)]).await.len(), 2);
    assert_eq!(sentences(&[of_bank[0], ("first-day", &world.day(0))]).await.len(), 1);
    let ivo =
        format!("staff:{}", world.id_in(&format!("staff WHERE national_id = '{}'", IVO.id)).await);
    assert_eq!(sentences(&[("actor", &ivo)]).await.len(), 2, "his login and his search");
    assert!(auditor.post("/office/log", &[("person", "nobody")]).await.has("#mistakes"));
    assert_eq!(world.events_of("log_searched").await.len(), 6);

    let id = world.person_id(ANA).await;
    let exported = world.run(&["audit", "export", "--person", ANA.id]).await.unwrap();
    let exported: Vec<serde_json::Value> =
        exported.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let mut stored = world.events().await;
    stored.retain(|event| event.person.as_ref() == Some(&id));
    stored.pop();
    assert!(exported.iter().map(|event| &event["id"]).eq(stored.iter().map(|event| &event.id)));
    assert!(exported.iter().any(|event| event["kind"] == "code_accepted"));
    let is_ivos = |event: &&serde_json::Value| event["actor_name"] == "Ivo Specimen";
    assert_eq!(exported.iter().find(is_ivos).unwrap()["kind"], "record_viewed");

    let searches = world.events_of("log_searched").await.len();
    auditor.open("/office/log?kind=log_searched").await;
    assert_eq!(world.events_of("log_searched").await.len(), searches + 1);
}

#[tokio::test]
async fn an_auditor_of_a_unit_reads_only_the_events_of_its_people() {
    let world = World::start().await;
    let eva = holder(1, "Eva", "Outside");
    world
        .import_rows(&(row(ANA, "North,student,") + &row(eva, "South,student,")), &[])
        .await
        .unwrap();
    let auditor = world.staff(IVO, "auditor", "North").await;

    let outside = format!("?person={}", world.person_id(eva).await);
    let read =
        async |address: &str| String::from_utf8(auditor.open(address).await.body.to_vec()).unwrap();
    for address in ["/office/log", "/office/log/csv"] {
        let all = read(address).await;
        assert!(all.contains("Ana Specimen") && !all.contains("Eva") && !all.contains(eva.id));
        let of_eva = read(&format!("{address}{outside}")).await;
        assert!(!of_eva.contains("was registered") && !of_eva.contains(eva.id));
    }
}

#[tokio::test]
async fn no_export_lets_a_users_text_become_a_formula() {
    let world = World::start().await;
    world
        .command(&[
            "person",
            "add",
            ANA.id,
            "--given-name",
            "=cmd|' /C calc'!A0",
            "--unit",
            "@SUM(A1)",
        ])
        .await;
    world.command(&["rp", "add", "+Bank"]).await;
    world.command(&["person", "suspend", ANA.id, "--reason", "x;=1+1"]).await;
    let admin = world.staff(IVO, "administrator", "").await;
    let fields = [("csrf", &*admin.office_token().await), ("unit", "0000000000000000")];
    let checked = admin.upload(&fields, &format!("{HEADER}{}", row(ANA, ",,"))).await;
    let changes = checked.attribute("#csv", "href").unwrap();

    for address in ["/office/log/csv", "/office/statistics/0000000000000000/csv", &changes] {
        let file = String::from_utf8(admin.open(address).await.body).unwrap();
        assert!(file.contains("'=cmd") || file.contains("'@SUM"), "{address}: {file}");
        for cell in file.split([',', ';', '\t', '\n']) {
            assert!(
                !cell.trim_start_matches(['"', ' ']).starts_with(['=', '+', '-', '@']),
                "{cell}"
            );
        }
    }
}

#[test]
fn every_kind_of_event_has_a_name_and_a_sentence() {
    for kind in Kind::ALL {
        for message in ["happened", "logged"] {
            assert!(office_has_words(message, kind.name()), "{message}.{kind:?}");
        }
    }
}

#[tokio::test]
async fn a_persons_own_download_has_what_scim_sent_their_mail_and_their_staff_rights() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    ana.activate("Phone").await;
    crate::scim::Source::add(&world, &["hr"]).await.create(&crate::scim::user(ANA)).await;
    world.command(&["staff", "add", ANA.id, "--role", "auditor"]).await;

    let download = crate::clients::json(&ana.open("/data/download").await);

    assert_eq!(download["scim"][0]["source"], "hr");
    assert!(download["scim"][0]["user"].to_string().contains(ANA.email));
    assert!(download["mails"].to_string().contains("mail-activated"));
    assert_eq!(download["staff_rights"][0]["role"], "auditor");
}
