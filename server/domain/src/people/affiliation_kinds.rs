//! The kinds of affiliation, and the ways in which one ends.

use cardpass_store::named;

named! {
    /// What a person is to a unit. The other names are eduPerson's.
    pub enum Kind {
        /// Somebody whom it employs.
        Employee = "employee" | "staff" | "faculty",
        /// Somebody who works with it without being employed.
        Associate = "associate" | "affiliate",
        /// A student or a pupil.
        Student = "student",
        /// A visitor.
        Guest = "guest",
    }
}

named! {
    /// Where an affiliation's end date comes from.
    pub enum Ending {
        /// Its source gave the date.
        Stated = "stated",
        /// Its source gave no date. The end is postponed for as long as the source lists the person.
        Assumed = "assumed",
        /// Its source no longer lists it, or staff ended it.
        Closed = "closed",
        /// Its source switched the person off, so no grace period follows.
        Cut = "cut",
    }
}
