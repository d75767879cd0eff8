//! The clients of one task, numbered by their places in it. None of this changes while the task runs.

use super::classes::{self, ClassFacts, DIMENSIONS, Load, MASKED};
use super::legs::{Location, NEVER};
use super::proximity::{Traits, apart};
use super::tuning::SegmentTuning;
use crate::error::Result;
use crate::model::rich::{NOBODY, Rich, Role, later, sooner, with_tolerance};
use crate::model::{Brief, Feature};
use crate::search::objective::{Imbalance, Score};
use crate::search::task::{LimitMode, TaskInput};
use crate::workspace::Buf;

#[derive(Clone, Copy)]
pub struct Client {
    pub location: Location,
    /// On the chart, if there is one.
    pub point: [f32; 2],
    /// The hull of its windows, with the tolerance. A soft one never ends.
    pub early: f64,
    pub late: f64,
    /// A shipment's amount counts as neither.
    pub load: Load,
    /// The classes that may serve it, if they are few.
    pub classes: u64,
    /// What the plan loses without it.
    pub loss: Score,
    /// Less than a route of its own costs, and about what its nearest depot is away.
    pub solo_cost: f64,
    pub radius: f64,
    /// Scales the temperature to the distances around it.
    pub heat: f64,
    /// The other half of its shipment.
    pub partner: u32,
    /// The next request of its group, in a ring; itself if the group is not all here or it has none.
    pub alternative: u32,
    pub role: Role,
    /// Whether the plan ranks lower, whatever it costs, while neither it nor an alternative is served.
    pub is_required: bool,
    /// Whether it must stay unserved in this task: it can't be served, or its group is served elsewhere.
    pub is_inert: bool,
    /// Whether another client is at its location.
    pub has_mate: bool,
}

/// A neighbour, and about what it costs to reach.
#[derive(Clone, Copy)]
pub struct Near {
    pub client: u32,
    pub cost: f32,
}

pub struct Part<'w> {
    pub job: Brief<'w>,
    pub rich: &'w Rich<'w>,
    pub classes: Buf<'w, ClassFacts<'w>>,
    pub clients: Buf<'w, Client>,
    near: Buf<'w, Near>,
    near_ends: Buf<'w, u32>,
    traits: Buf<'w, Traits>,
    pub tuning: SegmentTuning,
    pub imbalance: Imbalance,
    pub has_additive_loads: bool,
    /// Whether, on a summarised class, only the legs and the times tell one place on a route from another.
    pub is_basic: bool,
    /// Whether a reload is of use only for the first dimension of the deliveries, or for a release time.
    pub has_simple_trips: bool,
    /// Whether anything depends on the time.
    pub is_timed: bool,
    /// Whether a class may be barred from a client, or too small for it in a way that a route's totals don't show.
    pub is_restricted: bool,
    /// Whether some class may take another's place.
    pub has_peers: bool,
}

impl<'w> Part<'w> {
    pub fn new(job: Brief<'w>, rich: &'w Rich<'w>) -> Result<Self> {
        use Feature::*;
        let (workspace, classes) = (job.workspace, classes::facts(rich, job.workspace)?);
        let has_additive_loads = classes::has_additive_loads(rich);
        Ok(Self {
            job,
            rich,
            clients: workspace.with_capacity(0)?,
            near: workspace.with_capacity(0)?,
            near_ends: workspace.with_capacity(0)?,
            traits: workspace.with_capacity(0)?,
            tuning: SegmentTuning::default(),
            imbalance: Imbalance::default(),
            has_additive_loads,
            is_basic: has_additive_loads && !rich.has(MoveCost) && !rich.has(Balance),
            has_simple_trips: rich.travel.size == 0
                && ![LoadDimensions, Pickups, Shipments, Backhauls, Underway].iter().any(|&f| rich.has(f)),
            is_timed: [Windows, ForbiddenArcs, MaxDuration, DurationCost, ReleaseTimes].iter().any(|&f| rich.has(f)),
            is_restricted: [Skills, Pins, Underway].iter().any(|&feature| rich.has(feature))
                || rich.has(VehicleTypes) && !has_additive_loads,
            has_peers: classes.iter().any(|facts| facts.peers != 0),
            classes,
        })
    }

    #[inline(always)]
    pub fn client(&self, client: u32) -> &Client {
        &self.clients[client as usize]
    }

    #[inline(always)]
    pub fn facts(&self, class: u32) -> &ClassFacts<'w> {
        &self.classes[class as usize]
    }

    /// Nearest first.
    #[inline(always)]
    pub fn near(&self, client: u32) -> &[Near] {
        &self.near[self.near_ends[client as usize] as usize..self.near_ends[client as usize + 1] as usize]
    }

    #[inline(always)]
    pub fn may_serve(&self, class: u32, client: &Client) -> bool {
        if self.classes.len() <= MASKED {
            client.classes >> class & 1 != 0
        } else {
            self.rich.may_serve(class, client.location.id)
        }
    }

    /// The client that stands for a request.
    #[inline(always)]
    pub fn head(&self, client: u32) -> u32 {
        let own = self.client(client);
        if own.role == Role::Delivery { own.partner } else { client }
    }

    /// A request and the others of its group.
    #[inline(always)]
    pub fn alternatives(&self, head: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(head), move |&last| Some(self.client(last).alternative).filter(|&next| next != head))
    }

    /// A node's point on the chart, if there is one.
    pub fn project(&self, node: u32) -> [f32; 2] {
        self.tuning.chart.map_or([0.0; 2], |chart| chart.project(self.rich, node))
    }

    /// The end of a window as the summaries keep it: safely within the tolerance of the forward pass.
    pub fn deadline(&self, late: f64) -> f64 {
        if late < NEVER { 0.5 * (late + with_tolerance(late, self.rich.origin)) } else { NEVER }
    }

    /// False if stopped.
    pub fn load(&mut self, input: &TaskInput<'_, SegmentTuning>, stopped: &dyn Fn() -> bool) -> Result<bool> {
        let (rich, places) = (self.rich, input.task.places());
        (self.tuning, self.imbalance) = (*input.tuning, input.params.imbalance);
        if input.params.limits == LimitMode::Hard {
            self.tuning.per_warp = 0.0;
        }
        let local =
            |place: u32| Some(place.wrapping_sub(places.start as u32)).filter(|&own| (own as usize) < places.len());
        let local_of = |id: u32| local(input.place_of[input.site_of[id as usize] as usize]);
        self.clients.clear();
        self.clients.ensure(places.len())?;
        self.near.clear();
        self.near.ensure(places.len() * input.neighbours.width())?;
        self.near_ends.clear();
        self.near_ends.ensure(places.len() + 1)?;
        self.near_ends.push(0);
        let (ids, typical) = (&input.plan.clients[places.clone()], *self.facts(self.tuning.typical_class));
        self.traits.clear();
        self.traits.ensure(places.len())?;
        self.traits.extend(ids.iter().map(|&id| Traits::of(rich, &self.tuning, id)));
        for (&id, own) in ids.iter().zip(0..) {
            if own % 256 == 255 && stopped() {
                return Ok(false);
            }
            let (task, traits) = (rich.task(id), self.traits[own as usize]);
            // The five cheapest legs, in rising order.
            let (location, mut legs) = (traits.location, [f64::INFINITY; 5]);
            for client in input.neighbours_of(id).filter_map(local) {
                let [leg, cost] = apart(&self.tuning, &typical.kernel, &traits, &self.traits[client as usize]);
                legs.iter_mut().fold(leg, |leg, kept| later(leg, std::mem::replace(kept, sooner(leg, *kept))));
                self.near.push(Near { client, cost: cost as f32 });
            }
            self.near_ends.push(self.near.len() as u32);
            let fifth = legs.into_iter().rfind(|leg| leg.is_finite()).unwrap_or(1.0);

            let group = rich.orders.group_of(id);
            let is_whole = group.iter().all(|&member| local_of(member).is_some());
            let rank = group.binary_search(&id).ok().filter(|_| is_whole);
            let amount = |place: usize| {
                let amounts = if place < DIMENSIONS { rich.orders.delivered(id) } else { rich.orders.collected(id) };
                amounts.get(place % DIMENSIONS).copied().filter(|_| task.partner == NOBODY).unwrap_or(0.0)
            };
            let depot = Location::new(rich, rich.node_of((rich.depots > 0).then(|| self.job.nearest_start(id))));
            let radius = self.tuning.cost(typical.kernel.leg(&depot, &location)).min(NEVER);
            let client = Client {
                location,
                point: self.project(id),
                early: task.windows.early.max(rich.now),
                late: if task.lateness_cost.is_finite() { NEVER } else { self.deadline(task.windows.late) },
                load: std::array::from_fn(amount),
                classes: traits.classes,
                loss: Score::without(task),
                solo_cost: self.tuning.solo_cost(radius),
                radius,
                heat: libm::cbrt(fifth.clamp(0.05, 20.0)),
                partner: Some(task.partner).filter(|&partner| partner != NOBODY).and_then(local_of).unwrap_or(NOBODY),
                alternative: rank.and_then(|rank| local_of(group[(rank + 1) % group.len()])).unwrap_or(own),
                role: task.role,
                is_required: !task.is_optional || rich.orders.request(id).any(|half| rich.task(half).priority > 0.0),
                is_inert: !is_whole || input.hopeless.get(id as usize) == Some(&true),
                has_mate: legs[0] == 0.0,
            };
            self.clients.push(client);
        }
        Ok(true)
    }
}

/// The one or two clients to place. The delivery of a shipment that has been picked up goes by itself.
#[derive(Clone, Copy)]
pub struct Request {
    pub first: u32,
    pub second: u32,
}

impl Request {
    #[inline(always)]
    pub fn of(part: &Part<'_>, client: u32) -> Self {
        let own = part.client(client);
        Self { first: client, second: if own.role == Role::Pickup { own.partner } else { NOBODY } }
    }

    #[inline(always)]
    pub fn clients(self) -> impl Iterator<Item = u32> + Clone {
        [self.first, self.second].into_iter().filter(|&client| client != NOBODY)
    }
}
