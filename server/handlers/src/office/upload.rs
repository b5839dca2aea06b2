//! Receiving the import form, which holds a file, within limits.

use axum::body::{Body, Bytes};
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use multer::{Constraints, Multipart, SizeLimit};

use crate::pages::Answers;

/// The fields that say how a file is to be taken. The import gets them from its dry run.
pub const CHOICES: [&str; 8] =
    ["unit", "source", "complete", "file-requests", "date-order", "sheet", "encoding", "columns"];
/// The most bytes in one of those fields.
const MAX_CHOICE: u64 = 4000;
/// The most bytes of all those fields and the multipart framing.
const BESIDE_THE_FILE: u64 = 64 * 1024;

/// The form as it was sent.
#[derive(Default)]
pub struct Upload {
    pub answers: Answers,
    pub file: Bytes,
}

/// Reads the form. The file may have `limit` bytes.
pub async fn receive(headers: &HeaderMap, body: Body, limit: u64) -> multer::Result<Upload> {
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
    let whole_limit = limit + BESIDE_THE_FILE;
    let stated_length = header(CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
    if stated_length.is_some_and(|length| length > whole_limit) {
        return Err(multer::Error::StreamSizeExceeded { limit });
    }
    let sizes =
        SizeLimit::new().whole_stream(whole_limit).per_field(MAX_CHOICE).for_field("file", limit);
    let names = [&CHOICES[..], &["csrf", "submission", "file"]].concat();
    let constraints = Constraints::new().allowed_fields(names).size_limit(sizes);
    let boundary = multer::parse_boundary(header(CONTENT_TYPE).unwrap_or_default())?;
    let mut parts = Multipart::with_constraints(body.into_data_stream(), boundary, constraints);

    let mut upload = Upload::default();
    while let Some(field) = parts.next_field().await? {
        let Some(name) = field.name().map(str::to_owned) else { continue };
        if name == "file" {
            upload.file = field.bytes().await?;
        } else if !upload.answers.has(&name) {
            let text = String::from_utf8(field.bytes().await?.into());
            let text = text.map_err(|error| multer::Error::StreamReadFailed(Box::new(error)))?;
            upload.answers.0.push((name, text));
        }
    }
    Ok(upload)
}
