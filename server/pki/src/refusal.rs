//! Why a certificate cannot log in.

use cardpass_system::clock::Time;

/// One reason. The variants are listed, and sort, in the order in which a holder should hear them.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[allow(missing_docs)]
pub enum Refusal {
    #[error("no certificate was presented")]
    NoCertificate,
    #[error("the certificate cannot be read")]
    Unreadable,
    #[error("the certificate is signed with {algorithm}, which is weak or unknown")]
    WeakSignature { algorithm: String },
    #[error("the issuer {issuer:?} is not trusted, or did not sign the certificate")]
    Untrusted { issuer: String },
    #[error("the authority {authority:?} cannot vouch for it: {cause}")]
    BadAuthority { authority: String, cause: &'static str },
    #[error("the certificate was revoked on {}", on.date())]
    Revoked { on: Time },
    #[error("the certificate has been on hold since {}", on.date())]
    OnHold { on: Time },
    #[error("the certificate expired on {}", on.date())]
    Expired { on: Time },
    #[error("the certificate is not valid before {}", on.date())]
    NotYetValid { on: Time },
    #[error("the certificate is for signing, not for logging in")]
    ForSigning,
    #[error("the certificate is the card's own (PIV card authentication), not its holder's")]
    CardAuthentication,
    #[error("the certificate's key usage or extended key usage does not allow logging in")]
    NotForLogin,
    #[error("the certificate has a critical extension that is not understood: {oid}")]
    UnknownExtension { oid: String },
    #[error("the certificate's key is too weak or of an unknown kind: {key}")]
    WeakKey { key: String },
    #[error("the certificate's subject is not a natural person")]
    NotAPerson,
    #[error("the certificate has none of the policies that the trust profile requires")]
    WrongPolicy,
    #[error("the certificate holds no person's number where the trust profile looks for one")]
    NoNumber { may_be_elsewhere: bool },
    #[error("the certificate names a person of {country}, for whom its issuer may not vouch")]
    OtherCountry { country: String },
    #[error("there is no fresh CRL or OCSP answer about it from {issuer:?}")]
    StatusUnknown { issuer: String },
}

impl Refusal {
    /// Its name in the audit log and in the portal's messages.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NoCertificate => "no_certificate",
            Self::Unreadable => "unreadable",
            Self::WeakSignature { .. } => "weak_signature",
            Self::Untrusted { .. } => "untrusted",
            Self::BadAuthority { .. } => "bad_authority",
            Self::Revoked { .. } => "revoked",
            Self::OnHold { .. } => "on_hold",
            Self::Expired { .. } => "expired",
            Self::NotYetValid { .. } => "not_yet_valid",
            Self::ForSigning => "for_signing",
            Self::NotForLogin => "not_for_login",
            Self::UnknownExtension { .. } => "unknown_extension",
            Self::WeakKey { .. } => "weak_key",
            Self::NotAPerson => "not_a_person",
            Self::CardAuthentication => "card_authentication",
            Self::WrongPolicy => "wrong_policy",
            Self::NoNumber { .. } => "no_number",
            Self::OtherCountry { .. } => "other_country",
            Self::StatusUnknown { .. } => "status_unknown",
        }
    }
}
