//! Which relying party is calling, and whether it may. Every door shares one rate for each party.

use std::collections::HashMap;
use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr};
use std::num::NonZeroU32;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use cardpass_domain::AppState;
use cardpass_domain::approvals::Settled;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::ids::PartyId;
use cardpass_domain::long_poll::Watcher;
use cardpass_domain::metrics::Limit;
use cardpass_domain::relying_parties::keys::{self, Key, KeyKind};
use cardpass_domain::relying_parties::{self, Party};
use cardpass_domain::verification::Verifier;
use cardpass_store::InternalError;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use cardpass_system::mutex::locked;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use zeroize::Zeroizing;

use crate::card_port::CardProof;
use crate::http::Peer;

/// A party is looked up again after this long, so a change to it takes no longer to apply.
const REMEMBERED: Duration = Duration::from_secs(1);

/// Something from the store, and when it was read.
type Read<T> = (Arc<T>, Time);

/// What the doors for parties work with.
pub struct Callers {
    pub app: AppState,
    pub verifier: Verifier,
    pub watcher: Watcher<Settled>,
    pub pusher: Pusher,
    by_key: Mutex<HashMap<(KeyKind, Digest), Read<Party>>>,
    keyless: tokio::sync::Mutex<Option<Read<Keyless>>>,
    limiters: Mutex<HashMap<PartyId, (NonZeroU32, DefaultDirectRateLimiter)>>,
}

/// The parties that are found by where they call from.
pub struct Keyless {
    privacyidea: Vec<Arc<Party>>,
    /// Each with one of its secrets.
    pub radius: Vec<(Arc<Party>, Zeroizing<Vec<u8>>)>,
}

/// Where a request comes from.
#[derive(Debug, Clone, Copy)]
pub struct Client {
    pub address: IpAddr,
    /// The fingerprint of its client certificate. Only the card port asks for one.
    pub certificate: Option<Digest>,
}

/// Why a caller was turned away.
#[derive(Debug, thiserror::Error)]
pub enum Denial {
    #[error("{0}")]
    Key(&'static str),
    #[error("this party may not call from {0}")]
    Address(IpAddr),
    #[error("this party may ask {0} times a second")]
    Rate(NonZeroU32),
    #[error("the database is not available; try again shortly")]
    Store,
}

impl Callers {
    pub fn new(
        app: AppState,
        verifier: Verifier,
        watcher: Watcher<Settled>,
        pusher: Pusher,
    ) -> Self {
        let (by_key, keyless, limiters) = Default::default();
        Self { app, verifier, watcher, pusher, by_key, keyless, limiters }
    }

    /// The party with this key, if it may call.
    pub async fn by_key(
        &self,
        kind: KeyKind,
        key: &str,
        whence: Client,
    ) -> Result<Arc<Party>, Denial> {
        let key = Key::parse(key).ok_or(Denial::Key("the key is not a Cardpass key"))?;
        let (name, now) = ((kind, key.digest()), self.app.now());
        let remembered =
            locked(&self.by_key).get(&name).filter(|it| is_current(it.1, now)).cloned();
        let party = match remembered {
            Some((party, _)) => party,
            None => {
                let found = keys::holder(&mut self.app.read(), kind, &key).await?;
                let mut known = locked(&self.by_key);
                known.remove(&name);
                let party = Arc::new(found.ok_or(Denial::Key("no relying party has this key"))?);
                known.insert(name, (party.clone(), now));
                party
            }
        };
        self.admit(&party, whence).map(|()| party)
    }

    /// The one party that privacyIDEA's door knows by this address and certificate, if it may call.
    pub async fn by_origin(&self, whence: Client) -> Result<Arc<Party>, Denial> {
        let is_from = |it: &&Arc<Party>| {
            it.rules.admits_address(whence.address)
                && it.rules.admits_certificate(whence.certificate)
        };
        match Vec::from_iter(self.keyless().await?.privacyidea.iter().filter(is_from))[..] {
            [] => Err(Denial::Key("no relying party is known by this address or certificate")),
            [party] => self.admit(party, whence).map(|()| party.clone()),
            _ => Err(Denial::Key("several relying parties are known by this address")),
        }
    }

    pub async fn keyless(&self) -> Result<Arc<Keyless>, Denial> {
        let (mut remembered, now) = (self.keyless.lock().await, self.app.now());
        if let Some((keyless, _)) = remembered.as_ref().filter(|it| is_current(it.1, now)) {
            return Ok(keyless.clone());
        }
        let conn = &mut self.app.read();
        let enabled = relying_parties::list(conn).await?.into_iter().filter(|it| !it.is_disabled);
        let parties: HashMap<_, _> = enabled.map(|party| (party.id, Arc::new(party))).collect();
        let secrets = keys::radius_secrets(conn).await?.into_iter();
        let keyless = Arc::new(Keyless {
            radius: secrets
                .filter_map(|(id, secret)| Some((parties.get(&id)?.clone(), secret)))
                .collect(),
            privacyidea: parties.into_values().filter(|party| party.rules.is_keyless).collect(),
        });
        Ok(remembered.insert((keyless, now)).0.clone())
    }

    /// Holds a request to a party's rules.
    pub fn screen(party: &Party, whence: Client) -> Result<(), Denial> {
        if party.is_disabled {
            return Err(Denial::Key("this party is disabled"));
        } else if !party.rules.admits_address(whence.address) {
            return Err(Denial::Address(whence.address));
        } else if !party.rules.admits_certificate(whence.certificate) {
            return Err(Denial::Key(
                "this party must show its client certificate, at the card URL",
            ));
        }
        Ok(())
    }

    /// The same, and counts it. The party must have proved itself, or anybody could use up its rate.
    pub fn admit(&self, party: &Party, whence: Client) -> Result<(), Denial> {
        Self::screen(party, whence)?;
        let (mut limiters, new) = (locked(&self.limiters), || {
            (party.rate, RateLimiter::direct(Quota::per_second(party.rate)))
        });
        let limiter = limiters.entry(party.id).or_insert_with(new);
        if limiter.0 != party.rate {
            *limiter = new();
        }
        limiter.1.check().map_err(|_| {
            self.app.metrics().refuse(Limit::PartyRate);
            Denial::Rate(party.rate)
        })
    }
}

fn is_current(read_at: Time, now: Time) -> bool {
    (read_at..read_at + REMEMBERED).contains(&now)
}

impl Denial {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Key(_) | Self::Address(_) => StatusCode::UNAUTHORIZED,
            Self::Rate(_) => StatusCode::TOO_MANY_REQUESTS,
            Self::Store => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

impl From<InternalError> for Denial {
    fn from(fault: InternalError) -> Self {
        tracing::error!("a party got no answer: {fault}");
        Self::Store
    }
}

impl FromRequestParts<Arc<Callers>> for Client {
    type Rejection = Infallible;

    async fn from_request_parts(
        head: &mut Parts,
        callers: &Arc<Callers>,
    ) -> Result<Self, Infallible> {
        let proof = head.extensions.get::<CardProof>();
        let held = proof.and_then(|it| it.holder(callers.app.settings(), &head.headers).ok()?);
        let address = head.extensions.get().map_or(Ipv4Addr::UNSPECIFIED.into(), |&Peer(it)| it);
        Ok(Self { address, certificate: held.map(|held| held.fingerprint()) })
    }
}
