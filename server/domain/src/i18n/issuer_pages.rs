//! What the operator supplies in the folder `pages`: a logo, documents and languages.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::Path;

use cardpass_system::encoding;
use cardpass_system::files::{self, FileError};

use super::languages::{Language, Languages, OwnFile};
use crate::config::Settings;

const MAX_FILE: u64 = 1024 * 1024;
const MAX_FILES: usize = 200;
const ALLOWED_NAMES: &str = "a file here must be logo.svg, logo.png, app-icon.png, LANGUAGE.ftl, \
                             terms.LANGUAGE.md, practice.LANGUAGE.md or help.LANGUAGE.md";

/// A text that the issuer may put in the place of the built-in one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Document {
    /// The terms of use, which people accept.
    Terms,
    /// The practice statement.
    Practice,
    /// The help page.
    Help,
}

/// The folder's content, as it was when the process started.
pub struct IssuerPages {
    /// The built-in languages and the issuer's.
    pub languages: Languages,
    /// The logo's media type, and its bytes.
    pub logo: Option<(&'static str, Vec<u8>)>,
    /// The web app's picture on a home screen, as PNG.
    pub app_icon: Option<Vec<u8>>,
    /// The content of the file that the setting of this name gives.
    pub password_words: String,
    documents: Documents,
}

/// The text of each document, by the document and its language tag.
type Documents = BTreeMap<(Document, String), String>;

impl IssuerPages {
    /// Reads the folder. One that does not exist counts as empty, and a file that would go unused
    /// is an error.
    pub fn read(settings: &Settings) -> Result<Self, FileError> {
        let folder = settings.path(&settings.issuer.pages);
        let mut content = FolderContent::default();
        for name in file_names(&folder).map_err(FileError::at(&folder))? {
            content.add(&folder, &name)?;
        }
        let FolderContent { logo, app_icon, language_files, documents } = content;
        let languages = Languages::new(&language_files, &settings.issuer.language);
        let languages = languages.map_err(|cause| refuse(&folder, &cause))?;
        if let Some((_, tag)) = documents.keys().find(|(_, tag)| languages.find(tag).is_none()) {
            let cause = format!("a document is in {tag:?}, which needs {tag}.ftl");
            return Err(refuse(&folder, &cause));
        }
        let password_words = match &settings.passwords.password_words {
            Some(file) => read_text(&settings.path(file))?,
            None => String::new(),
        };
        Ok(Self { languages, logo, app_icon, password_words, documents })
    }

    /// The issuer's own text in Markdown, and its language: the one wanted, or else the issuer's,
    /// or else any. So a built-in translation never stands in for the issuer's own words.
    pub fn document(&self, which: Document, wanted: &Language) -> Option<(&str, &str)> {
        let preferred = [wanted.tag(), self.languages.or_default(None).tag()];
        let rank =
            |tag: &str| preferred.iter().position(|other| *other == tag).unwrap_or(preferred.len());
        let versions = self.documents.iter().filter(|((document, _), _)| *document == which);
        let ((_, tag), text) = versions.min_by_key(|((_, tag), _)| rank(tag))?;
        Some((text, tag))
    }
}

/// The files that have been read so far.
#[derive(Default)]
struct FolderContent {
    logo: Option<(&'static str, Vec<u8>)>,
    app_icon: Option<Vec<u8>>,
    language_files: Vec<OwnFile>,
    documents: Documents,
}

impl FolderContent {
    /// Reads one file as what its name says it is. The case of its extension does not matter.
    fn add(&mut self, folder: &Path, name: &str) -> Result<(), FileError> {
        let path = folder.join(name);
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let name = format!("{stem}.{}", extension.to_ascii_lowercase());
        let parts: Vec<&str> = name.split('.').collect();
        match parts[..] {
            ["logo", _] if self.logo.is_some() => return Err(refuse(&path, "there are two logos")),
            ["logo", extension @ ("svg" | "png")] => {
                let bytes = files::read(&path, MAX_FILE)?;
                let Some(media_type) = media_type(extension, &bytes) else {
                    return Err(refuse(&path, "it is no picture of that kind"));
                };
                self.logo = Some((media_type, bytes));
            }
            ["app-icon", "png"] => {
                let bytes = files::read(&path, MAX_FILE)?;
                if !is_app_icon(&bytes) {
                    return Err(refuse(&path, "it must be a PNG of 512 by 512 pixels"));
                }
                self.app_icon = Some(bytes);
            }
            [tag, "ftl"] => {
                self.language_files.push(OwnFile { tag: tag.into(), source: read_text(&path)? });
            }
            ["terms", tag, "md"] => self.add_document(Document::Terms, tag, &path)?,
            ["practice", tag, "md"] => self.add_document(Document::Practice, tag, &path)?,
            ["help", tag, "md"] => self.add_document(Document::Help, tag, &path)?,
            _ => return Err(refuse(&path, ALLOWED_NAMES)),
        }
        Ok(())
    }

    fn add_document(&mut self, which: Document, tag: &str, path: &Path) -> Result<(), FileError> {
        self.documents.insert((which, tag.to_owned()), read_text(path)?);
        Ok(())
    }
}

fn refuse(path: &Path, cause: &str) -> FileError {
    FileError::at(path)(io::Error::other(cause))
}

fn read_text(path: &Path) -> Result<String, FileError> {
    let text = files::read_text(path, MAX_FILE)?.replace("\r\n", "\n").replace('\r', "\n");
    if text.trim().is_empty() || text.contains('\0') {
        return Err(refuse(path, "it is empty, or not in UTF-8"));
    }
    Ok(text.trim().to_owned())
}

/// The sorted names in a folder, without the files that editors and file managers leave behind.
fn file_names(folder: &Path) -> io::Result<Vec<String>> {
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

/// The media type of a picture, if its content fits its file's extension.
fn media_type(extension: &str, bytes: &[u8]) -> Option<&'static str> {
    if extension == "png" {
        return bytes.starts_with(b"\x89PNG").then_some("image/png");
    }
    let is_svg = encoding::unmarked(bytes).ok()?.windows(4).any(|tag| tag == b"<svg");
    is_svg.then_some("image/svg+xml")
}
