//! A person's audit events, with the names of the parties and phones in them.

use std::collections::{BTreeMap, HashMap};

use cardpass_store::Result;
use serde::Serialize;

use crate::audit::Kind;
use crate::audit::history::{self, Page, PastEvent};
use crate::credentials;
use crate::ids::{PartyId, PersonId};
use crate::names::Names;
use crate::state::Connection;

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
    Kind::ApprovalScanned,
    Kind::ApprovalGiven,
    Kind::ApprovalEnded,
    Kind::ConsentGiven,
    Kind::ConsentWithdrawn,
    Kind::SignedOn,
];

/// An event, with names for the ids in it.
#[derive(Debug, Clone, Serialize)]
pub struct Item {
    /// The event, without the accounts and addresses of staff and parties.
    #[serde(flatten)]
    pub event: PastEvent,
    /// The name of the relying party that it involves.
    pub party: Option<String>,
    /// The name of the phone that it involves.
    pub phone: Option<String>,
    /// The name of whoever acted, if they have one. It is for staff, and is not handed out.
    #[serde(skip)]
    pub by: Option<String>,
    /// Whether the party is the portal itself.
    #[serde(skip)]
    is_at_portal: bool,
}

/// A page of a person's events, newest first.
pub async fn read(conn: &mut Connection, person: PersonId, page: Page<'_>) -> Result<Vec<Item>> {
    let phones = credentials::all(conn, person).await?;
    let last_uses: Vec<i64> = phones.iter().filter_map(|phone| phone.last_use).collect();
    let phone_names: HashMap<String, String> = phones
        .into_iter()
        .map(|credential| (credential.id.to_string(), credential.phone.name))
        .collect();
    let mut names = Names::default();
    let mut items = Vec::new();
    for mut event in history::read(conn, person, &last_uses, page).await? {
        let party = party_in(&event.actor, &event.data).unwrap_or_default();
        let is_at_portal = party.parse() == Ok(PartyId::PORTAL);
        let party = names.party(conn, party).await?;
        let phone = event.data.get("credential").and_then(|id| phone_names.get(id)).cloned();
        let by = names.actor(conn, &event.actor).await?;
        // The accounts and addresses of staff and parties are not the person's data.
        event.actor.truncate(event.actor.find(':').unwrap_or(event.actor.len()));
        event.data.remove("address");
        event.data.remove("of_actor");
        event.details.remove("staff_address");
        items.push(Item { event, party, phone, by, is_at_portal });
    }
    Ok(items)
}

impl Item {
    /// Whether it is only a step of a login to the portal, which has an event of its own.
    pub fn is_step_of_a_login(&self) -> bool {
        let steps =
            [Kind::CodeAccepted, Kind::ApprovalAsked, Kind::ApprovalScanned, Kind::ApprovalGiven];
        self.is_at_portal && steps.map(Kind::name).contains(&self.event.kind.as_str())
    }

    /// The value that picks the wording of the event's sentence, such as a refusal's reason.
    pub fn why(&self) -> &str {
        if cause_in(&self.event.data) == "not_admitted" {
            return "not_admitted";
        }
        let names = ["method", "reason", "by", "purpose", "kind"];
        names.iter().find_map(|name| self.event.data.get(*name)).map_or("", String::as_str)
    }
}

/// The id of the party that caused an event, or else of the one in its data.
pub fn party_in<'a>(actor: &'a str, data: &'a BTreeMap<String, String>) -> Option<&'a str> {
    actor.strip_prefix("party:").or(data.get("party").map(String::as_str))
}

/// The true cause of a failure, or else what best tells one event of its kind from another. Of
/// several reasons, it is the first.
pub fn cause_in(data: &BTreeMap<String, String>) -> &str {
    let names = ["cause", "code", "reason", "how", "method", "by", "purpose", "protection", "why"];
    let reasons = names.iter().find_map(|name| data.get(*name)).map_or("", String::as_str);
    reasons.split(',').next().unwrap_or_default()
}
