//! A set of nodes, renumbered so that near ones lie near in memory.

use super::distances::{Distances, Matrix, Points};
use super::kd_tree::KdTree;
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// Sites are numbered from 0: in k-d order for points, and in the given order for a matrix.
pub(crate) struct Sites<'a> {
    source: Distances<'a>,
    nodes: Buf<'a, u32>,
    tree: Option<KdTree<'a>>,
    rows: Buf<'a, u32>,
}

impl<'a> Sites<'a> {
    pub fn new(source: Distances<'a>, nodes: &[u32], workspace: &'a Workspace, budget: Budget<'_>) -> Result<Self> {
        let mut sites = Self { source, nodes: workspace.copied(nodes)?, tree: None, rows: Buf::new() };
        match source {
            Distances::Points(points) => sites.tree = Some(KdTree::build(points, &mut sites.nodes, workspace, budget)?),
            Distances::Matrix(matrix) => sites.rows = workspace.collect(nodes.iter().map(|&node| matrix.row(node)))?,
        }
        Ok(sites)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Each site's node.
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// The site of each node in `order`, which holds them all.
    pub fn sites_of<'w>(&self, order: &[u32], workspace: &'w Workspace, budget: Budget<'_>) -> Result<Buf<'w, u32>> {
        // The nodes may be a few of very many, so both lists are sorted by node.
        let by_node = |nodes: &[u32]| {
            budget.check()?;
            let mut pairs = workspace.collect(nodes.iter().zip(0..).map(|(&node, i)| u64::from(node) << 32 | i))?;
            pairs.sort_unstable();
            Ok(pairs)
        };
        let mut sites = workspace.filled(order.len(), 0)?;
        let (places, numbers): (Buf<'_, u64>, _) = (by_node(order)?, by_node(&self.nodes)?);
        places.iter().zip(numbers.iter()).for_each(|(&place, &site)| sites[place as u32 as usize] = site as u32);
        Ok(sites)
    }

    /// The tree, unless the costs come from a matrix.
    pub fn tree(&self) -> Option<&KdTree<'a>> {
        self.tree.as_ref()
    }

    /// The costs between sites.
    pub fn distances(&self) -> Distances<'_> {
        match self.source {
            Distances::Points(points) => {
                Distances::Points(Points { coords: self.tree().map_or(&[], KdTree::coords), ..points })
            }
            Distances::Matrix(matrix) => Distances::Matrix(Matrix { rows: Some(&self.rows), ..matrix }),
        }
    }
}
