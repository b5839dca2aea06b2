//! The relying parties, their rules and their keys.

use std::time::Duration;

use cardpass_admin::operations::relying_parties::{self, PartyDetails, Rotation, SavedParty};
use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::Rule;
use cardpass_domain::relying_parties::keys::MAX_OVERLAP_HOURS;
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::openapi::schema::{AdditionalProperties, SchemaType};
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, Ref, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use super::caller::Caller;
use super::described::{PartyKey, RefusedCall};
use super::failure::{Answer, Failure, Result, created, ok};
use super::input::{Body, Path};
use super::values::Whole;

const DEFAULT_OVERLAP_HOURS: u32 = 24;

/// A party's rules by name, and the `version` that was read.
#[derive(Deserialize)]
pub struct PartyInput(Map<String, Value>);

/// Describes a party in an answer.
pub struct Party;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Rotate {
    /// For how long the older keys still work; by default 24.
    #[schema(value_type = Option<u32>, maximum = 2160)]
    overlap_hours: Option<Whole<0, MAX_OVERLAP_HOURS>>,
    /// The party's `version` as it was read. With it, a repeat rotates nothing.
    version: Option<String>,
}

/// List the relying parties
#[utoipa::path(get, path = "/parties", responses((status = OK, body = Vec<Party>)))]
pub async fn list_parties(caller: Caller) -> Answer {
    let all = relying_parties::list(&caller.0).await?;
    ok(&all.iter().map(to_json).collect::<Value>())
}

/// Show a relying party
#[utoipa::path(get, path = "/parties/{party}", responses((status = OK, body = Party)))]
pub async fn get_party(caller: Caller, Path(party): Path) -> Answer {
    ok(&to_json(&relying_parties::show(&caller.0, resolve(&caller, &party).await?).await?))
}

/// Add a relying party
///
/// Its keys are in this answer alone.
#[utoipa::path(post, path = "/parties", request_body = PartyInput, responses((status = CREATED, body = Party)))]
pub async fn add_party(caller: Caller, Body(mut input): Body<PartyInput>) -> Answer {
    input.take_version()?;
    let saved = relying_parties::add(&caller.0, &input.rules()?).await?;
    created(&with_new_keys(&caller, saved).await?)
}

/// Change a relying party's rules
#[utoipa::path(patch, path = "/parties/{party}", request_body = PartyInput, responses((status = OK, body = Party)))]
pub async fn update_party(
    caller: Caller,
    Path(party): Path,
    Body(mut input): Body<PartyInput>,
) -> Answer {
    let seen = input.take_version()?;
    let rules = input.rules()?;
    let id = resolve(&caller, &party).await?;
    let saved = relying_parties::update(&caller.0, id, &rules, seen.as_deref()).await?;
    ok(&with_new_keys(&caller, saved).await?)
}

/// Replace a relying party's keys
#[utoipa::path(post, path = "/parties/{party}/rotate", request_body = Rotate, responses((status = OK, body = Party)))]
pub async fn rotate_party_keys(
    caller: Caller,
    Path(party): Path,
    Body(input): Body<Rotate>,
) -> Answer {
    let hours = input.overlap_hours.map_or(DEFAULT_OVERLAP_HOURS, |hours| hours.0);
    let rotation = Rotation { only: None, overlap: Duration::from_hours(hours.into()) };
    let id = resolve(&caller, &party).await?;
    let seen = input.version.as_deref();
    let saved = relying_parties::rotate_keys(&caller.0, id, rotation, seen).await?;
    ok(&with_new_keys(&caller, saved).await?)
}

/// Have every protocol refuse a relying party
#[utoipa::path(post, path = "/parties/{party}/disable", responses((status = OK, body = Party)))]
pub async fn disable_party(caller: Caller, Path(party): Path) -> Answer {
    set_disabled(&caller, &party, true).await
}

/// Admit a relying party again, with the keys that it had
#[utoipa::path(post, path = "/parties/{party}/enable", responses((status = OK, body = Party)))]
pub async fn enable_party(caller: Caller, Path(party): Path) -> Answer {
    set_disabled(&caller, &party, false).await
}

async fn set_disabled(caller: &Caller, party: &str, is_disabled: bool) -> Answer {
    let id = resolve(caller, party).await?;
    let saved = relying_parties::set_disabled(&caller.0, id, is_disabled).await?;
    ok(&with_new_keys(caller, saved).await?)
}

async fn resolve(caller: &Caller, typed: &str) -> Result<PartyId> {
    Ok(relying_parties::resolve(&caller.0, typed).await?)
}

fn to_json(details: &PartyDetails) -> Value {
    let mut json = details.to_json();
    json["version"] = details.version.as_str().into();
    json
}

async fn with_new_keys(caller: &Caller, saved: SavedParty) -> Result<Value> {
    let mut json = to_json(&relying_parties::show(&caller.0, saved.party.id).await?);
    for key in &saved.new_keys {
        let (name, text) = key.shown(&caller.0.app().read());
        json[name] = text.into();
    }
    Ok(json)
}

impl PartyInput {
    fn take_version(&mut self) -> Result<Option<String>> {
        let version = self.0.remove("version").unwrap_or_default();
        serde_json::from_value(version).or(Err(Failure::malformed("version must be a text")))
    }

    /// Each rule as the text that a form would send.
    fn rules(self) -> Result<Vec<(Rule, String)>> {
        let mut rules = Vec::new();
        for (name, value) in self.0 {
            let rule = Rule::ALL.iter().find(|rule| rule.name() == name);
            let &rule = rule.ok_or_else(|| Failure::malformed(format!("{name:?} is no rule")))?;
            let text = as_text(rule, value)
                .map_err(|cause| Failure::malformed(format!("{name} cannot be used: {cause}")))?;
            rules.push((rule, text));
        }
        Ok(rules)
    }
}

fn as_text(rule: Rule, value: Value) -> serde_json::Result<String> {
    Ok(match rule {
        Rule::Rate => Whole::<1, { u32::MAX }>::deserialize(value)?.0.to_string(),
        _ if rule.is_list() => Vec::<String>::deserialize(value)?.join("\n"),
        _ if rule.is_switch() => bool::deserialize(value)?.to_string(),
        _ => Option::<String>::deserialize(value)?.unwrap_or_default(),
    })
}

/// An object with a property for each rule, and `version`.
fn rules_schema() -> ObjectBuilder {
    let of_type = |name: Type| ObjectBuilder::new().schema_type(name);
    let text_or_null =
        || ObjectBuilder::new().schema_type(SchemaType::from_iter([Type::String, Type::Null]));
    let mut object = ObjectBuilder::new().property("version", text_or_null());
    for &rule in Rule::ALL {
        let schema: RefOr<Schema> = match rule {
            Rule::Rate => of_type(Type::Integer).minimum(Some(1)).maximum(Some(u32::MAX)).into(),
            _ if rule.is_list() => ArrayBuilder::new().items(of_type(Type::String)).into(),
            _ if rule.is_switch() => of_type(Type::Boolean).into(),
            _ => text_or_null().into(),
        };
        object = object.property(rule.name(), schema);
    }
    object
}

impl ToSchema for PartyInput {}

impl PartialSchema for PartyInput {
    fn schema() -> RefOr<Schema> {
        let description = "The rules of `cardpass rp add`. One that is left out stays as it is, \
                           null empties it, and a list replaces the old one.";
        let closed = AdditionalProperties::FreeForm(false);
        rules_schema().description(Some(description)).additional_properties(Some(closed)).into()
    }
}

impl ToSchema for Party {}

impl PartialSchema for Party {
    fn schema() -> RefOr<Schema> {
        let list_of = |name| ArrayBuilder::new().items(Ref::from_schema_name(name));
        let text = || ObjectBuilder::new().schema_type(Type::String);
        let secret = || text().description(Some("Only in the answer that makes it."));
        rules_schema()
            .property("id", text())
            .property("disabled", ObjectBuilder::new().schema_type(Type::Boolean))
            .property("keys", list_of(PartyKey::name()))
            .property("refused_calls", list_of(RefusedCall::name()))
            .property("key", secret())
            .property("radius_secret", secret())
            .property("privacyidea_url", secret())
            .required("id")
            .required("disabled")
            .required("keys")
            .required("refused_calls")
            .into()
    }
}
