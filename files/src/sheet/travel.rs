//! Joins the matrices to the nodes, and settles whether they or a speed give the travel times.

use super::doubts::Reading;
use super::files::Files;
use super::roles::Role;
use super::unsettled;
use crate::error::{Result, fail};
use crate::matrix::{self, Placement};
use crate::units::{DistanceUnit, TimeUnit, Unit};
use tourcut::Metric;

/// What the matrices say of travel times.
#[derive(Clone, Copy, Default)]
pub(super) struct Times {
    /// Whether they give any.
    pub are_given: bool,
    /// Whether the costs are those times.
    pub are_costs: bool,
    pub unit: Option<TimeUnit>,
}

/// Sets the matrices and the unit of distance. `axis_unit` is in the header of the coordinates.
pub(super) fn attach(
    files: &mut Files,
    placement: Placement<'_>,
    axis_unit: Option<DistanceUnit>,
    reading: &mut Reading<'_>,
) -> Result<Times> {
    let (options, mut matrices) = (reading.options, std::mem::take(&mut files.matrices));
    if matrices[0].is_none() && !reading.data.has_costs() {
        matrices.swap(0, 1);
        matrices[0].iter_mut().for_each(|times| times.0.is_time = true);
    }
    let are_costs = |matrices: &[Option<(matrix::Matrix, _)>; 2]| {
        matrices[1].is_none() && matrices[0].as_ref().is_some_and(|costs| costs.0.holds_times())
    };
    let speeds = files.fleet.as_mut().and_then(|fleet| Some((fleet.one(Role::Speed)?, fleet)));
    let has_named_speeds = speeds.as_ref().is_some_and(|(column, fleet)| fleet.columns[*column].is_named);
    if (options.speed.is_some() || has_named_speeds) && matrices[1].take_if(|_| files.times_came_along).is_some() {
        reading
            .data
            .warnings
            .push("the speed gives the travel times, in place of those that came with the matrix".into());
    }
    let (are_given, are_costs) = (matrices[1].is_some() || are_costs(&matrices), are_costs(&matrices));
    // A small bare number makes the matrix's times shorter or longer.
    if options.speed.is_some_and(|speed| are_costs || (are_given && (speed.unit.is_some() || speed.value >= 5.0))) {
        fail!(None, "--speed can't be honoured: the matrix gives the travel times");
    }
    if let Some((column, fleet)) = speeds.filter(|_| are_given) {
        if files.times_came_along && !options.carry_rest {
            reading.doubts.or("To drive at the fleet's speeds", "column", fleet.setting("speed", column).1);
        }
        unsettled::refuse(fleet, column, ("gives speeds, but the matrix gives the travel times", None), reading);
    }
    let data = &mut reading.data;
    let unit = matrices[usize::from(!are_costs)].as_ref().and_then(|times| times.0.unit?.time());
    let in_file = match &matrices[0] {
        Some((costs, _)) => costs.unit.and_then(Unit::distance),
        None if data.rules.metric == Metric::GreatCircle && !data.has_matrix() => Some(DistanceUnit::Kilometre),
        None => axis_unit.or(data.sheet.distance_unit),
    };
    if let Some(own) = in_file.filter(|&own| options.distance_unit.is_some_and(|named| named != own)) {
        fail!(None, "--distance-unit can't be honoured: the distances are in {}", own.symbol());
    }
    data.sheet.distance_unit = in_file.or(options.distance_unit);

    let mut rows = Vec::new();
    for (matrix, origin) in matrices.iter_mut().flatten() {
        rows.push(matrix::rows(matrix, placement, data).map_err(|error| origin.place(error))?);
    }
    if !rows.is_empty() {
        let has_setup = files.orders.as_ref().is_some_and(|table| table.one(Role::SetupTime).is_some());
        matrix::attach(data, matrices.map(|own| Some(own?.0)), &rows, has_setup)?;
    }
    Ok(Times { are_given, are_costs, unit })
}
