//! Writes JSON that people can read too: a line for each of the top's fields, and for each object in a list.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::number::Exact;

/// After this many numbers on a line, a list within a list starts a new one, as the rows of a matrix do.
const LONG_LINE: usize = 32;

/// Writes a whole file. A number that is not finite becomes null.
pub(crate) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, Layout::default()))?;
    writeln!(out)?;
    out.flush()
}

/// A list that is written as it is made, and only once.
pub(crate) struct Streamed<I>(Cell<Option<I>>);

impl<I> Streamed<I> {
    pub fn new(items: I) -> Self {
        Self(Cell::new(Some(items)))
    }
}

impl<I: Iterator<Item: Serialize>> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}

#[derive(Default)]
struct Layout {
    /// For each open list or object: whether it is a list, and whether it has been broken into lines.
    open: Vec<(bool, bool)>,
    /// Whether a comma waits for its space or its new line.
    is_after_comma: bool,
    numbers_on_line: usize,
}

impl Layout {
    fn new_line<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        (self.is_after_comma, self.numbers_on_line) = (false, 0);
        out.write_all(b"\n")?;
        self.open.iter().filter(|open| open.1).try_for_each(|_| out.write_all(b"  "))
    }

    /// Writes a value's first bytes, on a new line if it is in a list and `wants_line`.
    fn begin<W: ?Sized + Write>(&mut self, out: &mut W, wants_line: bool, bytes: &[u8]) -> io::Result<()> {
        if let Some((true, is_broken)) = self.open.last_mut().filter(|_| wants_line) {
            *is_broken = true;
            self.new_line(out)?;
        } else if std::mem::take(&mut self.is_after_comma) {
            out.write_all(b" ")?;
        }
        out.write_all(bytes)
    }

    fn end<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop().is_some_and(|open| open.1) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Layout {
    fn write_null<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, false, b"null")
    }

    fn write_u32<W: ?Sized + Write>(&mut self, out: &mut W, value: u32) -> io::Result<()> {
        self.write_u64(out, value.into())
    }

    fn write_u64<W: ?Sized + Write>(&mut self, out: &mut W, value: u64) -> io::Result<()> {
        self.begin(out, false, b"")?;
        serde_json::ser::CompactFormatter.write_u64(out, value)
    }

    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        self.numbers_on_line += 1;
        if value < 1e16 && value as u64 as f64 == value {
            return self.write_u64(out, value as u64);
        }
        self.begin(out, false, b"")?;
        write!(out, "{}", Exact(value))
    }

    fn begin_string<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, false, b"\"")
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, self.numbers_on_line >= LONG_LINE, b"[")?;
        self.open.push((true, false));
        Ok(())
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_after_comma = !first;
        out.write_all(if first { b"" } else { b"," })
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, true, b"{")?;
        self.open.push((false, self.open.is_empty()));
        Ok(())
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)?;
        if self.open.len() == 1 { self.new_line(out) } else { Ok(()) }
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"}")
    }
}
