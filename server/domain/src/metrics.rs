//! What a process counts for Prometheus. No label holds anything that a user has given.

use std::num::NonZeroU32;

use cardpass_store::named;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

const SECONDS: [f64; 11] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 10.0];

named! {
    /// A limit at which connections or requests are refused.
    pub enum Limit {
        /// The open connections of a node.
        Connections = "connections",
        /// The size of a request's headers.
        Headers = "headers",
        /// The size of a request's body, or the time that it takes to arrive.
        Body = "body",
        /// The rate of requests from one client address.
        AddressRate = "address_rate",
        /// The rate of requests from one relying party.
        PartyRate = "party_rate",
        /// The codes that wait to be verified.
        VerifyQueue = "verify_queue",
    }
}

/// A counter for each value of one label.
#[derive(Clone)]
pub struct Tally {
    label: &'static str,
    counters: Family<[(&'static str, &'static str); 1], Counter>,
}

/// The metrics of one process. `docs/run/monitoring.md` describes them.
pub struct Metrics {
    /// The codes that were sent to be checked, by verdict.
    pub codes: Tally,
    /// The time from a code's arrival to its verdict.
    pub code_seconds: Histogram,
    /// The audit events, by kind.
    pub events: Tally,
    /// The HTTP responses, by class of status.
    pub responses: Tally,
    /// The failures of the node's own work, by kind of work.
    pub failures: Tally,
    /// The open connections.
    pub connections: Gauge,
    refusals: Tally,
    /// Anybody can run into a limit, so each gets one line a minute in the log at most.
    refusals_logged: DefaultKeyedRateLimiter<Limit>,
}

impl Tally {
    /// The counters of the `known` values begin at zero, since Prometheus misses the first
    /// increase of a counter that was absent before.
    fn of(label: &'static str, known: &[&'static str]) -> Self {
        let tally = Self { label, counters: Family::default() };
        for &value in known {
            tally.counters.get_or_create(&[(label, value)]).inc_by(0);
        }
        tally
    }

    /// Adds one to the counter of this value.
    pub fn count(&self, value: &'static str) {
        self.counters.get_or_create(&[(self.label, value)]).inc();
    }
}

impl Default for Metrics {
    fn default() -> Self {
        let limits: Vec<_> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        Self {
            codes: Tally::of("verdict", &["accepted", "wrong_code", "unavailable"]),
            code_seconds: Histogram::new(SECONDS),
            events: Tally::of("kind", &[]),
            responses: Tally::of("status", &["2xx", "3xx", "4xx", "5xx"]),
            refusals: Tally::of("limit", &limits),
            refusals_logged: RateLimiter::keyed(Quota::per_minute(NonZeroU32::MIN)),
            failures: Tally::of("work", &["checkpoint", "clock", "mail", "tls"]),
            connections: Gauge::default(),
        }
    }
}

impl Metrics {
    /// Counts a refusal at a limit, and names the limit in the log.
    pub fn refuse(&self, limit: Limit) {
        self.refusals.count(limit.name());
        if self.refusals_logged.check_key(&limit).is_ok() {
            let setting = match limit {
                Limit::Connections => "max_connections",
                Limit::Headers => "max_header_kib",
                Limit::Body => "max_body_kib or body_seconds",
                Limit::AddressRate => "address_rate",
                Limit::PartyRate => "a relying party's --rate",
                Limit::VerifyQueue => "verify_queue",
            };
            tracing::warn!(limit = limit.name(), "requests are refused at the limit of {setting}");
        }
    }

    /// A registry of them, to which a scrape adds what it reads from the database.
    pub fn registry(&self) -> Registry {
        let mut registry = Registry::with_prefix("cardpass");
        let tallies = [
            ("codes", "Codes that were sent to be checked", &self.codes),
            ("events", "Events added to the audit log", &self.events),
            ("responses", "HTTP responses", &self.responses),
            ("refusals", "Connections and requests refused at a limit", &self.refusals),
            ("failures", "Failures of the node's own work", &self.failures),
        ];
        for (name, help, tally) in tallies {
            registry.register(name, help, tally.counters.clone());
        }
        registry.register(
            "code_seconds",
            "From a code's arrival to its verdict",
            self.code_seconds.clone(),
        );
        registry.register("connections", "Open connections", self.connections.clone());
        registry
    }
}
