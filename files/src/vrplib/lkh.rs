//! Two things that LKH adds to TSPLIB: `SCALE`, and the distance `GEOM`.

use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::number;
use tourcut::{Array, Metric, Rounding};

/// `GEOM` is no metric of the library, so it needs a matrix.
const MOST_GEOM_NODES: usize = 10_000;
const EARTH_RADIUS_METRES: f64 = 6_378_388.0;

/// Multiplies every distance and time by `scale`. Distances are rounded afterwards.
pub(super) fn scale(data: &mut Dataset, scale: f64, line: usize) -> Result<()> {
    if data.on_earth || data.rules.metric == Metric::Geo {
        fail!(line, "SCALE does not apply to distances on the globe; remove it");
    }
    if !data.types.is_empty() || data.rules.fixed_cost > 0.0 || !data.array(Array::Prize, 0).is_empty() {
        fail!(line, "SCALE is not defined beside prizes, fixed costs or vehicles that differ; remove it");
    }
    if data.has_matrix() {
        data.profile_mut(0).distances.iter_mut().for_each(|cost| *cost = libm::round(*cost * scale));
    } else {
        data.coords.iter_mut().for_each(|x| *x *= scale);
        if (data.rules.metric, data.rules.rounding) == (Metric::Euclidean, Rounding::None) {
            data.rules.rounding = Rounding::Nearest;
        }
    }
    for array in [Array::TimeWindow, Array::ReleaseTime, Array::ServiceTime] {
        data.set_array(array, 0, data.array(array, 0).iter().map(|time| time * scale).collect());
    }
    data.rules.max_duration *= scale;
    data.notes.push(format!("SCALE multiplies every distance and time by {scale}, in the results too"));
    Ok(())
}

/// The whole metres between latitudes and longitudes in degrees, rounded down, plus 1.
pub(super) fn geom_matrix(coords: &[f64], line: usize) -> Result<Vec<f64>> {
    let nodes = number::at_most(coords.len() as u64 / 2, MOST_GEOM_NODES, "nodes with GEOM distances", line)?;
    let unit = |point: &[f64]| {
        let [(up, out), (east, ahead)] = [point[0], point[1]].map(|degrees| libm::sincos(degrees.to_radians()));
        [out * ahead, out * east, up]
    };
    let points: Vec<_> = coords.chunks_exact(2).map(unit).collect();
    let mut costs = Vec::new();
    costs.try_reserve_exact(nodes * nodes)?;
    for (from, a) in points.iter().enumerate() {
        costs.extend(points.iter().enumerate().map(|(to, b)| {
            let length = |sign: f64| libm::sqrt((0..3).map(|i| (a[i] + sign * b[i]) * (a[i] + sign * b[i])).sum());
            let angle = 2.0 * libm::atan2(length(-1.0), length(1.0));
            if from == to { 0.0 } else { libm::floor(EARTH_RADIUS_METRES * angle + 1.0) }
        }));
    }
    Ok(costs)
}
