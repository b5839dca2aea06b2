//! The rate for each address, on the doors that are open to anyone.

use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::http::Extensions;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use super::http::Peer;
use crate::support::Instance;

/// After so many requests, the addresses that have gone quiet are forgotten.
const FORGET_EVERY: usize = 4096;

/// Clones share their counts.
#[derive(Clone)]
pub struct AddressRate(Arc<(DefaultKeyedRateLimiter<IpAddr>, AtomicUsize, Instance)>);

impl AddressRate {
    pub fn new(instance: &Instance) -> Self {
        let rate = NonZeroU32::new(instance.settings().address_rate).unwrap_or(NonZeroU32::MIN);
        Self(Arc::new((
            RateLimiter::keyed(Quota::per_minute(rate)),
            AtomicUsize::new(0),
            instance.clone(),
        )))
    }

    /// Counts a request, and says whether it is within the rate.
    pub fn admits(&self, request: &Extensions) -> bool {
        let (limiter, requests, instance) = &*self.0;
        if requests.fetch_add(1, Ordering::Relaxed) % FORGET_EVERY == 0 {
            limiter.retain_recent();
        }
        let is_within =
            request.get().is_some_and(|&Peer(it)| limiter.check_key(&network(it)).is_ok());
        if !is_within {
            instance.metrics().refusals.count("address_rate");
        }
        is_within
    }
}

/// Whoever has one IPv6 address has all of its /64.
fn network(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        IpAddr::V4(_) => address,
    }
}
