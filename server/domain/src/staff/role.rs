//! The roles of staff, and what each may do (R12).

use cardpass_store::named;

use crate::ids::UnitId;

named! {
    /// What a member of staff is there for.
    pub enum Role {
        /// Adds and changes people.
        DataEntry = "data-entry",
        /// Decides on requests, for the registration authority.
        RaOfficer = "ra-officer" | "officer" | "ra",
        /// Helps people who cannot log in.
        HelpDesk = "help-desk",
        /// Manages staff and units, and does all that data entry and the help desk do.
        Administrator = "administrator" | "admin",
        /// Sees everything, and changes nothing.
        Auditor = "auditor",
    }
}

/// Something that a role may do within its unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    /// Find people, and see their names, status and affiliations.
    SeePeople,
    /// See their home address, document and organisation too.
    SeeParticulars,
    /// See their phones, events and mail.
    SeeHistory,
    /// Add and change people and affiliations, and file requests for them.
    Edit,
    /// Upload files.
    Import,
    /// See the queue of requests.
    SeeRequests,
    /// Approve, return and reject them.
    Decide,
    /// Invite approved people to add a phone.
    Invite,
    /// Suspend, lift, delete a phone, refill the allowance and replace a mailbox.
    Help,
    /// Extend a grace period, and delete and restore an identity.
    Govern,
    /// See the staff, their roles and the reviews.
    SeeStaff,
    /// Search and export the audit log.
    SeeLog,
    /// Grant, end and review roles, and arrange units.
    Administer,
    /// Add, change and disable relying parties. Only a role over the whole issuer gives it.
    ManageParties,
    /// See the statistics.
    SeeStatistics,
}

impl Role {
    /// Whether it has a permission when it is held over this unit.
    pub(super) fn has_in(self, unit: UnitId, permission: Permission) -> bool {
        let needs_whole_issuer = permission == Permission::ManageParties;
        self.has(permission) && (!needs_whole_issuer || unit == UnitId::ROOT)
    }

    /// Whether it has a permission.
    pub fn has(self, permission: Permission) -> bool {
        use Role::{Administrator, Auditor, DataEntry, HelpDesk, RaOfficer};
        let roles: &[Self] = match permission {
            Permission::SeePeople => Self::ALL,
            Permission::SeeParticulars => &[DataEntry, RaOfficer, Administrator, Auditor],
            Permission::SeeHistory => &[HelpDesk, Administrator, Auditor],
            Permission::Edit => &[DataEntry, RaOfficer, Administrator],
            Permission::Import => &[DataEntry, Administrator],
            Permission::SeeRequests => &[RaOfficer, Auditor],
            Permission::Decide => &[RaOfficer],
            Permission::Invite => &[RaOfficer, Administrator],
            Permission::Help => &[HelpDesk, Administrator],
            Permission::Govern | Permission::Administer | Permission::ManageParties => {
                &[Administrator]
            }
            Permission::SeeStaff | Permission::SeeLog => &[Administrator, Auditor],
            Permission::SeeStatistics => &[RaOfficer, Administrator, Auditor],
        };
        roles.contains(&self)
    }
}
