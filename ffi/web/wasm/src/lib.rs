//! The Cardpass phone core for the web app. This crate only translates: every decision is made in
//! `cardpass-core`.

mod authenticator;
mod error;
mod host;
mod values;

use wasm_bindgen::prelude::*;

/// The text of a QR code in a camera's picture, which has 4 bytes for each pixel.
#[wasm_bindgen(js_name = readQrCode)]
pub fn read_qr_code(width: usize, height: usize, rgba: &[u8]) -> Option<String> {
    let green = |x, y| rgba.get((y * width + x) * 4 + 1).copied().unwrap_or_default();
    let mut picture = rqrr::PreparedImage::prepare_from_greyscale(width, height, green);
    let grids = picture.detect_grids();
    let (_, text) = grids.iter().find_map(|grid| grid.decode().ok())?;
    Some(text)
}
