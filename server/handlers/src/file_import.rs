//! Reading and importing a file that came over HTTP, for the office and the management API.

use std::time::Duration;

use axum::body::Bytes;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::import::{Imported, PreparedImport};
use cardpass_admin::provisioning::file::{self, Options};
use cardpass_domain::AppState;
use cardpass_domain::i18n::Message;
use cardpass_store::InternalError;
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::task::spawn_blocking;
use tokio::time::timeout;

/// How long a file may take to arrive.
pub const UPLOAD_TIMEOUT: Duration = Duration::from_mins(5);
/// How long a file waits for its turn.
const MAX_WAIT: Duration = Duration::from_secs(30);

static TURNS: Semaphore = Semaphore::const_new(1);

/// A file and its people lie in memory, so a node works on one file at a time.
pub struct Turn {
    _permit: SemaphorePermit<'static>,
}

/// What came of a file.
pub struct Outcome {
    /// What was stored or would be, or why not.
    pub imported: Result<Imported, AdminError>,
    /// What was left out or inferred.
    pub notes: Vec<Message>,
}

impl Turn {
    /// Waits until no other file is being worked on.
    pub async fn take() -> Result<Self, InternalError> {
        match timeout(MAX_WAIT, TURNS.acquire()).await {
            Ok(Ok(permit)) => Ok(Self { _permit: permit }),
            _ => Err(InternalError::Busy),
        }
    }

    /// Reads a file and runs its import.
    pub async fn import(
        self,
        app: &AppState,
        import: &PreparedImport,
        bytes: Bytes,
        options: Options,
    ) -> Outcome {
        let country = app.settings().issuer.country.clone();
        let now = app.now();
        let read = move || file::read(&bytes, &options, &country, now, &mut |_| ());
        let error = match spawn_blocking(read).await {
            Ok(Ok(reading)) => {
                let notes = reading.notes.clone();
                return Outcome { imported: import.run(reading, &mut |_, _, _| ()).await, notes };
            }
            Ok(Err(problems)) => AdminError::Import(problems.into()),
            Err(_) => InternalError::Busy.into(),
        };
        Outcome { imported: Err(error), notes: Vec::new() }
    }
}
