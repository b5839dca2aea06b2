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
use cardpass_domain::mail::{self, Courier};
use cardpass_domain::people::{attempts, email_change, one_time_token, password, search};
use cardpass_domain::{Instance, approvals, sso, staff, verification};
use cardpass_store::encryption::data_keys;
use cardpass_store::{Fault, Result};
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
pub async fn deliver_mail(mut courier: Courier, stop: CancellationToken) {
    while !stop.is_cancelled() {
        if let Err(fault) = courier.start_due().await {
            tracing::error!("the outbox cannot be read: {fault}");
        }
        stop.run_until_cancelled(tokio::time::timeout(MAIL_POLL, courier.wait())).await;
    }
    courier.finish().await;
}

/// Removes what has run out.
pub async fn tidy(instance: Instance, stop: CancellationToken) {
    while pause(TIDY_EVERY, &stop).await {
        if instance.doubts_clock() {
            continue;
        }
        let outcomes = stop.run_until_cancelled(tidy_once(&instance)).await;
        for fault in outcomes.into_iter().flatten().filter_map(Result::err) {
            tracing::error!("what has run out was not removed: {fault}");
        }
    }
}

/// One step that keeps failing does not hold back the others.
async fn tidy_once(instance: &Instance) -> [Result<()>; 6] {
    [
        activation::cancel_abandoned(instance).await,
        verification::forget_old_answers(instance).await,
        approvals::forget_old(instance).await,
        revocation::tidy(instance).await,
        password::warn_of_expiry(instance).await,
        forget_expired(instance).await,
    ]
}

async fn forget_expired(instance: &Instance) -> Result<()> {
    let mut view = instance.write().await?;
    data_keys::forget_handovers(&mut view, instance.now()).await?;
    mail::forget_old(&mut view).await?;
    one_time_token::forget_expired(&mut view).await?;
    attempts::forget_old(&mut view).await?;
    email_change::forget_expired(&mut view).await?;
    session::forget_ended(&mut view).await?;
    sso::forget_expired(&mut view).await?;
    staff::session::forget_ended(&mut view).await?;
    upload::forget_expired(&mut view).await?;
    login::forget_expired_tickets(&mut view).await?;
    view.commit().await
}

/// Locks, deletes and erases people when their time has come, and warns them before.
pub async fn follow_calendar(instance: Instance, stop: CancellationToken) {
    let mut schedule = Schedule::every(CALENDAR_EVERY, Time(0));
    while pause(CALENDAR_POLL, &stop).await {
        if !instance.doubts_clock()
            && schedule.is_due(instance.now())
            && let Some(Err(fault)) = stop.run_until_cancelled(run_calendar(&instance)).await
        {
            tracing::error!("the life cycle was not followed: {fault}");
        }
    }
}

async fn run_calendar(instance: &Instance) -> Result<()> {
    lifecycle::run_calendar(instance, &Actor::System).await?;
    lifecycle::rewrite_erased(instance, Urgency::WhenCheap).await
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
pub async fn finish_imports(instance: Instance, stop: CancellationToken) {
    let mut schedule = Schedule::every(TIDY_EVERY, instance.now());
    while pause(CALENDAR_POLL, &stop).await {
        if schedule.is_due(instance.now())
            && let Some(Err(fault)) = stop.run_until_cancelled(catch_up(&instance)).await
        {
            tracing::error!("the people of an import were not indexed: {fault}");
        }
    }
}

async fn catch_up(instance: &Instance) -> Result<()> {
    let is_abandoned = search::is_abandoned(&mut instance.read()).await?;
    if is_abandoned { search::catch_up(instance, drop).await } else { Ok(()) }
}

/// Notices when a standby of the database has been promoted.
pub async fn follow_primary(instance: Instance, stop: CancellationToken) {
    while pause(PRIMARY_POLL, &stop).await {
        stop.run_until_cancelled(instance.store().follow_primary()).await;
    }
}

/// Takes up the keys of a rotation. Other jobs report a database that is down.
pub async fn follow_keys(instance: Instance, stop: CancellationToken) {
    while pause(keys::FOLLOW_EVERY, &stop).await {
        let view = &mut instance.read();
        if let Some(Err(fault @ Fault::NewerKey)) =
            stop.run_until_cancelled(instance.vault().follow(view)).await
        {
            return tracing::error!("this node is out of service: {fault}");
        }
    }
}

/// Does the database's upkeep, which otherwise falls to the requests.
pub async fn upkeep(instance: Instance, stop: CancellationToken) {
    while let Some(Err(fault)) = stop.run_until_cancelled(instance.store().upkeep()).await {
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
