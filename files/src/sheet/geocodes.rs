//! Coordinates that are valid, and likely wrong.

use super::doubts::Reading;
use super::table::Table;
use crate::dataset::Dataset;
use crate::error::listed;
use crate::matrix::kilometres;
use crate::sort::Sort;
use tourcut::Metric;

/// Within this many kilometres of the rest, a point is never doubted.
const NEAR: f64 = 300.0;

/// Refuses them, unless the user trusts them. `axes` are their columns.
pub(super) fn check(table: &Table, axes: &[usize], Reading { options, data, doubts }: &mut Reading<'_>) {
    if data.dim != 2 || data.has_matrix() || options.trust_coordinates {
        return;
    }
    let points = data.coords.as_chunks::<2>().0;
    let is_sphere = data.rules.metric == Metric::GreatCircle;
    if !data.on_earth
        && (is_sphere || (options.distance_unit.is_none() && !options.has("metric") && look_like_degrees(points)))
    {
        if axes.iter().all(|&column| table.header(column).unit.is_none() && !table.columns[column].is_named) {
            // Maps have x as the longitude.
            let latitude = usize::from(points.iter().all(|point| point[1].abs() <= 90.0));
            let [lat, lon] = [axes[latitude], axes[1 - latitude]];
            let cause =
                format!("{} look like degrees; {} is suggested as the latitude", table.listed(axes), table.named(lat));
            doubts.add(cause, [table.setting("lat", lat), table.setting("lon", lon)]);
            doubts.or("To take the coordinates as they are", "trust-coordinates", "");
            data.sheet.distance_unit = Some(crate::DistanceUnit::Kilometre);
        }
        return;
    }
    let wrong = if data.on_earth { outliers(points, data) } else { lone_origins(points, data) };
    if !wrong.is_empty() {
        let name = |(node, cause): &(usize, String)| {
            let place = table.lines.get(*node).map(|&line| format!(" ({})", table.origin.at(line)));
            format!("{}{} {cause}", data.ids.get(*node), place.unwrap_or_default())
        };
        let cause = format!(
            "some coordinates look wrong: {}; correct them, unless they are right",
            listed(wrong.iter().map(name))
        );
        doubts.add(cause, [("trust-coordinates", "")]);
    }
}

fn outliers(points: &[[f64; 2]], data: &Dataset) -> Vec<(usize, String)> {
    let sample = || points.iter().copied().step_by(points.len() / 64 + 1);
    // The centre is the point with most others near it, and a depot if that ties.
    let candidates: Vec<_> = data.depots.iter().take(8).map(|&depot| points[depot]).chain(sample()).collect();
    let company =
        |&centre: &[f64; 2]| (centre != [0.0; 2], sample().filter(|&point| kilometres(centre, point) < NEAR).count());
    let centre = candidates.into_iter().rev().max_by_key(company).unwrap_or_default();
    let mut spread: Vec<_> = sample().map(|point| kilometres(centre, point)).collect();
    spread.order_by(f64::total_cmp);
    let (usual, mut wrong) = (spread[(spread.len() - 1) / 2], Vec::new());
    let is_by_depot = |point| {
        data.depots.len() > 1 && data.depots.iter().take(100).any(|&depot| kilometres(points[depot], point) < NEAR)
    };
    for (node, &point) in points.iter().enumerate() {
        if (point[0] - centre[0]).abs() + (point[1] - centre[1]).abs() < NEAR / 112.0 {
            continue;
        }
        let away = kilometres(centre, point);
        let cause = match () {
            () if away < NEAR => continue,
            () if point == [0.0; 2] => "is at 0, 0".into(),
            () if away > 5.0 * usual && kilometres(centre, [point[1], point[0]]) < (away / 10.0).min(NEAR) => {
                "has its latitude and longitude swapped".into()
            }
            () if away > 30.0 * usual.max(NEAR / 20.0) && !is_by_depot(point) => {
                format!("is {away:.0} km from the rest")
            }
            () => continue,
        };
        wrong.push((node, cause));
    }
    wrong
}

/// Orders at 0, 0 in a grid whose other points all lie far from there.
fn lone_origins(points: &[[f64; 2]], data: &Dataset) -> Vec<(usize, String)> {
    let sizes = points.iter().map(|point| point[0].abs() + point[1].abs()).filter(|&size| size > 0.0);
    let (least, most, count) =
        sizes.fold((f64::INFINITY, 0.0_f64, 0), |all, size| (all.0.min(size), all.1.max(size), all.2 + 1));
    let is_grid = count > 1 && least > 1e4 && least > 3.0 * (most - least);
    let origins = (0..points.len())
        .take_while(|_| is_grid)
        .filter(|&node| points[node] == [0.0; 2] && !data.depots.contains(&node));
    origins.map(|node| (node, "is at 0, 0".into())).collect()
}

/// Whether they lie close together, far from the origin, and have many decimals.
fn look_like_degrees(points: &[[f64; 2]]) -> bool {
    let [x, y] = points[0].map(f64::abs);
    let is_near = |point: &[f64; 2]| (0..2).all(|axis| (point[axis] - points[0][axis]).abs() < 3.0);
    let is_fine = |value: &f64| (value * 10.0 - libm::round(value * 10.0)).abs() > 1e-6;
    (5.0..=180.0).contains(&x.max(y))
        && x.min(y) <= 90.0
        && points.iter().all(is_near)
        && points.iter().flatten().any(is_fine)
}
