//! The state of a problem between its files and its dataset.

use super::depots::Added;
use super::fleet::Fleet;
use super::loads::Load;
use super::nodes::Kind;
use super::source::Origin;
use super::table::Table;
use super::windows::Written;
use crate::dataset::Dataset;
use crate::matrix::Matrix;
use crate::options::ReadOptions;

/// What the files held.
#[derive(Default)]
pub(super) struct Parts {
    pub data: Dataset,
    pub orders: Option<Table>,
    pub axes: Vec<usize>,
    pub depots: Option<Table>,
    pub fleet: Option<Fleet>,
    pub costs: Option<Matrix>,
    pub durations: Option<Matrix>,
    /// Where each of those two came from.
    pub matrix_origins: [Origin; 2],
}

/// What is known of the rows before the units are.
#[derive(Default)]
pub(super) struct Rows {
    pub kinds: Vec<Kind>,
    pub loads: Vec<Load>,
    pub windows: Vec<Written>,
    pub releases: Vec<Written>,
    pub added: Vec<Added>,
    /// Each node's label in the matrices, where that is not its id.
    pub keys: Option<Vec<String>>,
    /// The columns that the results have in their own form.
    pub replaced: Vec<usize>,
}

pub(super) struct Assembly<'a> {
    pub settings: &'a ReadOptions,
    pub parts: Parts,
    pub rows: Rows,
    /// The file that is being worked on.
    pub origin: Origin,
}
