//! What the app calls. Each call is described in `cardpass-core`, under the same name. A `pin` that
//! is left out means biometrics.

use cardpass_core::{
    self as mobile, AsyncAuthenticator, Config, CredentialId, Error, Issuers, Unlock,
};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::error::Failure;
use crate::host::{Browser, Platform};
use crate::values::{self, from_js, to_js};

const APP: &str = concat!("Cardpass web app ", env!("CARGO_PKG_VERSION"));

#[wasm_bindgen]
pub struct Authenticator(AsyncAuthenticator<Browser>);

#[wasm_bindgen]
pub struct Unlocked(mobile::Unlocked);

#[wasm_bindgen]
impl Authenticator {
    #[wasm_bindgen(constructor)]
    pub fn new(issuer: &str, platform: Platform) -> Result<Self, JsError> {
        let mut config = Config::new(APP, Issuers::Only(vec![issuer.parse()?]));
        config.has_software_keys = true;
        Ok(Self(AsyncAuthenticator::new(config, Browser(platform))))
    }

    #[wasm_bindgen(js_name = checkLink)]
    pub fn check_link(&self, scanned: &str) -> Result<(), Failure> {
        Ok(self.0.read_link(scanned).map(drop)?)
    }

    #[wasm_bindgen(js_name = checkNewPin)]
    pub fn check_new_pin(&self, pin: String) -> Result<(), Failure> {
        Ok(new_unlock(Some(pin)).map(drop)?)
    }

    pub async fn activate(
        &self,
        link: String,
        phone_name: String,
        pin: Option<String>,
    ) -> Result<Unlocked, Failure> {
        Ok(Unlocked(self.0.activate(&link, &phone_name, &new_unlock(pin)?).await?))
    }

    #[wasm_bindgen(js_name = unfinishedActivation, unchecked_return_type = "UnfinishedActivation | null")]
    pub async fn unfinished_activation(&self) -> Result<JsValue, Failure> {
        let found = self.0.unfinished_activation().await?;
        let found = found.map(|found| json!({"link": found.link, "phone_name": found.phone_name}));
        Ok(to_js(json!(found)))
    }

    #[wasm_bindgen(unchecked_return_type = "Credential[]")]
    pub async fn credentials(&self) -> Result<JsValue, Failure> {
        Ok(to_js(self.0.credentials().await?.iter().map(values::credential).collect()))
    }

    pub async fn unlock(
        &self,
        credential: String,
        pin: Option<String>,
    ) -> Result<Unlocked, Failure> {
        Ok(Unlocked(self.0.unlock(id(&credential)?, &present_unlock(pin)?).await?))
    }

    #[wasm_bindgen(js_name = changeProtection)]
    pub async fn change_protection(
        &self,
        credential: String,
        present_pin: Option<String>,
        next_pin: Option<String>,
    ) -> Result<Unlocked, Failure> {
        let present = present_unlock(present_pin)?;
        let next = new_unlock(next_pin)?;
        Ok(Unlocked(self.0.change_protection(id(&credential)?, &present, &next).await?))
    }

    #[wasm_bindgen(unchecked_return_type = "Standing")]
    pub async fn sync(&self, credential: String) -> Result<JsValue, Failure> {
        Ok(to_js(json!(self.0.sync(id(&credential)?).await?)))
    }

    #[wasm_bindgen(unchecked_return_type = "Status")]
    pub async fn status(&self, credential: String) -> Result<JsValue, Failure> {
        Ok(to_js(values::status(&self.0.status(id(&credential)?).await?)))
    }

    #[wasm_bindgen(js_name = waitForChange)]
    pub async fn wait_for_change(
        &self,
        credential: String,
        revision: String,
    ) -> Result<bool, Failure> {
        Ok(self.0.wait_for_change(id(&credential)?, &revision).await?)
    }

    #[wasm_bindgen(unchecked_return_type = "Allowance[]")]
    pub async fn allowances(&self, unlocked: &Unlocked) -> Result<JsValue, Failure> {
        Ok(to_js(json!(self.0.allowances(&unlocked.0).await?)))
    }

    #[wasm_bindgen(unchecked_return_type = "Allowance[]")]
    pub async fn refill(
        &self,
        unlocked: &Unlocked,
        party: Option<String>,
    ) -> Result<JsValue, Failure> {
        Ok(to_js(json!(self.0.refill(&unlocked.0, party.as_deref()).await?)))
    }

    pub async fn approve(
        &self,
        unlocked: &Unlocked,
        #[wasm_bindgen(unchecked_param_type = "Approval")] approval: JsValue,
        number: String,
    ) -> Result<(), Failure> {
        Ok(self.0.approve(&unlocked.0, &from_js(&approval)?, &number).await?)
    }

    pub async fn decline(
        &self,
        credential: String,
        approval: String,
        not_me: bool,
    ) -> Result<(), Failure> {
        Ok(self.0.decline(id(&credential)?, &approval, not_me).await?)
    }

    #[wasm_bindgen(js_name = setWebPush)]
    pub async fn set_web_push(
        &self,
        credential: String,
        #[wasm_bindgen(unchecked_param_type = "Subscription")] subscription: JsValue,
    ) -> Result<(), Failure> {
        Ok(self.0.set_web_push(id(&credential)?, &from_js(&subscription)?).await?)
    }

    #[wasm_bindgen(js_name = signOff)]
    pub async fn sign_off(&self, credential: String) -> Result<(), Failure> {
        Ok(self.0.sign_off(id(&credential)?).await?)
    }

    pub async fn forget(&self, credential: String) -> Result<(), Failure> {
        Ok(self.0.forget(id(&credential)?).await?)
    }

    pub async fn reset(&self) -> Result<(), Failure> {
        Ok(self.0.reset().await?)
    }
}

#[wasm_bindgen]
impl Unlocked {
    #[wasm_bindgen(unchecked_return_type = "Credential")]
    pub fn credential(&self) -> JsValue {
        to_js(values::credential(self.0.credential()))
    }

    #[wasm_bindgen(unchecked_return_type = "Shown")]
    pub fn code(&self) -> Result<JsValue, Failure> {
        Ok(to_js(values::shown(self.0.code()?)))
    }

    pub fn lock(&self) {
        self.0.lock();
    }
}

fn id(credential: &str) -> Result<CredentialId, Error> {
    credential.parse().or(Err(Error::NoSuchCredential))
}

fn present_unlock(pin: Option<String>) -> Result<Unlock, Error> {
    pin.map_or(Ok(Unlock::Biometrics), Unlock::pin)
}

/// A browser has no hardware that could count a PIN's tries, so the issuer does.
fn new_unlock(pin: Option<String>) -> Result<Unlock, Error> {
    pin.map_or(Ok(Unlock::Biometrics), Unlock::online_pin)
}
