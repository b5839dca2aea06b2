//! Reading the lists in a file or at a URL.

use std::path::PathBuf;
use std::time::Duration;

use cardpass_pki::Certificate;
use cardpass_pki::pem::{self, PemError};
use cardpass_pki::revocation::CLOCK_SKEW;
use cardpass_pki::revocation::crl::{Crl, CrlError, Packed};
use cardpass_store::InternalError;
use cardpass_system::clock::Time;
use cardpass_system::digest::sha256;
use cardpass_system::files::{self, FileError};

use crate::cards::revocation::lists::List;
use crate::fetch::{self, FetchError, Limits};

const LIMITS: Limits = Limits { time: Duration::from_mins(2), bytes: 128 * 1024 * 1024 };

/// A list that has been read and checked, and is not stored yet.
pub(in crate::cards) struct Download {
    pub list: List,
    pub entries: Packed,
}

/// Why no list was taken from a place.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SourceError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("{place}: {cause}")]
    Pem { place: String, cause: PemError },
    #[error("{place}: {cause}")]
    Crl { place: String, cause: CrlError },
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Whether a place is a URL, and not a file's path.
pub fn is_url(place: &str) -> bool {
    place.contains("://")
}

/// The bytes at a place.
pub async fn read(place: &str) -> Result<Vec<u8>, SourceError> {
    if is_url(place) {
        return Ok(fetch::get(place, LIMITS).await?);
    }
    let path = PathBuf::from(place);
    Ok(on_blocking_thread(move || files::read(&path, LIMITS.bytes)).await?)
}

/// The lists at a place that any of `signers` has issued. There is at least one.
pub(in crate::cards) async fn lists_at(
    place: &str,
    mut signers: Vec<Certificate>,
    now: Time,
) -> Result<Vec<Download>, SourceError> {
    let file = read(place).await?;
    let place = place.to_owned();
    signers.sort_by_key(Certificate::signer);
    signers.dedup_by_key(|certificate| certificate.signer());
    on_blocking_thread(move || lists_in(file, &place, &signers, now)).await
}

fn lists_in(
    file: Vec<u8>,
    place: &str,
    signers: &[Certificate],
    now: Time,
) -> Result<Vec<Download>, SourceError> {
    let unusable = |cause| SourceError::Crl { place: place.to_owned(), cause };
    let ders =
        pem::crls(file).map_err(|cause| SourceError::Pem { place: place.to_owned(), cause })?;
    let mut found = Vec::new();
    let mut why_none = CrlError::Unreadable;
    for der in ders {
        let crl = Crl::parse(&der).map_err(unusable)?;
        why_none = crl.foreign();
        for signer in signers.iter().filter(|signer| crl.is_issued_by(signer)) {
            // If a list from the future were stored, every true list would count as older.
            if crl.head.this_update > now + CLOCK_SKEW {
                return Err(unusable(CrlError::Early(crl.head.this_update)));
            }
            let entries = crl.pack().map_err(unusable)?;
            let list = List::new(signer.signer(), place, crl.head.clone(), sha256(&der), &entries);
            found.push(Download { list, entries });
        }
    }
    if found.is_empty() {
        return Err(unusable(why_none));
    }
    Ok(found)
}

/// Does long work on a thread that serves no request.
async fn on_blocking_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(|error| error.try_into_panic()) {
        Ok(done) => done,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        Err(Err(_runtime_is_ending)) => std::future::pending().await,
    }
}
