//! Coordinates that are valid, and likely wrong.

use crate::dataset::Dataset;
use crate::matrix::kilometres;
use tourcut::Metric;

/// Within this many kilometres of the rest, a point is never doubted.
const NEAR: f64 = 300.0;

pub(super) fn warning(data: &Dataset) -> Option<String> {
    if data.dim != 2 || data.has_matrix() {
        return None;
    }
    let points = data.coords.as_chunks::<2>().0;
    if data.on_earth { outliers(points, data) } else { degrees_as_plane(points, data) }
}

fn outliers(points: &[[f64; 2]], data: &Dataset) -> Option<String> {
    let sample = || points.iter().copied().step_by(points.len() / 64 + 1);
    // The centre is the point with most others near it, and a depot if that ties.
    let candidates: Vec<_> = data.depots.iter().take(8).map(|&depot| points[depot]).chain(sample()).collect();
    let company =
        |&centre: &[f64; 2]| (centre != [0.0; 2], sample().filter(|&point| kilometres(centre, point) < NEAR).count());
    let centre = candidates.into_iter().rev().max_by_key(company)?;
    let mut spread: Vec<_> = sample().map(|point| kilometres(centre, point)).collect();
    spread.sort_by(f64::total_cmp);
    let (usual, mut doubts, mut count) = (spread[(spread.len() - 1) / 2], Vec::new(), 0_usize);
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
        count += 1;
        doubts.extend((count <= 8).then(|| format!("{} {cause}", data.ids.get(node))));
    }
    let more = if count > 8 { format!(", and {} more", count - 8) } else { String::new() };
    (count > 0).then(|| {
        format!("some coordinates look wrong: {}{more}; correct them, or pass --trust-coordinates", doubts.join(", "))
    })
}

fn degrees_as_plane(points: &[[f64; 2]], data: &Dataset) -> Option<String> {
    let settle = "--column lon=HEADER --column lat=HEADER says which is which";
    if data.rules.metric == Metric::GreatCircle {
        return Some(format!(
            "the first coordinate is taken as the latitude and the second as the longitude, though maps have x as the longitude; {settle}"
        ));
    }
    let first = *points.first()?;
    let is_near = |point: &[f64; 2]| {
        (0..2).all(|axis| (point[axis] - first[axis]).abs() < 1.5 && (2.0..=180.0).contains(&point[axis].abs()))
    };
    let is_fine = |value: &f64| (value * 1e3 - libm::round(value * 1e3)).abs() > 1e-6;
    (data.rules.metric == Metric::Euclidean && points.len() > 2 && points.iter().all(is_near) && points.iter().flatten().any(is_fine))
        .then(|| format!("x and y look like degrees, but are read as points of a plane; {settle}, and --trust-coordinates keeps the plane"))
}
