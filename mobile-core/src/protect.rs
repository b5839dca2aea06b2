//! Putting a seed under a PIN or under biometrics.

use cardpass_protocol::secret::Cipher;
use cardpass_protocol::{CredentialId, Message, PinSecret, Seed};
use zeroize::Zeroizing;

use crate::keys::Began;
use crate::pin::Derivation;
use crate::stored::{Guard, Vault};
use crate::{AsyncAuthenticator, Error, Host, Unlock, Unlocked};

impl<H: Host> AsyncAuthenticator<H> {
    /// Changes the PIN, or switches between a PIN and biometrics. It needs the present one, which
    /// counts as a try, and the issuer's answer that the credential is active (M10).
    ///
    /// The seed moves under a new wrapping key, so an old copy of the storage is of no use with
    /// the old PIN. At any failure, exactly one of the two still opens the credential.
    pub async fn change_protection(
        &self,
        id: CredentialId,
        current: &Unlock,
        next: &Unlock,
    ) -> Result<Unlocked, Error> {
        let began = self.begin();
        self.with_new_keys(async {
            let unlocked = self.unlock_since(began, id, current).await?;
            self.replace_vault(began, &unlocked, next).await
        })
        .await
    }

    async fn replace_vault(
        &self,
        began: Began,
        unlocked: &Unlocked,
        next: &Unlock,
    ) -> Result<Unlocked, Error> {
        let id = unlocked.credential().id;
        let alias = self.new_wrapping_key(next).await?;
        let seed = unlocked.seed()?;
        let vault = self.protect(began, &seed, alias, next).await?;
        let protection = next.seed_protection();
        self.ask_unlocked(unlocked, &|request, _| Message::Protect { request, protection }).await?;

        let mut stored = self.load().await?;
        let alias = vault.alias.clone();
        let old = std::mem::replace(&mut stored.record(id)?.vault, vault);
        stored.keep_key(&alias);
        stored.loose_keys.push(old.alias);
        self.save(&stored).await?;
        Ok(self.open(stored.record(id)?, seed))
    }

    /// Returns its alias.
    pub(crate) async fn new_wrapping_key(&self, unlock: &Unlock) -> Result<String, Error> {
        let alias = self.new_alias().await?;
        let made = self.host.create_wrapping_key(&alias, unlock.protection()).await;
        made.map(|()| alias).map_err(Error::of_keys)
    }

    pub(crate) async fn protect(
        &self,
        began: Began,
        seed: &Seed,
        alias: String,
        unlock: &Unlock,
    ) -> Result<Vault, Error> {
        let derivation = Derivation::draw();
        let (guard, inner) = match unlock {
            Unlock::Biometrics => (Guard::Biometrics, seed.0.expose().to_vec()),
            Unlock::Pin(pin) if pin.is_online() => {
                let locked = PinSecret(derivation.key(pin)?).lock(seed);
                (Guard::OnlinePin { derivation, tag: locked.tag, tries: 0 }, locked.ciphertext)
            }
            Unlock::Pin(pin) => {
                let cipher = Cipher::new(&derivation.key(pin)?);
                (
                    Guard::Pin { derivation, tries: 0 },
                    cipher.seal(seed.0.expose(), alias.as_bytes()),
                )
            }
        };
        let inner = Zeroizing::new(inner);
        let wrap = self.host.wrap(&alias, &inner);
        let wrapped_seed = self.with_prompt(began, unlock.protection(), wrap).await?;
        Ok(Vault { alias, guard, wrapped_seed })
    }
}
