//! The names behind the ids in the audit log.

use std::collections::HashMap;

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use crate::ids::{PartyId, StaffId};
use crate::state::Connection;
use crate::{credentials, relying_parties, staff};

/// The names that have been looked up so far. Each method takes an id as the log writes it, and
/// gives `None` for what is unknown or erased.
#[derive(Default)]
pub struct Names {
    parties: HashMap<PartyId, Option<String>>,
    staff: HashMap<StaffId, Option<String>>,
    phones: HashMap<CredentialId, Option<String>>,
}

impl Names {
    /// The name of the member of staff, party, API key, source or operator that has acted.
    pub async fn actor(&mut self, conn: &mut Connection, actor: &str) -> Result<Option<String>> {
        match actor.split_once(':') {
            Some(("staff", id)) => self.staff(conn, id).await,
            Some(("party", id)) => self.party(conn, id).await,
            Some(("key" | "source" | "operator", name)) => Ok(Some(name.to_owned())),
            _ => Ok(None),
        }
    }

    /// A relying party's name.
    pub async fn party(&mut self, conn: &mut Connection, id: &str) -> Result<Option<String>> {
        let Ok(id) = id.parse() else { return Ok(None) };
        if let Some(name) = self.parties.get(&id) {
            return Ok(name.clone());
        }
        let name = relying_parties::name(conn, id).await?;
        self.parties.insert(id, name.clone());
        Ok(name)
    }

    /// The name of a member of staff.
    pub async fn staff(&mut self, conn: &mut Connection, id: &str) -> Result<Option<String>> {
        let Ok(id) = id.parse() else { return Ok(None) };
        if let Some(name) = self.staff.get(&id) {
            return Ok(name.clone());
        }
        let name = staff::by_id(conn, id).await?.map(|member| member.label().to_owned());
        self.staff.insert(id, name.clone());
        Ok(name)
    }

    /// A phone's name.
    pub async fn phone(&mut self, conn: &mut Connection, id: &str) -> Result<Option<String>> {
        let Ok(id) = id.parse() else { return Ok(None) };
        if let Some(name) = self.phones.get(&id) {
            return Ok(name.clone());
        }
        let name = credentials::find(conn, id).await?.map(|credential| credential.phone.name);
        self.phones.insert(id, name.clone());
        Ok(name)
    }
}
