//! Every row of a database on SQLite, into a vacant one on PostgreSQL.

use std::sync::Arc;

use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, SqlSafeStr};

use crate::bulk::as_arrays;
use crate::database::{Engine, Store};
use crate::error::{InternalError, Result, StoreError};
use crate::executor::Executor;
use crate::migrate;
use crate::query::{Query, sql};
use crate::value::{Row, Value};

/// About the most bytes in one statement.
const CHUNK: usize = 2 << 20;

impl Store {
    /// Copies all into `to`, in a transaction that the caller commits, and says how many rows.
    /// Nobody may write here meanwhile.
    pub async fn transfer(&self, to: &Self) -> Result<(Executor, u64), StoreError> {
        let (mut transaction, mut rows) = (migrate::RELEASED.create(to).await?, 0);
        let mut tables = Vec::new();
        for name in migrate::RELEASED.tables() {
            tables.extend(Table::read(&mut self.read(), name).await?);
        }
        // The migrations put first rows in.
        let clear = tables.iter().rev().map(|it| format!("DELETE FROM {};", it.name));
        transaction.run_script(clear.collect()).await?;
        for table in tables {
            rows += self.transfer_table(&table, &mut transaction).await?;
        }
        Ok((transaction, rows))
    }

    async fn transfer_table(&self, table: &Table, to: &mut Executor) -> Result<u64> {
        let Engine::Sqlite(pools) = &self.0 else { unreachable!("only SQLite is moved") };
        let Table { name, columns, refers_to_itself } = table;
        let names = Vec::from_iter(columns.iter().map(|it| it.0.as_str())).join(", ");
        let arrays = Vec::from_iter((1..=columns.len()).map(|n| format!("${n}"))).join(", ");
        let insert: Arc<str> =
            format!("INSERT INTO {name} ({names}) SELECT * FROM unnest({arrays})").into();
        let readers = pools.readers();
        let mut found =
            sqlx::query(AssertSqlSafe(format!("SELECT {names} FROM {name}"))).fetch(&readers);
        let (mut chunk, mut bytes, mut count) = (Vec::new(), 0, 0);
        loop {
            let row = found.try_next().await?.map(|row| table.values(row.into())).transpose()?;
            // A row may refer to a later one, which must then come in the same statement.
            if !chunk.is_empty() && (row.is_none() || bytes >= CHUNK && !refers_to_itself) {
                to.run_on_postgres(as_arrays(insert.clone(), columns.len(), chunk.drain(..)))
                    .await?;
                bytes = 0;
            }
            let Some(row) = row else { break };
            bytes += row.iter().map(Value::size).sum::<usize>();
            count += 1;
            chunk.push(row);
        }
        let text = AssertSqlSafe(format!("SELECT count(*) FROM {name}")).into_sql_str();
        let stored = Query { text, values: Vec::new() }.value::<i64>(to).await?;
        (stored == Some(count))
            .then_some(count as u64)
            .ok_or(InternalError::Damaged("copy of a table"))
    }

    /// Lets PostgreSQL plan for the rows that it has been filled with.
    pub async fn analyse(&self) -> Result<()> {
        sql("ANALYZE").run(&mut self.read()).await.map(drop)
    }
}

struct Table {
    name: &'static str,
    /// Each with its type.
    columns: Vec<(String, String)>,
    refers_to_itself: bool,
}

impl Table {
    /// `None` if a later migration has dropped it.
    async fn read(from: &mut Executor, name: &'static str) -> Result<Option<Self>> {
        let rows = sql("SELECT name, type FROM pragma_table_info($1)").bind(name).all(from).await?;
        let columns = rows.into_iter().map(|mut row| Ok((row.take()?, row.take()?)));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let own = sql(r#"SELECT 1 FROM pragma_foreign_key_list($1) WHERE "table" = $1"#).bind(name);
        let refers_to_itself = own.one(from).await?.is_some();
        Ok((!columns.is_empty()).then_some(Self { name, columns, refers_to_itself }))
    }

    fn values(&self, mut row: Row) -> Result<Vec<Value>> {
        let value = |(_, kind): &(String, String)| match kind.as_str() {
            "INTEGER" | "BIGINT" => row.maybe().map(Value::Int),
            "TEXT" => row.maybe().map(Value::Text),
            "BLOB" => row.maybe().map(Value::Bytes),
            _ => Err(InternalError::Damaged("type of a column")),
        };
        self.columns.iter().map(value).collect()
    }
}

impl Value {
    fn size(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(Some(text)) => text.len(),
                Self::Bytes(Some(bytes)) => bytes.len(),
                _ => 0,
            }
    }
}
