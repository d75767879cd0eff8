//! How a problem's points and legs look in single precision.

use crate::geometry::Rounding;
use crate::model::Feature;
use crate::model::rich::Rich;
use crate::search::frame::{Frame, WHOLE};

/// The error of a few operations in single precision, as a share of the largest number in them.
const PRECISION: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Chart {
    frame: Frame,
    /// Legs are rounded to whole multiples of this, by adding the first number and then adding and taking off the second.
    pub unit: f64,
    pub rounding: [f32; 2],
    /// About the most by which a time is off.
    pub time_error: f64,
}

impl Chart {
    /// `None` unless the coordinates give every leg, and single precision can tell the points apart.
    pub fn new(rich: &Rich<'_>, [spacing, radius]: [f64; 2]) -> Option<Self> {
        let has_ends = !rich.has(Feature::OpenRoutes) && !rich.has(Feature::NoStart) && rich.depots > 0;
        let points = rich.travel.points().filter(|_| rich.travel.size == 0 && has_ends)?;
        let frame = Frame::of_points(points, (rich.node_of(Some(0)), rich.depots), [spacing, radius])?;
        // A whole distance must not fall on a tie.
        let (half, shift) = (0.4995, 1.5 * WHOLE);
        let (unit, rounding) = match points.rounding {
            Rounding::None => (1.0, [0.0; 2]),
            Rounding::Nearest => (1.0, [0.0, shift]),
            Rounding::Down => (1.0, [-half, shift]),
            Rounding::Dimacs => (0.1, [-half, shift]),
            Rounding::Up => (1.0, [half, shift]),
        };
        let times = rich.orders.tasks.iter().flat_map(|task| [task.windows.early, task.windows.late]);
        let horizon = times.filter(|time| time.is_finite()).fold(0.0, f64::max);
        let pace = rich.fleet.classes.iter().map(|class| class.pace).fold(0.0, f64::max);
        let time_error = PRECISION * (horizon + 2.0 * radius * pace) + frame.distortion() * pace;
        Some(Self { frame, unit, rounding, time_error })
    }

    pub fn project(&self, rich: &Rich<'_>, node: u32) -> [f32; 2] {
        let mut point = [0.0; 3];
        let own = rich.travel.points().expect("a chart has points");
        point[..own.dim].copy_from_slice(own.at(node));
        self.frame.project(&point).map(|axis| (f64::from(axis) / self.unit) as f32)
    }
}
