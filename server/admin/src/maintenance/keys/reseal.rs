//! Encrypting the lasting values with the newest key. [`TABLES`] says which columns hold them.

use std::time::Instant;

use cardpass_domain::AppState;
use cardpass_domain::tables::{SealedColumn, TABLES};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, InternalError, Result, Row, row, sql};

/// As many people as one transaction may lock.
const CHUNK: u32 = 256;

/// One value under its old key and under the new one.
struct Resealed {
    chunk_key: i64,
    person: i64,
    stale: Vec<u8>,
    fresh: Vec<u8>,
}

/// Re-encrypts every value, and returns how many there were. A damaged one stays as it is.
pub(super) async fn all(app: &AppState, mut progress: impl FnMut(u64)) -> Result<u64> {
    let mut count = 0;
    for table in TABLES {
        for &column in table.reencrypt {
            let SealedColumn::Reencrypted { label, select, update, .. } = column else { continue };
            let mut last_key = 0_i64;
            loop {
                let rows = sql(select).bind(last_key).bind(CHUNK).all(&mut app.read()).await?;
                if rows.is_empty() {
                    break;
                }
                let mut values = Vec::new();
                for row in rows {
                    last_key = last_key.max(row.get("chunk_key")?);
                    values.extend(reseal(app, label, &row)?);
                }
                if !values.is_empty() {
                    count += values.len() as u64;
                    save(app, update, values).await?;
                    progress(count);
                }
            }
        }
    }
    Ok(count)
}

/// Gives `None` for a value that is null, under the newest key already, or damaged.
fn reseal(app: &AppState, label: ColumnLabel, row: &Row) -> Result<Option<Resealed>> {
    let vault = app.vault();
    let Some(stale) = row.optional::<Vec<u8>>("sealed_value")? else { return Ok(None) };
    if vault.is_current(&stale) {
        return Ok(None);
    }
    let person = row.get("bound_person")?;
    let associated_data = AssociatedData { label, row: row.get("bound_row")?, person };
    let fresh = match vault.unseal(associated_data, &stale) {
        Ok(plain) => vault.seal(associated_data, &plain),
        Err(InternalError::Damaged(_)) => return Ok(None),
        Err(error) => return Err(error),
    };
    Ok(Some(Resealed { chunk_key: row.get("chunk_key")?, person, stale, fresh }))
}

async fn save(app: &AppState, update: &'static str, values: Vec<Resealed>) -> Result<()> {
    let people: Vec<i64> = values.iter().map(|value| value.person).collect();
    let rows: Vec<_> =
        values.into_iter().map(|value| row![value.chunk_key, value.fresh, value.stale]).collect();
    let mut conn = app.write().await?;
    let began = Instant::now();
    conn.lock_ids(people).await?;
    BulkRows::new("wanted, fresh, stale", rows).run(update, &mut conn).await?;
    conn.commit().await?;
    app.store().give_way_after(began.elapsed()).await;
    Ok(())
}
