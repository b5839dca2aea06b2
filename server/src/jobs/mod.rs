//! What a server does by itself. Every job is safe to repeat, and to run on several nodes.

pub mod audit;
pub mod cards;
pub mod crls;
pub mod ldap;

use std::time::Duration;

use cardpass_admin::maintenance::{clock, keys};
use cardpass_admin::provisioning::file::upload;
use cardpass_domain::audit::Actor;
use cardpass_domain::cards::revocation;
use cardpass_domain::credentials::activation;
use cardpass_domain::lifecycle::{self, Urgency};
use cardpass_domain::login::{self, session};
use cardpass_domain::mail::{self, MailWorker};
use cardpass_domain::people::{attempts, email_change, one_time_token, password, search};
use cardpass_domain::{AppState, approvals, sso, staff, verification};
use cardpass_store::encryption::data_keys;
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;
use tokio_util::sync::CancellationToken;

/// How soon mail of another node or of a command, and a retry, is noticed.
const MAIL_POLL: Duration = Duration::from_millis(500);
const TIDY_EVERY: Duration = Duration::from_secs(30);
const CALENDAR_POLL: Duration = Duration::from_secs(2);
const CALENDAR_EVERY: Duration = Duration::from_hours(1);
const CLOCK_POLL: Duration = Duration::from_secs(1);
const PRIMARY_POLL: Duration = Duration::from_secs(1);

/// Empties the outbox until `stop`. The mails that are being sent are finished first.
pub async fn deliver_mail(mut worker: MailWorker, stop: CancellationToken) {
    while !stop.is_cancelled() {
        if let Err(fault) = worker.start_due().await {
            tracing::error!("the outbox cannot be read: {fault}");
        }
        stop.run_until_cancelled(tokio::time::timeout(MAIL_POLL, worker.wait())).await;
    }
    worker.finish().await;
}

/// Removes what has run out.
pub async fn tidy(app: AppState, stop: CancellationToken) {
    while pause(TIDY_EVERY, &stop).await {
        if app.doubts_clock() {
            continue;
        }
        let outcomes = stop.run_until_cancelled(tidy_once(&app)).await;
        for fault in outcomes.into_iter().flatten().filter_map(Result::err) {
            tracing::error!("what has run out was not removed: {fault}");
        }
    }
}

/// One step that keeps failing does not hold back the others.
async fn tidy_once(app: &AppState) -> [Result<()>; 6] {
    [
        activation::cancel_abandoned(app).await,
        verification::purge_old_answers(app).await,
        approvals::purge_old(app).await,
        revocation::tidy(app).await,
        password::warn_of_expiry(app).await,
        purge_expired(app).await,
    ]
}

async fn purge_expired(app: &AppState) -> Result<()> {
    let mut conn = app.write().await?;
    data_keys::purge_handovers(&mut conn, app.now()).await?;
    mail::purge_old(&mut conn).await?;
    one_time_token::purge_expired(&mut conn).await?;
    attempts::purge_old(&mut conn).await?;
    email_change::purge_expired(&mut conn).await?;
    session::purge_ended(&mut conn).await?;
    sso::purge_expired(&mut conn).await?;
    staff::session::purge_ended(&mut conn).await?;
    upload::purge_expired(&mut conn).await?;
    login::purge_expired_tickets(&mut conn).await?;
    conn.commit().await
}

/// Locks, deletes and erases people when their time has come, and warns them before.
pub async fn follow_calendar(app: AppState, stop: CancellationToken) {
    let mut schedule = Schedule::every(CALENDAR_EVERY, Time(0));
    while pause(CALENDAR_POLL, &stop).await {
        if !app.doubts_clock()
            && schedule.is_due(app.now())
            && let Some(Err(fault)) = stop.run_until_cancelled(run_calendar(&app)).await
        {
            tracing::error!("the life cycle was not followed: {fault}");
        }
    }
}

async fn run_calendar(app: &AppState) -> Result<()> {
    lifecycle::run_calendar(app, &Actor::System).await?;
    lifecycle::rewrite_erased(app, Urgency::WhenCheap).await
}

/// Notices leaps of the clock, until it is dropped.
pub async fn watch_clock(mut watch: clock::Watch) {
    loop {
        tokio::time::sleep(CLOCK_POLL).await;
        look_at_clock(&mut watch).await;
    }
}

/// Other jobs report a database that is down.
pub async fn look_at_clock(watch: &mut clock::Watch) {
    if let Err(fault) = watch.look().await {
        tracing::debug!("the clock was not held against the database: {fault}");
    }
}

/// Adds the search's words that an import which was cut off has left out.
pub async fn finish_imports(app: AppState, stop: CancellationToken) {
    let mut schedule = Schedule::every(TIDY_EVERY, app.now());
    while pause(CALENDAR_POLL, &stop).await {
        if schedule.is_due(app.now())
            && let Some(Err(fault)) = stop.run_until_cancelled(catch_up(&app)).await
        {
            tracing::error!("the people of an import were not indexed: {fault}");
        }
    }
}

async fn catch_up(app: &AppState) -> Result<()> {
    let is_abandoned = search::is_abandoned(&mut app.read()).await?;
    if is_abandoned { search::catch_up(app, drop).await } else { Ok(()) }
}

/// Notices when a standby of the database has been promoted.
pub async fn follow_primary(app: AppState, stop: CancellationToken) {
    while pause(PRIMARY_POLL, &stop).await {
        stop.run_until_cancelled(app.store().follow_primary()).await;
    }
}

/// Takes up the keys of a rotation. Other jobs report a database that is down.
pub async fn follow_keys(app: AppState, stop: CancellationToken) {
    while pause(keys::FOLLOW_EVERY, &stop).await {
        let conn = &mut app.read();
        if let Some(Err(fault @ InternalError::NewerKey)) =
            stop.run_until_cancelled(app.vault().follow(conn)).await
        {
            return tracing::error!("this node is out of service: {fault}");
        }
    }
}

/// Does the database's upkeep, which otherwise falls to the requests.
pub async fn upkeep(app: AppState, stop: CancellationToken) {
    while let Some(Err(fault)) = stop.run_until_cancelled(app.store().upkeep()).await {
        tracing::error!("the database's upkeep has stopped, and will begin again: {fault}");
        pause(TIDY_EVERY, &stop).await;
    }
}

/// Waits, and says whether to go on.
async fn pause(span: Duration, stop: &CancellationToken) -> bool {
    stop.run_until_cancelled(tokio::time::sleep(span)).await.is_some()
}

/// When a job is due, by the installation's clock.
struct Schedule {
    period: Duration,
    last: Time,
}

impl Schedule {
    fn every(period: Duration, from: Time) -> Self {
        Self { period, last: from }
    }

    /// True once a period. A clock that is set back holds the job up for one period at most.
    fn is_due(&mut self, now: Time) -> bool {
        let is_due = now.since(self.last) >= self.period;
        if is_due || now < self.last {
            self.last = now;
        }
        is_due
    }
}
