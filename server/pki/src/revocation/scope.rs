//! Which certificates a revocation list covers.

use serde::{Deserialize, Serialize};
use x509_parser::extensions::IssuingDistributionPoint;

use crate::certificate::Certificate;
use crate::extensions::point_names;

/// Which certificates of its issuer a list covers. It is stored as JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    /// Those that name one of these distribution points; if empty, all.
    points: Vec<String>,
    /// Those that name this URL.
    named_at: Option<String>,
    only_users: bool,
    only_authorities: bool,
}

impl Scope {
    /// The scope that a list states in its issuing distribution point.
    pub(super) fn stated_in(point: &IssuingDistributionPoint<'_>) -> Self {
        Self {
            points: point.distribution_point.iter().flat_map(point_names).collect(),
            named_at: None,
            only_users: point.only_contains_user_certs,
            only_authorities: point.only_contains_ca_certs,
        }
    }
    /// Limits a list that was fetched from a card's URL to the cards that name that URL, unless it
    /// states its own distribution points. Some issuers split their lists without saying so in
    /// them.
    pub fn narrow_to(&mut self, url: &str) {
        self.named_at = self.points.is_empty().then(|| url.to_owned());
    }

    /// The URL that it was narrowed to.
    pub(super) fn named_at(&self) -> Option<&String> {
        self.named_at.as_ref()
    }

    /// Whether two lists state the same scope, wherever they were found.
    pub(super) fn is_stated_like(&self, other: &Self) -> bool {
        self.points == other.points
            && self.only_users == other.only_users
            && self.only_authorities == other.only_authorities
    }

    /// Whether a list with this scope would name the certificate if it were revoked.
    pub fn covers(&self, certificate: &Certificate) -> bool {
        let named = &certificate.extensions.distribution_points;
        let is_other_kind =
            if certificate.extensions.is_ca { self.only_users } else { self.only_authorities };
        let names_url =
            self.named_at.as_ref().is_none_or(|url| certificate.crl_urls().contains(url));
        let names_point =
            self.points.is_empty() || self.points.iter().any(|point| named.contains(point));
        !is_other_kind && names_url && names_point
    }
}
