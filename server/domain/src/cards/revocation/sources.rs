//! Where revocation lists come from: the files and URLs that the operator gave, and the URLs that
//! trusted cards and lists named.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use cardpass_pki::pem::{self, PemError};
use cardpass_pki::revocation::CLOCK_SKEW;
use cardpass_pki::revocation::crl::{Crl, CrlError, Packed};
use cardpass_pki::revocation::delta::{self, Fit};
use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{InternalError, Lock, Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::sha256;
use cardpass_system::files::{self, FileError};

use super::lists::{self, List, Loaded};
use super::named;
use crate::audit::{Actor, Change};
use crate::fetch::{self, FetchError, Limits};
use crate::state::{AppState, Connection};

const LIMITS: Limits = Limits { time: Duration::from_mins(2), bytes: 128 * 1024 * 1024 };
const SOONEST: Duration = Duration::from_mins(1);
/// After a failure, and after a node that began a download has gone silent.
const RETRY: Duration = Duration::from_mins(5);
/// A file may be missing on one node alone. Within this time a node that has it says so.
const FILE_GRACE: Duration = Duration::from_secs(30);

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

/// Why no list was taken from a place.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SourceError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("{place}: {cause}")]
    Pem { place: String, cause: PemError },
    #[error("{place}: {cause}")]
    Crl { place: String, cause: CrlError },
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Whether a place is no file.
pub fn is_url(place: &str) -> bool {
    place.contains("://")
}

/// The bytes at a place.
pub async fn read(place: &str) -> Result<Vec<u8>, SourceError> {
    if is_url(place) {
        return Ok(fetch::get(place, LIMITS).await?);
    }
    let path = PathBuf::from(place);
    Ok(apart(move || files::read(&path, LIMITS.bytes)).await?)
}

/// The lists at a place that any of `signers` has issued. There is at least one.
pub(crate) async fn lists_at(
    place: &str,
    mut signers: Vec<Certificate>,
    now: Time,
) -> Result<Vec<(List, Packed)>, SourceError> {
    let (file, place) = (read(place).await?, place.to_owned());
    signers.sort_by_key(Certificate::signer);
    signers.dedup_by_key(|it| it.signer());
    apart(move || {
        let unusable = |cause| SourceError::Crl { place: place.clone(), cause };
        let (mut found, mut foreign) = (Vec::new(), CrlError::Unreadable);
        let ders =
            pem::crls(file).map_err(|cause| SourceError::Pem { place: place.clone(), cause });
        for der in ders? {
            let crl = Crl::parse(&der).map_err(unusable)?;
            foreign = crl.foreign();
            for signer in signers.iter().filter(|signer| crl.is_issued_by(signer)) {
                // Stored, it would keep out every true list until its date.
                if crl.head.this_update > now + CLOCK_SKEW {
                    return Err(unusable(CrlError::Early(crl.head.this_update)));
                }
                let packed = crl.pack().map_err(unusable)?;
                found.push((
                    List::new(signer.signer(), &place, crl.head.clone(), sha256(&der), &packed),
                    packed,
                ));
            }
        }
        if found.is_empty() { Err(unusable(foreign)) } else { Ok(found) }
    })
    .await
}

/// Does long work on a thread that serves no request.
async fn apart<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(|error| error.try_into_panic()) {
        Ok(done) => done,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        Err(Err(_runtime_is_ending)) => std::future::pending().await,
    }
}

/// Every source.
pub async fn list(conn: &mut Connection) -> Result<Vec<Source>> {
    let select = "SELECT place, authority, learned, error, due_at, failing_since
                  FROM crl_source ORDER BY place";
    let rows = sql(select).all(conn).await?.into_iter();
    rows.map(|mut row| {
        Ok(Source {
            place: row.take()?,
            authority: AuthorityId(row.take()?),
            is_learned: row.take::<i64>()? == 1,
            error: row.maybe()?,
            due_at: row.take()?,
            failing_since: row.maybe()?,
        })
    })
    .collect()
}

/// Records a source of a signer's lists, which is next read at `due_at`.
pub(crate) async fn add(
    conn: &mut Connection,
    place: &str,
    signer: &Certificate,
    authority: AuthorityId,
    is_learned: bool,
    due_at: Time,
) -> Result<()> {
    sql("INSERT INTO crl_source (place, authority, signer, certificate, learned, due_at)
         SELECT $1, id, $3, $4, $5, $6 FROM authority WHERE id = $2 ON CONFLICT DO NOTHING")
    .bind(place)
    .bind(authority.0)
    .bind(signer.signer())
    .bind(signer.der())
    .bind(is_learned)
    .bind(due_at)
    .run(conn)
    .await
    .map(drop)
}

/// Well before a list goes stale, and at least as often as the settings say.
pub(crate) fn next_read(conn: &Connection, next_update: Time) -> Time {
    let longest = Duration::from_mins(conn.settings().cards.crl_refresh_minutes.into());
    conn.now() + (next_update.since(conn.now()) / 2).clamp(SOONEST, longest)
}

/// Reads a place again, and puts its lists in force. The outcome is noted for `trust list`.
pub async fn refresh(app: &AppState, actor: Actor, place: &str) -> Result<Loaded, SourceError> {
    let outcome = load(app, actor, place).await;
    if let Err(error) = &outcome
        && !matches!(error, SourceError::Internal(_))
    {
        let mut conn = app.write().await?;
        // A file may be missing on this node alone.
        if !matches!(error, SourceError::File(_)) {
            note(&mut conn, place, Some(error.to_string()), app.now() + RETRY).await?;
        }
        sql("UPDATE crl_source SET failing_since = $1 WHERE place = $2 AND failing_since IS NULL")
            .bind(conn.now())
            .bind(place)
            .run(&mut conn)
            .await?;
        conn.commit().await?;
    }
    outcome
}

/// [`refresh`], if the URL is due and no other node has begun on it.
pub async fn refresh_if_due(app: &AppState, place: &str) -> Result<(), SourceError> {
    let mut conn = app.write().await?;
    let lease =
        sql("UPDATE crl_source SET due_at = $1, busy_until = $1 WHERE place = $2 AND due_at <= $3");
    let is_ours =
        lease.bind(conn.now() + RETRY).bind(place).bind(conn.now()).run(&mut conn).await?;
    conn.commit().await?;
    if is_ours > 0 && refresh(app, Actor::System, place).await? == Loaded::Older {
        tracing::warn!("{place} has an older list than the stored one, which is kept");
    }
    Ok(())
}

/// The lists at a place, written to the store and not yet in force.
struct Staged<'a> {
    place: &'a str,
    lists: Vec<List>,
    signers: Vec<(Certificate, AuthorityId)>,
}

async fn load(app: &AppState, actor: Actor, place: &str) -> Result<Loaded, SourceError> {
    let staged = stage(app, place).await?;
    // A delta that builds on a later full list vouches for nobody without it, so that comes first.
    for behind in places_behind(&mut app.read(), &staged).await? {
        match stage(app, &behind).await {
            Ok(full) => _ = put_in_force(app, actor.clone(), full).await?,
            Err(error) => tracing::warn!("the full list for a delta was not taken: {error}"),
        }
    }
    Ok(put_in_force(app, actor, staged).await?)
}

/// The other places whose full lists are too old for the staged deltas.
async fn places_behind(conn: &mut Connection, staged: &Staged<'_>) -> Result<BTreeSet<String>> {
    let mut places = BTreeSet::new();
    for new in staged.lists.iter().filter(|list| list.head.is_delta()) {
        let is_behind = |full: &List| {
            delta::belongs_to(&new.head, &full.head, None)
                && Fit::of(&new.head, &full.head) == Fit::Ahead
        };
        let stored = lists::of(conn, new.signer).await?;
        places.extend(stored.into_iter().filter(is_behind).map(|full| full.place));
    }
    places.remove(staged.place);
    Ok(places)
}

async fn stage<'a>(app: &AppState, place: &'a str) -> Result<Staged<'a>, SourceError> {
    let (mut signers, mut is_learned) = (Vec::new(), true);
    let select = sql("SELECT certificate, authority, learned FROM crl_source WHERE place = $1");
    for mut row in select.bind(place).all(&mut app.read()).await? {
        let signer = Certificate::parse(&row.take::<Vec<u8>>()?).or(Err(lists::DAMAGED))?;
        signers.push((signer, AuthorityId(row.take()?)));
        is_learned &= row.take::<i64>()? == 1;
    }
    let certificates = signers.iter().map(|(signer, _)| signer.clone()).collect();
    let mut staged = Vec::new();
    for (mut list, packed) in lists_at(place, certificates, app.now()).await? {
        if is_learned {
            list.head.scope.narrow_to(place);
        }
        list.stage(app, packed).await?;
        staged.push(list);
    }
    Ok(Staged { place, lists: staged, signers })
}

async fn put_in_force(app: &AppState, actor: Actor, staged: Staged<'_>) -> Result<Loaded> {
    let Staged { place, lists: staged, signers } = staged;
    let mut change = Change::begin(app, actor).await?;
    change.lock(Lock::Trust).await?;
    let mut outcome = Loaded::Unchanged;
    for list in &staged {
        if let Some((signer, authority)) = signers.iter().find(|(ca, _)| ca.signer() == list.signer)
        {
            let named_before = named::deltas(&mut change, signer).await?;
            outcome = outcome.min(list.put_in_force(&mut change, *authority).await?);
            retire_earlier(&mut change, list, &Vec::from_iter(&staged)).await?;
            named::follow_deltas(&mut change, signer, *authority, named_before).await?;
        }
    }
    let next_update = staged.iter().map(|list| list.head.next_update).min().unwrap_or_default();
    let due_at = next_read(&change, next_update);
    note(&mut change, place, None, due_at).await?;
    let works = sql("UPDATE crl_source SET failing_since = NULL WHERE place = $1");
    works.bind(place).run(&mut change).await?;
    change.commit().await?;
    Ok(outcome)
}

/// When an issuer changes a list's scope, its place no longer gives the line that it gave.
pub(crate) async fn retire_earlier(change: &mut Change, new: &List, given: &[&List]) -> Result<()> {
    let is_over = |old: &List| {
        old.place == new.place
            && old.head.is_before(&new.head)
            && (old.head.is_delta() || !new.head.is_delta())
            && !given.iter().any(|list| list.is_in_line_with(old))
    };
    lists::discard(change, new.signer, is_over).await.map(drop)
}

async fn note(
    conn: &mut Connection,
    place: &str,
    error: Option<String>,
    due_at: Time,
) -> Result<()> {
    let update =
        sql("UPDATE crl_source SET error = $1, due_at = $2, busy_until = NULL WHERE place = $3");
    let due_at = if is_url(place) { due_at } else { Time::default() };
    update.bind(error).bind(due_at).bind(place).run(conn).await.map(drop)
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
