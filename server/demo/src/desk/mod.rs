//! The page on which a newcomer does the job by hand.

mod failure;
mod reader;
mod routes;
mod state;
mod window;

pub use routes::routes;
