//! Listing the credentials, and choosing one when the person names none.

use cardpass_protocol::Standing;

use crate::async_authenticator::AsyncAuthenticator;
use crate::credential::Credential;
use crate::error::Error;
use crate::host::Host;
use crate::limits::ACTIVATION_STEP_MS;
use crate::stored::Record;

/// Whether a credential's codes are likely to be accepted.
enum Usability {
    Usable(Credential),
    Doubtful(Credential),
    Ended,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// The credentials on this phone, oldest first.
    pub async fn credentials(&self) -> Result<Vec<Credential>, Error> {
        let mut stored = self.load().await?;
        if stored.update_offsets(&self.now()) {
            self.save(&stored).await.ok();
        }
        self.purge_loose_keys(&mut stored).await;
        Ok(stored.credentials.iter().map(Credential::from).collect())
    }

    /// The newest credential that is active or is waiting for its first code; failing that, the
    /// newest of all.
    ///
    /// Where there is a choice, the issuer is asked about one that was last seen pending. If it
    /// does not answer, that one is taken only while its first code can still be typed. So an
    /// abandoned activation does not hide a working credential, with or without a network.
    pub async fn preferred(&self) -> Result<Credential, Error> {
        let records = self.load().await?.credentials.clone();
        if let [only] = records.as_slice() {
            return Ok(only.into());
        }
        let mut newest_doubtful = None;
        for record in records.iter().rev() {
            match self.usability(record).await {
                Usability::Usable(credential) => return Ok(credential),
                Usability::Doubtful(credential) => {
                    newest_doubtful.get_or_insert(credential);
                }
                Usability::Ended => {}
            }
        }
        newest_doubtful.ok_or(Error::NoSuchCredential)
    }

    async fn usability(&self, record: &Record) -> Usability {
        let standing = match record.standing {
            Standing::Pending => self.sync(record.id).await,
            known => Ok(known),
        };
        let now_ms = record.offset.issuer_ms(&self.now());
        let awaits_first_code = now_ms.saturating_sub(record.claimed_ms) < ACTIVATION_STEP_MS;
        let mut credential = Credential::from(record);
        if let Ok(standing) = standing {
            credential.standing = standing;
        }
        match standing {
            Ok(Standing::Ended) => Usability::Ended,
            Ok(_) if record.is_key_lost => Usability::Doubtful(credential),
            Ok(Standing::Active | Standing::Pending) => Usability::Usable(credential),
            Ok(Standing::Suspended) => Usability::Doubtful(credential),
            Err(Error::Refused(_) | Error::KeyLost) => Usability::Doubtful(credential),
            Err(_) if awaits_first_code => Usability::Usable(credential),
            Err(_) => Usability::Doubtful(credential),
        }
    }
}
