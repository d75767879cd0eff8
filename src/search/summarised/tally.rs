//! The sums over a route's stops and arcs.

use super::facts::{Arc, Facts, Load};
use crate::search::resources::Stop;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub load: Load,
    pub charged: f64,
    pub travel: f64,
    pub work: f64,
    /// What moving its clients from other vehicles counts.
    pub moves: f64,
    pub clients: i32,
    pub reloads: i32,
    /// The clients that need the forward pass.
    pub irregular: i32,
    /// The clients that its class may not serve, and the arcs that are misplaced.
    pub faults: i32,
    pub missing_arcs: i32,
}

impl Tally {
    /// Adds a stop, or with `SIGN` -1 takes it off.
    #[inline(always)]
    pub fn add_stop<const SIGN: i32>(&mut self, facts: &Facts<'_>, class: u32, stop: &Stop) {
        let sign = f64::from(SIGN);
        self.work += sign * stop.work;
        let Some(client) = facts.clients.get(stop.client as usize) else {
            self.reloads += SIGN * i32::from(stop.is_reload);
            return;
        };
        self.load = std::array::from_fn(|lane| self.load[lane] + sign * client.load[lane]);
        self.clients += SIGN;
        self.irregular += SIGN * i32::from(client.is_irregular);
        if facts.is_restricted {
            self.faults += SIGN * i32::from(!facts.may_serve(class, client));
        }
        if facts.rich.move_cost > 0.0 {
            self.moves += sign * facts.rich.cost_of_move(class, stop.id);
        }
    }

    #[inline(always)]
    pub fn add_arc<const SIGN: i32>(&mut self, arc: &Arc) {
        self.charged += f64::from(SIGN) * arc.charged;
        self.travel += f64::from(SIGN) * arc.travel;
        self.missing_arcs += SIGN * i32::from(arc.is_missing);
        self.faults += SIGN * i32::from(arc.is_misplaced);
    }
}
