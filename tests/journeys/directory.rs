//! The sync that the server does by itself. `tests/e2e` has it against a real directory.

use cardpass_admin::provisioning::ldap::turn;

use crate::world::{MINUTE, World, eventually};

#[tokio::test]
async fn one_node_has_each_turn_and_a_silent_one_loses_it() {
    let world = World::start().await;
    let other = world.another_node().await.unwrap();
    let take = async || {
        let one = &world.node.app;
        let two = &other.app;
        let turns = tokio::join!(turn::take(one, MINUTE * 5), turn::take(two, MINUTE * 5));
        [turns.0, turns.1].into_iter().flat_map(Result::unwrap).collect::<Vec<_>>()
    };
    let mut first = take().await;
    assert_eq!(first.len(), 1);
    first.remove(0).end(&other.app).await.unwrap();
    for (minutes, turns) in [(4, 0), (1, 1), (119, 0), (1, 1)] {
        world.clock.advance(MINUTE * minutes);
        assert_eq!(take().await.len(), turns, "{minutes}");
    }
}

#[tokio::test]
async fn a_directory_that_does_not_answer_is_audited_and_asked_again() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let settings = format!(
        "ldap_url = 'ldap://{}'\nldap_base = 'o=x'\nldap_sync_minutes = 5\nldap_timeout_seconds = 1",
        silent.local_addr().unwrap()
    );
    let world = World::with_settings(&settings).await;
    for failures in [1, 2] {
        eventually(async || world.events_of("sync_failed").await.len() == failures).await;
        eventually(async || world.database.count("directory_sync WHERE is_running = 0").await == 1)
            .await;
        world.clock.advance(MINUTE * 5);
    }
    assert!(world.events_of("source_applied").await.is_empty());
}
