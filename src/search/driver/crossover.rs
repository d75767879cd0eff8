//! Makes a child of two plans: some routes of the donor take the place of those of the base that serve much the same
//! clients (selective route exchange: Nagata and Kobayashi, 2010). The clients that this leaves out have no route yet.

use super::population::Member;
use super::round_state::{Nearby, RoundPlans};
use crate::error::Result;
use crate::model::Instance;
use crate::rng::Rng;
use crate::search::idle::IdleVehicles;
use crate::search::plan::{FlatPlan, Unlisted};
use crate::search::tuning::Tuning;
use crate::workspace::{Buf, Workspace};

/// The part of the child that is annealed has the routes of this many neighbours of each client that has moved.
const REACH: usize = 10;

/// The children that are weighed against each other.
const TRIES: usize = 3;

/// The most routes that a donor gives, and how often as many of the base's go.
const MOST_GIVEN: usize = 10;
const EVEN_RATE: f64 = 0.7;

/// What the annealer needs to know of a child.
#[derive(Clone, Copy)]
pub struct Child {
    /// The place from which on its routes are annealed, and what those cost in the base.
    pub begin: usize,
    pub goal: f64,
    /// The clients that are on other routes than in either parent, or on none.
    pub moved: usize,
}

/// A route of the base, or what it leaves unserved in one piece.
#[derive(Clone, Copy, Default)]
struct BaseRoute {
    place: u32,
    len: u32,
    /// How many of its clients it loses to the donor's routes.
    lost: u32,
    is_served: bool,
    is_dissolved: bool,
    is_in_part: bool,
}

impl BaseRoute {
    fn is_changed(&self) -> bool {
        self.lost > 0 || self.is_dissolved
    }

    /// The clients that move whether it stays or is dissolved.
    fn misfits(&self) -> u32 {
        if self.is_served { self.lost.min(self.len - self.lost) } else { 0 }
    }
}

/// Whether a route has stops that can't leave it.
fn is_under_way(instance: &Instance<'_>, plan: &FlatPlan<'_>, own: &BaseRoute) -> bool {
    instance.rich.as_ref().is_some_and(|rich| rich.class(plan.heads[own.place as usize].class).kept.nodes.len > 0)
}

pub(super) struct Crossover<'w> {
    instance: &'w Instance<'w>,
    routes: Buf<'w, BaseRoute>,
    /// Each client's place in `routes`, and whether it leaves that route.
    owner: Buf<'w, u32>,
    is_lost: Buf<'w, bool>,
    /// The places of the donor's routes that the base lacks, and of those that the child gets.
    unlike: Buf<'w, u32>,
    given: Buf<'w, u32>,
    unlisted: Option<Unlisted<'w>>,
}

impl<'w> Crossover<'w> {
    pub fn new(instance: &'w Instance<'w>, workspace: &'w Workspace) -> Result<Self> {
        let clients = instance.clients;
        Ok(Self {
            instance,
            routes: workspace.with_capacity(clients)?,
            owner: workspace.filled(clients, 0)?,
            is_lost: workspace.filled(clients, false)?,
            unlike: workspace.with_capacity(clients)?,
            given: workspace.with_capacity(clients)?,
            unlisted: instance.rich.as_ref().map(|_| Unlisted::new(clients, workspace)).transpose()?,
        })
    }

    /// Writes the most promising of a few children of two plans, and its seeds. `None` if they have none.
    pub fn cross(
        &mut self,
        parents: [&Member<'_>; 2],
        child: &mut RoundPlans<'_>,
        (nearby, tuning): (&Nearby<'_>, &Tuning),
        rng: &mut Rng,
    ) -> Option<Child> {
        let [base, donor] = parents;
        self.begin(&base.plan);
        let differs = |clients: &[u32]| clients.iter().any(|&client| donor.differs_at(base, client as usize));
        let unlike = donor.plan.served().filter(|(_, route)| differs(route.clients));
        self.unlike.extend(unlike.map(|(place, _)| place as u32));
        let mut best = (f64::INFINITY, None);
        for seed in (0..if self.unlike.is_empty() { 0 } else { TRIES }).map(|_| rng.bits()) {
            let loss = self.draft(parents, &mut child.idle, tuning, seed);
            best = loss.filter(|&loss| loss < best.0).map_or(best, |loss| (loss, Some(seed)));
        }
        self.draft(parents, &mut child.idle, tuning, best.1?);
        self.finish(parents, child, nearby, rng)
    }

    /// The same for a child that lacks one of the base's routes, most likely a short one.
    pub fn eliminate(
        &mut self,
        base: &Member<'_>,
        child: &mut RoundPlans<'_>,
        nearby: &Nearby<'_>,
        rng: &mut Rng,
    ) -> Option<Child> {
        self.begin(&base.plan);
        let free = self.routes.iter_mut().filter(|own| own.is_served && !is_under_way(self.instance, &base.plan, own));
        free.min_by_key(|own| u64::from(own.len) * (64 + rng.below(128) as u64))?.is_dissolved = true;
        self.finish([base; 2], child, nearby, rng)
    }

    /// Picks the routes that come and go. Returns a guess at how much dearer than the base the child will be.
    fn draft(
        &mut self,
        [base, donor]: [&Member<'_>; 2],
        idle: &mut IdleVehicles<'_>,
        tuning: &Tuning,
        seed: u64,
    ) -> Option<f64> {
        let mut rng = Rng::new(seed);
        self.routes.iter_mut().for_each(|own| (own.lost, own.is_dissolved, own.is_in_part) = (0, false, false));
        self.is_lost.fill(false);
        self.given.clear();
        self.given.extend_from_slice(&self.unlike);
        self.choose(&donor.plan, &mut rng);
        self.dissolve([&base.plan, &donor.plan], idle, &mut rng)?;
        let (mut change, mut missing, mut removed) =
            (self.given.iter().map(|&place| donor.costs[place as usize]).sum::<f64>(), 0.0, 0.0);
        for own in self.routes.iter() {
            if own.is_dissolved {
                (change, missing) = (change - base.costs[own.place as usize], missing + f64::from(own.len - own.lost));
            } else {
                removed += f64::from(own.lost);
            }
        }
        // A client saves less where it leaves a route than it costs where it joins one.
        let guess = change + 0.7 * tuning.mean_cost * (missing - removed) + 0.6 * tuning.scale * missing;
        (missing + removed > 0.0 || change < -1e-9 * tuning.scale).then_some(guess)
    }

    /// Writes the child that was drafted, unless its part would have no route.
    fn finish(
        &mut self,
        [base, donor]: [&Member<'_>; 2],
        child: &mut RoundPlans<'_>,
        nearby: &Nearby<'_>,
        rng: &mut Rng,
    ) -> Option<Child> {
        let moved = self.seed([&base.plan, &donor.plan], child, nearby, rng);
        // A client can take the place of another of its group only in a part that has them all.
        let has_groups = self.instance.rich.as_ref().is_some_and(|rich| !rich.orders.groups.is_empty());
        self.routes.iter_mut().for_each(|own| own.is_in_part |= has_groups);
        let has_route = self.routes.iter().any(|own| own.is_served && own.is_in_part && !own.is_dissolved);
        (has_route || !self.given.is_empty()).then_some(())?;
        let replaced = self.routes.iter().filter(|own| own.is_in_part || own.is_changed());
        let goal = replaced.map(|own| base.costs[own.place as usize]).sum();
        Some(Child { begin: self.write([&base.plan, &donor.plan], &mut child.current), moved, goal })
    }

    fn begin(&mut self, base: &FlatPlan<'_>) {
        let Self { routes, owner, is_lost, given, .. } = self;
        routes.clear();
        for (place, route) in base.routes_in(0..base.routed) {
            route.clients.iter().for_each(|&client| owner[client as usize] = routes.len() as u32);
            let (len, is_served) = (route.clients.len() as u32, base.heads[place].is_served());
            routes.push(BaseRoute { place: place as u32, len, is_served, ..BaseRoute::default() });
        }
        is_lost.fill(false);
        given.clear();
        self.unlike.clear();
    }

    /// Keeps in `given` one route at random, and some that overlap it and leave the fewest misfits.
    fn choose(&mut self, donor: &FlatPlan<'_>, rng: &mut Rng) {
        let Self { instance, routes, owner, is_lost, given, .. } = self;
        let most = (given.len() / 2).clamp(2, MOST_GIVEN);
        let (wanted, mut next, mut taken) = (1 + rng.below(most), Some(rng.below(given.len())), 0);
        while let Some(index) = next.take() {
            for &client in donor.route_at(given[index] as usize).clients {
                // It may have stood in for another of its group.
                let rivals = instance.rich.iter().flat_map(|rich| {
                    let requests = rich.orders.group_of(client).iter().flat_map(|&rival| rich.orders.request(rival));
                    requests.flat_map(|half| rich.related(half).iter().copied().chain([half]))
                });
                for lost in rivals.chain([client]).map(|lost| lost as usize) {
                    routes[owner[lost] as usize].lost += u32::from(!std::mem::replace(&mut is_lost[lost], true));
                }
            }
            given.swap(taken, index);
            taken += 1;
            let mut least = f64::INFINITY;
            for index in taken..if taken < wanted { given.len() } else { 0 } {
                let clients = donor.route_at(given[index] as usize).clients;
                let owners = || {
                    clients
                        .iter()
                        .filter(|&&client| !is_lost[client as usize])
                        .map(|&client| owner[client as usize] as usize)
                };
                if owners().any(|own| routes[own].misfits() > 0) {
                    let mut misfits = 3.0 * rng.unit();
                    for own in owners() {
                        misfits -= f64::from(routes[own].misfits());
                        routes[own].lost += 1;
                        misfits += f64::from(routes[own].misfits());
                    }
                    owners().for_each(|own| routes[own].lost -= 1);
                    (least, next) = if misfits < least { (misfits, Some(index)) } else { (least, next) };
                }
            }
        }
        given.truncate(taken);
    }

    /// Picks the routes of the base that go, and checks that the others find vehicles.
    fn dissolve(
        &mut self,
        [base, donor]: [&FlatPlan<'_>; 2],
        idle: &mut IdleVehicles<'_>,
        rng: &mut Rng,
    ) -> Option<()> {
        let Self { instance, routes, given, .. } = self;
        // Mostly as many go as come, or one more where the donor does with fewer.
        let has_fewer = donor.served().count() < base.served().count();
        let wanted = (rng.unit() < EVEN_RATE).then(|| given.len() + usize::from(has_fewer) * rng.below(2));
        idle.reset(instance);
        for head in given.iter().map(|&place| donor.heads[place as usize]) {
            idle.take_vehicle(head.class, head.start());
        }
        let mut staying = routes.iter().filter(|own| own.is_served).count().saturating_sub(wanted.unwrap_or(0));
        // The routes take their vehicles in the order of the share that they lose.
        let mut settle = |own: &mut BaseRoute| {
            let head = base.heads[own.place as usize];
            let is_wanted = if wanted.is_some() { staying > 0 } else { 2 * own.lost <= own.len };
            own.is_dissolved = own.lost == own.len
                || !idle.has(head.class, head.start())
                || !(is_wanted || own.lost == 0 || is_under_way(instance, base, own));
            if !own.is_dissolved {
                idle.take_vehicle(head.class, head.start());
                staying = staying.saturating_sub(1);
            }
            own.is_in_part = own.lost > 0;
            // What has happened on a route must stay, so only the donor's version of it can take its place.
            let is_replaced = || given.iter().any(|&place| donor.heads[place as usize].class == head.class);
            let may_go = || own.lost > 0 && (!is_under_way(instance, base, own) || is_replaced());
            (!own.is_dissolved || may_go()).then_some(())
        };
        routes.iter_mut().filter(|own| own.is_served && own.lost == 0).try_for_each(&mut settle)?;
        let share = |own: &&mut BaseRoute| (u64::from(own.lost) << 32) / u64::from(own.len);
        while let Some(own) =
            routes.iter_mut().filter(|own| own.is_served && own.lost > 0 && !own.is_in_part).min_by_key(share)
        {
            settle(own)?;
        }
        Some(())
    }

    /// Lists the clients around which the child needs work, and marks the routes near them. Returns how many have moved.
    fn seed(
        &mut self,
        [base, donor]: [&FlatPlan<'_>; 2],
        child: &mut RoundPlans<'_>,
        nearby: &Nearby<'_>,
        rng: &mut Rng,
    ) -> usize {
        let (Self { routes, owner, is_lost, given, .. }, seeds) = (self, &mut child.seeds);
        seeds.clear();
        for own in routes.iter().filter(|own| own.is_served && own.is_changed()) {
            let clients = base.route_at(own.place as usize).clients;
            for &client in clients.iter().filter(|&&client| is_lost[client as usize] != own.is_dissolved) {
                seeds.extend([client, if own.is_dissolved { client } else { clients[rng.below(clients.len())] }]);
            }
        }
        let moved = seeds.len() / 2;
        if moved == 0 {
            given.iter().for_each(|&place| seeds.extend_from_slice(donor.route_at(place as usize).clients));
        }
        rng.shuffle(seeds);
        // The load of a whole route needs room further away.
        let reach = if given.is_empty() { usize::MAX } else { REACH };
        for &seed in seeds.iter() {
            nearby.of(seed).take(reach).for_each(|near| routes[owner[near as usize] as usize].is_in_part = true);
        }
        moved
    }

    /// Writes the routes that are far from the change, and then the others. Returns the place between them.
    fn write(&mut self, [base, donor]: [&FlatPlan<'_>; 2], child: &mut FlatPlan<'_>) -> usize {
        let Self { instance, routes, is_lost, given, unlisted, .. } = self;
        let is_whole = |own: &&BaseRoute| !own.is_changed();
        child.routed = 0;
        routes
            .iter()
            .filter(is_whole)
            .filter(|own| !own.is_in_part)
            .for_each(|own| child.push_from(base, own.place as usize));
        let begin = child.routed;
        routes
            .iter()
            .filter(is_whole)
            .filter(|own| own.is_in_part)
            .for_each(|own| child.push_from(base, own.place as usize));
        let changed = child.routed;
        given.iter().for_each(|&place| child.push_from(donor, place as usize));
        let stays = |node: &u32| is_lost.get(*node as usize) != Some(&true);
        let clients = |own: &BaseRoute| base.route_at(own.place as usize).clients.iter().copied();
        for own in routes.iter().filter(|own| own.lost > 0 && own.is_served && !own.is_dissolved) {
            let (place, first) = (own.place as usize, child.routed);
            child.routed = match &instance.rich {
                Some(rich) => child.write_nodes(rich, first, base.heads[place], base.nodes(rich, place).filter(stays)),
                None => child.write_clients(first, base.heads[place], clients(own).filter(stays)),
            };
        }
        if let Some((rich, unlisted)) = instance.rich.as_ref().zip(unlisted.as_mut()) {
            let affected = || routes.iter().filter(|own| own.is_changed()).flat_map(clients);
            affected().for_each(|client| unlisted.add(client));
            child.clients[changed..child.routed].iter().for_each(|&client| unlisted.remove(client));
            child.routed = affected().fold(child.routed, |place, client| unlisted.write(rich, child, place, client));
        } else {
            let left_out = routes.iter().filter(|own| own.is_dissolved).flat_map(clients).filter(stays);
            child.clients[child.routed..].iter_mut().zip(left_out).for_each(|(place, client)| *place = client);
        }
        begin
    }
}
