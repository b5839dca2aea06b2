//! `cardpass staff`.

use anyhow::{Context as _, Result, ensure};
use cardpass_domain::audit::{Event, Kind};
use cardpass_domain::ids::{GrantId, UnitId};
use cardpass_domain::people::unit::{self, Tree, UnitName};
use cardpass_domain::people::{self};
use cardpass_domain::staff::{self, Granter, Member, NewGrant, Role, review};
use cardpass_domain::{AppState, Connection};
use cardpass_pki::NationalId;
use jiff::civil::Date;
use serde_json::{Value, json};

use super::context::{Context, begin};
use super::person::national_id;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Give somebody a role in the office, which they enter with their card
    Add {
        /// The national id or, of a person in the register, the user name
        id: String,
        /// data-entry, ra-officer, help-desk, administrator or auditor
        #[arg(long)]
        role: Role,
        /// Where it holds, such as "Zagreb/First school"; a new unit is added [default: everywhere]
        #[arg(long)]
        unit: Option<UnitName>,
        /// The last day of a temporary right
        #[arg(long, value_name = "DATE")]
        until: Option<Date>,
    },
    /// List the accounts and their rights
    List {
        /// Also those that have no right left, which the audit log may name
        #[arg(long)]
        all: bool,
    },
    /// End somebody's rights
    Remove(Rights),
    /// Record that somebody's rights were reviewed, and stay
    Review(Rights),
    /// Let an account in again that was locked because it went unused
    Unlock {
        /// The national id
        id: String,
    },
}

#[derive(clap::Args)]
pub struct Rights {
    /// The national id
    id: String,
    /// Only this role
    #[arg(long)]
    role: Option<Role>,
    /// Only in this unit
    #[arg(long)]
    unit: Option<UnitName>,
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (mut change, by) = (begin(app).await?, Granter::Operator);
    let mut tree = unit::lock(&mut change).await?;
    let id = match command {
        Command::List { all } => {
            change.record(Event::new(Kind::StaffListed));
            change.commit().await?;
            let conn = &mut app.read();
            let mut members = staff::all(conn).await?;
            members.retain(|it| all || !it.rights.is_empty());
            let lines = members.iter().map(|it| describe(it, &tree, conn));
            return context
                .list(&members.iter().map(|it| to_json(it, &tree, conn)).collect(), lines);
        }
        Command::Add { id, role, unit, until } => {
            let unit =
                unit.map_or(Ok(UnitId::ROOT), |name| tree.find_or_draft(UnitId::ROOT, &name))?;
            let (to, drafted) = (whom(&mut change, &id, app).await?, tree.drafted());
            unit::save_drafts(&mut change, &mut tree).await?;
            let ends_at = until.map(|day| app.settings().issuer.time_zone.end_of(day));
            let id = staff::grant(&mut change, by, &NewGrant { to, role, unit, ends_at }).await?.id;
            drafted.iter().for_each(|name| context.note(format!("The unit {name} is new.")));
            id
        }
        Command::Remove(rights) => {
            let (member, rights) = rights.find(&mut change, &tree, app).await?;
            for right in rights {
                staff::end_grant(&mut change, by, right).await?;
            }
            member.id
        }
        Command::Review(rights) => {
            let (member, rights) = rights.find(&mut change, &tree, app).await?;
            review::record(&mut change, by, &rights, &[]).await.map(|()| member.id)?
        }
        Command::Unlock { id } => {
            let (member, _) =
                Rights { id, role: None, unit: None }.find(&mut change, &tree, app).await?;
            staff::unlock(&mut change, by, member.id).await.map(|()| member.id)?
        }
    };
    change.commit().await?;
    let conn = &mut app.read();
    let member = staff::by_id(conn, id).await?.context("the account is gone")?;
    context.say(&to_json(&member, &tree, conn), describe(&member, &tree, conn))
}

async fn whom(conn: &mut Connection, typed: &str, app: &AppState) -> Result<NationalId> {
    match people::named(conn, typed).await? {
        Some(id) => Ok(people::get(conn, id).await?.record.national_id),
        None => national_id(typed, app),
    }
}

impl Rights {
    async fn find(
        self,
        conn: &mut Connection,
        tree: &Tree,
        app: &AppState,
    ) -> Result<(Member, Vec<GrantId>)> {
        let id = whom(conn, &self.id, app).await?;
        let member =
            staff::find(conn, &id).await?.with_context(|| format!("{id} has no staff account"))?;
        let unit = self.unit.map(|name| tree.find(UnitId::ROOT, &name)).transpose()?;
        let rights = member.rights.iter().filter(|it| self.role.is_none_or(|role| role == it.role));
        let rights = Vec::from_iter(
            rights.filter(|it| unit.is_none_or(|unit| unit == it.unit)).map(|it| it.id),
        );
        ensure!(!rights.is_empty(), "{id} has no such right");
        Ok((member, rights))
    }
}

fn to_json(member: &Member, tree: &Tree, conn: &Connection) -> Value {
    let rights = member.rights.iter().map(|it| {
        json!({"role": it.role, "unit": (it.unit != UnitId::ROOT).then(|| tree.full_name(it.unit)),
               "ends_at": it.ends_at, "review_due": it.is_due(conn)})
    });
    json!({"id": member.national_id.as_str(), "account": member.id.to_string(), "name": member.name,
           "locked": member.is_locked(conn), "rights": Vec::from_iter(rights)})
}

fn describe(member: &Member, tree: &Tree, conn: &Connection) -> String {
    let rights = member.rights.iter().map(|it| {
        let end = it
            .ends_at
            .map(|end| format!(" until {}", conn.settings().issuer.time_zone.last_day(end)));
        let due = if it.is_due(conn) { " (due for review)" } else { "" };
        format!("{} in {}{}{due}", it.role, tree.full_name(it.unit), end.unwrap_or_default())
    });
    let rights = Some(Vec::from_iter(rights).join(", ")).filter(|it| !it.is_empty());
    let locked = if member.is_locked(conn) { ", locked as unused" } else { "" };
    let name = format!("{} {}", member.national_id, member.name);
    format!("{}  {}: {}{locked}", member.id, name.trim(), rights.as_deref().unwrap_or("no rights"))
}
