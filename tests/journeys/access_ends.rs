//! Access ends when a source or the operator ends it, and a restore does not bring it back.
//! `tests/e2e/test_ldap.py` has the same for a directory.

use serde_json::{Value, json};

use crate::office::{holder, row};
use crate::scim::{OWN, Source, user, with};
use crate::world::{ANA, DAY, IVO, World, verdict};

fn replace(path: &str, value: Value) -> Value {
    json!({"op": "replace", "path": path, "value": value})
}

#[tokio::test]
async fn a_switch_off_takes_effect_beside_any_value_that_cannot_be_used() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let vpn = world.party("VPN").await;
    let hr = Source::add(&world, &["hr"]).await;
    let ana = hr.create(&user(ANA)).await;
    hr.create(&user(IVO)).await;
    let off = replace("active", false.into());
    let rename = replace("name.familyName", "Novak".into());
    let unusable = [
        replace("emails", json!([{"value": "n/a"}])),
        replace(&format!("{OWN}:endDate"), "2026-12-29T22:59:59Z".into()),
        replace(&format!("{OWN}:unit"), "Nowhere".into()),
        replace(&format!("{OWN}:nationalId"), IVO.id.into()),
        replace("userName", "Ivo".into()),
        replace("userName", "left the company".into()),
        replace("name.givenName", "x".repeat(300).into()),
        replace("name.givenName", json!({"a": 1})),
        replace("nothing", 1.into()),
        json!({"op": "remove", "path": "userName"}),
    ];
    for (done, operation) in unusable.iter().enumerate() {
        let alone = json!({"Operations": [operation]});
        assert!(hr.refusal("PATCH", &ana, &alone).await.starts_with('4'), "{operation}");

        let stored = hr.patch(&ana, json!([operation, rename, off])).await;

        assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "no_credential", "{operation}");
        assert_eq!(stored["name"], json!({"givenName": ANA.given_name, "familyName": "Novak"}));
        assert_eq!(stored["emails"][0]["value"], ANA.email);
        assert_eq!(world.events_of("value_left_out").await.len(), done + 1, "{operation}");
        hr.patch(&ana, json!([replace("active", true.into())])).await;
        assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "accepted");
    }
}

#[tokio::test]
async fn a_whole_user_that_is_switched_off_keeps_its_usable_values_and_is_told_of_the_rest() {
    let world = World::start().await;
    let vpn = world.party("VPN").await;
    let ana_phone = world.phone_of(ANA).await;
    let ivo_phone = world.phone_of(IVO).await;
    let hr = Source::add(&world, &["hr"]).await;
    let ana = hr.create(&user(ANA)).await;
    let spoilt =
        |holder| with(user(holder), json!({"active": false, "emails": [{"value": "n/a"}]}));

    let replaced = hr.page("PUT", &ana, &spoilt(ANA)).await;
    let created = hr.page("POST", "/Users", &spoilt(IVO)).await;

    assert_eq!([replaced.status, created.status], [200, 201]);
    for answer in [replaced, created] {
        assert!(answer.headers["warning"].to_str().unwrap().contains("emails cannot be used"));
    }
    assert_eq!(verdict(&vpn, ANA, &ana_phone.next_code()).await, "no_credential");
    assert_eq!(verdict(&vpn, IVO, &ivo_phone.code()).await, "no_credential");
    assert_eq!(world.show(ANA).await["email"], ANA.email);
}

#[tokio::test]
async fn one_run_may_give_the_old_user_name_of_one_person_to_another() {
    let world = World::start().await;
    // More than one transaction stores, so that the chain of names crosses from one into the next.
    let people: Vec<_> = (0..1100).map(|n| holder(n, "Member", "Crowd")).collect();
    let import = async |name_of: &dyn Fn(usize) -> usize, count: usize| {
        let line = |at: usize| format!("{},Member,Crowd,user.{}\n", people[at].id, name_of(at));
        let rows: String = (0..count).map(line).collect();
        let file = world.file("names.csv", format!("id,given_name,family_name,username\n{rows}"));
        world.run(&["person", "import", &file.unwrap()]).await
    };
    let name = async |at: usize| world.show(people[at]).await["username"].take();
    import(&|at| at, 1099).await.unwrap();

    let blocked = import(&|at| at + 1, 1098).await.unwrap_err().to_string();
    assert!(blocked.contains("already names another person"), "{blocked}");
    assert_eq!(name(0).await, "user.0");

    let passed_on = import(&|at| (at + 1) % 1100, 1100).await;
    assert!(passed_on.is_ok(), "{passed_on:?}");
    assert_eq!(
        [name(0).await, name(1098).await, name(1099).await],
        ["user.1", "user.1099", "user.0"]
    );
    assert_eq!(world.database.count("person WHERE username IS NULL").await, 0);
}

#[tokio::test]
async fn removing_a_source_ends_its_affiliations_after_a_question_with_their_number() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let vpn = world.party("VPN").await;
    let hr = Source::add(&world, &["hr"]).await;
    let ana = hr.create(&user(ANA)).await;
    hr.create(&user(IVO)).await;

    let unanswered = world.run(&["source", "remove", "hr"]).await;
    assert!(unanswered.is_err_and(|error| error.to_string().contains("affiliations of hr (2)")));
    assert_eq!(hr.get(&ana).await.0, 200);

    assert_eq!(world.command(&["source", "remove", "hr", "--yes"]).await["affiliations_ended"], 2);
    assert_eq!(hr.get(&ana).await.0, 401);
    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "accepted");
    for _ in 0..2 {
        world.clock.advance(DAY * 20);
        world.command(&["lifecycle"]).await;
    }
    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "no_credential");
}

#[tokio::test]
async fn what_ended_after_a_backup_stays_ended_and_the_report_names_the_lost_phones() {
    let mut world = World::start().await;
    let [zora, luka, eva] = [1, 2, 3].map(|n| holder(n, "Member", "Crowd"));
    let rows = [IVO, zora, luka].map(|holder| row(holder, "North,employee,"));
    world.import_rows(&rows.concat(), &[]).await.unwrap();
    let phone = world.phone_of(ANA).await;
    let vpn = world.party("VPN").await;
    let hr = Source::add(&world, &["hr"]).await;
    let ana = hr.create(&user(ANA)).await;
    let backup = world.back_up("backup").await;

    hr.patch(&ana, json!([replace("active", false.into())])).await;
    for (leaver, more) in [(IVO, &[][..]), (zora, &["--affiliation", "student"])] {
        let affiliation_id = world.show(leaver).await["affiliations"][0]["id"].take();
        let end =
            ["person", "update", leaver.id, "--end-affiliation", affiliation_id.as_str().unwrap()];
        world.command(&end).await;
        world.command(&[&["person", "update", leaver.id], more].concat()).await;
    }
    world.command(&["request", "approve", luka.id]).await;
    let card = world.ca.card(luka).unwrap();
    let visit = crate::visit::Visit::log_in(&world, luka, &card).await;
    visit.activate("First").await;
    visit.activate("Second").await;
    visit.delete_phone().await;
    world.phone_of(eva).await;
    let ends = async |world: &World| {
        let select = "SELECT CAST(id AS TEXT) || coalesce(ending || CAST(ends_at AS TEXT), '')
                      FROM affiliation ORDER BY id";
        world.database.texts(select).await
    };
    let before = ends(&world).await;
    let export = world.export("export", &[]).await;
    world.lose_the_database().await;

    let report = world.restore(&[&backup, "--audit", &export]).await;
    world.command(&["lifecycle"]).await;

    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(ends(&world).await, before);
    hr.patch(&ana, json!([replace("name.familyName", "Novak".into())])).await;
    assert_eq!(verdict(&vpn, ANA, &phone.next_code()).await, "no_credential");
    let again = json!({"affiliation_changed": 4, "person_locked": 1, "user_switched_off": 1});
    assert_eq!(report["reapplied"], again);
    assert_eq!(
        report["lost"],
        json!({"person_added": 1, "request_approved": 2, "phone_activated": 2})
    );
    let mut owners = [
        json!({"id": luka.id, "name": "Member Crowd", "phones": 1}),
        json!({"id": eva.id, "name": null, "phones": 1}),
    ];
    owners.sort_by_key(|owner| owner["id"].to_string());
    assert_eq!(report["lost_phones"], json!(owners));
    assert_eq!(world.mail_about("Please add your phone again").await.to, luka.email);
}
