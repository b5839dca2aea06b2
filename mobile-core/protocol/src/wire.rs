//! The version of the protocol, and the path and size limit of its HTTP requests.

/// The version of the link and of the envelope. It is part of a link's associated data.
pub const VERSION: u8 = 1;

/// Where a phone posts every envelope, below the issuer's origin.
pub const DEVICE_PATH: &str = "/api/device";

/// The longest envelope, and the longest answer to one, in bytes.
pub const MAX_BODY: usize = 16 * 1024;
