//! The row that tells a live database from a backup, and notes when the last backup was made.

use cardpass_system::clock::Time;

use crate::error::Result;
use crate::executor::Executor;
use crate::query::sql;

/// Whether this is a live database, and not a backup or an unfinished restore.
pub(crate) async fn is_in_service(store: &mut Executor) -> Result<bool> {
    Ok(sql("SELECT backed_up_at FROM in_service").one(store).await?.is_some())
}

/// Lets servers and commands open the database, or keeps them from it.
pub async fn set_in_service(store: &mut Executor, is_in_service: bool) -> Result<()> {
    sql("DELETE FROM in_service").run(store).await?;
    if is_in_service {
        sql("INSERT INTO in_service (backed_up_at) VALUES (NULL)").run(store).await?;
    }
    Ok(())
}

/// When `cardpass backup` last succeeded.
pub async fn last(store: &mut Executor) -> Result<Option<Time>> {
    sql("SELECT backed_up_at FROM in_service").value(store).await
}

/// Records that a backup succeeded.
pub async fn note(store: &mut Executor, at: Time) -> Result<()> {
    sql("UPDATE in_service SET backed_up_at = $1").bind(at).run(store).await?;
    Ok(())
}
