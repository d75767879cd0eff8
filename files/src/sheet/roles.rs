//! What a column may hold, and the headers that say so.

use super::header::{Header, lists};

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Id, Axis(usize), Latitude, Longitude, LatLon, Location, Type, IsDepot, Name, Address, Ignore,
    Demand, Pickup, ServiceTime, SetupTime, Window, WindowStart, WindowEnd, Date, Release, LateCost,
    Prize, Priority, Rank, Skills, Vehicle, AllowedVehicles, Group, Shipment,
    Count, Capacity, MaxDuration,
    // Only a fleet has these.
    Start, End, StartAxis(usize), EndAxis(usize), MaxDistance, MaxDriving, MaxStops, Speed,
    FixedCost, DistanceCost, TimeCost, DrivingCost, RegularDuration, OvertimeCost,
    Break, BreakWindow, BreakStart, BreakEnd, Reload, MaxTrips, ReloadTime,
}

/// How sure a column's role is. Of two columns with one role, the surer is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// `--column` says so.
    Flag,
    UsualName,
    OtherName,
    /// A name that may mean something else.
    LooseName,
    /// Some of the header's words, or the column's values.
    Hint,
}

pub(super) struct Entry {
    pub role: Role,
    /// Its name in `--column`.
    pub name: &'static str,
    /// Its usual, other and loose headers, and those that hint at it.
    headers: &'static [&'static str],
}

const fn entry(role: Role, name: &'static str, headers: &'static [&'static str]) -> Entry {
    Entry { role, name, headers }
}

/// The first three ranks of the ids, coordinates, demand, service time, type and fleet are released, and stay.
#[rustfmt::skip]
pub(super) const ORDERS: &[Entry] = &[
    entry(Role::Id, "id", &[
        "id",
        "nodeid customerid clientid stopid locationid siteid pointid custid custno customerno customernumber identifier",
        "name node customer client stop location site label orderid code no nr number customername clientname",
        "order orderno ordernr ordernumber orderref reference ref job jobid jobno jobnumber deliveryid taskid storeid",
    ]),
    entry(Role::Axis(0), "x", &["x xcoord xcoordinate coordx coordinatex posx xpos easting"]),
    entry(Role::Axis(1), "y", &["y ycoord ycoordinate coordy coordinatey posy ypos northing"]),
    entry(Role::Axis(2), "z", &["z zcoord zcoordinate coordz coordinatez posz zpos"]),
    entry(Role::Latitude, "lat", &["lat latitude", "gpslat gpslatitude geolat breitengrad latitud"]),
    entry(Role::Longitude, "lon", &["lon lng long longitude", "gpslon gpslng gpslongitude geolon längengrad longitud"]),
    entry(Role::LatLon, "lat_lon", &["latlon latlng latlong", "", "coordinates coords gps geolocation position"]),
    entry(Role::Location, "location", &["matrixrow matrixindex locationindex"]),
    entry(Role::Type, "type", &[
        "type", "nodetype stoptype locationtype sitetype pointtype", "kind role typ",
        "ordertype jobtype tasktype servicetype activity action",
    ]),
    entry(Role::IsDepot, "is_depot", &["isdepot", "depot"]),
    entry(Role::Demand, "demand", &[
        "demand demands",
        "quantity qty load orderquantity orderqty bedarf menge demande demanda",
        "weight volume pallets parcels packages units orderweight ordervolume ordersize totalweight grossweight",
    ]),
    entry(Role::Pickup, "pickup", &["pickup pickups backhaul"]),
    entry(Role::ServiceTime, "service_time", &[
        "servicetime servicetimes serviceduration",
        "service stoptime dwelltime unloadtime unloadingtime",
        "duration",
        "timeonsite onsitetime timeatstop stopduration visitduration jobduration dwell unloading servicezeit standzeit",
    ]),
    entry(Role::SetupTime, "setup_time", &["setuptime setupduration", "", "", "setup parkingtime"]),
    entry(Role::Window, "window", &["window timewindow timewindows deliverywindow tw"]),
    entry(Role::WindowStart, "window_start", &[
        "twstart twearly twopen twfrom ready readytime open opens early earliest windowstart windowopen starttime \
         opentime timefrom timewindowstart",
    ]),
    entry(Role::WindowEnd, "window_end", &[
        "twend twlate twclose twto due duetime duedate close closes late latest deadline windowend windowclose endtime \
         closetime timeto timewindowend",
    ]),
    entry(Role::Date, "date", &["", "", "deliverydate servicedate visitdate date"]),
    entry(Role::Release, "release", &["releasetime", "", "", "release releasedat readyatdepot goodsready"]),
    entry(Role::LateCost, "late_cost", &["", "", "", "latecost latenesscost latepenalty latenesspenalty"]),
    entry(Role::Prize, "prize", &["prize", "", "", "skipcost skippenalty unservedpenalty droppenalty"]),
    entry(Role::Priority, "priority", &["priority prio"]),
    entry(Role::Rank, "rank", &[]),
    entry(Role::Skills, "skills", &["skill skills requiredskill requiredskills", "", "", "skillsrequired requires needs"]),
    entry(Role::Vehicle, "vehicle", &[
        "pinnedvehicle pinnedto pinto", "", "pin assignedvehicle assigneddriver assignedto vehicle vehicleid driver",
    ]),
    entry(Role::AllowedVehicles, "allowed_vehicles", &["allowedvehicle allowedvehicles vehicletype vehicletypes"]),
    entry(Role::Group, "group", &["oneof alternatives alternativegroup", "", "group groupid"]),
    entry(Role::Shipment, "shipment", &["", "", "shipment shipmentid shipmentno pair pairid request requestid"]),
    entry(Role::Count, "vehicles", &["vehicles", "numvehicles nvehicles numberofvehicles vehiclecount maxvehicles trucks fleet fleetsize"]),
    entry(Role::Capacity, "capacity", &["capacity vehiclecapacity"]),
    entry(Role::MaxDuration, "max_duration", &["maxduration maxrouteduration"]),
    entry(Role::Name, "name", &[]),
    entry(Role::Address, "address", &[]),
    entry(Role::Ignore, "ignore", &[]),
];

#[rustfmt::skip]
pub(super) const FLEET: &[Entry] = &[
    entry(Role::Id, "id", &["id vehicleid", "vehicle vehiclename van truck", "name driver drivername plate registration"]),
    entry(Role::Type, "type", &["type vehicletype", "class kind"]),
    entry(Role::Count, "count", &["count", "vehicles numvehicles numberofvehicles vehiclecount available numavailable", "quantity qty"]),
    entry(Role::Capacity, "capacity", &["capacity"]),
    entry(Role::Start, "start", &["start startdepot startlocation startsat", "from origin", "depot depotid base home warehouse"]),
    entry(Role::End, "end", &["end enddepot endlocation endsat", "to finish destination", "return returns returntodepot"]),
    entry(Role::StartAxis(0), "start_lat", &["startlat startlatitude", "homelat depotlat lat latitude"]),
    entry(Role::StartAxis(1), "start_lon", &["startlon startlng startlongitude", "homelon homelng depotlon lon lng longitude"]),
    entry(Role::EndAxis(0), "end_lat", &["endlat endlatitude"]),
    entry(Role::EndAxis(1), "end_lon", &["endlon endlng endlongitude"]),
    entry(Role::StartAxis(2), "start_x", &["startx", "x"]),
    entry(Role::StartAxis(3), "start_y", &["starty", "y"]),
    entry(Role::EndAxis(2), "end_x", &["endx"]),
    entry(Role::EndAxis(3), "end_y", &["endy"]),
    entry(Role::Window, "shift", &["shift shifttime timewindow window"]),
    entry(Role::WindowStart, "shift_start", &["shiftstart shiftfrom starttime earlieststart availablefrom twstart twearly"]),
    entry(Role::WindowEnd, "shift_end", &["shiftend shiftto endtime latestend availableto availableuntil twend twlate"]),
    entry(Role::MaxDuration, "max_duration", &["maxduration maxrouteduration maxtime maxshift maxworking maxworkingtime shiftlength shiftduration"]),
    entry(Role::MaxDistance, "max_distance", &["maxdistance range"]),
    entry(Role::MaxDriving, "max_driving", &["maxdriving maxdrivingtime maxdrivetime maxtraveltime"]),
    entry(Role::MaxStops, "max_stops", &["maxstops maxorders maxtasks maxjobs maxclients"]),
    entry(Role::Speed, "speed", &["speed averagespeed avgspeed"]),
    entry(Role::FixedCost, "fixed_cost", &["fixedcost fixedcosts fixed costperday dailycost daycost dayrate"]),
    entry(Role::DistanceCost, "distance_cost", &["distancecost costperdistance unitdistancecost variablecost"]),
    entry(Role::TimeCost, "time_cost", &["timecost durationcost unitdurationcost costpertime hourlycost hourlyrate"]),
    entry(Role::DrivingCost, "driving_cost", &["drivingcost traveltimecost"]),
    entry(Role::RegularDuration, "overtime_after", &["overtimeafter regularduration regular"]),
    entry(Role::OvertimeCost, "overtime_cost", &["overtimecost overtimerate"]),
    entry(Role::Skills, "skills", &["skills skill capabilities equipment features"]),
    entry(Role::Break, "break", &["break breaks breakduration breaklength breaktime lunch lunchbreak"]),
    entry(Role::BreakWindow, "break_window", &["breakwindow breakbetween lunchwindow"]),
    entry(Role::BreakStart, "break_from", &["breakfrom breakstart breakearliest breakafter breakwindowstart"]),
    entry(Role::BreakEnd, "break_to", &["breakto breakend breaklatest breakbefore breakuntil breakwindowend"]),
    entry(Role::Reload, "reload", &["reload reloads reloadat reloaddepot reloaddepots"]),
    entry(Role::MaxTrips, "max_trips", &["maxtrips trips"]),
    entry(Role::ReloadTime, "reload_time", &["reloadtime reloadduration"]),
    entry(Role::Ignore, "ignore", &[]),
];

/// The role that `--column` names.
pub(super) fn named(column: &crate::NamedColumn) -> crate::error::Result<Role> {
    let known = if column.in_fleet { FLEET } else { ORDERS };
    let Some(entry) = known.iter().find(|entry| entry.name == column.role) else {
        let names: Vec<_> = known.iter().map(|entry| entry.name).collect();
        let others = if column.in_fleet { "" } else { "; the fleet's begin with \"fleet.\"" };
        crate::error::fail!(None, "the roles of --column are {}{others}", names.join(", "));
    };
    Ok(entry.role)
}

/// The role whose headers include this one. With its unit or digits dropped, a header is only a hint.
pub(super) fn by_name(known: &[Entry], header: &Header) -> Option<(Role, Evidence)> {
    let ranks = [Evidence::UsualName, Evidence::OtherName, Evidence::LooseName, Evidence::Hint];
    let find = |name: &str| {
        known
            .iter()
            .find_map(|entry| Some((entry.role, ranks[entry.headers.iter().position(|names| lists(names, name))?])))
    };
    let takes_any_unit =
        |role| !matches!(role, Role::Id | Role::Axis(_) | Role::Type | Role::IsDepot | Role::Demand | Role::Count);
    find(&header.name)
        .or_else(|| Some((find(&header.stem("per")).filter(|found| takes_any_unit(found.0))?.0, Evidence::Hint)))
}

/// The role of a column of orders, by its header.
pub(super) fn of_order_column(header: &Header) -> Option<(Role, Evidence)> {
    let numbered =
        ["x", "coord", "dim"].iter().find_map(|prefix| header.name.strip_prefix(prefix)?.parse::<u16>().ok());
    if let Some(number) = numbered {
        return Some((Role::Axis(number.into()), Evidence::OtherName));
    }
    let begins = |starts: &str| starts.split(' ').any(|start| header.name.starts_with(start));
    let hint = |role| Some((role, Evidence::Hint));
    by_name(ORDERS, header).or_else(|| match () {
        () if header.has("lat latitude") => hint(Role::Latitude),
        () if header.has("lon lng longitude") => hint(Role::Longitude),
        () if begins("requiredskill") => Some((Role::Skills, Evidence::OtherName)),
        () if begins("allowedvehicle vehicletype") => Some((Role::AllowedVehicles, Evidence::OtherName)),
        () if begins("releasetime") => Some((Role::Release, Evidence::OtherName)),
        () if begins("timewindow deliverywindow windowstart windowend windowopen windowclose readytime duetime duedate earliest latest deadline starttime endtime opentime closetime opening closing timefrom timeto") => {
            Some((window_part(header).unwrap_or(Role::Window), Evidence::OtherName))
        }
        () if header.has("service dwell unload unloading") && header.unit.is_some_and(|unit| unit.time().is_some()) => hint(Role::ServiceTime),
        () => None,
    })
}

/// Which end of a window a header's words name.
pub(super) fn window_part(header: &Header) -> Option<Role> {
    let has = |words: &str| {
        header.has(words) || header.words.iter().any(|word| lists(words, word.trim_end_matches(char::is_numeric)))
    };
    match () {
        () if header.has("hours times") => None,
        () if header.has("not") && header.has("before") => Some(Role::WindowStart),
        () if header.has("not") && header.has("after") => Some(Role::WindowEnd),
        () if has("from start starts begin open opens opening earliest after ready von ab van desde début debut") => {
            Some(Role::WindowStart)
        }
        () if has("to end ends until till close closes closing latest before by due deadline bis tot hasta fin") => {
            Some(Role::WindowEnd)
        }
        () => None,
    }
}

/// The role of a column of a fleet, by its header.
pub(super) fn of_fleet_column(header: &Header) -> Option<(Role, Evidence)> {
    let (is_time, is_distance) =
        (header.unit.and_then(|unit| unit.time()).is_some(), header.unit.and_then(|unit| unit.distance()).is_some());
    let is_cost = header.has("cost costs rate price per eur usd gbp") || header.text.contains(['€', '$', '£']);
    let role = match header.stem("").as_str() {
        _ if is_cost && header.has("overtime") => Role::OvertimeCost,
        _ if is_cost && header.has("driving travel") && is_time => Role::DrivingCost,
        _ if is_cost && is_time => Role::TimeCost,
        _ if is_cost && (is_distance || header.has("km mile")) => Role::DistanceCost,
        _ if is_cost && header.has("hour") => Role::TimeCost,
        "max" | "" if is_time => Role::MaxDuration,
        "max" if is_distance => Role::MaxDistance,
        "reload" if is_time => Role::ReloadTime,
        "shift" if is_time => Role::MaxDuration,
        _ => return by_name(FLEET, header),
    };
    Some((role, Evidence::OtherName))
}
