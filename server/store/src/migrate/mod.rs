//! The schema's versions. A released migration is never edited; a change is a new file.
//!
//! The database records a checksum of each script that was applied to it. A build whose script
//! differs refuses the database, because it would expect another schema than the one that is there.

mod checksums;
mod migrations;
#[cfg(test)]
mod tests;
mod version_2;

pub(crate) use migrations::{BUILT_IN, Migrations, SUMMARIES, version};
