//! What a task does with its steps: builds first routes, makes room for missing requests, or anneals.

use super::part::{Part, Request};
use super::record::Record;
use super::routes::{Routes, UNROUTED};
use super::step::{Operators, Terms};
use crate::model::rich::{NOBODY, Role};
use crate::search::objective::Score;
use crate::search::task::{AnnealParams, HARD_WEIGHT, LimitMode};

/// Steps between two looks at the clock, the temperature and the penalty.
const BATCH: u64 = 32;

/// The shares of steps that are seeded on a route over its capacity, and at a missing request.
const FOCUS: f64 = 0.25;
const MISSING_FOCUS: f64 = 0.5;

pub struct Annealer<'a, 'w> {
    pub part: &'a Part<'w>,
    pub routes: &'a mut Routes<'w>,
    pub record: &'a mut Record<'w>,
    pub operators: &'a mut Operators<'w>,
    /// For each client, the steps for which it has been missing. It is also room for a list of clients.
    pub absences: &'a mut [u32],
    pub stopped: &'a dyn Fn() -> bool,
}

impl Annealer<'_, '_> {
    /// Places each missing request where that is cheapest, the hardest first, and then those that pay their prize.
    pub fn construct(&mut self) {
        let (part, count) = (self.part, self.record.missing.len());
        self.absences[..count].copy_from_slice(&self.record.missing);
        self.absences[..count].sort_unstable_by(|&a, &b| {
            let key = |client: u32| {
                let own = part.client(client);
                (
                    own.loss.bound,
                    own.loss.priority,
                    own.role != Role::Backhaul,
                    !own.classes.count_ones(),
                    own.radius,
                    client,
                )
            };
            key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal)
        });
        let optional = (0..part.clients.len() as u32)
            .filter(|&client| !part.client(client).is_required && part.head(client) == client);
        // Annealing closes a route far more easily than it opens one, and drops an order more easily than it adds one.
        (self.operators.inserter.blink, self.operators.inserter.opening_share) = (0.0, part.tuning.opening_share);
        for (index, optional) in (0..count).map(|_| NOBODY).chain(optional).enumerate() {
            let head = if index < count { self.absences[index] } else { optional };
            if index % 64 == 63 && (self.stopped)() {
                break;
            } else if self.routes.slot_of(head) != UNROUTED {
                continue;
            }
            let prize: f64 = Request::of(part, head).clients().map(|half| part.client(half).loss.cost).sum();
            let limit = if index < count { f64::INFINITY } else { part.tuning.first_boost * prize };
            if self.operators.place(part, self.routes, head, limit, index < count) == Some(true)
                && self.routes.are_valid()
            {
                self.commit();
            } else {
                self.routes.roll_back(part);
            }
        }
        self.operators.inserter.opening_share = 1.0;
    }

    fn commit(&mut self) {
        #[cfg(debug_assertions)]
        super::audit::check_step(self.part, self.routes);
        self.record.commit(self.part, self.routes);
    }

    fn seed(&mut self, missing_focus: f64) -> u32 {
        let (rng, record) = (&mut self.operators.rng, &*self.record);
        let choice = rng.unit();
        if choice < FOCUS && !record.overloaded.is_empty() {
            let stops = self.routes.stops(record.overloaded[rng.below(record.overloaded.len())]);
            return stops[1 + rng.below(stops.len() - 2)].client;
        } else if 1.0 - choice < missing_focus && !record.missing.is_empty() {
            let missing = record.missing[rng.below(record.missing.len())];
            let near = self.part.near(missing);
            return near.get(rng.below(2 * near.len())).map_or(missing, |near| near.client);
        }
        let mut client = rng.below(self.part.clients.len()) as u32;
        // Where most clients are left out, most of the work is still on the routes.
        for _ in 0..self.part.tuning.redraws {
            if self.routes.slot_of(client) == UNROUTED {
                client = rng.below(self.part.clients.len()) as u32;
            }
        }
        client
    }

    /// Simulated annealing. Returns the number of steps made.
    pub fn anneal(&mut self, planned: u64, AnnealParams { progress: [from, to], limits, .. }: AnnealParams) -> u64 {
        let (part, tuning, mut done) = (self.part, &self.part.tuning, 0);
        self.operators.inserter.blink = tuning.blink;
        while done < planned && !(self.stopped)() {
            let is_repaired = limits == LimitMode::Repair && self.record.best_score.is_some();
            if is_repaired {
                break;
            }
            let progress = from + (to - from) * done as f64 / planned as f64;
            let (temperature, steps) = (tuning.temperature(progress), BATCH.min(planned - done));
            (self.routes.inflation, self.routes.route_price) =
                (tuning.inflation(progress), tuning.route_price(progress));
            self.routes.work_price = tuning.work_price(progress, self.record.missing.len());
            for _ in 0..steps {
                let seed = self.seed(tuning.missing_focus);
                let threshold = temperature * part.client(seed).heat * self.operators.rng.exponential();
                let terms = Terms { threshold, missing: &self.record.missing, absences: None };
                if self.operators.step(part, self.routes, seed, terms) && self.accepts(threshold) {
                    self.commit();
                    self.record.keep_if_best(part, self.routes);
                } else {
                    self.routes.roll_back(part);
                }
            }
            done += steps;
            if limits != LimitMode::Hard {
                let routes = if limits == LimitMode::Soft { self.routes.len() } else { 0 };
                let wanted = if limits == LimitMode::Repair { 0.1 } else { tuning.overloaded(progress, routes) };
                let surplus = (self.record.overloaded.len() as f64 - wanted) / wanted.max(1.0);
                let weight = self.routes.weight * (1.0 + tuning.adapt_rate * surplus.min(2.0));
                self.routes.weight = weight.clamp(tuning.least_weight(progress), tuning.unit_weight * HARD_WEIGHT);
            }
        }
        done
    }

    /// A step that serves more is taken, and one that serves as much by its cost.
    #[inline(always)]
    fn accepts(&self, threshold: f64) -> bool {
        let (loss, change) = (self.routes.loss_change, self.routes.change());
        change.is_finite() && Score { cost: change - threshold, ..loss } < Score::default()
    }

    /// Works the missing requests in, by trading each for others that have been missing less (Christiaens and Vanden
    /// Berghe, 2020). Where vehicles are dear it then gives one up, again and again. Returns the number of steps made.
    pub fn make_room(&mut self, planned: u64) -> u64 {
        let (part, tuning) = (self.part, &self.part.tuning);
        self.absences.fill(1);
        self.operators.inserter.blink = tuning.blink;
        let mut most_routes = usize::MAX;
        for done in 0..planned {
            if self.record.missing.is_empty() {
                if !(tuning.has_dear_vehicles && self.give_up_route()) {
                    return done;
                }
                most_routes = self.routes.len();
            }
            if done % BATCH == 0 && (self.stopped)() {
                return done;
            }
            let seed = self.seed(MISSING_FOCUS);
            let threshold = tuning.room_temperature * self.operators.rng.exponential();
            self.operators.inserter.may_open = self.routes.len() < most_routes;
            let terms = Terms { threshold, missing: &self.record.missing, absences: Some(self.absences) };
            if self.operators.step(part, self.routes, seed, terms) && self.is_less_absent(threshold) {
                self.commit();
                self.record.keep_if_best(part, self.routes);
            } else {
                self.routes.roll_back(part);
            }
            for &missing in self.record.missing.iter().take(64) {
                part.alternatives(missing)
                    .for_each(|other| self.absences[other as usize] = self.absences[other as usize].saturating_add(1));
            }
        }
        planned
    }

    fn is_less_absent(&self, threshold: f64) -> bool {
        let (part, routes, loss) = (self.part, &*self.routes, self.routes.loss_change);
        let is_out = |slot: u32| f64::from(u8::from(slot == UNROUTED));
        // Each move is counted as far as the next one of the same client, so the sum is the net change.
        let absence =
            |client: u32| f64::from(self.absences[part.head(client) as usize]) * part.client(client).loss.stops;
        let change: f64 = routes
            .moved
            .iter()
            .enumerate()
            .map(|(index, &(client, before))| {
                let is_first = || routes.moved[..index].iter().all(|earlier| earlier.0 != client);
                let net = is_out(routes.slot_of(client)) - is_out(before);
                if net != 0.0 && is_first() { net * absence(client) } else { 0.0 }
            })
            .sum();
        (loss.bound, loss.priority) <= (0.0, 0.0)
            && routes.change().is_finite()
            && (loss.stops < 0.0 || change < 0.0 || change == 0.0 && routes.change() < threshold)
    }

    /// Empties one of the smallest routes. False if the others can't hold its load, or it can't be emptied.
    fn give_up_route(&mut self) -> bool {
        let (part, routes, operators) = (self.part, &mut *self.routes, &mut *self.operators);
        let class = |slot: u32| part.facts(routes.route(slot).vehicle.class);
        let size = |slot: u32| f64::from(routes.route(slot).cargo.clients);
        let free = routes
            .used()
            .filter(|&slot| class(slot).class.kept.nodes.len == 0 && part.tuning.is_dear(class(slot).class.fixed_cost));
        let drawn = free
            .map(|slot| (size(slot) * (1.0 + 0.5 * operators.rng.unit()), slot))
            .reduce(|a, b| if b.0 < a.0 { b } else { a });
        let Some((_, slot)) = drawn.filter(|_| routes.len() > 1) else { return false };
        let holds = |at: usize| {
            let room = |other: u32| {
                if class(other).class.reload_depots.len > 0 { f64::INFINITY } else { class(other).limits[at] }
            };
            let (load, others) = (
                routes.used().map(|slot| routes.route(slot).cargo.load[at]),
                routes.used().filter(|&other| other != slot),
            );
            load.sum::<f64>() <= others.map(room).sum()
        };
        if !(0..4).all(holds) {
            return false;
        }
        while self.routes.route(slot).is_used {
            self.operators.ruin.clear();
            self.operators.ruin.route(part, self.routes, &mut self.operators.rng, slot);
            if self.operators.ruin.pending.is_empty() || !self.routes.are_valid() {
                self.routes.roll_back(part);
                return false;
            }
            self.commit();
        }
        true
    }
}
