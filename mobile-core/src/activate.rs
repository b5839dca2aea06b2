//! From a scanned link to a stored credential.

use cardpass_protocol::text::{MAX_NAME, line};
use cardpass_protocol::{
    AnswerSecret, Claim, DeviceKey, Grant, Link, Message, Origin, Sealed, Seed, Standing,
};

use crate::exchange::Answer;
use crate::keys::Began;
use crate::offset::{Offset, SLOW_ANSWER_MS, passed_ms};
use crate::stored::{Claiming, Record, Signer};
use crate::{AsyncAuthenticator, Error, Host, Issuers, Unlock, Unlocked};

/// The most credentials on one phone.
pub const MAX_CREDENTIALS: usize = 50;

/// How long a link lasts, and how long after a claim the portal takes the first code.
pub const ACTIVATION_STEP_MS: i64 = 10 * 60 * 1000;

/// An activation that was cut off. [`AsyncAuthenticator::activate`] with its link finishes it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct UnfinishedActivation {
    pub link: String,
    pub issuer: Origin,
    pub phone_name: String,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Checks scanned text before the person is asked for a PIN, and says whose link it is.
    pub fn read_link(&self, scanned: &str) -> Result<Origin, Error> {
        self.accept_link(scanned).map(|link| link.issuer().clone())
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
        let began = self.begin();
        let link = self.accept_link(scanned)?;
        let phone_name = line(phone_name, MAX_NAME).map_err(Error::PhoneName)?;
        self.with_new_keys(self.claim_and_store(began, &link, phone_name, unlock)).await
    }

    /// The activation of the last ten minutes that did not get as far as a stored credential,
    /// because the app was killed, a prompt was cancelled or an answer was lost. The portal may
    /// no longer show its QR code, so an app offers to finish it as it starts.
    pub async fn unfinished_activation(&self) -> Result<Option<UnfinishedActivation>, Error> {
        let now = self.now();
        let is_recent = |claiming: &Claiming| passed_ms(&claiming.began, &now) < ACTIVATION_STEP_MS;
        let claiming = self.load().await?.claiming.take().filter(is_recent);
        Ok(claiming.and_then(|Claiming { link, phone_name, .. }| {
            Some(UnfinishedActivation { issuer: self.read_link(&link).ok()?, link, phone_name })
        }))
    }

    async fn claim_and_store(
        &self,
        began: Began,
        link: &Link,
        phone_name: &str,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        let earlier = self.earlier_try(link).await?;
        // Before the claim, so that a phone without biometrics leaves the QR code as it was.
        let alias = self.new_wrapping_key(unlock).await?;
        let claiming = match earlier {
            Some(earlier) => earlier,
            None => self.note_claim(link, phone_name).await?,
        };
        let claimed = self.claim(link, &claiming, unlock).await;
        if let Err(Error::LinkUnusable | Error::ClaimedByAnother | Error::KeyLost) = claimed {
            let mut stored = self.load().await?;
            stored.stop_claiming();
            self.save(&stored).await?;
        }
        let Answer { body: grant, sent, arrived } = claimed?;
        let was_slow = passed_ms(&sent, &arrived) > SLOW_ANSWER_MS;
        let issuer_name = line(&grant.issuer_name, MAX_NAME).map_err(|_| Error::BadAnswer)?;
        let seed = link.open(&grant.transfer_key)?;
        let record = Record {
            id: grant.credential,
            issuer: link.issuer().clone(),
            issuer_name: issuer_name.to_owned(),
            phone_name: claiming.phone_name,
            standing: Standing::Pending,
            claimed_ms: grant.time_ms,
            ticket_digest: link.ticket().digest(),
            signer: claiming.signer,
            vault: self.protect(began, &seed, alias, unlock).await?,
            is_key_lost: false,
            offset: Offset::none(sent.clone()).renew(grant.time_ms, &sent, arrived),
            counter: 0,
            token: None,
            unanswered: Vec::new(),
        };
        let unlocked = self.store_new(record, seed).await?;
        if was_slow {
            // The first code is due now, and a quicker answer may give a better time.
            self.sync(grant.credential).await.ok();
        }
        Ok(unlocked)
    }

    async fn store_new(&self, record: Record, seed: Seed) -> Result<Unlocked, Error> {
        let mut stored = self.load().await?;
        // One issuer must not be able to shadow a credential of another.
        if stored.record(record.id).is_ok() {
            return Err(Error::BadAnswer);
        }
        // A reset has come between, and given up the device key.
        stored.claiming.take().ok_or(Error::Cancelled)?;
        stored.keep_key(&record.vault.alias);
        stored.credentials.push(record.clone());
        self.save(&stored).await?;
        Ok(self.open(&record, seed))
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

    /// A claim with a second key would cancel this phone's own activation.
    async fn earlier_try(&self, link: &Link) -> Result<Option<Claiming>, Error> {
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
    async fn note_claim(&self, link: &Link, phone_name: &str) -> Result<Claiming, Error> {
        let alias = self.new_alias().await?;
        let public = self.host.create_signing_key(&alias).await.map_err(Error::of_keys)?;
        let public = DeviceKey::from_sec1(&public)
            .ok_or(Error::Keys("the new key is not an uncompressed P-256 point".into()))?;
        let claiming = Claiming {
            link: link.to_string(),
            phone_name: phone_name.to_owned(),
            began: self.now(),
            signer: Signer { alias, public },
        };
        let mut stored = self.load().await?;
        stored.stop_claiming();
        stored.keep_key(&claiming.signer.alias);
        stored.claiming = Some(claiming.clone());
        self.save(&stored).await?;
        Ok(claiming)
    }

    async fn claim(
        &self,
        link: &Link,
        claiming: &Claiming,
        unlock: &Unlock,
    ) -> Result<Answer<Grant>, Error> {
        let secret = AnswerSecret::draw();
        let claim = Message::Claim(Claim {
            ticket: link.ticket().clone(),
            answer_key: secret.public(),
            phone_name: claiming.phone_name.clone(),
            app: self.config.app.clone(),
            protection: unlock.seed_protection(),
            software_keys: self.config.has_software_keys,
        });
        let answer = self.send(link.issuer(), &claiming.signer, &claim, None).await?;
        let Answer { body, sent, arrived } = answer.read::<Sealed>()?;
        let grant = secret.open(&body, link.ticket()).map_err(|_| Error::BadAnswer)?;
        Ok(Answer { body: grant, sent, arrived })
    }
}
