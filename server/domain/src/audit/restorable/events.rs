//! Each event that a restore reads, with its keys in the log.

use cardpass_pki::AuthorityId;
use cardpass_pki::profile::Profile;
use cardpass_protocol::{CredentialId, Level};
use cardpass_store::{Result, named};
use cardpass_system::clock::Time;

use super::encoding::{self, restorable_events};
use crate::audit::event::Event;
use crate::audit::kind::Kind;
use crate::audit::line::Entry;
use crate::credentials::suspension_cause::Cause;
use crate::ids::{
    ActivationId, AffiliationId, CardId, GrantId, PartyId, PersonId, RequestId, StaffId, UnitId,
};
use crate::people::affiliation_kinds::{self, Ending};
use crate::people::password::By;
use crate::people::status::{Deletion, Locked};
use crate::relying_parties::Rule;
use crate::relying_parties::key_kind::KeyKind;
use crate::relying_parties::signing_purpose::Purpose;
use crate::staff::Role;

restorable_events! {
    /// A person confirmed a phone with its first code.
    PhoneActivated {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
        /// The activation that this completed.
        activation: ActivationId = fact("activation"),
        /// The credential's level of assurance.
        level: Level = fact("level"),
        /// The card that it was activated with.
        card: CardId = fact("card"),
    }

    /// A phone was deleted.
    PhoneDeleted {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
    }

    /// A phone was revoked.
    PhoneRevoked {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
        /// The card that it followed.
        card: CardId = fact("card"),
        /// Why, as a keyword.
        reason: String = fact("reason"),
    }

    /// A phone was suspended for one more cause.
    PhoneSuspended {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
        /// Why.
        cause: Cause = fact("cause"),
    }

    /// One cause of a phone's suspension ended.
    SuspensionLifted {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
        /// Which cause.
        cause: Cause = fact("cause"),
    }

    /// A phone's code was accepted.
    CodeAccepted {
        /// The phone's owner.
        person: PersonId = about(),
        /// The phone's credential.
        credential: CredentialId = fact("credential"),
        /// The credential's level of assurance.
        level: Level = fact("level"),
        /// The code's TOTP step.
        step: i64 = fact("step"),
    }

    /// A person was registered.
    PersonAdded {
        /// Whom it is about.
        person: PersonId = about(),
        /// The name of the source that did it.
        source: String = fact("source"),
        /// Their national id.
        national_id: Option<String> = personal("national_id"),
    }

    /// A person's record was changed. The new values are not logged.
    PersonChanged {
        /// Whom it is about.
        person: PersonId = about(),
        /// The name of the source that did it.
        source: String = fact("source"),
        /// The names of the fields that changed.
        fields: Vec<String> = names("fields"),
    }

    /// An affiliation was added or changed. The event has its new state.
    AffiliationChanged {
        /// Whom it is about.
        person: PersonId = about(),
        /// The affiliation.
        affiliation: AffiliationId = fact("affiliation"),
        /// The name of the source that keeps it.
        source: String = fact("source"),
        /// When it ends, if it does.
        until: Option<Time> = optional_fact("until"),
        /// How it ends. This is set together with `until`.
        ending: Option<Ending> = optional_fact("ending"),
        /// Its kind, if it has one.
        kind: Option<affiliation_kinds::Kind> = personal("kind"),
        /// Its unit.
        unit: Option<UnitId> = personal("unit"),
    }

    /// Staff suspended a person.
    PersonSuspended {
        /// Whom it is about.
        person: PersonId = about(),
        /// Whether the person was told.
        with_notice: bool = fact("notice"),
        /// Whether it was for misconduct.
        is_for_misconduct: Option<bool> = personal("misconduct"),
        /// The reason that staff gave.
        reason: Option<String> = personal("reason"),
    }

    /// A person was locked.
    PersonLocked {
        /// Whom it is about.
        person: PersonId = about(),
        /// Why.
        reason: Locked = fact("reason"),
    }

    /// A person's suspension or lock ended.
    PersonReleased {
        /// Whom it is about.
        person: PersonId = about(),
        /// [`Cause::Staff`] for a suspension, and [`Cause::Locked`] for a lock.
        cause: Cause = fact("cause"),
    }

    /// A person was deleted.
    PersonDeleted {
        /// Whom it is about.
        person: PersonId = about(),
        /// Why.
        reason: Option<Deletion> = personal("reason"),
    }

    /// A deleted person was brought back.
    PersonRestored {
        /// Whom it is about.
        person: PersonId = about(),
    }

    /// A person's data was erased.
    PersonErased {
        /// Whom it is about.
        person: PersonId = about(),
    }

    /// A person got a new password.
    PasswordSet {
        /// Whom it is about.
        person: PersonId = about(),
        /// How they proved who they are.
        by: By = fact("by"),
    }

    /// A person's password was removed.
    PasswordRemoved {
        /// Whom it is about.
        person: PersonId = about(),
    }

    /// A person withdrew a request.
    RequestWithdrawn {
        /// Whom it is about.
        person: PersonId = about(),
        /// The request.
        request: RequestId = fact("request"),
    }

    /// A person withdrew their consent from a relying party.
    ConsentWithdrawn {
        /// Whom it is about.
        person: PersonId = about(),
        /// The relying party.
        party: PartyId = fact("party"),
    }

    /// A SCIM source created a user for a person.
    UserLinked {
        /// Whom it is about.
        person: PersonId = about(),
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
        /// Whether the user is switched on.
        is_active: bool = fact("active"),
    }

    /// A SCIM source changed its user.
    UserReplaced {
        /// Whom it is about.
        person: PersonId = about(),
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
        /// Whether the user is switched on.
        is_active: bool = fact("active"),
    }

    /// A SCIM source deleted its user.
    UserUnlinked {
        /// Whom it is about.
        person: PersonId = about(),
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
    }

    /// The trust in a SCIM source's e-mail addresses was set.
    SourceChanged {
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
        /// Whether they count as confirmed.
        confirms_email: bool = fact("confirms_email"),
    }

    /// A SCIM source got a new key.
    SourceKeyReplaced {
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
        /// The unit that it reaches.
        unit: UnitId = fact("unit"),
    }

    /// A SCIM source was removed.
    SourceRemoved {
        /// The source's name, which begins with `scim:`.
        source: String = fact("source"),
        /// The unit that it reaches.
        unit: UnitId = fact("unit"),
        /// How many users it had.
        users: u64 = fact("users"),
    }

    /// Rules of a relying party were changed.
    PartyChanged {
        /// The relying party.
        party: PartyId = fact("party"),
        /// Each rule that changed, with its new text.
        rules: Vec<(Rule, String)> = party_rules(),
    }

    /// A relying party was disabled.
    PartyDisabled {
        /// The relying party.
        party: PartyId = fact("party"),
    }

    /// A relying party was enabled again.
    PartyEnabled {
        /// The relying party.
        party: PartyId = fact("party"),
    }

    /// A relying party got a new key.
    PartyKeyIssued {
        /// The relying party.
        party: PartyId = fact("party"),
        /// What the key is for.
        kind: KeyKind = fact("kind"),
        /// When its older keys of that kind end, if this one replaces any.
        older_end: Option<Time> = optional_fact("older_end"),
    }

    /// A key that signs ID tokens or receipts was made.
    SigningKeyMade {
        /// What it signs.
        purpose: Purpose = fact("purpose"),
        /// Its id in the published key set.
        key_id: String = fact("key"),
        /// When it begins to sign.
        signs_from: Time = fact("signs_from"),
        /// Whether the older keys of that purpose were withdrawn at once.
        withdrew_older: bool = fact("withdrew_older"),
    }

    /// A role was granted, or its grant was renewed.
    RightGranted {
        /// The staff account.
        staff: StaffId = fact("staff"),
        /// The role grant.
        grant: GrantId = fact("right"),
        /// Its role.
        role: Role = fact("role"),
        /// The unit within which it holds.
        unit: UnitId = fact("unit"),
        /// When it ends, if it is temporary.
        until: Option<Time> = optional_fact("until"),
    }

    /// A role grant ended.
    RightEnded {
        /// The staff account.
        staff: StaffId = fact("staff"),
        /// The role grant.
        grant: GrantId = fact("right"),
        /// Its role.
        role: Role = fact("role"),
        /// The unit within which it holds.
        unit: UnitId = fact("unit"),
        /// Why, as a keyword.
        reason: String = fact("reason"),
    }

    /// A key of the management API got a new secret.
    ApiKeyReplaced {
        /// The key's name.
        name: String = fact("name"),
        /// When its older secrets end.
        older_end: Time = fact("older_end"),
        /// When the key expires, if it does.
        until: Option<Time> = optional_fact("until"),
    }

    /// A key of the management API was removed.
    ApiKeyRemoved {
        /// The key's name.
        name: String = fact("name"),
    }

    /// A CA was trusted, or its trust profile was replaced.
    AuthorityTrusted {
        /// The CA.
        authority: AuthorityId = fact("authority"),
        /// The name in its certificate.
        name: String = fact("name"),
        /// Its certificate's fingerprint, in hexadecimal.
        sha256: String = fact("sha256"),
        /// The files and URLs that were given for its revocation lists.
        crls: Vec<String> = json("crls"),
        /// Its trust profile.
        profile: Profile = json("profile"),
    }

    /// A CA is no longer trusted.
    AuthorityRemoved {
        /// The CA.
        authority: AuthorityId = fact("authority"),
        /// The name in its certificate.
        name: String = fact("name"),
        /// Its certificate's fingerprint, in hexadecimal.
        sha256: String = fact("sha256"),
    }

    /// A backup was restored.
    BackupRestored {
        /// The id of the backup's last event.
        backup_event: i64 = fact("event"),
        /// The id of the last later event that was joined to the log.
        through: i64 = fact("through"),
        /// What the operator chose.
        choice: RestoreChoice = fact("choice"),
        /// How many later changes were applied again.
        reapplied: u64 = fact("reapplied"),
    }
}

named! {
    /// What a restore does about all that was deleted, disabled or removed after the backup.
    pub enum RestoreChoice {
        /// Applies those changes again from the later events. Without any, nothing is restored.
        Reapply = "reapply",
        /// Does the same, and also suspends every phone, disables every relying party and removes
        /// every role grant.
        LockDown = "lock_down",
        /// Lets it all come back.
        Revive = "revive",
    }
}
