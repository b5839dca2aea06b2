//! The card check for an operator's question: would this certificate log in, and if not, why?

use cardpass_pki::holder::Names;
use cardpass_pki::profile::Profile;
use cardpass_pki::{Authority, AuthorityId, Certificate, NationalId, Refusal};
use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::authorities;
use super::check::{CheckInputs, Findings};
use super::revocation::{Asking, Evidence, Files};
use crate::state::AppState;

/// What the check says of a certificate whose key nobody has shown. It lets nobody in.
#[derive(Debug, Clone)]
pub struct Inspection {
    /// The national id that it names, if one can be read.
    pub person: Option<NationalId>,
    /// The given names in its subject.
    pub given_name: Option<String>,
    /// The family names in its subject.
    pub family_name: Option<String>,
    /// The OIDs of its certificate policies.
    pub policies: Vec<String>,
    /// Every reason why it cannot log in.
    pub reasons: Vec<Refusal>,
}

/// Puts a chain through the check of an installation's logins. With `files`, those are the only
/// evidence of revocation. `at` is the time of the imagined login.
pub async fn inspect(
    chain: &[Vec<u8>],
    app: &AppState,
    files: Option<&Files>,
    at: Time,
) -> Result<Inspection> {
    let authorities = &authorities::list(&mut app.read()).await?;
    let home = &app.settings().issuer.country;
    let fallback_profile = &Profile::default();
    let evidence = files.map_or(Evidence::Fetched(app, Asking::Login), Evidence::Files);
    let inputs = CheckInputs { authorities, fallback_profile, home, now: at };
    Ok(Inspection::of(chain, Findings::of(chain, inputs, evidence).await?))
}

/// Like [`inspect`], without an installation: `issuers` are trusted under `profile`, and without
/// `files` revocation is not checked.
pub async fn inspect_alone(
    chain: &[Vec<u8>],
    issuers: Vec<Certificate>,
    profile: &Profile,
    files: Option<&Files>,
    at: Time,
) -> Result<Inspection> {
    let trusted =
        |certificate| Authority { id: AuthorityId(0), certificate, profile: profile.clone() };
    let authorities = &issuers.into_iter().map(trusted).collect::<Vec<_>>();
    let inputs = CheckInputs { authorities, fallback_profile: profile, home: "", now: at };
    let evidence = files.map_or(Evidence::Unchecked, Evidence::Files);
    Ok(Inspection::of(chain, Findings::of(chain, inputs, evidence).await?))
}

impl Inspection {
    fn of(chain: &[Vec<u8>], findings: Findings) -> Self {
        let card = chain.first().and_then(|der| Certificate::parse(der).ok());
        let Names { given_name, family_name } = card.as_ref().map(Names::of).unwrap_or_default();
        let person = findings.holder.map(|holder| holder.national_id);
        let policies = card.map(|card| card.policies().to_vec()).unwrap_or_default();
        Self { person, given_name, family_name, policies, reasons: findings.reasons }
    }
}
