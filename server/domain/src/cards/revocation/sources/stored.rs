//! The stored sources, and how each fared when it was last read.

use std::time::Duration;

use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{Query, Result, sql};
use cardpass_system::clock::Time;

use super::read::is_url;
use crate::state::Connection;

/// The shortest time between two downloads from one URL.
const SOONEST: Duration = Duration::from_mins(1);
/// A file may be missing on one node alone. Within this time a node that has it says so.
const FILE_GRACE: Duration = Duration::from_secs(30);
/// The most addresses that are taken from cards and lists.
const MAX_LEARNED: u32 = 4096;

/// A file or a URL, for the lists of one signer.
#[derive(Debug, Clone)]
pub struct Source {
    /// An absolute path, or a URL.
    pub place: String,
    /// The trusted authority that it serves.
    pub authority: AuthorityId,
    /// Whether a card or a list named it.
    pub is_learned: bool,
    /// Why it failed when it was last read.
    pub error: Option<String>,
    /// When a URL is fetched next.
    pub due_at: Time,
    /// Since when it has given no list.
    pub failing_since: Option<Time>,
}

/// Every source.
pub async fn list(conn: &mut Connection) -> Result<Vec<Source>> {
    let select = sql("SELECT place, authority, learned, error, due_at, failing_since
                      FROM crl_source ORDER BY place");
    let mut sources = Vec::new();
    for row in select.all(conn).await? {
        sources.push(Source {
            place: row.get("place")?,
            authority: AuthorityId(row.get("authority")?),
            is_learned: row.get("learned")?,
            error: row.optional("error")?,
            due_at: row.get("due_at")?,
            failing_since: row.optional("failing_since")?,
        });
    }
    Ok(sources)
}

/// A file of revocation lists that no node can read.
#[derive(Debug, Clone)]
pub struct UnreadableFile {
    /// As it was given to `trust add`, made absolute.
    pub path: String,
    /// When a node first failed to read it.
    pub since: Time,
}

/// The operator's files that have gone, or no longer give a list. The stored lists stay in force
/// until they go stale.
pub async fn unreadable_files(conn: &mut Connection) -> Result<Vec<UnreadableFile>> {
    let now = conn.now();
    let mut files = Vec::new();
    for source in list(conn).await?.into_iter().filter(|source| !is_url(&source.place)) {
        let is_recent = |since: &Time| (now - FILE_GRACE..now + FILE_GRACE).contains(since);
        if let Some(since) = source.failing_since.filter(|since| !is_recent(since)) {
            files.push(UnreadableFile { path: source.place, since: since.min(now) });
        }
    }
    files.dedup_by(|one, other| one.path == other.path);
    Ok(files)
}

/// The places that the operator gave for a signer's lists.
pub async fn given_places(conn: &mut Connection, signer: &Certificate) -> Result<Vec<String>> {
    let select = sql("SELECT place FROM crl_source WHERE signer = $1 AND learned = 0");
    select.bind(signer.signer()).values(conn).await
}

/// Records a place that the operator gave, and whose list goes stale at `next_update`.
pub async fn add_given(
    conn: &mut Connection,
    place: &str,
    signer: &Certificate,
    authority: AuthorityId,
    next_update: Time,
) -> Result<()> {
    let due_at = if is_url(place) { next_read(conn, next_update) } else { Time::default() };
    insert(place, signer, authority).bind(false).bind(due_at).run(conn).await?;
    Ok(())
}

/// Records a URL that a card or a list named. It is due at once.
pub async fn add_learned(
    conn: &mut Connection,
    url: &str,
    signer: &Certificate,
    authority: AuthorityId,
) -> Result<()> {
    let count = sql("SELECT count(*) FROM crl_source WHERE learned = 1");
    if count.value(conn).await? >= Some(MAX_LEARNED) {
        tracing::warn!("{url} is not fetched: cards and lists have named {MAX_LEARNED} lists");
        return Ok(());
    }
    insert(url, signer, authority).bind(true).bind(Time::default()).run(conn).await?;
    Ok(())
}

/// The statement that adds a source. The caller binds `learned` and `due_at`.
fn insert(place: &str, signer: &Certificate, authority: AuthorityId) -> Query {
    sql("INSERT INTO crl_source (place, authority, signer, certificate, learned, due_at)
         SELECT $1, id, $3, $4, $5, $6 FROM authority WHERE id = $2 ON CONFLICT DO NOTHING")
    .bind(place)
    .bind(authority.0)
    .bind(signer.signer())
    .bind(signer.der())
}

/// When to read a list again: well before it goes stale, and at least as often as the settings say.
pub(super) fn next_read(conn: &Connection, next_update: Time) -> Time {
    let longest = Duration::from_mins(conn.settings().cards.crl_refresh_minutes.into());
    conn.now() + (next_update.since(conn.now()) / 2).clamp(SOONEST, longest)
}

/// Records how reading a place ended and when it is next due, and releases its lease.
pub(super) async fn note_outcome(
    conn: &mut Connection,
    place: &str,
    error: Option<String>,
    due_at: Time,
) -> Result<()> {
    let update =
        sql("UPDATE crl_source SET error = $1, due_at = $2, busy_until = NULL WHERE place = $3");
    let due_at = if is_url(place) { due_at } else { Time::default() };
    update.bind(error).bind(due_at).bind(place).run(conn).await?;
    Ok(())
}
