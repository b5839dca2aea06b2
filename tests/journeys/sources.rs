//! What a source may do to people: their affiliations, closing them, and what it leaves alone.

use serde_json::Value;

use crate::office::{holder, row};
use crate::world::{ANA, DAY, IVO, World};

/// Each affiliation as "kind unit", with * on the primary one and † on one that has an end.
async fn affiliations(world: &World) -> Vec<String> {
    let describe = |affiliation: &Value| {
        let kind = affiliation["kind"].as_str().unwrap_or("listed");
        let unit = affiliation["unit"].as_str().unwrap();
        let primary = if affiliation["primary"] == true { "*" } else { "" };
        let ends = if affiliation["ends_at"].is_null() { "" } else { "†" };
        format!("{kind} {unit}{primary}{ends}")
    };
    let mut all: Vec<_> =
        world.show(ANA).await["affiliations"].as_array().unwrap().iter().map(describe).collect();
    all.sort();
    all
}

#[tokio::test]
async fn each_source_keeps_its_own_affiliations_and_the_person_follows_the_primary_one() {
    let world = World::start().await;
    let import = async |last_columns: &str, source: &str| {
        world.import_rows(&row(ANA, last_columns), &["--source", source]).await.unwrap()
    };
    import("Arts,student,", "students").await;
    import("Law,employee,", "staff").await;
    assert_eq!(affiliations(&world).await, ["employee Law", "student Arts*†"]);
    assert_eq!(import("Arts,student,", "students").await["unchanged"], 1);
    assert_eq!(world.show(ANA).await["affiliations"][0]["sponsor"], "file:students");

    let end = async || world.show(ANA).await["affiliations"][0]["ends_at"].to_string();
    let first = end().await;
    world.clock.advance(DAY * 200);
    assert_eq!(import("Arts,student,", "students").await["changed"], 1);
    assert!(end().await > first);

    let file = world.file("mail.csv", format!("id,email\n{},new@example.org\n", ANA.id)).unwrap();
    world.command(&["person", "import", &file, "--source", "students"]).await;
    assert_eq!(affiliations(&world).await, ["employee Law", "student Arts*†"]);

    let report = world
        .import_rows(&row(IVO, "Arts,student,"), &["--source", "students", "--complete"])
        .await
        .unwrap();
    assert_eq!([&report["changed"], &report["closed"]], [1, 0]);
    assert_eq!(affiliations(&world).await, ["employee Law*", "student Arts†"]);
    assert_eq!(world.show(ANA).await["unit"], "Law");
}

#[tokio::test]
async fn a_source_stops_before_it_closes_too_many() {
    let world = World::start().await;
    let rows = |from, last_columns: &str| {
        (from..40).map(|n| row(holder(n, "Member", "Crowd"), last_columns)).collect::<String>()
    };
    world.import_rows(&rows(0, "North,employee,"), &[]).await.unwrap();
    world.import_rows(&row(ANA, "North,employee,"), &["--source", "other"]).await.unwrap();
    let people = async || {
        world
            .database
            .dump()
            .await
            .into_iter()
            .filter(|row| !row.starts_with("audit"))
            .collect::<Vec<_>>()
    };
    let before = people().await;

    assert_eq!(world.import_rows(&rows(3, "North,employee,"), &[]).await.unwrap()["closed"], 0);
    let dry =
        world.import_rows(&rows(3, "North,employee,"), &["--complete", "--dry-run"]).await.unwrap();
    assert_eq!([&dry["closed"], &dry["may_close"]], [3, 2]);
    assert_eq!(dry["changes"][0]["action"], "closed");
    let tonight = rows(37, &format!("North,employee,{}", world.day(0)));
    assert!(world.import_rows(&tonight, &[]).await.is_err());
    for (rows, more) in [
        (rows(3, "North,employee,"), &["--complete"][..]),
        (rows(37, "North,employee,2020-01-31"), &[]),
    ] {
        assert!(
            world
                .import_rows(&rows, more)
                .await
                .unwrap_err()
                .to_string()
                .contains("would close 3 people")
        );
    }
    assert_eq!(people().await, before);

    assert_eq!(
        world.import_rows(&rows(2, "North,employee,"), &["--complete"]).await.unwrap()["closed"],
        2
    );
    assert_eq!(
        world
            .import_rows(&rows(30, "North,employee,"), &["--complete", "--max-closed", "80"])
            .await
            .unwrap()["closed"],
        28
    );
    assert_eq!(
        world.import_rows(&rows(0, "North,employee,"), &["--complete"]).await.unwrap()["changed"],
        30
    );
    assert_eq!(world.database.count("person WHERE ends_at IS NOT NULL").await, 0);
}

#[tokio::test]
async fn a_source_never_overwrites_an_address_that_the_person_confirmed() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    world.approve(IVO).await;
    let page = ana.fill("/account/email", "new-email", &[("email", "own@example.org")]).await;
    let mail = world.inbox.wait_for(0, |mail| mail.to == "own@example.org").await.unwrap();
    ana.enter(&page, "address-code", mail.code().unwrap()).await;

    let rows =
        row(ANA, ",,") + &row(cardpass_demo::Holder { email: "moved@example.org", ..IVO }, ",,");
    assert_eq!(world.import_rows(&rows, &[]).await.unwrap()["kept_emails"], 1);
    let ana = world.show(ANA).await;
    let ivo = world.show(IVO).await;
    assert_eq!([&ana["email"], &ivo["email"]], ["own@example.org", "moved@example.org"]);
    assert!(ana["email_confirmed_at"].is_string() && ivo["email_confirmed_at"].is_null());
    assert_eq!(world.mail_about("Your e-mail address was changed for you").await.to, IVO.email);
}

#[tokio::test]
async fn a_number_with_a_wrong_check_digit_is_refused_by_every_way_in() {
    let world = World::start().await;
    for id in ["HR-12345678904", "EE-18501010012", "LT-18501010115", "IT-TSTPRV80A01Z999F"] {
        for command in [
            &["person", "add", id, "--given-name", "A", "--family-name", "B"][..],
            &["staff", "add", id, "--role", "auditor"],
        ] {
            assert!(
                world.run(command).await.unwrap_err().to_string().contains("check digit"),
                "{id}"
            );
        }
    }
}

#[tokio::test]
async fn a_listing_keeps_a_person_unless_it_came_from_a_file_without_a_name() {
    let world = World::start().await;
    world.import_rows(&row(ANA, ",,"), &[]).await.unwrap();
    world.import_rows(&row(IVO, ",,"), &["--source", "staff"]).await.unwrap();
    let students: String =
        [ANA, IVO].map(|student| row(student, &format!("Arts,student,{}", world.day(20)))).concat();
    world.import_rows(&students, &["--source", "students"]).await.unwrap();
    let steps = [world.show(ANA).await, world.show(IVO).await]
        .map(|person| person["next_step"]["step"].clone());
    assert_eq!(steps.each_ref().map(|step| step.as_str()), [Some("lock_ended"), None]);
}

#[tokio::test]
async fn an_extension_ends_with_the_end_that_it_was_for() {
    let world = World::start().await;
    let import = async |end: &str| {
        world
            .import_rows(&row(ANA, &format!("Arts,employee,{end}")), &["--max-closed", "100"])
            .await
            .unwrap()
    };
    import(&world.day(1)).await;
    let refusal = world.failure(&["person", "extend", ANA.id, "--until", &world.day(400)]).await;
    assert!(refusal.ends_with(&world.day(366)), "{refusal}");
    world.command(&["person", "extend", ANA.id, "--until", &world.day(150)]).await;
    import("").await;
    import(&world.day(5)).await;
    assert!(world.show(ANA).await["next_step"]["at"].as_str().unwrap().starts_with(&world.day(36)));
}

#[tokio::test]
async fn a_partial_file_ends_nothing_and_keeps_no_leaver() {
    let world = World::start().await;
    let terms = row(ANA, "Arts,associate,2098-06-30") + &row(ANA, "Arts,associate,2099-06-30");
    world.import_rows(&terms, &[]).await.unwrap();
    assert_eq!(world.import_rows(&terms, &[]).await.unwrap()["unchanged"], 1);
    world.import_rows(&row(ANA, "Law,employee,"), &[]).await.unwrap();
    world.import_rows(&row(ANA, "Medicine,employee,"), &[]).await.unwrap();
    assert_eq!(
        affiliations(&world).await,
        ["associate Arts*†", "associate Arts†", "employee Medicine"]
    );
    assert_eq!(world.database.count("affiliation WHERE ending = 'closed'").await, 0);

    let complete = ["--source", "hr", "--complete", "--max-closed", "100"];
    world.import_rows(&row(IVO, ",,"), &[]).await.unwrap();
    world.import_rows(&row(IVO, ",,"), &complete).await.unwrap();
    assert_eq!(world.import_rows(&row(ANA, ",,"), &complete).await.unwrap()["closed"], 1);
    assert_eq!(
        world.import_rows(&row(IVO, ",,"), &["--source", "hr"]).await.unwrap()["unchanged"],
        1
    );
}

#[tokio::test]
async fn a_dry_run_is_logged_as_a_view_and_shows_nothing_of_another_units_people() {
    let world = World::start().await;
    world.import_rows(&(row(ANA, "South,,") + &row(IVO, "North,,")), &[]).await.unwrap();
    world.database.execute(&format!("UPDATE person SET deleted_for = 'ended', deleted_at = 9000000000000 WHERE national_id = '{}'", ANA.id)).await;
    let file = world
        .file("some.csv", format!("id,address\n{},Elsewhere\n{},Elsewhere\n", ANA.id, IVO.id))
        .unwrap();
    let changes = &world
        .command(&["person", "import", &file, "--unit", "North", "--dry-run"])
        .await["changes"];
    assert_eq!(changes[0]["fields"][0][1], "1 Example Street");
    assert_eq!(
        changes[1],
        serde_json::json!({"id": ANA.id, "name": "", "action": "changed", "fields": [], "overwrites_approved": false})
    );
    assert_eq!(world.events_of("record_viewed").await.len(), 2);
}

#[tokio::test]
async fn a_column_about_something_else_is_not_taken_for_the_persons_own() {
    let world = World::start().await;
    let import = async |titles: &str, values: &str| {
        let file = world
            .file("some.csv", format!("OIB;Ime;Prezime;{titles}\n12345678903;A;B;{values}\n"))
            .unwrap();
        world.run(&["person", "import", &file]).await
    };
    for (titles, values) in [
        ("Broj osobne iskaznice;Datum isteka (osobne iskaznice)", "123;1.3.2025."),
        ("Broj osobne iskaznice;Vrijedi do", "123;1.3.2025."),
        ("E-mail (roditelja)", "parent@example.org"),
    ] {
        assert!(
            import(titles, values).await.unwrap_err().to_string().contains("leave it out"),
            "{titles}"
        );
    }
    import("Adresa (obavezno);Mjesto (rođenja);Grad", "Ilica 1, Zagrebačka;Split;Zagreb")
        .await
        .unwrap();
    assert_eq!(world.show(ANA).await["address"], "Ilica 1, Zagrebačka, Zagreb");
}
