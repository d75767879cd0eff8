//! The sections with a row for each node, and the groups.

use super::header::Header;
use super::rows::{Count, Known, Table};
use super::sections::Sections;
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::number::{self, Range};
use crate::shipments::{self, End};
use tourcut::Array;
use tourcut::arrays::NONE;

/// Takes the nodes' sections one by one, and checks that they number the same nodes.
pub(super) struct NodeTables<'a> {
    pub sections: &'a mut Sections,
    pub count: Count,
    pub known: Known,
}

impl NodeTables<'_> {
    pub fn take(&mut self, name: &str, width: Option<usize>) -> Result<Option<Table>> {
        self.sections.table(name).map(|rows| rows.finish(self.count, width, &mut self.known)).transpose()
    }

    /// Reads what the nodes ask for, but for the groups.
    pub fn read_orders(&mut self, header: &Header, data: &mut Dataset) -> Result<()> {
        self.read_loads(data)?;
        let times = [
            (Array::ServiceTime, "SERVICE_TIME_SECTION", header.service_time),
            (Array::ReleaseTime, "RELEASE_TIME_SECTION", header.release_time),
        ];
        for (array, name, for_all) in times {
            match (self.take(name, Some(1))?, for_all) {
                (Some(_), Some((_, line))) => fail!(line, "there is a {name} too; give only one of the two"),
                (Some(times), None) => data.set_array(array, 0, times.values),
                (None, Some((time, _))) => data.set_array(array, 0, vec![time; self.count.0]),
                (None, None) => {}
            }
        }
        if let Some(windows) = self.take("TIME_WINDOW_SECTION", Some(2))? {
            data.set_array(Array::TimeWindow, 0, checked_windows(&windows, 0)?);
        }
        if let Some(mut prizes) = self.take("PRIZE_SECTION", Some(1))? {
            // A prize of 0 marks a client that must be served.
            prizes.values.iter_mut().filter(|prize| **prize == 0.0).for_each(|prize| *prize = f64::INFINITY);
            data.set_array(Array::Prize, 0, prizes.values);
        }
        self.read_pickups_and_deliveries(header, data)
    }

    fn read_loads(&mut self, data: &mut Dataset) -> Result<()> {
        let demands = match (self.take("DEMAND_SECTION", None)?, self.take("LINEHAUL_SECTION", None)?) {
            (Some(_), Some(linehauls)) => {
                fail!(linehauls.line, "there is a DEMAND_SECTION too; give only one of the two")
            }
            (demands, linehauls) => demands.or(linehauls),
        };
        if let Some(pickups) = self.take("BACKHAUL_SECTION", demands.as_ref().map(|demands| demands.width))? {
            (0..pickups.width).for_each(|index| data.set_array(Array::Pickup, index, pickups.column(index)));
            data.set_array(Array::Demand, 0, vec![0.0; pickups.rows.len()]);
        }
        if let Some(demands) = demands {
            (0..demands.width).for_each(|index| data.set_array(Array::Demand, index, demands.column(index)));
        }
        Ok(())
    }

    /// A row is the demand, the window, the service time, and two numbers: the partners, or for VRPSPD the amounts.
    fn read_pickups_and_deliveries(&mut self, header: &Header, data: &mut Dataset) -> Result<()> {
        let Some(table) = self.take("PICKUP_AND_DELIVERY_SECTION", Some(6))? else { return Ok(()) };
        // Other sections may repeat what this one says.
        let repeated = [Array::Demand, Array::Pickup, Array::ServiceTime, Array::TimeWindow].map(|array| {
            let before = data.array(array, 0).to_vec();
            data.set_array(array, 0, Vec::new());
            (array, before)
        });
        self.read_rows(&table, header, data)?;
        for (array, before) in repeated.into_iter().filter(|(_, before)| before.iter().any(|&value| value != 0.0)) {
            // One SERVICE_TIME for all is not meant for the depot.
            let first = usize::from(array == Array::ServiceTime);
            if before.get(first..) != data.array(array, 0).get(first..) || data.load_dimensions() > 1 {
                fail!(table.line, "this section and another differ in {}; remove the other", array.entry().name);
            }
        }
        Ok(())
    }

    fn read_rows(&self, table: &Table, header: &Header, data: &mut Dataset) -> Result<()> {
        let mut ends = Vec::new();
        for (row, &(_, line)) in table.values.chunks_exact(6).zip(&table.rows) {
            let require = |range: Range, value: f64, what| range.require(Some(value), &value.to_string(), what, line);
            data.extend_array(Array::ServiceTime, [require(Range::Amount, row[3], "the service time")?]);
            if header.simultaneous {
                require(Range::Amount, row[4], "the pickup")?;
                data.extend_array(Array::Demand, [require(Range::Amount, row[5], "the delivery")?]);
            } else {
                let [pickup, delivery] = [row[4], row[5]].map(|id| require(Range::Count, id, "the partner's number"));
                ends.push(End { amount: row[0], pickup: pickup? as u64, delivery: delivery? as u64, line });
            }
        }
        data.set_array(Array::TimeWindow, 0, checked_windows(table, 1)?);
        if header.simultaneous {
            data.set_array(Array::Pickup, 0, table.column(4));
            return Ok(());
        }
        shipments::pair(&ends, &table.rows.iter().map(|row| row.0).collect::<Vec<_>>(), data)
    }
}

/// The windows that begin in the column `first`.
fn checked_windows(table: &Table, first: usize) -> Result<Vec<f64>> {
    let mut windows = Vec::new();
    windows.try_reserve_exact(2 * table.rows.len())?;
    for (row, &(id, line)) in table.values.chunks_exact(table.width).zip(&table.rows) {
        windows.extend(number::window([row[first], row[first + 1]], id, line)?);
    }
    Ok(windows)
}

/// `ids` is sorted.
pub(super) fn read_groups(sections: &mut Sections, ids: &[u64], data: &mut Dataset) -> Result<()> {
    let Some(groups) = sections.list("MUTUALLY_EXCLUSIVE_GROUP_SECTION") else { return Ok(()) };
    let (mut labels, depots) = (vec![NONE; ids.len()], &data.depots);
    for (group, row) in groups.rows.iter().enumerate() {
        for &id in &row.nodes {
            match ids.binary_search(&id).ok().filter(|node| !depots.contains(node)) {
                None => fail!(row.line, "group {} has node {id}, which is no client", row.id),
                Some(node) if labels[node] != NONE => {
                    fail!(row.line, "node {id} is in the group on line {} too", groups.rows[labels[node] as usize].line)
                }
                Some(node) => labels[node] = group as f64,
            }
        }
    }
    data.set_array(Array::Group, 0, labels);
    Ok(())
}
