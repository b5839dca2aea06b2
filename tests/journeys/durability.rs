//! What no killed process can show: that a commit is on the disk, and not only in its cache.

use cardpass_store::sql;
use sqlx::{Connection, SqliteConnection};

use crate::world::{World, eventually};

#[tokio::test]
async fn every_commit_is_synced() {
    let world = World::start().await;
    let conn = &mut world.node.app.write().await.unwrap();
    if world.database.is_postgres() {
        let setting = sql("SHOW synchronous_commit").value::<String>(conn).await.unwrap();
        assert_eq!(setting.unwrap(), "on");
    } else {
        const FULL: i64 = 2;
        assert_eq!(sql("PRAGMA synchronous").value(conn).await.unwrap(), Some(FULL));
        assert_eq!(sql("PRAGMA page_size").value(conn).await.unwrap(), Some(2048_i64));
    }
}

#[tokio::test]
async fn sqlites_log_is_written_back_long_before_a_commit_would_do_it() {
    let world = World::start().await;
    if world.database.is_postgres() {
        return;
    }
    let mut conn = world.node.app.write().await.unwrap();
    let insert = sql("INSERT INTO crl_part (crl, part, entries) VALUES (0, 0, zeroblob(4000000))");
    insert.run(&mut conn).await.unwrap();
    conn.commit().await.unwrap();
    eventually(async || {
        world.node.app.write().await.unwrap();
        world.data().join("cardpass.db").metadata().unwrap().len() > 4_000_000
    })
    .await;
}

#[tokio::test]
async fn a_long_job_has_sqlites_log_begin_anew() {
    let world = World::start().await;
    if world.database.is_postgres() {
        return;
    }
    let app = &world.node.app;
    let write = async |part: u32, bytes: u32| {
        let mut conn = app.write().await.unwrap();
        let insert = sql("INSERT INTO crl_part (crl, part, entries) VALUES (0, $1, zeroblob($2))");
        insert.bind(part).bind(bytes).run(&mut conn).await.unwrap();
        conn.commit().await.unwrap();
    };
    let url = format!("sqlite:{}", world.data().join("cardpass.db").display());
    let mut other = SqliteConnection::connect(&url).await.unwrap();
    // While this reads, nothing later is written back.
    sqlx::raw_sql("BEGIN; SELECT count(*) FROM person").execute(&mut other).await.unwrap();
    write(0, 70_000_000).await;
    sqlx::raw_sql("COMMIT").execute(&mut other).await.unwrap();
    app.store().give_way().await;
    write(1, 1).await;
    let logged = sqlx::query_as("PRAGMA wal_checkpoint(NOOP)").fetch_one(&mut other);
    let (_, pages, _): (i64, i64, i64) = logged.await.unwrap();
    assert!(pages < 1000, "{pages}");
}
