//! The files of the web app. The server adds the issuer's name, logo and texts, and serves them.

/// The name and the content of each script, style sheet and WebAssembly module.
pub const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The service worker. It expects the constant `RELEASE` to be declared before it.
pub const SERVICE_WORKER: &str = include_str!("../service-worker.js");

/// The picture on the home screen, unless the issuer has its own: a PNG of 512 by 512 pixels.
pub const ICON: &[u8] = include_bytes!("../icon.png");
