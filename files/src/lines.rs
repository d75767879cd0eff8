//! A file as numbered lines of text. It is streamed, since a matrix can be huge.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::error::{FileError, Result, fail};

const CHUNK: u64 = 1 << 16;

/// Reads UTF-8, or what a byte-order mark or the user names, with LF, CRLF or CR after each line.
pub struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    /// Bytes that are read and not yet decoded.
    bytes: Vec<u8>,
    encoding: &'static Encoding,
    /// None until the first bytes are decoded.
    decoder: Option<Decoder>,
    /// Text from `start` on has not been handed out.
    text: String,
    start: usize,
    number: usize,
    unterminated: bool,
    at_end: bool,
    is_marked: bool,
}

impl<'a> Lines<'a> {
    /// Reads the beginning of `source`.
    pub fn new(mut source: impl Read + 'a) -> Result<Self> {
        let mut bytes = Vec::new();
        source.by_ref().take(CHUNK).read_to_end(&mut bytes)?;
        match bytes[..] {
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                fail!(None, "this is an old .xls workbook, or one with a password; save it as plain .xlsx or as CSV")
            }
            [0x1f, 0x8b, ..] => fail!(None, "this file is compressed with gzip; unpack it"),
            _ => {}
        }
        let (source, is_marked) = (Box::new(source), Encoding::for_bom(&bytes).is_some());
        let (decoder, text, start, number, unterminated, at_end) = Default::default();
        Ok(Self { source, bytes, encoding: UTF_8, decoder, text, start, number, unterminated, at_end, is_marked })
    }

    /// Names the encoding, unless there is a byte-order mark. Call it before any text is read.
    pub(super) fn set_encoding(&mut self, encoding: Option<&'static Encoding>) {
        self.encoding = encoding.unwrap_or(UTF_8);
    }

    /// Whether it is UTF-8 with no byte-order mark.
    pub(super) fn is_plain_utf8(&self) -> bool {
        !self.is_marked && self.encoding == UTF_8
    }

    fn is_archive(&self) -> bool {
        self.decoder.is_none() && self.bytes.starts_with(b"PK\x03\x04")
    }

    /// All of a zip archive, such as a workbook, if the file is one. Past `limit` bytes the rest is left unread.
    pub(super) fn archive(&mut self, limit: u64) -> Result<Option<Vec<u8>>> {
        if !self.is_archive() {
            return Ok(None);
        }
        self.source.by_ref().take(limit).read_to_end(&mut self.bytes)?;
        Ok(Some(std::mem::take(&mut self.bytes)))
    }

    /// Whether lines end in CRLF. Call it before any text is read.
    pub(super) fn has_crlf(&self) -> bool {
        let head = self.encoding.decode(&self.bytes).0;
        head.find(['\n', '\r']).is_some_and(|end| head[end..].starts_with("\r\n"))
    }

    /// The beginning of the file with LF for line ends, to tell its format by. Call it before any text is read.
    pub(super) fn head(&self) -> String {
        if self.is_archive() {
            return "workbook".into();
        }
        self.encoding.decode(&self.bytes).0.trim_start_matches('\u{feff}').replace('\r', "\n")
    }

    /// Decodes more text, and tells whether the file may have more.
    fn fill(&mut self) -> Result<bool> {
        if self.at_end {
            return Ok(false);
        } else if self.is_archive() {
            fail!(None, "this is a workbook or a zip archive, but a text file is needed here");
        }
        self.text.drain(..std::mem::take(&mut self.start));
        let is_first = self.decoder.is_none();
        if !is_first {
            self.bytes.clear();
            self.source.by_ref().take(CHUNK).read_to_end(&mut self.bytes)?;
        }
        self.at_end = self.bytes.is_empty();
        let decoder = self.decoder.get_or_insert_with(|| self.encoding.new_decoder());
        self.text.try_reserve(decoder.max_utf8_buffer_length(self.bytes.len()).unwrap_or(usize::MAX))?;
        let (outcome, _) = decoder.decode_to_string_without_replacement(&self.bytes, &mut self.text, self.at_end);
        // UTF-16 with no mark passes for UTF-8 with a NUL after each letter.
        let has_nul = is_first && self.text.bytes().take(4).any(|byte| byte == 0);
        if outcome != DecoderResult::InputEmpty || has_nul {
            let (name, line) = (decoder.encoding().name(), self.number + 1 + self.text.matches('\n').count());
            let text = format!("this is not text in {name}; save the file as UTF-8, which Excel calls \"CSV UTF-8\"");
            let (error, likely) = (
                FileError::new((!has_nul).then_some(line), text),
                ["windows-1252", if self.text.starts_with('\0') { "utf-16be" } else { "utf-16le" }],
            );
            let aim = "Or name its encoding, such as windows-1251 or shift_jis; for the likeliest";
            return Err(if self.is_marked {
                error
            } else {
                error.remedy(aim, [("encoding", likely[has_nul as usize])])
            });
        }
        if is_first {
            self.start = self.text.len() - self.text.trim_start_matches('\u{feff}').len();
        }
        Ok(true)
    }

    /// The next line and its number.
    pub(super) fn next(&mut self) -> Result<Option<(usize, &str)>> {
        let mut length = 0;
        loop {
            let unseen = &self.text.as_bytes()[self.start + length..];
            length += memchr::memchr2(b'\n', b'\r', unseen).unwrap_or(unseen.len());
            // One byte past the line's end tells CR from CRLF.
            if self.start + length + 1 < self.text.len() || !self.fill()? {
                break;
            }
        }
        let (line, rest) = self.text[self.start..].split_at(length);
        if line.is_empty() && rest.is_empty() {
            return Ok(None);
        }
        self.start += length + if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
        (self.number, self.unterminated) = (self.number + 1, rest.is_empty());
        // Old DOS programs end a file with Ctrl-Z.
        Ok(Some((self.number, line.strip_suffix('\x1a').unwrap_or(line))))
    }

    /// The number of the last line read.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// Whether the file stops within the last line read.
    pub(super) fn unterminated(&self) -> bool {
        self.unterminated
    }

    /// The rest of the file as UTF-8, streamed.
    pub(super) fn reader(&mut self) -> impl Read + '_ + use<'_, 'a> {
        Rest(self, 0)
    }
}

/// Also holds how many bytes past `start` are handed out, as those may end within a character.
struct Rest<'a, 'b>(&'a mut Lines<'b>, usize);

impl Read for Rest<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(lines, taken) = self;
        while lines.start + *taken == lines.text.len() {
            lines.number += lines.text[lines.start..].matches('\n').count();
            (lines.start, *taken) = (lines.text.len(), 0);
            if !lines.fill().map_err(io::Error::other)? {
                return Ok(0);
            }
        }
        let count = (&lines.text.as_bytes()[lines.start + *taken..]).read(buffer)?;
        *taken += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_or_a_letter_may_span_two_reads() {
        for length in CHUNK as usize - 5..CHUNK as usize + 2 {
            let first = format!("{}é", "a".repeat(length));
            let text = format!("{first}\r\nb\rc");
            let mut lines = Lines::new(text.as_bytes()).unwrap();
            let read: Vec<_> = std::iter::from_fn(|| Some(lines.next().unwrap()?.1.to_owned())).collect();
            assert_eq!(read, [&first, "b", "c"]);
            assert_eq!(io::read_to_string(Lines::new(text.as_bytes()).unwrap().reader()).unwrap(), text);
        }
    }
}
