//! The checksums of the applied migrations, in the table `schema_version`.

use cardpass_system::digest::sha256;

use crate::error::{Result, StoreError};
use crate::executor::Executor;
use crate::query::sql;

/// The version that added the column. An earlier database gets its checksums when it is migrated.
const FIRST_VERSION: usize = 2;

/// The SHA-256 of a script, in hexadecimal. It is the same whichever line endings a checkout has.
pub(super) fn of(script: &str) -> String {
    hex::encode(sha256(script.replace("\r\n", "\n").as_bytes()))
}

/// Records the checksums that are missing. `applied` has the database's scripts, from version 1 on.
pub(super) async fn record(transaction: &mut Executor, applied: &[&str]) -> Result<()> {
    if applied.len() < FIRST_VERSION {
        return Ok(());
    }
    for (version, script) in (1_i64..).zip(applied) {
        let update =
            sql("UPDATE schema_version SET checksum = $1 WHERE version = $2 AND checksum IS NULL");
        update.bind(of(script)).bind(version).run(transaction).await?;
    }
    Ok(())
}

/// Fails unless the database has recorded the checksum of each of these scripts.
pub(super) async fn verify(store: &mut Executor, applied: &[&str]) -> Result<(), StoreError> {
    if applied.len() < FIRST_VERSION {
        return Ok(());
    }
    if !has_column(store).await? {
        return Err(StoreError::MigrationDiffers { version: FIRST_VERSION as i64 });
    }
    for (version, script) in (1_i64..).zip(applied) {
        let select = sql("SELECT checksum FROM schema_version WHERE version = $1");
        let recorded: Option<String> = select.bind(version).value(store).await?;
        if recorded != Some(of(script)) {
            return Err(StoreError::MigrationDiffers { version });
        }
    }
    Ok(())
}

async fn has_column(store: &mut Executor) -> Result<bool> {
    let select = if store.is_sqlite() {
        sql("SELECT 1 FROM pragma_table_info('schema_version') WHERE name = 'checksum'")
    } else {
        sql("SELECT 1 FROM pg_attribute
             WHERE attrelid = 'schema_version'::regclass AND attname = 'checksum'")
    };
    Ok(select.one(store).await?.is_some())
}
