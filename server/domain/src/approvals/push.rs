//! Waking the apps that can answer an approval: by Web Push, or through the operator's webhook.
//! Neither learns the party or the text.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use cardpass_system::clock::Time;
use reqwest::header::CONTENT_TYPE;
use reqwest::{Client, StatusCode};
use serde_json::json;
use tokio::sync::Semaphore;

use super::ask::Asked;
use super::web_push;
use crate::audit::{Actor, Change};
use crate::config::Location;
use crate::credentials::Credential;
use crate::credentials::push::{self, Address};
use crate::fetch;
use crate::state::AppState;

const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_AT_ONCE: usize = 256;

static CLIENT: LazyLock<reqwest::Result<Client>> = LazyLock::new(|| fetch::webhook_client(TIMEOUT));

/// Sends the push messages. Its clones share one limit on messages that are under way.
#[derive(Clone)]
pub struct Pusher(Arc<Semaphore>);

impl Default for Pusher {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(MAX_AT_ONCE)))
    }
}

impl Pusher {
    /// Wakes the phones that can answer an approval. Call it after the commit. It tries once and
    /// does not wait, since an app that is opened finds the approval anyway.
    pub fn wake(&self, app: &AppState, asked: &Asked) {
        for phone in asked.phones.iter().filter(|phone| phone.has_push_address) {
            let Ok(permit) = self.0.clone().try_acquire_owned() else {
                tracing::warn!("a push service is too slow, so an app was not woken");
                return;
            };
            let waking = wake(app.clone(), phone.clone(), asked.approval.expires_at);
            tokio::spawn(async move {
                if let Err(error) = waking.await {
                    tracing::warn!("a push message did not wake an app: {error:#}");
                }
                drop(permit);
            });
        }
    }
}

async fn wake(app: AppState, phone: Credential, expires_at: Time) -> Result<()> {
    let conn = &mut app.read();
    let Some(address) = push::of(conn, &phone).await? else { return Ok(()) };
    let client = CLIENT.as_ref().map_err(|error| anyhow!("no TLS client can be made: {error}"))?;
    let request = match (&address, &app.settings().approvals.push_webhook) {
        (Address::WebPush(subscription), _) => {
            web_push::request(client, conn, subscription, expires_at.since(conn.now()))?
        }
        (Address::Webhook(address), Some(Location::Url(url))) => {
            let body = json!({"credential": phone.id, "app": phone.phone.app,
                              "push_address": address, "expires_at": expires_at});
            let request = client.post(url.expose().clone());
            request.header(CONTENT_TYPE, "application/json").body(body.to_string())
        }
        (Address::Webhook(_), _) => return Ok(()),
    };
    let status = request.send().await.map_err(reqwest::Error::without_url)?.status();
    let is_gone = matches!(status, StatusCode::NOT_FOUND | StatusCode::GONE);
    if is_gone && matches!(address, Address::WebPush(_)) {
        return purge(&app, &phone, &address).await;
    }
    ensure!(status.is_success(), "it was answered with {status}");
    Ok(())
}

/// Removes a subscription that the browser has ended, unless the browser has sent another
/// meanwhile.
async fn purge(app: &AppState, phone: &Credential, ended: &Address) -> Result<()> {
    let mut change = Change::begin(app, Actor::System).await?;
    let locked = change.lock_person(phone.person).await?;
    if push::of(&mut change, phone).await?.as_ref() == Some(ended) {
        push::set(&mut change, locked, phone, None).await?;
    }
    Ok(change.commit().await?)
}
