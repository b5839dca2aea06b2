//! What is wrong or unsafe in an installation.

pub mod alerts;
mod departures;
mod host;

use std::time::Duration;

use cardpass_domain::cards::revocation::sources;
use cardpass_domain::cards::trust;
use cardpass_domain::{AppState, Connection, audit, mail};
use cardpass_store::encryption::data_keys::{self, Stage};
use cardpass_store::{Result, backup, named};
use cardpass_system::clock::{Time, days};
use serde::Serialize;

use alerts::AlertKind;

/// How long before a certificate's end the warnings begin.
pub const EXPIRY_WARNING: Duration = Duration::from_hours(30 * 24);
/// Phones run 2 seconds behind, so a node that is further off would refuse right codes.
const MAX_SKEW: Duration = Duration::from_secs(2);
const PROBE_TIMEOUT: Duration = Duration::from_secs(3);
const LIST_WARNING: Duration = Duration::from_hours(1);
const MAIL_WARNING: Duration = Duration::from_mins(15);

named! {
    /// How bad a finding is.
    pub enum Severity {
        /// Something fails now, or a secret lies open.
        Error = "error",
        /// Something will fail, or departs from the rules.
        Warning = "warning",
    }
}

named! {
    /// Why a node should get no traffic.
    pub enum NotReady {
        DatabaseUnavailable = "database_unavailable",
        DatabaseReadOnly = "database_read_only",
        CommitsFail = "commits_fail",
        ClockOff = "clock_off",
        KeyUnknown = "key_unknown",
    }
}

/// One thing that is wrong.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct Finding {
    pub severity: Severity,
    /// Such as `tls`, or a setting's name.
    pub topic: &'static str,
    pub message: String,
}

/// All that was found so far.
#[derive(Debug, Default, Serialize)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    /// Looks at the settings, the host's files and clock, and the database.
    pub async fn of(app: &AppState) -> Result<Self> {
        let (mut found, conn) = (Self::default(), &mut app.read());
        found.clock(app).await?;
        found.authorities(conn).await?;
        found.upkeep(conn).await?;
        for alert in alerts::find(conn).await? {
            match alert.kind {
                AlertKind::SyncFailed | AlertKind::SyncStopped => {
                    found.error(alert.topic(), alert.advice())
                }
                _ => found.warn(alert.topic(), alert.advice()),
            }
        }
        host::files(app.settings(), &data_keys::master(conn).await?, &mut found);
        departures::find(app.settings(), &mut found);
        Ok(found)
    }

    /// Adds an error.
    pub fn error(&mut self, topic: &'static str, message: impl ToString) {
        self.0.push(Finding { severity: Severity::Error, topic, message: message.to_string() });
    }

    /// Adds a warning.
    pub fn warn(&mut self, topic: &'static str, message: impl ToString) {
        self.0.push(Finding { severity: Severity::Warning, topic, message: message.to_string() });
    }

    /// Adds what there is to say of a certificate that ends then.
    pub fn expiry(&mut self, topic: &'static str, what: &str, end: Time, now: Time) {
        if end < now {
            self.error(topic, format!("{what} expired on {}", end.date()));
        } else if end < now + EXPIRY_WARNING {
            self.warn(topic, format!("{what} expires on {}", end.date()));
        }
    }

    async fn clock(&mut self, app: &AppState) -> Result<()> {
        match why_not_ready(app).await {
            None => app.try_commit().await.unwrap_or_else(|fault| self.error("database", fault)),
            Some(NotReady::ClockOff) => {
                self.error("clock", "it is over 2 seconds off the database's")
            }
            Some(other) => self.error("database", format!("/readyz would fail with {other}")),
        }
        let (_, last) = audit::last(&mut app.read()).await?;
        if last > app.now() + MAX_SKEW {
            self.error("clock", format!("it is behind the last audit event, which is of {last}"));
        }
        if host::is_clock_synchronised().await == Some(false) {
            self.warn(
                "clock",
                "the system does not keep it synchronised, and codes are judged by it",
            );
        }
        Ok(())
    }

    async fn authorities(&mut self, conn: &mut Connection) -> Result<()> {
        let (all, now) = (trust::list(conn).await?, conn.now());
        if all.is_empty() {
            self.warn("trust", "no CA is trusted, so no card can log in; run `cardpass trust add`");
        }
        for authority in all {
            let name = authority.certificate.name();
            self.expiry(
                "trust",
                &format!("the CA {name:?}"),
                authority.certificate.expires_at(),
                now,
            );
            for doubt in trust::doubts(conn, &authority).await? {
                self.warn("trust", doubt);
            }
            match trust::lists_good_until(conn, &authority).await? {
                Some(until) if until < now => self.error(
                    "crl",
                    format!(
                        "the list of {name:?} is stale since {until}; without OCSP its cards fail"
                    ),
                ),
                Some(until) if until < now + LIST_WARNING => {
                    self.warn("crl", format!("the list of {name:?} goes stale at {until}"));
                }
                Some(_) => {}
                None => self.warn(
                    "crl",
                    format!("{name:?} has no list, so its cards need OCSP or must name their own"),
                ),
            }
        }
        for error in sources::list(conn).await?.into_iter().filter_map(|it| it.error) {
            self.warn("crl", format!("a list was not taken: {error}"));
        }
        Ok(())
    }

    async fn upkeep(&mut self, conn: &mut Connection) -> Result<()> {
        if let (count, Some(oldest)) = mail::backlog(conn).await?
            && oldest + MAIL_WARNING < conn.now()
        {
            self.warn("mail", format!("{count} wait to be sent, the oldest since {oldest}"));
        }
        if data_keys::stage(conn).await? != Stage::Settled {
            self.warn(
                "key",
                "a rotation was cut off, or undone by a restore; run `cardpass key rotate`",
            );
        }
        match backup::last(conn).await? {
            None => self.warn("backup", "this database has none since it was made or restored"),
            Some(last) if last + days(7) < conn.now() => {
                self.warn("backup", format!("the last one was made on {}", last.date()));
            }
            Some(_) => {}
        }
        Ok(())
    }
}

/// What keeps this process from giving right verdicts now, if anything.
pub async fn why_not_ready(app: &AppState) -> Option<NotReady> {
    let before = app.now();
    let Ok(Ok(probe)) = tokio::time::timeout(PROBE_TIMEOUT, app.store().probe()).await else {
        return Some(NotReady::DatabaseUnavailable);
    };
    let sound = before - MAX_SKEW..=app.now() + MAX_SKEW;
    if !probe.takes_writes {
        Some(NotReady::DatabaseReadOnly)
    } else if app.has_failed_commit()
        && !matches!(tokio::time::timeout(PROBE_TIMEOUT, app.try_commit()).await, Ok(Ok(())))
    {
        Some(NotReady::CommitsFail)
    } else if app.vault().is_behind() {
        Some(NotReady::KeyUnknown)
    } else {
        probe.clock.is_some_and(|time| !sound.contains(&time)).then_some(NotReady::ClockOff)
    }
}
