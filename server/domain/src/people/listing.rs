//! Listing the people who match a filter, in the order of their national ids.

use cardpass_pki::NationalId;
use cardpass_store::{Result, named, sql};

use super::load;
use super::person::Person;
use super::unit::Scope;
use crate::ids::{PersonId, UnitId};
use crate::state::Connection;

named! {
    /// How far a person's request for a credential has come.
    pub enum RequestState {
        /// They have none.
        None = "none",
        /// It awaits a decision.
        Filed = "filed" | "waiting",
        /// They may add phones.
        Approved = "approved",
        /// The last one was sent back.
        Returned = "returned",
        /// The last one was refused.
        Rejected = "rejected",
    }
}

named! {
    /// The gravest restriction on a person.
    pub enum Standing {
        /// There is none.
        Active = "active",
        /// Staff have suspended them.
        Suspended = "suspended",
        /// They are locked.
        Locked = "locked",
        /// They are deleted, and not yet erased.
        Deleted = "deleted",
    }
}

named! {
    /// Which phones a person has. Deleted people are in no class.
    pub enum Phones {
        /// At least one that is active.
        Any = "yes" | "true",
        /// None that is active.
        None = "no" | "none" | "false",
        /// At least one that is reported lost.
        Lost = "lost",
    }
}

/// What people must have in common. A field that is `None` restricts nothing.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// They belong to this unit, or to one below it.
    pub unit: Option<UnitId>,
    /// This source lists them now. The name may come without its `file:` or `scim:`.
    pub source: Option<String>,
    /// Their phones.
    pub phone: Option<Phones>,
    /// Their request for a credential.
    pub request: Option<RequestState>,
    /// Their standing.
    pub standing: Option<Standing>,
    /// Whether they have been invited.
    pub is_invited: Option<bool>,
}

/// A person, and how far they have come.
#[derive(Debug, Clone)]
pub struct Listed {
    /// The person.
    pub person: Person,
    /// Whether they have an active phone.
    pub has_phone: bool,
    /// Their request for a credential.
    pub request: RequestState,
    /// Whether they have been invited.
    pub is_invited: bool,
}

/// The condition that the person `p` is within a scope, a unit and a source. It takes `$1` to `$5`,
/// which [`bind_group`] gives.
macro_rules! in_group {
    () => {
        "p.unit IN (SELECT u.id FROM unit top JOIN unit u ON u.path LIKE top.path || '%'
                    WHERE $1 LIKE '% ' || top.path || ' %'
                        AND u.path LIKE (SELECT path FROM unit WHERE id = $2) || '%')
         AND ($3 IS NULL OR EXISTS (SELECT 1 FROM affiliation a WHERE a.person = p.id
                    AND a.source IN ($3, 'scim:' || $3, 'file:' || $4)
                    AND (a.ends_at IS NULL OR a.ends_at > $5)))"
    };
}
pub(crate) use in_group;

/// Gives `in_group!` its parameters.
pub(crate) fn bind_group(
    query: cardpass_store::Query,
    conn: &Connection,
    scope: &Scope,
    filter: &Filter,
) -> cardpass_store::Query {
    let source = filter.source.as_deref();
    query
        .bind(scope.paths())
        .bind(filter.unit.unwrap_or(UnitId::ROOT))
        .bind(source)
        .bind(source.map(str::to_lowercase))
        .bind(conn.now())
}

macro_rules! select_listed {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, has_phone, request, is_invited FROM (
                SELECT p.id, p.national_id,
                    CASE WHEN p.deleted_at IS NOT NULL THEN 'deleted'
                         WHEN p.suspended = 1 THEN 'suspended'
                         WHEN p.locked_for IS NOT NULL THEN 'locked' ELSE 'active' END AS standing,
                    CAST(CASE WHEN EXISTS (SELECT 1 FROM seed WHERE person = p.id)
                         THEN 1 ELSE 0 END AS BIGINT) AS has_phone,
                    CAST(CASE WHEN EXISTS (SELECT 1 FROM invitation WHERE person = p.id)
                         THEN 1 ELSE 0 END AS BIGINT) AS is_invited,
                    coalesce((SELECT state FROM request WHERE person = p.id AND kind = 'credential'
                                  AND state NOT IN ('withdrawn', 'lapsed')
                              ORDER BY state <> 'approved', state <> 'filed', filed_at DESC LIMIT 1),
                             'none') AS request
                FROM person p WHERE ",
            in_group!(),
            ") listed ",
            $rest
        ))
    };
}

/// Up to `limit` of the people within `scope` who match, from the one after `after`.
pub async fn page(
    conn: &mut Connection,
    scope: &Scope,
    filter: &Filter,
    after: Option<&NationalId>,
    limit: u32,
) -> Result<Vec<Listed>> {
    let select = select_listed!(
        "WHERE national_id > $6
            AND ($7 IS NULL OR request = $7) AND ($8 IS NULL OR standing = $8)
            AND ($9 IS NULL OR is_invited = $9)
            AND ($10 IS NULL OR $10 = 'yes' AND has_phone = 1
                 OR $10 = 'no' AND has_phone = 0 AND standing <> 'deleted'
                 OR $10 = 'lost' AND EXISTS (SELECT 1 FROM seed s JOIN suspension c
                     ON c.credential = s.credential WHERE s.person = listed.id AND c.cause = 'lost'))
         ORDER BY national_id LIMIT $11"
    );
    let select = bind_group(select, conn, scope, filter)
        .bind(after.map_or("", NationalId::as_str))
        .bind(filter.request)
        .bind(filter.standing)
        .bind(filter.is_invited)
        .bind(filter.phone)
        .bind(limit);
    read(select, conn).await
}

/// One person, if they are within `scope`.
pub async fn one(conn: &mut Connection, scope: &Scope, id: PersonId) -> Result<Option<Listed>> {
    let select = bind_group(select_listed!("WHERE id = $6"), conn, scope, &Filter::default());
    Ok(read(select.bind(id), conn).await?.pop())
}

async fn read(select: cardpass_store::Query, conn: &mut Connection) -> Result<Vec<Listed>> {
    let rows = select.all(conn).await?;
    let ids = rows.iter().map(|row| row.get("id")).collect::<Result<Vec<PersonId>>>()?;
    let mut people = load::by_ids(conn, &ids).await?;
    let mut listed = Vec::new();
    people.sort_unstable_by_key(|person| person.id);
    for (row, id) in rows.iter().zip(ids) {
        // Somebody may have been erased between the two statements.
        let Ok(index) = people.binary_search_by_key(&id, |person| person.id) else { continue };
        listed.push(Listed {
            person: people[index].clone(),
            has_phone: row.get("has_phone")?,
            request: row.get("request")?,
            is_invited: row.get("is_invited")?,
        });
    }
    Ok(listed)
}

/// Whether a source of this name has ever listed anybody.
pub async fn is_source(conn: &mut Connection, name: &str) -> Result<bool> {
    let select = sql("SELECT 1 FROM affiliation
                      WHERE source IN ($1, 'scim:' || $1, 'file:' || $2) LIMIT 1");
    Ok(select.bind(name).bind(name.to_lowercase()).one(conn).await?.is_some())
}
