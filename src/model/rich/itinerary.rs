//! A route as the forward pass reads it, and what is already settled of its times.

use super::compiled::Rich;
use super::travel::NOWHERE;
use super::vehicles::Class;
use crate::error::Result;
use crate::model::features::Features;
use crate::model::routes::{HaltKind, Route, Step};
use crate::model::timetable::{Visit, VisitKind};
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Itinerary<'r> {
    pub class: u32,
    /// Depots' nodes, or [`NOWHERE`].
    pub start: u32,
    pub end: u32,
    /// The clients in order, and among them the depots where it reloads.
    pub nodes: &'r [u32],
}

impl Itinerary<'_> {
    /// The nodes at both ends of a leg. Leg i leads to `nodes[i]`, and the last to the end.
    #[inline(always)]
    pub fn leg(&self, leg: usize) -> (u32, u32) {
        let from = if leg == 0 { self.start } else { self.nodes[leg - 1] };
        (from, self.nodes.get(leg).copied().unwrap_or(self.end))
    }
}

/// A visit and its leg.
pub(super) type Stop = (Visit, usize);

/// What is given of a route's times. The forward pass chooses the rest.
#[derive(Clone, Copy)]
pub(super) struct Timing<'r> {
    pub departure: Option<f64>,
    /// For the first nodes.
    pub starts: &'r [f64],
    /// For the first breaks that it takes: the leg of each, and perhaps its start.
    pub break_legs: &'r [u32],
    pub break_starts: &'r [f64],
    /// The route ends no sooner.
    pub end: f64,
    /// Whether those times have passed, and so hold whatever the windows say. Otherwise nothing starts before them.
    pub is_past: bool,
    /// The node that the vehicle set out for from the last of them. For any other it can only leave now.
    pub next: u32,
    /// Whether to go on after a fault, as a check does.
    pub is_lenient: bool,
    /// Whether to pass over the clients' windows and release times, to tell why an order can't be served.
    pub ignores_windows: bool,
    /// The rules to pass over, to tell what they are to blame for.
    pub ignores: Features,
    /// Whether the duration must be the least even where it costs nothing, as in a timetable.
    pub wants_shortest: bool,
}

/// A caller's route in the form of an itinerary and its timing, in buffers that serve one route after another.
pub(super) struct Unpacked<'w> {
    pub nodes: Buf<'w, u32>,
    starts: Buf<'w, f64>,
    pub break_legs: Buf<'w, u32>,
    break_starts: Buf<'w, f64>,
    /// Its delays and positions, each with its leg. A time that is not given is minus infinity.
    pub reports: Buf<'w, Stop>,
    departure: Option<f64>,
    end: f64,
}

impl<'w> Unpacked<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            nodes: workspace.with_capacity(0)?,
            starts: workspace.with_capacity(0)?,
            break_legs: workspace.with_capacity(0)?,
            break_starts: workspace.with_capacity(0)?,
            reports: workspace.with_capacity(0)?,
            departure: None,
            end: f64::NEG_INFINITY,
        })
    }

    pub fn fill(&mut self, rich: &Rich<'_>, route: Route<'_>) -> Result<()> {
        self.nodes.clear();
        self.starts.clear();
        self.break_legs.clear();
        self.break_starts.clear();
        self.reports.clear();
        self.departure = route.times.first().map(|time| time - rich.origin);
        for (step, time) in route.steps() {
            let starts = match step {
                Step::Client(client) => self.nodes.try_push(client).map(|()| &mut self.starts),
                Step::Halt(HaltKind::Reload(depot)) => {
                    self.nodes.try_push(rich.node_of(Some(depot))).map(|()| &mut self.starts)
                }
                Step::Halt(HaltKind::Break) => {
                    self.break_legs.try_push(self.nodes.len() as u32).map(|()| &mut self.break_starts)
                }
                // Where its place is given, a position has become a client, as has each transfer that matters.
                Step::Halt(HaltKind::Transfer(_)) => continue,
                Step::Halt(kind) => {
                    let kind = if kind == HaltKind::Delay { VisitKind::Delay } else { VisitKind::Position };
                    let time = time.map_or(f64::NEG_INFINITY, |time| time - rich.origin);
                    self.reports.try_push((Visit::at(kind, 0, time), self.nodes.len()))?;
                    continue;
                }
            }?;
            time.map_or(Ok(()), |time| starts.try_push(time - rich.origin))?;
        }
        // Only after a report does the time of the end say more than the stops do.
        let end = |(report, _): &Stop| route.stated_end().map_or(report.start, |end| end - rich.origin);
        self.end = self.reports.last().filter(|report| report.1 == self.nodes.len()).map_or(f64::NEG_INFINITY, end);
        Ok(())
    }

    pub fn itinerary(&self, rich: &Rich<'_>, route: Route<'_>, class: u32) -> Itinerary<'_> {
        Itinerary { class, start: rich.node_of(route.start()), end: rich.node_of(route.end_depot), nodes: &self.nodes }
    }

    /// The times that the route states, for a lenient pass.
    pub fn timing(&self) -> Timing<'_> {
        Timing {
            departure: self.departure,
            starts: &self.starts,
            break_legs: &self.break_legs,
            break_starts: &self.break_starts,
            end: self.end,
            is_past: false,
            next: NOWHERE,
            is_lenient: true,
            ignores: Features::default(),
            wants_shortest: true,
            ignores_windows: false,
        }
    }
}

impl Rich<'_> {
    /// What has happened on a class's route.
    #[inline(always)]
    pub(super) fn timing(&self, class: &Class<'_>) -> Timing<'_> {
        Timing {
            departure: class.kept.departure,
            starts: class.kept.starts.of(&self.kept_times),
            break_legs: class.kept.break_legs.of(&self.kept_nodes),
            break_starts: class.kept.break_starts.of(&self.kept_times),
            end: f64::NEG_INFINITY,
            is_past: true,
            next: class.kept.next,
            is_lenient: false,
            ignores: Features::default(),
            wants_shortest: false,
            ignores_windows: false,
        }
    }

    /// Appends a caller's route to `nodes`, with its reloads and without its breaks.
    pub fn append_nodes(&self, route: Route<'_>, nodes: &mut Buf<'_, u32>) -> Result<()> {
        let mut done = 0;
        nodes.reserve(route.clients.len() + route.halts.len())?;
        for halt in route.halts {
            if let HaltKind::Reload(depot) = halt.kind {
                nodes.extend_from_slice(&route.clients[done..halt.position as usize]);
                nodes.push(self.node_of(Some(depot)));
                done = halt.position as usize;
            }
        }
        nodes.extend_from_slice(&route.clients[done..]);
        Ok(())
    }
}
