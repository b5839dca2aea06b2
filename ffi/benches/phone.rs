//! The phone's figures in `tests/bench`, as one line of JSON. The argument is the built library.

#![allow(clippy::unwrap_used, dead_code)]

#[path = "../../mobile-core/tests/authenticator/issuer.rs"]
mod issuer;
#[path = "../tests/bridge/phone.rs"]
mod phone;

use std::sync::Arc;
use std::time::Instant;

use cardpass_ffi::{Authenticator, Config, Shown, Unlock};
use serde_json::{Value, json};

const ORIGIN: &str = "https://id.example.org";

fn main() {
    let library = std::env::args().nth(1).expect("give the library's path");
    let phone = Arc::new(phone::Phone::new(issuer::Issuer::at(ORIGIN)));
    let config = Config {
        app: "Bench".into(),
        issuers: vec![ORIGIN.into()],
        hold_back_seconds: 10,
        has_software_keys: false,
    };
    let app =
        Authenticator::new(config, phone.clone(), phone.clone(), phone.clone(), phone.clone())
            .unwrap();
    let pin = Unlock::pin("271828".into()).unwrap();
    let link = phone.issuer().offer();
    let unlocked = app.activate(link, "Phone".into(), &pin).unwrap();

    let codes = timed(100_000, || assert!(matches!(unlocked.code(), Ok(Shown::Code { .. }))));
    let unlockings = timed(50, || {
        app.unlock(unlocked.credential().id, &pin).unwrap();
    });

    let stored: Value =
        serde_json::from_slice(phone.stored.lock().unwrap().as_ref().unwrap()).unwrap();
    let cost = &stored["credentials"][0]["vault"]["guard"]["derivation"];
    let figures = json!({
        "phone_library_bytes": std::fs::metadata(library).unwrap().len(),
        "phone_code_p50_ms": codes[codes.len() / 2],
        "phone_code_p99_ms": codes[codes.len() * 99 / 100],
        "phone_pin_unlock_ms": unlockings[unlockings.len() / 2],
        "argon2_memory_kib": cost["memory_kib"].as_u64().unwrap(),
        "argon2_passes": cost["passes"].as_u64().unwrap(),
    });
    println!("{figures}");
}

/// Each run's milliseconds, shortest first.
fn timed(runs: usize, work: impl Fn()) -> Vec<f64> {
    let mut taken = Vec::with_capacity(runs);
    for _ in 0..runs {
        let began = Instant::now();
        work();
        taken.push(began.elapsed().as_nanos() as f64 / 1e6);
    }
    taken.sort_by(f64::total_cmp);
    taken
}
