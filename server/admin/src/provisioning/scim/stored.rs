//! Each source's copy of its users. It is sealed, and found by keyed hashes.

use cardpass_domain::Connection;
use cardpass_domain::audit::Change;
use cardpass_domain::ids::{PersonId, ScimUserId};
use cardpass_pki::NationalId;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::{ColumnLabel, HashLabel};
use cardpass_store::{Query, Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use serde_json::{Value, json};

use super::sources::ScimSource;
use super::user::User;

/// A source's user, and the person whom it stands for.
#[derive(Debug, Clone)]
pub struct Linked {
    /// The id by which the source names the user.
    pub id: ScimUserId,
    /// The person.
    pub person: PersonId,
    /// The source's copy.
    pub user: User,
    /// When the source created it.
    pub added_at: Time,
    /// When the source last changed it.
    pub changed_at: Time,
}

/// Which of a source's users are asked for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Wanted {
    /// All of them.
    All,
    /// The one with this id.
    Id(ScimUserId),
    /// The one whose person has this national id.
    NationalId(NationalId),
    /// The one with this `userName`, in any case.
    UserName(String),
    /// Those with this `externalId`.
    ExternalId(String),
    /// Those with this e-mail address, in any case.
    Email(String),
}

impl Wanted {
    /// Whether a user is among them.
    pub fn includes(&self, linked: &Linked) -> bool {
        let user = &linked.user;
        match self {
            Self::All => true,
            Self::Id(id) => linked.id == *id,
            Self::NationalId(id) => user.own.national_id.as_deref() == Some(id.as_str()),
            Self::UserName(name) => user.normalised_name() == name.to_lowercase(),
            Self::ExternalId(id) => user.external_id.as_ref() == Some(id),
            Self::Email(email) => user.email().map(str::to_lowercase) == Some(email.to_lowercase()),
        }
    }
}

/// The statement for those who are wanted. It takes the source as `$1`, and leaves `$3` onwards.
macro_rules! wanted {
    ($conn:expr, $source:expr, $wanted:expr, $columns:literal, $rest:literal) => {{
        macro_rules! select {
            ($condition:literal) => {
                sql(concat!(
                    "SELECT ",
                    $columns,
                    " FROM scim_user WHERE source = $1 AND ",
                    $condition,
                    $rest
                ))
                .bind($source.id)
            };
        }
        let tag = |text: &str| tag($conn, $source, text);
        let query: Query = match $wanted {
            Wanted::All => select!("id > $2").bind(0_i64),
            Wanted::Id(id) => select!("id = $2").bind(*id),
            Wanted::NationalId(id) => {
                select!("person = (SELECT id FROM person WHERE national_id = $2)").bind(id.as_str())
            }
            Wanted::UserName(name) => select!("name_tag = $2").bind(tag(&name.to_lowercase())),
            Wanted::ExternalId(id) => select!("external_tag = $2").bind(tag(id)),
            Wanted::Email(email) => select!("email_tag = $2").bind(tag(&email.to_lowercase())),
        };
        query
    }};
}

/// How many are wanted.
pub async fn count(conn: &mut Connection, source: &ScimSource, wanted: &Wanted) -> Result<u32> {
    let select = wanted!(conn, source, wanted, "count(*)", "");
    Ok(select.value(conn).await?.unwrap_or(0))
}

/// Up to `limit` of them after the first `skipped`, oldest first.
pub async fn page(
    conn: &mut Connection,
    source: &ScimSource,
    wanted: &Wanted,
    skipped: u32,
    limit: u32,
) -> Result<Vec<Linked>> {
    let select = wanted!(
        conn,
        source,
        wanted,
        "id, person, sealed_user, added_at, changed_at",
        " ORDER BY added_at, id LIMIT $3 OFFSET $4"
    );
    let rows = select.bind(limit).bind(skipped).all(conn).await?;
    rows.into_iter().map(|row| read(row, conn)).collect()
}

/// One of the source's users.
pub async fn get(
    conn: &mut Connection,
    source: &ScimSource,
    id: ScimUserId,
) -> Result<Option<Linked>> {
    Ok(page(conn, source, &Wanted::Id(id), 0, 1).await?.pop())
}

/// What each source has sent about a person, as a JSON array for that person (R10).
pub async fn sent_about(conn: &mut Connection, person: PersonId) -> Result<Value> {
    let select = sql("SELECT u.id, u.person, u.sealed_user, u.added_at, u.changed_at, s.name
                      FROM scim_user u JOIN scim_source s ON s.id = u.source
                      WHERE u.person = $1 ORDER BY s.name");
    let mut copies = Vec::new();
    for row in select.bind(person).all(conn).await? {
        let source: String = row.get("name")?;
        let Linked { user, added_at, changed_at, .. } = read(row, conn)?;
        copies.push(
            json!({"source": source, "added_at": added_at, "changed_at": changed_at, "user": user}),
        );
    }
    Ok(copies.into())
}

pub(super) async fn save(change: &mut Change, source: &ScimSource, linked: &Linked) -> Result<()> {
    let Linked { id, person, user, added_at, changed_at } = linked;
    sql(
        "INSERT INTO scim_user (id, source, person, name_tag, external_tag, email_tag, sealed_user,
             added_at, changed_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
         ON CONFLICT (id) DO UPDATE SET name_tag = $4, external_tag = $5, email_tag = $6,
             sealed_user = $7, changed_at = $9",
    )
    .bind(*id)
    .bind(source.id)
    .bind(*person)
    .bind(tag(change, source, &user.normalised_name()))
    .bind(user.external_id.as_ref().map(|id| tag(change, source, id)))
    .bind(user.email().map(|email| tag(change, source, &email.to_lowercase())))
    .bind(change.vault().seal_json(associated_data(*id, *person), user))
    .bind(*added_at)
    .bind(*changed_at)
    .run(change)
    .await?;
    Ok(())
}

pub(super) async fn delete(change: &mut Change, id: ScimUserId) -> Result<()> {
    sql("DELETE FROM scim_user WHERE id = $1").bind(id).run(change).await?;
    Ok(())
}

fn read(row: Row, conn: &Connection) -> Result<Linked> {
    let id = row.get("id")?;
    let person = row.get("person")?;
    let sealed: Vec<u8> = row.get("sealed_user")?;
    let user = conn.vault().unseal_json(associated_data(id, person), &sealed)?;
    Ok(Linked {
        id,
        person,
        user,
        added_at: row.get("added_at")?,
        changed_at: row.get("changed_at")?,
    })
}

fn tag(conn: &Connection, source: &ScimSource, text: &str) -> Digest {
    conn.vault().keyed_hash(HashLabel::ScimUser, &[&source.id.0.to_be_bytes(), text.as_bytes()])
}

fn associated_data(id: ScimUserId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::ScimUser, row: id.0, person: person.0 }
}
