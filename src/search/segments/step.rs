//! One step of ruin and recreate, up to the point where it is accepted or undone.

use super::classes::{Load, sum};
use super::insertion::Inserter;
use super::part::{Part, Request};
use super::reshape::Reshaper;
use super::routes::{Routes, UNROUTED};
use super::ruin::{MOST_PENDING, Ruin};
use super::tuning::MANY_MISSING;
use super::vehicles;
use crate::error::Result;
use crate::model::Feature;
use crate::rng::Rng;
use crate::workspace::Buf;

/// Where addresses are shared: how often they go back one after another, and how often the first order of each must find
/// room for them all.
const ADDRESS_ORDER: f64 = 0.7;
const WHOLE_ADDRESS_LOAD: f64 = 0.85;

/// What a step may spend and give up.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    /// It is of no use if it adds this much, unless it serves more.
    pub threshold: f64,
    /// The requests that are missing. While there are any, a step may trade one for another.
    pub missing: &'a [u32],
    /// How long each client has been missing, while the search works on those alone.
    pub absences: Option<&'a [u32]>,
}

pub struct Operators<'w> {
    pub rng: Rng,
    pub ruin: Ruin<'w>,
    pub inserter: Inserter<'w>,
    reshaper: Reshaper<'w>,
    /// The pending requests, each with what it is ordered by.
    keys: Buf<'w, (f64, u32)>,
}

impl<'w> Operators<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        Ok(Self {
            rng: Rng::new(0),
            ruin: Ruin::new(part)?,
            inserter: Inserter::new(part)?,
            reshaper: Reshaper::new(part)?,
            keys: part.job.workspace.with_capacity(MOST_PENDING)?,
        })
    }

    pub fn reset(&mut self, part: &Part<'_>, slots: usize, seed: u64) -> Result<()> {
        self.rng = Rng::new(seed);
        self.reshaper.reset(part)?;
        self.inserter.reset(part, slots)
    }

    /// False if it gave up, or left a route broken.
    pub fn step(&mut self, part: &Part<'w>, routes: &mut Routes<'_>, seed: u32, terms: Terms<'_>) -> bool {
        let tuning = &part.tuning;
        self.ruin.clear();
        if routes.slot_of(seed) != UNROUTED && self.rng.unit() < tuning.route_rate {
            self.ruin.route(part, routes, &mut self.rng, routes.slot_of(seed));
        }
        self.ruin.strings(part, routes, &mut self.rng, seed);
        if tuning.has_far_routes && self.rng.unit() < tuning.far_rate {
            let other = self.rng.below(part.clients.len()) as u32;
            if routes.slot_of(other) != UNROUTED && !routes.route(routes.slot_of(other)).is_touched {
                self.ruin.string(part, routes, &mut self.rng, other, tuning.longest_string);
            }
        }
        let removed = self.ruin.pending.len();
        self.reshape(part, routes, terms.threshold) && {
            self.gather_unserved(part, routes, seed, terms);
            self.order(part, removed, terms);
            self.recreate(part, routes, terms) && routes.are_valid()
        }
    }

    /// Tries the changes to the shape and the vehicles of the ruined routes.
    fn reshape(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, threshold: f64) -> bool {
        let (Self { rng, ruin, reshaper, inserter, .. }, tuning) = (self, &part.tuning);
        let is_whole = |routes: &Routes<'_>, slot: u32| routes.route(slot).is_used && routes.route(slot).is_valid;
        for _ in 0..if ruin.gaps.is_empty() { 0 } else { (rng.unit() + tuning.reshapes) as usize } {
            let (slot, place) = ruin.gaps[rng.below(ruin.gaps.len())];
            let (other, gap) = (routes.saved[rng.below(routes.saved.len())].0, (slot, place as usize));
            if !is_whole(routes, slot) || !is_whole(routes, other) {
                continue;
            }
            let allowance =
                tuning.allowance * (threshold - (routes.change() - routes.inflation * routes.loss_change.cost));
            let is_sound = if tuning.has_vehicle_choices && rng.unit() < tuning.vehicle_rate {
                let allowance = if rng.below(4) == 0 { f64::INFINITY } else { allowance };
                reshaper.change_vehicle(part, routes, rng, [slot, other], allowance)
            } else if inserter.may_open && rng.unit() < tuning.split_rate {
                reshaper.split(part, routes, gap, allowance)
            } else if other != slot {
                reshaper.exchange_tails(part, routes, gap, other, allowance)
            } else {
                !tuning.has_free_runs || reshaper.reverse(part, routes, gap, allowance)
            };
            if !is_sound {
                return false;
            }
        }
        if part.has_peers && rng.unit() < tuning.refit_rate {
            fit_classes(part, routes);
        }
        true
    }

    /// Adds unserved requests near the seed, and some of those that are missing anywhere.
    fn gather_unserved(&mut self, part: &Part<'_>, routes: &Routes<'_>, seed: u32, terms: Terms<'_>) {
        let (missing, has_prizes) = (terms.missing, part.rich.has(Feature::Prizes));
        if !has_prizes && missing.is_empty() {
            return;
        }
        // Each that finds no place has tried every route, so where most will fail, a step takes only the nearest.
        let is_swamped = missing.len() >= MANY_MISSING && terms.absences.is_none() && part.rich.allow_unserved;
        let mut wanted = 1 + self.rng.below(if is_swamped && !has_prizes { 2 } else { part.tuning.most_unserved });
        for client in std::iter::once(seed).chain(part.near(seed).iter().map(|near| near.client)) {
            wanted -= usize::from(self.ruin.add_unserved(part, routes, client));
            if wanted == 0 {
                break;
            }
        }
        let (first, anywhere) = (self.rng.below(missing.len()), if is_swamped { 0 } else { part.tuning.most_missing });
        for &client in missing[first..].iter().chain(&missing[..first]).take(anywhere) {
            self.ruin.add_unserved(part, routes, client);
        }
    }

    /// At random, or by one of the measures that make a request hard to place. The first `removed` were on routes.
    fn order(&mut self, part: &Part<'_>, removed: usize, terms: Terms<'_>) {
        let (rng, pending, keys) = (&mut self.rng, &mut self.ruin.pending, &mut self.keys);
        if part.tuning.addresses.clients > 0.0 && rng.unit() < ADDRESS_ORDER {
            // The addresses go back at random or the farthest first, each in one piece.
            let (by_radius, mut key) = (rng.below(3) == 0, 0.0);
            keys.clear();
            for (index, &client) in pending.iter().enumerate() {
                if index == 0 || !are_mates(part, pending[index - 1], client) {
                    key = if by_radius { -part.client(client).radius } else { rng.unit() };
                }
                keys.push((key, client));
            }
            return sort_by_keys(pending, keys);
        } else if rng.unit() < part.tuning.string_order {
            let mut first = rng.below(pending.len());
            while part.tuning.addresses.clients > 0.0
                && first > 0
                && are_mates(part, pending[first - 1], pending[first])
            {
                first -= 1;
            }
            pending.rotate_left(first);
            return pending[..if rng.below(2) == 0 { removed } else { 0 }].reverse();
        }
        let mut choice = rng.unit();
        let rule = part.tuning.orders.iter().position(|&share| {
            choice -= share;
            choice < 0.0
        });
        let by_need = !terms.missing.is_empty() && rng.unit() < part.tuning.need_rate;
        keys.clear();
        for (index, &client) in pending.iter().enumerate() {
            let own = part.client(client);
            let measure = match (rule, terms.absences) {
                (_, Some(absences)) if by_need => -f64::from(absences[client as usize]) * (0.5 + rng.unit()),
                (_, None) if by_need => {
                    -own.loss.priority - f64::from(u8::from(index >= removed)) * 0.5 * rng.unit() - 0.3 * rng.unit()
                }
                (Some(0), _) => -(own.load[0] + own.load[2]),
                (Some(1), _) => -own.radius,
                (Some(2), _) => own.radius,
                (Some(3), _) => own.late - own.early,
                (Some(4), _) => own.early,
                (Some(5), _) => -own.late,
                (Some(6), _) => -own.loss.cost,
                _ => rng.unit(),
            };
            keys.push((measure, client));
        }
        rng.shuffle(keys);
        sort_by_keys(pending, keys);
    }

    /// Places the pending requests one by one. It gives up once the step can't be of use.
    fn recreate(&mut self, part: &Part<'w>, routes: &mut Routes<'_>, terms: Terms<'_>) -> bool {
        let tuning = &part.tuning;
        let is_complete = terms.missing.is_empty() && !(tuning.has_ranked_groups && self.rng.below(4) == 0);
        // Giving up early rests on no insertion lowering the cost.
        let has_dear_gap = part.rich.travel.size > 0 && routes.change() > routes.inflation * routes.loss_change.cost;
        let by_address = tuning.addresses.clients > 0.0 && self.rng.unit() < WHOLE_ADDRESS_LOAD;
        let is_patient = !is_complete || has_dear_gap || !routes.are_valid() || self.rng.unit() < tuning.patience;
        // Orders that pay only together are entered at more than their prizes.
        let mut boost = 1.0;
        let mut to_gain = 0.0;
        if part.rich.has(Feature::Prizes) {
            let (choice, extent) = (self.rng.unit(), self.rng.unit());
            boost += if choice < tuning.leap_rate {
                64.0 * extent * extent
            } else if choice < tuning.boost_rate {
                tuning.boost * extent
            } else {
                0.0
            };
            to_gain = self.ruin.pending.iter().map(|&head| routes.inflation * most_gain(part, head)).sum();
        }
        let mut opens = self.inserter.may_open && self.rng.unit() < tuning.open_rate;
        if tuning.has_short_cuts
            && self.inserter.may_open
            && self.rng.unit() < tuning.open_rate
            && !self.open_whole(part, routes)
        {
            return false;
        }
        // What each request that is still to come will hardly cost less than.
        let (reserve, mut failures) =
            (tuning.reserve * part.client(self.ruin.pending.first().copied().unwrap_or(0)).heat, 0);
        for index in 0..self.ruin.pending.len() {
            let head = self.ruin.pending[index];
            let (is_required, gain) = (part.client(head).is_required, routes.inflation * most_gain(part, head));
            let ahead = reserve * (self.ruin.pending.len() - 1 - index) as f64;
            let slack = if is_patient { f64::INFINITY } else { terms.threshold - routes.change() + to_gain - ahead };
            if slack <= 0.0 {
                return false;
            }
            to_gain -= gain;
            let limit = if is_required { slack } else { slack.min(boost * gain) };
            if std::mem::take(&mut opens) && self.open(part, routes, head, slack) {
                continue;
            }
            if by_address {
                self.inserter.following = load_at_address(part, &self.ruin.pending[index..]);
            }
            let placed = self.place(part, routes, head, limit, is_required && is_patient);
            self.inserter.following = Load::default();
            match placed {
                None => return false,
                Some(false) if is_required => {
                    failures += 1;
                    if failures > terms.missing.len() + usize::from(!is_complete) {
                        return false;
                    }
                }
                _ => {}
            }
        }
        if part.has_peers {
            fit_classes(part, routes);
        }
        true
    }

    /// Puts a request or another of its group at the cheapest place, if that costs less than `limit`. Returns whether
    /// it did, or `None` if the step must be undone.
    pub fn place(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        head: u32,
        limit: f64,
        is_thorough: bool,
    ) -> Option<bool> {
        let inserter = &mut self.inserter;
        (inserter.best, inserter.limit) = (None, limit);
        if part.client(head).alternative == head {
            inserter.search(part, routes, &mut self.rng, Request::of(part, head), is_thorough);
        } else {
            self.search_group(part, routes, head, is_thorough);
        }
        let Some(choice) = self.inserter.best else { return Some(false) };
        self.inserter.apply(part, routes, &choice).then_some(true)
    }

    /// Of a group's requests, the one with the highest priority that has a place, and of those the cheapest after its prize.
    fn search_group(&mut self, part: &Part<'w>, routes: &mut Routes<'_>, head: u32, is_thorough: bool) {
        let (limit, inserter) = (self.inserter.limit, &mut self.inserter);
        let skipped = if self.rng.unit() < part.tuning.skip_rate { head } else { UNROUTED };
        let mut best = None;
        for other in part.alternatives(head).filter(|&other| other != skipped && !part.client(other).is_inert) {
            let request = Request::of(part, other);
            let (priority, prize) = request
                .clients()
                .map(|half| part.client(half).loss)
                .fold((0.0, 0.0), |sum, loss| (sum.0 + loss.priority, sum.1 + loss.cost));
            inserter.limit = match best {
                Some((rank, _, _)) if priority < rank => continue,
                Some((rank, cost, _)) if priority == rank => limit.min(cost + prize),
                _ => limit,
            };
            inserter.best = None;
            inserter.search(part, routes, &mut self.rng, request, is_thorough);
            best = inserter.best.map(|choice| (priority, choice.place.cost - prize, choice)).or(best);
        }
        inserter.best = best.map(|best| best.2);
    }

    /// Gives the last few pending requests one route on a random idle vehicle. Without the triangle inequality, it may be
    /// valid though none of them could be served alone. False if the step must be undone.
    fn open_whole(&mut self, part: &Part<'_>, routes: &mut Routes<'_>) -> bool {
        let (pending, class) = (&mut self.ruin.pending, self.rng.below(part.classes.len()) as u32);
        let (first, own) = (pending.len().saturating_sub(2 + self.rng.below(3)), part.facts(class).class);
        let clients = pending[first..].iter().flat_map(|&head| Request::of(part, head).clients());
        let Some(id) = clients.clone().next().map(|client| part.client(client).location.id) else { return true };
        let vehicle = vehicles::vehicle_near(part, &mut self.rng, class, [id; 2]);
        let is_free = own.kept.nodes.len == 0
            && !own.kept.is_over
            && routes.can_open()
            && routes.has_idle(part, class, vehicle.start);
        let may_serve = |client: u32| {
            part.may_serve(class, part.client(client)) && !part.rich.task(part.client(client).location.id).is_bound
        };
        if !is_free || !clients.clone().all(may_serve) {
            return true;
        }
        let is_sound = self.reshaper.open(part, routes, vehicle, clients);
        pending.truncate(first);
        is_sound
    }

    /// Gives a request a route of its own on a random idle vehicle, which greedy insertion would seldom do.
    fn open(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, head: u32, limit: f64) -> bool {
        let (class, id) = (self.rng.below(part.classes.len()) as u32, part.client(head).location.id);
        let vehicle = vehicles::vehicle_near(part, &mut self.rng, class, [id; 2]);
        (self.inserter.best, self.inserter.limit) = (None, limit);
        if routes.can_open() {
            self.inserter.try_vehicle(part, routes, Request::of(part, head), vehicle);
        }
        self.inserter.best.is_some_and(|choice| self.inserter.apply(part, routes, &choice))
    }
}

/// Writes the requests in the order of their keys. It sorts by insertion: there are few, and ties must keep their order.
fn sort_by_keys(pending: &mut [u32], keys: &mut [(f64, u32)]) {
    for next in 1..keys.len() {
        let (key, mut place) = (keys[next], next);
        while place > 0 && keys[place - 1].0 > key.0 {
            (keys[place], place) = (keys[place - 1], place - 1);
        }
        keys[place] = key;
    }
    pending.iter_mut().zip(keys.iter()).for_each(|(client, key)| *client = key.1);
}

/// The load of the requests that come straight after the first and are at its address. A route that had room for only
/// some of them would split the address.
fn load_at_address(part: &Part<'_>, pending: &[u32]) -> Load {
    let mates = pending.windows(2).take_while(|pair| are_mates(part, pair[0], pair[1]));
    mates.fold(Load::default(), |load, pair| sum(&load, &part.client(pair[1]).load))
}

fn are_mates(part: &Part<'_>, a: u32, b: u32) -> bool {
    let leg = part.facts(part.tuning.typical_class).kernel.leg(&part.client(a).location, &part.client(b).location);
    leg[0] <= part.tuning.addresses.within
}

/// The highest prize that placing a request, or another of its group, can earn.
#[inline(always)]
fn most_gain(part: &Part<'_>, head: u32) -> f64 {
    if !part.rich.has(Feature::Prizes) {
        return 0.0;
    }
    let prize = |head: u32| Request::of(part, head).clients().map(|half| part.client(half).loss.cost).sum();
    part.alternatives(head).map(prize).fold(0.0, f64::max)
}

/// Gives the routes that the step has changed the cheapest vehicles among the idle ones and their own.
fn fit_classes(part: &Part<'_>, routes: &mut Routes<'_>) {
    for index in 0..routes.saved.len() {
        vehicles::fit_class(part, routes, routes.saved[index].0);
        for earlier in 0..index.min(8) {
            vehicles::trade_classes(part, routes, [routes.saved[earlier].0, routes.saved[index].0]);
        }
    }
}
