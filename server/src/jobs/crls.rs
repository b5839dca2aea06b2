//! Keeping the revocation lists fresh.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, SystemTime};

use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_domain::cards::revocation::lists::Loaded;
use cardpass_domain::cards::revocation::sources::{self, SourceError};
use cardpass_domain::cards::trust;
use cardpass_store::Result;
use cardpass_system::clock::Time;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::pause;

const POLL: Duration = Duration::from_secs(5);
/// Operators are warned this long before a list goes stale, and then this often.
const WARNING: Duration = Duration::from_hours(1);

/// Fetches each URL when it is due.
pub async fn fetch(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(POLL, &stop).await {
            if let Some(Err(error)) = stop.run_until_cancelled(fetch_due(&app)).await {
                tracing::error!("the revocation lists were not fetched: {error}");
            }
        }
    };
    job.instrument(info_span!("fetch_crls")).await;
}

async fn fetch_due(app: &AppState) -> Result<()> {
    for source in sources::list(&mut app.read()).await? {
        if sources::is_url(&source.place) && source.due_at <= app.now() {
            report(sources::refresh_if_due(app, &source.place).await)?;
        }
    }
    Ok(())
}

/// Loads a list whenever its file changes, and warns of lists that are running out.
pub async fn watch_files(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut watch = Watch::default();
        loop {
            if let Some(Err(error)) = stop.run_until_cancelled(watch.look(&app)).await {
                tracing::error!("the revocation lists were not checked: {error}");
            }
            if !pause(POLL, &stop).await {
                return;
            }
        }
    };
    job.instrument(info_span!("watch_crl_files")).await;
}

#[derive(Default)]
struct Watch {
    /// The version of each file when it was last read, or `None` if it did not open.
    seen: HashMap<String, Option<FileVersion>>,
    /// When a file is read again though it has not changed: its list may have been dated ahead.
    retry_at: HashMap<String, Time>,
    warned_at: Time,
}

impl Watch {
    async fn look(&mut self, app: &AppState) -> Result<()> {
        let all = sources::list(&mut app.read()).await?;
        let places = all.iter().map(|source| source.place.clone());
        let files: BTreeSet<String> = places.filter(|place| !sources::is_url(place)).collect();
        for place in files {
            let version = FileVersion::of(&place);
            let is_retried = self.retry_at.get(&place).is_some_and(|&at| at <= app.now());
            // If another node cannot read the file, reading it here shows that it still exists.
            let is_doubted = !self.retry_at.contains_key(&place)
                && all.iter().any(|source| source.place == place && source.failing_since.is_some());
            if self.seen.get(&place) == Some(&version) && !is_retried && !is_doubted {
                continue;
            }
            let outcome = sources::refresh(app, Actor::System, &place).await;
            self.retry_at.remove(&place);
            match outcome {
                Ok(Loaded::Older) => {
                    tracing::warn!("{place} has an older list than the stored one")
                }
                Ok(_) => {}
                Err(_) => {
                    self.retry_at.insert(place.clone(), app.now() + WARNING);
                }
            }
            report(outcome)?;
            self.seen.insert(place, version);
        }
        self.warn(app).await
    }

    async fn warn(&mut self, app: &AppState) -> Result<()> {
        if app.now().since(self.warned_at) < WARNING {
            return Ok(());
        }
        for authority in trust::list(&mut app.read()).await? {
            let until = trust::lists_good_until(&mut app.read(), &authority).await?;
            if let Some(until) = until.filter(|&until| until < app.now() + WARNING) {
                let name = authority.certificate.name();
                tracing::warn!(
                    "without a newer revocation list or OCSP, cards of {name:?} fail from {until}"
                );
                self.warned_at = app.now();
            }
        }
        Ok(())
    }
}

/// What tells whether a file has changed.
#[derive(PartialEq)]
struct FileVersion {
    modified: SystemTime,
    length: u64,
}

impl FileVersion {
    fn of(path: &str) -> Option<Self> {
        let metadata = std::fs::File::open(path).ok()?.metadata().ok()?;
        Some(Self { modified: metadata.modified().ok()?, length: metadata.len() })
    }
}

/// Logs the failure of one file or URL, so that it does not hold back the others.
fn report<T>(outcome: Result<T, SourceError>) -> Result<()> {
    match outcome {
        Err(SourceError::Internal(error)) => return Err(error),
        Err(error) => tracing::warn!("the stored revocation list is kept: {error}"),
        Ok(_) => {}
    }
    Ok(())
}
