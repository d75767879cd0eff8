//! Whether and how a problem's places fit single precision.

use crate::geometry::sphere::{self, EARTH_RADIUS};
use crate::geometry::{Formula, Points, Rounding, squared_distance};
use crate::model::Instance;

/// How many times the clients' spacing a problem may span. Rounding then errs far below the lowest temperature.
const WIDEST: f64 = 65_536.0;

/// Spacings and demands in this range keep every square and product clear of the ends of single precision.
const MODERATE: std::ops::Range<f64> = 1e-9..1e9;

/// Adding this and taking it off again rounds to a whole number.
pub const WHOLE: f32 = 8_388_608.0;

/// The error that a projection of the globe may make in an insertion's cost, as a share of the clients' spacing.
const DISTORTION: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
enum Projection {
    Plane {
        origin: [f64; 2],
    },
    /// Azimuthal equidistant, so that distances to `centre` are true. The axes span the plane that touches there.
    Globe {
        centre: [f64; 3],
        axes: [[f64; 3]; 2],
    },
    /// A place is where its entries lie.
    Matrix,
}

/// How a problem's places and distances look in single precision.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    projection: Projection,
    pub spacing: f32,
    /// [`WHOLE`] for rounded distances, and otherwise 0.
    pub shift: f32,
}

impl Frame {
    /// `None` unless single precision can tell the places apart, and they lie in a plane, nearly so, or in a matrix.
    /// `radius` is a typical distance to a depot.
    pub fn of(instance: &Instance<'_>, [spacing, radius]: [f64; 2], mean_demand: f64) -> Option<Self> {
        if !(MODERATE.contains(&spacing) && MODERATE.contains(&mean_demand)) {
            return None;
        }
        let Some(points) = instance.distances().points() else {
            let frame = Self { projection: Projection::Matrix, spacing: spacing as f32, shift: 0.0 };
            return (radius <= WIDEST * spacing).then_some(frame);
        };
        Self::of_points(points, (instance.depot_node(0), instance.depots), [spacing, radius])
    }

    /// The same for any points. A projection of the globe touches it at the node `centre`.
    pub fn of_points(points: Points<'_>, (centre, depots): (u32, usize), [spacing, radius]: [f64; 2]) -> Option<Self> {
        let (projection, extent, middle) = match (points.formula, points.dim) {
            (Formula::Euclidean, 2) => {
                (Projection::Plane { origin: points.at(0).try_into().ok()? }, WIDEST * spacing, points.at(0))
            }
            (Formula::GreatCircle, 3) => {
                // At an angle a from the centre, the projection stretches an arc by up to a²/6.
                let longest_arc = 4.0 * spacing + if depots > 1 { radius } else { 0.0 };
                let (angle, middle) = ((6.0 * DISTORTION * spacing / longest_arc).sqrt(), points.at(centre));
                let centre = middle.try_into().ok()?;
                let extent = (angle * EARTH_RADIUS).min(WIDEST * spacing);
                (Projection::Globe { centre, axes: tangents(centre) }, extent, middle)
            }
            _ => return None,
        };
        let is_near = |point: &[f64]| squared_distance(point, middle) <= 2.0 * extent * extent;
        let shift = if points.rounding == Rounding::None { 0.0 } else { WHOLE };
        let frame = Self { projection, spacing: spacing as f32, shift };
        (MODERATE.contains(&spacing) && points.coords.chunks_exact(points.dim).all(is_near)).then_some(frame)
    }

    /// About how far a leg of the projection may be from its true length.
    pub fn distortion(&self) -> f64 {
        if matches!(self.projection, Projection::Globe { .. }) { DISTORTION * f64::from(self.spacing) } else { 0.0 }
    }

    /// A kernel's packed point in the frame. One in a matrix keeps its bits.
    pub fn project(&self, point: &[f64; 3]) -> [f32; 2] {
        match &self.projection {
            Projection::Plane { origin } => [0, 1].map(|axis| (point[axis] - origin[axis]) as f32),
            Projection::Globe { centre, axes } => {
                let offset = [0, 1, 2].map(|axis| point[axis] - centre[axis]);
                let [x, y] = axes.map(|axis| dot(axis, offset));
                let flat = (x * x + y * y).sqrt();
                let stretch = if flat > 0.0 { sphere::arc(dot(offset, offset), EARTH_RADIUS) / flat } else { 0.0 };
                [(x * stretch) as f32, (y * stretch) as f32]
            }
            Projection::Matrix => [0, 32].map(|shift| f32::from_bits((point[0].to_bits() >> shift) as u32)),
        }
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Two unit vectors at right angles to `normal` and to each other.
fn tangents(normal: [f64; 3]) -> [[f64; 3]; 2] {
    let unit_cross = |a: [f64; 3], b: [f64; 3]| {
        let product = [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
        product.map(|x| x / dot(product, product).sqrt())
    };
    let is_polar = normal[2].abs() > 0.9 * EARTH_RADIUS;
    let first = unit_cross(normal, if is_polar { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] });
    [first, unit_cross(normal, first)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Metric, Problem};
    use crate::rng::Rng;
    use crate::workspace::Workspace;

    fn has_frame(clients: &[f64], depot: [f64; 2], metric: Metric, mean_demand: f64) -> bool {
        let (mut problem, workspace) = (Problem::from_points(2, clients, &depot).unwrap(), Workspace::default());
        problem.rules.metric = metric;
        Frame::of(&Instance::new(&problem, &workspace).unwrap(), [1.0; 2], mean_demand).is_some()
    }

    #[test]
    fn single_precision_is_used_only_where_it_tells_places_apart() {
        let clients = [1e9, 1e9, 1e9 + 1.0, 1e9];
        assert!(has_frame(&clients, [1e9 - 1e4, 1e9], Metric::Euclidean, 1.0));
        assert!(!has_frame(&clients, [0.0, 1e9], Metric::Euclidean, 1.0));
        assert!(!has_frame(&clients, [1e9, 1e9], Metric::Euclidean, 1e40));
        assert!(!has_frame(&[52.0, 5.0, 40.0, -74.0], [52.0, 4.0], Metric::GreatCircle, 1.0));
    }

    #[test]
    fn the_projected_globe_keeps_distances() {
        let (workspace, mut rng) = (Workspace::default(), Rng::new(1));
        for depot in [[52.0, 5.0], [0.0, 179.5], [-88.0, 0.0]] {
            let clients: Vec<f64> = (0..200).map(|i| depot[i % 2] + 4.0 * rng.unit() - 2.0).collect();
            let mut problem = Problem::from_points(2, &clients, &depot).unwrap();
            problem.rules.metric = Metric::GreatCircle;
            let instance = Instance::new(&problem, &workspace).unwrap();
            let (frame, distances) = (Frame::of(&instance, [10.0, 100.0], 1.0).unwrap(), instance.distances());
            let project = |node| frame.project(distances.points().unwrap().at(node).try_into().unwrap());
            for (from, to, error) in (0..99).flat_map(|client| [(client, client + 1, 5e-4), (client, 100, 1e-6)]) {
                let (a, b) = (project(from), project(to));
                let projected = f64::from((a[0] - b[0]).hypot(a[1] - b[1]));
                assert!((projected / distances.between(from, to) - 1.0).abs() < error, "{depot:?} {from} {to}");
            }
        }
    }
}
