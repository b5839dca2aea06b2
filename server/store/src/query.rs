//! A statement with its parameters, run on either engine.

use sqlx::query::Query as EngineQuery;
use sqlx::{AssertSqlSafe, Database, Encode, SqlSafeStr, SqlStr, Type};

use crate::error::{InternalError, Result};
use crate::executor::{Executor, Link};
use crate::value::{FromValue, Row, ToValue, Value};

/// A statement with `$1` placeholders. Its text is a constant, so input can only be a parameter.
pub fn sql(text: &'static str) -> Query {
    Query { text: text.into_sql_str(), values: Vec::new() }
}

/// A statement that is ready to run.
#[must_use]
pub struct Query {
    pub(crate) text: SqlStr,
    pub(crate) values: Vec<Value>,
}

impl Query {
    /// Gives the next placeholder its value.
    pub fn bind(mut self, value: impl ToValue) -> Self {
        self.values.push(value.to_value());
        self
    }

    /// Gives the next placeholder a value as JSON.
    pub fn bind_json(self, value: &impl serde::Serialize) -> Self {
        self.bind(serde_json::to_string(value).expect("it is plain data"))
    }

    /// Runs it, and says how many rows it changed.
    pub async fn run(self, on: &mut Executor) -> Result<u64> {
        Ok(match &mut on.0 {
            Link::Sqlite(tx) => self.prepare().execute(&mut **tx).await?.rows_affected(),
            Link::SqlitePool(pool) => self.prepare().execute(&*pool).await?.rows_affected(),
            Link::Postgres(tx) => self.prepare().execute(&mut **tx).await?.rows_affected(),
            Link::PostgresPool(pool) => self.prepare().execute(&*pool).await?.rows_affected(),
        })
    }

    /// Runs it, and returns its rows.
    pub async fn all(self, on: &mut Executor) -> Result<Vec<Row>> {
        Ok(match &mut on.0 {
            Link::Sqlite(tx) => rows(self.prepare().fetch_all(&mut **tx).await?),
            Link::SqlitePool(pool) => rows(self.prepare().fetch_all(&*pool).await?),
            Link::Postgres(tx) => rows(self.prepare().fetch_all(&mut **tx).await?),
            Link::PostgresPool(pool) => rows(self.prepare().fetch_all(&*pool).await?),
        })
    }

    /// The only row, if there is one.
    pub async fn one(self, on: &mut Executor) -> Result<Option<Row>> {
        Ok(self.all(on).await?.into_iter().next())
    }

    /// The first column of the only row, unless there is no row or it is null.
    pub async fn value<T: FromValue>(self, on: &mut Executor) -> Result<Option<T>> {
        self.one(on).await?.map_or(Ok(None), |row| row.at(0))
    }

    /// The values of a result that has one column, which is never null.
    pub async fn values<T: FromValue>(self, on: &mut Executor) -> Result<Vec<T>> {
        let null = || InternalError::Damaged("row, with a null where a value belongs");
        let rows = self.all(on).await?;
        rows.iter().map(|row| row.at(0)?.ok_or_else(null)).collect()
    }

    fn prepare<D>(self) -> EngineQuery<'static, D, D::Arguments>
    where
        D: Database,
        Option<i64>: Encode<'static, D> + Type<D>,
        Option<String>: Encode<'static, D> + Type<D>,
        Option<Vec<u8>>: Encode<'static, D> + Type<D>,
    {
        self.values.into_iter().fold(sqlx::query(self.text), |query, value| match value {
            Value::Int(value) => query.bind(value),
            Value::Text(value) => query.bind(value),
            Value::Bytes(value) => query.bind(value),
        })
    }
}

pub(crate) fn rows(rows: Vec<impl Into<Row>>) -> Vec<Row> {
    rows.into_iter().map(Into::into).collect()
}

impl Executor {
    pub(crate) async fn run_on_postgres(
        &mut self,
        query: EngineQuery<'static, sqlx::Postgres, sqlx::postgres::PgArguments>,
    ) -> Result<()> {
        let Link::Postgres(tx) = &mut self.0 else {
            unreachable!("it is PostgreSQL's transaction")
        };
        query.execute(&mut **tx).await?;
        Ok(())
    }

    pub(crate) async fn run_script(&mut self, script: String) -> Result<()> {
        let script = sqlx::raw_sql(AssertSqlSafe(script));
        match &mut self.0 {
            Link::Sqlite(tx) => {
                script.execute(&mut **tx).await?;
            }
            Link::Postgres(tx) => {
                script.execute(&mut **tx).await?;
            }
            Link::SqlitePool(_) | Link::PostgresPool(_) => {
                unreachable!("scripts need a transaction")
            }
        }
        Ok(())
    }
}
