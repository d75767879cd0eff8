//! The drivers' sheets of a plan's workbook. They are not read as the plan, so a change to one would be lost.

use std::collections::HashSet;

use crate::error::{Result, fail, quoted};
use crate::ids::Ids;
use crate::number;

#[derive(Default)]
struct Driver {
    name: String,
    /// The number of stops that its heading gives.
    count: Option<usize>,
    /// The column of the ids, once the header is found.
    column: Option<usize>,
    /// Each row's number, if it has one, and its id.
    rows: Vec<(Option<f64>, String)>,
}

#[derive(Default)]
pub(super) struct Drivers(Vec<Driver>);

impl Drivers {
    /// Takes a row of any sheet.
    pub fn push(&mut self, name: &str, cells: &[&str]) {
        if self.0.last().is_none_or(|driver| driver.name != name) {
            self.0.push(Driver { name: name.into(), ..Driver::default() });
        }
        let (Some(driver), Some(&first)) = (self.0.last_mut(), cells.first()) else { return };
        let count = |fact: &str| fact.trim_end_matches('s').strip_suffix(" stop")?.parse().ok();
        match driver.column {
            Some(id) => driver.rows.push((number::parse(first), cells.get(id).copied().unwrap_or("").into())),
            None if first == "Stop" && driver.count.is_some() => {
                driver.column = cells.iter().position(|&cell| cell == "Id")
            }
            None => driver.count = driver.count.or(first.split(" · ").find_map(count)),
        }
    }

    /// Refuses a driver's sheet that shows other orders than any of the `routes` has, unless it is merely out of
    /// date: it is numbered as it was written, and the table of stops `is_edited`.
    pub fn refuse_edits(&self, routes: &[Vec<&str>], is_edited: bool, naming: &Ids) -> Result<()> {
        let Some(index) = self.0.first().map(|_| naming.index()) else { return Ok(()) };
        let nodes = |ids: &[&str]| ids.iter().filter_map(|id| index.find(id)).collect::<Vec<_>>();
        let sheets = self.0.iter().filter(|driver| driver.column.is_some());
        let is_edited = is_edited || !sheets.clone().map(|driver| driver.rows.len()).eq(routes.iter().map(Vec::len));
        let routes: HashSet<_> = sheets.clone().take(1).flat_map(|_| routes).map(|ids| nodes(ids)).collect();
        for driver in sheets {
            let numbers = driver.rows.iter().filter_map(|row| row.0);
            let is_as_written = numbers.eq((1..=driver.count.unwrap_or(0)).map(|number| number as f64));
            let is_same = routes.contains(&nodes(&driver.rows.iter().map(|row| row.1.as_str()).collect::<Vec<_>>()));
            if !(is_same || (is_as_written && is_edited)) {
                let name = quoted(&driver.name);
                fail!(
                    None,
                    "the sheet {name} has other stops than the sheet \"Stops\", which is the one that is read; make \
                     your changes there, and delete the sheet {name}"
                );
            }
        }
        Ok(())
    }
}
