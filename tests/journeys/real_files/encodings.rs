//! Bytes that are not the text which they should be.

use cardpass_demo::Page;
use encoding_rs::WINDOWS_1250;
use rcgen::DnValue;
use reqwest::Method;

use super::{assert_as_clean, assert_refused, clean};
use crate::world::{ANA, IVO, World};

#[tokio::test]
async fn settings_that_are_not_utf_8_are_refused() {
    let world = World::start().await;
    world.set("issuer_name = 'Veleučilište u Šibeniku'");
    let path = world.data().join("cardpass.toml");
    let settings = std::fs::read_to_string(&path).unwrap();
    let utf_16 = |units: Vec<u16>| units.into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let marked: Vec<_> = format!("\u{feff}{settings}#").encode_utf16().collect();
    let half_a_pair = [&marked[..], &[0xd800]].concat();

    for bytes in [WINDOWS_1250.encode(&settings).0.into(), utf_16(half_a_pair)] {
        std::fs::write(&path, bytes).unwrap();
        let told = world.run(&["person", "list"]).await.map_err(|error| error.to_string());
        let words = "cardpass.toml: it is not text in UTF-8; save it as UTF-8";
        assert!(told.as_ref().is_err_and(|told| told.contains(words)), "{told:?}");
    }
    std::fs::write(&path, utf_16(marked)).unwrap();
    assert!(world.run(&["person", "list"]).await.is_ok());
}

#[tokio::test]
async fn a_list_with_bytes_that_are_no_text_is_refused_whole() {
    let world = World::start().await;
    let marked = format!("\u{feff}{}", clean());
    let damaged = [marked.as_bytes(), b"# \xe8\n"].concat();
    assert_refused(&world, damaged, &[], "bytes that are no text in UTF-8").await;

    let garbled = clean().replace('đ', "Ä‘");
    assert_refused(&world, garbled, &[], "its letters are damaged").await;

    let legacy = WINDOWS_1250.encode(&clean()).0.into_owned();
    assert_as_clean(&world, &legacy, &[]).await;
    assert_refused(&world, &legacy, &["--encoding", "utf-8"], "no text in UTF-8").await;

    let unmarked: Vec<_> = clean().encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(&world, &unmarked, &[], "UTF-16 without a byte order mark").await;
    assert_as_clean(&world, &unmarked, &["--encoding", "utf-16le"]).await;
}

#[tokio::test]
async fn a_form_that_is_not_utf_8_stores_nothing() {
    let world = World::start().await;
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let token = clerk.office_token().await;
    let north = world.unit_id("North").await;
    let form =
        format!("csrf={token}&unit={north}&id={}&given-name=Ana&family-name=Bari%E6", ANA.id);
    let request = clerk.browser.request(Method::POST, "/office/people/new").unwrap();
    assert_eq!(Page::load(request.body(form)).await.unwrap().status, 400);
    assert_eq!(world.database.count("person").await, 0);
}

#[tokio::test]
async fn a_certificate_whose_name_is_no_text_is_called_damaged() {
    let world = World::start().await;
    let card = world.ca.card_with(ANA, |params| {
        let name = DnValue::Utf8String("Bari?".into());
        params.distinguished_name.push(rcgen::DnType::CommonName, name);
    });
    let mut der = card.unwrap().certificate.der().to_vec();
    let at = der.windows(5).position(|bytes| bytes == b"Bari?").unwrap();
    der[at + 4] = 0xe6;
    let file = world.file("card.der", der).unwrap();
    let told =
        world.run(&["card", "inspect", &file]).await.unwrap_or_else(|error| error.to_string());
    assert!(told.contains("damaged"), "{told}");
}
