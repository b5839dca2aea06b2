//! The limits on the size of a file.

/// The most bytes in a file.
pub const MAX_BYTES: u64 = 512 << 20;
/// The most rows, with the header and the empty ones.
pub const MAX_ROWS: usize = 2_000_000;
/// The last column that may be filled.
pub const MAX_COLUMNS: usize = 256;
/// The most characters in a cell.
pub const MAX_CELL: usize = 10_000;
