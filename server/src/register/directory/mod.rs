//! The sync from an LDAP directory (R2). All of it is read and checked before anything is stored.

mod mapping;
mod search;
pub mod turn;
mod values;

use std::collections::HashSet;
use std::time::Duration;

use tokio_util::task::AbortOnDropHandle;

use super::Source;
use super::provision::{Listed, Problems, Run, Stop};
use crate::audit::{self, Event, Kind};
use crate::person::unit::Tree;
use crate::person::{self, affiliation};
use crate::support::{Fault, Instance, Result};
use crate::vocabulary::{Actor, NationalId, UnitId};
use mapping::{Mapped, Mapping};
use search::Search;

/// The name under which the directory keeps its affiliations.
const SOURCE: &str = "ldap";
const MAX_READING: Duration = Duration::from_hours(1);

/// What the directory sent, and how much of it is nobody's entry.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// All that matched the filter.
    pub entries: usize,
    /// Those without a national id, such as accounts of services.
    pub without_id: usize,
    /// Those of people who no longer belong, such as alumni.
    pub unaffiliated: usize,
    /// References to other servers, which are not followed.
    pub referrals: usize,
}

/// Why a sync did not go through.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SyncError {
    #[error("the setting {name} cannot be used: {cause}")]
    Setting { name: &'static str, cause: String },
    #[error("nothing was imported: {0}")]
    Directory(String),
    #[error(transparent)]
    Stop(#[from] Stop),
    #[error(transparent)]
    Fault(#[from] Fault),
}

fn setting<E: ToString>(name: &'static str) -> impl Fn(E) -> SyncError {
    move |cause| SyncError::Setting { name, cause: cause.to_string() }
}

/// What the directory is to the register. Its runs are complete.
pub async fn source(instance: &Instance) -> Result<Source, SyncError> {
    let (settings, tree) = (instance.settings(), Tree::load(&mut instance.read()).await?);
    let base = match settings.ldap_unit.as_str() {
        "" => Ok(UnitId::ROOT),
        name => name.parse().and_then(|name| tree.find(UnitId::ROOT, &name)),
    };
    let mut source = Source::feed(SOURCE, base.map_err(setting("ldap_unit"))?);
    source.may_add_units = settings.ldap_adds_units;
    Ok(source)
}

/// Everybody whom the directory lists. A part of them is never returned, since a run would close
/// the rest.
pub async fn read(instance: &Instance, actor: Actor) -> Result<(Reading, Vec<Listed>), SyncError> {
    // A task of its own, since ldap3 panics at an answer that it cannot decode.
    let task = AbortOnDropHandle::new(tokio::spawn(gather(instance.clone())));
    let failed = |cause: &str| SyncError::Directory(cause.to_owned());
    let (reading, listed) = (tokio::time::timeout(MAX_READING, task).await)
        .map_err(|_| failed("the directory was not read within an hour"))?
        .map_err(|_| failed("the directory's answer is not valid LDAP"))??;
    let event = (Event::new(Kind::DirectoryRead).with("entries", reading.entries))
        .with("without_id", reading.without_id)
        .with("unaffiliated", reading.unaffiliated)
        .with("referrals", reading.referrals);
    audit::record(instance, &actor, [event]).await?;
    Ok((reading, listed))
}

/// Why a run stopped, in the directory's terms.
pub fn explain(stop: Stop, instance: &Instance) -> Stop {
    Mapping::of(instance).explain(stop)
}

/// A sync that nobody watches. Its failure is therefore audited.
pub async fn sync(instance: &Instance) -> Result<(), SyncError> {
    let attempt = async {
        let run = Run { is_complete: true, ..Run::new(source(instance).await?, instance) };
        let (_, listed) = read(instance, Actor::System).await?;
        Ok(run.apply((instance, &Actor::System), listed, &mut ()).await?)
    };
    let Err(error) = attempt.await else { return Ok(()) };
    let why = match &error {
        SyncError::Setting { .. } => "settings",
        SyncError::Directory(_) => "directory",
        SyncError::Stop(Stop::Problems(_)) => "entries",
        SyncError::Stop(Stop::TooManyClosed { .. }) => "too_many_closed",
        SyncError::Stop(Stop::CutOff { .. }) => "cut_off",
        SyncError::Fault(_) | SyncError::Stop(Stop::Fault(_)) => return Err(error),
    };
    audit::record(instance, &Actor::System, [Event::new(Kind::SyncFailed).with("why", why)])
        .await?;
    Err(error)
}

async fn gather(instance: Instance) -> Result<(Reading, Vec<Listed>), SyncError> {
    let (mapping, limit) = (Mapping::of(&instance), instance.settings().ldap_max_entries);
    let mut search = Search::open(instance.settings(), mapping.attributes()).await?;
    let (mut reading, mut problems) = (Reading::default(), Problems::default());
    let (mut listed, mut numberless) = (Vec::new(), Vec::new());
    while let Some(found) = search.next().await? {
        reading.entries += 1;
        if reading.entries > limit as usize {
            let cause = format!("the directory has more entries than ldap_max_entries ({limit})");
            return Err(SyncError::Directory(cause));
        }
        match mapping.read(&found, &mut problems) {
            Mapped::Person(entry) => listed.push(Listed { place: found.dn, entry: *entry }),
            Mapped::WithoutId(username) => {
                reading.without_id += 1;
                numberless.extend(username.map(|name| (found.dn, name)));
            }
            Mapped::Unaffiliated => reading.unaffiliated += 1,
            Mapped::Wrong => {}
        }
    }
    reading.referrals = search.close().await;
    let present = HashSet::from_iter(listed.iter().map(|it| &it.entry.national_id));
    for (dn, username) in numberless {
        if has_lost_id(&instance, &username, &present).await? {
            let cause =
                "it is missing, but the directory listed the person of this user name before";
            mapping::note(&mut problems, &dn, &instance.settings().ldap_attribute_id, cause);
        }
    }
    problems.into_result().map_err(Stop::from)?;
    if listed.is_empty() {
        return Err(SyncError::Directory(format!(
            "none of the {} entries found is a member with a national id; check ldap_base, \
             ldap_filter, ldap_attribute_id and what ldap_bind_dn may read",
            reading.entries
        )));
    }
    Ok((reading, listed))
}

/// Whether the person of a user name would be closed only because their number cannot be read.
async fn has_lost_id(
    instance: &Instance,
    username: &str,
    present: &HashSet<&NationalId>,
) -> Result<bool> {
    let view = &mut instance.read();
    let Some(id) = person::named(view, username).await? else { return Ok(false) };
    let all = affiliation::of(view, id).await?;
    let number = person::get(view, id).await?.record.national_id;
    Ok(all.iter().any(|it| it.source == SOURCE && it.is_live(view.now()))
        && !present.contains(&number))
}
