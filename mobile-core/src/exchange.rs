//! One message to an issuer, and its answer.

use cardpass_protocol::text::{MAX_NAME, line};
use cardpass_protocol::{
    DEVICE_PATH, Envelope, MAX_BODY, Message, Origin, Refusal, RefusalKind, Seed, Signature,
};
use serde::de::DeserializeOwned;

use crate::stored::Signer;
use crate::{Authenticator, Error, Moment, Response};

/// The most characters of an issuer's refusal that are passed on to the app.
const MAX_REFUSAL: usize = 300;

/// An answer, and the phone's time around it.
pub struct Answer<T> {
    pub body: T,
    pub sent: Moment,
    pub arrived: Moment,
}

impl Authenticator {
    /// With a `seed`, the message carries the MAC.
    pub(crate) fn send<T: DeserializeOwned>(
        &self,
        issuer: &Origin,
        signer: &Signer,
        message: &Message,
        seed: Option<&Seed>,
    ) -> Result<Answer<T>, Error> {
        let body = Envelope::seal(issuer, signer.public.clone(), message, seed, |bytes| {
            let der = self.platform.keys.sign(&signer.alias, bytes).map_err(Error::of_keys)?;
            Signature::from_der(&der).ok_or(Error::Keys("the signature is not in DER".into()))
        })?;
        let sent = self.platform.clock.now();
        let response = self.platform.transport.post(&format!("{issuer}{DEVICE_PATH}"), &body);
        let arrived = self.platform.clock.now();
        let response = response.map_err(|error| Error::Unreachable(error.to_string()))?;
        Ok(Answer { body: read(&response)?, sent, arrived })
    }
}

fn read<T: DeserializeOwned>(response: &Response) -> Result<T, Error> {
    if response.body.len() > MAX_BODY {
        return Err(Error::BadAnswer);
    }
    if response.status == 200 {
        return serde_json::from_slice(&response.body).map_err(|_| Error::BadAnswer);
    }
    let status = format!("HTTP status {}", response.status);
    let Ok(Refusal { error, message }) = serde_json::from_slice(&response.body) else {
        return Err(Error::Unreachable(status));
    };
    Err(match error {
        RefusalKind::LinkUnusable => Error::LinkUnusable,
        RefusalKind::ClaimedByAnother => Error::ClaimedByAnother,
        RefusalKind::WrongNumber => Error::WrongNumber,
        RefusalKind::ApprovalGone => Error::ApprovalGone,
        RefusalKind::UnknownVersion => Error::NewerProtocol,
        // The caller syncs, to learn which standing it is.
        RefusalKind::NotActive => Error::Suspended,
        RefusalKind::Unavailable => Error::Unreachable(status),
        _ => Error::Refused(line(&message, MAX_REFUSAL).map_or(status, str::to_owned)),
    })
}

/// Whether a name that an issuer has sent is fit for the screen.
pub(crate) fn is_name(text: &str) -> bool {
    line(text, MAX_NAME) == Ok(text)
}
