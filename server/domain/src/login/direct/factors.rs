//! The password and the code of a direct login.

use cardpass_store::{InternalError, Result};

use super::request::{DirectLogin, Outcome, Services, WRONG};
use crate::audit::{Change, Event, Kind};
use crate::diagnosis;
use crate::login::failed_attempts::{Guess, PasswordShown, Typed, validate};
use crate::login::origin::Origin;
use crate::people::password::{self, Password};
use crate::relying_parties::{Claimed, Factors};
use crate::verification::{Reason, Request, Verdict};

/// Checks the portal's password or the directory's, and refuses one that has expired.
pub(super) async fn check_password(
    services: Services<'_>,
    login: &DirectLogin<'_>,
    claimed: &Claimed,
    typed: &str,
) -> Result<Result<PasswordShown, Outcome>> {
    let is_directorys = login.party.rules.takes_directory_password;
    let own = Password::new(typed.to_owned());
    let guess = Guess {
        actor: login.actor(),
        origin: login.client.clone().unwrap_or(Origin::Address(login.address)),
        name: claimed.handle.typed(),
        person: claimed.person,
        typed: if is_directorys {
            Typed::ForDirectory(services.bind, typed)
        } else {
            Typed::Own(&own)
        },
    };
    let Some(mut shown) = validate(services.app, guess).await? else {
        if claimed.person.is_none() {
            let mut change = Change::begin(services.app, login.actor()).await?;
            diagnosis::record_unknown_name(&mut change, login.party.id, &claimed.handle).await?;
            change.commit().await?;
        }
        return Ok(Err(WRONG));
    };
    if !is_directorys && password::has_expired(&mut shown.change, shown.person.id()).await? {
        let event = Event::new(Kind::LoginRefused).about(shown.person.id());
        shown.change.record(event.with("reason", "password_expired"));
        shown.change.commit().await?;
        return Ok(Err(Outcome::Refused("password_expired")));
    }
    Ok(Ok(shown))
}

/// Has the verifier check a code.
pub(super) async fn check_code(
    services: Services<'_>,
    login: &DirectLogin<'_>,
    claimed: &Claimed,
    typed: &str,
) -> Result<Outcome> {
    let request = Request {
        party: login.party.clone(),
        address: login.address,
        client: login.client.as_ref().map(Origin::to_string),
        at: login.at,
        person: claimed.handle.clone(),
        code: typed.parse().ok(),
        min_level: None,
        request_id: login.request_id.clone(),
    };
    Ok(match services.verifier.verify(request).await.or(Err(InternalError::Busy))? {
        Verdict::Accepted { credential, .. } => {
            claimed.person.map_or(WRONG, |person| Outcome::Accepted { person, credential })
        }
        Verdict::Refused(Reason::NoCredential | Reason::WrongCode) => WRONG,
        Verdict::Refused(reason @ (Reason::Replayed | Reason::Expired)) => {
            Outcome::Refused(reason.name())
        }
        // The others need no real code, and would show that the password was right.
        Verdict::Refused(_) if login.factors == Factors::PasswordAndCode => WRONG,
        Verdict::Refused(reason) => Outcome::Refused(reason.name()),
    })
}
