//! The distance, time and cost between two nodes, on each profile.

use crate::error::Result;
use crate::geometry::{Distances, Formula, Points};
use crate::model::arrays::Array;
use crate::model::problem::{MatrixKind, Problem};
use crate::workspace::{Buf, Workspace};

/// Stands for the depot of a route that has no start or no end. Every leg to it or from it is 0.
pub(crate) const NOWHERE: u32 = u32::MAX;

/// One set of matrices, by location. An infinite entry forbids the leg.
#[derive(Clone, Copy)]
pub(crate) struct Profile<'a> {
    pub number: u32,
    /// Without one, the coordinates give the distances.
    pub distances: Option<&'a [f64]>,
    /// Without one, a leg takes its distance at speed 1.
    pub durations: Option<&'a [f64]>,
    /// Without one, a leg's distance is what is charged for.
    pub costs: Option<&'a [f64]>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leg {
    pub distance: f64,
    /// At speed 1.
    pub time: f64,
    /// What the cost for each unit of distance applies to.
    pub charged: f64,
}

impl Leg {
    #[inline(always)]
    pub fn is_forbidden(self) -> bool {
        self.distance + self.time + self.charged == f64::INFINITY
    }
}

pub(crate) struct Travel<'a> {
    /// The number of rows in every matrix.
    pub size: usize,
    /// Each node's row. Empty where there is no matrix.
    pub rows: Buf<'a, u32>,
    pub profiles: Buf<'a, Profile<'a>>,
    /// Whether the rows say which nodes share a location. Otherwise the coordinates do.
    located: bool,
    points: Option<Points<'a>>,
    /// The nodes in space, where they were given as latitudes and longitudes.
    globe: Buf<'a, f64>,
}

impl<'a> Travel<'a> {
    /// `given` and `globe` are those of the instance. The problem's parts must agree.
    pub(super) fn new(
        problem: &'a Problem<'_>,
        given: Distances<'a>,
        globe: &[f64],
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let (clients, depots) = (problem.clients() as u32, problem.depots() as u32);
        let matrix = |profile, kind| Some(problem.matrix(profile, kind)).filter(|values| !values.is_empty());
        let profiles = workspace.collect((0..problem.profiles()).map(|profile| {
            let (distances, first) = (matrix(profile, MatrixKind::Distance), |kind| matrix(0, kind));
            let durations = matrix(problem.timed_by(profile), MatrixKind::Duration);
            Profile {
                number: profile as u32,
                distances: distances
                    .or(first(MatrixKind::Distance))
                    .or(durations.filter(|_| problem.point_count() == 0)),
                durations,
                costs: matrix(profile, MatrixKind::Cost),
            }
        }))?;
        let size = problem.matrix_sizes().max().unwrap_or(0);
        let locations = [Array::ClientLocation, Array::DepotLocation].map(|array| problem.array(array, 0));
        let rows = match (problem.has_locations(), size) {
            (true, _) => workspace.collect(locations[0].iter().chain(locations[1]).map(|&row| row as u32))?,
            (false, 0) => Buf::new(),
            (false, _) => workspace.collect((depots..depots + clients).chain(0..depots))?,
        };
        let located = problem.has_locations() || problem.has_matrix();
        Ok(Self { size, rows, profiles, located, points: given.points(), globe: workspace.copied(globe)? })
    }

    /// The nodes' points, where those give the distances of a profile with no matrix of its own.
    #[inline(always)]
    pub fn points(&self) -> Option<Points<'_>> {
        let on_globe = |points| Points { coords: &self.globe, dim: 3, ..points };
        self.points.map(|points| if self.globe.is_empty() { points } else { on_globe(points) })
    }

    /// Where a leg between two nodes is in each matrix; 0 if there is none.
    #[inline(always)]
    pub fn cell(&self, from: u32, to: u32) -> usize {
        match self.size {
            0 => 0,
            size => self.rows[from as usize] as usize * size + self.rows[to as usize] as usize,
        }
    }

    #[inline(always)]
    pub fn leg(&self, profile: &Profile<'_>, from: u32, to: u32) -> Leg {
        if from == NOWHERE || to == NOWHERE || from == to {
            return Leg::default();
        }
        let cell = self.cell(from, to);
        let distance = match (profile.distances, self.points()) {
            (Some(distances), _) => distances[cell],
            (None, Some(points)) if (points.formula, points.dim) == (Formula::Euclidean, 2) => {
                let [a, b] = [from, to].map(|node| points.coords.as_chunks::<2>().0[node as usize]);
                points.rounding.apply(((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt())
            }
            (None, points) => points.map_or(0.0, |points| points.cost(points.at(from), points.at(to))),
        };
        let entry = |matrix: Option<&[f64]>| matrix.map_or(distance, |values| values[cell]);
        Leg { distance, time: entry(profile.durations), charged: entry(profile.costs) }
    }

    #[inline]
    pub fn is_same_location(&self, a: u32, b: u32) -> bool {
        if a == NOWHERE || b == NOWHERE {
            false
        } else if self.located {
            self.rows[a as usize] == self.rows[b as usize]
        } else {
            self.points().is_some_and(|points| points.at(a) == points.at(b))
        }
    }

    /// Whether the triangle inequality is known to hold for every distance, time and cost.
    pub fn is_metric(&self) -> bool {
        self.size == 0 && self.points().is_some_and(|points| Distances::Points(points).is_metric())
    }
}
