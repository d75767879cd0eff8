//! The nodes that the roads don't reach: those far from a road, and those that no road joins to the rest.

use super::table::Table;
use crate::context::CarriedKind;
use crate::dataset::Dataset;
use crate::error::{FileError, Result, quoted};
use crate::options::ReadOptions;

/// Farther than this from a road, in metres, a place is more likely mistyped or off the server's map than remote.
const MOST_OFF_ROAD: f64 = 1000.0;
const MOST_LISTED: usize = 10;

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Reached,
    /// This many metres from a road.
    Far(f64),
    CutOff,
}

/// Refuses the nodes that no profile reaches, and closes to each profile those that only others do. `rows` has each
/// node's row of the tables. Returns the warnings.
pub(super) fn settle(
    data: &Dataset,
    rows: &[usize],
    tables: &mut [(String, Table)],
    options: &ReadOptions,
) -> Result<Vec<String>> {
    refuse_far_vehicles(data, tables, options)?;
    let is_depot = data.depot_marks();
    let reaches: Vec<_> =
        tables.iter().map(|(_, table)| reaches(table, rows, &is_depot, options.trust_coordinates)).collect();
    let is_lost = |node: &usize| reaches.iter().all(|of_nodes| of_nodes[*node] != Reach::Reached);
    let describe = |node: usize, profile: usize| {
        let refusal = tables[profile].1.refused.iter().find(|refused| refused.0 == rows[node]);
        let cause = match (reaches[profile][node], refusal) {
            (Reach::Far(metres), _) => off_road(metres),
            (_, Some((_, words))) => format!("is off the map: the server {words}"),
            _ => "is cut off from the rest".into(),
        };
        format!("{} {cause}", name(data, node, is_depot[node]))
    };
    let far_profile = |node: usize| reaches.iter().position(|of_nodes| matches!(of_nodes[node], Reach::Far(_)));
    let (far, mut cut_off): (Vec<_>, Vec<_>) =
        (0..rows.len()).filter(is_lost).partition(|&node| far_profile(node).is_some());
    // Where no depot is reached, nor is any order, but the depots are the cause.
    let is_hopeless = !data.depots.is_empty() && data.depots.iter().all(is_lost);
    cut_off.retain(|&node| !is_hopeless || is_depot[node]);
    let mut warnings = Vec::new();
    let lines = |nodes: &[usize]| listed(nodes.iter().map(|&node| describe(node, far_profile(node).unwrap_or(0))));
    let may_leave_out = options.has("allow-unserved") && data.rules.allow_unserved;
    let must_leave_out = !cut_off.is_empty() && !may_leave_out && !is_hopeless;
    if !far.is_empty() || must_leave_out || is_hopeless {
        let remedies = [
            (!far.is_empty()).then_some(("stop at the nearest road", ("trust-coordinates", ""))),
            must_leave_out.then_some(("leave out what is cut off", ("allow-unserved", ""))),
        ];
        let (aims, settings): (Vec<_>, Vec<_>) = remedies.into_iter().flatten().unzip();
        let lines = lines(&[far, cut_off].concat());
        let error = FileError::of_roads(format!(
            "the roads don't reach every place; check these, and the server's map:{lines}"
        ));
        return Err(if aims.is_empty() {
            error
        } else {
            error.remedy(&format!("To {}", aims.join(" and ")), settings)
        });
    } else if !cut_off.is_empty() {
        warnings.push(format!("the roads don't reach every place:{}", lines(&cut_off)));
    }
    for (profile, of_nodes) in reaches.iter().enumerate() {
        let closed: Vec<_> =
            (0..rows.len()).filter(|node| of_nodes[*node] != Reach::Reached && !is_lost(node)).collect();
        if !closed.is_empty() {
            let lines = listed(closed.iter().map(|&node| describe(node, profile)));
            warnings.push(format!("the profile {} can't go everywhere:{lines}", quoted(&tables[profile].0)));
        }
    }
    for ((_, table), of_nodes) in tables.iter_mut().zip(&reaches) {
        let far = of_nodes.iter().zip(rows).filter(|(reach, _)| matches!(reach, Reach::Far(_)));
        far.for_each(|(_, &row)| table.close(row));
    }
    Ok(warnings)
}

fn refuse_far_vehicles(data: &Dataset, tables: &[(String, Table)], options: &ReadOptions) -> Result<()> {
    for state in data.states.iter().filter(|_| !options.trust_coordinates) {
        let (kind, Some(row)) = (state.vehicle_type as usize, state.location) else { continue };
        let profile = data.types.get(kind).map_or(0, |kind| kind.profile as usize);
        let metres = tables.get(profile).map_or(0.0, |(_, table)| table.off_road[row as usize]);
        if metres > MOST_OFF_ROAD {
            let name = data.labels.vehicle(kind, state.vehicle as usize);
            let name = name.map_or_else(|| (state.vehicle + 1).to_string(), |name| name.to_string());
            let error = FileError::of_roads(format!("vehicle {name} {}", off_road(metres)));
            return Err(error.remedy("To start from the nearest road", [("trust-coordinates", "")]));
        }
    }
    Ok(())
}

fn off_road(metres: f64) -> String {
    format!("is {:.1} km from the nearest road", metres / 1000.0)
}

/// An order is joined to the rest if there is a way to it from a depot and back to one, and a depot if it has a way to
/// or from an order. So a problem may have an island with a depot of its own.
fn reaches(table: &Table, rows: &[usize], is_depot: &[bool], allows_far: bool) -> Vec<Reach> {
    let rows_of = |depots| Vec::from_iter(rows.iter().zip(is_depot).filter(|it| *it.1 == depots).map(|it| *it.0));
    let (mut starts, orders) = (rows_of(true), rows_of(false));
    if starts.is_empty() {
        starts.extend(orders.iter().max_by_key(|&&from| orders.iter().filter(|&&to| table.joins(from, to)).count()));
    }
    let there = reached(table.size, &starts, |from, to| table.joins(from, to));
    let back = reached(table.size, &starts, |to, from| table.joins(from, to));
    let has_orders = |depot| orders.iter().any(|&order| table.joins(depot, order) || table.joins(order, depot));
    // Unless some orders are joined to each other, they are what is cut off, and not the depot.
    let has_rest = orders.iter().any(|&from| orders.iter().any(|&to| from != to && table.joins(from, to)));
    let is_refused = |row| table.refused.iter().any(|refused| refused.0 == row);
    let reach = |(&row, &is_depot): (&usize, &bool)| match table.off_road[row] {
        metres if metres > MOST_OFF_ROAD && !allows_far => Reach::Far(metres),
        _ if is_depot && !is_refused(row) && (!has_rest || has_orders(row)) => Reach::Reached,
        _ if !is_depot && there[row] && back[row] => Reach::Reached,
        _ => Reach::CutOff,
    };
    rows.iter().zip(is_depot).map(reach).collect()
}

/// The rows that some way leads to. It may pass others, as Valhalla gives up on a few pairs that roads do join.
fn reached(size: usize, starts: &[usize], joins: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let (mut open, mut unseen, mut is_reached) = (starts.to_vec(), Vec::from_iter(0..size), vec![false; size]);
    while let Some(from) = open.pop() {
        is_reached[from] = true;
        open.extend(unseen.extract_if(.., |to| joins(from, *to)));
    }
    is_reached
}

/// A node's id, and what people call it if the file says.
fn name(data: &Dataset, node: usize, is_depot: bool) -> String {
    let carried = &data.sheet.carried;
    let names = carried.columns.iter().zip(carried.row(node)).filter(|(column, _)| column.1 == CarriedKind::Name);
    let called = names.map(|(_, cell)| cell).find(|cell| !cell.is_empty());
    let (kind, called) = (if is_depot { "depot" } else { "order" }, called.map(|name| format!(" ({})", quoted(name))));
    format!("{kind} {}{}", data.ids.get(node), called.unwrap_or_default())
}

fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = lines.len().checked_sub(MOST_LISTED).filter(|&more| more > 0).map(|more| format!("and {more} more"));
    lines.take(MOST_LISTED).chain(more).map(|line| format!("\n  {line}")).collect()
}
