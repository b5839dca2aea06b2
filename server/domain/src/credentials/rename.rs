//! A holder renames their phone.

use cardpass_protocol::CredentialId;
use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_store::{Result, sql};

use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;

/// Gives a person's own active phone another name. `false` means that they have no such phone.
pub async fn rename(
    change: &mut Change,
    id: CredentialId,
    owner: PersonId,
    typed: &str,
) -> Result<Result<bool, TextError>> {
    let name = match line(typed, MAX_NAME) {
        Ok(name) => name,
        Err(cause) => return Ok(Err(cause)),
    };
    let update = sql("UPDATE credential SET phone_name = $1
                      WHERE id = $2 AND person = $3 AND state = 'active'");
    let is_renamed = update.bind(name).bind(id).bind(owner).run(change).await? == 1;
    if is_renamed {
        let event = Event::new(Kind::PhoneRenamed).about(owner).with("credential", id);
        change.record(event.personal("phone_name", name));
    }
    Ok(Ok(is_renamed))
}
