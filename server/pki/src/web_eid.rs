//! Web eID's authentication token: a certificate, and its key's signature over origin and
//! challenge.

use aws_lc_rs::digest::{self, SHA256, SHA384, SHA512};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use rustls::pki_types::alg_id;
use serde::Deserialize;

use crate::certificate::Certificate;
use crate::der::{self, INTEGER, SEQUENCE};

/// Why a token proved nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum WebEidError {
    #[error("it is no Web eID token of format 1")]
    Malformed,
    #[error("its algorithm is not accepted")]
    Algorithm,
    #[error("its signature is not the certificate's over this origin and challenge")]
    Signature,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Token {
    unverified_certificate: String,
    algorithm: String,
    signature: String,
    format: String,
}

/// Checks a token's signature, and returns its certificate in DER.
pub fn verify(token: &str, origin: &str, challenge: &str) -> Result<Vec<u8>, WebEidError> {
    let token: Token = serde_json::from_str(token).or(Err(WebEidError::Malformed))?;
    // A later minor version only adds fields.
    if token.format.split('.').next() != Some("web-eid:1") {
        return Err(WebEidError::Malformed);
    }
    let decode = |text| BASE64.decode(text).or(Err(WebEidError::Malformed));
    let der = decode(&token.unverified_certificate)?;
    let mut signature = decode(&token.signature)?;
    let certificate = Certificate::parse(&der).or(Err(WebEidError::Malformed))?;
    let (hash, algorithm) = match token.algorithm.as_str() {
        "ES256" => (&SHA256, alg_id::ECDSA_SHA256),
        "ES384" => (&SHA384, alg_id::ECDSA_SHA384),
        "ES512" => (&SHA512, alg_id::ECDSA_SHA512),
        "PS256" => (&SHA256, alg_id::RSA_PSS_SHA256),
        "PS384" => (&SHA384, alg_id::RSA_PSS_SHA384),
        "PS512" => (&SHA512, alg_id::RSA_PSS_SHA512),
        "RS256" => (&SHA256, alg_id::RSA_PKCS1_SHA256),
        "RS384" => (&SHA384, alg_id::RSA_PKCS1_SHA384),
        "RS512" => (&SHA512, alg_id::RSA_PKCS1_SHA512),
        _ => return Err(WebEidError::Algorithm),
    };
    if token.algorithm.starts_with("ES") {
        signature = ecdsa_in_der(&signature);
    }
    let hashes =
        [origin, challenge].map(|text| digest::digest(hash, text.as_bytes()).as_ref().to_vec());
    if !der::is_signed(certificate.public_key(), &algorithm, &hashes.concat(), &signature) {
        return Err(WebEidError::Signature);
    }
    Ok(der)
}

/// Converts an ECDSA signature to DER. The token has its two numbers side by side.
fn ecdsa_in_der(signature: &[u8]) -> Vec<u8> {
    let integer = |octets| match der::serial(octets) {
        positive @ [..0x80, ..] => der::write(INTEGER, &[positive]),
        other => der::write(INTEGER, &[&[0], other]),
    };
    let (r, s) = signature.split_at(signature.len() / 2);
    der::write(SEQUENCE, &[&integer(r), &integer(s)])
}
