//! `cardpass-web-bindgen MODULE FOLDER` writes a WebAssembly module's JavaScript bindings.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let [_, module, folder] = arguments.as_slice() else {
        bail!("usage: cardpass-web-bindgen MODULE FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .out_name("cardpass")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
