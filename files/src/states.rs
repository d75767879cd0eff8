//! What has befallen the vehicles by `--now`, from the options that say so.

use tourcut::{Array, VehicleState};

use crate::error::{Result, fail, quoted};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::units::Unit;

impl Input {
    /// Sets which vehicles are late, where they are, and which are out of service.
    pub(super) fn set_states(&mut self, options: &ReadOptions) -> Result<()> {
        for (vehicle, delay) in &options.late {
            let units = (delay.unit.and_then(Unit::time), self.sheet().time_unit);
            self.state("late", vehicle)?.delay = match units {
                (Some(own), Some(unit)) => delay.value * own.seconds() / unit.seconds(),
                (Some(_), None) => {
                    fail!(None, "--late has a unit, but the problem's times have none; name it with --time-unit")
                }
                (None, Some(_)) if options.time_unit.is_none() && delay.value > 0.0 => {
                    fail!(None, "--late needs a unit, as in {}min", delay.value)
                }
                (None, _) => delay.value,
            };
        }
        for (vehicle, place) in &options.vehicles_at {
            let found = self.place(place)?;
            let state = self.state("at", vehicle)?;
            (state.location, state.point) = found;
        }
        for vehicle in &options.out_of_service {
            self.state("out-of-service", vehicle)?.is_out_of_service = true;
        }
        Ok(())
    }

    fn state(&mut self, option: &str, name: &str) -> Result<&mut VehicleState> {
        let (kind, number) = self.named_vehicle(option, name)?;
        let states = &mut self.data.states;
        let at = states.iter().position(|state| (state.vehicle_type, state.vehicle) == (kind, number));
        states.extend(at.is_none().then(|| VehicleState::new(kind, number)));
        let at = at.unwrap_or(states.len() - 1);
        Ok(&mut states[at])
    }

    /// The row of the matrices and the point of an order, a depot, or coordinates.
    fn place(&self, text: &str) -> Result<(Option<u32>, Vec<f64>)> {
        let data = &self.data;
        let has_matrices = data.has_matrix() || !data.durations().is_empty();
        if let Some(node) = data.ids.index().find(text) {
            let rows = data.array(Array::DepotLocation, 0).iter().chain(data.array(Array::ClientLocation, 0));
            let row = rows.copied().nth(node).map_or(node as u32, |row| row as u32);
            return Ok((has_matrices.then_some(row), self.point(node).to_vec()));
        }
        let point: Option<Vec<f64>> = text.split(',').map(|word| word.trim().parse().ok()).collect();
        match point.filter(|point| point.len() == data.dim && point.iter().all(|value| value.is_finite())) {
            Some(_) if has_matrices => {
                fail!(None, "the matrix has no row for {}; give --at the nearest order's id", quoted(text))
            }
            Some(point) => Ok((None, point)),
            None => fail!(
                None,
                "--at names {}, which is no order's or depot's id, and no point such as 52.09,5.12",
                quoted(text)
            ),
        }
    }
}
