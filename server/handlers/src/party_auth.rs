//! Which relying party is calling, and whether it may. A party has one rate for all protocols.

use std::collections::HashMap;
use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr};
use std::num::NonZeroU32;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use cardpass_admin::provisioning::ldap;
use cardpass_domain::AppState;
use cardpass_domain::approvals::NextState;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::ids::PartyId;
use cardpass_domain::login::direct::Services;
use cardpass_domain::long_poll::Watcher;
use cardpass_domain::metrics::Limit;
use cardpass_domain::relying_parties::keys::{self, Holder, Key, KeyKind, RadiusSecret};
use cardpass_domain::relying_parties::refused_calls::{self, CallRefusal};
use cardpass_domain::relying_parties::{self, Party};
use cardpass_domain::verification::Verifier;
use cardpass_store::InternalError;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use cardpass_system::mutex::locked;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use zeroize::Zeroizing;

use crate::card_proof::CardProof;
use crate::http::Peer;

/// A party is looked up again after this long, so a change to it takes no longer to apply.
const CACHE_LIFETIME: Duration = Duration::from_secs(1);

/// A party's calls that are refused for one reason are recorded once in this time.
const RECORD_EVERY: Duration = Duration::from_mins(1);

/// What the handlers for relying parties share.
pub struct Callers {
    /// The node's settings, store and clock.
    pub app: AppState,
    /// Checks codes.
    pub verifier: Verifier,
    /// Wakes the long polls that wait for an approval.
    pub approvals: Watcher<NextState>,
    /// Tells phones of a new approval request.
    pub pusher: Pusher,
    by_key: Mutex<HashMap<(KeyKind, Digest), Cached<Party>>>,
    keyless: tokio::sync::Mutex<Option<Cached<Keyless>>>,
    limiters: Mutex<HashMap<PartyId, Limiter>>,
    /// When this node last recorded each kind of refused call.
    recorded: Mutex<HashMap<(PartyId, CallRefusal), Time>>,
}

/// The parties that are found by where they call from.
pub struct Keyless {
    privacyidea: Vec<Arc<Party>>,
    /// One entry for each RADIUS secret. A party may have several.
    pub radius: Vec<RadiusClient>,
}

/// A party, and one of its RADIUS secrets.
pub struct RadiusClient {
    /// The party.
    pub party: Arc<Party>,
    /// The shared secret.
    pub secret: Zeroizing<Vec<u8>>,
    /// Whether it has been replaced, and no longer works.
    pub has_ended: bool,
}

/// Something from the store, and when it was read.
struct Cached<T> {
    value: Arc<T>,
    read_at: Time,
}

/// Counts one party's requests.
struct Limiter {
    rate: NonZeroU32,
    requests: DefaultDirectRateLimiter,
}

/// Where a request comes from.
#[derive(Debug, Clone, Copy)]
pub struct Client {
    /// The client's address.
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
    #[error("{0} is not available; try again shortly")]
    Unavailable(&'static str),
}

impl Callers {
    /// Begins with empty caches.
    pub fn new(
        app: AppState,
        verifier: Verifier,
        approvals: Watcher<NextState>,
        pusher: Pusher,
    ) -> Self {
        Self {
            app,
            verifier,
            approvals,
            pusher,
            by_key: Mutex::default(),
            keyless: tokio::sync::Mutex::default(),
            limiters: Mutex::default(),
            recorded: Mutex::default(),
        }
    }

    /// What a direct login needs of this node.
    pub fn services(&self) -> Services<'_> {
        let Self { app, verifier, pusher, approvals, .. } = self;
        Services { app, verifier, pusher, approvals, bind: ldap::password::bind }
    }

    /// The party with this key, if it may call.
    pub async fn by_key(
        &self,
        kind: KeyKind,
        key: &str,
        client: Client,
    ) -> Result<Arc<Party>, Denial> {
        let key = Key::parse(key).ok_or(Denial::Key("the key is not a Cardpass key"))?;
        let party = self.key_holder(kind, &key, client).await?;
        self.admit(&party, client)?;
        Ok(party)
    }

    async fn key_holder(
        &self,
        kind: KeyKind,
        key: &Key,
        client: Client,
    ) -> Result<Arc<Party>, Denial> {
        let name = (kind, key.digest());
        let now = self.app.now();
        if let Some(party) = locked(&self.by_key).get(&name).and_then(|cached| cached.get(now)) {
            return Ok(party);
        }
        let holder = keys::holder(&mut self.app.read(), kind, key).await?;
        let party = match holder {
            Some(Holder { party, has_ended: false }) => Arc::new(party),
            other => {
                locked(&self.by_key).remove(&name);
                if let Some(Holder { party, .. }) = other {
                    self.record(party.id, CallRefusal::EndedKey, client.address);
                }
                return Err(Denial::Key("no relying party has this key"));
            }
        };
        locked(&self.by_key).insert(name, Cached { value: party.clone(), read_at: now });
        Ok(party)
    }

    /// The one privacyIDEA party that is known by this address and certificate, if it may call.
    pub async fn by_origin(&self, client: Client) -> Result<Arc<Party>, Denial> {
        let keyless = self.keyless().await?;
        let mut matching = keyless.privacyidea.iter().filter(|party| {
            party.rules.admits_address(client.address)
                && party.rules.admits_certificate(client.certificate)
        });
        let Some(party) = matching.next() else {
            return Err(Denial::Key("no relying party is known by this address or certificate"));
        };
        if matching.next().is_some() {
            return Err(Denial::Key("several relying parties are known by this address"));
        }
        self.admit(party, client)?;
        Ok(party.clone())
    }

    /// The enabled parties that call without an API key.
    pub async fn keyless(&self) -> Result<Arc<Keyless>, Denial> {
        let mut cache = self.keyless.lock().await;
        let now = self.app.now();
        if let Some(keyless) = cache.as_ref().and_then(|cached| cached.get(now)) {
            return Ok(keyless);
        }
        let conn = &mut self.app.read();
        let parties: HashMap<_, _> = relying_parties::list(conn)
            .await?
            .into_iter()
            .filter(|party| !party.is_disabled)
            .map(|party| (party.id, Arc::new(party)))
            .collect();
        let mut radius = Vec::new();
        for RadiusSecret { party, secret, has_ended } in keys::radius_secrets(conn).await? {
            if let Some(party) = parties.get(&party) {
                radius.push(RadiusClient { party: party.clone(), secret, has_ended });
            }
        }
        let privacyidea = parties.into_values().filter(|party| party.rules.is_keyless).collect();
        let keyless = Arc::new(Keyless { privacyidea, radius });
        *cache = Some(Cached { value: keyless.clone(), read_at: now });
        Ok(keyless)
    }

    /// Checks that the party is enabled, and may call from this address and with this certificate.
    pub fn check_rules(party: &Party, client: Client) -> Result<(), Denial> {
        Self::broken_rule(party, client).map_or(Ok(()), |(_, denial)| Err(denial))
    }

    fn broken_rule(party: &Party, client: Client) -> Option<(CallRefusal, Denial)> {
        if party.is_disabled {
            Some((CallRefusal::Disabled, Denial::Key("this party is disabled")))
        } else if !party.rules.admits_address(client.address) {
            Some((CallRefusal::Address, Denial::Address(client.address)))
        } else if !party.rules.admits_certificate(client.certificate) {
            let cause = "this party must show its client certificate, at the card URL";
            Some((CallRefusal::Certificate, Denial::Key(cause)))
        } else {
            None
        }
    }

    /// Records a refused call of a party that has shown its key. The answer does not wait for that.
    pub fn record(&self, party: PartyId, reason: CallRefusal, address: IpAddr) {
        let now = self.app.now();
        let mut recorded = locked(&self.recorded);
        if recorded.get(&(party, reason)).is_some_and(|&at| (at..at + RECORD_EVERY).contains(&now))
        {
            return;
        }
        recorded.insert((party, reason), now);
        let app = self.app.clone();
        tokio::spawn(async move {
            if let Err(error) = refused_calls::record(&app, party, reason, address).await {
                tracing::warn!("a party's refused call was not recorded: {error}");
            }
        });
    }

    /// Checks the party's rules, and counts the request against its rate. The party must have
    /// authenticated, or anybody could use up its rate.
    pub fn admit(&self, party: &Party, client: Client) -> Result<(), Denial> {
        if let Some((reason, denial)) = Self::broken_rule(party, client) {
            self.record(party.id, reason, client.address);
            return Err(denial);
        }
        let mut limiters = locked(&self.limiters);
        let limiter = limiters.entry(party.id).or_insert_with(|| Limiter::new(party.rate));
        if limiter.rate != party.rate {
            *limiter = Limiter::new(party.rate);
        }
        if limiter.requests.check().is_err() {
            self.app.metrics().refuse(Limit::PartyRate);
            self.record(party.id, CallRefusal::Rate, client.address);
            return Err(Denial::Rate(party.rate));
        }
        Ok(())
    }
}

impl<T> Cached<T> {
    fn get(&self, now: Time) -> Option<Arc<T>> {
        let is_current = (self.read_at..self.read_at + CACHE_LIFETIME).contains(&now);
        is_current.then(|| self.value.clone())
    }
}

impl Limiter {
    fn new(rate: NonZeroU32) -> Self {
        Self { rate, requests: RateLimiter::direct(Quota::per_second(rate)) }
    }
}

impl Denial {
    /// The status of the response that reports it.
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Key(_) | Self::Address(_) => StatusCode::UNAUTHORIZED,
            Self::Rate(_) => StatusCode::TOO_MANY_REQUESTS,
            Self::Store | Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

impl From<InternalError> for Denial {
    fn from(error: InternalError) -> Self {
        tracing::error!("a party got no answer: {error}");
        match error {
            InternalError::Unavailable(what) => Self::Unavailable(what),
            _ => Self::Store,
        }
    }
}

impl FromRequestParts<Arc<Callers>> for Client {
    type Rejection = Infallible;

    async fn from_request_parts(
        head: &mut Parts,
        callers: &Arc<Callers>,
    ) -> Result<Self, Infallible> {
        let address = match head.extensions.get() {
            Some(&Peer(address)) => address,
            None => Ipv4Addr::UNSPECIFIED.into(),
        };
        let key_holder = match head.extensions.get::<CardProof>() {
            Some(proof) => proof.holder(callers.app.settings(), &head.headers).unwrap_or(None),
            None => None,
        };
        Ok(Self { address, certificate: key_holder.map(|holder| holder.fingerprint()) })
    }
}
