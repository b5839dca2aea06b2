//! The file behind `--ca`.

use crate::command::{PIN, Phone};
use crate::server::Server;

#[test]
fn a_ca_is_trusted_however_its_file_was_saved() {
    let server = Server::start();
    let pem = &server.ca_pem;
    let other = Server::start().ca_pem;
    let marked = format!("\u{feff}{pem}");
    let files: [(&str, Vec<u8>); _] = [
        ("DER", server.ca_der.clone()),
        ("CRLF", pem.replace('\n', "\r\n").into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("indented", format!("  {}", pem.replace('\n', " \n\u{a0}\t")).into()),
        ("one line", pem.replace('\n', " ").into()),
        ("after a note in Latin-2", [b"\xe8lanak\n", pem.as_bytes()].concat()),
        ("joined to another", format!("{}{marked}", other.trim()).into()),
    ];
    for (how, file) in files {
        let output = Phone::trusting(file).run(&["scan", &server.offer()], PIN);
        assert!(output.status.success(), "{how}: {}", output.stderr.escape_ascii());
    }
}

#[test]
fn an_issuer_under_another_ca_gets_no_claim() {
    let server = Server::start();
    let phone = Phone::trusting(Server::start().ca_pem);
    phone.assert_fails(&["scan", &server.offer()], PIN, "certificate");
    assert_eq!(server.issuer().activations[0].device, None);
}

#[test]
fn a_file_without_a_whole_certificate_is_named_as_the_fault_and_changes_nothing() {
    let server = Server::start();
    let pem = &server.ca_pem;
    let lines: Vec<_> = pem.lines().collect();
    for (file, saying) in [
        (String::new(), "holds no certificate"),
        (pem.replace("CERTIFICATE", "PRIVATE KEY"), "holds no certificate"),
        (pem[..pem.len() / 2].into(), "cut off or damaged"),
        ([&lines[..2], &lines[3..]].concat().join("\n"), "cut off or damaged"),
        (" ".repeat(5 << 20), "larger than 4 MiB"),
    ] {
        let phone = Phone::trusting(file);
        phone.assert_fails(&["scan", &server.offer()], PIN, saying);
        assert!(!phone.path("phone").exists());
    }
}
