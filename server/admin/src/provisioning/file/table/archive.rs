//! Measures what a workbook's zip archive really unpacks to, before anything keeps a part of it.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::TableError;

const MAX_PARTS: usize = 10_000;
const MAX_UNPACKED: u64 = 256 << 20;
/// A list of people packs about tenfold, and a bomb a thousandfold.
const MAX_RATIO: u64 = 100;
/// Below this size the ratio does not count.
const SMALL: u64 = 8 << 20;

/// The parts that are held in memory whole, with their most bytes and XML tags. An empty element
/// takes far more room there than in the file.
const HELD: [(&str, u64, usize); 4] = [
    ("sharedstrings.xml", 64 << 20, 8_000_000),
    ("styles.xml", 16 << 20, 400_000),
    ("workbook.xml", 16 << 20, 400_000),
    (".rels", 64 << 20, 400_000),
];

pub fn check(bytes: &[u8]) -> Result<(), TableError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(TableError::damaged)?;
    if archive.len() > MAX_PARTS {
        return Err(TableError::Unpacked(format!("{MAX_PARTS} parts")));
    }
    let mut left = (bytes.len() as u64 * MAX_RATIO).clamp(SMALL, MAX_UNPACKED);
    let (mut buffer, mut has_workbook) = (vec![0; 1 << 16], false);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(TableError::damaged)?;
        let name = part.name_raw().to_ascii_lowercase();
        match &name[..] {
            b"content.xml" | b"mimetype" => return Err(TableError::Format("an OpenDocument file")),
            b"xl/workbook.bin" => return Err(TableError::Format("a binary workbook (.xlsb)")),
            _ => has_workbook |= name.windows(8).any(|word| word == b"workbook"),
        }
        let held = HELD.iter().find(|(ending, ..)| name.ends_with(ending.as_bytes()));
        let within_limits = |size: u64, tags: usize| match held {
            _ if size > left => {
                Err(format!("{} MiB, and {MAX_RATIO} times the file's size", MAX_UNPACKED >> 20))
            }
            Some((ending, most, most_tags)) if size > *most || tags > *most_tags => {
                Err(format!("{} MiB and {most_tags} tags in {ending}", most >> 20))
            }
            _ => Ok(()),
        };
        // The stated size makes an honest file's refusal quick, but it can lie.
        within_limits(part.size(), 0).map_err(TableError::Unpacked)?;
        let (mut size, mut tags) = (0, 0);
        while let count @ 1.. = part.read(&mut buffer).map_err(TableError::damaged)? {
            size += count as u64;
            tags += held.map_or(0, |_| buffer[..count].iter().filter(|&&it| it == b'<').count());
            within_limits(size, tags).map_err(TableError::Unpacked)?;
        }
        left -= size;
    }
    has_workbook.then_some(()).ok_or(TableError::Format("a zip archive that holds no workbook"))
}
