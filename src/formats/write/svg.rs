//! A picture of the routes. The more clients there are, the less it shows of each.

use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, Write};

use super::projection::{Map, Point};
use super::{Counted, Percent, Rounded};
use crate::formats::Input;
use crate::formats::error::Printable;
use crate::{Metric, Route, Solution};

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 44.0;
const MAP_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
const MAP_HEIGHTS: (f64, f64) = (160.0, 720.0);
const MAP_TOP: f64 = 112.0;
const INK: &str = "#1f2933";
const GREY: &str = "#616e7c";
const COLOURS: [&str; 12] = [
    "#2a6fbb", "#e8790c", "#1f9a6b", "#d23c4b", "#8659b5", "#b8960a", "#12a5c0", "#d863b0", "#8a5a3c", "#6fa322",
    "#27357e", "#76818d",
];

/// Up to this many clients have their ids beside them.
const LABELLED: usize = 80;
/// Up to this many have a dot.
const DOTTED: usize = 3000;
/// Up to this many routes have their legs to and from the depot drawn.
const LEGGED: usize = 400;

/// Text that can't become markup, cut to a number of characters.
struct Label<T>(T, usize);

impl<T: Display> Display for Label<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string();
        let cut = text.chars().count() > self.1;
        text.chars().take(self.1 - usize::from(cut)).chain(cut.then_some('…')).try_for_each(|c| match c {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

/// Path data in whole steps of a fine grid, each from the last, which takes a few bytes a point.
struct Pen {
    steps_per_pixel: f64,
    /// A point this near the last one is skipped.
    near: i64,
    at: [i64; 2],
    data: String,
}

impl Pen {
    fn new(clients: usize) -> Self {
        let (steps_per_pixel, near) = match clients {
            ..=DOTTED => (10.0, 0),
            _ if clients <= 200_000 => (2.0, 1),
            _ => (1.0, 2),
        };
        Self { steps_per_pixel, near, at: [0; 2], data: String::new() }
    }

    /// A line of one point is a dot.
    fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        let mut drawn = 0;
        for point in points {
            let to = point.map(|x| (x * self.steps_per_pixel).round() as i64);
            let [x, y] = [to[0] - self.at[0], to[1] - self.at[1]];
            if drawn == 0 || x.abs().max(y.abs()) > self.near {
                let gap = |value| if value < 0 { "" } else { " " };
                _ = write!(self.data, "{}{x}{}{y}", if drawn == 0 { "m" } else { gap(x) }, gap(y));
                (self.at, drawn) = (to, drawn + 1);
            }
        }
        self.data.push_str(if drawn == 1 { "h0\n" } else { "\n" });
    }

    fn stroke(self, out: &mut dyn Write, colour: &str, width: f64, opacity: f64) -> io::Result<()> {
        if self.data.is_empty() {
            return Ok(());
        }
        let (scale, width) = (1.0 / self.steps_per_pixel, width * self.steps_per_pixel);
        write!(out, r#"<path transform="scale({scale})" stroke="{colour}" stroke-width="{width:.1}" "#)?;
        writeln!(out, r#"opacity="{opacity:.2}" d="{}"/>"#, self.data.trim_end())
    }
}

struct Plot<'a> {
    input: &'a Input,
    solution: &'a Solution,
    map: Map,
}

/// The nodes must [have coordinates](Input::has_points).
pub fn svg(out: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    let plot = Plot { input, solution, map: Map::new(input, MAP_WIDTH, MAP_HEIGHTS) };
    let listed = if solution.routes.len() <= COLOURS.len() { solution.routes.len() } else { 0 };
    let key = MAP_TOP + plot.map.height + 52.0;
    let height = key + 26.0 + 22.0 * listed.div_ceil(3) as f64 + if listed > 0 { 8.0 } else { 0.0 };
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" "#)?;
    write!(out, r#"viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" "#)?;
    writeln!(out, r#"font-size="13" fill="{INK}" stroke-linecap="round" stroke-linejoin="round">"#)?;
    writeln!(out, "<title>Routes for {}</title>", Label(Printable(input.name()), 200))?;
    writeln!(out, r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#)?;
    plot.heading(out)?;
    writeln!(out, r#"<g transform="translate({MARGIN} {MAP_TOP})">"#)?;
    plot.routes(out)?;
    plot.depots(out)?;
    plot.labels(out)?;
    writeln!(out, "</g>")?;
    plot.key(out, key)?;
    plot.legend(out, key + 30.0, listed)?;
    writeln!(out, "</svg>")
}

impl Plot<'_> {
    fn heading(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { input, solution, .. } = self;
        let (name, routes) = (Label(Printable(input.name()), 32), Counted(solution.routes.len(), "route"));
        let clients = Counted(input.clients(), "client");
        writeln!(
            out,
            r#"<text x="{MARGIN}" y="46" font-size="22" font-weight="bold">{name}: {routes}, {clients}</text>"#
        )?;
        let (data, rules) = (&input.data, &input.data.rules);
        let is_arc = matches!(rules.metric, Metric::GreatCircle | Metric::Geo);
        let unit = if is_arc && !data.has_matrix() && rules.fixed_cost == 0.0 { " km" } else { "" };
        let proof = match (solution.gap(), solution.lower_bound) {
            (Some(gap), _) if gap <= 0.0 => "proven optimal".into(),
            (Some(gap), Some(bound)) => {
                format!("proven gap to optimal at most {} (lower bound {})", Percent(gap), Rounded(bound))
            }
            _ => "no gap proven".into(),
        };
        let cost = Rounded(solution.cost);
        writeln!(out, r#"<text x="{MARGIN}" y="72" font-size="15" fill="{GREY}">Cost {cost}{unit}, {proof}</text>"#)
    }

    fn client(&self, client: u32) -> Point {
        self.map.points[self.input.client_node(client)]
    }

    fn routes(&self, out: &mut dyn Write) -> io::Result<()> {
        let (clients, routes) = (self.input.clients(), &self.solution.routes);
        let width = (9.0 / (clients as f64).powf(0.27)).clamp(0.8, 2.2);
        let coloured = |colour| routes.iter().skip(colour).step_by(COLOURS.len());
        writeln!(out, r#"<g fill="none">"#)?;
        // Legs meet at the depots, and would hide the rest if they were as strong.
        for (index, colour) in COLOURS.iter().enumerate().filter(|_| routes.len() <= LEGGED) {
            let mut pen = Pen::new(clients);
            for route in coloured(index) {
                let ends = [(Some(route.start_depot), route.clients.first()), (route.end_depot, route.clients.last())];
                for (depot, &client) in ends.into_iter().filter_map(|(depot, client)| depot.zip(client)) {
                    pen.line([self.map.points[depot as usize], self.client(client)]);
                }
            }
            pen.stroke(out, colour, (0.6 * width).max(0.5), (2.0 / (routes.len() as f64).sqrt()).clamp(0.12, 0.65))?;
        }
        for (index, colour) in COLOURS.iter().enumerate() {
            let (mut lines, mut dots) = (Pen::new(clients), Pen::new(clients));
            for route in coloured(index) {
                lines.line(route.clients.iter().map(|&client| self.client(client)));
                route.clients.iter().filter(|_| clients <= DOTTED).for_each(|&client| dots.line([self.client(client)]));
                if clients <= 4 * LABELLED {
                    self.arrow(route, &mut lines);
                }
            }
            lines.stroke(out, colour, width, 1.0)?;
            dots.stroke(out, colour, 1.6 * width * width.max(1.5), 1.0)?;
        }
        writeln!(out, "</g>")
    }

    /// An arrowhead in the middle of a route's longest arc.
    fn arrow(&self, route: Route<'_>, pen: &mut Pen) {
        let points: Vec<_> = self.input.stops(route).map(|node| self.map.points[node]).collect();
        let length = |arc: &[Point]| (arc[1][0] - arc[0][0]).hypot(arc[1][1] - arc[0][1]);
        let Some(arc) = points.windows(2).max_by(|a, b| length(a).total_cmp(&length(b))) else { return };
        if length(arc) > 24.0 {
            let [dx, dy] = [0, 1].map(|axis| (arc[1][axis] - arc[0][axis]) / length(arc));
            let [x, y] = [0, 1].map(|axis| 0.5 * (arc[0][axis] + arc[1][axis]));
            let barb = |side: f64| [x - 7.0 * dx - side * dy, y - 7.0 * dy + side * dx];
            pen.line([barb(4.0), [x, y], barb(-4.0)]);
        }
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
        for route in self.solution.routes.iter() {
            arcs.extend(
                self.input.stops(route).zip(self.input.stops(route).skip(1)).map(|(a, b)| [points[a], points[b]]),
            );
        }
        let radius = |node| if node < depots { 8.0 } else { 4.5 };
        let mut taken: Vec<_> =
            points.iter().enumerate().map(|(node, &centre)| Area(centre, [radius(node); 2])).collect();
        writeln!(out, r#"<g font-size="11" text-anchor="middle">"#)?;
        for (node, &[x, y]) in points.iter().enumerate() {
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
        if self.solution.routes.len() > LEGGED {
            text += "; legs to and from it are not drawn";
        }
        if self.input.data.dim > 2 {
            _ = write!(text, "; the first 2 of {} coordinates are shown", self.input.data.dim);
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
        for (index, (price, colour)) in self.solution.prices().iter().zip(COLOURS).take(listed).enumerate() {
            let (x, y) = (MARGIN + (MAP_WIDTH / 3.0).floor() * (index % 3) as f64, top + 22.0 * (index / 3) as f64);
            writeln!(out, r#"<path d="M{x} {}h16" stroke="{colour}" stroke-width="4"/>"#, y - 4.5)?;
            let (load, cost) = (Rounded(price.load), Rounded(price.cost));
            writeln!(out, r#"<text x="{}" y="{y}">Route {}: load {load}, cost {cost}</text>"#, x + 26.0, index + 1)?;
        }
        Ok(())
    }
}

fn depot_mark(out: &mut dyn Write, centre: Point, side: f64) -> io::Result<()> {
    let [x, y] = centre.map(|x| x - 0.5 * side);
    writeln!(out, r#"<rect x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}" stroke="white"/>"#)
}

/// A box, by its centre and half its size.
struct Area(Point, [f64; 2]);

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.0[axis] - other.0[axis]).abs() < self.1[axis] + other.1[axis])
    }

    fn is_crossed_by(&self, &[from, to]: &[Point; 2]) -> bool {
        let [dx, dy] = [0, 1].map(|axis| to[axis] - from[axis]);
        let around = Self([from[0] + 0.5 * dx, from[1] + 0.5 * dy], [0.5 * dx.abs(), 0.5 * dy.abs()]);
        let off_line = (self.0[0] - from[0]) * dy - (self.0[1] - from[1]) * dx;
        self.overlaps(&around) && off_line.abs() <= self.1[0] * dy.abs() + self.1[1] * dx.abs()
    }
}
