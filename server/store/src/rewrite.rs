//! Writing tables anew, so that their files keep no trace of a deleted row. Both engines leave
//! copies of rows in the unused parts of their pages.

use std::time::{Duration, Instant};

use sqlx::{AssertSqlSafe, ConnectOptions, Connection as _, Error, PgPool, SqliteConnection};

use crate::database::{Engine, Store};
use crate::error::Result;
use crate::executor::Executor;
use crate::query::sql;

/// How long the transactions that can still see a deleted row are waited for.
const MAX_WAIT: Duration = Duration::from_secs(30);
const PAUSE: Duration = Duration::from_millis(20);

impl Executor {
    /// Notes that rows were deleted of which no trace may stay.
    pub async fn note_erasure(&mut self) -> Result<()> {
        sql("UPDATE table_rewrite SET erasures = erasures + 1").run(self).await?;
        Ok(())
    }
}

impl Store {
    /// Rewrites these tables, one at a time. Changes wait meanwhile, and on PostgreSQL reads too.
    pub async fn rewrite(&self, tables: &[&'static str]) -> Result<()> {
        match &self.0 {
            Engine::Sqlite(pools) => {
                let mut connection = pools.for_upkeep().connect().await?;
                for table in tables {
                    rewrite_on_sqlite(&mut connection, table).await?;
                    pools.give_way(Duration::ZERO).await;
                }
                connection.close().await?;
                self.empty_log().await
            }
            Engine::Postgres(servers) => Ok(rewrite_on_postgres(servers.primary(), tables).await?),
        }
    }

    /// On SQLite, empties the write-ahead log, which holds earlier versions of pages.
    pub async fn empty_log(&self) -> Result<()> {
        let Engine::Sqlite(pools) = &self.0 else { return Ok(()) };
        // A reader such as a backup holds this up, and it holds up the writers in turn.
        let mut connection = pools.for_upkeep().busy_timeout(PAUSE).connect().await?;
        let deadline = Instant::now() + MAX_WAIT;
        loop {
            let checkpoint = sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)");
            let is_busy: bool = checkpoint.fetch_one(&mut connection).await?;
            if !is_busy {
                return Ok(connection.close().await?);
            }
            pause_before(deadline).await?;
        }
    }

    /// On SQLite, writes the whole file anew.
    pub(crate) async fn drop_free_pages(&self) -> Result<()> {
        let Engine::Sqlite(pools) = &self.0 else { return Ok(()) };
        let mut connection = pools.for_upkeep().connect().await?;
        sqlx::raw_sql("VACUUM").execute(&mut connection).await?;
        connection.close().await?;
        self.empty_log().await
    }
}

/// With `secure_delete`, every page that is freed is overwritten.
async fn rewrite_on_sqlite(connection: &mut SqliteConnection, table: &str) -> Result<(), Error> {
    let script = format!(
        "CREATE TABLE rewriting AS SELECT * FROM {table};
         DELETE FROM {table};
         INSERT INTO {table} SELECT * FROM rewriting;
         DROP TABLE rewriting"
    );
    let mut transaction = connection.begin_with("BEGIN IMMEDIATE").await?;
    sqlx::raw_sql(AssertSqlSafe(script)).execute(&mut *transaction).await?;
    transaction.commit().await
}

async fn rewrite_on_postgres(pool: &PgPool, tables: &[&str]) -> Result<(), Error> {
    let mut connection = pool.connect_options().connect().await?;
    // Every request would queue up behind a wait for the lock, as during a backup.
    sqlx::raw_sql("SET lock_timeout = '1s'").execute(&mut connection).await?;
    // The planner's statistics hold samples of the values.
    let tables = tables.join(", ");
    for statement in [format!("VACUUM (FULL, ANALYZE) {tables}"), "VACUUM FULL pg_statistic".into()]
    {
        outlast_older_transactions(&mut connection).await?;
        sqlx::raw_sql(AssertSqlSafe(statement)).execute(&mut connection).await?;
    }
    connection.close().await
}

/// `VACUUM FULL` copies a deleted row for as long as any transaction may see it.
async fn outlast_older_transactions(connection: &mut sqlx::PgConnection) -> Result<(), Error> {
    let mark = sqlx::query_scalar("SELECT pg_current_xact_id()::text");
    let mark: String = mark.fetch_one(&mut *connection).await?;
    let deadline = Instant::now() + MAX_WAIT;
    loop {
        let select = "SELECT pg_snapshot_xmin(pg_current_snapshot()) > $1::xid8 AND NOT EXISTS (
                          SELECT 1 FROM pg_stat_activity WHERE datname = current_database()
                              AND age(backend_xmin) >= age($1::xid8::xid))";
        if sqlx::query_scalar(select).bind(&mark).fetch_one(&mut *connection).await? {
            return Ok(());
        }
        pause_before(deadline).await?;
    }
}

async fn pause_before(deadline: Instant) -> Result<(), Error> {
    if Instant::now() > deadline {
        let cause = "a long transaction, such as a backup, still reads the erased rows";
        return Err(std::io::Error::other(cause).into());
    }
    tokio::time::sleep(PAUSE * 5).await;
    Ok(())
}
