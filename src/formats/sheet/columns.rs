//! What a header's names mean.

use super::records::Record;
use crate::formats::error::{Result, fail, quoted};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Id,
    Axis(usize),
    Latitude,
    Longitude,
    Demand,
    ServiceTime,
    Type,
    IsDepot,
    Vehicles,
    Capacity,
    MaxDuration,
}

/// Of two columns with one role, that with the lower rank is read. An id of this rank is used only if it is unique.
pub(super) const LOOSE: usize = 2;

/// For each role, its names by rank, as [`plain`] spells them.
#[rustfmt::skip]
const NAMES: &[(Role, &[&str])] = &[
    (Role::Id, &[
        "id",
        "nodeid customerid clientid stopid locationid siteid pointid custid custno customerno customernumber identifier",
        "name node customer client stop location site label orderid code no nr number customername clientname",
    ]),
    (Role::Axis(0), &["x xcoord xcoordinate coordx coordinatex posx xpos easting"]),
    (Role::Axis(1), &["y ycoord ycoordinate coordy coordinatey posy ypos northing"]),
    (Role::Axis(2), &["z zcoord zcoordinate coordz coordinatez posz zpos"]),
    (Role::Latitude, &["lat latitude", "gpslat gpslatitude geolat breitengrad latitud"]),
    (Role::Longitude, &["lon lng long longitude", "gpslon gpslng gpslongitude geolon längengrad longitud"]),
    (Role::Demand, &[
        "demand demands",
        "quantity qty load orderquantity orderqty bedarf menge demande demanda",
        "weight volume pallets parcels packages units orderweight ordervolume ordersize totalweight grossweight",
    ]),
    (Role::ServiceTime, &[
        "servicetime servicetimes serviceduration",
        "service stoptime dwelltime unloadtime unloadingtime",
        "duration",
    ]),
    (Role::Type, &["type", "nodetype stoptype locationtype sitetype pointtype", "kind role typ"]),
    (Role::IsDepot, &["isdepot", "depot"]),
    (Role::Vehicles, &["vehicles", "numvehicles nvehicles numberofvehicles vehiclecount maxvehicles trucks fleet fleetsize"]),
    (Role::Capacity, &["capacity vehiclecapacity"]),
    (Role::MaxDuration, &["maxduration maxrouteduration"]),
];

/// Each constraint that is not supported, with whole names and with beginnings of names that state it.
#[rustfmt::skip]
const UNSUPPORTED: &[(&str, &str, &str)] = &[
    ("time windows",
        "tw twstart twend twearly twlate twopen twclose twfrom twto ready due open close opens closes early late window",
        "timewindow deliverywindow windowstart windowend windowopen windowclose readytime duetime duedate earliest \
         latest deadline starttime endtime opentime closetime opening \
         closing releasetime timefrom timeto"),
    ("pickups", "", "pickup backhaul"),
    ("mixed fleets", "skill skills", "vehicletype allowedvehicle requiredskill"),
    ("optional clients", "prize", ""),
    ("several kinds of load", "demand2", ""),
];

const UNITS: &str = "kg g t tons tonnes lb lbs l m3 m km mi s sec secs seconds min mins minutes h hours deg degrees dd \
                     wgs84 units pcs pallets in";

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name && !name.is_empty())
}

/// A column's name in small letters and digits alone, without its unit: "Service time (min)" is "servicetime".
pub(super) fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let mut words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    while words.len() > 1 && words.pop_if(|word| lists(UNITS, word)).is_some() {}
    words.concat()
}

pub(super) fn role_of(name: &str) -> Option<(Role, usize)> {
    let numbered = ["x", "coord", "dim"].iter().find_map(|prefix| name.strip_prefix(prefix)?.parse::<u16>().ok());
    numbered.map(|number| (Role::Axis(number.into()), NUMBERED)).or_else(|| {
        NAMES.iter().find_map(|&(role, ranks)| Some((role, ranks.iter().position(|names| lists(names, name))?)))
    })
}

/// The rank of an axis such as x4, whose number may count from 0 or 1.
const NUMBERED: usize = 1;

fn unsupported(name: &str) -> Option<&'static str> {
    let begins = |starts: &str| starts.split_whitespace().any(|start| name.starts_with(start));
    UNSUPPORTED.iter().find(|(_, whole, starts)| lists(whole, name) || begins(starts)).map(|entry| entry.0)
}

/// How much a row looks like the header of a table of nodes; 0 if not at all.
pub(super) fn rate_header(header: &Record, next: &Record, beside_matrix: bool) -> usize {
    let is_labelled_matrix = header.len() > 2 && !next.cell(0).is_empty() && header.cell(1) == next.cell(0);
    if is_labelled_matrix {
        return 0;
    }
    let named = header.cells().filter(|cell| !super::numbers::is_number(cell));
    let mut roles: Vec<_> = named.filter_map(|cell| role_of(&plain(cell))).map(|(role, _)| role).collect();
    roles.sort_unstable();
    roles.dedup();
    let axes = roles.iter().filter(|role| matches!(role, Role::Axis(_) | Role::Latitude | Role::Longitude)).count();
    // A data row may say "depot" and "x" too, but it also has numbers.
    let has_numbers = header.cells().any(super::numbers::is_number);
    let is_header = axes > 1 || (!has_numbers && (axes > 0 || beside_matrix || roles.contains(&Role::Demand)));
    if is_header { roles.len() + 2 * axes } else { 0 }
}

/// Which column holds what.
pub(super) struct Columns {
    /// Each role but the axes, with its rank and column.
    roles: Vec<(Role, usize, usize)>,
    /// The columns of the coordinates.
    pub axes: Vec<usize>,
    pub on_earth: bool,
    /// Columns that must be empty, and the constraint that they would state.
    pub forbidden: Vec<(usize, &'static str)>,
}

impl Columns {
    pub fn new(header: &Record) -> Result<Self> {
        let (line, names) = (header.line, header.cells().map(plain).collect::<Vec<_>>());
        let role = |(column, name): (usize, &String)| role_of(name).map(|(role, rank)| (role, rank, column));
        let mut roles: Vec<_> = names.iter().enumerate().filter_map(role).collect();
        // Axes with letters come first, and then those with numbers.
        roles.sort_unstable_by_key(|&(role, rank, column)| match role {
            Role::Axis(_) => (Role::Axis(rank), Some(role), rank, column),
            _ => (role, None, rank, column),
        });
        let is_axis = |role| matches!(role, Role::Axis(_));
        for (i, pair) in roles.windows(2).enumerate() {
            let &[(role, rank, a), (other_role, other_rank, b)] = pair else { continue };
            let is_best = i == 0 || roles[i - 1].0 != role || is_axis(role);
            let may_tie = rank == LOOSE && matches!(role, Role::Id | Role::Type);
            if (role, rank) == (other_role, other_rank) && is_best && !may_tie {
                let [a, b] = [a, b].map(|column| quoted(header.cell(column)));
                fail!(line, "the columns {a} and {b} could mean the same; rename or remove one of them");
            }
        }
        let forbidden = names.iter().enumerate().filter_map(|(column, name)| Some((column, unsupported(name)?)));
        let mut columns = Self { roles, axes: Vec::new(), on_earth: false, forbidden: forbidden.collect() };
        match (columns.find(Role::Latitude), columns.find(Role::Longitude)) {
            (Some(latitude), Some(longitude)) => (columns.axes, columns.on_earth) = (vec![latitude, longitude], true),
            (None, None) => columns.axes = columns.find_axes(&names, line)?,
            (Some(_), None) => fail!(line, "there is a column for the latitude, but none named lon"),
            (None, Some(_)) => fail!(line, "there is a column for the longitude, but none named lat"),
        }
        columns.roles.retain(|entry| !is_axis(entry.0));
        columns.roles.dedup_by_key(|entry| entry.0);
        Ok(columns)
    }

    fn find_axes(&self, names: &[String], line: usize) -> Result<Vec<usize>> {
        let of_rank = |wanted| {
            self.roles.iter().filter_map(move |&(role, rank, column)| match role {
                Role::Axis(number) if rank == wanted => Some((number, column)),
                _ => None,
            })
        };
        let mut axes = Vec::new();
        for (number, column) in of_rank(0) {
            if number != axes.len() {
                fail!(
                    line,
                    "there is a column for {}, but none named {}",
                    ["x", "y", "z"][number],
                    ["x", "y"][axes.len()]
                );
            }
            axes.push(column);
        }
        // Past z come w, v and u, or numbers.
        for (dim, letter) in [(3, "w"), (4, "v"), (5, "u")] {
            let column = names.iter().position(|name| name == letter).filter(|_| axes.len() == dim);
            axes.extend(column);
        }
        let base = of_rank(NUMBERED).next().map_or(0, |(number, _)| usize::from(number != axes.len()));
        let continues = axes.is_empty() || axes.len() > 2;
        for (number, column) in of_rank(NUMBERED).filter(|_| continues) {
            if number != axes.len() + base {
                fail!(
                    line,
                    "the column {} is out of sequence; name the coordinates x1, x2, x3 and so on",
                    names[column]
                );
            }
            axes.push(column);
        }
        crate::formats::number::at_most(axes.len() as u64, limits::DIMENSIONS, "dimensions", line)?;
        Ok(axes)
    }

    pub fn find(&self, role: Role) -> Option<usize> {
        self.ranked(role).map(|(column, _)| column)
    }

    pub fn ranked(&self, role: Role) -> Option<(usize, usize)> {
        self.roles.iter().find(|entry| entry.0 == role).map(|&(_, rank, column)| (column, rank))
    }

    pub fn is_read(&self, column: usize) -> bool {
        self.axes.contains(&column) || self.roles.iter().any(|entry| entry.2 == column)
    }
}
