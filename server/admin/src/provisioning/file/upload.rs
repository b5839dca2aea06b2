//! A file that waits in the store between its dry run and its import, so that any node can go on.

use std::time::Duration;

use cardpass_domain::ids::{StaffId, UploadId};
use cardpass_domain::{AppState, Connection};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, sql};

/// How long it waits. After that, the expiry job removes it as the list of tables says.
pub const LIFETIME: Duration = Duration::from_mins(30);
/// Each part is a transaction, so that verification goes on.
const PART: usize = 512 * 1024;

/// Keeps a file in the place of the account's earlier one.
pub async fn keep(app: &AppState, staff: StaffId, file: &[u8]) -> Result<UploadId> {
    let id = UploadId::generate();
    discard(app, staff).await?;
    // The first part is stored last, and marks the file as whole.
    for (part, bytes) in file.chunks(PART).enumerate().rev() {
        let mut conn = app.write().await?;
        sql("INSERT INTO upload (id, part, staff, expires_at, sealed_part) VALUES ($1, $2, $3, $4, $5)")
            .bind(id)
            .bind(part as i64)
            .bind(staff)
            .bind(conn.now() + LIFETIME)
            .bind(conn.vault().seal(associated_data(id, part as i64), bytes))
            .run(&mut conn)
            .await?;
        conn.commit().await?;
    }
    Ok(id)
}

/// The account's own file, if it still waits whole.
pub async fn read(conn: &mut Connection, staff: StaffId, id: UploadId) -> Result<Option<Vec<u8>>> {
    let select = sql("SELECT part, sealed_part FROM upload WHERE id = $1 AND staff = $2
                          AND (SELECT min(expires_at) FROM upload WHERE id = $1) > $3 ORDER BY part");
    let rows = select.bind(id).bind(staff).bind(conn.now()).all(conn).await?;
    let mut file = Vec::new();
    for (part, row) in (0..).zip(rows) {
        if row.get::<i64>("part")? != part {
            return Ok(None);
        }
        let sealed: Vec<u8> = row.get("sealed_part")?;
        file.extend_from_slice(&conn.vault().unseal(associated_data(id, part), &sealed)?);
    }
    Ok(Some(file).filter(|file| !file.is_empty()))
}

/// Removes the account's file.
pub async fn discard(app: &AppState, staff: StaffId) -> Result<()> {
    let mut conn = app.write().await?;
    sql("DELETE FROM upload WHERE staff = $1").bind(staff).run(&mut conn).await?;
    conn.commit().await
}

fn associated_data(id: UploadId, part: i64) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Upload, row: id.0, person: part }
}
