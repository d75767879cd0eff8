//! Joins the matrices to the nodes.

use super::parts::Assembly;
use super::roles::Role;
use super::table::Table;
use crate::error::{Result, fail};
use crate::matrix::{self, Matrix, Placement};
use crate::units::{DistanceUnit, TimeUnit, Unit};
use tourcut::Metric;

impl Assembly<'_> {
    /// Sets the matrices and the unit of distance. Gives the unit of the travel times, and whether the costs are they.
    pub fn attach_matrices(&mut self, table: Option<&Table>) -> Result<(Option<TimeUnit>, bool)> {
        let (settings, parts) = (self.settings, &mut self.parts);
        let (data, mut matrices) = (&mut parts.data, [parts.costs.take(), parts.durations.take()]);
        let has_speed = settings.speed.is_some()
            || parts.fleet.as_ref().is_some_and(|fleet| !fleet.table.all(Role::Speed).is_empty());
        if has_speed && matrices[1].take_if(|_| parts.matrix_origins[1].flag != "durations").is_some() {
            data.notes.push("the speed gives the travel times, in place of those that came with the matrix".into());
        }
        let costs_are_times = matrices[1].is_none() && matrices[0].as_ref().is_some_and(Matrix::holds_times);
        if has_speed
            && (costs_are_times || (matrices[1].is_some() && settings.speed.is_none_or(|speed| speed.unit.is_some())))
        {
            fail!(None, "a speed can't be honoured: the matrix gives the travel times");
        }
        let time_unit = matrices[usize::from(!costs_are_times)].as_ref().and_then(|matrix| matrix.unit?.time());
        let in_file = match (&matrices[0], table) {
            (Some(costs), _) => costs.unit.and_then(Unit::distance),
            (None, _) if data.rules.metric == Metric::GreatCircle && !data.has_matrix() => {
                Some(DistanceUnit::Kilometre)
            }
            (None, Some(table)) => parts.axes.first().and_then(|&axis| table.header(axis).unit?.distance()),
            (None, None) => data.sheet.distance_unit,
        };
        if let (Some(own), Some(named)) = (in_file, settings.distance_unit)
            && own != named
        {
            fail!(None, "--distance-unit can't be honoured: the distances are in {}", own.symbol());
        }
        data.sheet.distance_unit = in_file.or(settings.distance_unit);

        let (keys, has_added_depots) = (self.rows.keys.as_deref(), !self.rows.added.is_empty());
        let (placement, mut rows) =
            (Placement { keys, has_added_depots, trusts_points: settings.trust_coordinates }, Vec::new());
        for (matrix, origin) in matrices.iter_mut().zip(&parts.matrix_origins) {
            let Some(matrix) = matrix else { continue };
            self.origin = origin.clone();
            rows.push(matrix::rows(matrix, placement, data)?);
        }
        if rows.is_empty() {
            return Ok((None, false));
        }
        matrix::attach(data, matrices, &rows, table.is_some_and(|table| !table.all(Role::SetupTime).is_empty()))?;
        Ok((time_unit, costs_are_times))
    }
}
