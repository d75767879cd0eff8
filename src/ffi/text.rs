//! A C string in a fixed buffer, so that reporting an error never allocates.

use std::ffi::c_char;
use std::fmt::{self, Display, Write};

use super::keys::TOURCUT_TEXT_LENGTH;

pub(super) struct Text {
    /// There is always a NUL at `len`.
    bytes: [c_char; TOURCUT_TEXT_LENGTH as usize],
    len: usize,
}

impl Text {
    /// What does not fit is cut off.
    pub fn of(content: impl Display) -> Self {
        let mut text = Self { bytes: [0; TOURCUT_TEXT_LENGTH as usize], len: 0 };
        _ = write!(text, "{content}");
        text
    }

    pub fn with_nul(&self) -> &[c_char] {
        &self.bytes[..=self.len]
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::of("")
    }
}

impl Write for Text {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.len + piece.len() >= self.bytes.len() {
            return Err(fmt::Error);
        }
        for byte in piece.bytes() {
            self.bytes[self.len] = byte as c_char;
            self.len += 1;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_cut_and_still_ends_in_nul() {
        let text = Text::of(format_args!("{:x<1000}", ""));
        assert_eq!((text.with_nul().len(), text.with_nul().last()), (TOURCUT_TEXT_LENGTH as usize, Some(&0)));
    }
}
