//! The least that an app must implement: one fixed key, and storage in memory.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Mutex, MutexGuard};

use cardpass_core::{Protection, Response};
use cardpass_ffi::{
    DeviceClock, DeviceKeys, HttpAnswer, Moment, PlatformError, Storage, Transport,
};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};

use crate::issuer::Issuer;

pub struct Phone {
    pub unix_ms: AtomicI64,
    pub stored: Mutex<Option<Vec<u8>>>,
    /// How the next unwrapping fails.
    pub next_failure: Mutex<Option<PlatformError>>,
    pub panics: AtomicBool,
    key: SigningKey,
    issuer: Mutex<Issuer>,
}

type PlatformResult<T> = Result<T, PlatformError>;

impl Phone {
    pub fn new(issuer: Issuer) -> Self {
        Self {
            unix_ms: AtomicI64::new(0),
            stored: Mutex::new(None),
            next_failure: Mutex::new(None),
            panics: AtomicBool::new(false),
            key: SigningKey::from_slice(&[1; 32]).unwrap(),
            issuer: Mutex::new(issuer),
        }
    }

    pub fn issuer(&self) -> MutexGuard<'_, Issuer> {
        self.issuer.lock().unwrap()
    }

    fn panic_if_asked(&self) {
        assert!(!self.panics.load(Ordering::Relaxed), "asked to panic");
    }
}

impl DeviceKeys for Phone {
    fn create_signing_key(&self, _: String) -> PlatformResult<Vec<u8>> {
        Ok(self.key.verifying_key().to_sec1_point(false).as_bytes().to_vec())
    }

    fn sign(&self, _: String, message: Vec<u8>) -> PlatformResult<Vec<u8>> {
        let signature: Signature = self.key.sign(&message);
        Ok(signature.to_der().as_bytes().to_vec())
    }

    fn create_wrapping_key(&self, _: String, _: Protection) -> PlatformResult<()> {
        Ok(())
    }

    fn wrap(&self, _: String, plain: Vec<u8>) -> PlatformResult<Vec<u8>> {
        Ok(plain)
    }

    fn unwrap(&self, _: String, wrapped: Vec<u8>) -> PlatformResult<Vec<u8>> {
        match self.next_failure.lock().unwrap().take() {
            Some(failure) => Err(failure),
            None => Ok(wrapped),
        }
    }

    fn delete(&self, _: String) -> PlatformResult<()> {
        Ok(())
    }

    fn cancel_prompt(&self) -> PlatformResult<()> {
        self.panic_if_asked();
        Ok(())
    }
}

impl Storage for Phone {
    fn load(&self) -> PlatformResult<Option<Vec<u8>>> {
        self.panic_if_asked();
        Ok(self.stored.lock().unwrap().clone())
    }

    fn save(&self, data: Vec<u8>) -> PlatformResult<()> {
        *self.stored.lock().unwrap() = Some(data);
        Ok(())
    }
}

impl Transport for Phone {
    fn post(&self, _: String, body: Vec<u8>) -> PlatformResult<HttpAnswer> {
        let Response { status, body } = self.issuer().answer(&body);
        Ok(HttpAnswer { status, body })
    }
}

impl DeviceClock for Phone {
    fn now(&self) -> PlatformResult<Moment> {
        self.panic_if_asked();
        let unix_ms = self.unix_ms.load(Ordering::Relaxed);
        Ok(Moment { unix_ms, boot: "1".into(), since_boot_ms: 0 })
    }
}
