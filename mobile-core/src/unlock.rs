//! Opening a seed, and counting the tries of its PIN.

use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_protocol::{
    AnswerSecret, CredentialId, MAX_PIN_TRIES, Message, PinSecret, PinTag, Request, Seed,
    SeedProtection, Standing,
};
use zeroize::Zeroizing;

use crate::async_authenticator::{AsyncAuthenticator, LockedStorage};
use crate::code::Unlocked;
use crate::crypto_inputs::seed_associated_data;
use crate::error::Error;
use crate::host::Host;
use crate::keys::CallStart;
use crate::pin::Pin;
use crate::platform::Protection;
use crate::stored::{Guard, Record, Stored, Vault};

/// What the person gives to protect a seed, and later to open it.
#[derive(Debug)]
pub enum Unlock {
    /// The seed is encrypted under the PIN's key, and the result under the wrapping key.
    Pin(Pin),
    /// The seed is encrypted under a wrapping key that prompts for biometrics.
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
        let pin = Pin::new(typed)?.online()?;
        Ok(Self::Pin(pin))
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
        self.unlock_since(self.start_call(), id, unlock).await
    }

    pub(crate) async fn unlock_since(
        &self,
        started: CallStart,
        id: CredentialId,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        let vault = self.record(id).await?.vault;
        if vault.guard.protection() != unlock.protection() {
            return Err(Error::WrongProtection);
        }
        // The storage is not locked here, since unwrapping may prompt the person. A failing key
        // store says nothing about the PIN, so it costs no try.
        let unwrap = self.host.unwrap(&vault.alias, &vault.wrapped_seed);
        let inner = match self.with_prompt(started, unlock.protection(), unwrap).await {
            Ok(inner) => Zeroizing::new(inner),
            Err(error) => return Err(self.mark_if_key_lost(error, id, &vault.alias).await),
        };
        let mut stored;
        let seed = match (&vault.guard, unlock) {
            (Guard::OnlinePin { derivation, tag, .. }, Unlock::Pin(pin)) => {
                let secret = PinSecret(derivation.derive_key(pin)?);
                let seed = self.try_online_pin(id, &secret, tag, &inner).await?;
                stored = self.load_if_vault_unchanged(id, &vault).await?;
                seed
            }
            (Guard::Pin { derivation, .. }, Unlock::Pin(pin)) => {
                stored = self.load_if_vault_unchanged(id, &vault).await?;
                let decrypt = || {
                    let cipher = Cipher::new(&derivation.derive_key(pin)?);
                    Ok(cipher.open(&inner, seed_associated_data(&vault.alias)))
                };
                let plain = self.try_pin(&mut stored, id, decrypt).await?;
                seed_from(&plain)?
            }
            _ => {
                stored = self.load_if_vault_unchanged(id, &vault).await?;
                seed_from(&inner)?
            }
        };
        let was_lost = std::mem::take(&mut stored.record(id)?.is_key_lost);
        let has_new_offsets = stored.update_offsets(&self.now());
        if has_new_offsets || was_lost {
            self.save(&stored).await.ok();
        }
        Ok(self.new_unlocked(stored.record(id)?, seed))
    }

    /// Fails if the protection was changed meanwhile, since even the right PIN would then count as
    /// a wrong one.
    async fn load_if_vault_unchanged(
        &self,
        id: CredentialId,
        vault: &Vault,
    ) -> Result<LockedStorage<'_, H>, Error> {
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
        let unlock = |request: Request, _: &Record| {
            let proof = secret.prove(tag, &request, answer_secret.public());
            Message::Unlock { request, proof }
        };
        let report = self.request(id, None, &unlock).await?;
        match report.standing {
            Standing::Ended if report.pin_tries_left == Some(0) => return Err(Error::Erased),
            Standing::Ended => return Err(Error::Ended),
            Standing::Suspended => return Err(Error::Suspended),
            Standing::Pending | Standing::Active => {}
        }
        let Some(share) = report.share else {
            let tries_left = report.pin_tries_left.ok_or(Error::BadAnswer)?;
            return Err(Error::WrongPin { tries_left });
        };
        secret.unlock(ciphertext, &share, &answer_secret).ok_or(Error::BadAnswer)
    }

    /// Saves the try before it is made, so that killing the app gives no extra try. `decrypt`
    /// returns `None` for a wrong PIN.
    async fn try_pin<T>(
        &self,
        stored: &mut Stored,
        id: CredentialId,
        decrypt: impl FnOnce() -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        let guard = &mut stored.record(id)?.vault.guard;
        let tries_before = guard.tries_left().unwrap_or(0);
        if tries_before > 0 {
            let tries_left = tries_before - 1;
            guard.set_tries_left(tries_left);
            self.save(stored).await?;
            if let Some(plain) = decrypt()? {
                stored.record(id)?.vault.guard.set_tries_left(MAX_PIN_TRIES);
                self.save(stored).await?;
                return Ok(plain);
            }
            if tries_left > 0 {
                return Err(Error::WrongPin { tries_left });
            }
        }
        stored.remove(id);
        self.save_and_purge_keys(stored).await?;
        Err(Error::Erased)
    }
}

fn seed_from(plain: &[u8]) -> Result<Seed, Error> {
    let secret = Secret::from_slice(plain).ok_or(Error::Damaged)?;
    Ok(Seed(secret))
}
