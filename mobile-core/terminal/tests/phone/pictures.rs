//! Finding the link in the pictures that people bring.

use cardpass_phone::picture::{MAX_FILE, MAX_SIDE, PictureError, read_qr_code};
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{Link, Seed, Ticket, TransferKey};
use image::imageops::{self, FilterType};
use image::{DynamicImage, GrayAlphaImage, GrayImage, Luma, LumaA};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::drawing::{jpeg, png, qr_code};

fn link(number: u8) -> String {
    let seed = Seed(Secret::new([1; 32]));
    let key = TransferKey(Secret::new([2; 32]));
    let issuer = "https://id.example.org".parse().unwrap();
    Link::seal_with([3; 12], issuer, Ticket([number; 16]), &seed, &key).to_string()
}

/// A page with a dark title bar and the codes side by side.
fn screenshot(codes: &[GrayImage]) -> GrayImage {
    let mut page = GrayImage::from_fn(900, 500, |_, y| Luma([if y < 60 { 40 } else { 245 }]));
    for (code, x) in codes.iter().zip([130, 520]) {
        imageops::overlay(&mut page, code, x, 170);
    }
    page
}

fn inverted(mut picture: GrayImage) -> GrayImage {
    imageops::invert(&mut picture);
    picture
}

#[track_caller]
fn assert_read(file: &[u8]) {
    assert_eq!(read_qr_code(file).unwrap(), link(1));
}

#[test]
fn a_code_is_read_from_png_and_jpeg_in_grey_or_colour() {
    let code = DynamicImage::from(qr_code(&link(1), 4));
    for file in [png(code.to_luma8()), png(code.to_rgba16()), jpeg(code.to_rgb8()), jpeg(code)] {
        assert_read(&file);
    }
}

#[test]
fn a_code_is_read_at_any_zoom() {
    assert_read(&png(qr_code(&link(1), 1)));
    for side in [130, 173, 611] {
        assert_read(&jpeg(imageops::resize(
            &qr_code(&link(1), 8),
            side,
            side,
            FilterType::Triangle,
        )));
    }
}

#[test]
fn a_code_is_read_inverted_turned_or_mirrored() {
    let code = qr_code(&link(1), 4);
    assert_read(&png(imageops::rotate90(&code)));
    assert_read(&png(imageops::flip_horizontal(&code)));
    assert_read(&png(inverted(code)));
}

#[test]
fn a_code_is_found_in_a_light_or_dark_screenshot() {
    let page = screenshot(&[qr_code(&link(1), 4)]);
    assert_read(&jpeg(page.clone()));
    assert_read(&png(inverted(page)));
}

#[test]
fn a_black_or_white_code_is_read_on_a_transparent_ground() {
    let code = qr_code(&link(1), 4);
    for ink in [0, 255] {
        let pixel = |x, y| LumaA([ink, 255 - code.get_pixel(x, y).0[0]]);
        assert_read(&png(GrayAlphaImage::from_fn(code.width(), code.height(), pixel)));
    }
}

#[test]
fn another_kind_of_qr_code_or_a_copy_beside_the_link_does_no_harm() {
    for beside in ["https://example.org/get-the-app".into(), link(1)] {
        assert_read(&png(screenshot(&[qr_code(&beside, 4), qr_code(&link(1), 4)])));
    }
}

#[test]
fn two_links_in_one_picture_are_not_chosen_between() {
    let on_dark_ground = |code| {
        let mut ground = GrayImage::from_pixel(260, 260, Luma([255]));
        imageops::overlay(&mut ground, &code, 30, 30);
        inverted(ground)
    };
    for second in [qr_code(&link(2), 4), on_dark_ground(qr_code(&link(2), 4))] {
        let read = read_qr_code(&png(screenshot(&[qr_code(&link(1), 4), second])));
        assert!(matches!(read, Err(PictureError::Several)), "{read:?}");
    }
}

#[test]
fn a_picture_without_a_whole_code_says_so() {
    let half = imageops::crop_imm(&qr_code(&link(1), 2), 0, 0, 90, 45).to_image();
    for picture in [GrayImage::new(1, 1), GrayImage::new(300, 2), half] {
        assert!(matches!(read_qr_code(&png(picture)), Err(PictureError::NoCode)));
    }
}

#[test]
fn an_empty_cut_off_or_other_file_is_no_picture() {
    let png = png(qr_code(&link(1), 2));
    let jpeg = jpeg(qr_code(&link(1), 2));
    let cut_off = [&png[..8], &png[..png.len() / 2], &jpeg[..100], &jpeg[..jpeg.len() / 2]];
    for file in cut_off.into_iter().chain([&b""[..], b"hello", b"%PDF-1.7", b"GIF89a"]) {
        let read = read_qr_code(file);
        assert!(matches!(read, Err(PictureError::Unreadable(_))), "{}: {read:?}", file.len());
    }
}

#[test]
fn a_huge_file_or_picture_is_refused() {
    for file in [vec![0; MAX_FILE + 1], png(GrayImage::new(MAX_SIDE + 1, 1))] {
        assert!(matches!(read_qr_code(&file), Err(PictureError::TooLarge)));
    }
}

#[test]
fn a_damaged_file_gives_the_true_link_or_an_error() {
    let files = [png(qr_code(&link(1), 2)), jpeg(qr_code(&link(1), 2))];
    let rng_seed = RngSeed::Fixed(6238);
    let config = Config { cases: 32, rng_seed, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&any::<(Index, Index, u8)>(), |case| {
        let (file, at, byte) = case;
        let mut damaged = file.get(&files).clone();
        *at.get_mut(&mut damaged) = byte;
        prop_assert!(read_qr_code(&damaged).map_or(true, |text| text == link(1)));
        Ok(())
    });
    outcome.unwrap();
}
