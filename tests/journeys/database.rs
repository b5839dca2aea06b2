//! A test's own database, looked at from outside the product.

use std::path::Path;

use cardpass_protocol::secret::random;
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use url::Url;

/// The address of a new, empty database, if the suite runs on PostgreSQL.
pub async fn new_on_postgres() -> Option<String> {
    let mut url: Url = std::env::var("TEST_POSTGRES_URL").ok()?.parse().unwrap();
    let name = format!("journey_{}", hex::encode(random::<8>()));
    Database::Postgres(url.to_string()).execute(&format!("CREATE DATABASE {name}")).await;
    url.set_path(&name);
    Some(url.into())
}

pub enum Database {
    Sqlite(String),
    Postgres(String),
}

impl Database {
    pub fn of(postgres: Option<String>, data: &Path) -> Self {
        match postgres {
            Some(url) => Self::Postgres(url),
            None => Self::Sqlite(format!("sqlite:{}", data.join("cardpass.db").display())),
        }
    }

    pub fn is_postgres(&self) -> bool {
        matches!(self, Self::Postgres(_))
    }

    pub async fn execute(&self, statement: &str) {
        self.texts(statement).await;
    }

    /// The first column of each row, which must be text.
    pub async fn texts(&self, statement: &str) -> Vec<String> {
        let statement = AssertSqlSafe(statement.to_owned());
        match self {
            Self::Sqlite(url) => {
                let mut connection = SqliteConnection::connect(url).await.unwrap();
                sqlx::query_scalar(statement).fetch_all(&mut connection).await.unwrap()
            }
            Self::Postgres(url) => {
                let mut connection = PgConnection::connect(url).await.unwrap();
                sqlx::query_scalar(statement).fetch_all(&mut connection).await.unwrap()
            }
        }
    }

    pub async fn count(&self, rows: &str) -> usize {
        self.texts(&format!("SELECT 'row' FROM {rows}")).await.len()
    }

    /// All printable text in the database's files. That includes their free space and, on SQLite,
    /// the write-ahead log.
    pub async fn files(&self) -> String {
        let bytes = match self {
            Self::Sqlite(url) => {
                // Closing a file here would drop the locks that this process has on it.
                let paths = ["", "-wal"].map(|end| format!("{}{end}", &url["sqlite:".len()..]));
                std::process::Command::new("cat").args(paths).output().unwrap().stdout
            }
            Self::Postgres(url) => {
                self.execute("CHECKPOINT").await;
                let select =
                    "SELECT coalesce(pg_read_binary_file(folder || name, 0, 1 << 28, true), '')
                    FROM (SELECT 'base/' || oid || '/' FROM pg_database
                          WHERE datname = current_database()) own (folder), pg_ls_dir(folder) name";
                let mut connection = PgConnection::connect(url).await.unwrap();
                let files = sqlx::query_scalar::<_, Vec<u8>>(select).fetch_all(&mut connection);
                files.await.unwrap().concat()
            }
        };
        let runs = bytes.split(|byte| !byte.is_ascii_graphic()).filter(|run| run.len() > 4);
        let runs: Vec<_> = runs.collect();
        String::from_utf8(runs.join(&b' ')).unwrap()
    }

    /// Every row of every table, with bytes in hexadecimal. Checkpoints are left out, because a
    /// job may add one at any time.
    pub async fn dump(&self) -> Vec<String> {
        let selects = match self {
            Self::Sqlite(_) => {
                "SELECT 'SELECT ''' || t.name || ''' || '
                        || group_concat('quote(' || c.name || ')', ' || '','' || ')
                        || ' FROM ' || t.name
                 FROM sqlite_schema t, pragma_table_info(t.name) c
                 WHERE t.type = 'table' GROUP BY t.name"
            }
            Self::Postgres(_) => {
                "SELECT format('SELECT %L || t::text FROM %I t', tablename, tablename)
                 FROM pg_tables WHERE schemaname = 'public'"
            }
        };
        let mut rows = self.texts(&self.texts(selects).await.join(" UNION ALL ")).await;
        rows.retain(|row| !row.starts_with("audit_checkpoint") && !row.starts_with("submission"));
        rows.sort();
        rows
    }
}
