//! Positions for nodes that have only a matrix, such that distances on paper resemble its costs.
//!
//! FastMap (Faloutsos and Lin, 1995) gives a first layout. Stress majorisation against a few pivots then refines it.

use crate::sort::Sort;

/// Each node is placed by its costs to this many others.
const PIVOTS: usize = 60;
const ROUNDS: usize = 40;

/// `cost` may be asymmetric, and infinite where there is no road.
pub(super) fn layout(nodes: usize, cost: impl Fn(usize, usize) -> f64) -> Vec<[f64; 2]> {
    if nodes == 0 {
        return Vec::new();
    }
    let (pivots, rows) = pivot_rows(nodes, cost);
    let mut points = vec![[0.0; 2]; nodes];
    for axis in 0..2 {
        let left =
            |p: usize, node: usize| (square(rows[p][node]) - square(points[pivots[p]][0] - points[node][0])).max(0.0);
        let pairs = (0..pivots.len()).flat_map(|a| (0..pivots.len()).map(move |b| (a, b)));
        let (a, b) = pairs.max_by(|x, y| left(x.0, pivots[x.1]).total_cmp(&left(y.0, pivots[y.1]))).unwrap_or_default();
        let span = left(a, pivots[b]);
        let along = |node| if span > 0.0 { (left(a, node) + span - left(b, node)) / (2.0 * span.sqrt()) } else { 0.0 };
        let places: Vec<_> = (0..nodes).map(along).collect();
        points.iter_mut().zip(places).for_each(|(point, place)| point[axis] = place);
    }
    for node in (0..ROUNDS).flat_map(|_| 0..nodes) {
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (&pivot, row) in pivots.iter().zip(&rows).filter(|&(&pivot, _)| pivot != node) {
            let offset = [0, 1].map(|axis| points[node][axis] - points[pivot][axis]);
            let length = (square(offset[0]) + square(offset[1])).sqrt();
            let (stretch, weight) = (if length > 1e-12 { row[node] / length } else { 0.0 }, 1.0 / (row[node] + 0.01));
            sum = [0, 1].map(|axis| sum[axis] + weight * (points[pivot][axis] + stretch * offset[axis]));
            weights += weight;
        }
        if weights > 0.0 {
            points[node] = sum.map(|sum| sum / weights);
        }
    }
    points
}

fn square(x: f64) -> f64 {
    x * x
}

/// Evenly spaced nodes, and their distances to all, scaled to at most 1.
fn pivot_rows(nodes: usize, cost: impl Fn(usize, usize) -> f64) -> (Vec<usize>, Vec<Vec<f64>>) {
    let count = nodes.min(PIVOTS);
    let pivots: Vec<_> = (0..count).map(|index| index * nodes / count).collect();
    let shorter = |a, b| if a == b { 0.0 } else { cost(a, b).min(cost(b, a)) };
    let mut rows: Vec<Vec<_>> =
        pivots.iter().map(|&pivot| (0..nodes).map(|node| shorter(pivot, node)).collect()).collect();
    // A missing road, or a huge number that stands for one, gives way to a detour through another pivot.
    for via in 0..count {
        let through = rows[via].clone();
        for row in &mut rows {
            let first = row[pivots[via]];
            row.iter_mut().zip(&through).for_each(|(direct, second)| *direct = direct.min(first + second));
        }
    }
    let mut known: Vec<_> = rows.iter().flatten().copied().filter(|x| x.is_finite() && *x > 0.0).collect();
    known.order_by(f64::total_cmp);
    let most = known.last().map_or(1.0, |&most| most.min(20.0 * known[known.len() / 2]));
    rows.iter_mut().flatten().for_each(|distance| *distance = distance.min(most) / most);
    (pivots, rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_of_a_plane_gives_that_plane_back() {
        let plane: Vec<_> = (0..200u32).map(|i| [f64::from(i * i % 101), f64::from(i * 37 % 59)]).collect();
        let apart =
            |points: &[[f64; 2]], a: usize, b: usize| (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]);
        let one_way =
            |a: usize, b: usize| if a > b && (a + b).is_multiple_of(7) { f64::INFINITY } else { apart(&plane, a, b) };
        let points = layout(200, one_way);
        let scale = apart(&plane, 0, 10) / apart(&points, 0, 10);
        assert!((1..200).all(|a| (scale * apart(&points, a - 1, a) - apart(&plane, a - 1, a)).abs() < 0.01));
        assert!(layout(3, |_, _| f64::INFINITY).iter().flatten().all(|x| x.is_finite()));
    }
}
