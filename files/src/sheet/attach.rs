//! Joins the matrices to the nodes.

use super::matrix::Matrix;
use super::parts::Assembly;
use super::places;
use super::roles::Role;
use super::table::Table;
use super::units::{DistanceUnit, TimeUnit, Unit};
use crate::error::{Result, fail};
use tourcut::{Array, Metric, Rounding};

impl Assembly<'_> {
    /// Sets the matrices and the unit of distance. Gives the unit of the travel times, and whether the costs are they.
    pub fn attach_matrices(&mut self, table: Option<&Table>) -> Result<(Option<TimeUnit>, bool)> {
        let (settings, parts) = (self.settings, &mut self.parts);
        let (data, mut matrices) = (&mut parts.data, [parts.costs.take(), parts.durations.take()]);
        let has_speed = settings.speed.is_some()
            || parts.fleet.as_ref().is_some_and(|fleet| !fleet.table.all(Role::Speed).is_empty());
        if has_speed && matrices[1].take_if(|times| times.origin.flag != "durations").is_some() {
            data.notes.push("the speed gives the travel times, in place of those that came with the matrix".into());
        }
        let are_times = |matrix: &Matrix| matrix.is_time || matrix.unit.is_some_and(|unit| unit.time().is_some());
        let costs_are_times = matrices[1].is_none() && matrices[0].as_ref().is_some_and(are_times);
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

        let mut rows = Vec::new();
        for matrix in matrices.iter_mut().flatten() {
            self.origin = matrix.origin.clone();
            rows.push(places::rows(matrix, self.rows.keys.as_deref(), self.rows.added.len(), data)?);
        }
        if rows.is_empty() {
            return Ok((None, false));
        }
        let (places, mut firsts) = places::number(&rows, data.ids.len());
        // Only set-up times need to know of shared rows, and a problem is plain without them, so small ones copy rows.
        let has_setup = table.is_some_and(|table| !table.all(Role::SetupTime).is_empty());
        if firsts.len() < places.len()
            && matrices[0].is_some()
            && !settings.for_tour
            && (has_setup || places.len() > 5000)
        {
            data.set_array(Array::ClientLocation, 0, places.iter().map(|&place| place as f64).collect());
        } else {
            firsts = (0..places.len()).collect();
        }
        for ((kind, matrix), rows) in
            matrices.into_iter().enumerate().filter_map(|(kind, matrix)| Some((kind, matrix?))).zip(rows)
        {
            let values = places::extract(matrix, &firsts.iter().map(|&node| rows[node]).collect::<Vec<_>>())?;
            *[&mut data.costs, &mut data.durations][kind] = values;
            if kind == 0 {
                data.rules.rounding = Rounding::None;
            }
        }
        Ok((time_unit, costs_are_times))
    }
}
