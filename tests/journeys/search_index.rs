//! The search's words for the people of a long import, which follow after they are stored.

use cardpass::person::search;
use tokio::runtime::Handle;

use crate::office::{holder, row};
use crate::world::{ANA, IVO, MINUTE, World};

async fn found(world: &World, typed: &str) -> usize {
    world.command(&["person", "search", typed]).await.as_array().unwrap().len()
}

#[tokio::test]
async fn a_long_import_ends_with_the_words_that_short_ones_give() {
    let world = World::start().await;
    let rows = String::from_iter((0..1100).map(|n| row(holder(n, "Đuro", "Long-List"), ",,")));
    world.import_rows(&row(holder(2000, "Đuro", "Long-List"), ",,"), &[]).await.unwrap();
    let words_of_one = world.database.count("person_word").await;
    world.import_rows(&rows, &[]).await.unwrap();
    assert_eq!(world.database.count("person_word").await, 1101 * words_of_one);
    assert_eq!(world.database.count("person_word GROUP BY words, unit").await, 1);
    assert_eq!(world.database.count("person_unindexed").await, 0);
    assert_eq!(found(&world, "holder1099@example.org").await, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn what_a_killed_import_left_is_caught_up_and_a_change_meanwhile_stands() {
    let world = World::start().await;
    world.import_rows(&(row(ANA, ",,") + &row(IVO, ",,")), &[]).await.unwrap();
    let instance = &world.node.instance;
    world.database.execute("DELETE FROM person_word").await;
    let mark = format!("INSERT INTO person_unindexed SELECT id, {} FROM person", instance.now().0);
    world.database.execute(&mark).await;
    assert!(!search::is_abandoned(&mut instance.read()).await.unwrap());
    let later = cardpass_demo::MovableClock::stopped();
    later.advance(instance.now().since(cardpass::support::clock::Clock::now(&later)) + MINUTE * 3);
    let settings = instance.settings().clone();
    let node = cardpass::support::Instance::open(settings, std::sync::Arc::new(later)).await.unwrap();
    assert!(search::is_abandoned(&mut node.read()).await.unwrap());

    let renamed = row(cardpass_demo::Holder { given_name: "Ivan", ..IVO }, ",,");
    let rename = |_| {
        let importing = world.import_rows(&renamed, &[]);
        tokio::task::block_in_place(|| Handle::current().block_on(importing)).unwrap();
    };
    search::catch_up(&node, rename).await.unwrap();
    for (typed, count) in [(ANA.given_name, 1), ("Ivan", 1), ("Ivo", 0)] {
        assert_eq!(found(&world, typed).await, count, "{typed}");
    }
}
