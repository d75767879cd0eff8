//! The paper's Algorithm 1, in O(n): the cheapest of the n ways to cut a tour into blocks of q.

use crate::error::Result;
use crate::workspace::Workspace;

/// The first start whose cuts, one every `q` places, cost the least.
pub(super) fn best(cuts: &[f64], q: usize, workspace: &Workspace) -> Result<usize> {
    let n = cuts.len();
    let q = q.min(n);
    // The blocks' q places each reach this far past a full turn.
    let overhang = n.next_multiple_of(q) - n;
    let mut sums = workspace.filled(q, 0.0)?;
    for row in cuts.chunks(q) {
        sums.iter_mut().zip(row).for_each(|(sum, cut)| *sum += cut);
    }
    sums[q - overhang..].iter_mut().zip(cuts).for_each(|(sum, cut)| *sum += cut);

    // Moving the start on by q drops its first cut and adds one at the end. With no overhang, they are the same cut.
    let starts = if overhang == 0 { q } else { n };
    let mut best = (0, f64::INFINITY);
    for row in (0..starts).step_by(q) {
        for (start, sum) in (row..starts).zip(sums.iter_mut()) {
            if *sum < best.1 {
                best = (start, *sum);
            }
            let added = start + overhang;
            *sum += cuts[if added < n { added } else { added - n }] - cuts[start];
        }
    }
    Ok(best.0)
}

/// The blocks of one rotation. Each is two runs, since one block may pass the end of the array.
pub(super) fn blocks(tour: &[u32], start: usize, q: usize) -> impl Iterator<Item = [&[u32]; 2]> {
    let n = tour.len();
    (0..n).step_by(q).map(move |done| {
        let (first, len) = ((start + done) % n, q.min(n - done));
        let head = &tour[first..n.min(first + len)];
        [head, &tour[..len - head.len()]]
    })
}
