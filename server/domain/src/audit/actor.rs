//! Who makes a change.

use std::fmt;
use std::net::IpAddr;

use crate::ids::{PartyId, PersonId, StaffId};

/// Who makes a change, and from which address.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Actor {
    /// Somebody at the command line, by their account's name.
    Operator(String),
    /// A person on the portal.
    Person(PersonId, IpAddr),
    /// A browser that has not logged in.
    Visitor(IpAddr),
    /// A phone's app.
    Phone(IpAddr),
    /// A relying party.
    Party(PartyId, IpAddr),
    /// A member of staff in the office.
    Staff(StaffId, IpAddr),
    /// A key of the management API, by its name.
    Key(String, IpAddr),
    /// A source system that sends its changes, by its name.
    Source(String, IpAddr),
    /// The server by itself.
    System,
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Operator(name) => write!(f, "operator:{name}"),
            Self::Person(id, _) => write!(f, "person:{id}"),
            Self::Visitor(_) => f.write_str("visitor"),
            Self::Phone(_) => f.write_str("phone"),
            Self::Party(id, _) => write!(f, "party:{id}"),
            Self::Staff(id, _) => write!(f, "staff:{id}"),
            Self::Key(name, _) => write!(f, "key:{name}"),
            Self::Source(name, _) => write!(f, "source:{name}"),
            Self::System => f.write_str("system"),
        }
    }
}
