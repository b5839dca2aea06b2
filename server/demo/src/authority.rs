//! A certification authority that issues virtual cards and revocation lists.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::Result;
use cardpass_protocol::secret::random;
use cardpass_system::clock::Time;
use cardpass_system::digest::sha256;
use rcgen::{
    BasicConstraints, Certificate, CertificateParams, CertificateRevocationListParams,
    CertifiedIssuer, DistinguishedName, DnType, ExtendedKeyUsagePurpose, IsCa, KeyIdMethod,
    KeyPair, KeyUsagePurpose, RevocationReason, RevokedCertParams, SerialNumber,
};
use time::OffsetDateTime;

const YEAR: Duration = Duration::from_hours(24 * 365);
const SURNAME: [u64; 4] = [2, 5, 4, 4];
const SERIAL_NUMBER: [u64; 4] = [2, 5, 4, 5];
const GIVEN_NAME: [u64; 4] = [2, 5, 4, 42];

/// A CA whose key lives in memory.
pub struct TestCa {
    issuer: CertifiedIssuer<'static, KeyPair>,
    serial: SerialNumber,
    revoked: Mutex<Vec<RevokedCertParams>>,
}

/// A specimen person.
#[derive(Debug, Clone, Copy)]
pub struct Holder {
    /// The national id, such as `HR-12345678903`.
    pub id: &'static str,
    /// The given name on the card.
    pub given_name: &'static str,
    /// The family name on the card.
    pub family_name: &'static str,
    /// The e-mail address that the issuer records.
    pub email: &'static str,
}

/// A certificate with its private key.
pub struct Card {
    /// What the card presents.
    pub certificate: Certificate,
    /// What a real card would never give out.
    pub key: KeyPair,
    serial: SerialNumber,
}

impl TestCa {
    /// A self-signed CA.
    pub fn new(name: &str) -> Result<Self> {
        let serial = random_serial();
        let params = ca_params(name, &serial);
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate()?)?;
        Ok(Self { issuer, serial, revoked: Mutex::default() })
    }

    /// A CA below this one.
    pub fn subordinate(&self, name: &str) -> Result<Self> {
        self.subordinate_with(name, |_| {})
    }

    /// [`TestCa::subordinate`], with changes.
    pub fn subordinate_with(
        &self,
        name: &str,
        alter: impl FnOnce(&mut CertificateParams),
    ) -> Result<Self> {
        let serial = random_serial();
        let mut params = ca_params(name, &serial);
        alter(&mut params);
        let issuer = CertifiedIssuer::signed_by(params, KeyPair::generate()?, &self.issuer)?;
        Ok(Self { issuer, serial, revoked: Mutex::default() })
    }

    /// Its certificate.
    pub fn pem(&self) -> String {
        self.issuer.pem()
    }

    /// A certificate for logging in, after ETSI EN 319 412-1.
    pub fn card(&self, holder: Holder) -> Result<Card> {
        self.card_with(holder, |_| {})
    }

    /// The certificate that the same card has for signing.
    pub fn signing_card(&self, holder: Holder) -> Result<Card> {
        self.card_with(holder, |params| {
            params.key_usages = vec![KeyUsagePurpose::ContentCommitment];
            params.extended_key_usages.clear();
        })
    }

    /// A certificate that ran out a month ago.
    pub fn expired_card(&self, holder: Holder) -> Result<Card> {
        self.card_with(holder, |params| params.not_after = OffsetDateTime::now_utc() - YEAR / 12)
    }

    /// [`TestCa::card`], with changes.
    pub fn card_with(
        &self,
        holder: Holder,
        alter: impl FnOnce(&mut CertificateParams),
    ) -> Result<Card> {
        let mut params = params(&format!("{} {}", holder.given_name, holder.family_name));
        let name = &mut params.distinguished_name;
        name.push(DnType::CountryName, &holder.id[..2]);
        name.push(DnType::from_oid(&SURNAME), holder.family_name);
        name.push(DnType::from_oid(&GIVEN_NAME), holder.given_name);
        name.push(DnType::from_oid(&SERIAL_NUMBER), format!("PNO{}", holder.id));
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ClientAuth];
        let serial = random_serial();
        params.serial_number = Some(serial.clone());
        alter(&mut params);
        let key = KeyPair::generate()?;
        Ok(Card { certificate: params.signed_by(&key, &self.issuer)?, key, serial })
    }

    /// Puts a card on every later list.
    pub fn revoke(&self, card: &Card, reason: RevocationReason) {
        self.revoked().push(RevokedCertParams {
            serial_number: card.serial.clone(),
            revocation_time: OffsetDateTime::now_utc() - Duration::from_hours(1),
            reason_code: Some(reason),
            invalidity_date: None,
        });
    }

    /// Puts so many cards that it never issued on every later list.
    pub fn revoke_strangers(&self, count: u32) {
        let entries = (0..count).map(|number| RevokedCertParams {
            serial_number: SerialNumber::from_slice(&sha256(&number.to_be_bytes())[..16]),
            revocation_time: OffsetDateTime::now_utc() - YEAR,
            reason_code: Some(RevocationReason::Superseded),
            invalidity_date: None,
        });
        self.revoked().extend(entries);
    }

    /// Takes a card off every later list.
    pub fn release(&self, card: &Card) {
        self.revoked().retain(|entry| entry.serial_number != card.serial);
    }

    /// Its own certificate and key, as if it were a card: to be revoked, or sent along.
    pub fn as_card(&self) -> Result<Card> {
        let key = KeyPair::from_pem(&self.issuer.key().serialize_pem())?;
        Ok(Card { certificate: self.issuer.as_ref().clone(), key, serial: self.serial.clone() })
    }

    /// A revocation list in PEM.
    pub fn crl(&self, issued: Time, lifetime: Duration) -> Result<String> {
        self.crl_with(issued, lifetime, |_| {})
    }

    /// [`TestCa::crl`], with changes.
    pub fn crl_with(
        &self,
        issued: Time,
        lifetime: Duration,
        alter: impl FnOnce(&mut CertificateRevocationListParams),
    ) -> Result<String> {
        let this_update = OffsetDateTime::from_unix_timestamp(issued.0 / 1000)?;
        let mut list = CertificateRevocationListParams {
            this_update,
            next_update: this_update + lifetime,
            crl_number: issued.0.unsigned_abs().into(),
            issuing_distribution_point: None,
            revoked_certs: self.revoked().clone(),
            key_identifier_method: KeyIdMethod::Sha256,
        };
        alter(&mut list);
        Ok(list.signed_by(&self.issuer)?.pem()?)
    }

    fn revoked(&self) -> MutexGuard<'_, Vec<RevokedCertParams>> {
        self.revoked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn params(name: &str) -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, name);
    params.not_before = OffsetDateTime::now_utc() - YEAR;
    params.not_after = OffsetDateTime::now_utc() + YEAR * 4;
    params
}

fn random_serial() -> SerialNumber {
    SerialNumber::from_slice(&random::<16>())
}

fn ca_params(name: &str, serial: &SerialNumber) -> CertificateParams {
    let mut params = params(name);
    params.serial_number = Some(serial.clone());
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    params
}

impl Holder {
    /// The demo's card holder.
    pub const SPECIMEN: Self = Self {
        id: "HR-12345678903",
        given_name: "Ana",
        family_name: "Specimen",
        email: "ana@example.org",
    };
}
