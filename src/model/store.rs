//! The values of a problem's keyed arrays, in one buffer that is reused.

use super::arrays::Array;
use crate::error::Result;
use crate::workspace::Buf;

#[derive(Clone, Copy, Debug)]
struct Span {
    key: (Array, usize),
    start: usize,
    len: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ArrayStore {
    /// By rising key. None is empty.
    spans: Buf<'static, Span>,
    values: Buf<'static, f64>,
}

impl ArrayStore {
    pub fn clear(&mut self) {
        self.spans.clear();
        self.values.clear();
    }

    /// The arrays that are set, each with its index.
    pub fn iter(&self) -> impl Iterator<Item = (Array, usize, &[f64])> + Clone {
        self.spans.iter().map(|span| (span.key.0, span.key.1, &self.values[span.start..][..span.len]))
    }

    pub fn get(&self, array: Array, index: usize) -> &[f64] {
        let found = self.spans.binary_search_by_key(&(array, index), |span| span.key);
        found.map_or(&[], |place| &self.values[self.spans[place].start..][..self.spans[place].len])
    }

    /// One more than the highest index that is set.
    pub fn indices(&self, array: Array) -> usize {
        let before = &self.spans[..self.spans.partition_point(|span| span.key.0 <= array)];
        before.last().filter(|span| span.key.0 == array).map_or(0, |span| span.key.1 + 1)
    }

    /// Changes nothing if it fails.
    pub fn set(&mut self, array: Array, index: usize, values: &[f64]) -> Result<()> {
        let (key, old_len) = ((array, index), self.get(array, index).len());
        self.values.reserve(values.len().saturating_sub(old_len))?;
        self.spans.reserve(usize::from(old_len == 0 && !values.is_empty()))?;
        let place = self.spans.partition_point(|span| span.key < key);
        if old_len > 0 {
            let (start, total) = (self.spans[place].start, self.values.len());
            self.values.copy_within(start + old_len.., start);
            self.values.truncate(total - old_len);
            self.spans.retain(|span| span.key != key);
            self.spans.iter_mut().filter(|span| span.start > start).for_each(|span| span.start -= old_len);
        }
        if !values.is_empty() {
            self.spans.push(Span { key, start: self.values.len(), len: values.len() });
            self.spans[place..].rotate_right(1);
            self.values.extend_from_slice(values);
        }
        Ok(())
    }
}
