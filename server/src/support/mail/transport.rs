//! The connection to the mail server that the settings describe.

use anyhow::{Context, Result};
use lettre::transport::smtp::client::{Certificate, CertificateStore, Tls, TlsParameters};
use lettre::{AsyncSmtpTransport, Tokio1Executor};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use crate::support::files;
use crate::support::settings::Settings;

const MAX_CA_FILE: u64 = 1 << 20;

pub fn transport(settings: &Settings) -> Result<AsyncSmtpTransport<Tokio1Executor>> {
    let url = settings.smtp.expose();
    let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url.as_str())?;
    let Some(path) = &settings.smtp_ca else { return Ok(builder.build()) };
    let (path, host) = (settings.path(path), url.host_str().unwrap_or_default());
    let bytes = files::read_pem(&path, MAX_CA_FILE)?;
    let cas = match bytes.first() {
        Some(0x30) => Ok(vec![bytes.into()]),
        _ => CertificateDer::pem_slice_iter(&bytes).collect(),
    };
    let unusable = || {
        let remedy = "convert a PKCS #7 bundle with `openssl pkcs7 -print_certs`";
        format!("{} (smtp_ca) holds no certificate in PEM or DER; {remedy}", path.display())
    };
    let mut tls = TlsParameters::builder(host.into()).certificate_store(CertificateStore::None);
    for ca in
        cas.ok().filter(|all: &Vec<CertificateDer<'_>>| !all.is_empty()).with_context(unusable)?
    {
        tls = tls.add_root_certificate(Certificate::from_der(ca.to_vec())?);
    }
    let tls = tls.build().with_context(unusable)?;
    Ok(builder
        .tls(if url.scheme() == "smtps" { Tls::Wrapper(tls) } else { Tls::Required(tls) })
        .build())
}
