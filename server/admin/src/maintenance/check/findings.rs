//! The errors and warnings that a check collects.

use std::time::Duration;

use cardpass_store::named;
use cardpass_system::clock::Time;
use serde::Serialize;

/// How long before a certificate's end the warnings begin.
pub const EXPIRY_WARNING: Duration = Duration::from_hours(30 * 24);

/// All that was found so far.
#[derive(Debug, Default, Serialize)]
pub struct Findings(pub Vec<Finding>);

/// One thing that is wrong.
#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    /// How bad it is.
    pub severity: Severity,
    /// What it is about, such as `tls` or a setting's name.
    pub topic: &'static str,
    /// What is wrong, and often what to do.
    pub message: String,
}

named! {
    /// How bad a finding is.
    pub enum Severity {
        /// Something fails now, or a secret is exposed.
        Error = "error",
        /// Something will fail, or departs from the rules.
        Warning = "warning",
        /// The issuer departs from a rule on purpose, and has said why.
        Accepted = "accepted",
    }
}

impl Findings {
    /// Adds an error.
    pub fn error(&mut self, topic: &'static str, message: impl ToString) {
        self.0.push(Finding { severity: Severity::Error, topic, message: message.to_string() });
    }

    /// Adds a warning.
    pub fn warn(&mut self, topic: &'static str, message: impl ToString) {
        self.0.push(Finding { severity: Severity::Warning, topic, message: message.to_string() });
    }

    /// Adds an error if a certificate has expired, or a warning if it soon will.
    pub fn expiry(&mut self, topic: &'static str, what: &str, end: Time, now: Time) {
        if end < now {
            self.error(topic, format!("{what} expired on {}", end.date()));
        } else if end < now + EXPIRY_WARNING {
            self.warn(topic, format!("{what} expires on {}", end.date()));
        }
    }
}
