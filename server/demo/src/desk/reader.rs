//! The card reader, with a good card and some that must be refused.

use std::sync::Arc;

use anyhow::Result;
use axum::Json;
use axum::extract::State;
use cardpass_demo::{Browser, Card, Holder, Issuer, TestCa};
use rcgen::RevocationReason;
use serde::{Deserialize, Serialize};

use super::{Desk, Failure};

pub struct Reader {
    pub inserted: Choice,
    /// The browser behind the portal's window, holding the inserted card.
    pub browser: Browser,
    /// Each valid card that has been in the reader, since a phone may follow any of them.
    valid_cards: Vec<Card>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Good,
    Signing,
    Expired,
    Revoked,
    Untrusted,
    None,
}

#[derive(Deserialize)]
pub struct Insertion {
    card: Choice,
}

impl Reader {
    pub fn new(issuer: &Issuer) -> Result<Self> {
        let card = issuer.ca.card(Holder::SPECIMEN)?;
        let browser = issuer.browser()?.with_card(Some(&card))?.step_by_step()?;
        Ok(Self { inserted: Choice::Good, browser, valid_cards: vec![card] })
    }
}

pub async fn insert(
    State(desk): State<Arc<Desk>>,
    Json(wanted): Json<Insertion>,
) -> Result<(), Failure> {
    let mut reader = desk.reader.lock().await;
    let card = issue(&desk.issuer, wanted.card).await?;
    reader.browser = reader.browser.with_card(card.as_ref())?.step_by_step()?;
    reader.inserted = wanted.card;
    if wanted.card == Choice::Good {
        reader.valid_cards.extend(card);
    }
    Ok(())
}

/// Does what the cards' CA does when one is reported stolen.
pub async fn revoke(State(desk): State<Arc<Desk>>) -> Result<(), Failure> {
    let mut reader = desk.reader.lock().await;
    for card in reader.valid_cards.drain(..) {
        desk.issuer.ca.revoke(&card, RevocationReason::KeyCompromise);
    }
    if reader.inserted == Choice::Good {
        reader.inserted = Choice::Revoked;
    }
    Ok(desk.issuer.trust(&desk.issuer.ca, &[]).await?)
}

async fn issue(issuer: &Issuer, choice: Choice) -> Result<Option<Card>> {
    let (ca, holder) = (&issuer.ca, Holder::SPECIMEN);
    Ok(Some(match choice {
        Choice::None => return Ok(None),
        Choice::Good => ca.card(holder)?,
        Choice::Signing => ca.signing_card(holder)?,
        Choice::Expired => ca.expired_card(holder)?,
        Choice::Untrusted => TestCa::new("Unknown CA")?.card(holder)?,
        Choice::Revoked => {
            let card = ca.card(holder)?;
            ca.revoke(&card, RevocationReason::KeyCompromise);
            issuer.trust(ca, &[]).await?;
            card
        }
    }))
}
