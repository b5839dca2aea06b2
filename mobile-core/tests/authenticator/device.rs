//! A phone's platform in memory, with switches for each way it can fail.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use cardpass_core::{
    Clock, DeviceKeys, Moment, PlatformError, Protection, Response, Storage, Transport, Uptime,
};
use cardpass_protocol::secret::{Cipher, Secret};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};

use crate::issuer::Issuer;

pub struct Device {
    state: Mutex<State>,
    issuers: Vec<Arc<Mutex<Issuer>>>,
}

#[derive(Default)]
pub struct State {
    pub now_ms: i64,
    pub boots: u32,
    pub uptime_ms: i64,
    pub network: Network,
    pub requests: usize,
    /// Every value ever saved, the present one last.
    pub saves: Vec<Vec<u8>>,
    pub keys: HashMap<String, Secret>,
    pub biometric_keys: Vec<String>,
    /// What every use of the key store answers, if it fails.
    pub key_store_fails: Option<PlatformError>,
    /// Everything that was handed over for wrapping.
    pub wrapped: Vec<Vec<u8>>,
    /// Runs during the next use of a wrapping key, as the app does behind a biometric prompt.
    pub during_prompt: Option<Box<dyn FnOnce() + Send>>,
    pub prompts_closed: usize,
    /// The names of the calls to storage, transport and key store.
    pub calls: Vec<&'static str>,
    pub fault: Option<Fault>,
}

#[derive(Default, Clone)]
pub enum Network {
    #[default]
    Up,
    Down,
    LosesAnswers,
    /// The answer takes this many milliseconds.
    Slow(i64),
    Answers(u16, Vec<u8>),
}

/// One call reports a failure.
#[derive(Debug, Clone, Copy)]
pub struct Fault {
    /// The call's index in `calls`.
    pub at: usize,
    /// Whether the call is carried out although it reports a failure.
    pub takes_effect: bool,
    /// Whether the app is killed, so that no later call does anything.
    pub kills: bool,
}

type PlatformResult<T> = Result<T, PlatformError>;

fn failure<T>(what: &str) -> PlatformResult<T> {
    Err(PlatformError::Failed(what.into()))
}

impl Device {
    pub fn new(issuers: Vec<Arc<Mutex<Issuer>>>) -> Self {
        Self { state: Mutex::default(), issuers }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    fn call<T>(
        &self,
        name: &'static str,
        work: impl FnOnce(&mut State) -> PlatformResult<T>,
    ) -> PlatformResult<T> {
        let mut state = self.state();
        let at = state.calls.len();
        state.calls.push(name);
        match state.fault {
            Some(fault) if at == fault.at && fault.takes_effect => {
                work(&mut state).and(failure("injected"))
            }
            Some(fault) if at == fault.at || (at > fault.at && fault.kills) => failure("injected"),
            _ => work(&mut state),
        }
    }

    fn with_key<T>(
        &self,
        name: &'static str,
        alias: &str,
        work: impl FnOnce(&Secret) -> PlatformResult<T>,
    ) -> PlatformResult<T> {
        self.call(name, |state| {
            state.check_key_store()?;
            work(state.keys.get(alias).ok_or(PlatformError::KeyLost)?)
        })
    }

    fn prompt(&self) {
        let during_prompt = self.state().during_prompt.take();
        if let Some(run) = during_prompt {
            run();
        }
    }
}

impl State {
    pub fn enrol_a_fingerprint(&mut self) {
        self.keys.retain(|alias, _| !self.biometric_keys.contains(alias));
    }

    pub fn reboot(&mut self) {
        self.boots += 1;
        self.uptime_ms = 0;
    }

    fn check_key_store(&self) -> PlatformResult<()> {
        match &self.key_store_fails {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    fn create(&mut self, alias: &str) -> PlatformResult<SigningKey> {
        self.check_key_store()?;
        let key = Secret::draw();
        self.keys.insert(alias.into(), key.clone());
        Ok(signing_key(&key))
    }
}

fn signing_key(key: &Secret) -> SigningKey {
    SigningKey::from_slice(key.expose()).unwrap()
}

impl DeviceKeys for Device {
    fn create_signing_key(&self, alias: &str) -> PlatformResult<Vec<u8>> {
        let key = self.call("create", |state| state.create(alias))?;
        Ok(key.verifying_key().to_sec1_point(false).as_bytes().to_vec())
    }

    fn sign(&self, alias: &str, message: &[u8]) -> PlatformResult<Vec<u8>> {
        let signature: Signature =
            self.with_key("sign", alias, |key| Ok(signing_key(key).sign(message)))?;
        Ok(signature.to_der().as_bytes().to_vec())
    }

    fn create_wrapping_key(&self, alias: &str, protection: Protection) -> PlatformResult<()> {
        self.call("create", |state| {
            if protection == Protection::Biometrics {
                state.biometric_keys.push(alias.into());
            }
            state.create(alias)?;
            Ok(())
        })
    }

    fn wrap(&self, alias: &str, plain: &[u8]) -> PlatformResult<Vec<u8>> {
        self.prompt();
        self.state().wrapped.push(plain.to_vec());
        self.with_key("wrap", alias, |key| Ok(Cipher::new(key).seal(plain, &[])))
    }

    fn unwrap(&self, alias: &str, wrapped: &[u8]) -> PlatformResult<Vec<u8>> {
        let plain = self.with_key("unwrap", alias, |key| Ok(Cipher::new(key).open(wrapped, &[])));
        self.prompt();
        self.state().check_key_store()?;
        match plain? {
            Some(plain) => Ok(plain.to_vec()),
            None => failure("wrong key"),
        }
    }

    fn delete(&self, alias: &str) -> PlatformResult<()> {
        self.call("delete", |state| {
            state.keys.remove(alias);
            Ok(())
        })
    }

    fn cancel_prompt(&self) {
        self.state().prompts_closed += 1;
    }
}

impl Storage for Device {
    fn load(&self) -> PlatformResult<Option<Vec<u8>>> {
        self.call("load", |state| Ok(state.saves.last().cloned()))
    }

    fn save(&self, data: &[u8]) -> PlatformResult<()> {
        self.call("save", |state| {
            state.saves.push(data.to_vec());
            Ok(())
        })
    }
}

impl Transport for Device {
    fn post(&self, url: &str, body: &[u8]) -> PlatformResult<Response> {
        let mut issuers = self.issuers.iter().map(|issuer| issuer.lock().unwrap());
        let mut issuer =
            issuers.find(|issuer| url == format!("{}/api/device", issuer.origin)).unwrap();
        self.call("post", |state| {
            state.requests += 1;
            match state.network.clone() {
                Network::Up => Ok(issuer.answer(body)),
                Network::Down => failure("no network"),
                Network::LosesAnswers => {
                    issuer.answer(body);
                    failure("timed out")
                }
                Network::Slow(ms) => {
                    let answer = issuer.answer(body);
                    issuer.time_ms += ms;
                    state.now_ms += ms;
                    state.uptime_ms += ms;
                    Ok(answer)
                }
                Network::Answers(status, body) => Ok(Response { status, body }),
            }
        })
    }
}

impl Clock for Device {
    fn now_ms(&self) -> i64 {
        self.state().now_ms
    }

    fn now(&self) -> Moment {
        let state = self.state();
        let uptime = Uptime { boot: state.boots.to_string(), ms: state.uptime_ms };
        Moment { unix_ms: state.now_ms, uptime: Some(uptime) }
    }
}
