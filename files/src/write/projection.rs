//! Where the nodes fall on a sheet of paper.

use super::schematic;
use super::view::View;
use tourcut::sphere::{self, EARTH_RADIUS};

pub(super) type Point = [f64; 2];

/// Routes take these in turn.
pub(super) const COLOURS: [&str; 12] = [
    "#2a6fbb", "#e8790c", "#1f9a6b", "#d23c4b", "#8659b5", "#b8960a", "#12a5c0", "#d863b0", "#8a5a3c", "#6fa322",
    "#27357e", "#76818d",
];

/// The nodes and the roads fitted into a box at the origin, with y downward.
pub(super) struct Map {
    pub points: Vec<Point>,
    /// For each route and each leg between its nodes, the points along the road. Empty if no roads are known.
    pub bends: Vec<Vec<Vec<Point>>>,
    /// What must stand on a map that shows the roads.
    pub credit: Option<&'static str>,
    pub height: f64,
    /// The length of one pixel: kilometres on the globe, and otherwise the file's unit. 0 if there is no scale.
    pub pixel: f64,
}

impl Map {
    /// Both axes have one scale. The box is `width` wide, and its height is within `heights`.
    pub fn new(view: &View<'_>, width: f64, heights: (f64, f64)) -> Self {
        let input = view.input;
        let (count, roads) = (view.places(), view.shapes.routes());
        let nodes = 0..count;
        let flat = |node| [0, 1].map(|axis| view.point(node).get(axis).copied().unwrap_or(0.0));
        let mut points = match input.is_on_globe() {
            true => azimuthal(nodes.map(|node| view.degrees(node)).chain(roads.iter().flatten().flatten().copied())),
            false if !input.has_points() => schematic::layout(nodes.len(), view.matrix()),
            false => nodes.map(flat).collect(),
        };
        let ends = |axis: usize| {
            let values = points.iter().map(|point| point[axis]);
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
        };
        let ((left, right), (bottom, top)) = (ends(0), ends(1));
        let pixel = ((right - left) / width).max((top - bottom) / heights.1);
        let pixels = |length: f64| if pixel > 0.0 { length / pixel } else { 0.0 };
        let height = pixels(top - bottom).max(heights.0).ceil();
        let (middle_x, middle_y) = (0.5 * (left + right), 0.5 * (bottom + top));
        for [x, y] in &mut points {
            (*x, *y) = (0.5 * width + pixels(*x - middle_x), 0.5 * height - pixels(*y - middle_y));
        }
        let mut along = points.split_off(count).into_iter();
        let bends = roads.iter().map(|legs| legs.iter().map(|leg| along.by_ref().take(leg.len()).collect()).collect());
        let pixel = if input.has_points() { pixel } else { 0.0 };
        Self { points, bends: bends.collect(), credit: view.shapes.credit(), height, pixel }
    }

    /// What lies between a leg's two nodes. Nothing, if it is drawn straight.
    pub fn bends(&self, route: usize, leg: usize) -> &[Point] {
        self.bends.get(route).and_then(|legs| legs.get(leg)).map_or(&[], |bends| bends)
    }
}

/// Kilometres east and north of the places' centre, in the azimuthal equidistant projection, which has no seam at the
/// date line and no trouble at a pole.
fn azimuthal(places: impl Iterator<Item = Point> + Clone) -> Vec<Point> {
    let vectors = places.map(|[latitude, longitude]| sphere::embed(latitude.to_radians(), longitude.to_radians(), 1.0));
    let [x, y, z] = vectors.clone().fold([0.0; 3], |sum, v| [0, 1, 2].map(|axis| sum[axis] + v[axis]));
    let (latitude, longitude) = (libm::atan2(z, libm::hypot(x, y)), libm::atan2(y, x));
    let quarter = std::f64::consts::FRAC_PI_2;
    let axes = [(0.0, longitude + quarter), (latitude + quarter, longitude), (latitude, longitude)]
        .map(|(latitude, longitude)| sphere::embed(latitude, longitude, 1.0));
    let project = |v: [f64; 3]| {
        let [east, north, up] = axes.map(|axis| axis[0] * v[0] + axis[1] * v[1] + axis[2] * v[2]);
        let aside = libm::hypot(east, north);
        let kilometres = EARTH_RADIUS * libm::atan2(aside, up);
        if aside > 0.0 { [kilometres * east / aside, kilometres * north / aside] } else { [kilometres, 0.0] }
    };
    vectors.map(project).collect()
}
