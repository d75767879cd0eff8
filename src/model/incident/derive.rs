//! A problem with further clients. They ask for nothing here: `rich/transfers.rs` gives them their loads and windows.

use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::{Array, Column, NONE, Rows};
use crate::model::problem::Problem;
use crate::model::routes::Routes;
use crate::model::stand_in::{Part, StandIn};
use crate::workspace::Workspace;

/// `routes` have the stand-ins as clients.
pub(super) fn problem<'a>(
    original: &'a Problem<'a>,
    stand_ins: &[StandIn],
    routes: &Routes<'_>,
    workspace: &Workspace,
) -> Result<Problem<'a>> {
    let (mut problem, clients) = (original.skeleton()?, original.clients());
    problem.stand_ins.assign(stand_ins)?;
    let mut is_stranded = workspace.filled(clients + stand_ins.len(), false)?;
    for route in
        routes.iter().filter(|route| original.is_out_of_service([route.vehicle_type, route.vehicle.unwrap_or(0)]))
    {
        route.clients.iter().for_each(|&client| is_stranded[client as usize] = true);
    }
    for (array, index, given) in original.keyed_arrays() {
        let (columns, mut values) = (array.entry().columns, workspace.copied(given)?);
        if array.entry().rows == Rows::Clients {
            values.reserve(stand_ins.len() * columns.len())?;
            values.extend(columns.iter().cycle().take(stand_ins.len() * columns.len()).map(|column| match column {
                Column::Limit | Column::Latest => f64::INFINITY,
                Column::OptionalLabel => NONE,
                _ => 0.0,
            }));
        } else if columns[0] == Column::Relation {
            // What a vehicle did before it broke down no longer binds the rest of a relation to it.
            values.clear();
            values
                .extend(given.as_chunks::<2>().0.iter().filter(|row| !is_stranded[row[1] as usize]).flatten().copied());
        }
        if array == Array::Group {
            for &[pickup, delivery] in
                original.rows::<2>(Array::Shipments).iter().filter(|pair| is_stranded[pair[0] as usize])
            {
                let label = std::mem::replace(&mut values[delivery as usize], NONE);
                values[pickup as usize] = values[pickup as usize].max(label);
            }
        }
        problem.set_array(array, index, &values)?;
    }
    let mut pins = workspace.copied(original.array(Array::Pins, 0))?;
    pins.reserve(3 * stand_ins.len())?;
    for (stand_in, client) in stand_ins.iter().zip(clients as u32..).filter(|(it, _)| it.part != Part::Collection) {
        pins.extend([client, stand_in.vehicle[0], stand_in.vehicle[1]].map(f64::from));
    }
    problem.set_array(Array::Pins, 0, &pins)?;
    set_places(&mut problem, original, workspace)?;
    Ok(problem)
}

fn set_places(problem: &mut Problem<'_>, original: &Problem<'_>, workspace: &Workspace) -> Result<()> {
    let (clients, nodes, dim) = (original.clients(), (original.clients() + original.depots()) as u32, original.dim);
    let (own, depots) = original.coords.split_at(original.coords.len() - original.point_depots * dim);
    let (mut points, mut rows) =
        (workspace.copied(own)?, workspace.collect((0..clients as u32).filter_map(|node| original.row_of(node)))?);
    points.reserve(problem.stand_ins.len() * dim)?;
    for stand_in in problem.stand_ins.iter() {
        let earlier = |it: &&StandIn| {
            it.last_collection.filter(|_| !original.has_place(it.vehicle)).map(|at| &problem.stand_ins[at])
        };
        let places = std::iter::successors(Some(stand_in), earlier).take(problem.stand_ins.len());
        let StandIn { vehicle, node, .. } = *places.last().unwrap_or(stand_in);
        let refuse = |text| {
            Error::new(
                ErrorKind::BadValue,
                text,
                [Arg::Index(vehicle[1] as usize), Arg::VehicleType(vehicle[0] as usize)],
            )
        };
        let node = if original.has_place(vehicle) {
            (0..nodes).find(|&node| original.is_at(vehicle, node))
        } else {
            Some(node)
        };
        let point = original.state(Array::VehiclePoints, vehicle);
        if !own.is_empty() && point.clone().count() == dim {
            points.extend(point);
        } else if !own.is_empty() && point.count() == 0 && (node.is_some() || original.has_matrix()) {
            points.extend_from_slice(&original.coords[node.unwrap_or(0) as usize * dim..][..dim]);
        } else if !own.is_empty() {
            return Err(refuse(
                "the place of vehicle {} of vehicle type {} needs a point, with as many coordinates as the others",
            ));
        }
        if original.row_of(0).is_some() {
            let row =
                original.state(Array::VehicleLocations, vehicle).last().or(node.and_then(|node| original.row_of(node)));
            rows.try_push(row.ok_or_else(|| {
                refuse("the place of vehicle {} of vehicle type {} needs a location: a row of the matrices")
            })?)?;
        }
    }
    if original.point_count() > 0 {
        problem.set_points(dim, &points, depots)?;
    }
    if problem.stand_ins.is_empty() && !original.has_locations() {
        problem.set_matrix_depots(original.depots());
        return Ok(());
    }
    let depot_rows = workspace.collect((clients as u32..nodes).filter_map(|node| original.row_of(node)))?;
    problem.set_array(Array::ClientLocation, 0, &rows)?;
    problem.set_array(Array::DepotLocation, 0, &depot_rows)
}
