//! Time, files and text: what every other crate of the server needs from the machine.

pub mod clock;
pub mod digest;
pub mod encoding;
pub mod files;
pub mod mutex;
pub mod normalise;
pub mod steady_clock;
