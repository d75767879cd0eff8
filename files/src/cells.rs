//! The text of one column.

use crate::error::{Result, fail};

/// Empty cells after the last one with text take no room.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Cells {
    text: String,
    ends: Vec<u32>,
    /// Which cells a workbook holds as numbers.
    exact: Vec<bool>,
}

impl Cells {
    /// Sets a row past those that are set.
    #[inline]
    pub fn set(&mut self, row: usize, cell: &str, is_exact: bool) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        let Ok(end) = u32::try_from(self.text.len() + cell.len()) else {
            fail!(None, "a column holds more than 4 GiB")
        };
        if row != self.ends.len() || row == self.ends.capacity() || end as usize > self.text.capacity() {
            self.text.try_reserve(cell.len())?;
            self.ends.try_reserve(row + 1 - self.ends.len())?;
            self.ends.resize(row, self.text.len() as u32);
        }
        self.ends.push(end);
        self.text.push_str(cell);
        if is_exact {
            self.exact.resize(row, false);
            self.exact.push(true);
        }
        Ok(())
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        let Some(&end) = self.ends.get(row) else { return "" };
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above] as usize)..end as usize]
    }

    pub fn is_exact(&self, row: usize) -> bool {
        self.exact.get(row) == Some(&true)
    }

    /// The number of rows up to the last with text.
    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// The cells that have text, with their rows.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.ends.len()).map(|row| (row, self.get(row))).filter(|(_, cell)| !cell.is_empty())
    }
}
