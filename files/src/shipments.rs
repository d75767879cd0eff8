//! Shipments as Li and Lim's files and VRPLIB give them: each end names the other.

use std::collections::HashMap;

use super::dataset::Dataset;
use super::error::{Result, fail};
use tourcut::Array;

/// What a node's row says. A partner of 0 is none.
pub(super) struct End {
    /// Positive at a pickup, and negative at its delivery.
    pub amount: f64,
    pub pickup: u64,
    pub delivery: u64,
    pub line: usize,
}

/// Sets the shipments and the loads, from an end for each node. A node with no partner gets its amount from a depot.
pub(super) fn pair(ends: &[End], ids: &[u64], data: &mut Dataset) -> Result<()> {
    let nodes: HashMap<u64, usize> = ids.iter().copied().zip(0..).collect();
    let (mut pairs, mut pickups) = (Vec::new(), vec![0.0; ends.len()]);
    let mut demands = vec![0.0; ends.len()];
    for (node, (end, id)) in ends.iter().zip(ids).enumerate() {
        let (partner, role) = match (end.pickup, end.delivery) {
            (0, 0) if end.amount < 0.0 => fail!(end.line, "node {id} has the demand {}, but no pickup", end.amount),
            (0, 0) => {
                demands[node] = end.amount;
                continue;
            }
            (0, delivery) => (delivery, "delivery"),
            (pickup, 0) => (pickup, "pickup"),
            _ => fail!(end.line, "node {id} names both a pickup and a delivery; one must be 0"),
        };
        let Some(&other) = nodes.get(&partner) else {
            fail!(end.line, "node {id} names the {role} {partner}, which is not among the nodes")
        };
        let (named, line) = (if end.pickup == 0 { ends[other].pickup } else { ends[other].delivery }, ends[other].line);
        if named != *id {
            fail!(
                end.line,
                "node {id} names the {role} {partner}, but that node's row on line {line} does not name it"
            );
        }
        if end.pickup == 0 {
            if end.amount < 0.0 || ends[other].amount != -end.amount {
                let (up, down) = (end.amount, ends[other].amount);
                fail!(end.line, "pickup {id} has the demand {up} and its delivery {down}; they must be q and -q");
            }
            pickups[node] = end.amount;
            pairs.extend([node as f64, other as f64]);
        }
    }
    data.set_array(Array::Demand, 0, demands);
    data.set_array(Array::Pickup, 0, pickups);
    data.set_array(Array::Shipments, 0, pairs);
    Ok(())
}
