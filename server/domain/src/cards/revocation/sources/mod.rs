//! Where revocation lists come from: the files and URLs that the operator gave, and the URLs that
//! trusted cards and lists named. Such a path or URL is called a place.

pub(in crate::cards) mod deltas;
mod read;
mod refresh;
mod stored;

pub(in crate::cards) use read::{Download, lists_at};
pub use read::{SourceError, is_url, read};
pub use refresh::{refresh, refresh_if_due};
pub use stored::{Source, UnreadableFile, list, unreadable_files};
pub(in crate::cards) use stored::{add_given, add_learned, given_places};
