//! The phone on the desk: the screens of an app around the real core.

use std::sync::Arc;

use anyhow::anyhow;
use axum::Json;
use axum::extract::State;
use cardpass_core::{Approval, Error, Shown, Unlocked};
use cardpass_demo::Phone;
use serde::{Deserialize, Serialize};

use super::{Desk, Failure};

pub struct Handset {
    phone: Phone,
    has_credential: bool,
    unlocked: Option<Unlocked>,
}

#[derive(Serialize)]
#[serde(tag = "screen", rename_all = "lowercase")]
pub enum Screen {
    Empty,
    Locked,
    Code { digits: String, ms: u32 },
    Wait { ms: u32 },
}

#[derive(Deserialize)]
pub struct Typed {
    pin: String,
    #[serde(default)]
    name: String,
}

/// An approval as it is on the screen, and what the person does about it.
#[derive(Deserialize)]
pub struct Reply {
    approval: Approval,
    choice: Choice,
    number: String,
    pin: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Choice {
    Approve,
    Decline,
    NotMe,
}

impl Handset {
    pub fn new(phone: Phone) -> Self {
        Self { phone, has_credential: false, unlocked: None }
    }

    pub fn screen(&self) -> Screen {
        match self.unlocked.as_ref().and_then(|unlocked| unlocked.code().ok()) {
            Some(Shown::Code { code, ms_left }) => {
                Screen::Code { digits: code.expose().to_owned(), ms: ms_left }
            }
            Some(Shown::Wait { ms }) => Screen::Wait { ms },
            None if self.has_credential => Screen::Locked,
            None => Screen::Empty,
        }
    }

    async fn unlock(&mut self, pin: &str) -> Result<(), Error> {
        let outcome = self.phone.unlock(pin).await;
        self.has_credential = !matches!(outcome, Err(Error::Erased | Error::NoSuchCredential));
        self.unlocked = Some(outcome?);
        Ok(())
    }
}

pub async fn scan(State(desk): State<Arc<Desk>>, Json(typed): Json<Typed>) -> Result<(), Failure> {
    let picture = desk.on_screen.lock().await.clone();
    let picture =
        picture.ok_or_else(|| anyhow!("the portal shows no QR code; add a phone there first"))?;
    let mut handset = desk.phone.lock().await;
    handset.phone.scan(picture, &typed.name, &typed.pin).await?;
    Ok(handset.unlock(&typed.pin).await?)
}

pub async fn unlock(
    State(desk): State<Arc<Desk>>,
    Json(typed): Json<Typed>,
) -> Result<(), Failure> {
    Ok(desk.phone.lock().await.unlock(&typed.pin).await?)
}

pub async fn lock(State(desk): State<Arc<Desk>>) {
    desk.phone.lock().await.unlocked = None;
}

/// A phone without a working credential has nothing to show.
pub async fn approvals(State(desk): State<Arc<Desk>>) -> Json<Vec<Approval>> {
    Json(desk.phone.lock().await.phone.approvals().await.unwrap_or_default())
}

pub async fn reply(State(desk): State<Arc<Desk>>, Json(reply): Json<Reply>) -> Result<(), Failure> {
    let phone = &desk.phone.lock().await.phone;
    Ok(match reply.choice {
        Choice::Approve => phone.approve(&reply.approval, &reply.number, &reply.pin).await,
        choice => phone.decline(&reply.approval.id, choice == Choice::NotMe).await,
    }?)
}
