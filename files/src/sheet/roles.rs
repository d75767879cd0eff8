//! What a column may hold, and the headers that have just that meaning.

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Id, Axis(usize), NumberedAxis(usize), Latitude, Longitude, LatLon, Location, Type, IsDepot, Status,
    Name, Address, Phone, Ignore,
    Demand, Pickup, ServiceTime, SetupTime, Window, WindowStart, WindowEnd, Date, Release, LateCost, MaxRideTime,
    Prize, Priority, Rank, Skills, Vehicle, AllowedVehicles, Group, Shipment, Cargo, SameVehicle, InOrder, ComesAfter,
    Count, Capacity, MaxDuration,
    // Only a fleet has these. Its axes are the latitude, the longitude, x and y.
    Start, End, StartAxis(usize), EndAxis(usize), MaxDistance, MaxDriving, MaxStops, Speed, Profile,
    FixedCost, DistanceCost, TimeCost, DrivingCost, RegularDuration, OvertimeCost,
    Break, BreakWindow, BreakStart, BreakEnd, Rest, Reload, MaxTrips, ReloadTime,
}

use Role::*;

impl Role {
    /// 0 for a latitude, and 1 for a longitude.
    pub fn degrees(self) -> Option<usize> {
        match self {
            Latitude | StartAxis(0) | EndAxis(0) => Some(0),
            Longitude | StartAxis(1) | EndAxis(1) => Some(1),
            _ => None,
        }
    }

    pub fn is_place(self) -> bool {
        matches!(self, Axis(_) | NumberedAxis(_) | Latitude | Longitude | LatLon | StartAxis(_) | EndAxis(_))
    }

    pub fn is_window(self) -> bool {
        matches!(self, Window | WindowStart | WindowEnd)
    }

    /// Whether it is carried into the results, and no more.
    pub fn is_label(self) -> bool {
        matches!(self, Name | Address | Phone | Ignore)
    }

    pub fn is_duration(self) -> bool {
        matches!(self, ServiceTime | SetupTime | MaxRideTime | MaxDuration | MaxDriving | RegularDuration | ReloadTime)
    }

    /// Whether it is a cost for each unit of time.
    pub fn is_time_rate(self) -> bool {
        matches!(self, LateCost | TimeCost | DrivingCost | OvertimeCost)
    }

    pub fn holds_numbers(self) -> bool {
        let is_amount = matches!(self, Demand | Pickup | Capacity | Count | MaxStops | MaxTrips | MaxDistance | Speed);
        let is_cost = self.is_time_rate() || matches!(self, Prize | FixedCost | DistanceCost);
        is_amount || is_cost || self.is_duration() || self.is_place()
    }

    /// Whether several columns may have it.
    pub fn may_repeat(self, in_fleet: bool) -> bool {
        let is_break = matches!(self, Break | BreakWindow | BreakStart | BreakEnd);
        let is_load = matches!(self, Demand | Pickup) || (in_fleet && self == Capacity);
        is_break || is_load || self.is_label() || self == Skills || (!in_fleet && self.is_window())
    }

    /// Its name in `--column`.
    pub fn name(self, in_fleet: bool) -> &'static str {
        entries(in_fleet).iter().find(|entry| entry.role == self).map_or("coordinate", |entry| entry.name)
    }
}

pub(super) struct Entry {
    pub role: Role,
    /// Its name in `--column`, which is a header too unless it is among the `hints`.
    pub name: &'static str,
    /// Other headers with just this meaning, in small letters and digits alone.
    pub headers: &'static str,
    /// Headers that mean it if their cells are numbers or times, as the role's are.
    pub of_figures: &'static str,
    /// Headers that may mean it, or something else. They only make it the suggestion.
    pub hints: &'static str,
}

const fn entry(role: Role, name: &'static str, headers: &'static str) -> Entry {
    Entry { role, name, headers, of_figures: "", hints: "" }
}

impl Entry {
    const fn figures(self, of_figures: &'static str) -> Self {
        Self { of_figures, ..self }
    }

    const fn hints(self, hints: &'static str) -> Self {
        Self { hints, ..self }
    }
}

pub(super) fn entries(in_fleet: bool) -> &'static [Entry] {
    if in_fleet { FLEET } else { ORDERS }
}

#[rustfmt::skip]
const ORDERS: &[Entry] = &[
    entry(Id, "id", ""),
    entry(Axis(0), "x", "xcoord xcoordinate coordx posx xpos easting").hints("east"),
    entry(Axis(1), "y", "ycoord ycoordinate coordy posy ypos northing").hints("north"),
    entry(Axis(2), "z", "zcoord zcoordinate coordz posz zpos"),
    entry(Latitude, "lat", "latitude gpslat breitengrad latitud").hints("breite"),
    entry(Longitude, "lon", "lng long longitude gpslon gpslng längengrad longitud").hints("länge"),
    entry(LatLon, "lat_lon", "latlng latlong"),
    entry(Location, "location", "matrixrow matrixindex locationindex").hints("location"),
    entry(Type, "type", "kind typ nodetype stoptype locationtype sitetype ordertype jobtype tasktype activity action"),
    entry(IsDepot, "is_depot", ""),
    entry(Status, "status", "").hints("status"),
    entry(Demand, "demand", "demands bedarf menge demande demanda").hints("gewicht poids peso amount size"),
    entry(Pickup, "pickup", "").figures("pickup pickups backhaul").hints("pickup return returns collection retour"),
    entry(ServiceTime, "service_time", "servicetimes serviceduration stoptime dwelltime unloadtime unloadingtime")
        .figures("service duration timeonsite onsitetime stopduration visitduration jobduration dwell servicezeit"),
    entry(SetupTime, "setup_time", "setupduration parkingtime").figures("setup"),
    entry(Window, "window", "windows timewindow timewindows deliverywindow arrivalwindow timeslot tw").hints("slot"),
    entry(WindowStart, "window_start", "twstart twearly twopen twfrom readytime windowopen opentime timewindowstart")
        .figures("ready open opens early earliest starttime timefrom"),
    entry(WindowEnd, "window_end", "twend twlate twclose twto duetime windowclose closetime timewindowend")
        .figures("due duedate close closes late latest deadline endtime timeto"),
    entry(Date, "date", "").hints("date deliverydate servicedate visitdate"),
    entry(Release, "release", "releasetime").figures("releasedat readyatdepot goodsready"),
    entry(LateCost, "late_cost", "latenesscost latepenalty latenesspenalty"),
    entry(MaxRideTime, "max_ride_time", "maxride maxtimeonboard"),
    entry(Prize, "prize", "skipcost skippenalty unservedpenalty droppenalty"),
    entry(Priority, "priority", "prio"),
    entry(Rank, "rank", "").hints("rank"),
    entry(Skills, "skills", "skill requiredskill requiredskills skillsrequired requires"),
    entry(Vehicle, "vehicle", "pinnedvehicle pinnedto assignedvehicle assigneddriver assignedto vehicleid driver"),
    entry(AllowedVehicles, "allowed_vehicles", "allowedvehicle vehicletype vehicletypes"),
    entry(Group, "group", "oneof alternativegroup").hints("group groupid"),
    entry(Shipment, "shipment", "shipmentid shipmentno pair pairid request requestid"),
    entry(Cargo, "cargo", ""),
    entry(SameVehicle, "same_vehicle", ""),
    entry(InOrder, "in_order", ""),
    entry(ComesAfter, "comes_after", "predecessor predecessors"),
    entry(Count, "vehicles", "numvehicles numberofvehicles vehiclecount maxvehicles fleetsize"),
    entry(Capacity, "capacity", "vehiclecapacity"),
    entry(MaxDuration, "max_duration", "maxrouteduration"),
    entry(Name, "name", "").hints("name"),
    entry(Address, "address", "").hints("address"),
    entry(Phone, "phone", "").hints("phone"),
    entry(Ignore, "ignore", "").hints("ignore"),
];

#[rustfmt::skip]
const FLEET: &[Entry] = &[
    entry(Id, "id", ""),
    entry(Type, "type", "vehicletype class kind"),
    entry(Status, "status", "").hints("status"),
    entry(Count, "count", "vehicles numvehicles numberofvehicles vehiclecount numavailable")
        .figures("available").hints("quantity qty number"),
    entry(Capacity, "capacity", "capacities"),
    entry(Start, "start", "startdepot startlocation startsat from origin depot depotid base warehouse").hints("home"),
    entry(End, "end", "enddepot endlocation endsat to finish destination return returntodepot"),
    entry(StartAxis(0), "start_lat", "startlatitude homelat depotlat lat latitude"),
    entry(StartAxis(1), "start_lon", "startlng startlongitude homelon homelng depotlon lon lng longitude"),
    entry(EndAxis(0), "end_lat", "endlatitude"),
    entry(EndAxis(1), "end_lon", "endlng endlongitude"),
    entry(StartAxis(2), "start_x", "x"),
    entry(StartAxis(3), "start_y", "y"),
    entry(EndAxis(2), "end_x", ""),
    entry(EndAxis(3), "end_y", ""),
    entry(Window, "shift", "shifttime timewindow window"),
    entry(WindowStart, "shift_start", "shiftfrom starttime earlieststart availablefrom twstart twearly"),
    entry(WindowEnd, "shift_end", "shiftto endtime latestend availableto availableuntil twend twlate"),
    entry(Date, "date", "").hints("date"),
    entry(MaxDuration, "max_duration", "maxrouteduration maxtime maxshift maxworking maxworkingtime shiftlength shiftduration"),
    entry(MaxDistance, "max_distance", "").figures("range"),
    entry(MaxDriving, "max_driving", "maxdrivingtime maxdrivetime maxtraveltime"),
    entry(MaxStops, "max_stops", "maxorders maxordercount maxtasks maxjobs maxclients maxdrops"),
    entry(Speed, "speed", "averagespeed avgspeed"),
    entry(Profile, "profile", "routingprofile"),
    entry(FixedCost, "fixed_cost", "fixedcosts costperday dailycost dailyrate daycost dayrate").figures("fixed").hints("cost"),
    entry(DistanceCost, "distance_cost", "costperdistance unitdistancecost").hints("variablecost"),
    entry(TimeCost, "time_cost", "durationcost unitdurationcost costpertime hourlycost hourlyrate"),
    entry(DrivingCost, "driving_cost", "traveltimecost"),
    entry(RegularDuration, "overtime_after", "regularduration"),
    entry(OvertimeCost, "overtime_cost", "overtimerate"),
    entry(Skills, "skills", "skill capabilities equipment features"),
    entry(Break, "break", "breaks breakduration breaklength breaktime lunch lunchbreak"),
    entry(BreakWindow, "break_window", "breakbetween lunchwindow"),
    entry(BreakStart, "break_from", "breakstart breakearliest breakwindowstart"),
    entry(BreakEnd, "break_to", "breakend breaklatest breakuntil breakwindowend"),
    entry(Rest, "rest", ""),
    entry(Reload, "reload", "reloads reloadat reloaddepot reloaddepots"),
    entry(MaxTrips, "max_trips", "trips"),
    entry(ReloadTime, "reload_time", "reloadduration"),
    entry(Ignore, "ignore", "").hints("ignore"),
];
