//! A card holder who is not registered adds themselves, in order to ask for a credential.

use std::net::IpAddr;

use cardpass_store::Result;

use super::fields;
use super::person::Person;
use super::status::{Deletion, Status};
use super::update::{self, Entry, Source, Trust, UnitRef, UpdateError};
use crate::audit::{Actor, Change};
use crate::cards::VerifiedCard;
use crate::config::Settings;
use crate::ids::UnitId;
use crate::people::update::PeopleLock;
use crate::state::AppState;
use crate::{lifecycle, people};

/// Whether a card's holder may add themselves. `status` is theirs, if they are known already.
pub fn may_enter(settings: &Settings, status: Option<&Status>) -> bool {
    let left_freely = |status: &Status| {
        !status.is_suspended
            && matches!(status.deleted, Some((Deletion::Requested | Deletion::Unapproved, _)))
    };
    settings.people.open_registration && status.is_none_or(left_freely)
}

/// Adds the holder under the names on their card, if they may enter and the card has a name.
pub async fn enter(app: &AppState, card: &VerifiedCard, address: IpAddr) -> Result<()> {
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let holder = card.holder();
    update::lock(&mut change).await?;
    let known = people::find(&mut change, &holder.national_id).await?;
    if !may_enter(app.settings(), known.as_ref().map(|person| &person.status)) {
        return Ok(());
    }
    if let Some(person) = known {
        lifecycle::restore(&mut change, person.id).await?;
        return change.commit().await;
    }
    let name = |name: &Option<String>| fields::name(name.as_deref()?).ok();
    let given_name = name(&holder.given_name);
    let family_name = name(&holder.family_name);
    let has_partial_name = given_name.is_some() != holder.given_name.is_some()
        || family_name.is_some() != holder.family_name.is_some();
    let entry = Entry {
        given_name,
        family_name,
        has_partial_name,
        ..Entry::new(holder.national_id.clone())
    };
    let source = Source { trust: Trust::Card, ..Source::feed("card", UnitId::ROOT) };
    match update::apply(&mut change, entry, &source).await {
        Ok(_) => change.commit().await,
        Err(UpdateError::Internal(error)) => Err(error),
        // The login that follows tells them to go to the office.
        Err(_) => Ok(()),
    }
}

/// Whether the person picks the unit whose officers decide their request.
pub fn picks_unit(person: &Person) -> bool {
    person.status.applied_at.is_some()
}

/// Moves an applicant to a unit, and says whether that worked.
pub async fn pick_unit(
    change: &mut Change,
    _people_lock: PeopleLock,
    person: &Person,
    unit: UnitId,
) -> Result<bool> {
    if !picks_unit(&people::get(change, person.id).await?) {
        return Ok(false);
    }
    let entry = Entry { unit: Some(UnitRef::Id(unit)), ..Entry::of(person) };
    match update::apply(change, entry, &Source::direct()).await {
        Err(UpdateError::Internal(error)) => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}
