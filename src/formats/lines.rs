//! A file as numbered lines of text, whatever its encoding and line ends. It is streamed, since a matrix can be huge.

use std::borrow::Cow;
use std::io::Read;

use super::error::{Result, fail};

const CHUNK: usize = 1 << 16;

/// Reads UTF-8, UTF-16 or Windows-1252, with LF, CRLF or CR after each line.
pub struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    /// Bytes from `start` on have not been handed out.
    buffer: Vec<u8>,
    start: usize,
    /// The last line, if it was not UTF-8.
    decoded: String,
    number: usize,
    unterminated: bool,
}

impl<'a> Lines<'a> {
    /// Reads the beginning of `source`, and refuses it if it is not text.
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        let (source, buffer, decoded) = (Box::new(source), Vec::new(), String::new());
        let mut lines = Self { source, buffer, start: 0, decoded, number: 0, unterminated: false };
        lines.fill()?;
        match lines.buffer[..] {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                fail!(None, "this is a workbook or a zip archive; save the sheet as CSV, or unpack the file")
            }
            [0x1f, 0x8b, ..] => fail!(None, "this file is compressed with gzip; unpack it"),
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => lines.transcode(u16::from_le_bytes)?,
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => lines.transcode(u16::from_be_bytes)?,
            _ => {}
        }
        if lines.buffer.iter().take(1024).any(|&byte| byte == 0) {
            fail!(None, "this is not a text file in UTF-8, UTF-16 or Windows-1252");
        }
        while lines.buffer[lines.start..].starts_with("\u{feff}".as_bytes()) {
            lines.start += 3;
        }
        Ok(lines)
    }

    fn transcode(&mut self, unit: fn([u8; 2]) -> u16) -> Result<()> {
        self.source.read_to_end(&mut self.buffer)?;
        let (pairs, odd) = self.buffer.as_chunks();
        match char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<String, _>>() {
            Ok(text) if odd.is_empty() => self.buffer = text.into_bytes(),
            _ => fail!(None, "this UTF-16 file is damaged or cut off"),
        }
        Ok(())
    }

    /// Appends to the buffer, and tells whether there was more.
    fn fill(&mut self) -> Result<bool> {
        self.buffer.drain(..self.start);
        self.start = 0;
        self.buffer.try_reserve(CHUNK)?;
        Ok(self.source.by_ref().take(CHUNK as u64).read_to_end(&mut self.buffer)? > 0)
    }

    /// The beginning of the file with LF for line ends, to tell its format by. Call it before [`Self::next`].
    pub(super) fn head(&self) -> String {
        let bytes = &self.buffer[self.start..self.buffer.len().min(CHUNK).max(self.start)];
        let lines: Vec<_> = bytes.split(|&byte| byte == b'\n' || byte == b'\r').map(decode).collect();
        lines.join("\n")
    }

    /// The next line and its number.
    pub(super) fn next(&mut self) -> Result<Option<(usize, &str)>> {
        let mut length = 0;
        loop {
            let unseen = &self.buffer[self.start + length..];
            length += unseen.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(unseen.len());
            // One byte past the line's end tells CR from CRLF.
            if self.start + length + 1 < self.buffer.len() || !self.fill()? {
                break;
            }
        }
        let (line, rest) = self.buffer[self.start..].split_at(length);
        if line.is_empty() && rest.is_empty() {
            return Ok(None);
        }
        self.start += length + if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) };
        self.unterminated = rest.is_empty();
        self.number += 1;
        // Old DOS programs end a file with Ctrl-Z.
        let text = match decode(line.strip_suffix(b"\x1a").unwrap_or(line)) {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => {
                self.decoded = text;
                &self.decoded
            }
        };
        Ok(Some((self.number, text)))
    }

    /// The number of the last line read.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// Whether the file stops within the last line read.
    pub(super) fn unterminated(&self) -> bool {
        self.unterminated
    }

    /// All the lines that are left.
    pub(super) fn rest(&mut self) -> Result<String> {
        let mut text = String::new();
        while let Some((_, line)) = self.next()? {
            text.try_reserve(line.len() + 1)?;
            text.extend([line, "\n"]);
        }
        Ok(text)
    }
}

/// UTF-8 where the bytes are that, and otherwise Windows-1252.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let character = |&byte: &u8| match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::from(byte),
    };
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), Cow::Borrowed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crlf_across_two_reads_is_one_line_end() {
        for length in CHUNK - 3..CHUNK + 2 {
            let text = format!("{}\r\nb\rc", "a".repeat(length));
            let read = Lines::new(text.as_bytes()).unwrap().rest().unwrap();
            assert_eq!(read, format!("{}\nb\nc\n", "a".repeat(length)));
        }
    }

    #[test]
    fn bytes_that_are_not_utf8_are_windows_1252() {
        assert_eq!(decode(b"\x80 \x8a\x9f M\xfcller"), "€ ŠŸ Müller");
    }
}
