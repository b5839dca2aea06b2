//! Telling the operator's webhook which apps to wake. It learns neither party nor text.

use std::sync::Arc;
use std::time::Duration;

use reqwest::Client;
use reqwest::header::CONTENT_TYPE;
use serde_json::json;
use tokio::sync::Semaphore;

use super::Asked;
use crate::credential::push;
use crate::support::settings::{Location, SecretUrl, Settings};
use crate::support::{Instance, fetch};

const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_AT_ONCE: usize = 256;

/// Where the setting `push_webhook` points, if anywhere.
#[derive(Clone)]
pub struct Pusher(Option<(Client, SecretUrl, Arc<Semaphore>)>);

impl Pusher {
    /// Fails if the system's CAs cannot be read.
    pub fn of(settings: &Settings) -> Result<Self, reqwest::Error> {
        let Some(Location::Url(url)) = &settings.push_webhook else { return Ok(Self(None)) };
        let client = fetch::webhook_client(TIMEOUT)?;
        Ok(Self(Some((client, url.clone(), Arc::new(Semaphore::new(MAX_AT_ONCE))))))
    }

    /// Call it after the commit. It tries once and does not wait, since an app that is opened
    /// finds the approval anyway.
    pub fn wake(&self, instance: &Instance, asked: &Asked) {
        let Some((client, url, places)) = &self.0 else { return };
        for phone in asked.phones.clone() {
            let Ok(place) = places.clone().try_acquire_owned() else {
                return tracing::warn!("the push webhook is too slow, so an app was not woken");
            };
            let post = client.post(url.expose().clone()).header(CONTENT_TYPE, "application/json");
            let (instance, expires_at) = (instance.clone(), asked.approval.expires_at);
            let send = async move {
                if let Some(address) = push::of(&mut instance.read(), &phone).await? {
                    let body = json!({"credential": phone.id, "app": phone.phone.app,
                                      "push_address": address, "expires_at": expires_at});
                    let answer = post
                        .body(body.to_string())
                        .send()
                        .await
                        .map_err(reqwest::Error::without_url)?;
                    anyhow::ensure!(
                        answer.status().is_success(),
                        "it answered {}",
                        answer.status()
                    );
                }
                Ok(())
            };
            tokio::spawn(async move {
                if let Err(error) = send.await {
                    tracing::warn!("the push webhook did not wake an app: {error:#}");
                }
                drop(place);
            });
        }
    }
}
