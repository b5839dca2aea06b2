//! What a server does by itself. Every job is safe to repeat, and to run on several nodes.
//!
//! Each runs in a tracing span with its name, so that a line of the log shows which job wrote it.

pub mod audit;
pub mod cards;
pub mod crls;
mod expiry;
pub mod ldap;
mod schedule;

use std::time::Duration;

use cardpass_admin::maintenance::{clock, keys};
use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_domain::lifecycle::{self, Urgency};
use cardpass_domain::mail::MailWorker;
use cardpass_domain::people::search;
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

pub use expiry::purge_expired;

use schedule::{Schedule, pause};

/// How soon a retry, or mail that another node or a command has queued, is noticed.
const MAIL_POLL: Duration = Duration::from_millis(500);
const CALENDAR_POLL: Duration = Duration::from_secs(2);
const CALENDAR_EVERY: Duration = Duration::from_hours(1);
const IMPORTS_POLL: Duration = Duration::from_secs(2);
const IMPORTS_EVERY: Duration = Duration::from_secs(30);
const CLOCK_POLL: Duration = Duration::from_secs(1);
const PRIMARY_POLL: Duration = Duration::from_secs(1);
const UPKEEP_RETRY: Duration = Duration::from_secs(30);

/// Empties the outbox until `stop`. The mails that are being sent are finished first.
pub async fn deliver_mail(mut worker: MailWorker, stop: CancellationToken) {
    let job = async {
        while !stop.is_cancelled() {
            if let Err(error) = worker.start_due().await {
                tracing::error!("the outbox cannot be read: {error}");
            }
            stop.run_until_cancelled(tokio::time::timeout(MAIL_POLL, worker.wait())).await;
        }
        worker.finish().await;
    };
    job.instrument(info_span!("deliver_mail")).await;
}

/// Locks, deletes and erases people when their time has come, and warns them before.
pub async fn follow_calendar(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut schedule = Schedule::every(CALENDAR_EVERY, Time(0));
        while pause(CALENDAR_POLL, &stop).await {
            if !app.doubts_clock()
                && schedule.is_due(app.now())
                && let Some(Err(error)) = stop.run_until_cancelled(run_calendar(&app)).await
            {
                tracing::error!("the life cycle was not followed: {error}");
            }
        }
    };
    job.instrument(info_span!("follow_calendar")).await;
}

async fn run_calendar(app: &AppState) -> Result<()> {
    lifecycle::run_calendar(app, &Actor::System).await?;
    lifecycle::rewrite_erased(app, Urgency::WhenCheap).await
}

/// Notices leaps of the clock, until it is dropped.
pub async fn watch_clock(mut watch: clock::Watch) {
    let job = async {
        loop {
            tokio::time::sleep(CLOCK_POLL).await;
            check_clock(&mut watch).await;
        }
    };
    job.instrument(info_span!("watch_clock")).await;
}

/// Checks the clock once. A failure is no error here, since other jobs report a database that is
/// down.
pub async fn check_clock(watch: &mut clock::Watch) {
    if let Err(error) = watch.look().await {
        tracing::debug!("the clock was not held against the database: {error}");
    }
}

/// Adds the people of an interrupted import to the search index.
pub async fn finish_imports(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut schedule = Schedule::every(IMPORTS_EVERY, app.now());
        while pause(IMPORTS_POLL, &stop).await {
            if schedule.is_due(app.now())
                && let Some(Err(error)) =
                    stop.run_until_cancelled(index_abandoned_import(&app)).await
            {
                tracing::error!("the people of an import were not indexed: {error}");
            }
        }
    };
    job.instrument(info_span!("finish_imports")).await;
}

async fn index_abandoned_import(app: &AppState) -> Result<()> {
    if search::is_abandoned(&mut app.read()).await? {
        search::catch_up(app, |_progress| {}).await?;
    }
    Ok(())
}

/// Notices when a standby of the database has been promoted.
pub async fn follow_primary(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(PRIMARY_POLL, &stop).await {
            stop.run_until_cancelled(app.store().follow_primary()).await;
        }
    };
    job.instrument(info_span!("follow_primary")).await;
}

/// Takes up the keys of a rotation. Other jobs report a database that is down.
pub async fn follow_keys(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(keys::FOLLOW_EVERY, &stop).await {
            let conn = &mut app.read();
            if let Some(Err(error @ InternalError::NewerKey)) =
                stop.run_until_cancelled(app.vault().follow(conn)).await
            {
                tracing::error!("this node is out of service: {error}");
                return;
            }
        }
    };
    job.instrument(info_span!("follow_keys")).await;
}

/// Does the database's upkeep, which otherwise falls to the requests.
pub async fn upkeep(app: AppState, stop: CancellationToken) {
    let job = async {
        while let Some(Err(error)) = stop.run_until_cancelled(app.store().upkeep()).await {
            tracing::error!("the database's upkeep has stopped, and will begin again: {error}");
            pause(UPKEEP_RETRY, &stop).await;
        }
    };
    job.instrument(info_span!("upkeep")).await;
}
