//! The types of single fields. Each is read exactly as the OpenAPI document describes it.

use cardpass_admin::provisioning::file;
use cardpass_domain::people::{affiliation, listing};
use cardpass_domain::{config, lifecycle, people, staff};
use cardpass_store::named::Unnamed;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

/// How many items a page has, unless the caller says otherwise.
const DEFAULT_LIMIT: u32 = 100;

/// Wraps enums of the domain, which know nothing of OpenAPI and also take other spellings.
macro_rules! choices {
    ($($name:ident = $type:ty),* $(,)?) => {$(
        #[derive(Clone, Copy, Serialize)]
        pub struct $name(pub $type);

        impl ToSchema for $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                let names = <$type>::ALL.iter().map(|each| each.name());
                ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names)).into()
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                let typed = String::deserialize(from)?;
                let found = <$type>::ALL.iter().find(|each| each.name() == typed);
                let names = || Unnamed(<$type>::ALL.iter().map(|each| each.name()).collect());
                found.map(|&each| Self(each)).ok_or_else(|| Error::custom(names()))
            }
        }
    )*};
}

choices! {
    AffiliationKind = affiliation::Kind,
    DateOrder = file::DateOrder,
    PersonField = config::PersonField,
    Phones = listing::Phones,
    Proof = people::Proof,
    RequestState = listing::RequestState,
    Restriction = lifecycle::Restriction,
    Role = staff::Role,
    Standing = listing::Standing,
}

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy)]
pub struct Whole<const LEAST: u32, const MOST: u32>(pub u32);

/// The most items on a page.
pub type Limit = Whole<1, 1000>;

impl Default for Limit {
    fn default() -> Self {
        Self(DEFAULT_LIMIT)
    }
}

impl<'de, const LEAST: u32, const MOST: u32> Deserialize<'de> for Whole<LEAST, MOST> {
    /// It is read as a fraction because JSON Schema counts 2.0 as a whole number.
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let number = f64::deserialize(from)?;
        if number.fract() != 0.0 || !(f64::from(LEAST)..=f64::from(MOST)).contains(&number) {
            return Err(Error::custom(format!("it must be a whole number from {LEAST} to {MOST}")));
        }
        Ok(Self(number as u32))
    }
}
