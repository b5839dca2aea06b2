//! Trusting and removing certification authorities, and reading their revocation lists again.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use cardpass_domain::cards::review;
use cardpass_domain::cards::revocation::lists::Loaded;
use cardpass_domain::cards::revocation::sources::{self, Source, SourceError};
use cardpass_domain::cards::trust::{self, Added};
use cardpass_domain::credentials;
use cardpass_pki::profile::Profile;
use cardpass_pki::{Authority, Certificate};
use cardpass_system::clock::Time;

use super::error::{AdminError, Result};
use super::principal::Principal;

/// How long a refresh asks OCSP responders about cards, before it leaves the rest to the server.
const ASKING_TIME: Duration = Duration::from_secs(30);

/// A trusted CA with the state of its revocation lists.
pub struct TrustedCa {
    /// The CA.
    pub authority: Authority,
    /// The files and URLs of its lists.
    pub sources: Vec<Source>,
    /// When the first of its lists goes stale, if it has any.
    pub lists_good_until: Option<Time>,
    /// What the operator should put right.
    pub warnings: Vec<String>,
}

/// Which CAs to stop trusting.
pub struct Removal<'a> {
    /// An id, a name or a SHA-256, or the name of the file that `certificates` came from.
    pub name: &'a str,
    /// The CAs' own certificates, if they were given.
    pub certificates: Option<Vec<Certificate>>,
    /// Whether to go on though phones came from their cards.
    pub suspends_phones: bool,
}

/// The result of reading all lists again.
pub struct Refreshed {
    /// Each file or URL, once.
    pub lists: Vec<RefreshedList>,
    /// Whether the server still has to ask responders about some cards.
    pub has_cards_left: bool,
}

/// One file or URL that was read again.
pub struct RefreshedList {
    /// The file or URL.
    pub place: String,
    /// Whether the operator gave it. Otherwise a card or a list named it.
    pub is_given: bool,
    /// What came of it.
    pub outcome: Result<Loaded, SourceError>,
}

/// All trusted CAs.
pub async fn list(caller: &Principal) -> Result<Vec<TrustedCa>> {
    caller.require_operator()?;
    let conn = &mut caller.app().read();
    let all_sources = sources::list(conn).await?;
    let mut all = Vec::new();
    for authority in trust::list(conn).await? {
        let own = all_sources.iter().filter(|source| source.authority == authority.id);
        all.push(TrustedCa {
            sources: own.cloned().collect(),
            lists_good_until: trust::lists_good_until(conn, &authority).await?,
            warnings: trust::warnings(conn, &authority).await?,
            authority,
        });
    }
    Ok(all)
}

/// Trusts CAs under a profile, with the revocation lists at `places`.
pub async fn add(
    caller: &Principal,
    certificates: Vec<Certificate>,
    profile: &Profile,
    places: &[String],
) -> Result<Added> {
    caller.require_operator()?;
    let app = caller.app();
    let added = trust::add(app, caller.actor().clone(), certificates, profile, places).await?;
    for source in sources::list(&mut app.read()).await? {
        let is_added = added.authorities.iter().any(|authority| authority.id == source.authority);
        if is_added && source.is_learned && !places.is_empty() {
            // These are the delta CRLs that its lists name. A failure is stored with the source.
            sources::refresh_if_due(app, &source.place).await.ok();
        }
    }
    follow_cards(caller, Duration::ZERO).await?;
    Ok(added)
}

/// Stops trusting CAs, and returns them.
pub async fn remove(caller: &Principal, removal: Removal<'_>) -> Result<Vec<Authority>> {
    caller.require_operator()?;
    let mut change = caller.begin().await?;
    let removed = removal.select(trust::list(&mut change).await?)?;
    if !removal.suspends_phones {
        let name = removal.name;
        let losses = trust::losses(&mut change, &removed).await?;
        if losses.untrusted > 0 {
            return Err(AdminError::Conflict(format!(
                "phones came from {} of the cards of {name:?}, and would be suspended; \
                 add --suspend-phones to go on",
                losses.untrusted
            )));
        }
        if losses.expired > 0 {
            return Err(AdminError::Conflict(format!(
                "phones came from {} of the cards of {name:?}, and would end, since only an \
                 expired CA would be left for them; add --suspend-phones to go on",
                losses.expired
            )));
        }
    }
    for authority in &removed {
        trust::remove(&mut change, authority).await?;
    }
    change.commit().await?;
    follow_cards(caller, Duration::ZERO).await?;
    Ok(removed)
}

impl Removal<'_> {
    fn select(&self, mut authorities: Vec<Authority>) -> Result<Vec<Authority>> {
        let name = self.name;
        if let Some(given) = &self.certificates {
            authorities.retain(|authority| {
                given.iter().any(|certificate| certificate.der() == authority.certificate.der())
            });
        } else {
            let digits = name.replace(':', "").to_lowercase();
            authorities.retain(|Authority { id, certificate, .. }| {
                id.to_string() == digits
                    || hex::encode(certificate.fingerprint()) == digits
                    || certificate.name() == name
            });
            if authorities.len() > 1 {
                let cause =
                    format!("{} CAs are named {name:?}; give the id of one", authorities.len());
                return Err(AdminError::Conflict(cause));
            }
        }
        if authorities.is_empty() {
            let cause = format!("no trusted CA is {name:?}; see `cardpass trust list`");
            return Err(AdminError::Conflict(cause));
        }
        Ok(authorities)
    }
}

/// Reads every revocation list again, and has the phones follow their cards. A list that cannot be
/// read does not hold back the others.
pub async fn refresh(caller: &Principal) -> Result<Refreshed> {
    caller.require_operator()?;
    let app = caller.app();
    let mut lists = Vec::new();
    let mut read = BTreeSet::new();
    loop {
        // A list that was just read may name new delta CRLs, or no longer name old ones.
        let all = sources::list(&mut app.read()).await?;
        let Some(unread) = all.iter().find(|source| !read.contains(&source.place)) else { break };
        let place = unread.place.clone();
        read.insert(place.clone());
        let is_given = all.iter().any(|source| source.place == place && !source.is_learned);
        let outcome = sources::refresh(app, caller.actor().clone(), &place).await;
        lists.push(RefreshedList { place, is_given, outcome });
    }
    review::hasten(app).await?;
    follow_cards(caller, ASKING_TIME).await?;
    let has_cards_left = review::next(&mut app.read()).await?.is_some();
    Ok(Refreshed { lists, has_cards_left })
}

/// Returns once the phones match the stored evidence. Responders are asked for at most `asking_time`.
async fn follow_cards(caller: &Principal, asking_time: Duration) -> Result<()> {
    let app = caller.app();
    review::mark_listed(app).await?;
    review::mark_by_issuer(app).await?;
    let start = Instant::now();
    while credentials::follow_next_card(app, caller.actor(), start.elapsed() < asking_time).await? {
        app.store().give_way().await;
    }
    Ok(())
}
