//! A whole problem in VROOM's JSON. What VROOM has no field for goes under our own key.

use std::io::{self, Write};

use super::record::{Json, Record, lines, list};
use super::stored_fleet::{self, Fleet};
use crate::CarriedKind;
use crate::Input;
use crate::dataset::UNLIMITED;
use crate::ids::Id;
use crate::origin::{KEY, VERSION};
use tourcut::table::{self, Kind, Value};
use tourcut::{Array, MatrixKind, Options, Order, Problem};

const TOP_PRIORITY: u32 = 100;

/// Writes a file that reads back as the same problem.
pub fn problem(out: &mut dyn Write, input: &Input, problem: &Problem<'_>) -> io::Result<()> {
    let (orders, fleet) = (problem.orders(), Fleet::new(input, problem));
    let mut is_delivery = vec![false; orders.len()];
    orders.iter().filter_map(|order| order.deliver_to).for_each(|client| is_delivery[client as usize] = true);
    let jobs = (0..orders.len()).filter(|&client| orders[client].deliver_to.is_none() && !is_delivery[client]);
    let pairs = (0..orders.len()).filter_map(|client| Some([client, orders[client].deliver_to? as usize]));
    let is_in_order = jobs.clone().chain(pairs.clone().flatten()).eq(0..orders.len());
    let tasks = Tasks { input, problem, orders: &orders, fleet: &fleet, is_in_order };

    writeln!(out, "{{\n  \"{KEY}\": {},", settings(input, problem, &fleet))?;
    write!(
        out,
        "  \"vehicles\": {},\n  \"jobs\": {}",
        lines(fleet.vehicles(), 2),
        lines(jobs.map(|client| tasks.job(client)), 2)
    )?;
    if pairs.clone().next().is_some() {
        write!(out, ",\n  \"shipments\": {}", lines(pairs.map(|pair| tasks.shipment(pair)), 2))?;
    }
    if fleet.has_matrices {
        write_matrices(out, problem, &fleet)?;
    }
    writeln!(out, "\n}}")
}

fn settings(input: &Input, problem: &Problem<'_>, fleet: &Fleet<'_>) -> Record {
    let (mut own, mut rules, sheet, labels) = (Record::default(), Record::default(), input.sheet(), input.labels());
    for entry in table::ENTRIES.iter().filter(|entry| entry.key > 100) {
        let value = entry.get(&problem.rules, &Options::default());
        let is_stated = match entry.name {
            "allow-unserved" => true,
            "metric" => !problem.has_matrix(),
            _ => value != entry.default_value(),
        };
        match (entry.kind, value) {
            _ if !is_stated => &mut rules,
            (Kind::Choice(["no", "yes"]), Value::Int(on)) => rules.put(entry.name, on == 1),
            (Kind::Choice(names), Value::Int(position)) => rules.put(entry.name, Json(names[position as usize])),
            (_, Value::Int(int)) => rules.put(entry.name, int),
            (_, Value::Real(real)) => rules.put(entry.name, Json(real)),
            _ => &mut rules,
        };
    }
    own.put("version", VERSION).put("name", Json(input.name())).put("rules", rules);
    own.put("time_unit", Json(sheet.time_unit.map_or("none", |unit| unit.symbol())));
    own.put("distance_unit", Json(sheet.distance_unit.map_or("none", |unit| unit.symbol())));
    own.put(
        "clock",
        sheet
            .clock
            .and_then(|clock| clock.day)
            .map_or_else(|| sheet.clock.is_some().to_string(), |day| day.to_string()),
    );
    let has_loads = problem.array_indices(Array::Demand) + problem.array_indices(Array::Pickup) > 0;
    own.some("unit_demands", (!has_loads).then_some(true));
    let headers = sheet.loads.iter().map(|load| &load.header).filter(|_| labels.loads.is_empty());
    own.items("loads", labels.loads.iter().chain(headers).map(|name| Json(name.as_str())));
    let mut skills = Record::default();
    for (skill, name) in labels.skills.iter().enumerate().filter(|_| fleet.skill_numbers.is_none()) {
        skills.put(&skill.to_string(), Json(name.as_str()));
    }
    let depots = (0..input.depots()).map(|depot| {
        let mut record = Record::default();
        let point = fleet.site(depot, "location", record.put("name", Json(input.id(depot))));
        let window = problem.array(Array::DepotWindow, 0).get(2 * depot..2 * depot + 2);
        record.some("point", point.map(Json)).some("time_window", window.map(Json));
        record.some("vehicles", problem.depot_vehicles().get(depot).filter(|&&count| count != UNLIMITED));
        record
    });
    own.nested("skills", &skills).put("depots", lines(depots, 2));
    own
}

struct Tasks<'a> {
    input: &'a Input,
    problem: &'a Problem<'a>,
    orders: &'a [Order],
    fleet: &'a Fleet<'a>,
    /// Whether the jobs, and then the shipments' ends, are the clients in their order.
    is_in_order: bool,
}

impl Tasks<'_> {
    fn job(&self, client: usize) -> Record {
        let (order, mut needs) = (&self.orders[client], Record::default());
        needs.items("delivery", self.fleet.load(&order.demand, 0.0));
        needs.items("pickup", self.fleet.load(&order.pickup, 0.0));
        self.put_needs(order, &mut needs);
        self.task(client, order, needs, Record::default())
    }

    fn shipment(&self, [pickup, delivery]: [usize; 2]) -> Record {
        let (first, mut record) = (&self.orders[pickup], Record::default());
        self.put_needs(first, record.items("amount", self.fleet.load(&first.pickup, 0.0)));
        for (key, client) in [("pickup", pickup), ("delivery", delivery)] {
            let (order, mut own) = (&self.orders[client], Record::default());
            let loads =
                [("delivery", &order.demand), ("pickup", if client == pickup { &Vec::new() } else { &order.pickup })];
            for (key, load) in loads.into_iter().filter(|(_, load)| load.iter().any(|&amount| amount > 0.0)) {
                own.items(key, self.fleet.load(load, 0.0));
            }
            record.put(key, self.task(client, first, Record::default(), own));
        }
        record
    }

    fn put_needs(&self, order: &Order, record: &mut Record) {
        record
            .items("skills", self.fleet.skills(&order.skills))
            .amount("priority", order.priority.min(TOP_PRIORITY).into());
    }

    /// The skills and the priority of `shared` are written already.
    fn task(&self, client: usize, shared: &Order, needs: Record, mut own: Record) -> Record {
        let (input, order, node) = (self.input, &self.orders[client], self.input.depots() + client);
        let origin = input.data.vroom.as_ref().and_then(|origin| origin.nodes[node].task.as_ref());
        let id = match (origin, input.id(node)) {
            (Some((_, task)), _) => task.id,
            (None, Id::Number(number)) => number,
            (None, Id::Text(_)) => client as u64 + 1,
        };
        let carried = &input.sheet().carried;
        let name = carried
            .columns
            .iter()
            .position(|column| column.1 == CarriedKind::Name)
            .map(|column| carried.cell(node, column));
        let mut record = Record::default();
        record.put("id", id).some("description", name.filter(|name| !name.is_empty()).map(Json));
        own.some("name", (input.id(node) != Id::Number(id)).then(|| Json(input.id(node))));
        own.some("point", self.fleet.site(node, "location", &mut record).map(Json));
        record.append(&needs).amount("setup", order.setup_time).amount("service", order.service_time);
        record.items("time_windows", order.windows.iter().map(|window| Json(&window[..])));
        let per_type = [
            ("setup_per_type", Array::TypeSetupTime, order.setup_time),
            ("service_per_type", Array::TypeServiceTime, order.service_time),
        ];
        for (key, array, usual) in per_type {
            let mut times = Record::default();
            for (kind, name) in self.fleet.distinct_names() {
                times.some(
                    name,
                    self.problem.array(array, kind).get(client).filter(|&&time| time != usual).map(|&time| Json(time)),
                );
            }
            record.nested(key, &times);
        }
        own.some("skills", (order.skills != shared.skills).then(|| list(self.fleet.skills(&order.skills))));
        own.some("priority", (order.priority != shared.priority.min(TOP_PRIORITY)).then_some(order.priority));
        own.some("lateness_cost", order.lateness_cost.map(Json)).amount("release_time", order.release_time);
        own.some("prize", order.prize.map(Json)).some("group", order.group);
        own.items("vehicles", order.allowed_types.iter().flat_map(|&kind| &self.fleet.ids[kind as usize]));
        own.some(
            "pin",
            order
                .pin
                .and_then(|(kind, number)| self.fleet.labels.vehicle(kind as usize, number as usize))
                .as_ref()
                .map(Json),
        );
        record.nested(KEY, own.some("position", (!self.is_in_order).then_some(client)));
        record
    }
}

fn write_matrices(out: &mut dyn Write, problem: &Problem<'_>, fleet: &Fleet<'_>) -> io::Result<()> {
    write!(out, ",\n  \"matrices\": {{")?;
    for profile in 0..fleet.profiles {
        let [mut distances, mut durations, costs] =
            [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost].map(|kind| problem.matrix(profile, kind));
        if distances.is_empty() && problem.has_matrix() {
            distances = problem.matrix(0, MatrixKind::Distance);
            durations = if durations.is_empty() { problem.matrix(0, MatrixKind::Duration) } else { durations };
        }
        if fleet.is_timed_only(profile) {
            (durations, distances) = (distances, &[]);
        }
        write!(
            out,
            "{}\n    {}: {{",
            if profile == 0 { "" } else { "," },
            Json(stored_fleet::profile_name(fleet.input, profile).as_str())
        )?;
        let matrices = [("durations", durations), ("distances", distances), ("costs", costs)];
        for (at, (key, values)) in matrices.into_iter().filter(|matrix| !matrix.1.is_empty()).enumerate() {
            write!(out, "{}\n      \"{key}\": [", if at == 0 { "" } else { "," })?;
            for (row, values) in values.chunks_exact(values.len().isqrt()).enumerate() {
                let entries =
                    values.iter().enumerate().map(|(column, &value)| Json(if column == row { 0.0 } else { value }));
                write!(out, "{}\n        {}", if row == 0 { "" } else { "," }, list(entries))?;
            }
            write!(out, "\n      ]")?;
        }
        write!(out, "\n    }}")?;
    }
    write!(out, "\n  }}")
}
