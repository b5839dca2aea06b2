//! What has happened in a person's name, with the names that they know parties and phones by.

use std::collections::HashMap;

use cardpass_store::Result;
use serde::Serialize;

use crate::audit::Kind;
use crate::audit::history::{self, Page, PastEvent};
use crate::ids::{PartyId, PersonId, StaffId};
use crate::state::Connection;
use crate::{credentials, relying_parties, staff};

/// What "My activity" lists beside accepted codes. The download has every kind.
pub const NOTABLE: &[Kind] = &[
    Kind::LoggedIn,
    Kind::CardRefused,
    Kind::PasswordRefused,
    Kind::PasswordSet,
    Kind::LinkMailed,
    Kind::TermsAccepted,
    Kind::PersonChanged,
    Kind::EmailConfirmed,
    Kind::EmailRestored,
    Kind::RequestFiled,
    Kind::RequestApproved,
    Kind::RequestReturned,
    Kind::RequestRejected,
    Kind::PersonSuspended,
    Kind::PersonLocked,
    Kind::PersonReleased,
    Kind::PersonDeleted,
    Kind::PersonRestored,
    Kind::MailboxReplaced,
    Kind::ActivationBegun,
    Kind::PhoneActivated,
    Kind::PhoneRenamed,
    Kind::LevelRaised,
    Kind::ProtectionChanged,
    Kind::PhoneCarriedOver,
    Kind::LossReported,
    Kind::PhoneSuspended,
    Kind::SuspensionLifted,
    Kind::PhoneDeleted,
    Kind::PhoneRevoked,
    Kind::CodeRefused,
    Kind::AllowanceRefilled,
    Kind::ApprovalAsked,
    Kind::ApprovalGiven,
    Kind::ApprovalEnded,
    Kind::ConsentGiven,
    Kind::ConsentWithdrawn,
    Kind::SignedOn,
];

/// One event.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct Item {
    #[serde(flatten)]
    pub event: PastEvent,
    pub party: Option<String>,
    pub phone: Option<String>,
    /// The name of the member of staff who acted. It is for other staff, and is not handed out.
    #[serde(skip)]
    pub staff: Option<String>,
}

/// A page of a person's events, newest first.
pub async fn read(conn: &mut Connection, person: PersonId, page: Page<'_>) -> Result<Vec<Item>> {
    let phones = credentials::all(conn, person).await?;
    let last_uses = Vec::from_iter(phones.iter().filter_map(|phone| phone.last_use));
    let phones: HashMap<_, _> =
        phones.into_iter().map(|it| (it.id.to_string(), it.phone.name)).collect();
    let (mut parties, mut items) = (HashMap::<PartyId, Option<String>>::new(), Vec::new());
    let mut members = HashMap::<StaffId, Option<String>>::new();
    for mut event in history::read(conn, person, &last_uses, page).await? {
        let party =
            event.actor.strip_prefix("party:").or(event.data.get("party").map(String::as_str));
        let party = match party.and_then(|id| id.parse().ok()) {
            Some(id) if parties.contains_key(&id) => parties[&id].clone(),
            Some(id) => {
                let name = relying_parties::name(conn, id).await?;
                parties.entry(id).or_insert(name).clone()
            }
            None => None,
        };
        let phone = event.data.get("credential").and_then(|id| phones.get(id)).cloned();
        let staff = match event.actor.strip_prefix("staff:").and_then(|id| id.parse().ok()) {
            Some(id) if members.contains_key(&id) => members[&id].clone(),
            Some(id) => {
                let name = staff::by_id(conn, id).await?.map(|it| it.label().to_owned());
                members.entry(id).or_insert(name).clone()
            }
            None => None,
        };
        // The accounts and addresses of staff and parties are not the person's data.
        event.actor.truncate(event.actor.find(':').unwrap_or(event.actor.len()));
        event.data.remove("address");
        event.details.remove("staff_address");
        items.push(Item { event, party, phone, staff });
    }
    Ok(items)
}

impl Item {
    /// The one fact by which its sentence varies.
    pub fn why(&self) -> &str {
        let names = ["method", "reason", "by", "purpose", "kind"];
        names.iter().find_map(|name| self.event.data.get(*name)).map_or("", String::as_str)
    }
}
