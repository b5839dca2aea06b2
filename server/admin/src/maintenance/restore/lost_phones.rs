//! The phones that were activated after a backup. The log holds no seeds to bring them back from.

use cardpass_domain::audit::{Change, Event, Kind};
use cardpass_domain::people;
use cardpass_store::Result;
use serde::Serialize;

use super::losses::Losses;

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
pub(super) async fn announce(change: &mut Change, losses: &Losses) -> Result<Vec<LostPhones>> {
    let mut all = Vec::new();
    for owner in losses.owners() {
        let id = owner.person;
        let mut lost = LostPhones {
            id: owner.national_id.map(str::to_owned),
            name: None,
            phones: owner.phones,
        };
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
