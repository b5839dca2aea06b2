//! Who calls an operation, and where their roles reach (R12).

use std::net::IpAddr;

use cardpass_domain::AppState;
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::{self, PeopleLock};
use cardpass_domain::staff::api_key::ApiKey;
use cardpass_domain::staff::{Granter, Member, Permission};
use cardpass_pki::NationalId;

use super::error::{AdminError, Result};

/// The caller of an operation: an operator at the command line, a member of staff, or an API key.
#[derive(Clone)]
pub struct Principal {
    app: AppState,
    actor: Actor,
    authority: Authority,
}

/// Where a caller's roles come from.
#[derive(Clone)]
enum Authority {
    Operator,
    Staff(Member),
    Key(ApiKey),
}

/// An open change of people, units or roles.
pub(super) struct PeopleChange {
    pub change: Change,
    pub people_lock: PeopleLock,
}

impl Principal {
    /// An operator, by the name of their system account. They have the master key, and so every
    /// permission everywhere.
    pub fn operator(app: &AppState, name: String) -> Self {
        Self { app: app.clone(), actor: Actor::Operator(name), authority: Authority::Operator }
    }

    /// A member of staff who has logged in, with their client address.
    pub fn staff(app: &AppState, member: Member, address: IpAddr) -> Self {
        let actor = Actor::Staff(member.id, address);
        Self { app: app.clone(), actor, authority: Authority::Staff(member) }
    }

    /// A key of the management API that has been shown, with its client address.
    pub fn key(app: &AppState, key: ApiKey, address: IpAddr) -> Self {
        let actor = Actor::Key(key.name.clone(), address);
        Self { app: app.clone(), actor, authority: Authority::Key(key) }
    }

    /// The installation that they act on.
    pub fn app(&self) -> &AppState {
        &self.app
    }

    /// The units in which they have a permission.
    pub fn scope(&self, permission: Permission) -> Scope {
        match &self.authority {
            Authority::Operator => Scope::everywhere(),
            Authority::Staff(member) => member.scope(permission),
            Authority::Key(key) => key.scope(permission),
        }
    }

    /// Their scope for a permission, or a refusal if they have it nowhere.
    pub fn require(&self, permission: Permission) -> Result<Scope> {
        let scope = self.scope(permission);
        if scope.is_empty() {
            return Err(AdminError::Forbidden);
        }
        Ok(scope)
    }

    /// Refuses everybody but an operator.
    pub(super) fn require_operator(&self) -> Result<()> {
        if self.is_operator() { Ok(()) } else { Err(AdminError::Forbidden) }
    }

    /// The highest unit at or above `unit` in which they have a permission.
    pub(super) fn require_unit(
        &self,
        permission: Permission,
        tree: &Tree,
        unit: UnitId,
    ) -> Result<UnitId> {
        let scope = self.require(permission)?;
        let covered = tree.upwards(unit).take_while(|above| scope.covers(&above.path));
        let highest = covered.last().ok_or(AdminError::NotFound("unit"))?;
        Ok(highest.id)
    }

    /// Whether they are the person with this national id.
    pub(super) fn is(&self, national_id: &NationalId) -> bool {
        self.member().is_some_and(|member| member.national_id == *national_id)
    }

    /// Whether they are the API key with this name.
    pub(super) fn is_key(&self, name: &str) -> bool {
        matches!(&self.authority, Authority::Key(key) if key.name == name)
    }

    /// Whether another member of staff has a role beyond the units of this permission. Suspending
    /// that person or ending their affiliations would take the role away. Deciding on a request
    /// and inviting take nothing away.
    pub(super) fn is_outranked_by(&self, other: &Member, permission: Permission) -> bool {
        let takes_away = !matches!(permission, Permission::Decide | Permission::Invite);
        takes_away && other.reaches_beyond(&self.scope(permission))
    }

    pub(super) fn is_operator(&self) -> bool {
        matches!(self.authority, Authority::Operator)
    }

    pub(super) fn member(&self) -> Option<&Member> {
        match &self.authority {
            Authority::Staff(member) => Some(member),
            Authority::Operator | Authority::Key(_) => None,
        }
    }

    pub(super) fn actor(&self) -> &Actor {
        &self.actor
    }

    pub(super) fn granter(&self) -> Granter<'_> {
        match &self.authority {
            Authority::Operator => Granter::Operator,
            Authority::Staff(member) => Granter::Staff(member),
            Authority::Key(key) => Granter::Key(key),
        }
    }

    /// Begins a change in their name.
    pub(super) async fn begin(&self) -> Result<Change> {
        Ok(Change::begin(&self.app, self.actor.clone()).await?)
    }

    /// Begins a change of people, units or roles. It takes their lock first, so the units and the
    /// ranks that an operation checks stay as they are until it commits.
    pub(super) async fn begin_update(&self) -> Result<PeopleChange> {
        let mut change = self.begin().await?;
        let people_lock = update::lock(&mut change).await?;
        Ok(PeopleChange { change, people_lock })
    }
}
