//! Finding the people and units that arguments name.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::{Principal, people};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Tree, UnitName};
use cardpass_domain::people::{Handle, Person};
use cardpass_pki::NationalId;

/// The person with this national id or user name.
pub async fn find_person(operator: &Principal, typed: &str) -> Result<Person> {
    let handle = Handle::new(typed.to_owned(), &operator.app().settings().issuer.country)?;
    let person = people::resolve(operator, handle.typed()).await?;
    person.with_context(|| format!("{:?} is not in the register", handle.typed()))
}

/// A national id, which need not be a registered person's.
pub fn national_id(operator: &Principal, typed: &str) -> Result<NationalId> {
    let country = &operator.app().settings().issuer.country;
    NationalId::parse(typed, country).with_context(|| format!("{typed:?} cannot be used"))
}

/// The unit with this name, or without a name the whole issuer.
pub async fn find_unit(operator: &Principal, name: Option<&UnitName>) -> Result<UnitId> {
    match name {
        Some(name) => Ok(units(operator).await?.find(UnitId::ROOT, name)?),
        None => Ok(UnitId::ROOT),
    }
}

/// All units.
pub async fn units(operator: &Principal) -> Result<Tree> {
    Ok(Tree::load(&mut operator.app().read()).await?)
}
