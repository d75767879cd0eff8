//! What a row of orders asks for beyond its place and its load.

use std::collections::HashMap;

use super::doubts::Reading;
use super::measures::Measures;
use super::roles::Role;
use super::roster::{Roster, number_of, skills};
use super::table::Table;
use super::unsettled;
use super::windows::Written;
use super::words::{self, items};
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::matrix::Labelled;
use crate::number::Range;
use crate::options::Purpose;
use crate::sort::Sort;
use tourcut::Array;

/// Sets the windows, in order and with those that overlap joined.
pub(super) fn read_windows(
    table: &Table,
    windows: &[Written],
    measures: &mut Measures,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let (is_depot, mut is_doubted) = (reading.data.depot_marks(), false);
    for own in windows.chunk_by(|a, b| a.row == b.row) {
        let resolved = own.iter().map(|window| Ok((measures.window(table, window)?, window.column)));
        let mut windows = resolved.collect::<Result<Vec<_>>>()?;
        windows.order_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        // Windows that overlap, such as opening hours and a slot, likely must both hold.
        let overlaps = |pair: &&[([f64; 2], usize)]| {
            pair[0].1 != pair[1].1 && pair[1].0[0] < pair[0].0[1] && pair[0].0 != pair[1].0
        };
        if let Some(pair) = windows.windows(2).find(overlaps).filter(|_| !is_doubted)
            && !(table.columns[pair[0].1].is_named && table.columns[pair[1].1].is_named)
        {
            let wider = pair[usize::from(pair[1].0[1] - pair[1].0[0] > pair[0].0[1] - pair[0].0[0])].1;
            let (names, place) = (table.listed(&[pair[0].1, pair[1].1]), table.origin.at(table.lines[own[0].row]));
            let cause = format!(
                "the windows in {names} overlap ({place}), so both may have to hold; the narrower is suggested"
            );
            let mut spare = vec![wider];
            if table.columns[wider].role == Some(Role::WindowEnd) {
                let rank = table.all(Role::WindowEnd).iter().position(|&end| end == wider);
                spare.extend(rank.and_then(|rank| table.all(Role::WindowStart).get(rank).copied()));
            }
            reading.doubts.add(cause, spare.into_iter().map(|column| table.setting("ignore", column)));
            is_doubted = true;
        }
        let mut windows: Vec<_> = windows.into_iter().map(|window| window.0).collect();
        windows.dedup_by(|next, kept| (next[0] <= kept[1]).then(|| kept[1] = kept[1].max(next[1])).is_some());
        let node = table.first + own[0].row;
        if windows.len() > 1 && is_depot[node] {
            return Err(table.fault(own[0].column, own[0].row, "one window, as this row is a depot"));
        }
        reading.data.set_windows(node, &windows);
    }
    Ok(())
}

/// Reads the lengths of time and the costs.
pub(super) fn read_figures(table: &Table, measures: &mut Measures, data: &mut Dataset) -> Result<()> {
    let lengths = [
        (Role::ServiceTime, Array::ServiceTime),
        (Role::SetupTime, Array::SetupTime),
        (Role::MaxRideTime, Array::MaxRideTime),
    ];
    for (role, array) in lengths {
        // A limit of 0 is none.
        measures.each_duration(table, role, |row, time| {
            if time > 0.0 {
                data.set_value(array, 0, table.first + row, time);
            }
        })?;
    }
    table.each_number(Role::Prize, Range::Amount, |row, prize| {
        data.set_value(Array::Prize, 0, table.first + row, prize)
    })?;
    measures
        .each_rate(table, Role::LateCost, |row, cost| data.set_value(Array::LatenessCost, 0, table.first + row, cost))
}

/// Reads the priorities. They count only where orders may be left out.
pub(super) fn read_priorities(table: &mut Table, reading: &mut Reading<'_>) -> Result<()> {
    let (Reading { options, data, doubts }, rank) = (reading, table.one(Role::Rank));
    let Some(column) = rank.or(table.one(Role::Priority)) else { return Ok(()) };
    let is_spare = |index: usize| index != column || !data.rules.allow_unserved;
    for index in
        [table.all(Role::Rank), table.all(Role::Priority)].concat().into_iter().filter(|&index| is_spare(index))
    {
        table.columns[index].role = Some(Role::Ignore);
    }
    if !data.rules.allow_unserved {
        if table.columns[column].is_named && options.purpose == Purpose::Solve {
            fail!(
                None,
                "{} has no effect without --allow-unserved; add that, or drop its --column",
                table.named(column)
            );
        }
        data.sheet.has_unread_priorities = true;
        return Ok(());
    }
    let (mut values, mut has_words) = (Vec::new(), false);
    for (row, cell) in table.columns[column].stated() {
        let word = words::priority(cell).filter(|_| rank.is_none());
        let number = cell.trim_end_matches(".0").parse::<u32>().ok().filter(|&number| number <= 1_000_000);
        let must = "a whole number up to a million, or low, normal, high or urgent";
        values.push((row, word.or(number).ok_or_else(|| table.fault(column, row, must))?));
        has_words |= word.is_some();
    }
    let (least, most) =
        values.iter().fold((u32::MAX, 0), |(least, most), &(_, value)| (least.min(value), most.max(value)));
    // Among words, a blank is "normal".
    (0..table.rows()).filter(|_| has_words).for_each(|row| data.set_value(Array::Priority, 0, row, 1.0));
    for (row, value) in values {
        // A row that was split gives its priority once.
        let is_second = row > 0 && table.lines[row - 1] == table.lines[row];
        let value = if is_second {
            0
        } else if rank.is_some() {
            most + 1 - value
        } else {
            value
        };
        data.set_value(Array::Priority, 0, row, value.into());
    }
    if !has_words && !table.columns[column].is_named && (1..most).contains(&least) && most <= 10 {
        let cause =
            format!("in {}, {least} may be served before {most}, as is suggested, or after it", table.named(column));
        doubts.add(cause, [table.setting("rank", column)]);
        doubts.or("If the highest comes first", "column", table.setting("priority", column).1);
    }
    Ok(())
}

/// Reads the columns of labels that tie orders to each other.
pub(super) fn read_relations(table: &Table, data: &mut Dataset) -> Result<()> {
    let is_depot = data.depot_marks();
    let stated = |role| table.stated(role).filter(|&(_, row, _)| !is_depot[row]);
    let mut groups = HashMap::new();
    for (_, row, cell) in stated(Role::Group) {
        let next = groups.len() as f64;
        data.set_value(Array::Group, 0, row, *groups.entry(cell).or_insert(next));
    }
    for (_, row, cell) in stated(Role::Cargo) {
        let label = number_of(cell, &mut data.labels.cargo);
        data.set_value(Array::Cargo, 0, row, label.into());
    }
    let mut relations = [Vec::<Vec<usize>>::new(), Vec::new()];
    for (role, relations) in [Role::SameVehicle, Role::InOrder].into_iter().zip(&mut relations) {
        let mut numbers = HashMap::new();
        for (_, row, cell) in stated(role) {
            let number = *numbers.entry(cell.to_lowercase()).or_insert(relations.len());
            relations.resize_with(relations.len().max(number + 1), Vec::new);
            relations[number].push(row);
        }
        if let Some((lone, column)) = relations.iter().find(|rows| rows.len() == 1).zip(table.one(role)) {
            return Err(table.fault(column, lone[0], "a label that another order has too"));
        }
    }
    let nodes = table.one(Role::ComesAfter).map(|_| Labelled::new(&data.ids));
    for (column, row, cell) in stated(Role::ComesAfter) {
        // A shipment on one row is done with its delivery.
        let order = |id: &str| {
            let node =
                nodes.as_ref().and_then(|nodes| nodes.find(id).or_else(|| nodes.find(&format!("{id} delivery"))));
            node.filter(|&node| !is_depot[node] && node != row)
        };
        let earlier = order(cell).map(|node| vec![node]).or_else(|| items(cell).map(order).collect());
        let earlier = earlier.ok_or_else(|| table.fault(column, row, "the ids of other orders, with ; between"))?;
        relations[1].extend(earlier.into_iter().map(|first| vec![first, row]));
    }
    // The two arrays share their relations' numbers.
    let mut numbers = 0..;
    for (array, relations) in [Array::SameVehicle, Array::InOrder].into_iter().zip(relations) {
        let numbered = relations.iter().zip(&mut numbers);
        let rows =
            numbered.flat_map(|(rows, number)| rows.iter().flat_map(move |&row| [f64::from(number), row as f64]));
        data.set_array(array, 0, rows.collect());
    }
    Ok(())
}

/// With no fleet, refuses the columns that ask for certain vehicles.
pub(super) fn refuse_vehicles(table: &mut Table, reading: &mut Reading<'_>) {
    for role in [Role::Skills, Role::AllowedVehicles, Role::Vehicle] {
        for column in table.all(role) {
            let own = &table.columns[column];
            // One driver for all, or one skill, tells no order from another.
            if unsettled::is_constant(own, table.rows(), |row| reading.data.depots.contains(&row)) && !own.is_named
                || own.stated().next().is_none()
            {
                table.columns[column].role = Some(Role::Ignore);
            } else {
                let cause = "asks for certain vehicles, but there is no fleet, which --fleet gives";
                unsettled::refuse(table, column, (cause, None), reading);
            }
        }
    }
}

/// Reads the columns that say which vehicles may serve an order.
pub(super) fn read_vehicles(table: &Table, roster: &Roster, data: &mut Dataset) -> Result<()> {
    let is_depot = data.depot_marks();
    for role in [Role::Skills, Role::AllowedVehicles, Role::Vehicle] {
        for (column, row, cell) in table.stated(role).filter(|&(_, row, _)| !is_depot[row]) {
            let unknown = || {
                let fault = table.fault(column, row, "the id or the type of a vehicle in the fleet");
                fault.remedy(
                    &format!("To plan without {}", quoted(&table.header(column).text)),
                    [table.setting("ignore", column)],
                )
            };
            let each =
                || items(cell).map(|name| roster.types(name)).collect::<Option<Vec<_>>>().map(|types| types.concat());
            let types = || roster.types(cell).map(<[u32]>::to_vec).or_else(each).ok_or_else(unknown);
            let (array, numbers) = match (role, roster.vehicle(cell, &data.labels).filter(|_| role == Role::Vehicle)) {
                (Role::Skills, _) => (Array::ClientSkills, skills(cell, &mut data.labels)),
                (_, Some((kind, number))) => {
                    data.extend_array(Array::Pins, [row as f64, kind.into(), number.into()]);
                    continue;
                }
                (Role::Vehicle, None) => return Err(unknown()),
                _ => (Array::AllowedTypes, types()?),
            };
            numbers.into_iter().for_each(|number| data.extend_array(array, [row as f64, number.into()]));
        }
    }
    Ok(())
}
