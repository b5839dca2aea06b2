//! Each action of staff and operators, written once.

pub mod person_details;
pub mod statistics;
