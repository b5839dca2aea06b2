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
        Connections = "connections",
        Headers = "headers",
        Body = "body",
        AddressRate = "address_rate",
        PartyRate = "party_rate",
        VerifyQueue = "verify_queue",
    }
}

/// A counter for each value of one label.
#[derive(Clone)]
pub struct Tally(&'static str, Family<[(&'static str, &'static str); 1], Counter>);

/// `docs/run/monitoring.md` describes them.
#[allow(missing_docs)]
pub struct Metrics {
    pub codes: Tally,
    pub code_seconds: Histogram,
    pub events: Tally,
    pub responses: Tally,
    refusals: Tally,
    /// Anybody can run into a limit, so each gets one line a minute in the log at most.
    refusals_logged: DefaultKeyedRateLimiter<Limit>,
    pub failures: Tally,
    pub connections: Gauge,
}

impl Tally {
    /// A rate is missed for a counter that was absent before, so these begin at zero.
    fn of(label: &'static str, known: &[&'static str]) -> Self {
        let tally = Self(label, Family::default());
        known.iter().for_each(|value| drop(tally.1.get_or_create(&[(label, value)])));
        tally
    }

    /// Counts one.
    pub fn count(&self, value: &'static str) {
        self.1.get_or_create(&[(self.0, value)]).inc();
    }
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            codes: Tally::of("verdict", &["accepted", "wrong_code", "unavailable"]),
            code_seconds: Histogram::new(SECONDS),
            events: Tally::of("kind", &[]),
            responses: Tally::of("status", &["2xx", "3xx", "4xx", "5xx"]),
            refusals: Tally::of(
                "limit",
                &Vec::from_iter(Limit::ALL.iter().map(|limit| limit.name())),
            ),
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
        let mut all = Registry::with_prefix("cardpass");
        let tallies = [
            ("codes", "Codes that were sent to be checked", &self.codes),
            ("events", "Events added to the audit log", &self.events),
            ("responses", "HTTP responses", &self.responses),
            ("refusals", "Connections and requests refused at a limit", &self.refusals),
            ("failures", "Failures of the node's own work", &self.failures),
        ];
        for (name, help, tally) in tallies {
            all.register(name, help, tally.1.clone());
        }
        all.register(
            "code_seconds",
            "From a code's arrival to its verdict",
            self.code_seconds.clone(),
        );
        all.register("connections", "Open connections", self.connections.clone());
        all
    }
}
