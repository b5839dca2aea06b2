//! One issuer and one phone, whose clocks move only when a test says so.

use std::sync::{Arc, Mutex, MutexGuard};

use cardpass_core::{
    Authenticator, Config, CredentialId, Issuers, Platform, Shown, Standing, Unlock, Unlocked,
};
use proptest::test_runner::{Config as ProptestConfig, RngSeed, TestRunner};

use crate::device::{Device, State};
use crate::issuer::Issuer;

pub const ORIGIN: &str = "https://id.example.org";
pub const PIN: &str = "80417935620418";

pub struct World {
    issuer: Arc<Mutex<Issuer>>,
    device: Arc<Device>,
}

impl World {
    /// The phone's clock starts in 1970, so every right code depends on the offset.
    pub fn new() -> Self {
        Self::with_issuers(vec![Arc::new(Mutex::new(Issuer::at(ORIGIN)))])
    }

    pub fn with_another_phone(&self) -> Self {
        Self::with_issuers(vec![self.issuer.clone()])
    }

    /// A phone that can reach all of these. The first is "the" issuer.
    pub fn with_issuers(issuers: Vec<Arc<Mutex<Issuer>>>) -> Self {
        Self { issuer: issuers[0].clone(), device: Arc::new(Device::new(issuers)) }
    }

    pub fn issuer(&self) -> MutexGuard<'_, Issuer> {
        self.issuer.lock().unwrap()
    }

    pub fn device(&self) -> MutexGuard<'_, State> {
        self.device.state()
    }

    /// The app, started afresh: it knows only what is in storage.
    pub fn app(&self) -> Authenticator {
        self.app_with(config())
    }

    pub fn app_with(&self, config: Config) -> Authenticator {
        let device = || self.device.clone();
        let platform =
            Platform { keys: device(), storage: device(), transport: device(), clock: device() };
        Authenticator::new(config, platform)
    }

    pub fn offer(&self) -> String {
        self.issuer().offer()
    }

    pub fn activate(&self, unlock: &Unlock) -> CredentialId {
        self.app().activate(&self.offer(), "Phone", unlock).unwrap().credential().id
    }

    /// A credential whose first code has been typed.
    pub fn active(&self, unlock: &Unlock) -> CredentialId {
        let id = self.activate(unlock);
        self.issuer().activation(id).standing = Standing::Active;
        id
    }

    /// Moves the issuer's clock and both of the phone's forward.
    pub fn advance_clocks(&self, ms: i64) {
        self.issuer().time_ms += ms;
        self.device().now_ms += ms;
        self.device().uptime_ms += ms;
    }

    pub fn tries_left(&self, id: CredentialId) -> Option<u8> {
        let credentials = self.app().credentials().unwrap();
        credentials.iter().find(|credential| credential.id == id)?.pin_tries_left
    }

    pub fn ids(&self) -> Vec<CredentialId> {
        self.app().credentials().unwrap().iter().map(|credential| credential.id).collect()
    }

    /// Whether the credential unlocks and shows the code that the issuer expects now.
    pub fn works(&self, id: CredentialId, unlock: &Unlock) -> bool {
        let shown = match self.app().unlock(id, unlock) {
            Ok(unlocked) => digits(&unlocked),
            Err(_) => None,
        };
        shown == Some(self.issuer().code(id))
    }
}

pub fn config() -> Config {
    Config::new("Test app 1", Issuers::Only(vec![ORIGIN.parse().unwrap()]))
}

pub fn pin() -> Unlock {
    Unlock::pin(PIN).unwrap()
}

pub fn online_pin() -> Unlock {
    Unlock::online_pin("271828").unwrap()
}

pub fn other_pin() -> Unlock {
    Unlock::pin("000000").unwrap()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6238),
        failure_persistence: None,
        ..Default::default()
    })
}

pub fn digits(unlocked: &Unlocked) -> Option<String> {
    match unlocked.code().unwrap() {
        Shown::Code { code, .. } => Some(code.expose().to_owned()),
        Shown::Wait { .. } => None,
    }
}
