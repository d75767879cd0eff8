//! A picture of the routes. The more clients there are, the less it shows of each.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::cell::Cell;
use super::drawing::{Area, DOTTED, Label, Pen};
use super::numbers::{Counted, Percent, Rounded};
use super::projection::{COLOURS, Map, Point};
use super::view::View;
use super::{summary, tables};
use crate::Input;
use crate::error::Printable;

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 44.0;
const MAP_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
const MAP_HEIGHTS: (f64, f64) = (160.0, 720.0);
const MAP_TOP: f64 = 112.0;
const INK: &str = "#1f2933";
const GREY: &str = "#616e7c";
const RED: &str = "#b42318";

/// Up to this many clients have their ids beside them.
const LABELLED: usize = 80;
/// Up to this many routes have their legs to and from the depot drawn.
const LEGGED: usize = 400;

struct Plot<'a> {
    input: &'a Input,
    view: &'a View<'a>,
    map: Map,
}

/// The nodes must [have coordinates](Input::has_points).
pub fn svg(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let plot = Plot { input: view.input, view, map: Map::new(view, MAP_WIDTH, MAP_HEIGHTS) };
    let listed = if view.routes.len() <= COLOURS.len() { view.routes.len() } else { 0 };
    let key = MAP_TOP + plot.map.height + 52.0;
    let height = key + 26.0 + 22.0 * listed.div_ceil(3) as f64 + if listed > 0 { 8.0 } else { 0.0 };
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" "#)?;
    write!(out, r#"viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" "#)?;
    writeln!(out, r#"font-size="13" fill="{INK}" stroke-linecap="round" stroke-linejoin="round">"#)?;
    writeln!(out, "<title>Routes for {}</title>", Label(Printable(view.input.name()), 200))?;
    writeln!(out, r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#)?;
    plot.heading(out)?;
    writeln!(out, r#"<g transform="translate({MARGIN} {MAP_TOP})">"#)?;
    plot.routes(out)?;
    plot.unserved(out)?;
    plot.depots(out)?;
    plot.labels(out)?;
    writeln!(out, "</g>")?;
    plot.key(out, key)?;
    plot.legend(out, key + 30.0, listed)?;
    writeln!(out, "</svg>")
}

impl Plot<'_> {
    fn heading(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { input, view, .. } = self;
        let (name, routes) = (Label(Printable(input.name()), 32), Counted(view.routes.len(), "route"));
        let clients = Counted(view.routes.order().len(), "client");
        writeln!(
            out,
            r#"<text x="{MARGIN}" y="46" font-size="22" font-weight="bold">{name}: {routes}, {clients}</text>"#
        )?;
        let proof = match (view.close_gap(), view.solution.and_then(|solution| solution.lower_bound)) {
            _ if view.is_optimal() => "proven optimal".into(),
            (Some(gap), Some(bound)) => {
                let scope = if view.is_bound_partial() { " for these clients" } else { "" };
                format!("proven gap to optimal{scope} at most {} (lower bound {})", Percent(gap), Rounded(bound))
            }
            (None, Some(bound)) if bound > 0.0 => format!("loose lower bound {}", Rounded(bound)),
            _ if view.faults.is_empty() => "no gap proven".into(),
            _ => Counted(view.faults.len(), "fault").to_string(),
        };
        let cost = summary::cost(view, view.cost);
        writeln!(out, r#"<text x="{MARGIN}" y="72" font-size="15" fill="{GREY}">Cost {cost}, {proof}</text>"#)
    }

    fn routes(&self, out: &mut dyn Write) -> io::Result<()> {
        let (clients, routes) = (self.input.clients(), self.view.routes);
        let (points, depots) = (&self.map.points, self.input.depots());
        let width = (9.0 / (clients as f64).powf(0.27)).clamp(0.8, 2.2);
        let coloured = |colour| (colour..routes.len()).step_by(COLOURS.len()).map(|at| (at, self.view.nodes(at)));
        // Legs meet at the depots, and would hide the rest if they were as strong.
        for (index, colour) in COLOURS.iter().enumerate().filter(|_| routes.len() <= LEGGED) {
            let mut pen = Pen::new(clients);
            for (route, nodes) in coloured(index) {
                for (leg, ends) in nodes.windows(2).enumerate().filter(|(_, ends)| ends[0].min(ends[1]) < depots) {
                    pen.line(self.way(route, leg, ends));
                }
            }
            pen.stroke(out, colour, (0.6 * width).max(0.5), (2.0 / (routes.len() as f64).sqrt()).clamp(0.12, 0.65))?;
        }
        for (index, colour) in COLOURS.iter().enumerate() {
            let (mut lines, mut dots) = (Pen::new(clients), Pen::new(clients));
            for (route, nodes) in coloured(index) {
                let mut first = 0;
                for trip in nodes.split(|&node| node < depots) {
                    if !trip.is_empty() {
                        lines.line(self.way(route, first, trip));
                    }
                    trip.iter().filter(|_| clients <= DOTTED).for_each(|&node| dots.line([points[node]]));
                    first += trip.len() + 1;
                }
                if clients <= 4 * LABELLED {
                    arrow(&self.way(route, 0, &nodes).collect::<Vec<_>>(), &mut lines);
                }
            }
            lines.stroke(out, colour, width, 1.0)?;
            dots.stroke(out, colour, 1.6 * width * width.max(1.5), 1.0)?;
        }
        Ok(())
    }

    /// The points along some of a route's nodes, which start at its `first`.
    fn way(&self, route: usize, first: usize, nodes: &[usize]) -> impl Iterator<Item = Point> {
        nodes.iter().enumerate().flat_map(move |(at, &node)| {
            let bends = if at == 0 { &[][..] } else { self.map.bends(route, first + at - 1) };
            bends.iter().copied().chain([self.map.points[node]])
        })
    }

    fn unserved(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut pen, size) = (Pen::new(0), if self.input.clients() <= DOTTED { 4.0 } else { 2.0 });
        self.view.unserved.iter().filter_map(|row| row.node).for_each(|node| pen.cross(self.map.points[node], size));
        pen.stroke(out, RED, 0.5 * size, 1.0)
    }

    fn depots(&self, out: &mut dyn Write) -> io::Result<()> {
        let side = (40.0 / (self.input.depots() as f64).sqrt()).clamp(3.0, 13.0);
        self.map.points[..self.input.depots()].iter().try_for_each(|&point| depot_mark(out, point, side))
    }

    /// Puts each id where it is farthest from the lines at its node, and leaves it out if it would cover anything.
    fn labels(&self, out: &mut dyn Write) -> io::Result<()> {
        let (points, depots) = (&self.map.points, self.input.depots());
        if self.input.clients() > LABELLED || depots > LABELLED {
            return Ok(());
        }
        let mut arcs = Vec::new();
        for route in 0..self.view.routes.len() {
            let way: Vec<_> = self.way(route, 0, &self.view.nodes(route)).collect();
            arcs.extend(way.windows(2).map(|arc| [arc[0], arc[1]]));
        }
        let radius = |node| if node < depots { 8.0 } else { 4.5 };
        let mut taken: Vec<_> =
            points.iter().enumerate().map(|(node, &centre)| Area(centre, [radius(node); 2])).collect();
        writeln!(out, r#"<g font-size="11" text-anchor="middle">"#)?;
        for (node, &[x, y]) in points.iter().enumerate().take(depots + self.input.clients()) {
            let id = self.input.id(node);
            let half = [3.3 * id.to_string().chars().count().min(20) as f64 + 1.0, 6.0];
            let places = [(1., 0.), (-1., 0.), (0., -1.), (0., 1.), (1., -1.), (-1., -1.), (1., 1.), (-1., 1.)].map(
                |(dx, dy)| {
                    Area([x + dx * (half[0] + radius(node) + 1.0), y + dy * (half[1] + radius(node) + 1.0)], half)
                },
            );
            let on_sheet = |area: &Area| (area.0[0] - 0.5 * MAP_WIDTH).abs() + half[0] < 0.5 * WIDTH;
            let free =
                places.into_iter().filter(|area| on_sheet(area) && !taken.iter().any(|other| other.overlaps(area)));
            let Some(area) = free.min_by_key(|area| arcs.iter().filter(|arc| area.is_crossed_by(arc)).count()) else {
                continue;
            };
            let weight = if node < depots { r#" font-weight="bold""# } else { "" };
            // The first copy clears the lines behind the second.
            for halo in [r#" stroke="white" stroke-width="3" opacity="0.8""#, ""] {
                let [x, y] = area.0;
                writeln!(out, r#"<text x="{x:.1}" y="{:.1}"{weight}{halo}>{}</text>"#, y + 4.0, Label(id, 20))?;
            }
            taken.push(area);
        }
        writeln!(out, "</g>")
    }

    /// What the marks mean, what is left out, and a scale bar.
    fn key(&self, out: &mut dyn Write, y: f64) -> io::Result<()> {
        let mut text = String::from("depot");
        if self.view.routes.len() > LEGGED {
            text += "; legs to and from it are not drawn";
        }
        if !self.view.unserved.is_empty() {
            _ = write!(text, "; × marks {} not served", Counted(self.view.unserved.len(), "client"));
        }
        if self.input.data.dim > 2 {
            _ = write!(text, "; the first 2 of {} coordinates are shown", self.input.data.dim);
        }
        if let Some(credit) = self.map.credit {
            let (x, y) = (WIDTH - MARGIN, y - 22.0);
            writeln!(out, r#"<text x="{x}" y="{y}" font-size="11" text-anchor="end" fill="{GREY}">{credit}</text>"#)?;
        }
        depot_mark(out, [MARGIN + 6.0, y - 4.5], 11.0)?;
        writeln!(out, r#"<text x="{}" y="{y}" fill="{GREY}">{text}</text>"#, MARGIN + 26.0)?;
        let most = 140.0 * self.map.pixel;
        let power = libm::exp10(libm::floor(libm::log10(most)));
        let Some(length) = [5.0, 2.0, 1.0].map(|digit| digit * power).into_iter().find(|&x| x <= most && x > 0.0)
        else {
            return Ok(());
        };
        let (pixels, unit) = (length / self.map.pixel, if self.input.is_on_globe() { " km" } else { "" });
        let left = WIDTH - MARGIN - pixels;
        writeln!(out, r#"<path d="M{left:.1} {}v5h{pixels:.1}v-5" fill="none" stroke="{GREY}"/>"#, y - 7.0)?;
        writeln!(
            out,
            r#"<text x="{:.1}" y="{y}" text-anchor="end" fill="{GREY}">{}{unit}</text>"#,
            left - 8.0,
            Rounded(length)
        )
    }

    /// A line for each route, where each has a colour of its own.
    fn legend(&self, out: &mut dyn Write, top: f64, listed: usize) -> io::Result<()> {
        for (index, (route, colour)) in self.view.itineraries().zip(COLOURS).take(listed).enumerate() {
            let (x, y) = (MARGIN + (MAP_WIDTH / 3.0).floor() * (index % 3) as f64, top + 22.0 * (index / 3) as f64);
            writeln!(out, r#"<path d="M{x} {}h16" stroke="{colour}" stroke-width="4"/>"#, y - 4.5)?;
            let view = self.view;
            let load = match route.fullest() {
                Some((_, share)) => format!("{} full", view.units.show(&Cell::Share(share))),
                None => format!("load {}", tables::load(view, &route)),
            };
            let (name, cost) = (route.name(), Rounded(route.price.cost));
            let (name, load) = (Label(Printable(&name), 14), Label(Printable(&load), 16));
            writeln!(out, r#"<text x="{}" y="{y}">{name}: {load}, cost {cost}</text>"#, x + 26.0)?;
        }
        Ok(())
    }
}

/// An arrowhead in the middle of a line's longest piece. Along roads, several short pieces in a row count as one.
fn arrow(points: &[Point], pen: &mut Pen) {
    const ROOM: f64 = 24.0;
    let length = |[from, to]: [Point; 2]| (to[0] - from[0]).hypot(to[1] - from[1]);
    let straight_from = |start: usize| {
        let mut driven = 0.0;
        let last = points[start..].windows(2).find(|piece| {
            driven += length([piece[0], piece[1]]);
            driven > ROOM
        })?;
        Some([points[start], last[1]]).filter(|&chord| driven - length(chord) < 0.2)
    };
    if let Some(arc) = (0..points.len()).filter_map(straight_from).max_by(|&a, &b| length(a).total_cmp(&length(b))) {
        let [dx, dy] = [0, 1].map(|axis| (arc[1][axis] - arc[0][axis]) / length(arc));
        let [x, y] = [0, 1].map(|axis| 0.5 * (arc[0][axis] + arc[1][axis]));
        let barb = |side: f64| [x - 7.0 * dx - side * dy, y - 7.0 * dy + side * dx];
        pen.line([barb(4.0), [x, y], barb(-4.0)]);
    }
}

fn depot_mark(out: &mut dyn Write, centre: Point, side: f64) -> io::Result<()> {
    let [x, y] = centre.map(|x| x - 0.5 * side);
    writeln!(out, r#"<rect x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}" stroke="white"/>"#)
}
