//! The built command against an issuer over TLS.

use std::fs;
use std::path::Path;

use cardpass_core::{Allowance, CredentialId, Standing};
use cardpass_protocol::Step;
use serde_json::{Value, json};

use crate::command::{PIN, Phone};
use crate::drawing::{png, qr_code};
use crate::server::Server;

/// The issuer's clock stands still and the phone's runs, so a slow run may reach later steps.
#[track_caller]
fn assert_code_of(server: &Server, id: CredentialId, printed: &str) {
    let mut issuer = server.issuer();
    let first = Step::at(issuer.time_ms).0;
    let seed = &issuer.activation(id).seed;
    let mut lines = (first..first + 10).map(|step| format!("{}\n", seed.code(Step(step)).expose()));
    assert!(lines.any(|line| line == printed), "{printed:?}");
}

fn standings(list: &Value) -> Vec<&Value> {
    list.as_array().unwrap().iter().map(|credential| &credential["standing"]).collect()
}

#[test]
fn a_scanned_picture_gives_a_code_alone_on_standard_output() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    phone.put("qr.png", png(qr_code(&server.offer(), 4)));
    let id = phone.scan("qr.png");

    assert_code_of(&server, id, &phone.prints(&["code"]));
    let from_windows = phone.run(&["code"], &format!("\u{feff}{PIN} \r\nmore\r\n"));
    assert_code_of(&server, id, &String::from_utf8(from_windows.stdout).unwrap());
}

#[test]
fn a_second_scan_gives_its_first_code_and_once_abandoned_gives_way() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    let older = phone.scan(&server.offer());
    server.issuer().activation(older).standing = Standing::Active;

    let newer = phone.scan(&server.offer());
    assert_eq!(standings(&phone.json(&["list"])), ["active", "pending"]);
    assert_code_of(&server, newer, &phone.prints(&["code"]));
    assert_code_of(&server, older, &phone.prints(&["code", "--credential", &older.to_string()]));

    server.issuer().activation(newer).standing = Standing::Ended;
    assert_code_of(&server, older, &phone.prints(&["code"]));
}

#[test]
fn list_and_sync_print_one_json_array() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    let first = phone.json(&["scan", &server.offer(), "--name", "Ana: <č>"]);
    let second = phone.scan(&server.offer());
    server.issuer().activation(second).standing = Standing::Ended;

    assert_eq!(standings(&phone.json(&["sync"])), ["pending", "ended"]);
    assert_eq!(phone.json(&["list"]), json!([first]));
    assert_eq!([&first["phone_name"], &first["issuer_name"]], ["Ana: <č>", "R&D: <č>"]);
}

#[test]
fn a_sync_names_each_credential_that_failed_and_still_asks_about_the_rest() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    let first = phone.scan(&server.offer());
    let second = phone.scan(&server.offer());
    phone.scan(&server.offer());
    for id in [first, second] {
        server.issuer().activation(id).device = None;
    }

    let output = phone.run(&["--json", "sync"], "");

    assert_eq!(output.status.code(), Some(1));
    assert_eq!(standings(&serde_json::from_slice(&output.stdout).unwrap()), ["pending"]);
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!([first, second].iter().all(|id| stderr.contains(&id.to_string())), "{stderr}");
}

#[test]
fn the_phones_files_are_private_and_hold_neither_seed_nor_pin() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    let id = phone.scan(&server.offer());
    let seed = *server.issuer().activation(id).seed.0.expose();
    let in_hex: String = seed.iter().map(|byte| format!("{byte:02x}")).collect();

    let files = fs::read_dir(phone.path("phone")).unwrap();
    let all: Vec<u8> = files.flat_map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    let holds = |secret: &[u8]| all.windows(secret.len()).any(|window| window == secret);

    assert!(holds(b"Terminal phone"));
    assert!(!holds(&seed) && !holds(in_hex.as_bytes()) && !holds(PIN.as_bytes()));
    #[cfg(unix)]
    for name in ["phone", "phone/credentials.json"] {
        let mode = std::os::unix::fs::MetadataExt::mode(&phone.path(name).metadata().unwrap());
        assert_eq!(mode & 0o077, 0, "{name}");
    }
}

#[test]
fn the_pin_is_changed_the_allowance_refilled_and_the_phone_signed_off() {
    let server = Server::start();
    let phone = Phone::trusting(&server.ca_pem);
    let id = phone.scan(&server.offer());
    phone.assert_fails(&["change-pin"], PIN, "the new PIN as the second line");
    phone.assert_fails(&["refill"], PIN, "the activation is not finished");
    server.issuer().activation(id).standing = Standing::Active;
    let used_up = Allowance { party: "1".into(), party_name: "Bank".into(), left: 0, wait_ms: 0 };
    server.issuer().allowances = vec![used_up];
    phone.prints(&["refill"]);
    assert_eq!(server.issuer().allowances, []);

    assert!(phone.run(&["change-pin"], &format!("{PIN}\n012345\n")).status.success());
    phone.assert_fails(&["code"], PIN, "wrong PIN");
    assert_code_of(&server, id, &String::from_utf8(phone.run(&["code"], "012345").stdout).unwrap());

    let other = phone.scan(&server.offer());
    phone.assert_fails(&["sign-off"], "", "name one with --credential");
    phone.prints(&["forget", &other.to_string()]);
    assert_eq!(phone.json(&["sign-off"]), json!({"credential": id}));
    assert_eq!(server.issuer().activation(id).standing, Standing::Ended);
    assert_eq!(phone.json(&["list"]), json!([]));
}

#[test]
fn the_folder_of_the_first_release_opens() {
    let phone = Phone::new();
    fs::create_dir(phone.path("phone")).unwrap();
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released/v1");
    for file in fs::read_dir(sample).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), phone.path("phone").join(file.file_name())).unwrap();
    }
    assert_eq!(standings(&phone.json(&["list"])), ["active", "suspended"]);
    phone.assert_fails(&["code", "--credential", "3f6c1d0a9b27e845"], "000000", "erased: 7");
}
