//! The one check of a certificate: path, validity, purpose, policy, holder and revocation.

use cardpass_pki::holder::{self, Holder, Refusals};
use cardpass_pki::profile::Profile;
use cardpass_pki::revocation::{Basis, Reason, Revocation, Status, StatusQuery};
use cardpass_pki::{
    Authority, AuthorityId, Certificate, KeyHolder, MAX_CHAIN, NationalId, Refusal, path, purpose,
};
use cardpass_protocol::Level;
use cardpass_store::Result;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::revocation::{Asking, Evidence, Files};
use super::trust;
use crate::state::AppState;

/// A card that passed every check. Only [`VerifiedCard::verify`] makes one from outside.
#[derive(Debug)]
pub struct VerifiedCard {
    holder: Holder,
    pub(super) route: Route,
}

/// All that the check found.
pub(super) struct Findings {
    /// In the order in which a holder should hear them.
    pub reasons: Vec<Refusal>,
    /// Whom the certificate says that it names.
    holder: Option<Holder>,
    pub route: Option<Route>,
}

/// What follows from a path to a trusted authority.
#[derive(Debug)]
pub(super) struct Route {
    /// The card's certificate, then those between it and its trusted authority.
    pub chain: Vec<Certificate>,
    /// Whether every authority on it may vouch for the card.
    pub is_sound: bool,
    pub authority: AuthorityId,
    pub profile: Profile,
    /// Of the card's own issuer.
    pub signer: Digest,
    pub expires_at: Time,
    /// The card's status, and then that of each authority on the way.
    pub statuses: Vec<Status>,
}

/// What the check takes for granted.
pub(super) struct Grounds<'a> {
    pub authorities: &'a [Authority],
    /// For reading the holder of a certificate that no authority vouches for.
    pub other_profile: &'a Profile,
    pub home: &'a str,
    pub now: Time,
}

impl VerifiedCard {
    /// Judges the certificate of a key holder, and gives every reason against it. It may ask the
    /// card's issuer, so call it outside any transaction.
    pub async fn verify(held: &KeyHolder, app: &AppState) -> Result<Result<Self, Refusals>> {
        let evidence = Evidence::Fetched(app, Asking::Login);
        Ok(Findings::in_installation(held.chain(), evidence, app).await?.verdict())
    }

    /// Whom the card names.
    pub fn holder(&self) -> &Holder {
        &self.holder
    }

    /// The level of a login with it.
    pub fn level(&self) -> Level {
        self.route.profile.level
    }
}

impl Findings {
    pub async fn in_installation(
        chain: &[Vec<u8>],
        evidence: Evidence<'_>,
        app: &AppState,
    ) -> Result<Self> {
        let authorities = &trust::list(&mut app.read()).await?;
        let (home, other_profile) = (&app.settings().issuer.country, &Profile::default());
        Self::of(chain, Grounds { authorities, other_profile, home, now: app.now() }, evidence)
            .await
    }

    /// `chain` is the certificate, and then any that were sent with it.
    pub async fn of(
        chain: &[Vec<u8>],
        grounds: Grounds<'_>,
        mut evidence: Evidence<'_>,
    ) -> Result<Self> {
        let Grounds { authorities, other_profile, home, now } = grounds;
        let mut parsed = chain.iter().take(MAX_CHAIN).map(|der| Certificate::parse(der));
        let Some(Ok(card)) = parsed.next() else {
            return Ok(Self { reasons: vec![Refusal::Unreadable], holder: None, route: None });
        };
        let sent = Vec::from_iter(parsed.flatten());
        let mut reasons = Vec::from_iter(purpose::faults(&card));
        reasons.extend(path::validity_fault(&card, now));

        let found = path::find(&card, &sent, authorities, now).map_err(|it| reasons.push(it));
        let mut route = None;
        if let Ok((path, fault)) = found {
            let mut statuses = Vec::new();
            for (place, question) in StatusQuery::along(&path, fault.is_none()).iter().enumerate() {
                let status = evidence.status(question, now).await?;
                reasons.extend(refusal(status, question, place == 0));
                statuses.push(status);
            }
            reasons.extend((!path.has_policy()).then_some(Refusal::WrongPolicy));
            route = Some(Route {
                chain: path.below_authority.iter().copied().cloned().collect(),
                is_sound: fault.is_none(),
                authority: path.authority.id,
                profile: path.authority.profile.clone(),
                signer: path.steps()[1].0.signer(),
                expires_at: path.expires_at(),
                statuses,
            });
            reasons.extend(fault);
        }
        let profile = route.as_ref().map_or(other_profile, |route| &route.profile);
        let holder = Holder::read(&card, profile, home).map_err(|it| reasons.push(it)).ok();
        reasons.sort();
        reasons.dedup();
        Ok(Self { reasons, holder, route })
    }

    pub fn verdict(self) -> Result<VerifiedCard, Refusals> {
        let Self { reasons, holder, route } = self;
        let holder = holder.filter(|_| route.as_ref().is_some_and(|route| route.is_sound));
        match (Refusals::of(reasons, holder.clone()), holder, route) {
            (None, Some(holder), Some(route)) => Ok(VerifiedCard { holder, route }),
            (refusals, ..) => Err(refusals.unwrap_or_else(|| Refusal::Unreadable.into())),
        }
    }
}

impl Route {
    /// Whether the issuer's own list speaks for the card, so that nobody need ask about it.
    pub fn is_on_a_list(&self) -> bool {
        self.statuses[0].basis == Basis::List
    }
}

fn refusal(status: Status, question: &StatusQuery<'_>, is_card: bool) -> Option<Refusal> {
    Some(match status.revocation {
        None if status.basis != Basis::Nothing => return None,
        None => Refusal::StatusUnknown { issuer: question.issuer.name() },
        Some(_) if !is_card => {
            let cause = "its own certificate is revoked";
            Refusal::BadAuthority { authority: question.certificate.name(), cause }
        }
        Some(Revocation { at, reason: Reason::Hold }) => Refusal::OnHold { on: at },
        Some(Revocation { at, .. }) => Refusal::Revoked { on: at },
    })
}

/// What the check says of a certificate whose key nobody has shown. It lets nobody in.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Inspection {
    pub person: Option<NationalId>,
    pub given_name: Option<String>,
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
    let authorities = &trust::list(&mut app.read()).await?;
    let (home, other_profile) = (&app.settings().issuer.country, &Profile::default());
    let evidence = files.map_or(Evidence::Fetched(app, Asking::Login), Evidence::Files);
    let grounds = Grounds { authorities, other_profile, home, now: at };
    Ok(Inspection::of(chain, Findings::of(chain, grounds, evidence).await?))
}

/// The same without an installation: `issuers` are trusted under `profile`, and without `files`
/// revocation is left aside.
pub async fn inspect_alone(
    chain: &[Vec<u8>],
    issuers: Vec<Certificate>,
    profile: &Profile,
    files: Option<&Files>,
    at: Time,
) -> Result<Inspection> {
    let trusted =
        |certificate| Authority { id: AuthorityId(0), certificate, profile: profile.clone() };
    let authorities = &Vec::from_iter(issuers.into_iter().map(trusted));
    let grounds = Grounds { authorities, other_profile: profile, home: "", now: at };
    let evidence = files.map_or(Evidence::LeftAside, Evidence::Files);
    Ok(Inspection::of(chain, Findings::of(chain, grounds, evidence).await?))
}

impl Inspection {
    fn of(chain: &[Vec<u8>], findings: Findings) -> Self {
        let card = chain.first().and_then(|der| Certificate::parse(der).ok());
        let (given_name, family_name) = card.as_ref().map(holder::names).unwrap_or_default();
        let person = findings.holder.map(|holder| holder.national_id);
        let policies = card.map(|card| card.extensions.policies).unwrap_or_default();
        Self { person, given_name, family_name, policies, reasons: findings.reasons }
    }
}
