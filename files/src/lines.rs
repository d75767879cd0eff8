//! A file as numbered lines of text, whatever its encoding and line ends. It is streamed, since a matrix can be huge.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::error::{Result, fail};

const CHUNK: usize = 1 << 16;

/// Reads UTF-8, UTF-16 or a legacy encoding, with LF, CRLF or CR after each line. A workbook has no lines.
pub struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    /// Bytes from `start` on have not been handed out.
    buffer: Vec<u8>,
    start: usize,
    /// The last line, if it was not UTF-8.
    decoded: String,
    number: usize,
    unterminated: bool,
    is_archive: bool,
    /// Whether the file began with a byte-order mark or was UTF-16.
    is_marked: bool,
    encoding: Option<&'static Encoding>,
    /// The first line that was not UTF-8.
    first_legacy_line: Option<usize>,
}

impl<'a> Lines<'a> {
    /// Reads the beginning of `source`, and refuses it if it is not text.
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        let (source, buffer, decoded) = (Box::new(source), Vec::new(), String::new());
        let (unterminated, is_archive, is_marked, encoding, first_legacy_line) = Default::default();
        let mut lines = Self {
            source,
            buffer,
            start: 0,
            decoded,
            number: 0,
            unterminated,
            is_archive,
            is_marked,
            encoding,
            first_legacy_line,
        };
        lines.fill()?;
        match lines.buffer[..] {
            [b'P', b'K', 3, 4, ..] => return Ok(Self { is_archive: true, ..lines }),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                fail!(None, "this is an old .xls workbook, or one with a password; save it as plain .xlsx or as CSV")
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
            (lines.start, lines.is_marked) = (lines.start + 3, true);
        }
        Ok(lines)
    }

    /// Names the encoding of a file that has no byte-order mark. It must leave ASCII as it is.
    pub(super) fn set_encoding(&mut self, encoding: Option<&'static Encoding>) {
        self.encoding = encoding.filter(|_| !self.is_marked);
    }

    /// The first line read whose encoding had to be guessed.
    pub(super) fn guessed_line(&self) -> Option<usize> {
        self.first_legacy_line.filter(|_| self.encoding.is_none())
    }

    /// Whether what was read is plain UTF-8, with no byte-order mark.
    pub(super) fn is_plain_utf8(&self) -> bool {
        !self.is_marked && self.first_legacy_line.is_none()
    }

    /// Whether the first line ends in CRLF. Call it before [`Self::next`].
    pub(super) fn has_crlf(&self) -> bool {
        let end = self.buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
        end.is_some_and(|end| self.buffer[end..].starts_with(b"\r\n"))
    }

    /// All of a zip archive, such as a workbook, if the file is one. Past `limit` bytes the rest is left unread.
    pub(super) fn archive(&mut self, limit: u64) -> Result<Option<Vec<u8>>> {
        if !self.is_archive {
            return Ok(None);
        }
        self.source.by_ref().take(limit).read_to_end(&mut self.buffer)?;
        Ok(Some(std::mem::take(&mut self.buffer)))
    }

    /// The next bytes as they are; empty at the end.
    pub(super) fn chunk(&mut self) -> Result<&[u8]> {
        if self.start == self.buffer.len() {
            self.fill()?;
        }
        let start = std::mem::replace(&mut self.start, self.buffer.len());
        Ok(&self.buffer[start..])
    }

    /// The rest of the file, streamed.
    pub(super) fn reader(&mut self) -> impl Read + '_ {
        let start = std::mem::replace(&mut self.start, self.buffer.len());
        self.buffer[start..].chain(&mut self.source)
    }

    /// Some of those bytes as text.
    pub(super) fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        decode(bytes, self.encoding)
    }

    fn transcode(&mut self, unit: fn([u8; 2]) -> u16) -> Result<()> {
        self.source.read_to_end(&mut self.buffer)?;
        let (pairs, odd) = self.buffer.as_chunks();
        match char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<String, _>>() {
            Ok(text) if odd.is_empty() => (self.buffer, self.is_marked) = (text.into_bytes(), true),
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
        if self.is_archive {
            return "workbook".into();
        }
        let bytes = &self.buffer[self.start..self.buffer.len().min(CHUNK).max(self.start)];
        let lines: Vec<_> =
            bytes.split(|&byte| byte == b'\n' || byte == b'\r').map(|line| decode(line, self.encoding)).collect();
        lines.join("\n")
    }

    /// The next line and its number.
    pub(super) fn next(&mut self) -> Result<Option<(usize, &str)>> {
        if self.is_archive {
            fail!(None, "this is a workbook or a zip archive, but a text file is needed here");
        }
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
        let text = match decode(line.strip_suffix(b"\x1a").unwrap_or(line), self.encoding) {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => {
                self.first_legacy_line.get_or_insert(self.number);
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

/// With no encoding named: UTF-8 where the bytes are that, and otherwise Windows-1252.
fn decode<'a>(bytes: &'a [u8], named: Option<&'static Encoding>) -> Cow<'a, str> {
    match (named, std::str::from_utf8(bytes)) {
        (None, Ok(text)) => Cow::Borrowed(text),
        _ => named.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
    }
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
        assert_eq!(decode(b"\x80 \x8a\x9f M\xfcller", None), "€ ŠŸ Müller");
    }
}
