//! What each event after a backup means for a restore.

use std::collections::HashMap;

use cardpass_domain::audit::restorable::{
    PersonChanged, PhoneSuspended, Restorable, RestoreChoice, SuspensionLifted,
};
use cardpass_domain::audit::{Entry, Kind};
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::ids::PersonId;
use cardpass_store::{InternalError, Result};

use super::effect::{Effect, IssuerEffect, Key, PersonEffect};
use super::losses::Losses;

const DAMAGED: InternalError = InternalError::Damaged("audit event");

/// The sum of the events after a backup.
#[derive(Default)]
pub(super) struct Changes {
    /// What cannot be restored.
    pub losses: Losses,
    /// The last effect for each key, unless a later event undid it.
    effects: HashMap<Key, Pending>,
    /// The id of the event that is being noted.
    event_id: i64,
    /// Whether an event could not be read. That stops only a restore which reapplies them.
    has_damaged_event: bool,
}

/// An effect that waits to be applied.
pub(super) struct Pending {
    /// The name by which the report counts it.
    pub name: &'static str,
    pub effect: Effect,
    event_id: i64,
}

impl Changes {
    /// Takes in the next event of the log. `parsed` is what [`Restorable::parse`] made of it.
    pub fn note(&mut self, entry: &Entry, parsed: Result<Option<Restorable>>) {
        let Some(kind) = Kind::named(&entry.kind) else { return };
        self.event_id = entry.id;
        self.losses.note_event(kind);
        let noted = match parsed {
            Ok(Some(event)) => self.note_restorable(event, &entry.at),
            Ok(None) => Ok(()),
            Err(error) => Err(error),
        };
        self.has_damaged_event |= noted.is_err();
    }

    /// What to apply again, in the order of the events.
    pub fn effects(&self) -> Result<Vec<&Pending>> {
        if self.has_damaged_event {
            return Err(DAMAGED);
        }
        let mut effects: Vec<&Pending> = self.effects.values().collect();
        effects.sort_by_key(|pending| (pending.event_id, pending.name));
        Ok(effects)
    }

    fn note_restorable(&mut self, event: Restorable, at: &str) -> Result<()> {
        match event {
            Restorable::PhoneActivated(event) => {
                self.losses.note_phone_activated(event.credential, event.person);
            }
            Restorable::PhoneDeleted(event) => {
                self.losses.note_phone_ended(event.credential);
                self.on_person(event.person, PersonEffect::PhoneDeleted(event.credential));
            }
            Restorable::PhoneRevoked(event) => {
                self.losses.note_phone_ended(event.credential);
                let effect = PersonEffect::PhoneRevoked {
                    credential: event.credential,
                    reason: event.reason,
                };
                self.on_person(event.person, effect);
            }
            Restorable::PhoneSuspended(PhoneSuspended { person, credential, cause }) => {
                // These two causes follow from the person's status, which is restored by itself.
                if !matches!(cause, Cause::Staff | Cause::Locked) {
                    self.on_person(person, PersonEffect::PhoneSuspended { credential, cause });
                }
            }
            Restorable::SuspensionLifted(SuspensionLifted { person, credential, cause }) => {
                let suspension = PersonEffect::PhoneSuspended { credential, cause };
                self.undo(&Effect::OnPerson(person, suspension));
            }
            // It is linked to the phone's history as it is joined to the log.
            Restorable::CodeAccepted(_) => {}

            Restorable::PersonAdded(event) => self.losses.note_person_added(event),
            Restorable::PersonChanged(event) => self.note_person_changed(&event),
            Restorable::AffiliationChanged(event) => {
                self.losses.note_affiliation_changed(event.person);
                self.on_person(event.person, PersonEffect::AffiliationChanged(event));
            }
            Restorable::PersonSuspended(event) => {
                let is_for_misconduct = event.is_for_misconduct.unwrap_or(false);
                let effect = PersonEffect::Suspended { reason: event.reason, is_for_misconduct };
                self.on_person(event.person, effect);
            }
            Restorable::PersonLocked(event) => {
                let at = at.parse().or(Err(DAMAGED))?;
                self.on_person(event.person, PersonEffect::Locked { reason: event.reason, at });
            }
            Restorable::PersonReleased(event) => {
                let key = if event.cause == Cause::Staff {
                    Key::suspension_of(event.person)
                } else {
                    Key::lock_of(event.person)
                };
                self.effects.remove(&key);
            }
            Restorable::PersonDeleted(event) => {
                self.on_person(event.person, PersonEffect::Deleted(event.reason));
            }
            // The deletion is still applied, since the approval does not come back with the person.
            Restorable::PersonRestored(event) => {
                self.on_person(event.person, PersonEffect::Restored)
            }
            Restorable::PersonErased(event) => self.on_person(event.person, PersonEffect::Erased),
            // The log lacks the new password, but the old one must not work again.
            Restorable::PasswordSet(event) => {
                self.on_person(event.person, PersonEffect::PasswordRemoved)
            }
            Restorable::PasswordRemoved(event) => {
                self.on_person(event.person, PersonEffect::PasswordRemoved)
            }
            Restorable::RequestWithdrawn(event) => {
                self.on_person(event.person, PersonEffect::RequestWithdrawn(event.request));
            }
            Restorable::ConsentWithdrawn(event) => {
                self.on_person(event.person, PersonEffect::ConsentWithdrawn(event.party));
            }

            Restorable::UserLinked(event) => {
                self.note_user(event.person, event.source, Some(event.is_active))
            }
            Restorable::UserReplaced(event) => {
                self.note_user(event.person, event.source, Some(event.is_active))
            }
            Restorable::UserUnlinked(event) => self.note_user(event.person, event.source, None),
            Restorable::SourceChanged(event) => self.on_issuer(IssuerEffect::SourceChanged(event)),
            Restorable::SourceKeyReplaced(event) => {
                self.on_issuer(IssuerEffect::SourceKeyEnded(event.source))
            }
            Restorable::SourceRemoved(event) => {
                self.on_issuer(IssuerEffect::SourceRemoved(event.source))
            }

            Restorable::PartyChanged(event) => {
                self.on_issuer(IssuerEffect::PartyChanged {
                    party: event.party,
                    rules: event.rules,
                });
            }
            Restorable::PartyDisabled(event) => {
                self.on_issuer(IssuerEffect::PartyDisabled(event.party))
            }
            Restorable::PartyEnabled(event) => {
                self.undo(&Effect::OnIssuer(IssuerEffect::PartyDisabled(event.party)));
            }
            Restorable::PartyKeyIssued(event) => {
                if let Some(end) = event.older_end {
                    self.on_issuer(IssuerEffect::PartyKeyEnded {
                        party: event.party,
                        kind: event.kind,
                        end,
                    });
                }
            }
            Restorable::SigningKeyMade(event) => {
                if event.withdrew_older {
                    self.on_issuer(IssuerEffect::SigningKeysWithdrawn(event.purpose));
                }
            }

            Restorable::RightGranted(event) => {
                if let Some(until) = event.until {
                    self.on_issuer(IssuerEffect::GrantShortened { grant: event.grant, until });
                }
            }
            Restorable::RightEnded(event) => self.on_issuer(IssuerEffect::GrantEnded(event.grant)),
            Restorable::ApiKeyReplaced(event) => {
                self.on_issuer(IssuerEffect::ApiKeyEnded {
                    name: event.name,
                    end: event.older_end,
                });
            }
            Restorable::ApiKeyRemoved(event) => {
                self.on_issuer(IssuerEffect::ApiKeyRemoved(event.name))
            }
            Restorable::AuthorityTrusted(event) => {
                let profile = Box::new(event.profile);
                self.on_issuer(IssuerEffect::ProfileReplaced {
                    authority: event.authority,
                    profile,
                });
            }
            Restorable::AuthorityRemoved(event) => {
                self.on_issuer(IssuerEffect::AuthorityRemoved(event.authority))
            }
            Restorable::BackupRestored(event) => {
                if event.choice == RestoreChoice::LockDown {
                    self.on_issuer(IssuerEffect::LockedDown);
                }
            }
        }
        Ok(())
    }

    /// The log lacks the new values, but the old address or user name may be another's now.
    fn note_person_changed(&mut self, event: &PersonChanged) {
        self.losses.note_person_changed(event);
        if event.fields.iter().any(|field| field == "email") {
            self.on_person(event.person, PersonEffect::EmailUnconfirmed);
        }
        if event.fields.iter().any(|field| field == "username") {
            self.on_person(event.person, PersonEffect::UsernameRemoved);
        }
    }

    fn note_user(&mut self, person: PersonId, source: String, is_active: Option<bool>) {
        self.on_person(person, PersonEffect::UserSwitched { source, is_active });
    }

    fn on_person(&mut self, person: PersonId, effect: PersonEffect) {
        self.keep(Effect::OnPerson(person, effect));
    }

    fn on_issuer(&mut self, effect: IssuerEffect) {
        self.keep(Effect::OnIssuer(effect));
    }

    fn keep(&mut self, effect: Effect) {
        let key = effect.key(self.event_id);
        let pending = Pending { name: key.name, effect, event_id: self.event_id };
        self.effects.insert(key, pending);
    }

    fn undo(&mut self, effect: &Effect) {
        self.effects.remove(&effect.key(self.event_id));
    }
}
