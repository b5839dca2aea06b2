//! Certificates and revocation lists as people bring them: DER, PEM or bare base64, alone or in
//! a PKCS #7 bundle.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use cardpass_system::encoding::{self, NotText};

use crate::der::{self, EXPLICIT_0, EXPLICIT_1, INTEGER, OID, SEQUENCE};

const BUNDLE_LABELS: [&str; 2] = ["PKCS7", "CMS"];

/// What a file is read for.
struct Wanted {
    name: &'static str,
    /// The labels of its PEM blocks.
    labels: &'static [&'static str],
    /// The identifier octet of the field that holds it in a bundle.
    identifier: u8,
}

const CERTIFICATE: Wanted = Wanted {
    name: "certificate",
    labels: &["CERTIFICATE", "X509 CERTIFICATE", "TRUSTED CERTIFICATE"],
    identifier: EXPLICIT_0,
};
const CRL: Wanted =
    Wanted { name: "revocation list", labels: &["X509 CRL", "CRL"], identifier: EXPLICIT_1 };

/// Why a file gave nothing.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum PemError {
    #[error("it holds no {0} in PEM or DER")]
    Nothing(&'static str),
    #[error("it holds a PEM block of the kind {found:?}, but no {wanted}")]
    Other { wanted: &'static str, found: String },
    #[error("its PEM block number {0} is cut off or damaged")]
    Damaged(usize),
    #[error("it begins as DER, but is cut off or damaged")]
    CutOff,
    #[error("it is a PKCS #7 bundle without a {0}")]
    NotInBundle(&'static str),
    #[error(transparent)]
    NotText(#[from] NotText),
}

/// The DER of each certificate in a file.
pub fn certificates(file: Vec<u8>) -> Result<Vec<Vec<u8>>, PemError> {
    read(file, &CERTIFICATE)
}

/// The DER of each revocation list in a file.
pub fn crls(file: Vec<u8>) -> Result<Vec<Vec<u8>>, PemError> {
    read(file, &CRL)
}

fn read(file: Vec<u8>, wanted: &Wanted) -> Result<Vec<Vec<u8>>, PemError> {
    let blocks = blocks(file, wanted)?.into_iter();
    let found = blocks.flat_map(|block| bundled(&block, wanted).unwrap_or_else(|| vec![block]));
    let found: Vec<_> = found.collect();
    if found.is_empty() {
        return Err(PemError::NotInBundle(wanted.name));
    }
    Ok(found)
}

/// What a PKCS #7 bundle holds of the wanted kind, if this is a bundle.
fn bundled(mut block: &[u8], wanted: &Wanted) -> Option<Vec<Vec<u8>>> {
    const SET: u8 = 0x31;
    let content_info = &mut der::take_ber(&mut block, SEQUENCE)?.content;
    der::take_ber(content_info, OID)?;
    let content = &mut der::take_ber(content_info, EXPLICIT_0)?.content;
    let fields = &mut der::take_ber(content, SEQUENCE)?.content;
    for skipped in [INTEGER, SET, SEQUENCE] {
        der::take_ber(fields, skipped)?;
    }
    if wanted.identifier != EXPLICIT_0 {
        let _certificates = der::take_ber(fields, EXPLICIT_0);
    }
    let mut items = der::take_ber(fields, wanted.identifier).map_or(&[][..], |set| set.content);
    let next_item = || Some(der::take_ber(&mut items, SEQUENCE)?.whole.to_vec());
    Some(std::iter::from_fn(next_item).collect())
}

fn blocks(file: Vec<u8>, wanted: &Wanted) -> Result<Vec<Vec<u8>>, PemError> {
    // This is DER: a sequence of more than 127 bytes, as every signed item is. No text begins so.
    if let [SEQUENCE, 0x80..=0x84, ..] = file[..] {
        return split(file).ok_or(PemError::CutOff);
    }
    let file = encoding::unmarked(&file)?;
    // Remarks between the blocks may be in any encoding.
    let blocks = file.utf8_chunks().flat_map(|chunk| chunk.valid().split("-----BEGIN ").skip(1));
    let mut found = Vec::new();
    let mut other = None;
    for (number, block) in (1..).zip(blocks) {
        let (label, rest) = block.split_once("-----").ok_or(PemError::Damaged(number))?;
        if wanted.labels.contains(&label) || BUNDLE_LABELS.contains(&label) {
            let body = rest.split_once("-----END ").and_then(|(body, _)| decode(body));
            found.push(body.ok_or(PemError::Damaged(number))?);
        } else {
            other = Some(label.chars().take(40).collect());
        }
    }
    if !found.is_empty() {
        return Ok(found);
    }
    if let Some(label) = other {
        return Err(PemError::Other { wanted: wanted.name, found: label });
    }
    let bare = str::from_utf8(&file).ok().and_then(decode);
    Ok(vec![bare.ok_or(PemError::Nothing(wanted.name))?])
}

fn decode(body: &str) -> Option<Vec<u8>> {
    // Decoded as it is read, so that a large list is not copied once more.
    let mut der = Vec::with_capacity(body.len() / 4 * 3);
    let mut pending = String::new();
    for word in body.split_whitespace() {
        pending.push_str(word);
        let whole = pending.len() / 4 * 4;
        BASE64.decode_vec(pending.get(..whole)?, &mut der).ok()?;
        pending.drain(..whole);
    }
    BASE64.decode_vec(pending, &mut der).ok()?;
    // OpenSSL adds its own trust settings after a "trusted certificate".
    der.truncate(der::take_ber(&mut &der[..], SEQUENCE)?.whole.len());
    Some(der)
}

/// Splits DER items that were concatenated, perhaps with a line ending after each.
fn split(mut file: Vec<u8>) -> Option<Vec<Vec<u8>>> {
    let mut rest = &file[..];
    let mut later = Vec::new();
    let first = der::take_ber(&mut rest, SEQUENCE)?.whole.len();
    while let Some(next) = rest.iter().position(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
        rest = &rest[next..];
        later.push(der::take_ber(&mut rest, SEQUENCE)?.whole.to_vec());
    }
    file.truncate(first);
    Some(std::iter::once(file).chain(later).collect())
}
