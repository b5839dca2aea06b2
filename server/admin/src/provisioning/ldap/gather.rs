//! Reading the whole directory into the entries of a run.

use std::collections::HashSet;

use cardpass_domain::people::update::Entry;
use cardpass_domain::people::{self, affiliation, check_digit};
use cardpass_domain::{AppState, Connection};
use cardpass_pki::NationalId;
use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::error::SyncError;
use super::mapping::{self, Mapped, Mapping};
use super::search::{Search, enclosed};
use crate::provisioning::causes::verbatim;
use crate::provisioning::run::Place;
use crate::provisioning::run::{Listed, Stop, WrongEntries};

/// The name under which the directory keeps its affiliations.
pub const SOURCE: &str = "ldap";

/// What the directory sent, and how many of its entries are no person to import.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Reading {
    /// All that matched the filter.
    pub entries: usize,
    /// Those without a national id, such as accounts of services.
    pub without_id: usize,
    /// Those of people who no longer belong, such as alumni.
    pub unaffiliated: usize,
    /// Accounts that are disabled or have expired.
    pub disabled: usize,
    /// References to other servers, which are not followed.
    pub referrals: usize,
}

/// All that the directory says.
#[derive(Default)]
pub struct Gathered {
    /// How many entries of each sort there were.
    pub reading: Reading,
    /// The entries for the run.
    pub listed: Vec<Listed>,
    /// The entries that were left out as wrong.
    pub wrong: WrongEntries,
}

/// An account whose national id is missing or cannot be right.
struct Unidentified {
    dn: String,
    username: String,
    /// Whether its problem is noted elsewhere.
    is_reported: bool,
}

/// Reads the whole directory. It never returns a part, since a run would close everybody else.
pub async fn gather(app: AppState) -> Result<Gathered, SyncError> {
    let settings = app.settings();
    let conn = &mut app.read();
    let mapping = Mapping::of(&app);
    let known = affiliation::listed_by(conn, SOURCE, "/", Time(i64::MIN)).await?;
    let mut all = Gathered::default();
    let mut unidentified = Vec::new();
    let mut disabled = Vec::new();

    let mut search =
        Search::open(settings, &settings.ldap.ldap_filter, mapping.attributes()).await?;
    while let Some(found) = search.next().await? {
        all.reading.entries += 1;
        if all.reading.entries > settings.ldap.ldap_max_entries as usize {
            let limit = settings.ldap.ldap_max_entries;
            let cause = format!("the directory has more entries than ldap_max_entries ({limit})");
            return Err(SyncError::Directory(cause));
        }
        let mapped = mapping.read(&found, &mut all.wrong.problems);
        if mapped.number().is_none_or(|number| check_digit::check(number).is_err()) {
            let is_reported = !matches!(mapped, Mapped::WithoutId);
            let account = |username| Unidentified { dn: found.dn.clone(), username, is_reported };
            unidentified.extend(mapping.username(&found).map(account));
        }
        match mapped {
            Mapped::Person(entry) => {
                all.listed.push(Listed { place: Place::Named(found.dn), entry: *entry })
            }
            Mapped::Disabled(number) => {
                disabled.push(Listed {
                    place: Place::Named(found.dn),
                    entry: Entry::switch_off(number),
                });
            }
            Mapped::WithoutId => all.reading.without_id += 1,
            Mapped::Unaffiliated(_) => all.reading.unaffiliated += 1,
            Mapped::Wrong(number) => all.wrong.people.extend(number),
        }
    }
    all.reading.referrals = search.close().await;
    if all.listed.is_empty() && disabled.is_empty() {
        all.wrong.problems.into_result().map_err(Stop::from)?;
        return Err(SyncError::Directory(format!(
            "none of the {} entries found is a member with a national id; check ldap_base, \
             ldap_filter, ldap_attribute_id and what ldap_bind_dn may read",
            all.reading.entries
        )));
    }

    all.add_disabled(disabled, &known);
    let numbers = all.listed.iter().map(|listed| &listed.entry.national_id);
    let missing = &known - &numbers.cloned().collect();
    if !missing.is_empty() {
        all.spare_unidentified(conn, unidentified, &missing).await?;
        // The directory was read whole, so this failure must not keep the rest from being applied.
        if let Err(error) = all.add_disabled_beyond_filter(&app, missing).await {
            let cause = match error {
                SyncError::Directory(cause) => cause,
                other => other.to_string(),
            };
            let cause = format!("disabled accounts there count as leavers, since {cause}");
            all.wrong.problems.add(
                Place::Named("the entries outside ldap_filter".into()),
                None,
                verbatim(cause),
            );
        }
    }
    Ok(all)
}

impl Gathered {
    /// A disabled account says nothing of a person whom the directory has never listed.
    fn add_disabled(&mut self, mut disabled: Vec<Listed>, known: &HashSet<NationalId>) {
        self.reading.disabled = disabled.len();
        disabled.retain(|listed| known.contains(&listed.entry.national_id));
        self.listed.extend(disabled);
    }

    /// Nobody is closed only because their number cannot be read.
    async fn spare_unidentified(
        &mut self,
        conn: &mut Connection,
        accounts: Vec<Unidentified>,
        missing: &HashSet<NationalId>,
    ) -> Result<()> {
        for account in accounts {
            let Some(id) = people::named(conn, &account.username).await? else { continue };
            let number = people::get(conn, id).await?.record.national_id;
            let affiliations = affiliation::of(conn, id).await?;
            let is_live = affiliations
                .iter()
                .any(|affiliation| affiliation.source == SOURCE && affiliation.is_live(conn.now()));
            if !is_live || !missing.contains(&number) {
                continue;
            }
            self.wrong.people.insert(number);
            if !account.is_reported {
                let attribute = &conn.settings().ldap.ldap_attribute_id;
                let cause =
                    "it is missing, but the directory listed the person of this user name before";
                mapping::note(&mut self.wrong.problems, &account.dn, attribute, cause);
            }
        }
        Ok(())
    }

    /// Many filters leave disabled accounts out, which would make them look like leavers.
    async fn add_disabled_beyond_filter(
        &mut self,
        app: &AppState,
        mut missing: HashSet<NationalId>,
    ) -> Result<(), SyncError> {
        let settings = app.settings();
        let mapping = Mapping::of(app);
        let filter = enclosed(&settings.ldap.ldap_filter);
        let others = format!("(&({}=*)(!{filter}))", settings.ldap.ldap_attribute_id);
        let mut search = Search::open(settings, &others, mapping.account_attributes()).await?;
        while let Some(found) = search.next().await? {
            if let Some(number) = mapping.disabled(&found).and_then(|number| missing.take(&number))
            {
                self.reading.disabled += 1;
                self.listed.push(Listed {
                    place: Place::Named(found.dn),
                    entry: Entry::switch_off(number),
                });
            }
        }
        search.close().await;
        Ok(())
    }
}
