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
pub struct CheckpointSink(Target);

enum Target {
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
    /// The sink that the settings name, if they name one.
    pub fn of(settings: &Settings) -> Result<Option<Self>, SinkError> {
        let target = match &settings.audit.checkpoints {
            None => return Ok(None),
            Some(Location::File(path)) => Target::File(settings.path(path)),
            Some(Location::Url(url)) => Target::Url(fetch::webhook_client(TIMEOUT)?, url.clone()),
        };
        Ok(Some(Self(target)))
    }

    /// Adds the checkpoint to the file as one line, or posts that line to the URL.
    pub async fn send(&self, checkpoint: &Checkpoint) -> Result<(), SinkError> {
        let line = serde_json::to_string(checkpoint).expect("a checkpoint is plain data") + "\n";
        match &self.0 {
            Target::File(path) => {
                let file = path.clone();
                let task = tokio::task::spawn_blocking(move || append_line(&file, line));
                let written = task.await.unwrap_or_else(|error| Err(error.into()));
                written.map_err(FileError::at(path))?;
            }
            Target::Url(client, url) => {
                let post = client.post(url.expose().clone());
                let post = post.header(CONTENT_TYPE, "application/json").body(line);
                let status = post.send().await?.status();
                if !status.is_success() {
                    return Err(SinkError::Refused(status));
                }
            }
        }
        Ok(())
    }
}

fn append_line(path: &Path, mut line: String) -> io::Result<()> {
    let mut file = OpenOptions::new().create(true).read(true).append(true).open(path)?;
    // A full disk may have left half a line, which must not spoil this one.
    let mut last_byte = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last_byte)?;
    }
    if last_byte != [b'\n'] {
        line.insert(0, '\n');
    }
    file.write_all(line.as_bytes())?;
    file.sync_data()
}
