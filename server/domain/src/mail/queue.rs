//! Queuing a mail: into the outbox, or into `paced_mail`, where notices of actions in bulk wait for
//! their turn.

use cardpass_store::{Query, Result, generate_id, sql};

use super::outbox::{self, Mail, MailId, SealedMail, Urgency};
use crate::state::Connection;

/// Queues a mail for the person with this id. `what` is the id of its Fluent message.
pub async fn queue(
    conn: &mut Connection,
    person: i64,
    what: &str,
    mail: &Mail,
    urgency: Urgency,
) -> Result<MailId> {
    let id = MailId(generate_id());
    let sealed = conn.vault().seal_json(outbox::associated_data(id, person), mail);
    let mail = SealedMail { id, person, what: what.to_owned(), sealed };
    match urgency {
        Urgency::Notice if conn.paces_mail => hold(conn, mail).await?,
        Urgency::Notice => {
            // An older notice that came afterwards would tell of a state that has passed.
            let delete = sql("DELETE FROM paced_mail WHERE person = $1
                              RETURNING id, person, what, sealed_mail");
            release(conn, delete.bind(person)).await?;
            outbox::insert(conn, mail, urgency, conn.now()).await?;
        }
        Urgency::Code(_) => outbox::insert(conn, mail, urgency, conn.now()).await?,
    }
    Ok(id)
}

async fn hold(conn: &mut Connection, mail: SealedMail) -> Result<()> {
    let insert = sql("INSERT INTO paced_mail (id, person, what, sealed_mail, queued_at)
                      VALUES ($1, $2, $3, $4, $5)");
    let insert = insert.bind(mail.id).bind(mail.person).bind(mail.what).bind(mail.sealed);
    insert.bind(conn.now()).run(conn).await?;
    Ok(())
}

/// Moves up to `limit` paced mails into the outbox, oldest first, and says how many.
pub(crate) async fn release_oldest(conn: &mut Connection, limit: u32) -> Result<u32> {
    let delete = sql("DELETE FROM paced_mail
                      WHERE id IN (SELECT id FROM paced_mail ORDER BY queued_at LIMIT $1)
                      RETURNING id, person, what, sealed_mail");
    release(conn, delete.bind(limit)).await
}

/// Puts the mails that `delete` returns into the outbox, ahead of any that is queued now.
async fn release(conn: &mut Connection, delete: Query) -> Result<u32> {
    let rows = delete.all(conn).await?;
    let due_at = conn.now() - std::time::Duration::from_millis(1);
    for row in &rows {
        let mail = SealedMail {
            id: row.get("id")?,
            person: row.get("person")?,
            what: row.get("what")?,
            sealed: row.get("sealed_mail")?,
        };
        outbox::insert(conn, mail, Urgency::Notice, due_at).await?;
    }
    Ok(rows.len() as u32)
}

/// Drops a person's paced mails of one kind.
pub(crate) async fn withdraw_paced(conn: &mut Connection, person: i64, what: &str) -> Result<()> {
    let delete = sql("DELETE FROM paced_mail WHERE person = $1 AND what = $2");
    delete.bind(person).bind(what).run(conn).await?;
    Ok(())
}

/// How many paced mails wait, counted up to `most`.
pub(crate) async fn paced_backlog(conn: &mut Connection, most: u32) -> Result<u32> {
    let select = sql("SELECT count(*) FROM (SELECT 1 FROM paced_mail LIMIT $1) waiting");
    Ok(select.bind(most).value(conn).await?.unwrap_or_default())
}
