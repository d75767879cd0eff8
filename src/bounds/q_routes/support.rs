//! A second floor for the cells of the k-d tree, in the plane.
//!
//! A label rises by about the distance walked, so along a ray from the depot every site is nearly as good a source as
//! any other, and a cell's lowest label and nearest corner rule out too little. But for any unit vector u, a label at x
//! plus the distance on to y is at least (label − u·x) + u·y. So each cell keeps its least label − u·x for many u.

use super::labels::{MOST_COST, NO_COST};
use crate::error::Result;
use crate::geometry::{Formula, Points, Ruler};
use crate::workspace::{Buf, Workspace};

const DIRECTIONS: usize = 32;

type Projections = [f32; DIRECTIONS];

pub(super) struct Supports<'a> {
    /// For each site, its scaled projection on each direction.
    sites: Buf<'a, Projections>,
    cells: Buf<'a, Projections>,
    /// What rounding may take off an arc, and single precision off a sum.
    slack: f32,
}

impl<'a> Supports<'a> {
    /// `rate` turns distances into costs. `None` unless they are straight lines in the plane, and never cut short
    /// at [`MOST_COST`].
    pub fn new(points: Points<'_>, ruler: Ruler<'_>, rate: f64, workspace: &'a Workspace) -> Result<Option<Self>> {
        let (coords, _) = points.coords.as_chunks::<2>();
        let Some(first) = coords.first().filter(|_| points.dim == 2 && points.formula == Formula::Euclidean) else {
            return Ok(None);
        };
        let offset = |point: &[f64; 2]| [0, 1].map(|axis| rate * (point[axis] - first[axis]));
        let reach = coords.iter().map(offset).fold(0.0f64, |most, [x, y]| most.max((x * x + y * y).sqrt()));
        if 2.0 * reach >= MOST_COST as f64 {
            return Ok(None);
        }
        let units: [_; DIRECTIONS] =
            std::array::from_fn(|turn| libm::sincos(std::f64::consts::TAU * turn as f64 / DIRECTIONS as f64));
        let project = |[x, y]: [f64; 2]| units.map(|(sine, cosine)| (x * cosine + y * sine) as f32);
        Ok(Some(Self {
            sites: workspace.collect(coords.iter().map(offset).map(project))?,
            cells: workspace.filled(ruler.tree.leaves().end, [0.0; DIRECTIONS])?,
            slack: (rate * (points.rounding.most_saved() + 1e-150) * 1.001 + 1e-6 * reach + 2.0) as f32,
        }))
    }

    /// Takes in each site's floor.
    pub fn summarise(&mut self, ruler: Ruler<'_>, floors: &[i64]) {
        let lower = |a: f32, b: f32| if a < b { a } else { b };
        for leaf in ruler.tree.leaves() {
            let mut least = [NO_COST as f32; DIRECTIONS];
            for site in ruler.tree.sites(leaf).filter(|&site| floors[site] < NO_COST) {
                let floor = floors[site] as f32;
                let floor = floor - 1e-6 * floor.abs() - self.slack;
                least
                    .iter_mut()
                    .zip(&self.sites[site])
                    .for_each(|(least, along)| *least = lower(*least, floor - along));
            }
            self.cells[leaf] = least;
        }
        for cell in (1..ruler.tree.leaves().start).rev() {
            let mut least = self.cells[2 * cell];
            least.iter_mut().zip(&self.cells[2 * cell + 1]).for_each(|(least, &other)| *least = lower(*least, other));
            self.cells[cell] = least;
        }
    }

    /// No site of the cell has a lower floor plus cost of the arc to this site.
    #[inline(always)]
    pub fn floor(&self, cell: usize, site: u32) -> i64 {
        let higher = |a: f32, b: f32| if a > b { a } else { b };
        let (least, along) = (self.cells[cell].as_chunks::<4>().0, self.sites[site as usize].as_chunks::<4>().0);
        let mut most = [f32::MIN; 4];
        for (least, along) in least.iter().zip(along) {
            for lane in 0..4 {
                most[lane] = higher(most[lane], least[lane] + along[lane]);
            }
        }
        higher(higher(most[0], most[2]), higher(most[1], most[3])) as i64 - 1
    }
}
