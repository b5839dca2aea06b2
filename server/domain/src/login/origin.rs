//! Where a password was typed. Wrong ones block that origin alone from the account (R8).

use std::fmt;
use std::net::{IpAddr, SocketAddr};

use cardpass_protocol::text::{MAX_NAME, line};

use crate::client_address::network;

/// A browser's address, or the client that a party names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    /// An IP address.
    Address(IpAddr),
    /// Any other name of a party's client, such as a MAC address.
    Name(String),
}

impl Origin {
    /// Reads a `Calling-Station-Id`. A port is left out, since a client picks a new one each time.
    pub fn of_client(text: &str) -> Option<Self> {
        let text = line(text, MAX_NAME).ok()?;
        // strongSwan writes `192.0.2.1[4500]`, and others `192.0.2.1=4500`.
        let without_port = text.split(['[', '=']).next().unwrap_or(text);
        let with_port = || text.parse().map(|socket: SocketAddr| socket.ip());
        Some(match without_port.parse().or_else(|_| with_port()) {
            Ok(address) => Self::Address(address),
            Err(_) => Self::Name(text.to_lowercase()),
        })
    }

    /// What its wrong passwords are counted under.
    pub(super) fn key(&self) -> String {
        match self {
            Self::Address(address) => network(*address).to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address(address) => address.fmt(f),
            Self::Name(name) => f.write_str(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_port_makes_no_other_client(address: IpAddr, port: u16) {
            let socket = SocketAddr::new(address, port).to_string();
            for text in [address.to_string(), format!("{address}[{port}]"), format!("{address}={port}"), socket] {
                prop_assert_eq!(Origin::of_client(&text), Some(Origin::Address(address)));
            }
        }

        #[test]
        fn a_mac_address_is_one_client_in_any_case(mac in "([0-9A-F]{2}[-:]){5}[0-9A-F]{2}") {
            prop_assert_eq!(Origin::of_client(&mac), Some(Origin::Name(mac.to_lowercase())));
        }
    }
}
