//! Which credential to use when the person names none.

use cardpass_protocol::Standing;

use crate::activate::ACTIVATION_STEP_MS;
use crate::stored::Record;
use crate::{AsyncAuthenticator, Credential, Error, Host};

enum Prospect {
    Works(Credential),
    Doubtful(Credential),
    Gone,
}

impl<H: Host> AsyncAuthenticator<H> {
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
        let mut doubtful = None;
        for record in records.iter().rev() {
            match self.prospect(record).await {
                Prospect::Works(credential) => return Ok(credential),
                Prospect::Doubtful(credential) => doubtful = doubtful.or(Some(credential)),
                Prospect::Gone => {}
            }
        }
        doubtful.ok_or(Error::NoSuchCredential)
    }

    async fn prospect(&self, record: &Record) -> Prospect {
        let standing = match record.standing {
            Standing::Pending => self.sync(record.id).await,
            known => Ok(known),
        };
        let seen_as = |standing| Credential { standing, ..record.into() };
        let now_ms = record.offset.issuer_ms(&self.now());
        let age_ms = now_ms.saturating_sub(record.claimed_ms);
        match standing {
            Ok(standing) if record.is_key_lost && standing != Standing::Ended => {
                Prospect::Doubtful(seen_as(standing))
            }
            Ok(works @ (Standing::Active | Standing::Pending)) => Prospect::Works(seen_as(works)),
            Ok(Standing::Suspended) => Prospect::Doubtful(seen_as(Standing::Suspended)),
            Ok(Standing::Ended) => Prospect::Gone,
            Err(Error::Refused(_) | Error::KeyLost) => Prospect::Doubtful(record.into()),
            Err(_) if age_ms < ACTIVATION_STEP_MS => Prospect::Works(record.into()),
            Err(_) => Prospect::Doubtful(record.into()),
        }
    }
}
