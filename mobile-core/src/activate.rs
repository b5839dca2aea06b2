//! From a scanned link to a stored credential.

use cardpass_protocol::text::{MAX_NAME, line};
use cardpass_protocol::{
    AnswerSecret, Claim, DeviceKey, Grant, Link, Message, Origin, Sealed, Seed, Standing,
};

use crate::async_authenticator::AsyncAuthenticator;
use crate::clock_offset::{ClockOffset, SLOW_ANSWER_MS, elapsed_ms};
use crate::code::Unlocked;
use crate::config::Issuers;
use crate::error::Error;
use crate::exchange::Answer;
use crate::host::Host;
use crate::keys::CallStart;
use crate::limits::{ACTIVATION_STEP_MS, MAX_CREDENTIALS};
use crate::stored::{PendingClaim, Record, Signer};
use crate::unlock::Unlock;

/// An activation that was interrupted. [`AsyncAuthenticator::activate`] with its link finishes it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnfinishedActivation {
    /// The link that was scanned. Do not log it.
    pub link: String,
    /// The issuer that made the link.
    pub issuer: Origin,
    /// The name that the person gave the phone.
    pub phone_name: String,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Checks scanned text before the person is asked for a PIN, and says whose link it is.
    pub fn read_link(&self, scanned: &str) -> Result<Origin, Error> {
        let link = self.accept_link(scanned)?;
        Ok(link.issuer().clone())
    }

    /// Claims a scanned link and stores its seed under `unlock`. The credential is pending until
    /// the person types its first code into the portal. Other credentials stay as they are.
    ///
    /// After a failure, calling this again with the same link repeats the same claim.
    pub async fn activate(
        &self,
        scanned: &str,
        phone_name: &str,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        let started = self.start_call();
        let link = self.accept_link(scanned)?;
        let phone_name = line(phone_name, MAX_NAME).map_err(Error::PhoneName)?;
        self.with_new_keys(self.claim_and_store(started, &link, phone_name, unlock)).await
    }

    /// The activation of the last ten minutes that did not get as far as a stored credential,
    /// because the app was killed, a prompt was cancelled or an answer was lost. The portal may
    /// no longer show its QR code, so an app offers to finish it as it starts.
    pub async fn unfinished_activation(&self) -> Result<Option<UnfinishedActivation>, Error> {
        let now = self.now();
        let Some(claim) = self.load().await?.claiming.take() else { return Ok(None) };
        if elapsed_ms(&claim.began, &now) >= ACTIVATION_STEP_MS {
            return Ok(None);
        }
        let Ok(issuer) = self.read_link(&claim.link) else { return Ok(None) };
        Ok(Some(UnfinishedActivation { link: claim.link, issuer, phone_name: claim.phone_name }))
    }

    async fn claim_and_store(
        &self,
        started: CallStart,
        link: &Link,
        phone_name: &str,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        let earlier = self.earlier_claim(link).await?;
        // The key is made first, so that a phone without biometrics does not use up the QR code.
        let alias = self.create_wrapping_key(unlock).await?;
        let pending = match earlier {
            Some(earlier) => earlier,
            None => self.store_pending_claim(link, phone_name).await?,
        };
        let claimed = self.send_claim(link, &pending, unlock).await;
        if let Err(Error::LinkUnusable | Error::ClaimedByAnother | Error::KeyLost) = claimed {
            let mut stored = self.load().await?;
            stored.abandon_claim();
            self.save(&stored).await?;
        }
        let Answer { body: grant, sent, arrived } = claimed?;
        let was_slow = elapsed_ms(&sent, &arrived) > SLOW_ANSWER_MS;
        let issuer_name = line(&grant.issuer_name, MAX_NAME).map_err(|_| Error::BadAnswer)?;
        let seed = link.open(&grant.transfer_key)?;
        let vault = self.protect_seed(started, &seed, alias, unlock).await?;
        let offset = ClockOffset::zero(sent.clone()).with_answer(grant.time_ms, &sent, arrived);
        let record = Record {
            id: grant.credential,
            issuer: link.issuer().clone(),
            issuer_name: issuer_name.to_owned(),
            phone_name: pending.phone_name,
            standing: Standing::Pending,
            claimed_ms: grant.time_ms,
            ticket_digest: link.ticket().digest(),
            signer: pending.signer,
            vault,
            is_key_lost: false,
            offset,
            counter: 0,
            token: None,
            unanswered: Vec::new(),
        };
        let unlocked = self.store_credential(record, seed).await?;
        if was_slow {
            // The first code is due now, and a quicker answer may give a better time.
            self.sync(grant.credential).await.ok();
        }
        Ok(unlocked)
    }

    async fn store_credential(&self, record: Record, seed: Seed) -> Result<Unlocked, Error> {
        let mut stored = self.load().await?;
        // One issuer must not be able to shadow a credential of another.
        if stored.record(record.id).is_ok() {
            return Err(Error::BadAnswer);
        }
        // If the claim is gone, a reset has run meanwhile and discarded the device key.
        if stored.claiming.is_none() {
            return Err(Error::Cancelled);
        }
        stored.claiming = None;
        stored.keep_key(&record.vault.alias);
        stored.credentials.push(record.clone());
        self.save(&stored).await?;
        Ok(self.new_unlocked(&record, seed))
    }

    fn accept_link(&self, scanned: &str) -> Result<Link, Error> {
        let link: Link = scanned.parse()?;
        match &self.config.issuers {
            Issuers::Only(known) if !known.contains(link.issuer()) => {
                Err(Error::UnknownIssuer(link.issuer().clone()))
            }
            Issuers::Only(_) | Issuers::Any => Ok(link),
        }
    }

    /// Checks that the phone can take this link, and returns its earlier claim of it, if any. That
    /// claim must be repeated, since one with a second key would cancel the activation.
    async fn earlier_claim(&self, link: &Link) -> Result<Option<PendingClaim>, Error> {
        let digest = link.ticket().digest();
        let mut stored = self.load().await?;
        if stored.credentials.iter().any(|record| record.ticket_digest == digest) {
            return Err(Error::AlreadyScanned);
        }
        if stored.credentials.len() >= MAX_CREDENTIALS {
            return Err(Error::TooManyCredentials);
        }
        Ok(stored.claiming.take().filter(|earlier| earlier.link == link.to_string()))
    }

    /// Stores all that a repeat of the claim needs. The issuer keeps the first claim's name.
    async fn store_pending_claim(
        &self,
        link: &Link,
        phone_name: &str,
    ) -> Result<PendingClaim, Error> {
        let alias = self.reserve_alias().await?;
        let public = self.host.create_signing_key(&alias).await.map_err(Error::from_key_store)?;
        let public = DeviceKey::from_sec1(&public)
            .ok_or(Error::Keys("the new key is not an uncompressed P-256 point".into()))?;
        let pending = PendingClaim {
            link: link.to_string(),
            phone_name: phone_name.to_owned(),
            began: self.now(),
            signer: Signer { alias, public },
        };
        let mut stored = self.load().await?;
        stored.abandon_claim();
        stored.keep_key(&pending.signer.alias);
        stored.claiming = Some(pending.clone());
        self.save(&stored).await?;
        Ok(pending)
    }

    async fn send_claim(
        &self,
        link: &Link,
        pending: &PendingClaim,
        unlock: &Unlock,
    ) -> Result<Answer<Grant>, Error> {
        let secret = AnswerSecret::draw();
        let claim = Message::Claim(Claim {
            ticket: link.ticket().clone(),
            answer_key: secret.public(),
            phone_name: pending.phone_name.clone(),
            app: self.config.app.clone(),
            protection: unlock.seed_protection(),
            software_keys: self.config.has_software_keys,
        });
        let answer = self.send(link.issuer(), &pending.signer, &claim, None).await?;
        let Answer { body, sent, arrived } = answer.read::<Sealed>()?;
        let grant = secret.open(&body, link.ticket()).map_err(|_| Error::BadAnswer)?;
        Ok(Answer { body: grant, sent, arrived })
    }
}
