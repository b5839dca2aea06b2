//! Bytes as Unicode text. What cannot be decoded is an error, and is never replaced.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use percent_encoding::percent_decode;

/// The bytes are neither UTF-8 nor UTF-16 with a byte order mark.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not text in UTF-8; save it as UTF-8")]
pub struct NotText;

/// Text as editors save it: UTF-8 with or without a byte order mark, or UTF-16 with one.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    let (encoding, start) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]).ok_or(NotText)
}

/// For PEM and XML, whose ASCII can stand among text in any encoding: the bytes as they are,
/// unless a byte order mark says how to decode them.
pub fn unmarked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, NotText> {
    if Encoding::for_bom(bytes).is_none() {
        return Ok(bytes.into());
    }
    Ok(match text(bytes)? {
        Cow::Borrowed(text) => text.as_bytes().into(),
        Cow::Owned(text) => text.into_bytes().into(),
    })
}

/// A form, a query or a URL, if its percent-encoded bytes are UTF-8. The parsers of those would
/// replace the bytes that are not.
pub fn checked_form(encoded: &[u8]) -> Result<&[u8], NotText> {
    percent_decode(encoded).decode_utf8().or(Err(NotText))?;
    Ok(encoded)
}

/// Converts a stream to UTF-8, from the encodings that [`text`] takes. Read it through a
/// `BufReader`. Malformed input gives malformed output, so that the caller can name the line.
pub(crate) struct Transcoder<R> {
    source: R,
    /// Gone once the stream has ended.
    decoder: Option<Decoder>,
}

impl<R> Transcoder<R> {
    pub fn new(source: R) -> Self {
        Self { source, decoder: Some(UTF_8.new_decoder()) }
    }
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        const NEVER_IN_UTF_8: u8 = 0xff;
        let capacity = output.len() - 1;
        while let Some(decoder) = &mut self.decoder {
            let input = self.source.fill_buf()?;
            let is_last = input.is_empty();
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(input, &mut output[..capacity], is_last);
            self.source.consume(read);
            if is_last {
                self.decoder = None;
            }
            if let DecoderResult::Malformed(..) = result {
                output[written] = NEVER_IN_UTF_8;
                return Ok(written + 1);
            } else if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use proptest::prelude::*;

    use super::*;

    const MARKS: [&[u8]; 4] = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];

    proptest! {
        #[test]
        fn text_is_the_same_in_every_encoding(written in "\\PC{0,40}") {
            let marked = format!("\u{feff}{written}");
            let utf16 = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect();
            let all: [Vec<u8>; 3] =
                [marked.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
            for bytes in all {
                prop_assert_eq!(text(&bytes), Ok(written.as_str().into()));
            }
        }

        #[test]
        fn a_stream_gives_the_same_text_or_none(
            mark in prop::sample::select(&MARKS[..]),
            rest in prop::collection::vec(prop::sample::select(&b"a\0\xc4\x8d\xd8\xdc"[..]), 0..8),
            at_once in 1..8_usize,
        ) {
            let bytes = [mark, &rest].concat();
            let mut stream = BufReader::new(Transcoder::new(BufReader::with_capacity(at_once, &bytes[..])));
            let mut read = Vec::new();
            stream.read_until(b'\n', &mut read)?;
            prop_assert_eq!(String::from_utf8(read).ok(), text(&bytes).ok().map(Cow::into_owned));
        }
    }
}
