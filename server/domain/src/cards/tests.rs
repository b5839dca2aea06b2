//! No damaged certificate passes the check. `cardpass-pki` tests the parsers themselves.

use std::sync::LazyLock;

use cardpass_pki::Certificate;
use cardpass_pki::profile::Profile;
use cardpass_system::clock::Time;
use proptest::prelude::*;
use proptest::sample::Index;
use rcgen::{CertificateParams, KeyPair};

use super::inspect::inspect_alone;

const NOW: Time = Time(1_767_225_600_000);

/// A self-signed certificate with many of the fields that the check reads.
static ORIGINAL: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut params = CertificateParams::new(["ca.example".into()]).unwrap();
    params.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Constrained(1));
    params.extended_key_usages = vec![rcgen::ExtendedKeyUsagePurpose::ClientAuth];
    params.crl_distribution_points =
        vec![rcgen::CrlDistributionPoint { uris: vec!["http://ca.example".into()] }];
    let upn = (vec![1, 3, 6, 1, 4, 1, 311, 20, 2, 3], "1@ca.example".into());
    params.subject_alt_names.push(rcgen::SanType::OtherName(upn));
    params.distinguished_name.push(rcgen::DnType::from_oid(&[2, 5, 4, 5]), "PNOHR-12345678903");
    let key = KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap();
    params.self_signed(&key).unwrap().der().to_vec()
});

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn a_damaged_certificate_is_refused_even_if_it_is_trusted(
        kind in 0_u8..12,
        at: Index,
        bits in 1_u8..,
    ) {
        let mut bytes = ORIGINAL.clone();
        let at = at.index(bytes.len());
        match kind {
            0 => {
                bytes.remove(at);
            }
            1 => bytes.insert(at, bits),
            2 => bytes.truncate(at),
            _ => bytes[at] ^= bits,
        }
        if let Ok(certificate) = Certificate::parse(&bytes) {
            let chain = [bytes];
            let profile = Profile::default();
            let inspecting = inspect_alone(&chain, vec![certificate], &profile, None, NOW);
            let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
            prop_assert!(!runtime.block_on(inspecting).unwrap().reasons.is_empty());
        }
    }
}
