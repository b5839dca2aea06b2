//! Backups, audit exports and phones that the first release wrote, under today's rules.
//!
//! `tests/released/1/ENGINE` has them. Before the backup, Ana chose the user name `root` and took
//! her consent to the shop back, Ivo was given `čivo` with a combining accent, and Eva was locked
//! as unused without ever logging in. After it, the source `hr` switched Ivo off.

use std::fs;
use std::path::{Path, PathBuf};

use cardpass_demo::Party;
use cardpass_system::clock::Time;
use serde_json::{Value, json};

use crate::account::PASSWORD;
use crate::office::holder;
use crate::visit::Active;
use crate::world::{ANA, IVO, World, verdict};

fn folder(world: &World) -> PathBuf {
    let engine = if world.database.is_postgres() { "postgres" } else { "sqlite" };
    Path::new(env!("CARGO_MANIFEST_DIR")).join("released/1").join(engine)
}

/// The phone's files, with the address of this issuer in place of the one that they were made at.
async fn phone(world: &World, made_at: &str) -> Active {
    let phone = world.phone().unwrap();
    let url = world.node.url().unwrap().origin().ascii_serialization();
    for file in folder(world).join("phone").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(file.path(), phone.dir().join(file.file_name())).unwrap();
    }
    let index = phone.dir().join("credentials.json");
    fs::write(&index, fs::read_to_string(&index).unwrap().replace(made_at, &url)).unwrap();
    world.unlock(phone).await
}

#[tokio::test]
async fn a_backup_and_a_phone_of_the_first_release_work_on() {
    let mut world = World::start().await;
    let file = |name: &str| folder(&world).join(name).display().to_string();
    let [backup, export, key, facts] =
        ["backup", "export.jsonl", "master.key", "facts.json"].map(file);
    let facts: Value = serde_json::from_slice(&fs::read(facts).unwrap()).unwrap();
    let fact = |name: &str| facts[name].as_str().unwrap();
    world.lose_the_database().await;
    fs::copy(key, world.data().join("master.key")).unwrap();
    world.clock.set(fact("at").parse::<Time>().unwrap());

    world.restore(&[&backup, "--audit", &export]).await;
    world.command(&["lifecycle"]).await;

    let shop = Party::new(world.browser().unwrap(), fact("key").into());
    let phone = phone(&world, fact("url")).await;
    phone.phone.sync().await.unwrap();
    let answer = shop.verify(ANA.id, &phone.next_code()).await.unwrap();
    assert_eq!((answer.verdict(), answer.body.get("attributes")), ("accepted", None));
    assert_eq!(shop.verify("root", &phone.next_code()).await.unwrap().verdict(), "no_credential");
    assert!(world.show_password("root", PASSWORD).await.1.has("#login-code"));
    let asked = shop.ask(ANA.id, "Pay").await.unwrap();
    phone.approve(&phone.waiting().await[0], asked.text("number")).await.unwrap();
    assert_eq!(verdict(&shop, ANA, &phone.next_code()).await, "accepted");

    let ivo = world.command(&["person", "show", "čivo"]).await;
    assert_eq!([&ivo["id"], &ivo["standing"]], [&json!(IVO.id), &json!("locked")]);
    let keeper = format!("SELECT username_source FROM person WHERE national_id = '{}'", IVO.id);
    assert_eq!(world.database.texts(&keeper).await, ["scim:hr"]);
    assert_eq!(world.show(holder(1, "Eva", "Unenrolled")).await["standing"], "active");
}
