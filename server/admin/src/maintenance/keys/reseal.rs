//! Sealing what lasts with the newest key. What soon runs out, such as mail, is left to do so.

use std::time::Instant;

use cardpass_domain::AppState;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, InternalError, Result, row, sql};

/// As many people as one transaction may lock.
const CHUNK: u32 = 256;

/// A column of sealed values.
struct Column {
    label: ColumnLabel,
    /// The rows of the next values of a key, each with the row and the person of its place.
    select: &'static str,
    update: &'static str,
}

#[rustfmt::skip]
macro_rules! sealed {
    ($table:literal . $column:literal, $label:ident, by $key:literal, $row:literal, $person:literal) => {
        Column {
            label: ColumnLabel::$label,
            select: concat!(
                "SELECT ", $key, ", ", $row, ", ", $person, ", ", $column, " FROM ", $table,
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

/// They stand together here so that an assessor can hold them against the schema.
const COLUMNS: &[Column] = &[
    sealed!("seed"."sealed_seed", Seed, by "person", "credential", "person"),
    sealed!("person"."sealed_particulars", Particulars, by "id", "id", "id"),
    sealed!("card"."sealed_chain", CardChain, by "id", "id", "person"),
    sealed!("credential"."sealed_push_address", PushAddress, by "id", "id", "person"),
    sealed!("password"."sealed_hashes", PasswordHashes, by "person", "person", "person"),
    sealed!("request"."sealed_data", Request, by "id", "id", "person"),
    sealed!("request"."sealed_reason", DecisionReason, by "id", "id", "person"),
    sealed!("person_suspension"."sealed_reason", SuspensionReason, by "id", "id", "person"),
    sealed!("scim_user"."sealed_user", ScimUser, by "id", "id", "person"),
    sealed!("party_key"."sealed_key", RadiusSecret, by "party", "party", "CAST(0 AS BIGINT)"),
    sealed!("signing_key"."sealed_key", SigningKey, by "id", "id", "CAST(0 AS BIGINT)"),
];

/// Returns how many values it sealed anew. One that is damaged stays as it is.
pub async fn all(app: &AppState, mut progress: impl FnMut(u64)) -> Result<u64> {
    let (vault, mut count) = (app.vault(), 0);
    for &Column { label, select, update } in COLUMNS {
        let mut after = 0_i64;
        loop {
            let found = sql(select).bind(after).bind(CHUNK).all(&mut app.read()).await?;
            if found.is_empty() {
                break;
            }
            let (mut people, mut rows) = (Vec::new(), Vec::new());
            for mut row in found {
                let key: i64 = row.take()?;
                let place = AssociatedData { label, row: row.take()?, person: row.take()? };
                after = after.max(key);
                let Some(stale) = row.maybe::<Vec<u8>>()?.filter(|it| !vault.is_current(it)) else {
                    continue;
                };
                match vault.unseal(place, &stale) {
                    Ok(plain) => rows.push(row![key, vault.seal(place, &plain), stale]),
                    Err(InternalError::Damaged(_)) => continue,
                    Err(fault) => return Err(fault),
                }
                people.push(place.person);
            }
            if !rows.is_empty() {
                count += rows.len() as u64;
                let (mut conn, began) = (app.write().await?, Instant::now());
                conn.lock_ids(people).await?;
                BulkRows::new("wanted, fresh, stale", rows).run(update, &mut conn).await?;
                conn.commit().await?;
                app.store().give_way_after(began.elapsed()).await;
                progress(count);
            }
        }
    }
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sealed_column_is_resealed_or_soon_runs_out() {
        let schema = include_str!("../../../../store/migrations/0001_first.sql");
        let mut left = Vec::new();
        for table in schema.split("CREATE TABLE ").skip(1) {
            let name = table.split(' ').next().unwrap();
            for line in table.lines().filter(|line| line.starts_with("    sealed_")) {
                let start =
                    format!("UPDATE {name} SET {} ", line.split_whitespace().next().unwrap());
                left.extend(
                    COLUMNS.iter().all(|it| !it.update.starts_with(&start)).then_some(name),
                );
            }
        }
        let passing =
            ["outbox", "staff_session", "upload", "pass", "email_change", "activation", "approval"];
        assert_eq!(left, passing);
    }
}
