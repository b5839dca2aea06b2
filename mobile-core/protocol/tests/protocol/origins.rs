//! An issuer's origin has one spelling.

use cardpass_protocol::{Origin, OriginError};
use proptest::prelude::*;

use crate::support::seeded;

#[test]
fn every_spelling_of_an_origin_becomes_the_same_one() {
    for (typed, origin, host, port) in [
        ("HTTPS://ID.Example.org/", "https://id.example.org", "id.example.org", 443),
        ("https://id.example.org:443", "https://id.example.org", "id.example.org", 443),
        ("https://127.0.0.1:08443", "https://127.0.0.1:8443", "127.0.0.1", 8443),
        ("https://[0:0:0:0:0:0:0:1]", "https://[::1]", "::1", 443),
        ("https://[2001:DB8::1]:8443", "https://[2001:db8::1]:8443", "2001:db8::1", 8443),
    ] {
        let parsed: Origin = typed.parse().unwrap();
        assert_eq!(parsed.to_string(), origin);
        assert_eq!(parsed.host(), host);
        assert_eq!(parsed.port(), port);
    }
}

#[test]
fn an_address_that_is_no_bare_https_origin_says_why() {
    assert_eq!("http://example.org".parse::<Origin>(), Err(OriginError::NotHttps));
    for rest in ["", "a/b", "a@b", "a?b", "a#b", "a\\b", "a b", "a..b", "č.hr", "::1", "[a]"] {
        assert_eq!(format!("https://{rest}").parse::<Origin>(), Err(OriginError::Host), "{rest}");
    }
    for port in ["", "0", "65536", "+1", "-1", "x"] {
        assert_eq!(format!("https://a:{port}").parse::<Origin>(), Err(OriginError::Port), "{port}");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_host_and_port_read_back(host in "[a-z0-9-]{1,9}(\\.[a-z0-9]{1,9}){0,3}", port in 1u16..) {
        let origin: Origin = format!("https://{host}:{port}").parse().unwrap();
        prop_assert_eq!(origin.host(), host.as_str());
        prop_assert_eq!(origin.port(), port);
    }

    #[test]
    fn whatever_is_accepted_reads_back_from_its_own_spelling(
        text in ".*|https://.{0,8}|https://[aB1:.\\[\\]/]{0,8}",
    ) {
        if let Ok(origin) = text.parse::<Origin>() {
            prop_assert_eq!(origin.to_string().parse(), Ok(origin));
        }
    }
}
