//! Putting a seed under a PIN or under biometrics.

use cardpass_protocol::secret::Cipher;
use cardpass_protocol::{CredentialId, Message, PinSecret, Seed};
use zeroize::Zeroizing;

use crate::async_authenticator::AsyncAuthenticator;
use crate::code::Unlocked;
use crate::crypto_inputs::seed_associated_data;
use crate::error::Error;
use crate::host::Host;
use crate::keys::CallStart;
use crate::pin::KdfParams;
use crate::stored::{Guard, Vault};
use crate::unlock::Unlock;

impl<H: Host> AsyncAuthenticator<H> {
    /// Changes the PIN, or switches between a PIN and biometrics. It needs the present one, which
    /// counts as a try, and the issuer's answer that the credential is active (rule M10 in
    /// `docs/reference/conformance.md`).
    ///
    /// The seed moves under a new wrapping key, so an old copy of the storage is of no use with
    /// the old PIN. At any failure, exactly one of the two still opens the credential.
    pub async fn change_protection(
        &self,
        id: CredentialId,
        current: &Unlock,
        next: &Unlock,
    ) -> Result<Unlocked, Error> {
        let started = self.start_call();
        self.with_new_keys(async {
            let unlocked = self.unlock_since(started, id, current).await?;
            self.replace_vault(started, &unlocked, next).await
        })
        .await
    }

    async fn replace_vault(
        &self,
        started: CallStart,
        unlocked: &Unlocked,
        next: &Unlock,
    ) -> Result<Unlocked, Error> {
        let id = unlocked.credential().id;
        let alias = self.create_wrapping_key(next).await?;
        let seed = unlocked.seed()?;
        let vault = self.protect_seed(started, &seed, alias, next).await?;
        let protection = next.seed_protection();
        self.request_with_mac(unlocked, &|request, _| Message::Protect { request, protection })
            .await?;

        let mut stored = self.load().await?;
        let alias = vault.alias.clone();
        let old = std::mem::replace(&mut stored.record(id)?.vault, vault);
        stored.keep_key(&alias);
        stored.loose_keys.push(old.alias);
        self.save(&stored).await?;
        Ok(self.new_unlocked(stored.record(id)?, seed))
    }

    /// Makes a wrapping key for this kind of protection, and returns its alias.
    pub(crate) async fn create_wrapping_key(&self, unlock: &Unlock) -> Result<String, Error> {
        let alias = self.reserve_alias().await?;
        self.host
            .create_wrapping_key(&alias, unlock.protection())
            .await
            .map_err(Error::from_key_store)?;
        Ok(alias)
    }

    /// Encrypts the seed under the PIN, if there is one, and then under the wrapping key `alias`.
    pub(crate) async fn protect_seed(
        &self,
        started: CallStart,
        seed: &Seed,
        alias: String,
        unlock: &Unlock,
    ) -> Result<Vault, Error> {
        let derivation = KdfParams::generate();
        let (guard, inner) = match unlock {
            Unlock::Biometrics => (Guard::Biometrics, seed.0.expose().to_vec()),
            Unlock::Pin(pin) if pin.is_online() => {
                let locked = PinSecret(derivation.derive_key(pin)?).lock(seed);
                let guard = Guard::OnlinePin { derivation, tag: locked.tag, tries: 0 };
                (guard, locked.ciphertext)
            }
            Unlock::Pin(pin) => {
                let cipher = Cipher::new(&derivation.derive_key(pin)?);
                let ciphertext = cipher.seal(seed.0.expose(), seed_associated_data(&alias));
                (Guard::Pin { derivation, tries: 0 }, ciphertext)
            }
        };
        let inner = Zeroizing::new(inner);
        let wrap = self.host.wrap(&alias, &inner);
        let wrapped_seed = self.with_prompt(started, unlock.protection(), wrap).await?;
        Ok(Vault { alias, guard, wrapped_seed })
    }
}
