//! What a restore does because of an event after the backup.

use cardpass_domain::audit::restorable::AffiliationChanged;
use cardpass_domain::audit::restorable::SourceChanged;
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::ids::{GrantId, PartyId, PersonId, RequestId};
use cardpass_domain::people::status::{Deletion, Locked};
use cardpass_domain::relying_parties::Rule;
use cardpass_domain::relying_parties::keys::KeyKind;
use cardpass_domain::relying_parties::signing::Purpose;
use cardpass_pki::AuthorityId;
use cardpass_pki::profile::Profile;
use cardpass_protocol::CredentialId;
use cardpass_system::clock::Time;

const PERSON_SUSPENDED: &str = "person_suspended";
const PERSON_LOCKED: &str = "person_locked";

/// One change that a restore applies again.
pub(super) enum Effect {
    OnPerson(PersonId, PersonEffect),
    OnIssuer(IssuerEffect),
}

/// A change to one person, or to something of theirs.
pub(super) enum PersonEffect {
    PhoneDeleted(CredentialId),
    PhoneRevoked {
        credential: CredentialId,
        reason: String,
    },
    PhoneSuspended {
        credential: CredentialId,
        cause: Cause,
    },
    AffiliationChanged(AffiliationChanged),
    /// A SCIM source switched its user on or off. `is_active` is `None` if it deleted the user.
    UserSwitched {
        source: String,
        is_active: Option<bool>,
    },
    Suspended {
        reason: Option<String>,
        is_for_misconduct: bool,
    },
    Locked {
        reason: Locked,
        at: Time,
    },
    Deleted(Option<Deletion>),
    Restored,
    Erased,
    PasswordRemoved,
    EmailUnconfirmed,
    UsernameRemoved,
    RequestWithdrawn(RequestId),
    ConsentWithdrawn(PartyId),
}

/// A change to the issuer's relying parties, keys, staff, CAs or sources.
pub(super) enum IssuerEffect {
    PartyDisabled(PartyId),
    PartyChanged { party: PartyId, rules: Vec<(Rule, String)> },
    PartyKeyEnded { party: PartyId, kind: KeyKind, end: Time },
    SigningKeysWithdrawn(Purpose),
    GrantEnded(GrantId),
    GrantShortened { grant: GrantId, until: Time },
    ApiKeyEnded { name: String, end: Time },
    ApiKeyRemoved(String),
    ProfileReplaced { authority: AuthorityId, profile: Box<Profile> },
    AuthorityRemoved(AuthorityId),
    SourceChanged(SourceChanged),
    SourceKeyEnded(String),
    SourceRemoved(String),
    LockedDown,
}

/// Of two effects with the same key, the later one replaces the earlier.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// The effect's name, by which the report counts it.
    pub name: &'static str,
    person: Option<PersonId>,
    /// What else it is about, such as a credential's id.
    subject: String,
}

impl Key {
    /// The key of a person's suspension by staff.
    pub fn suspension_of(person: PersonId) -> Self {
        Self::new(PERSON_SUSPENDED, "").of(person)
    }

    /// The key of a person's lock.
    pub fn lock_of(person: PersonId) -> Self {
        Self::new(PERSON_LOCKED, "").of(person)
    }

    fn new(name: &'static str, subject: impl ToString) -> Self {
        Self { name, person: None, subject: subject.to_string() }
    }

    fn of(self, person: PersonId) -> Self {
        Self { person: Some(person), ..self }
    }
}

impl Effect {
    /// Its key, if the event with this id calls for it.
    pub fn key(&self, event_id: i64) -> Key {
        match self {
            Self::OnPerson(person, effect) => effect.key().of(*person),
            Self::OnIssuer(effect) => effect.key(event_id),
        }
    }
}

impl PersonEffect {
    fn key(&self) -> Key {
        match self {
            Self::PhoneDeleted(credential) => Key::new("phone_deleted", credential),
            Self::PhoneRevoked { credential, .. } => Key::new("phone_revoked", credential),
            Self::PhoneSuspended { credential, cause } => {
                Key::new("phone_suspended", format!("{credential} {cause}"))
            }
            Self::AffiliationChanged(event) => Key::new("affiliation_changed", event.affiliation),
            Self::UserSwitched { source, .. } => Key::new("user_switched_off", source),
            Self::Suspended { .. } => Key::new(PERSON_SUSPENDED, ""),
            Self::Locked { .. } => Key::new(PERSON_LOCKED, ""),
            Self::Deleted(_) => Key::new("person_deleted", ""),
            Self::Restored => Key::new("person_restored", ""),
            Self::Erased => Key::new("person_erased", ""),
            Self::PasswordRemoved => Key::new("password_removed", ""),
            Self::EmailUnconfirmed => Key::new("email_unconfirmed", ""),
            Self::UsernameRemoved => Key::new("username_removed", ""),
            Self::RequestWithdrawn(request) => Key::new("request_withdrawn", request),
            Self::ConsentWithdrawn(party) => Key::new("consent_withdrawn", party),
        }
    }
}

impl IssuerEffect {
    fn key(&self, event_id: i64) -> Key {
        match self {
            Self::PartyDisabled(party) => Key::new("party_disabled", party),
            // Each of these three adds to the one before, so none replaces another.
            Self::PartyChanged { .. } => Key::new("party_changed", event_id),
            Self::PartyKeyEnded { .. } => Key::new("party_key_ended", event_id),
            Self::ApiKeyEnded { .. } => Key::new("api_key_ended", event_id),
            Self::ApiKeyRemoved(name) => Key::new("api_key_removed", name),
            Self::SigningKeysWithdrawn(purpose) => Key::new("signing_keys_withdrawn", purpose),
            Self::GrantEnded(grant) => Key::new("right_ended", grant),
            Self::GrantShortened { grant, .. } => Key::new("right_shortened", grant),
            Self::ProfileReplaced { authority, .. } => Key::new("profile_replaced", authority),
            Self::AuthorityRemoved(authority) => Key::new("authority_removed", authority),
            Self::SourceChanged(event) => Key::new("source_changed", &event.source),
            Self::SourceKeyEnded(source) => Key::new("source_key_ended", source),
            Self::SourceRemoved(source) => Key::new("source_removed", source),
            Self::LockedDown => Key::new("locked_down", ""),
        }
    }
}
