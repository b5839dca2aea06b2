//! The events that a restore reads, each as a struct.
//!
//! Whoever records such an event builds its struct and converts it into an
//! [`Event`](super::Event). A restore parses it back with [`Restorable::parse`]. One declaration
//! serves both directions, so the writer and the restore cannot disagree about a key.

mod encoding;
mod events;
#[cfg(test)]
mod tests;

pub use events::*;
