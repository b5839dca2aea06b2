//! Adding a person by hand, and changing their record and their affiliations (M3, R1).

use cardpass_domain::audit::Change;
use cardpass_domain::config::PersonField;
use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::affiliation::{self, Affiliation};
use cardpass_domain::people::search;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::{self, Affiliations, Applied, Entry, Source, UnitRef};
use cardpass_domain::people::{Email, Particulars, Person, Username};
use cardpass_domain::staff::Permission;
use cardpass_pki::NationalId;

use crate::operations::access::{self, PersonChange};
use crate::operations::{AdminError, Principal, Result, version};

/// What staff enter about a person. A field that is `None` stays as it is.
#[derive(Debug, Default)]
pub struct Fields {
    /// An empty text removes it.
    pub given_name: Option<String>,
    /// An empty text removes it.
    pub family_name: Option<String>,
    /// Where codes and notices go.
    pub email: Option<Email>,
    /// Another name by which relying parties may ask for the person.
    pub username: Option<Username>,
    /// The unit of a person who has no affiliation.
    pub unit: Option<UnitRef>,
    /// The date of birth, home address, document and organisation.
    pub particulars: Particulars,
    /// An affiliation to add, change or end.
    pub affiliations: Affiliations,
    /// The fields that are emptied unless they are given above.
    pub cleared: Vec<PersonField>,
}

/// A person after a change.
#[derive(Debug)]
pub struct Saved {
    /// As they are stored now.
    pub person: Person,
    /// Whether they were added, changed or the same already.
    pub applied: Applied,
}

/// What a form about one person needs.
pub struct EditForm {
    /// Whom it is about.
    pub person: Person,
    /// The version of their record and their unit, for [`update`].
    pub version: String,
    /// Their affiliations, with those that have ended.
    pub affiliations: Vec<Affiliation>,
    /// All units.
    pub tree: Tree,
    /// The units to which the caller may move the person.
    pub units: Scope,
}

/// Shows a person on whom the caller may use a permission, and records the view.
pub async fn open_form(
    caller: &Principal,
    id: PersonId,
    permission: Permission,
) -> Result<EditForm> {
    let person = access::view_in_form(caller, id, permission).await?;
    let conn = &mut caller.app().read();
    let tree = Tree::load(conn).await?;
    let highest = caller.require_unit(permission, &tree, person.unit)?;
    let units = Scope::of(tree.get(highest).map(|unit| unit.path.clone()));
    let affiliations = affiliation::of(conn, id).await?;
    Ok(EditForm {
        version: version::of_person(caller.app(), &person),
        person,
        affiliations,
        tree,
        units,
    })
}

/// Whether anybody but `owner` has an e-mail address, in any unit. Codes and links that go to a
/// shared mailbox reach both people.
pub async fn is_email_shared(
    caller: &Principal,
    address: &Email,
    owner: Option<PersonId>,
) -> Result<bool> {
    caller.require(Permission::Edit).or_else(|_| caller.require(Permission::Help))?;
    Ok(search::is_email_shared(&mut caller.app().read(), address, owner).await?)
}

/// Registers a person who is not yet registered.
pub async fn add(caller: &Principal, national_id: NationalId, fields: Fields) -> Result<Saved> {
    caller.require(Permission::Edit)?;
    if caller.is(&national_id) {
        return Err(AdminError::OwnRecord);
    }
    let spared = access::out_of_reach(caller, Permission::Edit).await?;
    let mut change = caller.begin_update().await?.change;
    let unit = match fields.unit {
        Some(UnitRef::Id(unit)) => unit,
        _ => UnitId::ROOT,
    };
    let source = source_for(caller, &mut change, unit).await?;
    let source = Source { only_adds: true, spared, ..source };
    save(change, fields.into_entry(national_id), &source).await
}

/// Changes the given fields of a person. A form passes the version that it has `seen`.
pub async fn update(
    caller: &Principal,
    id: PersonId,
    fields: Fields,
    seen: Option<&str>,
) -> Result<Saved> {
    let PersonChange { mut change, person, .. } =
        access::begin_on(caller, id, Permission::Edit).await?;
    version::require(seen, &version::of_person(caller.app(), &person))?;
    if !caller.is_operator() && person.email_is_own && fields.changes_email_of(&person) {
        return Err(AdminError::OwnEmail);
    }
    let source = source_for(caller, &mut change, person.unit).await?;
    save(change, fields.into_entry(person.record.national_id), &source).await
}

/// An operator reaches every unit and may add units. Staff reach as far as their role over `unit`.
async fn source_for(caller: &Principal, change: &mut Change, unit: UnitId) -> Result<Source> {
    if caller.is_operator() {
        return Ok(Source { may_add_units: true, ..Source::direct() });
    }
    let tree = Tree::load(change).await?;
    Ok(Source::office(caller.require_unit(Permission::Edit, &tree, unit)?))
}

async fn save(mut change: Change, entry: Entry, source: &Source) -> Result<Saved> {
    let (person, applied) = update::apply(&mut change, entry, source).await?;
    if source.spared.contains(&person.record.national_id) {
        return Err(AdminError::HigherRank);
    }
    if applied == Applied::Skipped {
        let cause = format!("{} is deleted; see `person restore`", person.label());
        return Err(AdminError::Conflict(cause));
    }
    change.commit().await?;
    Ok(Saved { person, applied })
}

impl Fields {
    fn changes_email_of(&self, person: &Person) -> bool {
        let is_given = self.email.is_some() || self.cleared.contains(&PersonField::Email);
        is_given && self.email != person.record.email
    }

    fn into_entry(self, national_id: NationalId) -> Entry {
        Entry {
            given_name: self.given_name,
            family_name: self.family_name,
            email: self.email,
            username: self.username,
            unit: self.unit,
            particulars: self.particulars,
            affiliations: self.affiliations,
            cleared: self.cleared,
            ..Entry::new(national_id)
        }
    }
}
