//! Replacing the master key.

use std::fs;

use cardpass_admin::maintenance::check;
use cardpass_domain::config::Settings;
use cardpass_domain::credentials::seed;
use cardpass_domain::{AppState, people};
use cardpass_store::encryption::data_keys;

use crate::office::holder;
use crate::scim;
use crate::world::{ANA, DAY, IVO, World, eventually, verdict};

/// The distinct first bytes of all long-lived encrypted values.
async fn first_bytes(world: &World) -> Vec<String> {
    let columns = "seed.sealed_seed person.sealed_particulars card.sealed_chain password.sealed_hashes \
        request.sealed_data request.sealed_reason person_suspension.sealed_reason \
        scim_user.sealed_user party_key.sealed_key signing_key.sealed_key credential.sealed_push_address";
    let mut first_bytes = Vec::new();
    for (table, column) in columns.split_whitespace().filter_map(|name| name.split_once('.')) {
        let first_byte = if world.database.is_postgres() {
            format!("encode(substr({column}, 1, 1), 'hex')")
        } else {
            format!("hex(substr({column}, 1, 1))")
        };
        let found = world
            .database
            .texts(&format!("SELECT {first_byte} FROM {table} WHERE {column} IS NOT NULL"))
            .await;
        assert!(!found.is_empty(), "{table}.{column}");
        first_bytes.extend(found);
    }
    first_bytes.sort();
    first_bytes.dedup();
    first_bytes
}

#[tokio::test]
async fn a_rotation_reseals_all_and_keeps_phones_keys_running_nodes_and_older_backups() {
    let mut world = World::start().await;
    let (_, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let other = world.another_node().await.unwrap();
    let far = world.through(&other, &bank);
    world.register(IVO).await.unwrap();
    world.import_rows(&crate::office::row(IVO, ",,"), &["--file-requests"]).await.unwrap();
    for command in [
        &["request", "reject", IVO.id, "--reason", "No document"][..],
        &["person", "suspend", IVO.id, "--reason", "Unpaid fees"],
        &["rp", "add", "VPN", "--radius", "code", "--address", "127.0.0.1"],
        &["signing", "rotate", "receipts"],
    ] {
        world.command(command).await;
    }
    scim::Source::add(&world, &["north"])
        .await
        .create(&scim::user(holder(1, "Zora", "Crowd")))
        .await;
    let id = phone.unlocked.credential().id;
    phone.phone.call(move |app| app.set_push_address(id, Some("token-1"))).await.unwrap();
    let backup = world.back_up("backup").await;
    let key_file = world.data().join("master.key");
    let old_key = fs::read(&key_file).unwrap();
    let audit_key = world.command(&["audit", "key"]).await;
    let people = world.command(&["person", "list"]).await;
    assert_eq!(first_bytes(&world).await, ["01"]);

    let rotated = world.command(&["key", "rotate"]).await;

    let old_file = rotated["old_key_file"].as_str().unwrap();
    assert_eq!(fs::read(old_file).unwrap(), old_key);
    assert_eq!(world.command(&["person", "list"]).await, people);
    assert_eq!(world.command(&["audit", "key"]).await, audit_key);
    for party in [&bank, &far] {
        assert_eq!(verdict(party, ANA, &phone.next_code()).await, "accepted");
    }
    world.phone_of(holder(2, "Luka", "Crowd")).await;
    assert_eq!(first_bytes(&world).await, ["02"]);
    let new_key = fs::read(&key_file).unwrap();
    fs::write(&key_file, &old_key).unwrap();
    assert!(world.failure(&["person", "list"]).await.contains("the master key is wrong"));
    fs::write(&key_file, &new_key).unwrap();

    { other }.stop().await;
    world.lose_the_database().await;
    let refusal = world.failure(&["restore", &backup, "--accept-revival"]).await;
    assert!(refusal.contains(rotated["old_master_key"].as_str().unwrap()), "{refusal}");
    world.restore(&[&backup, "--accept-revival", "--old-key", old_file]).await;
    assert_eq!(fs::read(&key_file).unwrap(), new_key);
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn wherever_a_kill_leaves_the_key_files_the_right_one_is_found_and_put_in_place() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let [present, next] = ["master.key", "master.key.next"].map(|name| world.data().join(name));
    let key = fs::read(&present).unwrap();
    let stranger = "ab".repeat(32).into_bytes();
    let states = [
        (Some(&key[..]), &b""[..]),
        (Some(&key), &stranger),
        (Some(&stranger), &key),
        (None, &key),
    ];
    for (in_place, waiting) in states {
        match in_place {
            Some(key) => fs::write(&present, key).unwrap(),
            None => fs::remove_file(&present).unwrap(),
        }
        fs::write(&next, waiting).unwrap();
        assert_eq!(world.command(&["person", "list"]).await[0]["id"], ANA.id);
    }
    let rotated = world.command(&["key", "rotate"]).await;
    assert_eq!(fs::read(rotated["old_key_file"].as_str().unwrap()).unwrap(), key);
    assert!(!next.exists());
    assert_eq!(world.command(&["person", "list"]).await[0]["id"], ANA.id);
    fs::remove_file(&present).unwrap();
    let refusal = world.failure(&["serve"]).await;
    for part in ["the master key cannot be read", rotated["master_key"].as_str().unwrap()] {
        assert!(refusal.contains(part), "{refusal}");
    }
}

#[tokio::test]
async fn root_leaves_no_key_or_database_in_the_directory_of_another_account() {
    let world = World::start().await;
    let backup = world.back_up("backup").await;
    if std::os::unix::fs::chown(world.data(), Some(65_534), None).is_err() {
        return println!("skipped: it needs root");
    }
    for command in [&["key", "rotate"][..], &["restore", &backup]] {
        assert!(world.failure(command).await.contains("belongs to another account"));
    }
}

#[tokio::test]
async fn a_node_that_has_missed_the_handover_gives_no_verdict_rather_than_a_wrong_one() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let cut_off =
        AppState::open(Settings::load(&world.data()).unwrap(), world.clock.clone()).await.unwrap();
    let new_key = world.file("new.key", "cd".repeat(32)).unwrap();
    world.command(&["key", "rotate", "--new-key", &new_key]).await;
    assert!(world.failure(&["key", "rotate", "--new-key", &new_key]).await.contains("already"));
    world.set(&format!("master_key_file = {new_key:?}"));
    world.command(&["person", "list"]).await;

    world.clock.advance(DAY);
    let mut conn = cut_off.write().await.unwrap();
    data_keys::purge_handovers(&mut conn, world.node.app.now()).await.unwrap();
    conn.commit().await.unwrap();
    let person = people::named(&mut cut_off.read(), ANA.id).await.unwrap().unwrap();
    let seeds = seed::load(&mut cut_off.read(), &[person]).await;
    assert!(seeds.unwrap_err().to_string().contains("rotated"));
    cut_off.vault().follow(&mut cut_off.read()).await.unwrap_err();
    assert_eq!(check::why_not_ready(&cut_off).await.unwrap().name(), "key_unknown");
    let bank = world.party("Shop").await;
    eventually(async || verdict(&bank, ANA, &phone.next_code()).await == "accepted").await;
}
