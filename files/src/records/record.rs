//! One row of cells.

/// What a workbook knows of a cell beyond its text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Whether it is a number, whose point is surely a decimal mark.
    pub is_number: bool,
    /// Whether it repeats a cell above, with which it is merged.
    pub is_merged: bool,
}

/// Its cells have no quotes or spaces around them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The line where it starts.
    pub line: usize,
    /// Whether a filter or its owner hides the row.
    pub is_hidden: bool,
    text: String,
    ends: Vec<usize>,
    marks: Vec<Mark>,
}

impl Record {
    pub(super) fn on_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Takes a CSV file's row in place of its own cells.
    pub(super) fn set(&mut self, line: usize, fields: &csv::StringRecord) {
        self.line = line;
        fields.as_slice().clone_into(&mut self.text);
        self.ends.clear();
        self.ends.extend((0..fields.len()).filter_map(|field| Some(fields.range(field)?.end)));
    }

    /// Fills a cell, if it is empty.
    pub(super) fn put(&mut self, column: usize, text: &str, mark: Mark) {
        let columns = self.len().max(column + 1);
        self.ends.resize(columns, self.text.len());
        self.marks.resize(columns, Mark::default());
        if self.cell(column).is_empty() {
            self.text.insert_str(self.ends[column], text);
            self.ends[column..].iter_mut().for_each(|end| *end += text.len());
            self.marks[column] = mark;
        }
    }

    #[inline]
    pub fn mark(&self, column: usize) -> Mark {
        self.marks.get(column).copied().unwrap_or_default()
    }

    /// Empty past the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let cell = &self.text[if column == 0 { 0 } else { self.ends[column - 1] }..end];
        // Most cells have nothing to trim, and this is faster at seeing so.
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) { cell } else { cell.trim() }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Removes up to `count` empty cells from the row's start.
    pub fn drop_empty_cells(&mut self, count: usize) {
        let count = self.ends.iter().take(count).take_while(|&&end| end == 0).count();
        self.ends.drain(..count);
        self.marks.drain(..count.min(self.marks.len()));
    }
}
