//! What an entry of the list of tables can say.

use std::pin::Pin;

use cardpass_store::Result;
use cardpass_store::encryption::labels::ColumnLabel;

use crate::state::{AppState, Connection};

/// One table and its duties.
pub struct Table {
    /// Its name in the schema.
    pub name: &'static str,
    /// What erasing a person does to it. This is empty if no row is about a person.
    pub erase: &'static [Erase],
    /// What restoring a backup does to it.
    pub restore: Restore,
    /// What a key rotation does to each of its `sealed_` columns.
    pub reencrypt: &'static [SealedColumn],
    /// How its rows are removed when their time has passed.
    pub expire: Expire,
}

/// One thing that erasing a person does to a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Erase {
    /// Runs this statement with the person's id as `$1`.
    ById(&'static str),
    /// Runs this statement with the person's national id as `$1`, after every [`Erase::ById`].
    ByNationalId(&'static str),
    /// Takes the person out of the search index, whose rows are found by the words of their name.
    FromSearchIndex,
    /// Rewrites the table later. It names people in the clear, and deleted rows stay readable in
    /// the database's files until then.
    Rewrite,
    /// Does nothing although the table has a `person` column, for this reason.
    NotNeeded(&'static str),
}

/// What restoring a backup does to all rows of a table.
///
/// Before that, the restore applies the [later events](crate::audit::restorable) to single rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Restore {
    /// Keeps them.
    Keep,
    /// Runs this statement, because a row may have been used, ended or sent since the backup.
    Run(&'static str),
    /// Runs this statement with the present TOTP step as `$1`, so that no code is accepted twice.
    SpendCodes(&'static str),
    /// Cancels every unfinished activation, and records that in the audit log.
    CancelActivations,
}

/// What a key rotation does to one encrypted column.
#[derive(Debug, Clone, Copy)]
pub enum SealedColumn {
    /// Encrypts its values with the new key. The `reencrypted!` macro writes the statements.
    Reencrypted {
        /// The column's name.
        name: &'static str,
        /// The label in each value's associated data.
        label: ColumnLabel,
        /// Selects the rows of the next `$2` keys above `$1`, as `chunk_key`, `sealed_value`, and
        /// the `bound_row` and `bound_person` of the associated data.
        select: &'static str,
        /// Stores the `given` rows, which have the columns `wanted` (the key), `fresh` and `stale`.
        update: &'static str,
    },
    /// Leaves the column with this name under the old key, because its values soon expire.
    ShortLived(&'static str),
}

/// How a table's rows are removed when their time has passed.
#[derive(Clone, Copy)]
pub enum Expire {
    /// Time alone removes none.
    Never,
    /// The expiry job calls this function, which makes its own transactions.
    Alone(for<'a> fn(&'a AppState) -> Purging<'a>),
    /// The expiry job calls this function within the transaction that the small purges share.
    Shared(for<'a> fn(&'a mut Connection) -> Purging<'a>),
    /// The expiry job runs this statement in that transaction, with the present time as `$1`.
    Run(&'static str),
    /// The function of the table with this name covers this table too.
    With(&'static str),
    /// Something other than the expiry job removes them, as this text says.
    Elsewhere(&'static str),
}

/// A running call of a purge function.
pub type Purging<'a> = Pin<Box<dyn Future<Output = Result<()>> + Send + 'a>>;

/// A [`SealedColumn::Reencrypted`]. The table is read in chunks in the order of `key`. `row` and
/// `person` are the SQL expressions that each value's associated data was made from.
#[rustfmt::skip]
macro_rules! reencrypted {
    (
        $table:literal . $column:literal, $label:ident,
        key: $key:literal, row: $row:literal, person: $person:literal $(,)?
    ) => {
        SealedColumn::Reencrypted {
            name: $column,
            label: ColumnLabel::$label,
            select: concat!(
                "SELECT ", $key, " AS chunk_key, ", $row, " AS bound_row, ",
                $person, " AS bound_person, ", $column, " AS sealed_value FROM ", $table,
                " WHERE ", $key, " IN (SELECT ", $key, " FROM ", $table,
                " WHERE ", $key, " > $1 ORDER BY ", $key, " LIMIT $2)"
            ),
            // A value that was changed since it was read is under the new key already.
            update: concat!(
                "UPDATE ", $table, " SET ", $column, " = fresh FROM given",
                " WHERE ", $table, ".", $key, " = wanted AND ", $column, " = stale"
            ),
        }
    };
}

pub(super) use reencrypted;
