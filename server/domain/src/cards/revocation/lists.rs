//! The stored revocation lists, each under the name and key of its signer.
//!
//! A list is written in short transactions beside the one in force, and then takes its place in
//! one step. So a long list holds up no verification, and a look-up never sees half of one.

use std::time::Duration;

use cardpass_pki::revocation::crl::{self, Entry, Head, Packed};
use cardpass_pki::revocation::delta::Reading;
use cardpass_pki::revocation::{Statement, StatusQuery};
use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{BulkRows, InternalError, Result, Row, generate_id, row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use crate::audit::{Change, Event, Kind};
use crate::state::{AppState, Connection};

/// About half a megabyte.
const PARTS_AT_ONCE: usize = 64;
/// A list that has not come into force by then never will.
const STAGED_FOR: Duration = Duration::from_hours(1);
/// For the look-ups that began before it was replaced.
const KEPT_AFTER_USE: Duration = Duration::from_mins(1);

/// A list in the store.
#[derive(Clone)]
pub struct List {
    pub id: i64,
    pub signer: Digest,
    /// Where it was read. Each place has a line of lists of its own.
    pub place: String,
    pub head: Head,
    pub digest: Digest,
    pub entries: u32,
    pub parts: u32,
}

/// What became of a list that was offered to the store.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loaded {
    /// It is now in force.
    New,
    /// The store has a later one, and keeps that.
    Older,
    /// The store had it already.
    Unchanged,
}

macro_rules! select_lists {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, signer, place, this_update, next_update, number, scope, base_number,
                    delta_urls, digest, entries, parts
             FROM crl WHERE discard_at IS NULL AND ",
            $rest
        ))
    };
}

/// A signer's lists that are in force.
pub async fn of(conn: &mut Connection, signer: Digest) -> Result<Vec<List>> {
    select_lists!("signer = $1").bind(signer).all(conn).await?.into_iter().map(List::read).collect()
}

/// The lists in force whose cards have not been looked for yet.
pub async fn unswept(conn: &mut Connection) -> Result<Vec<List>> {
    select_lists!("swept = 0").all(conn).await?.into_iter().map(List::read).collect()
}

/// A signer's full lists that cover the certificate, and their deltas.
pub(crate) async fn about(
    conn: &mut Connection,
    question: &StatusQuery<'_>,
    signer: &Certificate,
) -> Result<Vec<List>> {
    Ok(question.lists_among(signer, of(conn, signer.signer()).await?, |list| &list.head))
}

pub(crate) async fn words(
    conn: &mut Connection,
    question: &StatusQuery<'_>,
    now: Time,
) -> Result<Vec<Statement>> {
    let mut words = Vec::new();
    for &signer in &question.list_signers {
        let lists = about(conn, question, signer).await?;
        let mut readings = Vec::new();
        for list in &lists {
            let entry = list.look_up(conn, question.certificate.serial()).await?;
            readings.push(Reading { head: &list.head, entry });
        }
        words.extend(question.words_of(signer, &readings, now));
    }
    Ok(words)
}

impl List {
    pub fn new(signer: Digest, place: &str, head: Head, digest: Digest, packed: &Packed) -> Self {
        let (entries, parts) = (packed.entries, packed.parts.len() as u32);
        Self { id: generate_id(), signer, place: place.to_owned(), head, digest, entries, parts }
    }

    fn read(mut row: Row) -> Result<Self> {
        let urls = |json: String| serde_json::from_str(&json).or(Err(DAMAGED));
        Ok(Self {
            id: row.take()?,
            signer: row.take()?,
            place: row.take()?,
            head: Head {
                this_update: row.take()?,
                next_update: row.take()?,
                number: row.take()?,
                scope: row.json("revocation list")?,
                base_number: row.maybe()?,
                delta_urls: row.maybe()?.map(urls).transpose()?,
            },
            digest: row.take()?,
            entries: row.take()?,
            parts: row.take()?,
        })
    }

    pub async fn part(&self, conn: &mut Connection, part: usize) -> Result<Vec<u8>> {
        let select = sql("SELECT entries FROM crl_part WHERE crl = $1 AND part = $2");
        select.bind(self.id).bind(part as u32).value(conn).await?.ok_or(DAMAGED)
    }

    pub async fn look_up(&self, conn: &mut Connection, serial: &[u8]) -> Result<Option<Entry>> {
        let part = self.part(conn, crl::part_of(serial, self.parts as usize)).await?;
        crl::look_up(&part, serial).ok_or(DAMAGED)
    }

    /// What would become of it, and the list in force that it would replace.
    async fn compare(&self, conn: &mut Connection) -> Result<(Loaded, Option<i64>)> {
        let lists = of(conn, self.signer).await?;
        Ok(match lists.iter().find(|stored| stored.is_in_line_with(self)) {
            Some(stored) if stored.digest == self.digest && stored.head == self.head => {
                (Loaded::Unchanged, None)
            }
            Some(stored) if self.head.is_before(&stored.head) => (Loaded::Older, None),
            stored => (Loaded::New, stored.map(|stored| stored.id)),
        })
    }

    /// Whether two lists of one signer are issues of one series, from one place.
    pub fn is_in_line_with(&self, other: &Self) -> bool {
        self.place == other.place && self.head.is_in_line_with(&other.head)
    }

    /// Writes it without putting it in force, unless it would not replace what is there.
    pub async fn stage(&self, app: &AppState, packed: Packed) -> Result<()> {
        if self.compare(&mut app.read()).await?.0 != Loaded::New {
            return Ok(());
        }
        let mut conn = app.write().await?;
        sql(
            "INSERT INTO crl (id, signer, this_update, next_update, number, scope, digest, entries,
                              parts, discard_at, place, base_number, delta_urls)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)",
        )
        .bind(self.id)
        .bind(self.signer)
        .bind(self.head.this_update)
        .bind(self.head.next_update)
        .bind(&self.head.number[..])
        .bind_json(&self.head.scope)
        .bind(self.digest)
        .bind(self.entries)
        .bind(self.parts)
        .bind(conn.now() + STAGED_FOR)
        .bind(self.place.as_str())
        .bind(self.head.base_number.as_deref())
        .bind(self.head.delta_urls.as_ref().map(|urls| serde_json::json!(urls).to_string()))
        .run(&mut conn)
        .await?;
        let mut parts = packed.parts.into_iter().enumerate();
        loop {
            let some = Vec::from_iter(parts.by_ref().take(PARTS_AT_ONCE));
            let rows = some.into_iter().map(|(part, entries)| row![self.id, part as u32, entries]);
            let insert = "INSERT INTO crl_part (crl, part, entries) SELECT * FROM given";
            BulkRows::new("crl, part, entries", rows).run(insert, &mut conn).await?;
            conn.commit().await?;
            if parts.len() == 0 {
                return Ok(());
            }
            app.store().give_way().await;
            conn = app.write().await?;
        }
    }

    /// Replaces the list before it in its line, unless that is newer. The caller holds the lock of
    /// trust.
    pub async fn put_in_force(
        &self,
        change: &mut Change,
        authority: AuthorityId,
    ) -> Result<Loaded> {
        let (loaded, replaced) = self.compare(change).await?;
        if loaded != Loaded::New {
            return Ok(loaded);
        }
        let discard = sql("UPDATE crl SET discard_at = $1 WHERE id = $2");
        discard.bind(change.now() + KEPT_AFTER_USE).bind(replaced).run(change).await?;
        let adopt = sql("UPDATE crl SET discard_at = NULL WHERE id = $1
                         AND parts = (SELECT count(*) FROM crl_part WHERE crl = $1)");
        if adopt.bind(self.id).run(change).await? != 1 {
            return Err(DAMAGED);
        }
        if !self.head.is_delta() {
            // A delta that was ahead of its full list may count from now on.
            let again =
                sql("UPDATE crl SET swept = 0 WHERE signer = $1 AND base_number IS NOT NULL");
            again.bind(self.signer).run(change).await?;
        }
        change.record(
            Event::new(Kind::CrlLoaded)
                .with("authority", authority)
                .with("sha256", hex::encode(self.digest))
                .with("entries", self.entries)
                .with("delta", self.head.is_delta())
                .with("next_update", self.head.next_update),
        );
        Ok(loaded)
    }
}

pub const DAMAGED: InternalError = InternalError::Damaged("revocation list");

/// Has a list that the operator now gives from another place compete with the one before it.
pub async fn move_to_new_places(change: &mut Change, given: &[&List]) -> Result<()> {
    for new in given {
        let mut stored = of(change, new.signer).await?;
        stored.retain(|old| old.head.is_in_line_with(&new.head));
        if stored.iter().all(|it| it.place != new.place)
            && let Some(old) =
                stored.iter().find(|old| given.iter().all(|it| it.place != old.place))
        {
            let update = sql("UPDATE crl SET place = $1 WHERE id = $2");
            update.bind(new.place.as_str()).bind(old.id).run(change).await?;
        }
    }
    Ok(())
}

/// Takes some of a signer's lists out of force, and says whether there were any.
pub async fn discard(
    change: &mut Change,
    signer: Digest,
    is_over: impl Fn(&List) -> bool,
) -> Result<bool> {
    let mut lists = of(change, signer).await?;
    lists.retain(is_over);
    for list in &lists {
        let update = sql("UPDATE crl SET discard_at = $1 WHERE id = $2");
        update.bind(change.now() + KEPT_AFTER_USE).bind(list.id).run(change).await?;
    }
    Ok(!lists.is_empty())
}

pub(crate) async fn purge_discarded(app: &AppState) -> Result<()> {
    let next = || sql("SELECT id FROM crl WHERE discard_at < $1 LIMIT 1").bind(app.now());
    while let Some(id) = next().value::<i64>(&mut app.read()).await? {
        let mut conn = app.write().await?;
        let delete = sql("DELETE FROM crl_part WHERE crl = $1 AND part IN
                          (SELECT part FROM crl_part WHERE crl = $1 LIMIT $2)");
        if delete.bind(id).bind(PARTS_AT_ONCE as u32).run(&mut conn).await? == 0 {
            sql("DELETE FROM crl WHERE id = $1").bind(id).run(&mut conn).await?;
        }
        conn.commit().await?;
    }
    Ok(())
}
