//! The phones that were activated after a backup. The log holds no seeds to bring them back from.

use cardpass_domain::audit::{Change, Event, Kind};
use cardpass_domain::people;
use cardpass_store::{InternalError, Result};
use serde::Serialize;

use super::changes::Changes;

/// Somebody who must activate their phones again.
#[derive(Debug, Clone, Serialize)]
pub struct LostPhones {
    /// Their national id, unless they were added since and the log has no details.
    pub id: Option<String>,
    /// Their name, unless they were added since.
    pub name: Option<String>,
    /// How many phones.
    pub phones: u32,
}

/// Lists these people, and mails those whom the backup knows.
pub async fn announce(change: &mut Change, changes: &Changes) -> Result<Vec<LostPhones>> {
    let mut all = Vec::new();
    for owner in changes.owners() {
        let id = owner.person.parse().or(Err(InternalError::Damaged("audit event")))?;
        let mut lost =
            LostPhones { id: owner.number.map(str::to_owned), name: None, phones: owner.phones };
        if let Some(person) = people::by_id(change, id).await? {
            lost.id = Some(person.record.national_id.to_string());
            lost.name = Some(person.full_name());
            change.record(Event::new(Kind::RecordViewed).about(id).with("how", "restore"));
            people::inform(change, &person, "mail-phone-not-restored", &[]).await?;
        }
        all.push(lost);
    }
    all.sort_by(|one, other| one.id.cmp(&other.id));
    Ok(all)
}
