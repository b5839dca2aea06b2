//! Listing, finding, adding and changing people.

use cardpass_admin::operations::people::{self, Fields, Saved};
use cardpass_admin::operations::units;
use cardpass_domain::people::listing::{Filter, Listed};
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, UnitRef};
use cardpass_domain::people::{FieldError, Organisation, Particulars, born, home_address, name};
use cardpass_domain::staff::Permission;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described;
use super::failure::{Answer, Failure, Result, created, ok};
use super::input::{Body, Path, Query, checked, id};
use super::values::{AffiliationKind, Limit, PersonField, Phones, Proof, RequestState, Standing};

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct PeopleQuery {
    /// The id or name of a unit. Those below it are included.
    unit: Option<String>,
    /// Those whom a source lists: `ldap`, or the name of a file's or SCIM source.
    source: Option<String>,
    /// Whether they have an active phone, or one that is reported lost.
    phone: Option<Phones>,
    /// The state of their request for a credential.
    request: Option<RequestState>,
    standing: Option<Standing>,
    invited: Option<bool>,
    /// The `next` of the page before.
    after: Option<String>,
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 100)]
    limit: Option<Limit>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct SearchQuery {
    /// Parts of a name, number, user name or e-mail address.
    words: String,
}

/// A person in a list.
#[derive(Serialize, ToSchema)]
pub struct Person {
    /// The national id.
    id: String,
    /// What the audit log calls them.
    audit_id: String,
    given_name: Option<String>,
    family_name: Option<String>,
    email: Option<String>,
    username: Option<String>,
    /// Null for the whole issuer.
    unit: Option<String>,
    #[schema(value_type = Standing)]
    standing: &'static str,
    request: RequestState,
    invited: bool,
    has_phone: bool,
}

#[derive(Serialize, ToSchema)]
pub struct PeoplePage {
    people: Vec<Person>,
    /// Send it as `after` for the next page. Null on the last.
    next: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct FoundPeople {
    /// The first 25.
    people: Vec<Person>,
    has_more: bool,
}

/// A field that is left out or null stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PersonInput {
    /// The national id. It is needed to add a person, and cannot be changed.
    #[schema(example = "HR-12345678903")]
    id: Option<String>,
    /// An empty text removes it.
    #[schema(example = "Ana")]
    given_name: Option<String>,
    /// An empty text removes it.
    #[schema(example = "Horvat")]
    family_name: Option<String>,
    email: Option<String>,
    username: Option<String>,
    #[schema(value_type = Option<String>, format = Date)]
    born: Option<Date>,
    address: Option<String>,
    /// `id-card:NUMBER` or `passport:NUMBER`
    document: Option<String>,
    organisation: Option<OrganisationInput>,
    /// The id or name of the unit of a person without affiliations. A new one gets the key's.
    unit: Option<String>,
    /// The fields to empty.
    #[serde(default)]
    clear: Vec<PersonField>,
    /// The person's `version` as it was read.
    version: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OrganisationInput {
    name: String,
    legal_status: Option<String>,
    number: Option<String>,
    address: Option<String>,
    #[serde(default)]
    proofs: Vec<Proof>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AffiliationInput {
    kind: AffiliationKind,
    /// The id or name of its unit; by default the person's.
    unit: Option<String>,
    /// Its last day; by default none for an employee, and else by `assumed_affiliation_days`.
    #[schema(value_type = Option<String>, format = Date)]
    until: Option<Date>,
    /// Who answers for it.
    sponsor: Option<String>,
    #[serde(default)]
    primary: bool,
}

#[derive(Serialize, ToSchema)]
pub struct SavedPerson {
    id: String,
    audit_id: String,
    /// `added`, `changed`, `closed` or `unchanged`
    outcome: &'static str,
    /// Whether another person has their e-mail address.
    email_is_shared: bool,
}

/// List people
///
/// They are ordered by national id. `request=approved&phone=no` lists who has not enrolled.
#[utoipa::path(get, path = "/people", params(PeopleQuery), responses((status = OK, body = PeoplePage)))]
pub async fn list_people(caller: Caller, Query(query): Query<PeopleQuery>) -> Answer {
    let filter = Filter {
        phone: query.phone.map(|phone| phone.0),
        request: query.request.map(|request| request.0),
        standing: query.standing.map(|standing| standing.0),
        is_invited: query.invited,
        ..caller.group(query.unit.as_deref(), query.source).await?
    };
    let after = query.after.map(|after| caller.national_id("after", &after)).transpose()?;
    let limit = query.limit.unwrap_or_default().0;
    let page = people::page(&caller.0, &filter, after.as_ref(), limit).await?;
    let next = page.get(limit as usize - 1).map(|last| last.person.record.national_id.to_string());
    ok(&PeoplePage { people: Person::all(&caller, page).await?, next })
}

/// Search for people
#[utoipa::path(get, path = "/search", params(SearchQuery), responses((status = OK, body = FoundPeople)))]
pub async fn search_people(caller: Caller, Query(query): Query<SearchQuery>) -> Answer {
    let found = people::search(&caller.0, &query.words).await?;
    let mut listed = Vec::new();
    for person in found.people {
        listed.push(people::standing(&caller.0, person.id).await?);
    }
    ok(&FoundPeople { people: Person::all(&caller, listed).await?, has_more: found.has_more })
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct PersonQuery {
    /// The id of an event. The answer then has the 50 events before it, in place of the latest.
    events_before: Option<i64>,
}

/// Show a person
#[utoipa::path(get, path = "/people/{person}", params(PersonQuery), responses((status = OK, body = described::PersonDetails)))]
pub async fn get_person(
    caller: Caller,
    Path(person): Path,
    Query(query): Query<PersonQuery>,
) -> Answer {
    let details =
        people::details(&caller.0, caller.person(&person).await?, query.events_before).await?;
    let mut json = details.to_json(&mut caller.0.app().read()).await?;
    json["version"] = details.form_version.into();
    ok(&json)
}

/// Add a person
#[utoipa::path(post, path = "/people", request_body = PersonInput, responses((status = CREATED, body = SavedPerson)))]
pub async fn add_person(caller: Caller, Body(mut input): Body<PersonInput>) -> Answer {
    let typed = input.id.take().ok_or_else(|| Failure::invalid("id", "it is missing"))?;
    let national_id = caller.national_id("id", &typed)?;
    let mut fields = input.read(&caller).await?;
    if fields.unit.is_none() {
        fields.unit = Some(UnitRef::Id(caller.unit(None).await?));
    }
    let saved = people::add(&caller.0, national_id, fields).await?;
    created(&SavedPerson::of(&caller, saved).await?)
}

/// Change a person
#[utoipa::path(patch, path = "/people/{person}", request_body = PersonInput, responses((status = OK, body = SavedPerson)))]
pub async fn update_person(
    caller: Caller,
    Path(person): Path,
    Body(mut input): Body<PersonInput>,
) -> Answer {
    let id = caller.person(&person).await?;
    if let Some(typed) = &input.id {
        let stored = people::standing(&caller.0, id).await?.person.record.national_id;
        if caller.national_id("id", typed)? != stored {
            return Err(Failure::invalid("id", "a national id cannot be changed"));
        }
    }
    let seen = input.version.take();
    let saved = people::update(&caller.0, id, input.read(&caller).await?, seen.as_deref()).await?;
    ok(&SavedPerson::of(&caller, saved).await?)
}

/// Add or change an affiliation
#[utoipa::path(post, path = "/people/{person}/affiliations", request_body = AffiliationInput, responses((status = OK, body = SavedPerson)))]
pub async fn set_affiliation(
    caller: Caller,
    Path(person): Path,
    Body(input): Body<AffiliationInput>,
) -> Answer {
    let end = input.until.map_or(Ok(End::Unsaid), End::on);
    let entry = AffiliationEntry {
        kind: Some(input.kind.0),
        unit: named_unit(&caller, input.unit).await?,
        end: end.map_err(|cause| Failure::invalid("until", cause))?,
        sponsor: checked("sponsor", input.sponsor, name)?,
        is_primary: input.primary,
    };
    change_affiliations(&caller, &person, Affiliations::One(entry)).await
}

/// End an affiliation
#[utoipa::path(delete, path = "/people/{person}/affiliations/{affiliation}", responses((status = OK, body = SavedPerson)))]
pub async fn end_affiliation(
    caller: Caller,
    Path((person, affiliation)): Path<(String, String)>,
) -> Answer {
    let ended = Affiliations::EndOne(id("affiliation", &affiliation)?);
    change_affiliations(&caller, &person, ended).await
}

async fn change_affiliations(caller: &Caller, person: &str, affiliations: Affiliations) -> Answer {
    let fields = Fields { affiliations, ..Fields::default() };
    let saved = people::update(&caller.0, caller.person(person).await?, fields, None).await?;
    ok(&SavedPerson::of(caller, saved).await?)
}

async fn named_unit(caller: &Caller, typed: Option<String>) -> Result<Option<UnitRef>> {
    let Some(typed) = typed else { return Ok(None) };
    Ok(Some(UnitRef::Id(caller.unit(Some(&typed)).await?)))
}

impl Person {
    async fn all(caller: &Caller, listed: Vec<Listed>) -> Result<Vec<Self>> {
        let tree = units::list(&caller.0, Permission::SeePeople).await?.tree;
        Ok(listed.iter().map(|listed| Self::of(listed, &tree)).collect())
    }

    fn of(listed: &Listed, tree: &Tree) -> Self {
        let Listed { person, has_phone, request, is_invited } = listed;
        let record = &person.record;
        let unit = tree.get(person.unit).filter(|unit| unit.parent.is_some());
        Self {
            id: record.national_id.to_string(),
            audit_id: person.id.to_string(),
            given_name: record.given_name().map(str::to_owned),
            family_name: record.family_name().map(str::to_owned),
            email: record.email.as_ref().map(|email| email.as_str().to_owned()),
            username: record.username.as_ref().map(|username| username.as_str().to_owned()),
            unit: unit.map(|unit| tree.full_name(unit.id)),
            standing: person.status.name(),
            request: RequestState(*request),
            invited: *is_invited,
            has_phone: *has_phone,
        }
    }
}

impl PersonInput {
    async fn read(self, caller: &Caller) -> Result<Fields> {
        let name_or_none = |typed: &str| -> std::result::Result<String, FieldError> {
            if typed.is_empty() { Ok(String::new()) } else { name(typed) }
        };
        let now = caller.0.app().now();
        let organisation = self.organisation.map(OrganisationInput::read).transpose()?;
        let particulars = Particulars {
            born: checked("born", self.born.map(|day| day.to_string()), |day| born(day, now))?,
            address: checked("address", self.address, home_address)?,
            document: checked("document", self.document, str::parse)?,
            organisation: organisation.map(Box::new),
        };
        Ok(Fields {
            given_name: checked("given_name", self.given_name, name_or_none)?,
            family_name: checked("family_name", self.family_name, name_or_none)?,
            email: checked("email", self.email, str::parse)?,
            username: checked("username", self.username, str::parse)?,
            unit: named_unit(caller, self.unit).await?,
            cleared: self.clear.into_iter().map(|field| field.0).collect(),
            affiliations: Affiliations::Unsaid,
            particulars,
        })
    }
}

impl OrganisationInput {
    fn read(self) -> Result<Organisation> {
        let mut proofs: Vec<_> = self.proofs.into_iter().map(|proof| proof.0).collect();
        proofs.sort_unstable();
        proofs.dedup();
        Ok(Organisation {
            name: name(&self.name).map_err(|cause| Failure::invalid("organisation.name", cause))?,
            legal_status: checked("organisation.legal_status", self.legal_status, name)?,
            number: checked("organisation.number", self.number, name)?,
            address: checked("organisation.address", self.address, home_address)?,
            proofs,
        })
    }
}

impl SavedPerson {
    async fn of(caller: &Caller, saved: Saved) -> Result<Self> {
        let Saved { person, applied } = saved;
        let email_is_shared = match &person.record.email {
            Some(email) => people::is_email_shared(&caller.0, email, Some(person.id)).await?,
            None => false,
        };
        Ok(Self {
            id: person.record.national_id.to_string(),
            audit_id: person.id.to_string(),
            outcome: applied.name(),
            email_is_shared,
        })
    }
}
