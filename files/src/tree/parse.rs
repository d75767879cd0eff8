//! A streaming parser of JSON. It keeps a row of numbers as doubles, so a matrix costs 8 bytes an entry.

use crate::error::{Result, fail, quoted};
use crate::lines::Lines;
use crate::number;

/// The most bytes in a JSON file.
pub const MOST_BYTES: u64 = 1 << 31;
/// The most lists and objects within each other.
const MOST_DEPTH: usize = 16;
/// The most bytes in a string or a number.
const MOST_TOKEN: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    /// A whole number from 0, kept exactly since it may be an id.
    Whole(u64),
    Real(f64),
    Text(String),
    /// A list of nothing but numbers and nulls, each null as NaN. It may be empty.
    Numbers(Vec<f64>),
    List(Vec<Value>),
    /// The keys are all different.
    Object(Vec<(String, Value)>),
}

pub(crate) fn parse(lines: &mut Lines<'_>) -> Result<Value> {
    let mut parser = Parser { lines, chunk: Vec::new(), at: 0, before: 0, line: 1, line_start: 0, token: Vec::new() };
    let value = parser.value(0)?;
    match parser.skip_space()? {
        None | Some(0x1a) => Ok(value),
        Some(_) => parser.unexpected("the end of the file"),
    }
}

struct Parser<'a, 'l> {
    lines: &'a mut Lines<'l>,
    chunk: Vec<u8>,
    at: usize,
    /// The bytes before this chunk.
    before: u64,
    line: usize,
    line_start: u64,
    token: Vec<u8>,
}

impl Parser<'_, '_> {
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        if self.at == self.chunk.len() {
            self.refill()?;
        }
        Ok(self.chunk.get(self.at).copied())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.before += self.at as u64;
        if self.before > MOST_BYTES {
            fail!(None, "this JSON file is too large; the limit is {MOST_BYTES} bytes");
        }
        self.at = 0;
        self.lines.chunk()?.clone_into(&mut self.chunk);
        Ok(())
    }

    #[inline]
    fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'\n') => (self.line, self.line_start) = (self.line + 1, self.before + self.at as u64 + 1),
                Some(b' ' | b'\t' | b'\r') => {}
                other => return Ok(other),
            }
            self.at += 1;
        }
    }

    fn fault<T>(&self, text: impl std::fmt::Display) -> Result<T> {
        fail!(self.line, "bad JSON at column {}: {text}", self.before + self.at as u64 - self.line_start + 1)
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        match &self.chunk[self.at..self.chunk.len().min(self.at + 12)] {
            [] => self.fault(format_args!("the file ends before {expected}; it may be cut off")),
            found => self.fault(format_args!("expected {expected}, not {}", quoted(&String::from_utf8_lossy(found)))),
        }
    }

    /// Passes over `byte` if it comes next.
    #[inline]
    fn takes(&mut self, byte: u8) -> Result<bool> {
        let found = self.skip_space()? == Some(byte);
        self.at += usize::from(found);
        Ok(found)
    }

    /// After an item, whether another follows.
    #[inline]
    fn continues(&mut self, close: u8) -> Result<bool> {
        if self.takes(b',')? {
            return Ok(true);
        }
        if self.takes(close)? { Ok(false) } else { self.unexpected(&format!("a comma or {}", char::from(close))) }
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        match self.skip_space()? {
            Some(b'{' | b'[') if depth == MOST_DEPTH => {
                self.fault(format_args!("lists and objects are nested more than {MOST_DEPTH} deep"))
            }
            Some(b'{') => self.object(depth + 1),
            Some(b'[') => self.list(depth + 1),
            Some(b'"') => self.string().map(Value::Text),
            _ => self.word(),
        }
    }

    fn object(&mut self, depth: usize) -> Result<Value> {
        self.at += 1;
        let (mut fields, mut more) = (Vec::new(), !self.takes(b'}')?);
        while more {
            if self.skip_space()? != Some(b'"') {
                return self.unexpected("a key in double quotes");
            }
            let key = self.string()?;
            if !self.takes(b':')? {
                return self.unexpected("a colon");
            }
            fields.try_reserve(1)?;
            fields.push((key, self.value(depth)?));
            more = self.continues(b'}')?;
        }
        let mut keys: Vec<&str> = fields.iter().map(|(key, _)| key.as_str()).collect();
        keys.sort_unstable();
        match keys.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => self.fault(format_args!("the object that ends here has the key {} twice", quoted(pair[0]))),
            None => Ok(Value::Object(fields)),
        }
    }

    fn list(&mut self, depth: usize) -> Result<Value> {
        self.at += 1;
        let (mut numbers, mut items, mut more) = (Vec::new(), Vec::new(), !self.takes(b']')?);
        while more {
            let item = self.value(depth)?;
            let number = match item {
                Value::Null => Some(f64::NAN),
                Value::Whole(whole) if whole <= 1 << f64::MANTISSA_DIGITS => Some(whole as f64),
                Value::Real(real) => Some(real),
                _ => None,
            };
            if let Some(number) = number.filter(|_| items.is_empty()) {
                numbers.try_reserve(1)?;
                numbers.push(number);
            } else {
                items.try_reserve(numbers.len() + 1)?;
                items.extend(numbers.drain(..).map(Value::of_number).chain([item]));
            }
            more = self.continues(b']')?;
        }
        numbers.shrink_to_fit();
        Ok(if items.is_empty() { Value::Numbers(numbers) } else { Value::List(items) })
    }

    fn keep(&mut self, byte: u8) -> Result<()> {
        if self.token.len() == MOST_TOKEN {
            return self.fault(format_args!("a string or number is longer than {MOST_TOKEN} bytes"));
        }
        self.token.push(byte);
        self.at += 1;
        Ok(())
    }

    fn word(&mut self) -> Result<Value> {
        self.token.clear();
        while let Some(byte @ (b'0'..=b'9' | b'+' | b'-' | b'.' | b'a'..=b'z' | b'A'..=b'Z')) = self.peek()? {
            self.keep(byte)?;
        }
        let word = std::str::from_utf8(&self.token).unwrap_or_default();
        if let Ok(whole) = word.parse() {
            return Ok(Value::Whole(whole));
        }
        match (word, number::parse(word)) {
            ("", _) => self.unexpected("a value"),
            ("null", _) => Ok(Value::Null),
            ("true" | "false", _) => Ok(Value::Bool(word == "true")),
            (_, Some(real)) if real.is_finite() => Ok(Value::Real(real + 0.0)),
            _ => self.fault(format_args!("{} is no finite number, true, false or null", quoted(word))),
        }
    }

    fn string(&mut self) -> Result<String> {
        self.at += 1;
        self.token.clear();
        let mut escaped = false;
        loop {
            match self.peek()? {
                Some(b'"') if !escaped => break,
                Some(byte) if byte != b'\n' => {
                    escaped = byte == b'\\' && !escaped;
                    self.keep(byte)?;
                }
                _ => return self.unexpected("the string's closing quote"),
            }
        }
        self.at += 1;
        let text = self.lines.decode(&self.token);
        if !text.contains('\\') {
            return Ok(text.into_owned());
        }
        serde_json::from_str(&format!("\"{text}\"")).or_else(|_| self.fault("the string has a bad escape"))
    }
}

impl Value {
    /// An entry of [`Self::Numbers`] as a value.
    pub fn of_number(number: f64) -> Self {
        if number.is_nan() { Self::Null } else { Self::Real(number) }
    }
}
