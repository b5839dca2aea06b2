//! The built server keeps its promises while processes race and die.

mod cluster;
mod operation;
mod outage;
mod siege;

use std::time::Duration;

use cardpass_load::{Member, Reply};
use tokio::time::sleep;

use crate::database;
use crate::world::{Dice, is_full_run};
use cluster::Cluster;
use siege::Siege;

/// How often a node looks for another primary.
const PRIMARY_POLL: Duration = Duration::from_secs(1);

#[tokio::test]
async fn two_nodes_race_for_a_code_a_thousand_times_and_it_is_accepted_once_each_time() {
    let mut siege = Siege::start(database::new_on_postgres().await.as_deref(), 2).await;
    let _nodes = [siege.serve(0, &[]), siege.serve(1, &[])];
    let mut left = siege.client(0).await;
    let mut right = siege.client(1).await;
    let mut wins = [0, 0];
    for member in (0..1000).map(Member) {
        let step = siege::present_step();
        // `join!` polls its two in turn, so neither node is always asked first.
        let (a, b) =
            tokio::join!(left.verify(member, step, None), right.verify(member, step, None));
        let (winner, acceptance, other) = match (a.unwrap(), b.unwrap()) {
            (Reply::Accepted(acceptance), other) => (0, acceptance, other),
            (other, Reply::Accepted(acceptance)) => (1, acceptance, other),
            neither => panic!("{member:?} got {neither:?}"),
        };
        assert_eq!(other, Reply::Refused("replayed".into()), "{member:?}");
        wins[winner] += 1;
        siege.accepted.get_mut().push(acceptance);
    }
    assert!(wins.iter().all(|&wins| wins > 0), "it was no race: {wins:?}");
    assert_eq!(siege.reconcile(), 1000);
}

#[tokio::test]
async fn a_server_that_is_killed_under_load_forgets_nothing_that_it_answered() {
    let siege = Siege::start(database::new_on_postgres().await.as_deref(), 1).await;
    let kills = if is_full_run() { 200 } else { 6 };
    let mut dice = Dice::new(9);
    for kill in 0..kills {
        let server = siege.serve(0, &[]);
        siege.send_again(0).await;
        siege
            .during(async {
                // Every other kill comes right after a deletion, and the rest at any time.
                siege.progress(kill % 2 == 0).await;
                sleep(Duration::from_micros(dice.below([2000, 200_000][kill % 2]) as u64)).await;
                drop(server);
            })
            .await;
    }
    let _server = siege.serve(0, &[]);
    siege.send_again(0).await;
    let told = siege.accepted.borrow().len();
    let logged = siege.reconcile();
    let deleted = siege.deleted.borrow().len();
    println!("{kills} kills: {told} accepted answers, {logged} events, {deleted} deletions");
}

#[tokio::test]
async fn the_nodes_follow_a_promoted_standby_and_nothing_that_they_answered_is_lost() {
    let Some(mut cluster) = Cluster::start().await else {
        return println!("skipped: it needs TEST_POSTGRES_URL and PG_BIN, as tests/run sets them");
    };
    let siege = Siege::start(Some(&cluster.primary_url()), 2).await;
    let standbys = [("CARDPASS_DATABASE_STANDBYS", cluster.standby_host())];
    let _nodes = [siege.serve(0, &standbys), siege.serve(1, &standbys)];

    siege
        .during(async {
            siege.progress(true).await;
            cluster.kill_primary();
            siege.await_readiness(503).await;
        })
        .await;
    let refusal = siege.client(0).await.verify_now(Member(0)).await.unwrap();
    assert_eq!(refusal, Reply::Refused("unavailable".into()));
    cluster.promote_standby().await;
    siege.await_readiness(200).await;
    siege.send_again(1).await;

    // The old primary comes back, knowing nothing of this, and gets no more writes.
    cluster.restart_primary().await;
    let before = cluster.events_on_primary().await;
    siege.during(sleep(3 * PRIMARY_POLL)).await;
    siege.during(siege.progress(true)).await;
    siege.send_again(0).await;
    assert_eq!(cluster.events_on_primary().await, before);
    siege.add_setting(&format!("database_standbys = [{:?}]", cluster.standby_host()));
    siege.reconcile();
}
