//! The columns that have no role. Each is plainly a label, and is carried into the results, or else it is refused.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::doubts::Reading;
use super::header::{Header, lists, plain};
use super::mapping::{hinted, without_half};
use super::roles::Role;
use super::table::{Column, Table};
use super::words::{self, DEPOTS, Kind, is_figure, is_label, items};
use crate::moments::{self, is_date, is_time, is_window};
use crate::records::UNCALCULATED;
use crate::units::Unit;

/// Why a column could change the plan, and its likeliest role.
type Suspicion = (&'static str, Option<Role>);

/// Refuses a column, or carries it if the user has said to. Reading goes on with the `likely` role, if that is free.
pub(super) fn refuse(
    table: &mut Table,
    index: usize,
    (cause, likely): (&str, Option<Role>),
    reading: &mut Reading<'_>,
) {
    let (in_fleet, half) = (table.is_fleet, table.columns[index].half);
    table.columns[index].role = Some(Role::Ignore);
    if reading.options.carry_rest {
        return;
    }
    let is_taken = |role| table.columns.iter().any(|other| other.role == Some(role) && other.half == half);
    let role = likely.filter(|&role| matches!(role, Role::Demand | Role::Capacity) || !is_taken(role));
    // In a table of whole shipments, a time that names neither half is likelier the delivery's.
    let is_split = table.columns.iter().any(|column| column.half.is_some());
    let half = half.or(role.filter(|role| role.is_window() && is_split).map(|_| 1));
    let name = role.map_or("ignore".into(), |role| {
        [half.map_or("", |half| ["pickup_", "delivery_"][half]), role.name(in_fleet)].concat()
    });
    let text = format!("{} {cause}; suggested role: {name}", table.named(index));
    reading.doubts.add(text, [table.setting(&name, index)]).or("To plan without these columns", "carry-rest", "");
    // The rows are settled by now, so a status is not acted on.
    if let Some(role) = role.filter(|&role| role != Role::Status) {
        let column = &mut table.columns[index];
        (column.role, column.is_named, column.half, reading.doubts.has_guesses) = (Some(role), true, half, true);
    }
}

/// Whether a header is a label's even if the orders and the fleet share it.
fn is_own_label(header: &Header) -> bool {
    words::has_label_word(header)
        || (is_label(header) && (header.words.len() == 1 || header.has("customer company contact")))
}

/// What the problem's other tables hold, for a column to be compared with.
#[derive(Default)]
pub(super) struct Others {
    /// In small letters, as are the next two.
    pub depots: HashSet<String>,
    pub vehicles: HashSet<String>,
    /// The items in the other table's skills, and in its text that may be skills.
    items: HashSet<String>,
    /// The other table's headers, with whether all of a column's cells are the same, and its role.
    headers: HashMap<String, (bool, Option<Role>)>,
}

impl Others {
    /// Sets the table that the next is compared with: the fleet for the orders, and the orders for the fleet.
    pub fn compare_with(&mut self, table: &Table) {
        let may_bind = |column: &&Column| match column.role {
            None => !is_own_label(&column.header),
            Some(role) => !role.is_label() && !matches!(role, Role::Id | Role::Type),
        };
        let columns = table.columns.iter().filter(|column| !column.cells.is_empty()).filter(may_bind);
        let header =
            |column: &Column| (column.header.name.clone(), (is_constant(column, table.rows(), |_| false), column.role));
        self.headers = columns.clone().map(header).collect();
        let texts = columns.filter(|column| column.role.map_or(!is_label(&column.header), |role| role == Role::Skills));
        let cells = texts.flat_map(|column| column.stated().take(2000)).filter(|(_, cell)| !is_figure(cell));
        self.items = cells.flat_map(|(_, cell)| items(cell)).map(plain).collect();
    }
}

/// Whether each row says the same. One that `may_differ` may say nothing.
pub(super) fn is_constant(column: &Column, rows: usize, may_differ: impl Fn(usize) -> bool) -> bool {
    let mut cells =
        (0..rows).filter(|&row| !may_differ(row) || !column.cells.get(row).is_empty()).map(|row| column.cells.get(row));
    cells.next().is_none_or(|first| cells.all(|cell| cell.eq_ignore_ascii_case(first)))
}

/// Refuses each column that has no role and could change the plan, and each that has another's.
pub(super) fn judge(table: &mut Table, kinds: &[Kind], others: &Others, reading: &mut Reading<'_>) {
    for index in table.indices(|column| !column.cells.is_empty()) {
        let column = &table.columns[index];
        let is_rival =
            |other: &Column| (other.role, other.half) == (column.role, column.half) && !other.cells.is_empty();
        let suspicion = match column.role {
            Some(role) if !role.may_repeat(table.is_fleet) && table.columns[..index].iter().any(is_rival) => {
                Some(("could mean the same as a column before it", None))
            }
            Some(_) => None,
            None => Judge { table, column, kinds, others, values: OnceCell::new() }.suspicion(),
        };
        // Priorities count only where orders may be left out.
        let is_idle =
            |own: &Suspicion| matches!(own.1, Some(Role::Priority | Role::Rank)) && !reading.data.rules.allow_unserved;
        let suspicion = suspicion.filter(|own| !is_idle(own));
        suspicion.into_iter().for_each(|suspicion| refuse(table, index, suspicion, reading));
    }
}

struct Judge<'a> {
    table: &'a Table,
    column: &'a Column,
    /// Empty for a fleet.
    kinds: &'a [Kind],
    others: &'a Others,
    values: OnceCell<HashSet<&'a str>>,
}

impl<'a> Judge<'a> {
    /// What its cells say, each once. A column with more than a few hundred values is free text or figures.
    fn values(&self) -> impl Iterator<Item = &'a str> {
        let distinct = || {
            let (mut values, mut cells) = (HashSet::new(), self.column.stated());
            while let Some((_, cell)) = cells.next().filter(|_| values.len() < 500) {
                values.insert(cell);
            }
            values
        };
        self.values.get_or_init(distinct).iter().copied()
    }

    fn suspicion(&self) -> Option<Suspicion> {
        let (header, in_fleet) = (&self.column.header, self.table.is_fleet);
        let is_id = if in_fleet { words::vehicle_rank(header) } else { words::id_rank(header) }.is_some();
        if is_id {
            return None;
        } else if self.column.stated().next().is_none() {
            let has_no_ends = self.column.cells.filled().any(|(_, cell)| cell.eq_ignore_ascii_case("none"));
            return (in_fleet && has_no_ends && !is_label(header))
                .then_some(("may say where routes end", Some(Role::End)));
        } else if let Some(suspicion) = self.of_names() {
            return Some(suspicion);
        }
        let shared = self.others.headers.get(&header.name).filter(|other| !(other.0 && self.is_constant()));
        if is_label(header)
            && (shared.is_none() || is_own_label(header))
            && !self.column.mostly(is_window)
            && !self.is_status()
        {
            return None;
        }
        let text = || match shared {
            Some(_) if in_fleet => Some(("is among the orders too", Some(Role::Skills))),
            Some(_) => Some(("is in the fleet too", Some(Role::Skills))),
            None => self.of_text(),
        };
        if is_label(header) && shared.is_some() { text() } else { self.of_values().or_else(text) }
    }

    /// Whether all the orders say the same. The depots need not.
    fn is_constant(&self) -> bool {
        let is_depot = |row: usize| matches!(self.kinds.get(row), Some(Kind::Depot | Kind::Warehouse));
        let has_marks = (0..self.kinds.len()).any(is_depot) || self.table.is_fleet;
        is_constant(self.column, self.table.rows(), |row| is_depot(row) || (row == 0 && !has_marks))
    }

    /// Of a column that names depots or vehicles.
    fn of_names(&self) -> Option<Suspicion> {
        let (column, others, header) = (self.column, self.others, &self.column.header);
        let holds =
            |ids: &HashSet<String>| column.mostly(|cell| !is_figure(cell) && ids.contains(&cell.to_lowercase()));
        let is_named = |words| header.has(words) && !words::is_phone(header) && !header.has("note notes instructions");
        let is_unlabelled = !is_label(header);
        let is_depots = if is_named(DEPOTS) {
            !self.is_constant() || others.depots.len() > 1
        } else {
            is_unlabelled && others.depots.len() > 1 && holds(&others.depots)
        };
        if self.table.is_fleet {
            let is_only_depot = others.depots.len() == 1 && holds(&others.depots) && self.is_constant();
            let role = if header.has("end return finish") { Role::End } else { Role::Start };
            return (is_depots || (is_named(DEPOTS) && !is_only_depot)).then_some(("names depots", Some(role)));
        }
        let has_fleet = !others.vehicles.is_empty();
        let holds_vehicles = holds(&others.vehicles) && (is_unlabelled || is_named("vehicle van truck driver"));
        let is_vehicles = holds_vehicles || (is_named("vehicle van truck driver") && !self.is_constant());
        let role = (has_fleet && holds_vehicles).then_some(Role::AllowedVehicles);
        is_depots
            .then_some(("names depots, and no role ties an order to one", None))
            .or(is_vehicles.then_some(("names vehicles", role)))
    }

    fn is_status(&self) -> bool {
        let is_named = self.column.header.has("status statut estado stato cancelled canceled active available");
        is_named
            || (!is_label(&self.column.header)
                && self.values().any(|cell| cell.len() < 20 && words::is_to_plan(cell) == Some(false)))
    }

    /// Of a column of numbers, times, dates, or yes and no, or of a status.
    fn of_values(&self) -> Option<Suspicion> {
        let (column, in_fleet) = (self.column, self.table.is_fleet);
        let header = &if column.half.is_some() { without_half(&column.header) } else { column.header.clone() };
        let (hint, part) = (hinted(header, in_fleet), words::window_part(header));
        let varies = |suspicion: Suspicion| (!self.is_constant()).then_some(suspicion);
        // A depot's blank shows that the figures are the orders' own, and all of a fleet may have one limit.
        let binds = |cause, role: Option<Role>, is_hinted: bool| {
            let is_same = is_constant(column, self.table.rows(), |_| false) && self.table.rows() > 2;
            (!is_same || in_fleet || is_hinted || self.others.headers.contains_key(&header.name))
                .then_some((cause, role))
        };
        // Under such a header, "1 day" and "about 20" are figures too.
        let names_figures = words::names_load(header) && !header.has("items") || header.has("duration");
        let is_counted =
            column.mostly(|cell| is_figure(cell) || (names_figures && cell.contains(|c: char| c.is_ascii_digit())));
        let is_answer = |cell: &str| words::yes_or_no(cell).is_some();
        let is_day = |cell: &str| {
            lists("mon tue tues wed thu thur thurs fri sat sun", plain(cell).trim_end_matches("day"))
                || lists("wednesday saturday today tomorrow", &plain(cell))
        };
        let is_spell = |cell: &str| lists("am pm morning mornings afternoon afternoons evening evenings", &plain(cell));
        if self.values().all(|cell| words::yes_or_no(cell) == Some(false)) && !self.is_status() {
            None
        } else if self.is_status() {
            let is_usual = self.values().all(|cell| is_answer(cell) || words::is_to_plan(cell).is_some());
            varies(("is a status, and some rows may not be for planning", is_usual.then_some(Role::Status)))
        } else if column.mostly(is_date) {
            varies((
                "holds several dates",
                part.filter(|_| header.has("from to start end"))
                    .or((!header.has("order ordered booked")).then_some(Role::Date)),
            ))
        } else if column.mostly(is_day) || (header.has("day week month") && !in_fleet) {
            varies(("holds several days", None))
        } else if column.mostly(is_window) {
            let role = (!header.has("closed lunch break avoid not no")).then_some(Role::Window);
            binds("holds windows", role, !is_label(header))
        } else if column.mostly(is_time) {
            let next = if self.table.one(Role::WindowStart).is_some() { Role::WindowEnd } else { Role::WindowStart };
            let is_record = header.has("eta actual planned delivered ordered booked closed lunch");
            binds("holds times", part.or(Some(next)).filter(|_| !is_record), part.is_some() || header.has("time"))
        } else if column.mostly(is_spell) || (header.has("window slot shift time deadline") && !is_counted && !in_fleet)
        {
            varies(("holds times of day in words", None))
        } else if is_counted {
            let likely = hint.or(part.filter(|_| header.words.len() < 3 && !header.has("amount"))).or(header
                .unit
                .and_then(Unit::time)
                .filter(|_| !in_fleet)
                .map(|_| Role::ServiceTime));
            (!self.is_row_number()).then(|| binds("holds numbers", likely.or(self.likely_load()), likely.is_some()))?
        } else if column.mostly(is_answer) {
            if in_fleet { Some(("holds yes and no", None)) } else { varies(("holds yes and no", None)) }
        } else {
            self.values().any(|cell| cell == UNCALCULATED).then_some(("holds formulas with no stored result", None))
        }
    }

    /// Whether it counts the rows, as a data frame's index does.
    fn is_row_number(&self) -> bool {
        let header = &self.column.header;
        let numbers = self.column.stated().map(|(_, cell)| cell.parse::<u64>().ok());
        (header.words.is_empty() || header.has("column unnamed index row line"))
            && numbers.is_sorted_by(|a, b| a.is_some() && a < b)
            && self.column.stated().count() == self.table.rows()
    }

    /// Numbers are likely a load if the table has none, or the other table has their header.
    fn likely_load(&self) -> Option<Role> {
        let role = if self.table.is_fleet { Role::Capacity } else { Role::Demand };
        let is_shared = self.others.headers.contains_key(&self.column.header.name);
        let has_more_limits = self.others.headers.values().filter(|other| other.1 == Some(Role::Capacity)).count()
            > self.table.all(role).len();
        (is_shared || has_more_limits || self.table.one(role).is_none()).then_some(role)
    }

    /// Of text that is not free: words that a role takes, or that the other table has too.
    fn of_text(&self) -> Option<Suspicion> {
        let (column, in_fleet) = (self.column, self.table.is_fleet);
        let all = |test: &dyn Fn(&str) -> bool| self.values().all(test);
        let is_shared = |cell: &str| items(cell).any(|item| self.others.items.contains(&plain(item)));
        if column.mostly(is_shared) && !(self.is_constant() && self.others.headers.values().all(|other| other.0)) {
            Some((
                if in_fleet { "has words that the orders have too" } else { "has words that the fleet has too" },
                Some(Role::Skills),
            ))
        } else if in_fleet || self.is_constant() {
            None
        } else if hinted(&column.header, false) == Some(Role::Group) {
            Some(("may be a label, or have the role group, in which just one order of each group is served", None))
        } else if self
            .values()
            .any(|cell| cell.len() < 12 && matches!(words::kind(cell), Some(Kind::Pickup | Kind::Depot)))
        {
            Some(("marks pickups or depots", Some(Role::Type)))
        } else if all(&|cell| words::priority(cell).is_some()) {
            Some(("holds priorities", Some(Role::Priority)))
        } else if all(&|cell| moments::spans(cell).is_some()) && !column.header.has("zone area size") {
            Some(("holds ranges of numbers", Some(Role::Window)))
        } else {
            self.pairs_rows().then_some(("pairs pickups with deliveries", Some(Role::Shipment)))
        }
    }

    /// Whether each of its cells is on one pickup and one delivery.
    fn pairs_rows(&self) -> bool {
        let mut counts = HashMap::<_, [usize; 2]>::new();
        let has_pickups = self.kinds.contains(&Kind::Pickup);
        let cells = self.column.stated().take_while(|_| has_pickups);
        cells
            .for_each(|(row, cell)| counts.entry(cell).or_default()[usize::from(self.kinds[row] == Kind::Pickup)] += 1);
        !counts.is_empty() && counts.values().all(|&count| count == [1, 1]) && self.table.one(Role::Shipment).is_none()
    }
}
