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
    /// Copies every table into `to`. Returns the transaction, which the caller commits, and the
    /// number of rows. Nobody may write to this database meanwhile.
    pub async fn transfer(&self, to: &Self) -> Result<(Executor, u64), StoreError> {
        let mut transaction = migrate::BUILT_IN.create(to).await?;
        let mut rows = 0;
        let mut tables = Vec::new();
        for name in migrate::BUILT_IN.tables() {
            tables.extend(Table::read(&mut self.read(), name).await?);
        }
        // The migrations put first rows in.
        let clear = tables.iter().rev().map(|table| format!("DELETE FROM {};", table.name));
        transaction.run_script(clear.collect()).await?;
        for table in tables {
            rows += self.transfer_table(&table, &mut transaction).await?;
        }
        Ok((transaction, rows))
    }

    async fn transfer_table(&self, table: &Table, to: &mut Executor) -> Result<u64> {
        let Engine::Sqlite(pools) = &self.0 else { unreachable!("only SQLite is moved") };
        let Table { name, columns, refers_to_itself } = table;
        let names =
            columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>().join(", ");
        let arrays = (1..=columns.len()).map(|n| format!("${n}")).collect::<Vec<_>>().join(", ");
        let insert: Arc<str> =
            format!("INSERT INTO {name} ({names}) SELECT * FROM unnest({arrays})").into();
        let readers = pools.readers();
        let mut found =
            sqlx::query(AssertSqlSafe(format!("SELECT {names} FROM {name}"))).fetch(&readers);
        let mut chunk = Vec::new();
        let mut bytes = 0;
        let mut count = 0;
        loop {
            let row = found.try_next().await?.map(|row| table.values(&row.into())).transpose()?;
            // A row may refer to a later one, which must then come in the same statement.
            let is_full = bytes >= CHUNK && !refers_to_itself;
            if !chunk.is_empty() && (row.is_none() || is_full) {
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
        if stored != Some(count) {
            return Err(InternalError::Damaged("copy of a table"));
        }
        Ok(count as u64)
    }

    /// Lets PostgreSQL plan for the rows that it has been filled with.
    pub async fn analyse(&self) -> Result<()> {
        sql("ANALYZE").run(&mut self.read()).await?;
        Ok(())
    }
}

struct Table {
    name: &'static str,
    columns: Vec<TableColumn>,
    refers_to_itself: bool,
}

struct TableColumn {
    name: String,
    sql_type: String,
}

impl Table {
    /// `None` if a later migration has dropped it.
    async fn read(from: &mut Executor, name: &'static str) -> Result<Option<Self>> {
        let rows = sql("SELECT name, type FROM pragma_table_info($1)").bind(name).all(from).await?;
        let columns = rows
            .into_iter()
            .map(|row| Ok(TableColumn { name: row.get("name")?, sql_type: row.get("type")? }));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let own = sql(r#"SELECT 1 FROM pragma_foreign_key_list($1) WHERE "table" = $1"#).bind(name);
        let refers_to_itself = own.one(from).await?.is_some();
        Ok((!columns.is_empty()).then_some(Self { name, columns, refers_to_itself }))
    }

    /// The values of a row that has all the table's columns, in their order.
    fn values(&self, row: &Row) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(self.columns.len());
        for (index, column) in self.columns.iter().enumerate() {
            values.push(match column.sql_type.as_str() {
                "INTEGER" | "BIGINT" => Value::Int(row.at(index)?),
                "TEXT" => Value::Text(row.at(index)?),
                "BLOB" => Value::Bytes(row.at(index)?),
                _ => return Err(InternalError::Damaged("type of a column")),
            });
        }
        Ok(values)
    }
}

impl Value {
    fn size(&self) -> usize {
        let on_heap = match self {
            Self::Text(Some(text)) => text.len(),
            Self::Bytes(Some(bytes)) => bytes.len(),
            _ => 0,
        };
        size_of::<Self>() + on_heap
    }
}
