//! Requests for a credential, which an RA officer approves (M2), and for a correction or a
//! deletion. They are kept until their person is erased.
//!
//! A person files one through [`own`], and an officer decides it through [`decision`].

pub mod decision;
mod lookup;
pub mod own;
mod request;
mod table;

pub use lookup::{
    Cursor, all, count_waiting, decided, find, is_approved, of_all, waiting, without_any,
};
pub use request::{Kind, Request, State};
pub use table::file_for;
pub(crate) use table::lapse;
