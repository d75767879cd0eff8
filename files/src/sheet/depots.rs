//! Which nodes are the depots, and the time that is spent at them.

use super::doubts::Reading;
use super::header::{lists, plain};
use super::roles::Role;
use super::table::Table;
use super::words::{DEPOTS, Kind};
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::ids::Id;
use crate::number::Rounded;
use crate::sort::Sort;
use tourcut::{Array, Terminal};

/// Appends a node that no table of orders has.
pub(super) fn add_node(id: &str, data: &mut Dataset) -> Result<usize> {
    data.ids.push(id);
    if (0..data.ids.len() - 1).any(|node| data.ids.text(node) == id) {
        fail!(None, "a depot is added as {}, but a row has that id already", quoted(id));
    }
    Ok(data.ids.len() - 1)
}

/// Adds the depots of `--depot-at`.
pub(super) fn add_from_options(Reading { options, data, .. }: &mut Reading<'_>) -> Result<()> {
    for (index, point) in options.depots_at.iter().enumerate() {
        if point.len() != data.dim {
            fail!(None, "--depot-at gives {} coordinates, but the rows have {}", point.len(), data.dim);
        } else if data.on_earth && (point[0].abs() > 90.0 || point[1].abs() > 360.0) {
            fail!(None, "--depot-at must be a latitude from -90 to 90, and then a longitude");
        }
        add_node(&if index == 0 { "depot".into() } else { format!("depot-{}", index + 1) }, data)?;
        data.coords.extend(point);
    }
    Ok(())
}

/// Whether each row has a load; empty if there is no column of loads.
pub(super) fn loaded_rows(table: &Table) -> Vec<bool> {
    let mut loaded = Vec::new();
    for (_, row, cell) in table.stated(Role::Demand).chain(table.stated(Role::Pickup)) {
        loaded.resize(table.rows(), false);
        loaded[row] |= cell.bytes().any(|byte| matches!(byte, b'1'..=b'9'));
    }
    loaded
}

/// Settles the depots of a table of orders. Nodes past its rows were added as depots, and the fleet starts at `starts`.
pub(super) fn choose(
    table: &Table,
    kinds: &[Kind],
    loaded: &[bool],
    starts: &[usize],
    reading: &mut Reading<'_>,
) -> Result<()> {
    let Reading { options, data, doubts } = reading;
    let (rows, added) = (0..table.rows(), table.rows()..data.ids.len());
    let text = |node: usize| data.ids.get(node).text();
    let has_load = |row: usize| loaded.get(row) == Some(&true);
    let by_id = |names: &'static str| {
        let is_named = |&row: &usize| matches!(data.ids.get(row), Id::Text(id) if (2..20).contains(&id.len()) && id.ends_with(char::is_alphabetic) && lists(names, &plain(id)));
        rows.clone().filter(is_named).collect::<Vec<_>>()
    };
    let mut likely: Vec<_> = rows.clone().filter(|&row| matches!(kinds[row], Kind::Depot | Kind::Warehouse)).collect();
    let mut sure: Vec<_> = likely.iter().copied().filter(|&row| kinds[row] == Kind::Depot || !has_load(row)).collect();
    if likely.is_empty() {
        likely = [by_id("depot"), starts.iter().copied().filter(|row| rows.contains(row)).collect()].concat();
        if likely.is_empty() && added.is_empty() {
            likely = by_id(DEPOTS);
        }
        sure =
            likely.iter().copied().filter(|&row| !has_load(row) || text(row).eq_ignore_ascii_case("depot")).collect();
    }
    likely.extend(rows.clone().filter(|&row| kinds[row] == Kind::MaybeDepot));
    let mut named = options.depots.clone();
    if !named.is_empty() {
        named.extend(added.clone().map(text).filter(|id| !options.depots.contains(id)));
    } else if let Some(row) = (0..likely.len()).find(|&at| sure.get(at) != Some(&likely[at])).map(|at| likely[at]) {
        let is_unloaded = |row: &usize| !has_load(*row);
        sure.extend(likely.iter().copied().filter(is_unloaded));
        sure.extend((sure.is_empty() && added.is_empty()).then_some(row));
        let (id, place) = (quoted(&text(row)), table.origin.at(table.lines[row]));
        let likelier = if sure.contains(&row) { "a depot, which is not served" } else { "an order" };
        let cause = format!("{id} ({place}) may be a depot or an order; it is suggested as {likelier}");
        sure.order();
        sure.dedup();
        doubts.add(cause, sure.iter().copied().chain(added.clone().take(1)).map(|node| ("depot", text(node))));
    } else if sure.is_empty() && added.is_empty() {
        let unloaded: Vec<_> = rows.clone().filter(|&row| !loaded.is_empty() && !has_load(row)).take(2).collect();
        // A bare list of points begins with its depot, as a bare matrix does.
        let is_bare = table.columns.iter().all(|column| column.role.is_some_and(Role::is_place));
        sure.push(unloaded.first().copied().unwrap_or(0));
        let (id, place) = (quoted(&text(sure[0])), table.origin.at(table.lines[sure[0]]));
        if unloaded == [0] || is_bare {
            let told = if is_bare { &mut data.warnings } else { &mut data.notes };
            told.push(format!("no depot is marked, so the first row ({}) is the depot", data.ids.get(0)));
        } else {
            let other = if data.dim > 0 { "; if all are orders, add a depot with --depot-at" } else { "" };
            let cause =
                format!("no row is marked as the depot; {id} ({place}) is suggested, and would not be served{other}");
            doubts.add(cause, [("depot", text(sure[0]))]);
        }
    }
    sure.extend(added);
    sure.order();
    sure.dedup();
    data.depots = sure;
    data.choose_depots(&named)
}

/// Plans the time that each depot's row says is spent there, as loading before each trip.
pub(super) fn plan_loading(times: &[f64], data: &mut Dataset) -> Result<()> {
    let longest = times.iter().copied().fold(0.0, f64::max);
    if longest == 0.0 {
        return Ok(());
    }
    let is_uniform = times.iter().all(|&time| time == longest);
    let time_at = |start: Terminal| match start {
        Terminal::Depot(node) => data.depots.iter().position(|&depot| depot == node as usize).map(|at| times[at]),
        Terminal::Any => is_uniform.then_some(longest),
        _ => Some(0.0),
    };
    let own: Option<Vec<_>> = data.types.iter().map(|kind| time_at(kind.start)).collect();
    let needs_one =
        data.has_array(&[Array::ReleaseTime]) || (data.types.is_empty() && data.rules.max_duration.is_finite());
    let Some(own) = own.filter(|_| is_uniform || !needs_one) else {
        fail!(
            None,
            "the depots' service times differ, so each vehicle needs its own start in a fleet, and no order a release"
        );
    };
    let usual = data.rules.max_duration;
    let shorten = |limit: f64, time: f64| match limit - time {
        left if left > 0.0 => Ok(left),
        _ => fail!(
            None,
            "the service time at the depot, {}, leaves nothing of the longest route's {}",
            Rounded(time),
            Rounded(limit)
        ),
    };
    if is_uniform && own.iter().all(|&time| time == longest) {
        data.rules.max_duration = shorten(usual, longest)?;
    }
    let is_shortened = data.rules.max_duration < usual;
    for (kind, time) in data.types.iter_mut().zip(own) {
        let limit = kind.max_duration.or(Some(usual).filter(|limit| limit.is_finite() && !is_shortened));
        kind.max_duration = limit.map(|limit| shorten(limit, time)).transpose()?;
        kind.shift = kind.shift.map(|[start, end]| [(start + time).min(end), end]);
        kind.regular_duration = kind.regular_duration.map(|regular| (regular - time).max(0.0));
        if kind.duration_cost > 0.0 {
            kind.fixed_cost = Some(kind.fixed_cost.unwrap_or(data.rules.fixed_cost) + time * kind.duration_cost);
        }
        if !kind.reload_depots.is_empty() {
            kind.reload_time = kind.reload_time.max(time);
        }
    }
    let releases = data.array(Array::ReleaseTime, 0).iter().map(|&time| if time > 0.0 { time + longest } else { time });
    data.set_array(Array::ReleaseTime, 0, releases.collect());
    let is_scheduled = data.has_array(&[Array::TimeWindow]);
    for (depot, time) in data.depots.clone().into_iter().zip(times).filter(|_| is_scheduled) {
        let [open, close] = data.window(depot);
        data.set_windows(depot, &[[(open + time).min(close), close]]);
    }
    data.warnings
        .push("a depot's service time is planned as loading, before the departures that the plan shows".into());
    Ok(())
}
