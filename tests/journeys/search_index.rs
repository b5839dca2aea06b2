//! A long import stores its people first, and adds them to the search index afterwards.

use cardpass_domain::people::search;
use tokio::runtime::Handle;

use crate::office::{holder, row};
use crate::world::{ANA, IVO, MINUTE, World, eventually, is_full_run};

async fn found(world: &World, typed: &str) -> usize {
    world.command(&["person", "search", typed]).await.as_array().unwrap().len()
}

#[tokio::test]
async fn a_long_import_ends_with_the_words_that_short_ones_give() {
    let world = World::start().await;
    let many = if is_full_run() { 5100 } else { 1100 };
    let rows: String = (0..many).map(|n| row(holder(n, "Đuro", "Long-List"), ",,")).collect();
    world.import_rows(&row(holder(many, "Đuro", "Long-List"), ",,"), &[]).await.unwrap();
    let words_of_one = world.database.count("person_word").await;
    world.import_rows(&rows, &[]).await.unwrap();
    assert_eq!(world.database.count("person_word").await, (many as usize + 1) * words_of_one);
    assert_eq!(world.database.count("person_word GROUP BY words, unit").await, 1);
    assert_eq!(world.database.count("person_unindexed").await, 0);
    assert_eq!(found(&world, "holder1099@example.org").await, 1);
}

/// Two people, as an import that was killed leaves them.
async fn left_unindexed() -> World {
    let world = World::start().await;
    world.import_rows(&(row(ANA, ",,") + &row(IVO, ",,")), &[]).await.unwrap();
    world.database.execute("DELETE FROM person_word").await;
    let now = world.node.app.now().0;
    world
        .database
        .execute(&format!("INSERT INTO person_unindexed SELECT id, {now} FROM person"))
        .await;
    world
}

#[tokio::test]
async fn a_server_finishes_what_a_killed_import_left() {
    let world = left_unindexed().await;
    assert!(!search::is_abandoned(&mut world.node.app.read()).await.unwrap());
    world.clock.advance(MINUTE * 3);
    eventually(async || world.database.count("person_unindexed").await == 0).await;
    assert_eq!(found(&world, "Ivo").await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_change_between_reading_and_indexing_stands() {
    let world = left_unindexed().await;
    let rename = |_| {
        let update = world.command(&["person", "update", IVO.id, "--given-name", "Ivan"]);
        tokio::task::block_in_place(|| Handle::current().block_on(update));
    };
    search::catch_up(&world.node.app, rename).await.unwrap();
    for (typed, count) in [(ANA.given_name, 1), ("Ivan", 1), ("Ivo", 0)] {
        assert_eq!(found(&world, typed).await, count, "{typed}");
    }
}
