//! The legs between stops, specialised at compile time for the loops that scan a route.

use crate::geometry::{Formula, Rounding};
use crate::model::rich::{Class, NOWHERE, Profile, Rich};

/// Stands for the cost and the time of a forbidden leg, so that differences stay numbers.
const FORBIDDEN: f64 = 1e250;

/// Stands for the end of a window that has none. No forbidden leg ends in time for it.
pub const NEVER: f64 = 1e140;

/// All that a leg needs to know of a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Location {
    point: [f64; 2],
    /// The node in the whole problem, or [`NOWHERE`].
    pub id: u32,
    row: u32,
}

impl Location {
    pub fn new(rich: &Rich<'_>, id: u32) -> Self {
        let points = rich.travel.points().filter(|_| id != NOWHERE);
        let point = points.and_then(|points| points.at(id).try_into().ok()).unwrap_or_default();
        Self { point, id, row: rich.travel.rows.get(id as usize).copied().unwrap_or(0) }
    }
}

/// What is charged for on a leg, and its time at speed 1.
pub type Leg = [f64; 2];

pub trait Legs: Copy {
    const SYMMETRIC: bool;

    fn between(self, from: &Location, to: &Location) -> Leg;

    #[inline(always)]
    fn leg(self, from: &Location, to: &Location) -> Leg {
        if from.id == NOWHERE || to.id == NOWHERE { [0.0; 2] } else { self.between(from, to) }
    }
}

/// Rounds with no branch: it scales a distance, pushes its fraction out by adding, and scales it back.
#[derive(Clone, Copy)]
pub struct Plane {
    scales: [f64; 2],
    bias: f64,
    /// Turns the hardware's ties-to-even into halves-up.
    bit: u64,
    shifts: [f64; 2],
}

impl Plane {
    fn new(rounding: Rounding) -> Option<Self> {
        const WHOLE: f64 = (1u64 << 52) as f64;
        let down = Self { scales: [1.0; 2], bias: 0.5, bit: 1, shifts: [WHOLE, WHOLE + 1.0] };
        match rounding {
            Rounding::None => Some(Self { bias: 0.0, bit: 0, shifts: [0.0; 2], ..down }),
            Rounding::Nearest => Some(Self { bias: 0.0, shifts: [WHOLE; 2], ..down }),
            Rounding::Down => Some(down),
            Rounding::Dimacs => Some(Self { scales: [10.0, 0.1], ..down }),
            Rounding::Up => None,
        }
    }
}

impl Legs for Plane {
    const SYMMETRIC: bool = true;

    #[inline(always)]
    fn between(self, from: &Location, to: &Location) -> Leg {
        let (x, y) = (from.point[0] - to.point[0], from.point[1] - to.point[1]);
        let scaled = f64::from_bits(((x * x + y * y).sqrt() * self.scales[0] + self.bias).to_bits() | self.bit);
        [((scaled + self.shifts[0]) - self.shifts[1]) * self.scales[1]; 2]
    }
}

#[derive(Clone, Copy)]
pub struct Table<'a> {
    charged: &'a [f64],
    times: &'a [f64],
    size: usize,
}

impl Legs for Table<'_> {
    const SYMMETRIC: bool = false;

    #[inline(always)]
    fn between(self, from: &Location, to: &Location) -> Leg {
        let cell = from.row as usize * self.size + to.row as usize;
        let leg = [self.charged[cell], self.times[cell]];
        if leg[0] + leg[1] < FORBIDDEN { leg } else { [FORBIDDEN; 2] }
    }
}

/// Every other case. `SYMMETRIC` holds where the coordinates give all.
#[derive(Clone, Copy)]
pub struct General<'a, const SYMMETRIC: bool>(&'a Rich<'a>, &'a Profile<'a>);

impl<const SYMMETRIC: bool> Legs for General<'_, SYMMETRIC> {
    const SYMMETRIC: bool = SYMMETRIC;

    #[inline]
    fn between(self, from: &Location, to: &Location) -> Leg {
        let leg = self.0.travel.leg(self.1, from.id, to.id);
        if leg.is_forbidden() { [FORBIDDEN; 2] } else { [leg.charged, leg.time] }
    }
}

#[derive(Clone, Copy)]
pub enum Kernel<'a> {
    Plane(Plane),
    Table(Table<'a>),
    Points(General<'a, true>),
    Mixed(General<'a, false>),
}

impl<'a> Kernel<'a> {
    pub fn new(rich: &'a Rich<'a>, class: &'a Class<'a>) -> Self {
        let (profile, size) = (&class.profile, rich.travel.size);
        match (profile.distances, profile.durations.or(profile.costs), rich.travel.points()) {
            (Some(distances), ..) => {
                let (charged, times) = (profile.costs.unwrap_or(distances), profile.durations.unwrap_or(distances));
                Self::Table(Table { charged, times, size })
            }
            (None, None, Some(points)) if (points.formula, points.dim) == (Formula::Euclidean, 2) => {
                Plane::new(points.rounding).map_or(Self::Points(General(rich, profile)), Self::Plane)
            }
            (None, None, _) => Self::Points(General(rich, profile)),
            _ => Self::Mixed(General(rich, profile)),
        }
    }

    /// For hot loops, take the legs from [`with_legs`] instead.
    #[inline(always)]
    pub fn leg(&self, from: &Location, to: &Location) -> Leg {
        with_legs!(*self, |legs| legs.leg(from, to))
    }
}

/// `with_legs!(kernel, |legs| scan(legs, …))` compiles the body once for each kind of kernel.
macro_rules! with_legs {
    ($kernel:expr, |$legs:ident| $body:expr) => {
        match $kernel {
            $crate::search::segments::legs::Kernel::Plane($legs) => $body,
            $crate::search::segments::legs::Kernel::Table($legs) => $body,
            $crate::search::segments::legs::Kernel::Points($legs) => $body,
            $crate::search::segments::legs::Kernel::Mixed($legs) => $body,
        }
    };
}
pub(super) use with_legs;
