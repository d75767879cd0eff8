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
