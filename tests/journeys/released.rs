//! The data of every release still opens. `tests/released/N` has an installation of schema N.
//!
//! `TEST_WRITE_RELEASED=N` writes that folder, once, when a migration is added.

use std::fs;
use std::path::{Path, PathBuf};

use cardpass_demo::{Issuer, MovableClock, Party};
use cardpass_system::clock::Time;
use serde_json::{Value, json};

use crate::account::PASSWORD;
use crate::clients::{BACK, Client};
use crate::database::{self, Database};
use crate::office::{holder, row};
use crate::world::{ANA, IVO, World, verdict};

/// Commands whose output is stored with each release. Later versions must print all that the
/// release did, and may print more.
const LISTINGS: [&[&str]; 6] = [
    &["person", "list"],
    &["person", "phones", ANA.id],
    &["person", "search", "crowd"],
    &["rp", "list"],
    &["staff", "list"],
    &["audit", "key"],
];

fn folder(version: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released").join(version)
}

/// A world on SQLite, whatever the suite runs on, with its server stopped.
async fn stopped_on_sqlite() -> World {
    let issuer = Issuer::start(MovableClock::stopped(), &[]).await.unwrap();
    let mut world = World { database: Database::of(None, &issuer.data()), issuer };
    world.issuer.node.stop().await;
    world
}

/// Gives a stopped world the database and the master key of a release, and sets its clock to the
/// time at which they were written. Returns the facts that were stored with them.
fn install(world: &World, from: &Path) -> Value {
    for name in ["cardpass.db", "master.key"] {
        fs::copy(from.join(name), world.data().join(name)).unwrap();
    }
    let facts: Value = serde_json::from_slice(&fs::read(from.join("facts.json")).unwrap()).unwrap();
    world.clock.set(facts["at"].as_str().unwrap().parse::<Time>().unwrap());
    facts
}

/// Whether `new` says all that `old` does.
fn is_within(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(name, old)| is_within(old, &new[name])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_within(old, new))
        }
        _ => old == new,
    }
}

async fn write(to: &Path) {
    let mut world = World::start().await;
    let (_, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    world.visit(IVO).await.activate("Lost phone").await;
    world.command(&["person", "suspend", IVO.id, "--reason", "Unpaid fees"]).await;
    world
        .import_rows(&row(holder(1, "Đurđa", "Crowd"), "North/School,student,"), &[])
        .await
        .unwrap();
    world.command(&["staff", "add", ANA.id, "--role", "auditor", "--unit", "North"]).await;
    world.command(&["key", "rotate"]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    world.subjects().await;
    let mut listings = Vec::new();
    for listing in LISTINGS {
        listings.push(world.command(listing).await);
    }
    fs::create_dir_all(to).unwrap();
    fs::write(to.join("export.jsonl"), world.run(&["audit", "export"]).await.unwrap()).unwrap();
    world.issuer.node.stop().await;
    let code = phone.next_code();
    let facts =
        json!({"at": world.node.app.now(), "code": code, "key": bank.key, "listings": listings});
    fs::write(to.join("facts.json"), format!("{facts:#}\n")).unwrap();
    fs::copy(world.data().join("master.key"), to.join("master.key")).unwrap();
    let file = to.join("cardpass.db");
    let compact = "UPDATE crl_source SET place = '/dev/null'; PRAGMA journal_mode = DELETE; PRAGMA page_size = 512";
    world.database.execute(&format!("{compact}; VACUUM INTO '{}'", file.display())).await;
}

#[tokio::test]
async fn every_released_database_opens_whole_and_ends_with_the_schema_of_a_new_one() {
    if let Ok(version) = std::env::var("TEST_WRITE_RELEASED") {
        write(&folder(&version)).await;
    }
    let migrations = Path::new(env!("CARGO_MANIFEST_DIR")).join("../server/store/migrations");
    for version in 1..=migrations.read_dir().unwrap().count() {
        let from = folder(&version.to_string());
        let mut world = stopped_on_sqlite().await;
        let schema = "SELECT t.name || '.' || c.name || ' ' || c.type || c.\"notnull\" || c.pk
            FROM sqlite_schema t, pragma_table_info(t.name) c UNION SELECT name FROM sqlite_schema";
        let new_schema = world.database.texts(schema).await;
        let facts = install(&world, &from);
        world.command(&["audit", "verify"]).await;
        assert_eq!(
            world.database.texts(schema).await,
            new_schema,
            "a released migration was edited"
        );
        if let Some(postgres) = database::new_on_postgres().await {
            world.command(&["database", "move", &postgres]).await;
            world.set(&format!("database = {postgres:?}"));
        }

        for (listing, old) in LISTINGS.into_iter().zip(facts["listings"].as_array().unwrap()) {
            let new = world.command(listing).await;
            assert!(is_within(old, &new), "{listing:?}: {old:#} became {new:#}");
        }
        world.command(&["audit", "verify", from.join("export.jsonl").to_str().unwrap()]).await;
        world.issuer.restart().await.unwrap();
        let bank = Party::new(world.browser().unwrap(), facts["key"].as_str().unwrap().into());
        assert_eq!(verdict(&bank, ANA, facts["code"].as_str().unwrap()).await, "accepted");
        assert!(world.show_password(ANA.id, PASSWORD).await.1.has("input[name=code]"));
    }
}

#[tokio::test]
async fn an_openid_connect_subject_of_the_first_release_stays_the_same() {
    const BANK: &str = "17a38059bacba248";
    /// What the first release's binary gave the bank as Ana's `sub`.
    const SUBJECT: &str = "cm1Jzj2IfqJIa-BshjHHoiLT-D1IyFVAA0_NbefJXIU";

    let mut world = stopped_on_sqlite().await;
    let facts = install(&world, &folder("1"));
    let key = facts["key"].as_str().unwrap();
    let code = facts["code"].as_str().unwrap();
    world.command(&["rp", "update", BANK, "--redirect-uri", BACK]).await;
    world.issuer.restart().await.unwrap();
    let bank = Client {
        added: json!({"id": BANK, "key": key}),
        api: Party::new(world.browser().unwrap(), key.into()),
        world: &world,
    };

    let (browser, code_page) = world.show_password(ANA.id, PASSWORD).await;
    let page = browser.submit(&code_page, "login-code", &[("code", code)]).await.unwrap();
    if page.has("#accept-terms") {
        browser.submit(&page, "accept-terms", &[]).await.unwrap();
    }
    let tokens = bank.tokens(&browser).await;

    assert_eq!(bank.identity(&tokens).await["sub"], SUBJECT);
    assert_eq!(bank.user_info(&tokens).await.unwrap()["sub"], SUBJECT);
}

#[tokio::test]
async fn a_dry_run_says_what_an_upgrade_will_do_and_leaves_the_database_as_it_is() {
    let world = stopped_on_sqlite().await;
    install(&world, &folder("1"));

    let plan = world.command(&["database", "migrate", "--dry-run"]).await;

    assert_eq!(world.command(&["database", "migrate", "--dry-run"]).await, plan);
    assert_eq!(plan["from"], 1);
    assert_eq!(plan["to"], plan["steps"].as_array().unwrap().len() + 1);
    assert!(plan["backup"].is_string());
    assert_eq!(world.command(&["database", "migrate"]).await["steps"], plan["steps"]);
    assert_eq!(world.command(&["database", "migrate", "--dry-run"]).await["from"], plan["to"]);
}
