//! Measures what a workbook's zip archive really unpacks to, before anything keeps a part of it.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::error::TableError;

const MAX_PARTS: usize = 10_000;
const MAX_UNPACKED: u64 = 256 << 20;
/// A list of people packs about tenfold, and a bomb a thousandfold.
const MAX_RATIO: u64 = 100;
/// Below this size the ratio does not count.
const SMALL: u64 = 8 << 20;

/// The limits on a part that is held in memory whole.
struct PartLimit {
    /// How the part's name ends.
    ending: &'static str,
    bytes: u64,
    /// An empty XML element takes far more space in memory than in the file.
    tags: usize,
}

const PART_LIMITS: [PartLimit; 4] = [
    PartLimit { ending: "sharedstrings.xml", bytes: 64 << 20, tags: 8_000_000 },
    PartLimit { ending: "styles.xml", bytes: 16 << 20, tags: 400_000 },
    PartLimit { ending: "workbook.xml", bytes: 16 << 20, tags: 400_000 },
    PartLimit { ending: ".rels", bytes: 64 << 20, tags: 400_000 },
];

/// Refuses an archive that is no XLSX workbook, or that unpacks to more than the limits.
pub fn check(bytes: &[u8]) -> Result<(), TableError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(TableError::damaged)?;
    if archive.len() > MAX_PARTS {
        return Err(TableError::Unpacked(format!("{MAX_PARTS} parts")));
    }
    let mut left = (bytes.len() as u64 * MAX_RATIO).clamp(SMALL, MAX_UNPACKED);
    let mut buffer = vec![0; 1 << 16];
    let mut has_workbook = false;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(TableError::damaged)?;
        let name = part.name_raw().to_ascii_lowercase();
        match &name[..] {
            b"content.xml" | b"mimetype" => return Err(TableError::Format("opendocument")),
            b"xl/workbook.bin" => return Err(TableError::Format("xlsb")),
            _ => has_workbook |= name.windows(8).any(|word| word == b"workbook"),
        }
        let limit = PART_LIMITS.iter().find(|limit| name.ends_with(limit.ending.as_bytes()));
        // The stated size makes an honest file's refusal quick, but it can lie.
        check_part(part.size(), 0, left, limit)?;
        let mut size = 0;
        let mut tags = 0;
        while let count @ 1.. = part.read(&mut buffer).map_err(TableError::damaged)? {
            size += count as u64;
            if limit.is_some() {
                tags += buffer[..count].iter().filter(|&&byte| byte == b'<').count();
            }
            check_part(size, tags, left, limit)?;
        }
        left -= size;
    }
    if !has_workbook {
        return Err(TableError::Format("zip"));
    }
    Ok(())
}

/// Refuses a part that exceeds its own limit, or the bytes that are `left` for the whole archive.
fn check_part(
    size: u64,
    tags: usize,
    left: u64,
    limit: Option<&PartLimit>,
) -> Result<(), TableError> {
    if size > left {
        let exceeded = format!("{} MiB, and {MAX_RATIO} times the file's size", MAX_UNPACKED >> 20);
        return Err(TableError::Unpacked(exceeded));
    }
    if let Some(limit) = limit
        && (size > limit.bytes || tags > limit.tags)
    {
        let exceeded =
            format!("{} MiB and {} tags in {}", limit.bytes >> 20, limit.tags, limit.ending);
        return Err(TableError::Unpacked(exceeded));
    }
    Ok(())
}
