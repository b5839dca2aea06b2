//! The card reader, with a good card and some that must be refused.

use anyhow::Result;
use cardpass_demo::{Browser, Card, Holder, Issuer, TestCa};
use rcgen::RevocationReason;
use serde::{Deserialize, Serialize};

/// A card reader, and the browser that it is plugged into.
pub struct Reader {
    /// Which card is in it.
    pub inserted: Choice,
    /// The browser behind the portal's window, holding the inserted card.
    pub browser: Browser,
    /// Each valid card that has been in the reader, since a phone may follow any of them.
    valid_cards: Vec<Card>,
}

/// The cards on offer.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    /// A valid card.
    Good,
    /// A certificate for signing, and not for logging in.
    Signing,
    /// A card that has expired.
    Expired,
    /// A card that its CA has revoked.
    Revoked,
    /// A card from a CA that the issuer does not trust.
    Untrusted,
    /// No card.
    None,
}

impl Reader {
    /// A reader with a valid card in it.
    pub fn new(issuer: &Issuer) -> Result<Self> {
        let card = issuer.ca.card(Holder::SPECIMEN)?;
        let browser = issuer.browser()?.with_card(Some(&card))?.step_by_step()?;
        Ok(Self { inserted: Choice::Good, browser, valid_cards: vec![card] })
    }

    /// Issues a card of this kind, and puts it in the reader.
    pub async fn insert(&mut self, issuer: &Issuer, choice: Choice) -> Result<()> {
        let card = issue(issuer, choice).await?;
        self.browser = self.browser.with_card(card.as_ref())?.step_by_step()?;
        self.inserted = choice;
        if choice == Choice::Good {
            self.valid_cards.extend(card);
        }
        Ok(())
    }

    /// Revokes every valid card, as their CA would if they were reported stolen.
    pub async fn revoke(&mut self, issuer: &Issuer) -> Result<()> {
        for card in self.valid_cards.drain(..) {
            issuer.ca.revoke(&card, RevocationReason::KeyCompromise);
        }
        if self.inserted == Choice::Good {
            self.inserted = Choice::Revoked;
        }
        issuer.trust(&issuer.ca, &[]).await
    }
}

async fn issue(issuer: &Issuer, choice: Choice) -> Result<Option<Card>> {
    let ca = &issuer.ca;
    let holder = Holder::SPECIMEN;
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
