//! The steps to version 2 of the schema that SQL cannot take alike on both engines.

use cardpass_system::normalise;

use crate::bulk::BulkRows;
use crate::error::{InternalError, Result};
use crate::executor::Executor;
use crate::query::sql;
use crate::row;
use crate::value::Row;

/// Runs after the version's script, in its transaction.
pub async fn convert(transaction: &mut Executor) -> Result<()> {
    convert_usernames(transaction).await?;
    record_withdrawals(transaction).await
}

/// Brings each user name into one Unicode form, and reads from the audit log who gave it.
async fn convert_usernames(transaction: &mut Executor) -> Result<()> {
    let mut last = 0_i64;
    loop {
        let select = sql(r#"
            SELECT p.id AS person, p.username, e.actor, e.data FROM person p
            LEFT JOIN audit_event e ON e.id = (
                SELECT max(id) FROM audit_event WHERE person = p.id AND kind <> 'code_accepted'
                    AND (kind = 'person_added' OR kind = 'person_changed'
                        AND data LIKE '%"fields":"%username%","source":%'))
            WHERE p.id > $1 AND p.username IS NOT NULL ORDER BY p.id LIMIT 5000"#);
        let mut sources = Vec::new();
        for row in select.bind(last).all(transaction).await? {
            last = row.get("person")?;
            let username: String = row.get("username")?;
            normalise(transaction, last, &username).await?;
            sources.push(row![last, source_in(&row)?]);
        }
        if sources.is_empty() {
            return Ok(());
        }
        let update = "UPDATE person SET username_source = given.source FROM given
                      WHERE person.id = given.person";
        BulkRows::new("person, source", sources).run(update, transaction).await?;
    }
}

/// Of two names that have one normal form, the second stays as it was written.
async fn normalise(transaction: &mut Executor, person: i64, name: &str) -> Result<()> {
    let normal = normalise::username(name);
    if normal != name && !normal.contains(char::is_whitespace) {
        let update = sql("UPDATE person SET username = $1 WHERE id = $2
                          AND NOT EXISTS (SELECT 1 FROM person WHERE username = $1)");
        update.bind(normal).bind(person).run(transaction).await?;
    }
    Ok(())
}

/// Who gave a name, by the actor and the data of the event. A pruned event names nobody.
fn source_in(event: &Row) -> Result<Option<String>> {
    let Some(actor) = event.optional::<String>("actor")? else { return Ok(None) };
    if actor.starts_with("person:") {
        return Ok(Some("self".to_owned()));
    }
    let data: serde_json::Value = event.get_json("data", "audit event")?;
    Ok(data["source"].as_str().map(str::to_owned))
}

/// Version 1 kept a withdrawn consent only in the audit log.
async fn record_withdrawals(transaction: &mut Executor) -> Result<()> {
    let select = sql("SELECT DISTINCT e.person, e.data FROM audit_event e
                      JOIN person p ON p.id = e.person WHERE e.kind = 'consent_withdrawn'");
    for row in select.all(transaction).await? {
        let person: i64 = row.get("person")?;
        let data: serde_json::Value = row.get_json("data", "audit event")?;
        let party = data["party"].as_str().and_then(|id| i64::from_str_radix(id, 16).ok());
        let party = party.ok_or(InternalError::Damaged("audit event"))?;
        let insert = sql("INSERT INTO consent_withdrawal (person, party)
                          SELECT $1, id FROM relying_party WHERE id = $2 ON CONFLICT DO NOTHING");
        insert.bind(person).bind(party).run(transaction).await?;
    }
    Ok(())
}
