//! Limits on how often something may be tried, shared by all nodes.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{Result, generate_id, sql};
use cardpass_system::clock::Time;

use crate::audit::{Change, LockedPerson};
use crate::ids::PersonId;
use crate::state::Connection;

/// Twice the longest window.
const KEPT_FOR: Duration = Duration::from_hours(2);

/// After `tries` within `window`, none is let through for another `window`.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    /// Keeps its tries apart from those of other limits.
    pub label: HashLabel,
    /// How many tries are let through.
    pub tries: u32,
    /// Within how long they count, and how long the block lasts.
    pub window: Duration,
}

/// A try that was let through, and counts.
#[derive(Debug)]
pub struct Attempt {
    id: i64,
    /// Whether it reaches the limit, so that the next is refused.
    pub is_last: bool,
}

impl Limit {
    /// Counts a person's try, unless the limit is reached.
    pub async fn admit(self, change: &mut Change, locked: LockedPerson) -> Result<Option<Attempt>> {
        self.admit_under(change, Some(locked), &[&locked.id().0.to_be_bytes()]).await
    }

    /// Counts a try under any key, unless the limit is reached. With an `owner`, the try is stored
    /// as that person's, so that `purge` removes it. The count is exact only for a key that a
    /// person's lock covers.
    pub async fn admit_under(
        self,
        change: &mut Change,
        owner: Option<LockedPerson>,
        key: &[&[u8]],
    ) -> Result<Option<Attempt>> {
        let tag = change.vault().keyed_hash(self.label, key);
        let now = change.now();
        let select = sql("SELECT at FROM attempt WHERE tag = $1 ORDER BY at DESC LIMIT $2");
        let times: Vec<Time> = select.bind(tag).bind(self.tries).values(change).await?;
        if self.block_end(&times).is_some_and(|end| now < end) {
            return Ok(None);
        }
        let id = generate_id();
        let insert =
            sql("INSERT INTO attempt (id, tag, at, what, person) VALUES ($1, $2, $3, $4, $5)");
        insert
            .bind(id)
            .bind(tag)
            .bind(now)
            .bind(self.label.as_str())
            .bind(owner.map(LockedPerson::id))
            .run(change)
            .await?;
        Ok(Some(Attempt { id, is_last: self.count_before(now, &times) + 1 >= self.tries }))
    }

    /// When the last of a person's blocks under this limit ends, if there is one.
    pub async fn blocked_until(
        self,
        conn: &mut Connection,
        person: PersonId,
    ) -> Result<Option<Time>> {
        let select = sql("SELECT tag, at FROM attempt WHERE person = $1 AND what = $2
                          ORDER BY at DESC LIMIT 10000");
        let mut by_key: HashMap<Vec<u8>, Vec<Time>> = HashMap::new();
        for row in select.bind(person).bind(self.label.as_str()).all(conn).await? {
            by_key.entry(row.get("tag")?).or_default().push(row.get("at")?);
        }
        let last = by_key.values().filter_map(|times| self.block_end(times)).max();
        Ok(last.filter(|&end| conn.now() < end))
    }

    /// `times` are those of one key's tries, newest first.
    fn block_end(self, times: &[Time]) -> Option<Time> {
        let last = *times.first()?;
        (self.count_before(last, times) >= self.tries).then(|| last + self.window)
    }

    fn count_before(self, end: Time, times: &[Time]) -> u32 {
        times.iter().filter(|&&at| end.since(at) < self.window).count() as u32
    }
}

/// Removes a person's tries under one limit or under all, and says whether there were any.
pub(crate) async fn purge(
    change: &mut Change,
    locked: LockedPerson,
    limit: Option<Limit>,
) -> Result<bool> {
    let person = locked.id();
    let delete = sql("DELETE FROM attempt WHERE person = $1 AND what = coalesce($2, what)");
    Ok(delete.bind(person).bind(limit.map(|limit| limit.label.as_str())).run(change).await? > 0)
}

impl Attempt {
    /// Takes back a try that turned out not to be a failure.
    pub async fn refund(&self, change: &mut Change) -> Result<()> {
        sql("DELETE FROM attempt WHERE id = $1").bind(self.id).run(change).await?;
        Ok(())
    }
}

/// Removes the tries that no longer count.
pub async fn purge_old(conn: &mut Connection) -> Result<()> {
    sql("DELETE FROM attempt WHERE at < $1").bind(conn.now() - KEPT_FOR).run(conn).await?;
    Ok(())
}
