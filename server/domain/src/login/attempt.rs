//! A login attempt: a party has sent a browser here, and waits for its person.
//!
//! The pages of a login name the attempt in their address, so each tab has its own. An attempt
//! knows no protocol: it only keeps the request for the pages of whichever began it.

use std::collections::BTreeSet;
use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_store::{Result, sql};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::session::Session;
use crate::credentials;
use crate::ids::{AttemptId, PartyId, PersonId};
use crate::relying_parties::attributes::Attribute;
use crate::relying_parties::{self, Party};
use crate::state::{AppState, Connection};

/// Time enough to find the card and to accept the terms.
const LASTS: Duration = Duration::from_mins(30);

/// A second factor follows the first closely.
const SECOND_FACTOR_LASTS: Duration = Duration::from_mins(10);

/// An attempt that has not run out, of a party that is enabled.
#[derive(Debug)]
pub struct Attempt {
    /// Names it in the addresses of its pages.
    pub id: AttemptId,
    /// Who asks.
    pub party: Party,
    /// What they ask for.
    pub terms: Terms,
    /// Whether they have been sent a login.
    pub is_answered: bool,
}

/// What is needed, and where the answer goes.
#[derive(Debug, Serialize, Deserialize)]
pub struct Terms {
    /// The level that is asked for above the party's own least level.
    pub level: Option<Level>,
    /// What the party asks to learn.
    pub attributes: BTreeSet<Attribute>,
    /// Whom the party has named, if it asks only for a second factor.
    pub named: Option<Named>,
    /// The portal's page that takes over once the person has logged in.
    pub next: String,
    /// The portal's page that sends the person back to the party without a login.
    pub cancel: String,
    /// The request, for those two pages.
    pub request: Value,
}

/// The person whom a second-factor party has named.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Named {
    /// The name, as the party sent it.
    pub name: String,
    /// Whose it is, if anybody's.
    pub person: Option<PersonId>,
    /// Whether it is known to come from the party. Otherwise any visitor could have written it.
    pub is_authenticated: bool,
}

impl Attempt {
    /// Stores a new attempt.
    pub async fn begin(app: &AppState, party: Party, terms: Terms) -> Result<Self> {
        let id = AttemptId::generate();
        let lasts = if terms.named.is_some() { SECOND_FACTOR_LASTS } else { LASTS };
        let mut conn = app.write().await?;
        sql("INSERT INTO login_attempt (id, party, terms, expires_at) VALUES ($1, $2, $3, $4)")
            .bind(id)
            .bind(party.id)
            .bind_json(&terms)
            .bind(conn.now() + lasts)
            .run(&mut conn)
            .await?;
        conn.commit().await?;
        Ok(Self { id, party, terms, is_answered: false })
    }

    /// The attempt with this id, if it can still be finished.
    pub async fn find(conn: &mut Connection, id: AttemptId) -> Result<Option<Self>> {
        let select = sql(
            "SELECT party, terms, is_answered FROM login_attempt WHERE id = $1 AND expires_at > $2",
        );
        let Some(row) = select.bind(id).bind(conn.now()).one(conn).await? else { return Ok(None) };
        let terms = row.get_json("terms", "login attempt")?;
        let party = relying_parties::enabled(conn, row.get("party")?).await?;
        let is_answered = row.get("is_answered")?;
        Ok(party.map(|party| Self { id, party, terms, is_answered }))
    }

    /// Notes that the party is sent a login, so that going back here does not send another.
    pub async fn mark_answered(&self, conn: &mut Connection) -> Result<()> {
        let update = sql("UPDATE login_attempt SET is_answered = 1 WHERE id = $1");
        update.bind(self.id).run(conn).await?;
        Ok(())
    }

    /// Removes it, so that its address rings no phone any more.
    pub(super) async fn end(&self, conn: &mut Connection) -> Result<()> {
        sql("DELETE FROM login_attempt WHERE id = $1").bind(self.id).run(conn).await?;
        Ok(())
    }

    /// Whose approval a login with the app asks for. One that is given as a second factor is the
    /// party's own, and so cannot open the portal.
    pub fn asker(attempt: Option<&Self>) -> PartyId {
        let second_factor = attempt.filter(|attempt| attempt.terms.named.is_some());
        second_factor.map_or(PartyId::PORTAL, |attempt| attempt.party.id)
    }

    /// The level that the login must reach.
    pub fn level(&self) -> Level {
        self.party.least_level(self.terms.level)
    }

    /// Whether a login with a phone can reach that level. If a login in this browser has fallen
    /// short, its person's phones decide. Otherwise the issuer's ceiling does.
    pub async fn takes_phones(
        &self,
        conn: &mut Connection,
        open: Option<&Session>,
    ) -> Result<bool> {
        let Some(session) = open.filter(|session| session.level < self.level()) else {
            return Ok(conn.settings().credentials.ceiling >= self.level());
        };
        let phones = credentials::active(conn, session.person).await?;
        Ok(phones.iter().any(|phone| !phone.is_suspended && phone.level >= self.level()))
    }
}
