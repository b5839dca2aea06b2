//! Many rows as the input of one statement, which costs far less than a statement for each.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use cardpass_system::mutex::locked;
use sqlx::postgres::PgArguments;
use sqlx::query::Query as EngineQuery;
use sqlx::{AssertSqlSafe, Postgres, SqlSafeStr};

use crate::error::Result;
use crate::executor::{Executor, Link};
use crate::query::{Query, rows};
use crate::value::{Row, Value};

/// The most rows in one SQLite statement.
const CHUNK: usize = 256;

/// Rows that a statement reads as the table `given`. Their first column is never null.
///
/// The statement takes no other parameter, and must treat each row by itself, since it may run
/// once for each part of them.
pub struct BulkRows<const N: usize> {
    columns: &'static str,
    rows: Vec<[Value; N]>,
}

/// One row for [`BulkRows::new`].
#[macro_export]
macro_rules! row {
    ($($value:expr),* $(,)?) => {
        [$($crate::ToValue::to_value($value)),*]
    };
}

impl<const N: usize> BulkRows<N> {
    /// `columns` names them, with commas between.
    pub fn new(columns: &'static str, rows: impl IntoIterator<Item = [Value; N]>) -> Self {
        Self { columns, rows: rows.into_iter().collect() }
    }

    /// Runs `statement` and returns its rows, if it has any. With no rows given, nothing runs.
    pub async fn run(self, statement: &'static str, on: &mut Executor) -> Result<Vec<Row>> {
        if self.rows.is_empty() {
            return Ok(Vec::new());
        }
        match &mut on.0 {
            Link::Postgres(tx) => Ok(rows(self.arrays(statement).fetch_all(&mut **tx).await?)),
            Link::PostgresPool(pool) => Ok(rows(self.arrays(statement).fetch_all(&*pool).await?)),
            Link::Sqlite(_) | Link::SqlitePool(_) => {
                let mut given = self.rows.into_iter();
                let mut found = Vec::new();
                while given.len() > 0 {
                    let values = given.by_ref().take(CHUNK).flatten().collect();
                    found.append(&mut Self::list(self.columns, statement, values).all(on).await?);
                }
                Ok(found)
            }
        }
    }

    /// For SQLite, a `VALUES` list, padded with nulls so that few statements need preparing.
    fn list(columns: &'static str, statement: &'static str, mut values: Vec<Value>) -> Query {
        let size = (values.len() / N).next_power_of_two();
        values.resize(size * N, Value::Int(None));
        let text = cached_text(statement, size, || {
            let list = vec![format!("({})", ["?"; N].join(",")); size].join(",");
            let rows = format!("SELECT * FROM (VALUES {list}) WHERE column1 IS NOT NULL");
            format!("WITH given ({columns}) AS ({rows}) {statement}")
        });
        Query { text: AssertSqlSafe(text).into_sql_str(), values }
    }

    /// For PostgreSQL, an array for each column.
    fn arrays(self, statement: &'static str) -> EngineQuery<'static, Postgres, PgArguments> {
        let text = cached_text(statement, 0, || {
            let arrays = (1..=N).map(|n| format!("${n}")).collect::<Vec<_>>().join(", ");
            format!("WITH given ({}) AS (SELECT * FROM unnest({arrays})) {statement}", self.columns)
        });
        as_arrays(text, N, self.rows)
    }
}

/// A statement whose parameters are the columns of at least one row.
pub(crate) fn as_arrays(
    text: Arc<str>,
    width: usize,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = Value>>,
) -> EngineQuery<'static, Postgres, PgArguments> {
    let mut columns: Vec<_> = (0..width).map(|_| ColumnArray::default()).collect();
    for row in rows {
        for (index, value) in row.into_iter().enumerate() {
            match value {
                Value::Int(value) => columns[index].ints.push(value),
                Value::Text(value) => columns[index].texts.push(value),
                Value::Bytes(value) => columns[index].bytes.push(value),
            }
        }
    }
    let mut query = sqlx::query(AssertSqlSafe(text));
    for column in columns {
        query = if !column.ints.is_empty() {
            query.bind(column.ints)
        } else if !column.texts.is_empty() {
            query.bind(column.texts)
        } else {
            query.bind(column.bytes)
        };
    }
    query
}

/// The values of one column. Only the array of the column's type is filled.
#[derive(Default)]
struct ColumnArray {
    ints: Vec<Option<i64>>,
    texts: Vec<Option<String>>,
    bytes: Vec<Option<Vec<u8>>>,
}

/// The full text of a statement for `size` rows. `write` is called only the first time.
fn cached_text(statement: &'static str, size: usize, write: impl FnOnce() -> String) -> Arc<str> {
    type Texts = HashMap<(&'static str, usize), Arc<str>>;
    static TEXTS: LazyLock<Mutex<Texts>> = LazyLock::new(Mutex::default);
    let mut texts = locked(&TEXTS);
    texts.entry((statement, size)).or_insert_with(|| write().into()).clone()
}
