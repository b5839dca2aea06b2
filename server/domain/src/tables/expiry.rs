//! The small purges of expired rows, which share one transaction.

use cardpass_store::{Result, sql};

use super::duties::Expire;
use super::list::TABLES;
use crate::state::AppState;

/// Removes the expired rows of every table whose purge needs no transaction of its own.
pub async fn purge_shared(app: &AppState) -> Result<()> {
    let mut conn = app.write().await?;
    for table in TABLES {
        match table.expire {
            Expire::Shared(purge) => purge(&mut conn).await?,
            Expire::Run(statement) => {
                sql(statement).bind(conn.now()).run(&mut conn).await?;
            }
            Expire::Never | Expire::Alone(_) | Expire::With(_) | Expire::Elsewhere(_) => {}
        }
    }
    conn.commit().await
}
