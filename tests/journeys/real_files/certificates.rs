//! CA certificates and revocation lists as their issuers publish them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cardpass_demo::TestCa;
use cardpass_system::clock::Clock;

use crate::world::{DAY, World};

const SEQUENCE: u8 = 0x30;
const CERTIFICATES: u8 = 0xa0;
const LISTS: u8 = 0xa1;
const OF_SIGNED_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
const OF_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";

/// Writes an element with this identifier around this content.
type Wrap = fn(u8, &[u8]) -> Vec<u8>;

fn definite(identifier: u8, content: &[u8]) -> Vec<u8> {
    let length = match u16::try_from(content.len()).unwrap().to_be_bytes() {
        [0, short @ ..0x80] => vec![short],
        [0, low] => vec![0x81, low],
        [high, low] => vec![0x82, high, low],
    };
    [&[identifier], &length[..], content].concat()
}

fn indefinite(identifier: u8, content: &[u8]) -> Vec<u8> {
    [&[identifier, 0x80], content, &[0, 0]].concat()
}

/// A PKCS #7 bundle with these fields of certificates and lists.
fn bundle(wrap: Wrap, fields: &[u8]) -> Vec<u8> {
    let version = &[0x02, 1, 1][..];
    let empty_set = &[0x31, 0][..];
    let signed = [version, empty_set, &wrap(SEQUENCE, OF_DATA), fields, empty_set].concat();
    wrap(SEQUENCE, &[OF_SIGNED_DATA, &wrap(0xa0, &wrap(SEQUENCE, &signed))].concat())
}

fn der_of(pem: &str) -> Vec<u8> {
    STANDARD.decode(pem.lines().filter(|line| !line.starts_with('-')).collect::<String>()).unwrap()
}

fn pem_of(bundle: &[u8]) -> Vec<u8> {
    format!("-----BEGIN PKCS7-----\n{}\n-----END PKCS7-----\n", STANDARD.encode(bundle)).into()
}

/// Runs `trust add` on these files.
async fn trust(world: &World, certificates: &[u8], lists: &[u8]) -> Result<(), String> {
    let certificates = world.file("brought.p7b", certificates).unwrap();
    let lists = world.file("brought.crl", lists).unwrap();
    let add = ["trust", "add", &certificates, "--crl", &lists, "--policy", "2.999.1"];
    world.run(&add).await.map_err(|error| error.to_string())?;
    Ok(())
}

#[tokio::test]
async fn a_bundle_with_indefinite_lengths_gives_its_ca() {
    let world = World::start().await;
    let ca = TestCa::new("Streamed CA").unwrap();
    let list = ca.crl(world.clock.now(), DAY).unwrap();
    let streamed = bundle(indefinite, &indefinite(CERTIFICATES, &der_of(&ca.pem())));
    for file in [&streamed, &pem_of(&streamed)] {
        assert_eq!(trust(&world, file, list.as_bytes()).await, Ok(()));
    }
    assert!(world.run(&["trust", "list"]).await.unwrap().contains("Streamed CA"));

    let cut = trust(&world, &streamed[..200], list.as_bytes()).await.unwrap_err();
    assert!(cut.contains("cut off"), "{cut}");
    let remarked = [b"Izdava\xe8: Streamed CA\r\n", ca.pem().as_bytes()].concat();
    assert_eq!(trust(&world, &remarked, list.as_bytes()).await, Ok(()));
}

#[tokio::test]
async fn a_revocation_list_is_read_from_a_bundle() {
    let world = World::start().await;
    let ca = TestCa::new("Bundling CA").unwrap();
    let certificate = der_of(&ca.pem());
    let list = der_of(&ca.crl(world.clock.now(), DAY).unwrap());
    for wrap in [definite, indefinite] {
        let certificates = wrap(CERTIFICATES, &certificate);
        let lists = wrap(LISTS, &list);
        let alone = bundle(wrap, &lists);
        let both = bundle(wrap, &[&*certificates, &lists].concat());
        for file in [&alone, &pem_of(&alone), &both] {
            assert_eq!(trust(&world, &certificate, file).await, Ok(()));
        }
        let told = trust(&world, &certificate, &bundle(wrap, &certificates)).await.unwrap_err();
        assert!(told.contains("a PKCS #7 bundle without a revocation list"), "{told}");
    }
}
