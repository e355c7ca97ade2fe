//! From the bytes that an editor saved to text.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::syntax::limits;

/// What Windows-1252 has at 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads and [decodes](decode) a file. One over the size limit is refused without being read whole.
/// An error is a message, which calls the file by this `name`.
pub fn read_file(path: &Path, name: &str) -> Result<String, String> {
    let (mut bytes, limit) = (Vec::new(), limits::FILE_BYTES);
    let cause =
        match File::open(path).and_then(|it| it.take(limit as u64 + 1).read_to_end(&mut bytes)) {
            Ok(count) if count <= limit => return Ok(decode(&bytes)),
            Ok(_) => format!("it is longer than the limit of {limit} bytes"),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(format!("there is no file `{name}`"));
            }
            Err(error) => error.to_string(),
        };
    Err(format!("cannot read `{name}`: {cause}"))
}

/// The text of a file in UTF-8, UTF-16 or Windows-1252, with `\n` for every line end and without a
/// byte order mark.
pub fn decode(bytes: &[u8]) -> String {
    let zeros = |first| {
        let every_other = bytes.iter().skip(first).step_by(2);
        every_other.filter(|&&byte| byte == 0).count()
    };
    // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
    let many = bytes.len() / 16;
    let text = match bytes {
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if zeros(1) > many + zeros(0) => utf16(bytes, u16::from_le_bytes),
        _ if zeros(0) > many + zeros(1) => utf16(bytes, u16::from_be_bytes),
        _ => utf8_or_windows(bytes),
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let mut text: String = char::decode_utf16(pairs.iter().copied().map(unit))
        .map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    text.push_str(&utf8_or_windows(odd));
    text
}

/// Falls back byte by byte, since a file that two editors have saved may hold both encodings.
fn utf8_or_windows(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            let special = WINDOWS_1252.chars().nth(usize::from(byte - 0x80));
            special.unwrap_or(char::from(byte))
        }));
    }
    text
}
