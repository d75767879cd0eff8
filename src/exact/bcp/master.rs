//! The restricted master problem: a linear program over some paths, and the arcs that are still allowed.

use super::network::{Network, Referee, contains, insert, remove};
use super::paths::{Path, Paths};
use super::rows::{Kind, Rows};
use crate::error::Result;
use crate::exact::simplex::{Lp, OPTIMALITY, SLACK};
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// The tag of the artificial column, which meets every row by itself at a cost above the ceiling. With it the program
/// is always feasible, and its duals stay of the order of the costs.
pub const ARTIFICIAL: u32 = SLACK - 1;

/// Costs are divided by a power of two, so that the ceiling is about the number of clients.
#[derive(Clone, Copy)]
pub struct Scale {
    exponent: i32,
    /// Scaled. No routes that cost more are of interest.
    pub ceiling: f64,
}

impl Scale {
    pub fn new(ceiling: f64, clients: usize) -> Self {
        let exponent = libm::ilogb(ceiling) - clients.ilog2() as i32;
        Self { exponent, ceiling: libm::scalbn(ceiling, -exponent) }
    }

    #[inline]
    pub fn down(&self, cost: f64) -> f64 {
        // In two steps, since one factor could overflow.
        let power = |exponent: i32| f64::from_bits(((1023 - exponent) as u64) << 52);
        cost * power(self.exponent / 2) * power(self.exponent - self.exponent / 2)
    }

    pub fn up(&self, cost: f64) -> f64 {
        libm::scalbn(cost, self.exponent)
    }
}

pub struct Master<'a> {
    pub network: &'a Network<'a>,
    /// Where the network is a relaxation, this has the last word on each route of a pool.
    pub referee: Option<Referee<'a>>,
    pub workspace: &'a Workspace,
    pub scale: Scale,
    pub lp: Lp<'a>,
    pub rows: Rows<'a>,
    /// By tag.
    pub paths: Paths<'a>,
    /// A bit for each arc of each class.
    pub allowed: Buf<'a, u32>,
    coefficients: Buf<'a, f64>,
}

impl<'a> Master<'a> {
    /// No rows and no paths yet.
    pub fn new(
        network: &'a Network<'a>,
        referee: Option<Referee<'a>>,
        scale: Scale,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let mut allowed = workspace.filled(network.costs().len().div_ceil(32), 0)?;
        let cheap = network.costs().iter().enumerate().filter(|arc| scale.down(*arc.1) <= scale.ceiling);
        cheap.for_each(|(arc, _)| insert(&mut allowed, arc));
        let (lp, rows, paths) = (Lp::new(workspace)?, Rows::new(network, workspace)?, Paths::new(workspace)?);
        Ok(Self {
            network,
            referee,
            workspace,
            scale,
            lp,
            rows,
            paths,
            allowed,
            coefficients: workspace.with_capacity(0)?,
        })
    }

    /// Starts the program afresh, with the present rows and no paths.
    pub fn restart(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        self.lp = Lp::new(self.workspace)?;
        self.paths.clear();
        self.lp.add_column(1.1 * self.scale.ceiling, ARTIFICIAL, &[])?;
        self.add_rows(meter).map(|_| ())
    }

    /// Gives the program the rows that were pushed since the last call, and returns how many.
    pub fn add_rows(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        let (rows, paths, network) = (&self.rows, &self.paths, self.network);
        let new = &rows.list[self.lp.rows()..];
        if !new.is_empty() {
            meter.spend(rows.len() * rows.len() + self.lp.size() + 30 * new.len() * self.lp.columns.len())?;
            self.lp.add_rows(new.iter().map(|row| (row.sense, row.rhs)), |row, tag| match tag {
                ARTIFICIAL => rows.list[row].rhs,
                _ => rows.coefficient(row, paths.get(tag as usize), network),
            })?;
        }
        Ok(new.len())
    }

    pub fn allows(&self, path: Path<'_>) -> bool {
        path.arcs().all(|(from, to)| contains(&self.allowed, self.network.arc(path.class, from, to)))
    }

    /// Forbids an arc to every class.
    pub fn forbid(&mut self, from: usize, to: usize) {
        for class in 0..self.network.classes.len() {
            remove(&mut self.allowed, self.network.arc(class, from, to));
            if self.network.symmetric {
                remove(&mut self.allowed, self.network.arc(class, to, from));
            }
        }
    }

    /// Forbids the arcs that no plan with this one can use.
    pub fn force(&mut self, from: usize, to: usize) {
        let (depot, is_directed) = (self.network.depot(), !self.network.symmetric);
        for other in (0..=depot).filter(|_| is_directed) {
            if from != depot && other != to {
                self.forbid(from, other);
            }
            if to != depot && other != from {
                self.forbid(other, to);
            }
        }
    }

    /// Adds a path; if `improving`, only where the program's duals underprice it. Returns whether it did.
    pub fn add_path(&mut self, path: Path<'_>, improving: bool, meter: &mut Meter<'_>) -> Result<bool> {
        let network = self.network;
        meter.spend(self.rows.len() * (4 + path.nodes.len()))?;
        let arcs = path.arcs().map(|(from, to)| network.costs()[network.arc(path.class, from, to)]);
        let cost = self.scale.down(arcs.sum::<f64>() + path.extra);
        self.coefficients.clear();
        self.coefficients.reserve(self.rows.len())?;
        self.coefficients.extend((0..self.rows.len()).map(|row| self.rows.coefficient(row, path, network)));
        let worth: f64 = self.coefficients.iter().zip(self.lp.duals.iter()).map(|(a, dual)| a * dual).sum();
        if improving && cost - worth >= -1.5 * OPTIMALITY {
            return Ok(false);
        }
        self.lp.add_column(cost, self.paths.len() as u32, &self.coefficients)?;
        self.paths.push(path).map(|()| true)
    }

    /// Holds at 0 the paths that use a forbidden arc, and those that `unfit` picks by path and reduced cost.
    pub fn bar(&mut self, unfit: impl Fn(Path<'_>, f64) -> bool) {
        for column in 0..self.lp.columns.len() {
            let tag = self.lp.columns[column].tag;
            if tag < ARTIFICIAL {
                let path = self.paths.get(tag as usize);
                self.lp.columns[column].barred |= !self.allows(path) || unfit(path, self.lp.reduced[column]);
            }
        }
    }

    /// Drops barred paths, and all but about the `most` with the least reduced costs. With `cuts`, slack cuts too.
    pub fn prune(&mut self, most: usize, cuts: bool) -> Result<()> {
        let mut reduced = self.workspace.copied(&self.lp.reduced)?;
        let most = most + self.rows.len();
        let limit =
            if reduced.len() > most { *reduced.select_nth_unstable_by(most, f64::total_cmp).1 } else { f64::MAX };
        let is_slack = |index: usize| {
            // Subset-row cuts are dear to keep, so they go even where they are just met.
            let (row, slack) = (self.rows.list[index], self.lp.slack(index));
            cuts && row.cut && slack.is_some_and(|slack| slack > 1e-6 || matches!(row.kind, Kind::Subset(_)))
        };
        let goes = self.workspace.collect((0..self.rows.len()).map(is_slack))?;
        self.lp.remove(
            |row| goes[row],
            |lp, column| {
                lp.columns[column].tag != ARTIFICIAL
                    && (lp.columns[column].barred || lp.reduced[column] > limit.max(1e-9))
            },
        )?;
        self.rows.retain(|row| !goes[row]);
        let mut paths = Paths::new(self.workspace)?;
        for column in self.lp.columns.iter_mut().filter(|column| column.tag < ARTIFICIAL) {
            paths.push(self.paths.get(column.tag as usize))?;
            column.tag = paths.len() as u32 - 1;
        }
        self.paths = paths;
        Ok(())
    }

    /// The paths in use, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (Path<'_>, f64)> {
        self.lp.solution().filter(|used| used.0 != ARTIFICIAL).map(|(tag, value)| (self.paths.get(tag as usize), value))
    }
}
