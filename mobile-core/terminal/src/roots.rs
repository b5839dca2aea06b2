//! Reading a file of CA certificates, however it was saved or pasted.

use cardpass_core::PlatformError;
use reqwest::{Certificate, Client};

const BEGIN: &str = "-----BEGIN CERTIFICATE-----";
const END: &str = "-----END CERTIFICATE-----";

/// The first bytes of a DER sequence of 256 to 65,535 bytes, such as a certificate.
const DER_START: &[u8] = &[0x30, 0x82];

/// Reads one certificate in DER, or any number in PEM.
pub fn read(file: &[u8]) -> Result<Vec<Certificate>, PlatformError> {
    let roots = if file.starts_with(DER_START) {
        Certificate::from_der(file).ok().map(|root| vec![root])
    } else {
        from_pem(file)
    };
    // reqwest parses certificates only when it builds a client. If that were left to the first
    // request, a damaged one would be reported as a failure of the network.
    let is_usable =
        |roots: &Vec<Certificate>| Client::builder().tls_certs_only(roots.clone()).build().is_ok();
    let fault = match roots {
        Some(roots) if roots.is_empty() => "holds no certificate in PEM or DER",
        Some(roots) if is_usable(&roots) => return Ok(roots),
        _ => "has a certificate that is cut off or damaged; copy it again",
    };
    Err(PlatformError::Failed(format!("the CA file {fault}")))
}

fn from_pem(file: &[u8]) -> Option<Vec<Certificate>> {
    // PEM is printable ASCII, so this also undoes UTF-16, byte-order marks and any line ends.
    let text: String =
        file.iter().filter(|byte| matches!(byte, b' '..=b'~')).map(|&byte| byte as char).collect();
    let read_block = |block: &str| {
        let (body, _) = block.split_once(END)?;
        let base64 = body.replace(' ', "");
        let pem = format!("{BEGIN}\n{base64}\n{END}\n");
        Certificate::from_pem_bundle(pem.as_bytes()).ok()?.pop()
    };
    text.split(BEGIN).skip(1).map(read_block).collect()
}
