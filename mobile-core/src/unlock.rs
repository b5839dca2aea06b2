//! Opening a seed, and counting the tries of its PIN.

use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_protocol::{
    AnswerSecret, CredentialId, MAX_PIN_TRIES, Message, PinSecret, PinTag, Request, Seed,
    SeedProtection, Standing,
};
use zeroize::Zeroizing;

use crate::async_authenticator::Loaded;
use crate::keys::Began;
use crate::stored::{Guard, Stored, Vault};
use crate::{AsyncAuthenticator, Error, Host, Pin, Protection, Unlocked};

/// What the person gives to protect a seed, and later to open it.
#[derive(Debug)]
pub enum Unlock {
    /// The seed is under the PIN's key, and that under the wrapping key.
    Pin(Pin),
    /// The seed is under a wrapping key that prompts for biometrics.
    Biometrics,
}

impl Unlock {
    /// Checks the form of a typed PIN. It opens a credential with either kind of PIN. As a new
    /// protection it is checked on the phone.
    pub fn pin(typed: impl Into<String>) -> Result<Self, Error> {
        Pin::new(typed).map(Self::Pin)
    }

    /// A new PIN that only the issuer can check. Unlocking with it needs a network.
    pub fn online_pin(typed: impl Into<String>) -> Result<Self, Error> {
        Pin::new(typed)?.online().map(Self::Pin)
    }

    pub(crate) fn protection(&self) -> Protection {
        match self {
            Self::Pin(_) => Protection::Pin,
            Self::Biometrics => Protection::Biometrics,
        }
    }

    pub(crate) fn seed_protection(&self) -> SeedProtection {
        match self {
            Self::Pin(pin) if pin.is_online() => SeedProtection::OnlinePin,
            Self::Pin(_) => SeedProtection::Pin,
            Self::Biometrics => SeedProtection::Biometrics,
        }
    }
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Opens a credential for showing codes. Only an online PIN needs a network for that.
    pub async fn unlock(&self, id: CredentialId, unlock: &Unlock) -> Result<Unlocked, Error> {
        self.unlock_since(self.begin(), id, unlock).await
    }

    pub(crate) async fn unlock_since(
        &self,
        began: Began,
        id: CredentialId,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        let vault = self.record(id).await?.vault;
        if vault.guard.protection() != unlock.protection() {
            return Err(Error::WrongProtection);
        }
        // With the storage free, since it may prompt the person. A failing key store says nothing
        // about the PIN, so it costs no try.
        let unwrap = self.host.unwrap(&vault.alias, &vault.wrapped_seed);
        let inner = match self.with_prompt(began, unlock.protection(), unwrap).await {
            Ok(inner) => Zeroizing::new(inner),
            Err(error) => return Err(self.note_if_lost(error, id, &vault.alias).await),
        };
        let (mut stored, seed) = match (&vault.guard, unlock) {
            (Guard::OnlinePin { derivation, tag, .. }, Unlock::Pin(pin)) => {
                let secret = PinSecret(derivation.key(pin)?);
                let seed = self.try_online_pin(id, &secret, tag, &inner).await?;
                (self.load_with(id, &vault).await?, seed)
            }
            (Guard::Pin { derivation, .. }, Unlock::Pin(pin)) => {
                let mut stored = self.load_with(id, &vault).await?;
                let context = vault.alias.as_bytes();
                let open = || Ok(Cipher::new(&derivation.key(pin)?).open(&inner, context));
                let plain = self.try_pin(&mut stored, id, open).await?;
                (stored, seed_from(&plain)?)
            }
            _ => (self.load_with(id, &vault).await?, seed_from(&inner)?),
        };
        let was_lost = std::mem::take(&mut stored.record(id)?.is_key_lost);
        if stored.carry_offsets(&self.now()) || was_lost {
            self.save(&stored).await.ok();
        }
        Ok(self.open(stored.record(id)?, seed))
    }

    /// If the protection was changed meanwhile, even the right PIN would seem wrong.
    async fn load_with(&self, id: CredentialId, vault: &Vault) -> Result<Loaded<'_, H>, Error> {
        let mut stored = self.load().await?;
        if stored.record(id)?.vault.alias != vault.alias {
            return Err(Error::Locked);
        }
        Ok(stored)
    }

    async fn try_online_pin(
        &self,
        id: CredentialId,
        secret: &PinSecret,
        tag: &PinTag,
        ciphertext: &[u8],
    ) -> Result<Seed, Error> {
        let answer_secret = AnswerSecret::draw();
        let unlock = |request: Request, _: &_| {
            let proof = secret.prove(tag, &request, answer_secret.public());
            Message::Unlock { request, proof }
        };
        let report = self.ask(id, None, &unlock).await?;
        match (report.share, report.standing, report.pin_tries_left) {
            (_, Standing::Ended, Some(0)) => Err(Error::Erased),
            (_, Standing::Ended, _) => Err(Error::Ended),
            (_, Standing::Suspended, _) => Err(Error::Suspended),
            (Some(share), ..) => {
                secret.unlock(ciphertext, &share, &answer_secret).ok_or(Error::BadAnswer)
            }
            (None, _, Some(tries_left)) => Err(Error::WrongPin { tries_left }),
            (None, _, None) => Err(Error::BadAnswer),
        }
    }

    /// Counts the try in storage before it is made, so that killing the app wins no free one.
    async fn try_pin<T>(
        &self,
        stored: &mut Stored,
        id: CredentialId,
        open: impl FnOnce() -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        let guard = &mut stored.record(id)?.vault.guard;
        if let Some(tries_left) = guard.tries_left().and_then(|left| left.checked_sub(1)) {
            guard.set_tries_left(tries_left);
            self.save(stored).await?;
            if let Some(opened) = open()? {
                stored.record(id)?.vault.guard.set_tries_left(MAX_PIN_TRIES);
                self.save(stored).await?;
                return Ok(opened);
            }
            if tries_left > 0 {
                return Err(Error::WrongPin { tries_left });
            }
        }
        stored.remove(id);
        self.save_and_sweep(stored).await?;
        Err(Error::Erased)
    }
}

fn seed_from(plain: &[u8]) -> Result<Seed, Error> {
    Secret::from_slice(plain).map(Seed).ok_or(Error::Damaged)
}
