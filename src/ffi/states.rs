//! The delays and the places of vehicles, which hold for one time `now` and must not count again at the next.

use super::fault::Fallible;
use crate::workspace::Buf;
use crate::{Array, Problem};

const PASSING: [Array; 3] = [Array::Delays, Array::VehiclePoints, Array::VehicleLocations];

/// Which of those arrays the last solve has used, and at what time.
#[derive(Default)]
pub(super) struct UsedStates {
    is_used: [bool; 3],
    now: Option<f64>,
}

impl UsedStates {
    pub fn by_solve(now: Option<f64>) -> Self {
        Self { is_used: [now.is_some(); 3], now }
    }

    /// The caller has set this array anew.
    pub fn renew(&mut self, array: Array) {
        self.is_used.iter_mut().zip(PASSING).for_each(|(is_used, own)| *is_used &= own != array);
    }

    /// Whether the times of the last solve have the problem's delays in them already.
    pub fn has_delays(&self) -> bool {
        self.is_used[0]
    }

    /// If the time has moved on, unsets all that was used but the places of vehicles that are out of service.
    pub fn expire(&self, now: Option<f64>, problem: &mut Problem<'_>, spare: &mut Buf<'static, f64>) -> Fallible<()> {
        for (array, _) in PASSING.into_iter().zip(self.is_used).filter(|used| used.1 && now != self.now) {
            let (rows, stopped) = (problem.array(array, 0), problem.array(Array::OutOfService, 0));
            let stays = |row: &&[f64]| array != Array::Delays && stopped.chunks(2).any(|vehicle| *vehicle == row[..2]);
            spare.clear();
            spare.ensure(rows.len())?;
            rows.chunks(3).filter(stays).for_each(|row| spare.extend_from_slice(row));
            problem.set_array(array, 0, spare)?;
        }
        Ok(())
    }
}
