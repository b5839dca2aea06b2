//! What the operator supplies in the folder `pages`: a logo, documents and languages.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::Path;

use cardpass_system::encoding;
use cardpass_system::files::{self, FileError};

use super::languages::{Language, Languages};
use crate::config::Settings;

const MAX_FILE: u64 = 1024 * 1024;
const MAX_FILES: usize = 200;

/// A text that the issuer may put in the place of the built-in one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Document {
    Terms,
    Practice,
    Help,
}

/// The folder's content, as it was when the process started.
pub struct IssuerPages {
    /// The built-in ones and the issuer's.
    pub languages: Languages,
    /// A media type and the picture.
    pub logo: Option<(&'static str, Vec<u8>)>,
    /// The web app's picture on a home screen, as PNG.
    pub app_icon: Option<Vec<u8>>,
    /// The content of the file that the setting of this name gives.
    pub password_words: String,
    documents: BTreeMap<(Document, String), String>,
}

impl IssuerPages {
    /// A folder that does not exist is an empty one. A file that would go unused is an error.
    pub fn read(settings: &Settings) -> Result<Self, FileError> {
        let folder = settings.path(&settings.issuer.pages);
        let (mut logo, mut documents, mut own) = (None, BTreeMap::new(), Vec::new());
        let mut app_icon = None;
        for name in names(&folder).map_err(FileError::at(&folder))? {
            let path = folder.join(&name);
            let read = || files::read(&path, MAX_FILE);
            let text = || read_text(&path);
            let (stem, kind) = name.rsplit_once('.').unwrap_or((&name, ""));
            let name = format!("{stem}.{}", kind.to_ascii_lowercase());
            let document = match Vec::from_iter(name.split('.'))[..] {
                ["logo", _] if logo.is_some() => return Err(refuse(&path, "there are two logos")),
                ["logo", kind @ ("svg" | "png")] => {
                    let found = picture(kind, read()?);
                    logo =
                        Some(found.ok_or_else(|| refuse(&path, "it is no picture of that kind"))?);
                    continue;
                }
                ["app-icon", "png"] => {
                    let icon = Some(read()?).filter(|bytes| is_app_icon(bytes));
                    let cause = "it must be a PNG of 512 by 512 pixels";
                    app_icon = Some(icon.ok_or_else(|| refuse(&path, cause))?);
                    continue;
                }
                [tag, "ftl"] => {
                    own.push((tag.to_owned(), text()?));
                    continue;
                }
                ["terms", tag, "md"] => (Document::Terms, tag.to_owned()),
                ["practice", tag, "md"] => (Document::Practice, tag.to_owned()),
                ["help", tag, "md"] => (Document::Help, tag.to_owned()),
                _ => return Err(refuse(&path, NAMES)),
            };
            documents.insert(document, text()?);
        }
        let languages = Languages::new(&own, &settings.issuer.language);
        let languages = languages.map_err(|cause| refuse(&folder, &cause))?;
        if let Some((_, tag)) = documents.keys().find(|(_, tag)| languages.find(tag).is_none()) {
            return Err(refuse(
                &folder,
                &format!("a document is in {tag:?}, which needs {tag}.ftl"),
            ));
        }
        let words =
            settings.passwords.password_words.as_ref().map(|file| read_text(&settings.path(file)));
        let password_words = words.transpose()?.unwrap_or_default();
        Ok(Self { languages, logo, app_icon, password_words, documents })
    }

    /// The issuer's own text in Markdown, and its language: the one wanted, or else the issuer's,
    /// or else any. So a built-in translation never stands in for the issuer's own words.
    pub fn document(&self, which: Document, wanted: &Language) -> Option<(&str, &str)> {
        let preferred = [wanted.tag(), self.languages.or_default(None).tag()];
        let rank =
            |tag: &str| preferred.iter().position(|it| *it == tag).unwrap_or(preferred.len());
        let all = self.documents.iter().filter(|((document, _), _)| *document == which);
        all.map(|((_, tag), text)| (text.as_str(), tag.as_str())).min_by_key(|(_, tag)| rank(tag))
    }
}

const NAMES: &str = "a file here must be logo.svg, logo.png, app-icon.png, LANGUAGE.ftl, \
                     terms.LANGUAGE.md, practice.LANGUAGE.md or help.LANGUAGE.md";

fn refuse(path: &Path, cause: &str) -> FileError {
    FileError::at(path)(io::Error::other(cause))
}

fn read_text(path: &Path) -> Result<String, FileError> {
    let text = files::read_text(path, MAX_FILE)?.replace("\r\n", "\n").replace('\r', "\n");
    let is_text = !text.trim().is_empty() && !text.contains('\0');
    is_text
        .then(|| text.trim().to_owned())
        .ok_or_else(|| refuse(path, "it is empty, or not in UTF-8"))
}

/// What editors and file managers leave behind is left out.
fn names(folder: &Path) -> io::Result<Vec<String>> {
    let entries = match std::fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?.take(MAX_FILES + 1),
    };
    let names = entries.map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    if names.len() > MAX_FILES {
        return Err(io::Error::other(format!("it holds more than {MAX_FILES} files")));
    }
    names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.', ..] | [.., b'~']));
    names.retain(|name| name != "Thumbs.db" && name != "desktop.ini");
    names.sort();
    let not_text = |name| io::Error::other(format!("the name {name:?} is not UTF-8"));
    names.into_iter().map(|name| name.into_string().map_err(not_text)).collect()
}

fn is_app_icon(bytes: &[u8]) -> bool {
    let mut decoder = png::Decoder::new(io::Cursor::new(bytes));
    decoder.read_header_info().is_ok_and(|header| header.size() == (512, 512))
}

fn picture(kind: &str, bytes: Vec<u8>) -> Option<(&'static str, Vec<u8>)> {
    match kind {
        "png" => bytes.starts_with(b"\x89PNG").then_some(("image/png", bytes)),
        _ => {
            let is_svg = encoding::unmarked(&bytes).ok()?.windows(4).any(|tag| tag == b"<svg");
            is_svg.then_some(("image/svg+xml", bytes))
        }
    }
}
