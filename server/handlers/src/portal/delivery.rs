//! What has become of the mail with a code.

use std::time::Duration;

use cardpass_domain::mail::{self, Delivery, MailId};

use super::visitor::LoggedIn;
use crate::pages::Problem;

/// A page waits this often, and this long each time, to hear whether the mail went out.
const POLLS: u32 = 40;
const PAUSE: Duration = Duration::from_millis(50);

/// Waits briefly for the first attempt to send the mail. Otherwise a person without JavaScript
/// would never hear that the mail server is down.
pub async fn await_delivery(me: &LoggedIn, id: MailId) -> Result<Delivery, Problem> {
    for _ in 0..POLLS {
        match mail::delivery(&mut me.read(), id).await? {
            Delivery::Queued => tokio::time::sleep(PAUSE).await,
            known => return Ok(known),
        }
    }
    Ok(Delivery::Queued)
}
