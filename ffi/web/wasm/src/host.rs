//! The browser's services, which `app/platform/` provides.

use std::sync::Arc;

use cardpass_core::{Clock, Host, PlatformError, Protection, Resource, Response};
use cardpass_protocol::Signature;
use js_sys::{Date, Function, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::error::platform_error;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Bytes = Uint8Array<ArrayBuffer>;
export interface HttpAnswer { status: number; body: Bytes }
export interface Platform {
  /** Gives the function that releases the lock. */
  acquire(name: string): Promise<() => void>;
  tryAcquire(name: string): Promise<(() => void) | undefined>;
  createSigningKey(alias: string): Promise<Bytes>;
  sign(alias: string, message: Bytes): Promise<Bytes>;
  createWrappingKey(alias: string, needsBiometrics: boolean): Promise<void>;
  wrap(alias: string, plain: Bytes): Promise<Bytes>;
  unwrap(alias: string, wrapped: Bytes): Promise<Bytes>;
  deleteKey(alias: string): Promise<void>;
  cancelPrompt(): void;
  load(): Promise<Bytes | undefined>;
  save(data: Bytes): Promise<void>;
  post(url: string, body: Bytes): Promise<HttpAnswer>;
  longPoll(url: string, body: Bytes): Promise<HttpAnswer>;
}
"#;

/// What a JavaScript function returned or threw.
type JsResult = Result<JsValue, JsValue>;

// Bytes go as `Vec`, which JavaScript copies. A slice would be a view of memory that can move.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Platform")]
    pub type Platform;
    #[wasm_bindgen(method, catch)]
    async fn acquire(this: &Platform, name: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = tryAcquire)]
    async fn try_acquire(this: &Platform, name: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = createSigningKey)]
    async fn create_signing_key(this: &Platform, alias: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn sign(this: &Platform, alias: &str, message: Vec<u8>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = createWrappingKey)]
    async fn create_wrapping_key(
        this: &Platform,
        alias: &str,
        biometrics: bool,
    ) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn wrap(this: &Platform, alias: &str, plain: Vec<u8>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn unwrap(this: &Platform, alias: &str, wrapped: Vec<u8>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = deleteKey)]
    async fn delete_key(this: &Platform, alias: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(method, js_name = cancelPrompt)]
    fn cancel_prompt(this: &Platform);
    #[wasm_bindgen(method, catch)]
    async fn load(this: &Platform) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn save(this: &Platform, data: Vec<u8>) -> Result<(), JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn post(this: &Platform, url: &str, body: Vec<u8>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, catch, js_name = longPoll)]
    async fn long_poll(this: &Platform, url: &str, body: Vec<u8>) -> Result<JsValue, JsValue>;

    type HttpAnswer;
    #[wasm_bindgen(method, getter)]
    fn status(this: &HttpAnswer) -> u16;
    #[wasm_bindgen(method, getter)]
    fn body(this: &HttpAnswer) -> Vec<u8>;
}

/// The core's host in a browser.
pub struct Browser(pub Platform);

/// A Web Lock, which holds for all tabs.
pub struct Lock(Function);

struct BrowserClock;

impl Host for Browser {
    type Lock<'a> = Lock;

    async fn acquire(&self, resource: Resource) -> Result<Lock, PlatformError> {
        let release = self.0.acquire(lock_name(resource)).await.map_err(platform_error)?;
        Ok(Lock(release.unchecked_into()))
    }

    async fn try_acquire(&self, resource: Resource) -> Option<Lock> {
        let release = self.0.try_acquire(lock_name(resource)).await.ok()?;
        release.dyn_into().ok().map(Lock)
    }

    async fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError> {
        bytes(self.0.create_signing_key(alias).await)
    }

    async fn sign(&self, alias: &str, message: &[u8]) -> Result<Signature, PlatformError> {
        let raw = bytes(self.0.sign(alias, message.into()).await)?;
        Signature::from_raw(&raw)
            .ok_or(PlatformError::Failed("the signature has the wrong length".into()))
    }

    async fn create_wrapping_key(
        &self,
        alias: &str,
        protection: Protection,
    ) -> Result<(), PlatformError> {
        let needs_biometrics = protection == Protection::Biometrics;
        self.0.create_wrapping_key(alias, needs_biometrics).await.map_err(platform_error)
    }

    async fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError> {
        bytes(self.0.wrap(alias, plain.into()).await)
    }

    async fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError> {
        bytes(self.0.unwrap(alias, wrapped.into()).await)
    }

    async fn delete_key(&self, alias: &str) -> Result<(), PlatformError> {
        self.0.delete_key(alias).await.map_err(platform_error)
    }

    fn cancel_prompt(&self) {
        self.0.cancel_prompt();
    }

    async fn load(&self) -> Result<Option<Vec<u8>>, PlatformError> {
        match self.0.load().await {
            Ok(nothing) if nothing.is_undefined() => Ok(None),
            loaded => bytes(loaded).map(Some),
        }
    }

    async fn save(&self, data: &[u8]) -> Result<(), PlatformError> {
        self.0.save(data.into()).await.map_err(platform_error)
    }

    async fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        response(self.0.post(url, body.into()).await)
    }

    async fn long_poll(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        response(self.0.long_poll(url, body.into()).await)
    }

    fn clock(&self) -> Arc<dyn Clock> {
        Arc::new(BrowserClock)
    }
}

fn lock_name(resource: Resource) -> &'static str {
    match resource {
        Resource::NewKeys => "new keys",
        Resource::Network => "network",
        Resource::Storage => "storage",
    }
}

/// Copies the returned bytes, and wipes JavaScript's copy, which may be a seed.
fn bytes(answer: JsResult) -> Result<Vec<u8>, PlatformError> {
    let array = Uint8Array::unchecked_from_js(answer.map_err(platform_error)?);
    let bytes = array.to_vec();
    array.fill(0, 0, array.length());
    Ok(bytes)
}

fn response(answer: JsResult) -> Result<Response, PlatformError> {
    let answer = HttpAnswer::unchecked_from_js(answer.map_err(platform_error)?);
    Ok(Response { status: answer.status(), body: answer.body() })
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.0.call0(&JsValue::UNDEFINED).ok();
    }
}

impl Clock for BrowserClock {
    fn now_ms(&self) -> i64 {
        Date::now() as i64
    }
}
