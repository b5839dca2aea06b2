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
use crate::cards::trust_lock::TrustLock;
use crate::state::{AppState, Connection};

pub(in crate::cards) const DAMAGED: InternalError = InternalError::Damaged("revocation list");
/// About half a megabyte.
const PARTS_AT_ONCE: usize = 64;
/// A list that has not come into force by then never will.
const STAGED_FOR: Duration = Duration::from_hours(1);
/// How long a replaced list is kept, for the look-ups that began before it was replaced.
const KEPT_AFTER_USE: Duration = Duration::from_mins(1);

/// A list in the store.
#[derive(Clone)]
pub(in crate::cards) struct List {
    pub id: i64,
    /// The hash of its signer's name and key.
    pub signer: Digest,
    /// The path or URL where it was read. It replaces only a list from the same place.
    pub place: String,
    pub head: Head,
    /// The SHA-256 of its DER.
    pub digest: Digest,
    /// How many entries it has.
    pub entries: u32,
    /// In how many parts those are stored.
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
pub(in crate::cards) async fn of(conn: &mut Connection, signer: Digest) -> Result<Vec<List>> {
    let rows = select_lists!("signer = $1").bind(signer).all(conn).await?;
    rows.iter().map(List::read).collect()
}

/// The lists in force whose cards have not been looked for yet.
pub(in crate::cards) async fn unswept(conn: &mut Connection) -> Result<Vec<List>> {
    let rows = select_lists!("swept = 0").all(conn).await?;
    rows.iter().map(List::read).collect()
}

/// A signer's full lists that cover the certificate, and their deltas.
pub(in crate::cards) async fn about(
    conn: &mut Connection,
    query: &StatusQuery<'_>,
    signer: &Certificate,
) -> Result<Vec<List>> {
    Ok(query.lists_among(signer, of(conn, signer.signer()).await?, |list| &list.head))
}

/// What the lists in force say about a certificate.
pub(in crate::cards) async fn statements(
    conn: &mut Connection,
    query: &StatusQuery<'_>,
    now: Time,
) -> Result<Vec<Statement>> {
    let mut statements = Vec::new();
    for &signer in &query.list_signers {
        let lists = about(conn, query, signer).await?;
        let mut readings = Vec::new();
        for list in &lists {
            let entry = list.look_up(conn, query.certificate.serial()).await?;
            readings.push(Reading { head: &list.head, entry });
        }
        statements.extend(query.statements_of(signer, &readings, now));
    }
    Ok(statements)
}

impl List {
    /// A list with a new id, which is not stored yet.
    pub fn new(signer: Digest, place: &str, head: Head, digest: Digest, packed: &Packed) -> Self {
        let entries = packed.entries;
        let parts = packed.parts.len() as u32;
        Self { id: generate_id(), signer, place: place.to_owned(), head, digest, entries, parts }
    }

    fn read(row: &Row) -> Result<Self> {
        let urls = |json: String| serde_json::from_str(&json).or(Err(DAMAGED));
        Ok(Self {
            id: row.get("id")?,
            signer: row.get("signer")?,
            place: row.get("place")?,
            head: Head {
                this_update: row.get("this_update")?,
                next_update: row.get("next_update")?,
                number: row.get("number")?,
                scope: row.get_json("scope", "revocation list")?,
                base_number: row.optional("base_number")?,
                delta_urls: row.optional("delta_urls")?.map(urls).transpose()?,
            },
            digest: row.get("digest")?,
            entries: row.get("entries")?,
            parts: row.get("parts")?,
        })
    }

    /// One part of its entries.
    pub async fn part(&self, conn: &mut Connection, part: usize) -> Result<Vec<u8>> {
        let select = sql("SELECT entries FROM crl_part WHERE crl = $1 AND part = $2");
        select.bind(self.id).bind(part as u32).value(conn).await?.ok_or(DAMAGED)
    }

    /// Its entry for a serial number, if it has one.
    pub async fn look_up(&self, conn: &mut Connection, serial: &[u8]) -> Result<Option<Entry>> {
        let part = self.part(conn, crl::part_of(serial, self.parts as usize)).await?;
        crl::look_up(&part, serial).ok_or(DAMAGED)
    }

    /// The list in force of the same series, which this one would replace.
    async fn predecessor(&self, conn: &mut Connection) -> Result<Option<Self>> {
        let lists = of(conn, self.signer).await?;
        Ok(lists.into_iter().find(|stored| stored.is_same_series(self)))
    }

    /// What would become of it, given its predecessor.
    fn compare(&self, predecessor: Option<&Self>) -> Loaded {
        let Some(stored) = predecessor else { return Loaded::New };
        if stored.digest == self.digest && stored.head == self.head {
            Loaded::Unchanged
        } else if self.head.is_before(&stored.head) {
            Loaded::Older
        } else {
            Loaded::New
        }
    }

    /// Whether two lists of one signer are issues of one series, from one place.
    pub fn is_same_series(&self, other: &Self) -> bool {
        self.place == other.place && self.head.is_same_series(&other.head)
    }

    /// Writes it without putting it in force, unless it would not replace what is there.
    pub async fn stage(&self, app: &AppState, packed: Packed) -> Result<()> {
        let predecessor = self.predecessor(&mut app.read()).await?;
        if self.compare(predecessor.as_ref()) != Loaded::New {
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
            let some: Vec<_> = parts.by_ref().take(PARTS_AT_ONCE).collect();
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

    /// Puts a staged list in force in place of its predecessor, unless that is the same or newer.
    pub async fn put_in_force(
        &self,
        change: &mut Change,
        _lock: &TrustLock,
        authority: AuthorityId,
    ) -> Result<Loaded> {
        let predecessor = self.predecessor(change).await?;
        let loaded = self.compare(predecessor.as_ref());
        if loaded != Loaded::New {
            return Ok(loaded);
        }
        let replaced = predecessor.map(|list| list.id);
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

/// When the operator gives a list from a new place, moves the stored list of its series there. The
/// two are then compared, so that an older list cannot replace a newer one.
pub(in crate::cards) async fn move_to_new_places(
    change: &mut Change,
    _lock: &TrustLock,
    given: &[&List],
) -> Result<()> {
    for new in given {
        let mut stored = of(change, new.signer).await?;
        stored.retain(|old| old.head.is_same_series(&new.head));
        if stored.iter().any(|old| old.place == new.place) {
            continue;
        }
        let is_abandoned = |old: &&List| given.iter().all(|list| list.place != old.place);
        if let Some(old) = stored.iter().find(is_abandoned) {
            let update = sql("UPDATE crl SET place = $1 WHERE id = $2");
            update.bind(new.place.as_str()).bind(old.id).run(change).await?;
        }
    }
    Ok(())
}

/// Takes out of force the earlier lists from the place of `new` whose series is no longer among
/// those `given`. That happens when an issuer changes the scope of its list.
pub(in crate::cards) async fn retire_earlier(
    change: &mut Change,
    lock: &TrustLock,
    new: &List,
    given: &[&List],
) -> Result<()> {
    let is_over = |old: &List| {
        old.place == new.place
            && old.head.is_before(&new.head)
            && (old.head.is_delta() || !new.head.is_delta())
            && !given.iter().any(|list| list.is_same_series(old))
    };
    discard(change, lock, new.signer, is_over).await?;
    Ok(())
}

/// Takes some of a signer's lists out of force, and returns whether there were any.
pub(in crate::cards) async fn discard(
    change: &mut Change,
    _lock: &TrustLock,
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

/// Deletes the lists that are no longer needed, in short transactions.
pub(in crate::cards) async fn purge_discarded(app: &AppState) -> Result<()> {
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
