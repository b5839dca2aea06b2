//! Backups, going back to one, and the move to PostgreSQL.

use cardpass_domain::audit::Entry;
use serde_json::{Value, json};

use crate::database::{self, Database};
use crate::office::holder;
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, IVO, World, verdict};

impl World {
    pub async fn back_up(&self, name: &str) -> String {
        let file = self.path(name);
        assert_eq!(self.command(&["backup", &file]).await["holds_master_key"], false);
        file
    }

    pub async fn export(&self, name: &str, range: &[&str]) -> String {
        self.file(name, self.run(&[&["audit", "export"], range].concat()).await.unwrap()).unwrap()
    }

    /// Stops the server and takes its database away. Only the settings and the master key remain.
    pub async fn lose_the_database(&mut self) {
        self.issuer.node.stop().await;
        match database::new_on_postgres().await {
            Some(url) => self.use_postgres(url),
            None => std::fs::remove_file(self.data().join("cardpass.db")).unwrap(),
        }
    }

    fn use_postgres(&mut self, postgres: String) {
        self.set(&format!("database = {postgres:?}"));
        self.database = Database::Postgres(postgres);
    }

    pub async fn restore(&mut self, arguments: &[&str]) -> Value {
        let restored = self.command(&[&["restore"], arguments].concat()).await;
        self.issuer.restart().await.unwrap();
        self.command(&["audit", "verify"]).await;
        restored
    }
}

#[tokio::test]
async fn a_restore_ends_what_was_under_way_spends_the_step_and_is_on_record() {
    let mut world = World::start().await;
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Work phone").await;
    ana.qr_page().await;
    let browser = ana.browser;
    let backup = world.back_up("backup").await;
    assert!(world.failure(&["backup", &backup]).await.contains("exists already"));
    assert!(world.failure(&["backup", &world.path("no/file")]).await.contains("no/file: No such"));
    assert!(world.failure(&["backup", "-"]).await.contains("standard output"));
    let key = std::fs::read_to_string(world.data().join("master.key")).unwrap();
    let bytes = std::fs::read(&backup).unwrap();
    for key in [key.trim().as_bytes(), &hex::decode(key.trim()).unwrap()] {
        assert!(!bytes.windows(key.len()).any(|window| window == key));
    }
    let code = phone.next_code();
    assert_eq!(verdict(&bank, ANA, &code).await, "accepted");
    let busy = world.failure(&["restore", &backup, "--accept-revival"]).await;
    assert!(
        busy.contains("stop it first") || busy.contains("still holds an installation"),
        "{busy}"
    );

    world.lose_the_database().await;
    assert!(world.failure(&["restore", &backup]).await.contains("--lock-down or --accept-revival"));
    let refusal = world.failure(&["person", "list"]).await;
    assert!(world.database.is_postgres() || refusal.contains("cardpass.db: No such"), "{refusal}");
    world.restore(&[&backup, "--accept-revival"]).await;

    assert_eq!(verdict(&bank, ANA, &code).await, "replayed");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    assert_eq!(browser.open("/phones").await.unwrap().status, 403);
    assert_eq!(world.database.count("activation WHERE expires_at IS NOT NULL").await, 0);
    assert_eq!(world.events_of("backup_restored").await[0].data["choice"], "revive");
}

#[tokio::test]
async fn what_was_taken_away_after_the_backup_stays_away_and_the_log_has_no_gap() {
    let mut world = World::start().await;
    let [zora, luka, eva] = [1, 2, 3].map(|n| holder(n, "Member", "Crowd"));
    let (ana, ana_phone) = world.settled(ANA).await;
    let ivo_phone = world.phone_of(IVO).await;
    let zora_phone = world.phone_of(zora).await;
    let luka_phone = world.phone_of(luka).await;
    let bank = world.party("Bank").await;
    let shop = world.party("Shop").await;
    let mill = world.party("Mill").await;
    let inn = world.party("Inn").await;
    for staff in [zora, luka] {
        world.command(&["staff", "add", staff.id, "--role", "administrator"]).await;
    }
    world.command(&["source", "add", "north"]).await;
    let just_before = world.export("just-before", &[]).await;
    let backup = world.back_up("backup").await;
    let early = world.export("early", &["--to", "3"]).await;

    for _ in 0..2 {
        assert_eq!(verdict(&bank, zora, &zora_phone.next_code()).await, "accepted");
    }
    assert_eq!(notice(&ana.delete_phone().await), "deleted");
    ana.set_password("Another-one-2027").await;
    let middle = world.export("middle", &[]).await;
    let soon = (world.node.app.now() + DAY * 7).date();
    let next = (world.events().await.len() + 1).to_string();
    for command in [
        &["rp", "disable", "Shop"][..],
        &["rp", "disable", "Bank"],
        &["rp", "enable", "Bank"],
        &["rp", "rotate", "Mill", "--overlap-hours", "0"],
        &["rp", "update", "Inn", "--min-level", "high"],
        &["staff", "remove", zora.id],
        &["source", "remove", "north"],
        &["staff", "add", luka.id, "--role", "administrator", "--until", &soon],
        &["person", "suspend", IVO.id, "--reason", "Unpaid fees"],
        &["person", "suspend", zora.id, "--reason", "A mistake"],
        &["person", "lift", zora.id],
        &["person", "update", luka.id, "--email", "new@example.org"],
    ] {
        world.command(command).await;
    }
    world.approve(eva).await;
    let rest = world.export("rest", &["--from", &next]).await;
    // The host went down in the middle of a line.
    let rest = world.file("rest", std::fs::read_to_string(rest).unwrap() + r#"{"id":"#).unwrap();
    let text = std::fs::read_to_string(&middle).unwrap();
    let forged = world.file("forged", text.replace("phone_deleted", "phone_synced")).unwrap();
    let before = world.events().await;
    world.lose_the_database().await;

    for (export, cause) in [
        (&early, "does not continue"),
        (&rest, "does not continue"),
        (&forged, "was changed"),
        (&just_before, "--accept-revival"),
    ] {
        let refusal = world.failure(&["restore", &backup, "--audit", export]).await;
        assert!(refusal.contains(cause), "{refusal}");
        world.failure(&["person", "list"]).await;
    }
    let restored = world.restore(&[&backup, "--audit", &middle, "--audit", &rest]).await;

    assert_eq!(
        [&restored["lost"]["person_added"], &restored["reapplied"]["phone_deleted"]],
        [1, 1]
    );
    assert_eq!(verdict(&bank, ANA, &ana_phone.next_code()).await, "no_credential");
    assert_eq!(verdict(&bank, IVO, &ivo_phone.code()).await, "no_credential");
    assert_eq!(verdict(&bank, zora, &zora_phone.code()).await, "accepted");
    for (party, refusal) in [(&shop, "bad_key"), (&mill, "bad_key"), (&inn, "level_too_low")] {
        assert_eq!(verdict(party, luka, &luka_phone.code()).await, refusal);
    }
    let left = [
        "staff_right WHERE ends_at IS NULL",
        "staff_right",
        "scim_source",
        "password",
        "person WHERE email_confirmed_at IS NULL",
    ];
    for (rows, count) in left.into_iter().zip([0, 1, 0, 0, 1]) {
        assert_eq!(world.database.count(rows).await, count, "{rows}");
    }
    let shown = world.show(zora).await["events"].to_string();
    assert_eq!(shown.matches("code_accepted").count(), 3);
    let hashes = |events: &[Entry]| events.iter().map(|event| event.hash).collect::<Vec<_>>();
    assert_eq!(hashes(&world.events().await[..before.len()]), hashes(&before));
    assert!(!world.database.dump().await.iter().any(|row| row.contains(eva.id)));
}

#[tokio::test]
async fn on_sqlite_the_present_database_gives_the_later_events_and_is_kept() {
    let mut world = World::start().await;
    if world.database.is_postgres() {
        return println!("skipped: a database on PostgreSQL is never replaced");
    }
    let ana = world.visit(ANA).await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Work phone").await;
    let backup = world.back_up("backup").await;
    let too_old = world.export("export", &[]).await;
    ana.delete_phone().await;
    world.issuer.node.stop().await;

    let mut bytes = std::fs::read(&backup).unwrap();
    bytes.truncate(bytes.len() / 2);
    for (content, cause) in
        [(&bytes[..], "damaged"), (b"", "not what"), (b"PGDMP", "from PostgreSQL")]
    {
        let refusal = world.failure(&["restore", &world.file("other", content).unwrap()]).await;
        assert!(refusal.contains(cause), "{refusal}");
    }
    for more in [&[][..], &["--audit", &too_old]] {
        let restored = world.restore(&[&[backup.as_str()], more].concat()).await;
        assert!(std::fs::exists(restored["previous_database"].as_str().unwrap()).unwrap());
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
        world.issuer.node.stop().await;
    }

    std::fs::copy(&backup, world.data().join("cardpass.db")).unwrap();
    assert!(world.failure(&["person", "list"]).await.contains("is a backup"));
    assert!(world.failure(&["restore", &backup]).await.contains("--accept-revival"));
    std::fs::write(world.data().join("cardpass.db"), "a disk has failed").unwrap();
    assert!(world.failure(&["restore", &backup]).await.contains("--accept-revival"));
    world.restore(&[&backup, "--audit", &too_old]).await;
}

#[tokio::test]
async fn a_lock_down_lets_nobody_in_until_each_is_let_in_again() {
    let mut world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.command(&["staff", "add", IVO.id, "--role", "administrator"]).await;
    let backup = world.back_up("backup").await;
    world.lose_the_database().await;
    world.restore(&[&backup, "--lock-down"]).await;

    assert_eq!(world.command(&["staff", "list"]).await, json!([]));
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "bad_key");
    world.command(&["rp", "enable", "Bank"]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "bad_key");
    let export = world.export("export", &[]).await;
    world.lose_the_database().await;
    world.restore(&[&backup, "--audit", &export]).await;
    world.command(&["rp", "enable", "Bank"]).await;
    let key = world.command(&["rp", "rotate", "Bank"]).await["key"].as_str().unwrap().to_owned();
    let bank = cardpass_demo::Party::new(world.browser().unwrap(), key);
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    ana.submit(&ana.open(&phone.page("found")).await, "found").await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn a_move_to_postgresql_keeps_every_row_and_the_older_backups() {
    let Some(postgres) = database::new_on_postgres().await else {
        return println!("skipped: it needs TEST_POSTGRES_URL, as tests/run sets it");
    };
    let issuer =
        cardpass_demo::Issuer::start(cardpass_demo::MovableClock::stopped(), &[]).await.unwrap();
    let mut world = World { database: Database::of(None, &issuer.data()), issuer };
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let rows = (1..40)
        .map(|n| crate::office::row(holder(n, "Đuro", "Crowd"), &format!("A {n}/B/C,student,")));
    world.import_rows(&rows.collect::<String>(), &[]).await.unwrap();
    let browser = ana.browser;
    let backup = world.back_up("backup").await;
    assert!(world.failure(&["database", "move", &postgres]).await.contains("stop it first"));
    world.subjects().await;
    world.issuer.node.stop().await;
    let people = world.command(&["person", "list"]).await;
    let before = world.database.dump().await;

    world.command(&["database", "move", &postgres]).await;
    assert!(world.failure(&["person", "list"]).await.contains("has moved"));
    world.use_postgres(postgres);
    assert_eq!(world.database.dump().await.len(), before.len() + 1);
    world.issuer.restart().await.unwrap();
    assert_eq!(world.command(&["person", "list"]).await, people);
    assert!(browser.open("/phones").await.unwrap().has("#delete-phone"));
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");

    let export = world.export("export", &[]).await;
    world.lose_the_database().await;
    world.restore(&[&backup, "--audit", &export]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    assert_eq!(world.events_of("database_moved").await.len(), 1);
}
