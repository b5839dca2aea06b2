//! The file or URL off the host that keeps a copy of the checkpoints.

use std::fs::OpenOptions;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use cardpass_store::settings::SecretUrl;
use cardpass_system::files::FileError;
use reqwest::header::CONTENT_TYPE;
use reqwest::{Client, StatusCode};

use super::checkpoint::Checkpoint;
use crate::config::{Location, Settings};
use crate::fetch;

const TIMEOUT: Duration = Duration::from_secs(10);

/// Where the setting `checkpoints` points.
pub struct CheckpointSink(Link);

enum Link {
    File(PathBuf),
    Url(Client, SecretUrl),
}

/// Why a checkpoint was not copied. It never names the URL, which may hold a secret.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SinkError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("the URL in the setting checkpoints cannot be reached: {0:#}")]
    Unreachable(anyhow::Error),
    #[error("the URL in the setting checkpoints answered {0}")]
    Refused(StatusCode),
}

impl From<reqwest::Error> for SinkError {
    fn from(error: reqwest::Error) -> Self {
        Self::Unreachable(error.without_url().into())
    }
}

impl CheckpointSink {
    /// `None` if the operator named none.
    pub fn of(settings: &Settings) -> Result<Option<Self>, SinkError> {
        Ok(match &settings.audit.checkpoints {
            None => None,
            Some(Location::File(path)) => Some(Self(Link::File(settings.path(path)))),
            Some(Location::Url(url)) => {
                let client = fetch::webhook_client(TIMEOUT)?;
                Some(Self(Link::Url(client, url.clone())))
            }
        })
    }

    /// Adds the checkpoint to the file as one line, or posts that line to the URL.
    pub async fn tell(&self, checkpoint: &Checkpoint) -> Result<(), SinkError> {
        let line = serde_json::to_string(checkpoint).expect("a checkpoint is plain data") + "\n";
        match &self.0 {
            Link::File(path) => {
                let target = path.clone();
                let written = tokio::task::spawn_blocking(move || append(&target, line)).await;
                Ok(written.unwrap_or_else(|lost| Err(lost.into())).map_err(FileError::at(path))?)
            }
            Link::Url(client, url) => {
                let post = client.post(url.expose().clone());
                let answer =
                    post.header(CONTENT_TYPE, "application/json").body(line).send().await?;
                let status = answer.status();
                status.is_success().then_some(()).ok_or(SinkError::Refused(status))
            }
        }
    }
}

fn append(path: &Path, mut line: String) -> io::Result<()> {
    let mut file = OpenOptions::new().create(true).read(true).append(true).open(path)?;
    // A full disk may have left half a line, which must not spoil this one.
    let mut end = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut end)?;
    }
    if end != [b'\n'] {
        line.insert(0, '\n');
    }
    file.write_all(line.as_bytes())?;
    file.sync_data()
}
