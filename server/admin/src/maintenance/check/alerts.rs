//! What has failed where nobody was watching. The check, the metrics and the office all show it.

use cardpass_domain::cards::revocation::sources;
use cardpass_domain::people::affiliation;
use cardpass_domain::{Connection, mail};
use cardpass_store::{Result, named};
use cardpass_system::clock::{Time, days};

use crate::maintenance::clock;
use crate::provisioning::ldap::outcome::{self, Failure};

/// For how many days a switch-off counts.
const SWITCH_OFF_DAYS: u32 = 7;

/// Fewer switch-offs raise no alert, however small the source is.
const LEAST_SWITCH_OFFS: u32 = 3;

named! {
    /// What an alert is about.
    pub enum AlertKind {
        /// The last sync from the directory failed.
        SyncFailed = "sync_failed",
        /// The last sync stopped, since it would have closed too many people.
        SyncStopped = "sync_stopped",
        /// The last sync left out wrong entries.
        SyncSkipped = "sync_skipped",
        /// A source has switched off a large share of its people.
        MassSwitchOff = "mass_switch_off",
        /// The file of a revocation list cannot be read.
        CrlFileGone = "crl_file_gone",
        /// Mail could not be delivered, and is no longer tried.
        MailGivenUp = "mail_given_up",
        /// The clock has leapt ahead by a day or more, and is still doubted.
        ClockLeapt = "clock_leapt",
    }
}

/// One thing that somebody should look into.
#[derive(Debug, Clone)]
pub struct Alert {
    /// Which kind.
    pub kind: AlertKind,
    /// The source, the file or the cause.
    pub about: String,
    /// How many entries, people or mails it concerns, or else 1.
    pub count: u32,
    /// When it happened, or began.
    pub at: Time,
}

/// Every alert that holds now.
pub async fn find(conn: &mut Connection) -> Result<Vec<Alert>> {
    let mut alerts = Vec::new();
    alerts.extend(of_the_sync(conn).await?);
    alerts.extend(switch_offs(conn).await?);
    for file in sources::unreadable_files(conn).await? {
        let kind = AlertKind::CrlFileGone;
        alerts.push(Alert { kind, about: file.path, count: 1, at: file.since });
    }
    if let Some(lost) = mail::given_up(conn).await? {
        let kind = AlertKind::MailGivenUp;
        let count = lost.count.try_into().unwrap_or(u32::MAX);
        alerts.push(Alert { kind, about: lost.latest_cause, count, at: lost.latest_at });
    }
    if let Some(leap) = clock::last_leap(conn).await?
        && leap.is_doubted(conn.now())
        && leap.to.since(leap.from) >= days(1)
    {
        let kind = AlertKind::ClockLeapt;
        alerts.push(Alert { kind, about: String::new(), count: 1, at: leap.from });
    }
    Ok(alerts)
}

async fn of_the_sync(conn: &mut Connection) -> Result<Option<Alert>> {
    let has_directory = conn.settings().ldap.ldap_url.is_some();
    let Some(last) = outcome::last(conn).await?.filter(|_| has_directory) else { return Ok(None) };
    let (kind, count) = match last.failure {
        Some(Failure::TooManyClosed) => (AlertKind::SyncStopped, 1),
        Some(_) => (AlertKind::SyncFailed, 1),
        None => (AlertKind::SyncSkipped, last.wrong_entries),
    };
    let about = last.failure.map_or("", Failure::name).to_owned();
    Ok((count > 0).then_some(Alert { kind, about, count, at: last.ended_at }))
}

/// The sources that have switched off more of their people than a run may close.
async fn switch_offs(conn: &mut Connection) -> Result<Vec<Alert>> {
    let since = conn.now() - days(SWITCH_OFF_DAYS);
    let mut alerts = Vec::new();
    for (source, count) in affiliation::switched_off(conn, since).await? {
        if count < LEAST_SWITCH_OFFS {
            continue;
        }
        // The share is too large unless the source has this many people, so counting stops there.
        let enough =
            u64::from(count) * 100 / u64::from(conn.settings().people.max_closed_percent.max(1));
        let enough = u32::try_from(enough).unwrap_or(u32::MAX);
        if affiliation::count(conn, &source, since, enough).await? < enough {
            alerts.push(Alert { kind: AlertKind::MassSwitchOff, about: source, count, at: since });
        }
    }
    Ok(alerts)
}

impl Alert {
    /// Its topic in the check.
    pub fn topic(&self) -> &'static str {
        match self.kind {
            AlertKind::SyncFailed | AlertKind::SyncStopped | AlertKind::SyncSkipped => "sync",
            AlertKind::MassSwitchOff => "source",
            AlertKind::CrlFileGone => "crl",
            AlertKind::MailGivenUp => "mail",
            AlertKind::ClockLeapt => "clock",
        }
    }

    /// What happened and what to do, for an operator.
    pub fn advice(&self) -> String {
        let Self { about, count, at, .. } = self;
        let dry_run = "`cardpass person sync --dry-run`";
        match self.kind {
            AlertKind::SyncFailed => {
                format!(
                    "the sync failed at {at} ({about}), so no leaver is closed; {dry_run} says why"
                )
            }
            AlertKind::SyncStopped => format!(
                "the sync of {at} would close too many people, and stopped; check them with {dry_run}"
            ),
            AlertKind::SyncSkipped => {
                format!("the sync of {at} skipped wrong entries: {count}; {dry_run} names them")
            }
            AlertKind::MassSwitchOff => {
                format!(
                    "{about} has switched off {count} people since {at}; check that this is right"
                )
            }
            AlertKind::CrlFileGone => {
                format!("no list could be read from {about} since {at}, so revocations go unseen")
            }
            AlertKind::MailGivenUp => {
                format!("mails given up in the last 7 days: {count}; the latest at {at}: {about}")
            }
            AlertKind::ClockLeapt => format!(
                "it has leapt from {at}, so nothing is locked, deleted, expired or synced for now; \
                 if it is right, run `cardpass lifecycle`"
            ),
        }
    }
}
