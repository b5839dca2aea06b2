//! The one check of a certificate: path, validity, purpose, policy, holder and revocation.

use cardpass_pki::holder::{Holder, Refusals};
use cardpass_pki::path::{self, Path};
use cardpass_pki::profile::Profile;
use cardpass_pki::revocation::{Basis, Reason, Revocation, Status, StatusQuery};
use cardpass_pki::{Authority, AuthorityId, Certificate, KeyHolder, MAX_CHAIN, Refusal, purpose};
use cardpass_protocol::Level;
use cardpass_store::Result;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::authorities;
use super::revocation::{Asking, Evidence};
use crate::state::AppState;

/// A card that passed every check. Only [`VerifiedCard::verify`] makes one from outside.
#[derive(Debug)]
pub struct VerifiedCard {
    holder: Holder,
    pub(super) path: TrustPath,
}

/// All that the check found.
pub(super) struct Findings {
    /// In the order in which a holder should hear them.
    pub reasons: Vec<Refusal>,
    /// Whom the certificate says that it names.
    pub holder: Option<Holder>,
    /// `None` if no path leads to a trusted authority.
    pub path: Option<TrustPath>,
}

/// What the check keeps of a card's path to a trusted authority.
#[derive(Debug)]
pub(super) struct TrustPath {
    /// The card's certificate, then those between it and its trusted authority.
    pub chain: Vec<Certificate>,
    /// Whether every authority on it may vouch for the card.
    pub is_sound: bool,
    /// The nearest trusted authority.
    pub authority: AuthorityId,
    /// That authority's trust profile.
    pub profile: Profile,
    /// The hash of the name and key of the card's own issuer.
    pub signer: Digest,
    /// When the first certificate on the path expires.
    pub expires_at: Time,
    /// The card's status, and then that of each authority on the way.
    pub statuses: Vec<Status>,
}

/// What the check needs besides the certificate and the evidence of revocation.
pub(super) struct CheckInputs<'a> {
    /// The trusted authorities.
    pub authorities: &'a [Authority],
    /// For reading the holder of a certificate that no authority vouches for.
    pub fallback_profile: &'a Profile,
    /// The country of a person's number that names none.
    pub home: &'a str,
    /// The time of the login.
    pub now: Time,
}

impl VerifiedCard {
    /// Validates the certificate of a key holder, and gives every reason against it. It may ask the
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
        self.path.profile.level
    }
}

impl Findings {
    /// Runs the check now, with the installation's authorities.
    pub async fn in_installation(
        chain: &[Vec<u8>],
        evidence: Evidence<'_>,
        app: &AppState,
    ) -> Result<Self> {
        let authorities = &authorities::list(&mut app.read()).await?;
        let home = &app.settings().issuer.country;
        let fallback_profile = &Profile::default();
        let inputs = CheckInputs { authorities, fallback_profile, home, now: app.now() };
        Self::of(chain, inputs, evidence).await
    }

    /// Runs the check. `chain` is the certificate, and then any that were sent with it.
    pub async fn of(
        chain: &[Vec<u8>],
        inputs: CheckInputs<'_>,
        mut evidence: Evidence<'_>,
    ) -> Result<Self> {
        let CheckInputs { authorities, fallback_profile, home, now } = inputs;
        let mut parsed = chain.iter().take(MAX_CHAIN).map(|der| Certificate::parse(der));
        let Some(Ok(card)) = parsed.next() else {
            return Ok(Self { reasons: vec![Refusal::Unreadable], holder: None, path: None });
        };
        let sent: Vec<_> = parsed.flatten().collect();
        let mut reasons = purpose::refusals(&card);
        reasons.extend(path::validity_refusal(&card, now));

        let path = match path::find(&card, &sent, authorities, now) {
            Ok(found) => Some(TrustPath::check(found, &mut evidence, now, &mut reasons).await?),
            Err(refusal) => {
                reasons.push(refusal);
                None
            }
        };
        let profile = path.as_ref().map_or(fallback_profile, |path| &path.profile);
        let holder = match Holder::read(&card, profile, home) {
            Ok(holder) => Some(holder),
            Err(refusal) => {
                reasons.push(refusal);
                None
            }
        };
        reasons.sort();
        reasons.dedup();
        Ok(Self { reasons, holder, path })
    }

    /// The verified card, unless there is any reason against it.
    pub fn verdict(self) -> Result<VerifiedCard, Refusals> {
        let Self { reasons, holder, path } = self;
        // Without a sound path, anybody could have written the holder's name.
        let is_sound = path.as_ref().is_some_and(|path| path.is_sound);
        let holder = if is_sound { holder } else { None };
        if let Some(refusals) = Refusals::of(reasons, holder.clone()) {
            return Err(refusals);
        }
        let holder = holder.ok_or(Refusal::Unreadable)?;
        let path = path.ok_or(Refusal::Unreadable)?;
        Ok(VerifiedCard { holder, path })
    }
}

impl TrustPath {
    /// Checks revocation and policy along a path, and adds what is wrong with it to `reasons`.
    async fn check(
        path: Path<'_>,
        evidence: &mut Evidence<'_>,
        now: Time,
        reasons: &mut Vec<Refusal>,
    ) -> Result<Self> {
        let mut statuses = Vec::new();
        for (index, query) in StatusQuery::along(&path).iter().enumerate() {
            let status = evidence.status(query, now).await?;
            reasons.extend(refusal(status, query, index == 0));
            statuses.push(status);
        }
        if !path.has_policy() {
            reasons.push(Refusal::WrongPolicy);
        }
        reasons.extend(path.refusal.clone());
        Ok(Self {
            chain: path.below_authority.iter().copied().cloned().collect(),
            is_sound: path.is_sound(),
            authority: path.authority.id,
            profile: path.authority.profile.clone(),
            signer: path.issuer().signer(),
            expires_at: path.expires_at(),
            statuses,
        })
    }
    /// Whether a fresh list of the issuer covers the card, so that no responder need be asked.
    pub fn is_on_a_list(&self) -> bool {
        self.statuses[0].basis == Basis::List
    }
}

fn refusal(status: Status, query: &StatusQuery<'_>, is_card: bool) -> Option<Refusal> {
    Some(match status.revocation {
        None if status.basis != Basis::Nothing => return None,
        None => Refusal::StatusUnknown { issuer: query.issuer.name() },
        Some(_) if !is_card => {
            let cause = "its own certificate is revoked";
            Refusal::BadAuthority { authority: query.certificate.name(), cause }
        }
        Some(Revocation { at, reason: Reason::Hold }) => Refusal::OnHold { on: at },
        Some(Revocation { at, .. }) => Refusal::Revoked { on: at },
    })
}
