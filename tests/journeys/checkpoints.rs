//! Checkpoints leave the host, and old events leave the log.

use std::sync::{Arc, Mutex};

use cardpass_domain::audit::Checkpoint;
use cardpass_system::clock::Clock;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use crate::audit_log::{Assessor, await_checkpoint, busy_world, entry, export};
use crate::world::{ANA, DAY, MINUTE, World, eventually, verdict};

/// A log whose last event has a checkpoint in a file, and a copy of that file.
async fn with_checkpoint_file() -> (World, String) {
    let mut world = World::with_settings("checkpoints = 'held.jsonl'").await;
    world.party("Bank").await;
    world.command(&["rp", "disable", "Bank"]).await;
    // No time passes, so only the shutdown can have signed these.
    world.issuer.node.stop().await;
    let copy = world.file("copy", std::fs::read(world.data().join("held.jsonl")).unwrap());
    (world, copy.unwrap())
}

#[tokio::test]
async fn a_tail_that_is_cut_off_behind_a_held_checkpoint_is_found() {
    let (world, held) = with_checkpoint_file().await;
    let assessor = Assessor::of(&world).await;
    let held = ["--checkpoint", &held];
    assert_eq!(assessor.verify(&export(&world, &[]).await, &held).await["held_checkpoints"], 2);

    // An operator with the database and the master key gets a valid seal on the rest.
    let short = export(&world, &["--to", "5"]).await;
    assert_eq!(assessor.verify(&short, &[]).await["valid"], true);
    assert_eq!(assessor.verify(&short, &held).await["event"], 6);

    world.database.execute("DELETE FROM audit_event WHERE id > 4").await;
    world.database.execute("DELETE FROM audit_checkpoint").await;
    for _overgrown in 0..3 {
        let rewritten = export(&world, &[]).await;
        assert_eq!(assessor.verify(&rewritten, &[]).await["whole"], true);
        assert_eq!(assessor.verify(&rewritten, &held).await["valid"], false);
    }
    assert!(world.run(&["audit", "verify", held[0], held[1]]).await.is_err());
}

#[tokio::test]
async fn a_held_checkpoint_that_is_forged_or_missing_is_an_error() {
    let (world, held) = with_checkpoint_file().await;
    let sound = std::fs::read_to_string(&held).unwrap();
    for (content, cause) in [
        (sound.replace(r#""event":6"#, r#""event":5"#), "line 2: event 5 has a checkpoint that"),
        (sound[1..].to_owned(), "line 1: it is no checkpoint"),
        (sound[..100].to_owned(), "holds no checkpoint"),
        ("\n".to_owned(), "holds no checkpoint"),
    ] {
        std::fs::write(&held, content).unwrap();
        let error = world.run(&["audit", "verify", "--checkpoint", &held]).await.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[tokio::test]
async fn a_checkpoint_that_the_url_refused_is_posted_again() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let setting = format!("checkpoints = 'http://{}/keep'", listener.local_addr().unwrap());
    let posted = Arc::new(Mutex::new(Vec::<Checkpoint>::new()));
    let received = posted.clone();
    tokio::spawn(async move {
        for status in std::iter::once(500).chain(std::iter::repeat(204)) {
            let mut stream = listener.accept().await.unwrap().0;
            let mut request = Vec::new();
            while !request.ends_with(b"}\n") {
                request.push(stream.read_u8().await.unwrap());
            }
            let request = String::from_utf8(request).unwrap();
            let (_, body) =
                request.strip_prefix("POST /keep ").unwrap().split_once("\r\n\r\n").unwrap();
            received.lock().unwrap().push(serde_json::from_str(body).unwrap());
            let answer = format!("HTTP/1.1 {status} -\r\nConnection: close\r\n\r\n");
            stream.write_all(answer.as_bytes()).await.unwrap();
        }
    });
    let world = World::with_settings(&setting).await;
    let events =
        || posted.lock().unwrap().iter().map(|checkpoint| checkpoint.event).collect::<Vec<_>>();
    eventually(async || events() == [3]).await;

    world.clock.advance(MINUTE);
    eventually(async || events() == [3, 3]).await;
    world.party("Bank").await;
    await_checkpoint(&world).await;

    eventually(async || events() == [3, 3, 5]).await;
    let last = world.events().await[4].hash;
    assert_eq!(posted.lock().unwrap()[2].hash, last);
}

#[tokio::test]
async fn after_24_months_events_are_pruned_and_the_rest_verifies() {
    let world = World::with_settings("checkpoints = 'held.jsonl'").await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let assessor = Assessor::of(&world).await;
    let old = world.events().await.len();
    world.clock.advance(DAY * 400);
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    world.clock.advance(DAY * 329);
    assert_eq!(world.command(&["audit", "prune"]).await["removed"], 0);

    world.clock.advance(DAY * 3);
    eventually(async || world.events().await[0].kind == "code_accepted").await;

    assert_eq!(world.database.count("audit_details").await, 0);
    let held = world.file("copy", std::fs::read(world.data().join("held.jsonl")).unwrap()).unwrap();
    let report = assessor.verify(&export(&world, &[]).await, &["--checkpoint", &held]).await;
    assert_eq!((&report["first"], &report["whole"]), (&(old + 1).into(), &true.into()));
    let error = world.run(&["audit", "export", "--from", "1"]).await.unwrap_err();
    assert!(error.to_string().contains("pruned"));
}

#[tokio::test]
async fn the_chain_goes_on_when_every_event_was_pruned() {
    let mut world = busy_world().await;
    let last = world.events().await.pop().unwrap();
    world.issuer.node.stop().await;
    world.clock.advance(DAY * 800);

    assert_eq!(world.command(&["audit", "prune"]).await["removed"], last.id);

    let lines = export(&world, &[]).await;
    assert_eq!((&*entry(&lines[0]).kind, entry(&lines[0]).previous), ("log_pruned", last.hash));
    assert_eq!(Assessor::of(&world).await.verify(&lines, &[]).await["whole"], true);
}

#[tokio::test]
async fn old_events_that_vanish_without_a_record_are_missed() {
    let world = busy_world().await;
    let hide =
        "UPDATE audit_start SET event = 5, hash = (SELECT hash FROM audit_event WHERE id = 5)";
    world.database.execute(hide).await;
    world.database.execute("DELETE FROM audit_event WHERE id <= 5").await;
    let told = Assessor::of(&world).await.verify(&export(&world, &[]).await, &[]).await;
    assert!(told["reason"].as_str().unwrap().contains("does not record that it was pruned"));
}

#[tokio::test]
async fn a_checkpoint_by_a_slow_clock_neither_hides_nor_prunes_fresh_events() {
    let mut world = World::start().await;
    let old = world.events().await.len();
    world.issuer.node.stop().await;
    world.clock.advance(DAY * 800);
    let today = world.clock.now();
    world.party("Bank").await;
    world.clock.set(today - DAY * 3650);
    world.issuer.restart().await.unwrap();
    world.issuer.node.stop().await;
    world.clock.set(today);

    assert_eq!(entry(&export(&world, &["--since", &today.date()]).await[0]).kind, "party_added");
    assert_eq!(world.command(&["audit", "prune"]).await["removed"], old);
}

#[tokio::test]
async fn a_torn_checkpoint_is_left_out_and_a_forged_one_is_a_flaw() {
    let (world, held) = with_checkpoint_file().await;
    let assessor = Assessor::of(&world).await;
    let lines = export(&world, &[]).await;
    let sound = std::fs::read_to_string(&held).unwrap();
    for (text, is_valid) in [
        (format!("{}\n{sound}", &sound[..40]), true),
        (sound.replacen("\"at\":\"2", "\"at\":\"1", 1), false),
    ] {
        std::fs::write(&held, text).unwrap();
        assert_eq!(assessor.verify(&lines, &["--checkpoint", &held]).await["valid"], is_valid);
    }
}
