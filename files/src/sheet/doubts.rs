//! What can be read in more than one way. Reading goes on with the likeliest way, so that one refusal lists it all.

use crate::dataset::Dataset;
use crate::error::{FileError, Result, Setting};
use crate::options::ReadOptions;

/// The most that a refusal spells out. Its options settle the others too.
const LISTED: usize = 40;

/// A problem while it is being read.
pub(super) struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub data: Dataset,
    pub doubts: Doubts,
}

#[derive(Default)]
pub(super) struct Doubts {
    causes: Vec<String>,
    /// The options that say what the likeliest reading does.
    suggested: Vec<Setting>,
    /// Other readings, each with its aim.
    others: Vec<(String, Vec<Setting>)>,
    /// Whether a column or a sheet is being read as was only suggested.
    pub has_guesses: bool,
}

impl Doubts {
    pub fn add(
        &mut self,
        cause: String,
        suggested: impl IntoIterator<Item = (&'static str, impl ToString)>,
    ) -> &mut Self {
        self.causes.push(cause);
        for (name, value) in suggested {
            let setting = (name, value.to_string());
            self.suggested.extend((!self.suggested.contains(&setting)).then_some(setting));
        }
        self
    }

    /// Offers another reading.
    pub fn or(&mut self, aim: &str, name: &'static str, value: impl ToString) {
        if self.others.iter().all(|other| other.0 != aim) {
            self.others.push((aim.into(), vec![(name, value.to_string())]));
        }
    }

    /// The refusal, if there is any doubt.
    pub fn refuse(self) -> Result<()> {
        let text = match &self.causes[..] {
            [] => return Ok(()),
            [only] => only.clone(),
            causes => {
                let lines: String = causes.iter().take(LISTED).map(|cause| format!("\n  - {cause}")).collect();
                format!("{} things could change the plan, and can be read in more than one way:{lines}", causes.len())
            }
        };
        let error = FileError { remedies: self.others, ..FileError::new(None, text) };
        Err(error.remedy("To go on as suggested", self.suggested))
    }
}
