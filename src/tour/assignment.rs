//! The assignment bound: each node needs a successor of its own. It reads each arc in its own direction.

use crate::ascent::secure;
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::meter::Meter;
use crate::workspace::Workspace;

const FREE: u32 = u32::MAX;

/// The augmenting paths stop after this much work for each entry, and this much more.
const WORK_AN_ENTRY: u64 = 30;
const LEAST_WORK: u64 = 100_000_000;

/// A bound on the cheapest way to give each of `size` rows a column of its own other than itself. `cost` must be
/// finite, and `size` at least 2.
pub(crate) fn bound(
    size: usize,
    cost: impl Fn(u32, u32) -> f64,
    whole: bool,
    workspace: &Workspace,
    budget: Budget<'_>,
) -> Result<f64> {
    let cost = |row: u32, column: u32| if row == column { f64::INFINITY } else { cost(row, column) };
    let mut duals = workspace.filled(size, f64::INFINITY)?;
    for row in 0..size as u32 {
        budget.check()?;
        (0..).zip(duals.iter_mut()).for_each(|(column, dual)| *dual = dual.min(cost(row, column)));
    }
    let mut meter = Meter::capped(budget.share(0.5), LEAST_WORK + WORK_AN_ENTRY * (size as u64).pow(2));
    unless_interrupted(augment(&cost, &mut duals, workspace, &mut meter))?;

    // Any duals of the columns give a bound, so a path that was cut short or summed badly can only weaken it.
    let (mut value, mut magnitude) = (0.0, 0.0);
    for row in 0..size as u32 {
        budget.check()?;
        let reduced = (0..).zip(duals.iter()).map(|(column, dual)| cost(row, column) - dual);
        let (least, dual) = (reduced.fold(f64::INFINITY, f64::min), duals[row as usize]);
        (value, magnitude) = (value + least + dual, magnitude + least.abs() + dual.abs());
    }
    Ok(secure(value, magnitude, size, whole))
}

/// Assigns one row after another by a shortest augmenting path, and keeps the columns' duals optimal for those rows.
fn augment(
    cost: &impl Fn(u32, u32) -> f64,
    duals: &mut [f64],
    workspace: &Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let size = duals.len();
    let mut rows = workspace.filled(size, FREE)?;
    // For each column: the length of the path to it, and the column before it there.
    let mut paths = workspace.filled(size, (0.0, FREE))?;
    let mut settled = workspace.filled(size, false)?;
    for start in 0..size as u32 {
        paths.fill((f64::INFINITY, FREE));
        settled.fill(false);
        let (mut row, mut column, mut offset) = (start, FREE, 0.0);
        loop {
            meter.spend(3 * size)?;
            let mut nearest = (f64::INFINITY, 0);
            for next in (0..size).filter(|&next| !settled[next]) {
                let length = offset + cost(row, next as u32) - duals[next];
                if length < paths[next].0 {
                    paths[next] = (length, column);
                }
                // Among equals, a free column ends the path.
                if paths[next].0 < nearest.0 || (paths[next].0 == nearest.0 && rows[next] == FREE) {
                    nearest = (paths[next].0, next);
                }
            }
            (column, row, settled[nearest.1]) = (nearest.1 as u32, rows[nearest.1], true);
            if row == FREE {
                break;
            }
            offset = nearest.0 - (cost(row, column) - duals[nearest.1]);
        }
        let length = paths[column as usize].0;
        (0..size).filter(|&other| settled[other]).for_each(|other| duals[other] -= length - paths[other].0);
        while column != FREE {
            let before = paths[column as usize].1;
            rows[column as usize] = if before == FREE { start } else { rows[before as usize] };
            column = before;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn it_equals_the_cheapest_assignment() {
        for seed in 0..500 {
            let mut rng = Rng::new(seed);
            let (size, values) = (2 + rng.below(8), [2, 10, 1000][rng.below(3)]);
            let costs: Vec<f64> = (0..size * size).map(|_| rng.below(values) as f64).collect();
            let mut least = vec![0.0; 1 << size];
            for set in 1..least.len() {
                let row = set.count_ones() as usize - 1;
                let columns = (0..size).filter(|&column| set >> column & 1 == 1 && column != row);
                let ways = columns.map(|column| least[set ^ 1 << column] + costs[row * size + column]);
                least[set] = ways.fold(f64::INFINITY, f64::min);
            }
            let cost = |row: u32, column: u32| costs[row as usize * size + column as usize];
            let found = bound(size, cost, true, &Workspace::default(), Budget::UNLIMITED).unwrap();
            assert_eq!(found, least[least.len() - 1], "seed {seed}");
        }
    }
}
