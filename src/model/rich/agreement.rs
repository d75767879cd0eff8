//! Checks that the keyed arrays and the matrices agree with each other.

use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::{Array, Column, Index, Rows};
use crate::model::limits;
use crate::model::problem::{MatrixKind, Problem};

fn fail<const N: usize>(kind: ErrorKind, template: &'static str, args: [Arg; N]) -> Result<()> {
    Err(Error::new(kind, template, args))
}

pub(super) fn check(problem: &Problem<'_>) -> Result<()> {
    check_matrices(problem)?;
    check_period_matrices(problem)?;
    let (clients, depots, types) = (problem.clients(), problem.depots(), problem.vehicle_types().max(1));
    let (breaks, locations) = (problem.rows::<2>(Array::Breaks).len(), problem.matrix_sizes().max().unwrap_or(0));
    limits::at_most(clients, limits::CLIENTS, "clients")?;
    limits::at_most(depots, limits::DEPOTS, "depots")?;
    for (array, index, values) in problem.keyed_arrays() {
        let (entry, name) = (array.entry(), Arg::Text(array.entry().name));
        let rows = values.chunks_exact(entry.columns.len());
        let (needed, owners) = match entry.rows {
            Rows::Clients => (clients, "clients"),
            Rows::Depots => (depots, "depots"),
            Rows::VehicleTypes => (types, "vehicle types"),
            Rows::Breaks => (breaks, "breaks"),
            Rows::List => (rows.len(), ""),
        };
        if rows.len() != needed {
            let args = [name, Arg::Count(rows.len()), Arg::Count(needed), Arg::Text(owners)];
            return fail(ErrorKind::BadSize, "{} has {} rows for {} {}", args);
        } else if entry.index == Index::VehicleType && index >= types {
            let args = [name, Arg::Index(index), Arg::Count(types)];
            return fail(ErrorKind::BadValue, "{} is set for the unknown vehicle type {}; there are {}", args);
        }
        for (row, values) in rows.enumerate().filter(|_| entry.columns.iter().any(|column| column.is_position())) {
            for (place, (&column, &value)) in entry.columns.iter().zip(values).enumerate() {
                let (what, count) = match column {
                    Column::Client => ("client", clients),
                    Column::Depot | Column::OptionalDepot => ("depot", depots),
                    Column::VehicleType => ("vehicle type", types),
                    Column::Vehicle => ("vehicle", problem.vehicle_count(values[place - 1] as usize)),
                    Column::Break => ("break", breaks),
                    Column::Location => ("location", locations),
                    Column::Profile => ("profile", problem.profiles()),
                    _ => continue,
                };
                if value >= count as f64 {
                    let (role, owner) = match entry.columns[0] {
                        Column::Relation => (Arg::Text("relation"), Arg::Index(values[0] as usize)),
                        _ => entry.row_name(row),
                    };
                    let args = [role, owner, Arg::Text(what), Arg::Index(value as usize), name, Arg::Count(count)];
                    return fail(ErrorKind::BadValue, "{} {} names the unknown {} {} in {}; there are {}", args);
                }
            }
        }
    }
    let loads = problem.array_indices(Array::Demand).max(problem.array_indices(Array::Pickup)).max(1);
    let capacities = problem.array_indices(Array::Capacity);
    if loads > capacities.max(1) && (capacities > 0 || problem.rules.capacity.is_finite()) {
        let text =
            "the loads have {} dimensions, but the capacity has {}; give each one a capacity, which may be infinite";
        return fail(ErrorKind::BadSize, text, [Arg::Count(loads), Arg::Count(capacities.max(1))]);
    }
    Ok(())
}

fn check_matrices(problem: &Problem<'_>) -> Result<()> {
    let size = problem.matrix_sizes().max().unwrap_or(0);
    let needed = if problem.has_locations() { size } else { problem.clients() + problem.depots() };
    if problem.has_locations() && size == 0 {
        return fail(
            ErrorKind::Unsupported,
            "locations are rows of a matrix, and there is none; repeat the points",
            [],
        );
    } else if !problem.has_matrix() && problem.point_count() == 0 && size > 0 {
        return fail(ErrorKind::BadSize, "the first profile needs points or a matrix of distances or durations", []);
    }
    for profile in 0..problem.profiles() {
        for kind in MatrixKind::ALL {
            let (values, name) = (problem.matrix(profile, kind), Arg::Text(kind.name()));
            let rows = values.len().isqrt();
            if rows != 0 && rows != needed {
                let args = [name, Arg::Index(profile), Arg::Count(rows), Arg::Count(needed)];
                return fail(ErrorKind::BadSize, "the {} of profile {} has {} rows, where {} are needed", args);
            }
            // A copy's diagonal is cleared, but a lent matrix can't be changed.
            let shared = (0..rows).find(|row| values[row * rows + row] != 0.0).filter(|_| problem.has_locations());
            if let Some(row) = shared {
                let text = "the lent {} holds {} on its diagonal, in row {}; with locations that must be 0";
                return fail(
                    ErrorKind::BadMatrix,
                    text,
                    [name, Arg::Number(values[row * rows + row]), Arg::Index(row)],
                );
            }
        }
    }
    Ok(())
}

fn check_period_matrices(problem: &Problem<'_>) -> Result<()> {
    let periods = problem.rows::<2>(Array::Periods).len();
    for ([period, profile], matrix) in problem.period_matrices() {
        let (usual, size) = (problem.matrix(*profile, MatrixKind::Duration), matrix.size());
        let names = [Arg::Index(*period), Arg::Index(*profile)];
        if *period >= periods {
            let args = [names[0], Arg::Count(periods)];
            return fail(ErrorKind::BadValue, "a matrix is set for the unknown period {}; there are {}", args);
        } else if usual.is_empty() {
            let text = "period {} has a matrix for profile {}, which has no duration matrix for the usual times";
            return fail(ErrorKind::BadMatrix, text, names);
        } else if usual.len() != size * size {
            let args = [names[0], names[1], Arg::Count(size), Arg::Count(usual.len().isqrt())];
            return fail(
                ErrorKind::BadSize,
                "the matrix of period {} for profile {} has {} rows, where {} are needed",
                args,
            );
        }
        let values = matrix.values();
        let shared = (0..values.len()).step_by(size + 1).find(|&cell| problem.has_locations() && values[cell] != 0.0);
        let is_closed = |&cell: &usize| values[cell].is_infinite() && usual[cell].is_finite() && cell % (size + 1) != 0;
        let closed = matrix.has_infinite_entry().then(|| (0..values.len()).find(is_closed)).flatten();
        if let Some(cell) = shared.or(closed) {
            let text = match shared {
                Some(_) => {
                    "the lent matrix of period {} for profile {} holds {} in row {}, column {}; with locations that must be 0"
                }
                None => {
                    "the matrix of period {} for profile {} holds {} in row {}, column {}; only the usual times can forbid a leg"
                }
            };
            let args =
                [names[0], names[1], Arg::Number(values[cell]), Arg::Index(cell / size), Arg::Index(cell % size)];
            return fail(ErrorKind::BadMatrix, text, args);
        }
    }
    Ok(())
}
