//! One message to an issuer, and its answer.

use cardpass_protocol::text::{MAX_NAME, line};
use cardpass_protocol::{
    DEVICE_PATH, MAX_BODY, Message, Origin, Refusal, RefusalKind, Seed, Unsigned,
};
use serde::de::DeserializeOwned;

use crate::stored::Signer;
use crate::{AsyncAuthenticator, Error, Host, Moment, Response};

/// The most characters of an issuer's refusal that are passed on to the app.
const MAX_REFUSAL: usize = 300;

/// An answer, and the phone's time around it.
pub struct Answer<T> {
    pub body: T,
    pub sent: Moment,
    pub arrived: Moment,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// With a `seed`, the message carries the MAC.
    pub(crate) async fn send(
        &self,
        issuer: &Origin,
        signer: &Signer,
        message: &Message,
        seed: Option<&Seed>,
    ) -> Result<Answer<Response>, Error> {
        let unsigned = Unsigned::new(issuer, message, seed);
        let signature = self.host.sign(&signer.alias, unsigned.bytes_to_sign()).await;
        let body = unsigned.into_body(signer.public.clone(), signature.map_err(Error::of_keys)?);
        let url = format!("{issuer}{DEVICE_PATH}");
        let sent = self.now();
        let response = match message {
            Message::Wait { .. } => self.host.long_poll(&url, &body).await,
            _ => self.host.post(&url, &body).await,
        };
        let arrived = self.now();
        let response = response.map_err(Error::of_network)?;
        if response.body.len() > MAX_BODY {
            return Err(Error::BadAnswer);
        }
        Ok(Answer { body: response, sent, arrived })
    }
}

impl Answer<Response> {
    /// The body of a 200, or else the refusal as an error.
    pub fn read<T: DeserializeOwned>(self) -> Result<Answer<T>, Error> {
        if self.body.status != 200 {
            return Err(self.error());
        }
        let body = serde_json::from_slice(&self.body.body).map_err(|_| Error::BadAnswer)?;
        Ok(Answer { body, sent: self.sent, arrived: self.arrived })
    }

    /// The issuer's counter, if the request was refused for not being above it.
    pub fn counter_to_pass(&self) -> Option<u32> {
        self.refusal().filter(|refusal| refusal.error == RefusalKind::Replayed)?.counter
    }

    fn refusal(&self) -> Option<Refusal> {
        serde_json::from_slice(&self.body.body).ok().filter(|_| self.body.status != 200)
    }

    fn error(&self) -> Error {
        let status = format!("HTTP status {}", self.body.status);
        let Some(refusal) = self.refusal() else { return Error::Unreachable(status) };
        match refusal.error {
            RefusalKind::LinkUnusable => Error::LinkUnusable,
            RefusalKind::ClaimedByAnother => Error::ClaimedByAnother,
            RefusalKind::WrongNumber => Error::WrongNumber,
            RefusalKind::ApprovalGone => Error::ApprovalGone,
            RefusalKind::UnknownVersion => Error::NewerProtocol,
            // The caller syncs, to learn which standing it is.
            RefusalKind::NotActive => Error::Suspended,
            RefusalKind::Unavailable => Error::Unreachable(status),
            _ => Error::Refused(line(&refusal.message, MAX_REFUSAL).map_or(status, str::to_owned)),
        }
    }
}

/// Whether a name that an issuer has sent is fit for the screen.
pub(crate) fn is_name(text: &str) -> bool {
    line(text, MAX_NAME) == Ok(text)
}
