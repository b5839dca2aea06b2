//! `cardpass staff`.

use anyhow::{Context as _, Result, ensure};
use cardpass_admin::operations::staff::{self, Grant};
use cardpass_admin::operations::{Principal, people};
use cardpass_domain::Connection;
use cardpass_domain::ids::{GrantId, UnitId};
use cardpass_domain::people::unit::{Tree, UnitName};
use cardpass_domain::people::update::UnitRef;
use cardpass_domain::staff::{Member, Role, RoleGrant};
use cardpass_pki::NationalId;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::context::Context;
use super::lookup;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Give somebody a role in the office, which they enter with their card
    Add {
        /// The national id or, of a registered person, the user name
        id: String,
        /// data-entry, ra-officer, help-desk, administrator or auditor
        #[arg(long)]
        role: Role,
        /// Where it holds, such as "Zagreb/First school"; a new unit is added [default: everywhere]
        #[arg(long)]
        unit: Option<UnitName>,
        /// The last day of a temporary role
        #[arg(long, value_name = "DATE")]
        until: Option<Date>,
    },
    /// List the accounts and their roles
    List {
        /// Also those that have no role left, which the audit log may name
        #[arg(long)]
        all: bool,
    },
    /// End somebody's roles
    Remove(Roles),
    /// Record that somebody's roles were reviewed, and stay
    Review(Roles),
    /// Let an account in again that was locked because it went unused
    Unlock {
        /// The national id
        id: String,
    },
}

#[derive(clap::Args)]
pub struct Roles {
    /// The national id
    id: String,
    /// Only this role
    #[arg(long)]
    role: Option<Role>,
    /// Only in this unit
    #[arg(long)]
    unit: Option<UnitName>,
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let holder = match command {
        Command::List { all } => return list(all, operator, context).await,
        Command::Add { id, role, unit, until } => {
            let to = national_id_of(operator, &id).await?;
            let unit = unit.map_or(UnitRef::Id(UnitId::ROOT), UnitRef::Name);
            let granted = staff::grant(operator, Grant { to, role, unit, last_day: until }).await?;
            for name in granted.new_units {
                context.note(format!("The unit {name} is new."));
            }
            granted.member
        }
        Command::Remove(roles) => {
            let member = find_member(operator, &roles.id).await?;
            staff::end_grants(operator, &roles.select(&member, operator).await?).await?;
            member
        }
        Command::Review(roles) => {
            let member = find_member(operator, &roles.id).await?;
            staff::review(operator, &roles.select(&member, operator).await?, &[]).await?;
            member
        }
        Command::Unlock { id } => {
            let member = find_member(operator, &id).await?;
            ensure!(!member.grants.is_empty(), "{} has no such right", member.national_id);
            staff::unlock(operator, member.id).await?;
            member
        }
    };
    let member =
        staff::find(operator, &holder.national_id).await?.context("the account is gone")?;
    let tree = lookup::units(operator).await?;
    let conn = operator.app().read();
    context.say(&to_json(&member, &tree, &conn), describe(&member, &tree, &conn))
}

async fn list(with_former: bool, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let staff = staff::list(operator, with_former).await?;
    let conn = operator.app().read();
    let json = staff.members.iter().map(|member| to_json(member, &staff.tree, &conn)).collect();
    context.list(&json, staff.members.iter().map(|member| describe(member, &staff.tree, &conn)))
}

/// Staff need not be registered as people. One who is may be named by their user name too.
async fn national_id_of(operator: &Principal, typed: &str) -> Result<NationalId> {
    match people::resolve(operator, typed).await? {
        Some(person) => Ok(person.record.national_id),
        None => lookup::national_id(operator, typed),
    }
}

async fn find_member(operator: &Principal, typed: &str) -> Result<Member> {
    let id = national_id_of(operator, typed).await?;
    staff::find(operator, &id).await?.with_context(|| format!("{id} has no staff account"))
}

impl Roles {
    /// Those of the account's roles that the flags describe.
    async fn select(&self, member: &Member, operator: &Principal) -> Result<Vec<GrantId>> {
        let mut grants: Vec<&RoleGrant> = member.grants.iter().collect();
        if let Some(role) = self.role {
            grants.retain(|grant| grant.role == role);
        }
        if let Some(name) = &self.unit {
            let unit = lookup::find_unit(operator, Some(name)).await?;
            grants.retain(|grant| grant.unit == unit);
        }
        ensure!(!grants.is_empty(), "{} has no such right", member.national_id);
        Ok(grants.iter().map(|grant| grant.id).collect())
    }
}

fn to_json(member: &Member, tree: &Tree, conn: &Connection) -> Value {
    let grants = member.grants.iter().map(|grant| {
        json!({
            "role": grant.role,
            "unit": (grant.unit != UnitId::ROOT).then(|| tree.full_name(grant.unit)),
            "ends_at": grant.ends_at,
            "review_due": grant.is_due(conn),
        })
    });
    json!({
        "id": member.national_id.as_str(),
        "account": member.id.to_string(),
        "name": member.name,
        "locked": member.is_locked(conn),
        "rights": grants.collect::<Value>(),
    })
}

fn describe(member: &Member, tree: &Tree, conn: &Connection) -> String {
    let grants: Vec<String> =
        member.grants.iter().map(|grant| describe_grant(grant, tree, conn)).collect();
    let grants = if grants.is_empty() { "no rights".into() } else { grants.join(", ") };
    let locked = if member.is_locked(conn) { ", locked as unused" } else { "" };
    let name = format!("{} {}", member.national_id, member.name);
    format!("{}  {}: {grants}{locked}", member.id, name.trim())
}

fn describe_grant(grant: &RoleGrant, tree: &Tree, conn: &Connection) -> String {
    let mut text = format!("{} in {}", grant.role, tree.full_name(grant.unit));
    if let Some(end) = grant.ends_at {
        text += &format!(" until {}", conn.settings().issuer.time_zone.last_day(end));
    }
    if grant.is_due(conn) {
        text += " (due for review)";
    }
    text
}
