//! From the bytes of a CSV file or a workbook to rows of cells. Nothing here knows what a column means.

mod archive;
mod delimited;
mod ods;
mod record;
mod source;
mod workbook;
mod xlsx;

pub(crate) use record::Record;
pub(crate) use source::{Opened, Origin, Part, Rating, Records, TITLE_ROWS, best_header, each_row};
pub(crate) use workbook::{Sheet, UNCALCULATED};
