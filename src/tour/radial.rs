//! The tour behind the paper's Lemma 2.5: out along one ray of a net around the depot, and back along the next.
//!
//! Each point is projected from the centre onto a cube with g cells a side on each face, and a cell is a ray. With
//! radii that sum to S and reach R, the length is at most 2·√(d − 1)·S/g + 4·d·R·g^(d − 1).

use super::{Tour, TourKind};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Survey, squared_distance};
use crate::meter::Meter;
use crate::sort::Sort;

pub(super) fn tour<'w>(survey: &Survey<'w>, centre: u32, budget: Budget<'_>) -> Result<Tour<'w>> {
    let points = survey.distances.points().expect("a matrix was refused");
    let mut meter = Meter::capped(budget, u64::MAX);
    let mut stops = survey.workspace.with_capacity(survey.nodes().len())?;
    let (mut sum, mut reach) = (0.0, 0.0f64);
    for &node in survey.nodes() {
        meter.spend(8 + points.dim)?;
        let radius = squared_distance(points.at(node), points.at(centre)).sqrt();
        (sum, reach) = (sum + radius, reach.max(radius));
        stops.push((0, node, radius));
    }
    let cells = cells_a_side(points.dim, sum, reach);
    for stop in stops.iter_mut() {
        meter.spend(16 + 4 * points.dim)?;
        stop.0 = ray(points.at(stop.1), points.at(centre), cells);
    }
    stops.order_by_key(|stop| stop.0);
    for (index, ray) in stops.chunk_by_mut(|a, b| a.0 == b.0).enumerate() {
        meter.spend(50 * ray.len())?;
        ray.order_by(|a, b| a.2.total_cmp(&b.2).then(a.1.cmp(&b.1)));
        if index % 2 == 1 {
            ray.reverse();
        }
    }
    Ok(Tour { order: survey.workspace.collect(stops.iter().map(|stop| stop.1))?, kind: TourKind::Radial, ratio: None })
}

/// The g that balances the two terms of the length. As g^d ≤ n, there are few enough rays to number.
fn cells_a_side(dim: usize, sum: f64, reach: f64) -> u32 {
    if dim < 2 || reach == 0.0 {
        return 1;
    }
    let dim = dim as f64;
    (libm::pow(sum / (2.0 * dim * reach * (dim - 1.0).sqrt()), 1.0 / dim) as u32).max(1)
}

/// The number of a point's ray: its face, then its cell on the face.
fn ray(point: &[f64], centre: &[f64], cells: u32) -> u32 {
    let offsets = || point.iter().zip(centre).map(|(x, centre)| x - centre).enumerate();
    let (axis, depth) = offsets().fold((0, 0.0f64), |most, next| if next.1.abs() > most.1.abs() { next } else { most });
    let face = 2 * axis as u32 + u32::from(depth < 0.0);
    offsets().filter(|&(other, _)| other != axis).fold(face, |number, (_, offset)| {
        // The centre itself gives NaN, which is cell 0.
        let cell = ((offset / depth.abs() + 1.0) * 0.5 * f64::from(cells)) as u32;
        number * cells + cell.min(cells - 1)
    })
}
