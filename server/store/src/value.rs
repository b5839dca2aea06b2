//! The three column types that both engines share, and the Rust types that map to them.

use cardpass_protocol::{CredentialId, Level, Step};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{Column as _, Decode, Postgres, Row as _, Sqlite, Type};

use crate::error::{InternalError, Result};

/// A parameter. A null keeps its type, which PostgreSQL needs.
#[derive(Clone)]
pub enum Value {
    /// A `BIGINT`.
    Int(Option<i64>),
    /// A `TEXT`.
    Text(Option<String>),
    /// A `BYTEA`.
    Bytes(Option<Vec<u8>>),
}

/// A type that can be a parameter.
pub trait ToValue {
    /// The null of its column type.
    const NULL: Value;

    /// Its stored form.
    fn to_value(self) -> Value;
}

/// A row of a result. Its columns are read by name, so each needs a name of its own.
pub struct Row {
    source: Source,
}

enum Source {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

/// A type that can be read from a column.
pub trait FromValue: Sized {
    /// Reads the column; `None` is null.
    fn from_column(column: Column<'_>) -> Result<Option<Self>>;
}

impl Row {
    /// The column with this name, which must not be null.
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or(InternalError::Damaged("row, with a null where a value belongs"))
    }

    /// The column with this name, or `None` if it is null.
    pub fn optional<T: FromValue>(&self, name: &str) -> Result<Option<T>> {
        let index = match &self.source {
            Source::Sqlite(row) => index_of(row, name)?,
            Source::Postgres(row) => index_of(row, name)?,
        };
        T::from_column(Column { row: self, index })
    }

    /// The column with this name, which holds the text form of a `T`. `what` names it in an error.
    pub fn get_parsed<T: std::str::FromStr>(&self, name: &str, what: &'static str) -> Result<T> {
        let text: String = self.get(name)?;
        text.parse().map_err(|_| InternalError::Damaged(what))
    }

    /// The column with this name, which holds a `T` as JSON. `what` names it in an error.
    pub fn get_json<T: serde::de::DeserializeOwned>(
        &self,
        name: &str,
        what: &'static str,
    ) -> Result<T> {
        let text: String = self.get(name)?;
        serde_json::from_str(&text).map_err(|_| InternalError::Damaged(what))
    }

    /// The column at this position, for a caller that does not know the columns' names.
    pub(crate) fn at<T: FromValue>(&self, index: usize) -> Result<Option<T>> {
        T::from_column(Column { row: self, index })
    }
}

fn index_of<R>(row: &R, name: &str) -> Result<usize>
where
    R: sqlx::Row,
    for<'a> &'a str: sqlx::ColumnIndex<R>,
{
    let namesakes = || row.columns().iter().filter(|column| column.name() == name).count();
    debug_assert!(namesakes() <= 1, "several columns are named {name}");
    Ok(row.try_column(name)?.ordinal())
}

/// One column of one row.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    row: &'a Row,
    index: usize,
}

impl Column<'_> {
    /// Its value, or `None` if it is null.
    pub fn read<T: FromValue>(self) -> Result<Option<T>> {
        T::from_column(self)
    }

    fn decode<T>(self) -> Result<Option<T>>
    where
        T: for<'r> Decode<'r, Sqlite> + for<'r> Decode<'r, Postgres> + Type<Postgres>,
    {
        Ok(match &self.row.source {
            Source::Sqlite(row) => row.try_get_unchecked(self.index)?,
            Source::Postgres(row) => row.try_get(self.index)?,
        })
    }
}

impl From<SqliteRow> for Row {
    fn from(row: SqliteRow) -> Self {
        Self { source: Source::Sqlite(row) }
    }
}

impl From<PgRow> for Row {
    fn from(row: PgRow) -> Self {
        Self { source: Source::Postgres(row) }
    }
}

impl<T: ToValue> ToValue for Option<T> {
    const NULL: Value = T::NULL;

    fn to_value(self) -> Value {
        self.map_or(T::NULL, T::to_value)
    }
}

macro_rules! written_as {
    ($variant:ident: $($type:ty),*) => {$(
        impl ToValue for $type {
            const NULL: Value = Value::$variant(None);

            fn to_value(self) -> Value {
                Value::$variant(Some(self.into()))
            }
        }
    )*};
}

written_as!(Int: i64, u32, bool);
written_as!(Text: String, &str);
written_as!(Bytes: Vec<u8>, &[u8], Digest);

macro_rules! read_as {
    ($stored:ty: $($type:ty),*) => {$(
        impl FromValue for $type {
            fn from_column(column: Column<'_>) -> Result<Option<Self>> {
                let read = |stored| Self::try_from(stored).ok().ok_or(InternalError::Damaged("column"));
                column.decode::<$stored>()?.map(read).transpose()
            }
        }
    )*};
}

read_as!(i64: i64, u32);
read_as!(String: String);
read_as!(Vec<u8>: Vec<u8>, Digest, [u8; 64]);

impl FromValue for bool {
    fn from_column(column: Column<'_>) -> Result<Option<Self>> {
        Ok(column.read::<i64>()?.map(|stored| stored != 0))
    }
}

/// Stores a newtype of `i64` as its number.
#[macro_export]
macro_rules! stored_as_number {
    ($($type:ty),*) => {$(
        impl $crate::ToValue for $type {
            const NULL: $crate::Value = $crate::Value::Int(None);

            fn to_value(self) -> $crate::Value {
                $crate::Value::Int(Some(self.0))
            }
        }

        impl $crate::FromValue for $type {
            fn from_column(
                column: $crate::Column<'_>
            ) -> $crate::Result<Option<Self>> {
                Ok(column.read()?.map(Self))
            }
        }
    )*};
}

stored_as_number!(Time, CredentialId, Step);

impl ToValue for Level {
    const NULL: Value = Value::Int(None);

    fn to_value(self) -> Value {
        Value::Int(Some(match self {
            Self::Low => 1,
            Self::Substantial => 2,
            Self::High => 3,
        }))
    }
}

impl FromValue for Level {
    fn from_column(column: Column<'_>) -> Result<Option<Self>> {
        match column.read::<i64>()? {
            None => Ok(None),
            Some(1) => Ok(Some(Self::Low)),
            Some(2) => Ok(Some(Self::Substantial)),
            Some(3) => Ok(Some(Self::High)),
            Some(_) => Err(InternalError::Damaged("level")),
        }
    }
}
