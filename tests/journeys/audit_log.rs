//! An assessor checks an export with the public key alone.

use std::sync::Arc;

use cardpass::cli::{self, Console};
use cardpass_domain::audit::Entry;
use cardpass_system::clock::{Clock, SystemClock};
use serde_json::{Value, json};

use crate::world::{ANA, MINUTE, SECOND, World, eventually, verdict};

pub struct Assessor {
    key: String,
    dir: tempfile::TempDir,
}

impl Assessor {
    pub async fn of(world: &World) -> Self {
        let key = world.command(&["audit", "key"]).await["public_key"].as_str().unwrap().into();
        Self { key, dir: tempfile::tempdir().unwrap() }
    }

    /// What `audit verify --json` says, with no data folder.
    pub async fn verify(&self, lines: &[String], more: &[&str]) -> Value {
        let file = self.dir.path().join("export.jsonl");
        std::fs::write(&file, lines.join("\n")).unwrap();
        let words = ["--data", "nowhere", "--json", "audit", "verify", file.to_str().unwrap()];
        let mut out = Vec::new();
        let console =
            Console { input: &mut std::io::empty(), out: &mut out, notes: &mut std::io::sink() };
        let words = [&words[..], &["--public-key", &self.key], more].concat();
        let outcome = cli::run(words, Arc::new(SystemClock), console).await;
        let told: Value = serde_json::from_slice(&out).unwrap_or_else(|_| panic!("{outcome:?}"));
        assert_eq!(told["valid"], outcome.is_ok());
        told
    }

    async fn first_bad(&self, lines: &[String]) -> Option<usize> {
        self.verify(lines, &[]).await["event"].as_u64().map(|id| id as usize)
    }
}

pub async fn export(world: &World, more: &[&str]) -> Vec<String> {
    let printed = world.run(&[&["audit", "export"], more].concat()).await.unwrap();
    printed.lines().map(str::to_owned).collect()
}

pub fn entry(line: &str) -> Entry {
    serde_json::from_str(line).unwrap()
}

/// Moves the clock until the job signs the last event.
pub async fn await_checkpoint(world: &World) {
    world.clock.advance(SECOND * world.node.app.settings().audit.checkpoint_seconds);
    let signed = "audit_checkpoint WHERE event = (SELECT max(id) FROM audit_event)";
    eventually(async || world.database.count(signed).await == 1).await;
}

/// A world whose log has an activation, then a checkpoint, and then three accepted codes.
pub async fn busy_world() -> World {
    // Longer than the codes below take, so that no second checkpoint comes by chance.
    let world = World::with_settings("checkpoint_seconds = 600").await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    await_checkpoint(&world).await;
    for _ in 0..3 {
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    }
    world
}

/// Gives each event from `first` on the hashes that its content needs.
pub fn rehash(lines: &mut [String], first: usize) {
    for place in first..lines.len() {
        let mut event = entry(&lines[place]);
        event.previous = entry(&lines[place - 1]).hash;
        event.hash = event.computed_hash();
        lines[place] = serde_json::to_string(&event).unwrap();
    }
}

#[tokio::test]
async fn an_export_verifies_with_its_own_key_in_any_form_and_with_no_other() {
    let world = busy_world().await;
    let mut assessor = Assessor::of(&world).await;
    let lines = export(&world, &[]).await;

    let report = assessor.verify(&lines, &[]).await;

    assert_eq!(entry(&lines[lines.len() - 1]).kind, "log_exported");
    assert_eq!([&report["first"], &report["last"]], [1, lines.len()]);
    assert_eq!([&report["valid"], &report["whole"]], [true, true]);
    assert!(report["checkpoints"].as_u64() > Some(0));
    let resaved = |line: &String| format!("{}\r\n", line.parse::<Value>().unwrap());
    assert_eq!(assessor.verify(&lines.iter().map(resaved).collect::<Vec<_>>(), &[]).await, report);
    assessor.key = world.file("key", world.run(&["audit", "key"]).await.unwrap()).unwrap();
    assert_eq!(assessor.verify(&lines, &[]).await, report);
    let stranger = Assessor::of(&World::start().await).await;
    assert_eq!(stranger.first_bad(&lines).await, Some(1));
}

#[tokio::test]
async fn each_removed_reordered_or_inserted_event_is_named() {
    let world = busy_world().await;
    let assessor = Assessor::of(&world).await;
    let lines = export(&world, &[]).await;
    let after = async |edit: &dyn Fn(&mut Vec<String>)| {
        let mut edited = lines.clone();
        edit(&mut edited);
        assessor.first_bad(&edited).await
    };
    for (place, id) in (0..lines.len()).zip(1..) {
        assert_eq!(
            after(&|log| {
                log.remove(place);
            })
            .await,
            Some(id)
        );
        assert_eq!(after(&|log| log.truncate(place)).await, Some(id));
        assert_eq!(after(&|log| log.insert(place, lines[place].clone())).await, Some(id + 1));
        assert_eq!(after(&|log| log[place].truncate(90)).await, Some(id));
        if place + 1 < lines.len() {
            assert_eq!(after(&|log| log.swap(place, place + 1)).await, Some(id));
        }
    }
}

#[tokio::test]
async fn a_change_to_any_field_of_any_event_is_named() {
    let world = busy_world().await;
    let assessor = Assessor::of(&world).await;
    let lines = export(&world, &[]).await;
    for (place, id) in (0..lines.len()).zip(1..) {
        let original: Value = lines[place].parse().unwrap();
        let mut edits: Vec<_> = [
            ("/at", json!("2020-01-01T00:00:00.000Z")),
            ("/kind", json!("logged_out")),
            ("/actor", json!("operator:somebody")),
            ("/person", json!("0000000000000001")),
            ("/person", json!("")),
            ("/data", json!({"level": "high"})),
            ("/details_hash", json!("ab".repeat(32))),
            ("/previous", json!("ab".repeat(32))),
            ("/hash", json!("ab".repeat(32))),
            ("/details/values", json!({"address": "192.0.2.1"})),
            ("/details/salt", json!("00")),
        ]
        .into_iter()
        .filter_map(|(field, value)| {
            let mut edited = original.clone();
            *edited.pointer_mut(field)? = value;
            Some(edited.to_string())
        })
        .collect();
        edits.push(lines[place].replacen('{', r#"{"note":"approved","#, 1));
        edits.push(lines[place].replacen('{', r#"{"kind":"logged_out","#, 1));
        if let Some(name) = entry(&lines[place]).data.keys().next() {
            edits.push(lines[place].replace(r#""data":{"#, &format!(r#""data":{{"{name}":"x","#)));
        }
        for edit in edits {
            let mut edited = lines.clone();
            edited[place] = edit;
            assert_eq!(assessor.first_bad(&edited).await, Some(id), "{}", edited[place]);
        }
    }
}

#[tokio::test]
async fn a_forger_who_works_out_new_hashes_is_stopped_by_the_next_signature() {
    let world = busy_world().await;
    let assessor = Assessor::of(&world).await;
    let lines = export(&world, &[]).await;
    let signed = lines.iter().rposition(|line| entry(line).checkpoint.is_some()).unwrap();
    let mut forged = lines.clone();
    forged[signed + 1] = forged[signed + 1].replace("substantial", "high");
    assert_ne!(forged, lines);

    rehash(&mut forged[..signed + 2], signed + 1);
    assert_eq!(assessor.first_bad(&forged).await, Some(signed + 2));
    rehash(&mut forged, signed + 1);
    assert_eq!(assessor.first_bad(&forged).await, Some(signed + 2));

    let mut added = Entry { id: lines.len() as i64 + 1, ..entry(&lines[signed + 1]) };
    for seal in [None, entry(&lines[lines.len() - 1]).seal] {
        added.seal = seal;
        let mut longer = [&lines[..], &[serde_json::to_string(&added).unwrap()]].concat();
        rehash(&mut longer, lines.len());
        assert!(assessor.first_bad(&longer).await > Some(lines.len()));
    }
}

#[tokio::test]
async fn ranges_by_id_or_time_verify_by_themselves_and_joined() {
    let world = busy_world().await;
    let assessor = Assessor::of(&world).await;
    world.clock.advance(MINUTE * 600);
    let noon = world.clock.now().to_string();
    let count = world.events().await.len();
    world.party("Shop").await;

    let part = export(&world, &["--from", "4", "--to", "6"]).await;
    let before = export(&world, &["--until", &noon]).await;
    let after = export(&world, &["--since", &noon]).await;

    let extent = |report: Value| json!([report["first"], report["last"], report["whole"]]);
    assert_eq!(extent(assessor.verify(&part, &[]).await), json!([4, 6, false]));
    assert_eq!((before.len(), &*entry(&after[0]).kind), (count, "party_added"));
    assert_eq!(assessor.verify(&after, &[]).await["valid"], true);
    assert_eq!(assessor.verify(&[before, after].concat(), &[]).await["first"], 1);
    assert_eq!(export(&world, &["--from", "9999"]).await, [""; 0]);
    assert!(world.run(&["audit", "export", "--from", "6", "--to", "4"]).await.is_err());
}

#[tokio::test]
async fn without_personal_details_the_log_still_verifies_and_can_be_traced() {
    let world = busy_world().await;
    let assessor = Assessor::of(&world).await;
    assert!(export(&world, &[]).await.concat().contains("12345678903"));

    let lines = export(&world, &["--no-details"]).await;

    assert!(!lines.concat().contains("12345678903"));
    assert!(assessor.verify(&lines, &[]).await["without_details"].as_u64() > Some(0));
    let person = world.events_of("code_accepted").await[0].person.clone().unwrap();
    assert_eq!(world.command(&["audit", "trace", &person]).await["id"], ANA.id);
    assert_eq!(world.events_of("person_traced").await[0].person, Some(person));
    world.database.execute("DELETE FROM audit_details").await;
    assert_eq!(world.command(&["audit", "verify"]).await["valid"], true);
}

#[tokio::test]
async fn damage_in_the_database_is_named_with_or_without_an_export() {
    for (damage, bad) in [
        ("UPDATE audit_event SET actor = 'system' WHERE id = 5", 5),
        ("UPDATE audit_event SET data = 'no JSON' WHERE id = 5", 5),
        ("UPDATE audit_details SET details = '{}' WHERE event = 4", 4),
        ("DELETE FROM audit_event WHERE id = 7", 7),
        ("DELETE FROM audit_event WHERE id > 5", 6),
    ] {
        let world = busy_world().await;
        world.database.execute(damage).await;
        let error = world.run(&["audit", "verify"]).await.unwrap_err().to_string();
        assert!(error.starts_with(&format!("event {bad} ")), "{damage}: {error}");
        if !damage.contains('>') {
            let lines = export(&world, &[]).await;
            assert_eq!(Assessor::of(&world).await.first_bad(&lines).await, Some(bad), "{damage}");
        }
    }
}

#[tokio::test]
async fn an_export_that_follows_the_end_gets_each_new_event_under_a_seal() {
    let world = busy_world().await;
    let path = world.file("followed", "").unwrap();
    let data = world.data();
    let lines =
        || std::fs::read_to_string(&path).unwrap().lines().map(Into::into).collect::<Vec<_>>();
    let mut out = std::fs::File::create(&path).unwrap();
    let mut notes = std::io::sink();
    let words = ["--data", data.to_str().unwrap(), "audit", "export", "--follow"];

    let mut input = std::io::empty();
    tokio::select! {
        ended = cli::run(words, world.clock.clone(), Console { input: &mut input, out: &mut out, notes: &mut notes }) =>
            panic!("{ended:?}"),
        () = async {
            for name in ["First", "Second"] {
                world.party(name).await;
                eventually(async || lines().iter().any(|line: &String| line.contains(name))).await;
            }
        } => {}
    }

    let report = Assessor::of(&world).await.verify(&lines(), &[]).await;
    assert_eq!([&report["first"], &report["last"]], [1, world.events().await.len()]);
}
