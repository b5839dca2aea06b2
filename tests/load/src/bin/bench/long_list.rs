//! What a long revocation list costs: its loading, verification meanwhile, and a card login.

use std::fs;
use std::net::Ipv4Addr;
use std::process::Stdio;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cardpass_domain::config::Settings;
use cardpass_load::{Installation, Member, Process};
use cardpass_system::digest::sha256;
use rcgen::{
    BasicConstraints, CertificateParams, CertificateRevocationListParams, CertifiedIssuer, DnType,
    IsCa, KeyIdMethod, KeyPair, KeyUsagePurpose, RevocationReason, RevokedCertParams, SerialNumber,
    date_time_ymd,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;

use crate::phase::{self, Outcome, Plan, Shared};

const LOGINS: usize = 301;
/// Long enough for the command to load the list, and for the server to read its file too.
const MEANWHILE: Plan =
    Plan { connections: 64, lasts: Duration::from_secs(15), rate: Some(2000.0) };

/// What a long revocation list was measured to cost.
pub struct Costs {
    pub load: Duration,
    pub load_mib: f64,
    pub meanwhile: Outcome,
    /// The median with an empty list, and with the long one.
    pub login_ms: [f64; 2],
}

type Ca = CertifiedIssuer<'static, KeyPair>;

pub async fn measure(installation: &Installation, driver: &Shared, entries: u32) -> Result<Costs> {
    let ca = authority()?;
    let other = authority()?;
    let file = |name: &str, content: String| {
        let path = installation.data.join(name);
        fs::write(&path, content)?;
        anyhow::Ok(path.display().to_string())
    };
    let certificate = file("ca.pem", ca.pem())?;
    let long = file("long.crl", list(&ca, entries)?)?;
    let others = file("other.pem", other.pem())?;
    let empty = file("empty.crl", list(&other, 0)?)?;
    installation.run(&["trust", "add", &others, "--any-policy", "--crl", &empty])?;

    let mut command =
        installation.command(&["trust", "add", &certificate, "--any-policy", "--crl", &long]);
    let loading = std::thread::spawn(move || {
        let start = Instant::now();
        let peak_mib = Process::watch(command.stdout(Stdio::null()))?;
        anyhow::Ok((start.elapsed(), peak_mib))
    });
    let meanwhile = phase::run(driver, MEANWHILE).await?;
    let (load, load_mib) = loading.join().expect("it does not panic")?;

    let port = Settings::load(&installation.data)?.issuer.card_url.port();
    let good = [card(installation, &other, u32::MAX)?, card(installation, &ca, u32::MAX)?];
    let login_ms = login_ms(port, &good).await?;
    ensure!(
        !log_in(port, &card(installation, &ca, entries - 1)?).await?,
        "a listed card logged in"
    );
    for file in [certificate, others] {
        installation.run(&["trust", "remove", &file])?;
    }
    Ok(Costs { load, load_mib, meanwhile, login_ms })
}

fn authority() -> Result<Ca> {
    let mut params = CertificateParams::default();
    let key = KeyPair::generate()?;
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.distinguished_name.push(DnType::CommonName, hex::encode(sha256(key.public_key_raw())));
    Ok(Ca::self_signed(params, key)?)
}

fn serial(number: u32) -> SerialNumber {
    SerialNumber::from_slice(&sha256(&number.to_be_bytes())[..16])
}

/// In PEM, the larger form.
fn list(ca: &Ca, entries: u32) -> Result<String> {
    let issued = date_time_ymd(2025, 1, 1);
    let revoked = (0..entries).map(|number| RevokedCertParams {
        serial_number: serial(number),
        revocation_time: issued,
        reason_code: Some(RevocationReason::Superseded),
        invalidity_date: None,
    });
    let params = CertificateRevocationListParams {
        this_update: issued,
        next_update: date_time_ymd(2999, 1, 1),
        crl_number: u64::from(entries).into(),
        issuing_distribution_point: None,
        revoked_certs: revoked.collect(),
        key_identifier_method: KeyIdMethod::Sha256,
    };
    Ok(params.signed_by(ca)?.pem()?)
}

fn card(installation: &Installation, ca: &Ca, number: u32) -> Result<TlsConnector> {
    let mut params = CertificateParams::default();
    let key = KeyPair::generate()?;
    let id = format!("PNO{}", Member(1).national_id());
    params.distinguished_name.push(DnType::from_oid(&[2, 5, 4, 5]), id);
    params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
    params.serial_number = Some(serial(number));
    let chain = vec![params.signed_by(&key, ca)?.der().clone()];
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_slice(&installation.tls_ca()?)?)?;
    let tls =
        ClientConfig::builder_with_provider(rustls::crypto::aws_lc_rs::default_provider().into())
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots)
            .with_client_auth_cert(chain, PrivateKeyDer::Pkcs8(key.serialize_der().into()))?;
    Ok(Arc::new(tls).into())
}

/// The two take turns, so that a machine whose speed changes favours neither.
async fn login_ms(port: u16, cards: &[TlsConnector; 2]) -> Result<[f64; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for turn in 0..LOGINS * 2 {
        let start = Instant::now();
        ensure!(log_in(port, &cards[turn % 2]).await?, "a good card was refused");
        times[turn % 2].push(start.elapsed());
    }
    Ok(times.map(|mut times| times.select_nth_unstable(LOGINS / 2).1.as_secs_f64() * 1000.0))
}

/// Logs in at the card port, and returns whether the answer has a ticket.
async fn log_in(port: u16, card: &TlsConnector) -> Result<bool> {
    let socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await?;
    socket.set_nodelay(true)?;
    let mut stream = card.connect(Ipv4Addr::LOCALHOST.into(), socket).await?;
    let mut answer = String::new();
    let request = format!("GET /?browser={} HTTP/1.1\r\nHost: x\r\n\r\n", "0".repeat(64));
    stream.write_all(request.as_bytes()).await?;
    stream.read_to_string(&mut answer).await?;
    Ok(answer.contains("ticket="))
}
