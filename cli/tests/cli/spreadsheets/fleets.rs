//! A table of vehicles.

use tourcut::Terminal;

use super::{assert_has, assert_refused, read, settled, with, with_columns};

const ORDERS: &str = "id,type,lat,lon,Weight (kg),volume_m3,skills\nNorth,depot,52.2,5,,,\nSouth,depot,52,5,,,\n\
    A,,52.1,5,600,1,Tail-lift\nB,,52.1,5.1,600,1,\n";

#[test]
fn every_feature_of_a_vehicle_has_a_column() {
    let folder = with(ORDERS);
    folder.write(
        "fleet.csv",
        "Vehicle,Count,Max volume,Payload (t),From,To,Start time,End time,Speed (mph),Max hours,Max km,Max stops,Fixed cost,\
         Cost per mile,Cost/h,Overtime after,Overtime cost per hour,Skills,Break,Trips,Reload (min)\n\
         van,3,7,1.2,south,none,8:00,17:00,25,8,200,30,€80,1.609344,30,7h,12,tail lift; fridge,30min 12:00-13:30; 15min,2,20\n",
    );
    let read = read(&folder, "a.csv --fleet fleet.csv");
    let [van] = &read.types[..] else { panic!() };
    assert_eq!(
        (van.count, &van.capacity[..], van.start, van.end),
        (Some(3), &[7.0, 1200.0][..], Terminal::Depot(1), Terminal::None)
    );
    assert_eq!(
        (van.shift, van.max_duration, van.max_distance, van.max_stops),
        (Some([480.0, 1020.0]), Some(480.0), Some(200.0), Some(30))
    );
    assert_eq!(
        (van.fixed_cost, van.duration_cost, van.regular_duration, van.overtime_cost),
        (Some(80.0), 0.5, Some(420.0), 0.2)
    );
    assert!((van.distance_cost - 1.0).abs() < 1e-12 && (van.speed.unwrap() - 0.67056).abs() < 1e-12);
    assert_eq!((&van.reload_depots[..], van.max_trips, van.reload_time), (&[1][..], Some(2), 20.0));
    let breaks: Vec<_> = van.breaks.iter().map(|rest| (rest.duration, rest.windows.clone())).collect();
    assert_eq!(breaks, [(30.0, vec![[720.0, 810.0]]), (15.0, vec![])]);
    assert_eq!(
        (&read.orders[0].demand[..], &read.orders[0].skills[..], &van.skills[..]),
        (&[1.0, 600.0][..], &[0][..], &[0, 1][..])
    );
    assert_eq!(read.warnings, "");
}

#[test]
fn a_break_has_many_spellings() {
    let spellings = [
        ("break", "30 min between 12:00 and 13:00", 780.0),
        ("break_min,break_from,break_to", "30,12:00,13:00", 780.0),
        ("Break,Break duration", "12:00-13:00,00:30", 780.0),
        ("lunch", "12:00-12:30", 720.0),
        ("break_start,break_end", "12:00,12:30", 720.0),
        ("break", "30min at 12:00", 720.0),
    ];
    let folder = with("id,type,lat,lon\nD,depot,52,5\nA,,52.1,5\n");
    for (headers, cells, latest) in spellings {
        folder.write("fleet.csv", format!("id,{headers}\nvan,{cells}\n"));
        let breaks = read(&folder, "a.csv --fleet fleet.csv --speed 30km/h").types[0].breaks.clone();
        assert_eq!(
            (breaks.len(), breaks[0].duration, &breaks[0].windows[..]),
            (1, 30.0, &[[720.0, latest]][..]),
            "{cells}"
        );
    }
}

#[test]
fn orders_name_their_vehicles() {
    let folder = with("id,type,x,y,pinned_to\nD,depot,0,0,\nA,,1,0,bo\nB,,2,0,van-2\n");
    folder.write("b.csv", "id,type,x,y,allowed_vehicles\nD,depot,0,0,\nA,,1,0,Bo; van\nB,,2,0,bike\n");
    folder.write("fleet.csv", "id,type,count,capacity\nAl,bike,,5\nBo,bike,,5\nvan,,2,9\n");
    let pinned = read(&folder, "a.csv --fleet fleet.csv");
    assert_eq!((pinned.types.len(), pinned.orders[0].pin, pinned.orders[1].pin), (2, Some((0, 1)), Some((1, 1))));
    let allowed = read(&folder, "b.csv --fleet fleet.csv").orders;
    assert_eq!([&allowed[0].allowed_types, &allowed[1].allowed_types], [&[1, 2], &[0, 1]]);
    assert_refused(&folder, "b.csv --capacity 9", &["\"allowed_vehicles\"", "--fleet"]);
    folder.write("c.csv", folder.read("b.csv").replace("bike", "lorry"));
    assert_refused(&folder, "c.csv --fleet fleet.csv", &["c.csv: line 4", "\"lorry\""]);
}

#[test]
fn a_fleet_may_bring_its_depots() {
    let folder = with("id,lat,lon\nA,52.1,5\nB,52.2,5\n");
    folder.write("homes.csv", "id,start_lat,start_lon\nAl,52,5\nBo,52.3,5\n").write("named.csv", "id,start\nAl,B\n");
    let homes = read(&folder, "a.csv --fleet homes.csv");
    assert_eq!(
        (homes.input.depots(), homes.input.id_text(1), homes.types[1].start),
        (2, "Bo start".into(), Terminal::Depot(1))
    );
    folder.write("b.csv", "id,lat,lon\ndepot,52.4,5\nA,52.1,5\n");
    assert_eq!(read(&folder, "b.csv --fleet homes.csv").input.clients(), 1);
    let named = read(&folder, "a.csv --fleet named.csv");
    assert_eq!((named.input.id_text(0), named.warnings), ("B".into(), String::new()));
}

#[test]
fn a_faulty_fleet_is_refused() {
    let folder = with(ORDERS);
    let cases = [
        ("id,capacity_kg,start\nvan,900,West\n", "fleet.csv: line 2: \"start\" is \"West\""),
        ("id,capacity_kg\nvan,900\nvan,800\n", "fleet.csv: line 3: the id \"van\" is repeated"),
        ("id,capacity_kg\nvan,900\nbike,\n", "line 3: \"capacity_kg\" is missing"),
        ("id,cost_per_km\nvan,0.4\nbike,\n", "line 3: \"cost_per_km\" is missing"),
        ("id,count\nvan,1.5\n", "line 2: \"count\" is \"1.5\""),
        ("id,shift\nvan,days\n", "line 2: \"shift\" is \"days\""),
        ("1,2\n3,4\n", "no header names a column of a fleet"),
    ];
    for (fleet, message) in cases {
        folder.write("fleet.csv", fleet);
        assert_refused(&folder, "a.csv --fleet fleet.csv --column ignore=volume_m3", &[message]);
    }
    folder.write("fleet.csv", "id,capacity_kg,Achslast\nvan,900,12\n");
    assert_refused(&folder, "a.csv --fleet fleet.csv", &["\"Achslast\"", "--column fleet."]);
    let named = "a.csv --fleet fleet.csv --column fleet.max_stops=Achslast";
    assert_has(&read(&folder, named).warnings, &["nothing limits \"volume_m3\""]);
    let both = read(&folder, &format!("{named} --capacity volume_m3=4"));
    assert_eq!(
        (both.types[0].max_stops, &both.types[0].capacity[..], &*both.warnings),
        (Some(12), &[900.0, 4.0][..], "")
    );
}

#[test]
fn a_capacity_limits_only_the_load_that_it_names() {
    let folder = with_columns("cases,widgets", ["2,1", "3,1"]);
    folder.write("fleet.csv", "id,Max case,max_widgets,Plate,Year\nvan,8,4,AB-12,2027\n");
    assert_eq!(read(&folder, "a.csv --fleet fleet.csv --column fleet.capacity=Max~case").types[0].capacity, [8.0, 4.0]);
    folder.write("fleet.csv", "id,capacity_kg\nvan,900\n");
    assert_refused(&folder, "a.csv --fleet fleet.csv --column ignore=widgets", &["may be the limit on \"cases\""]);
}

#[test]
fn what_would_have_no_effect_is_refused() {
    let folder = with_columns("name", ["a", "b"]);
    let cases = [
        ("max_duration\nAl,8h", "--max-duration 1h", "--max-duration would change nothing"),
        ("overtime_cost_per_hour\nAl,40", "", "no overtime_after"),
        ("overtime_after\nAl,8h", "", "no overtime_cost"),
        ("profile\nAl,bike\nBo,", "", "no effect without a routing server"),
        ("start_lat\nAl,52", "", "needs its other coordinate"),
    ];
    for (fleet, flags, message) in cases {
        folder.write("fleet.csv", format!("id,{fleet}\n"));
        assert_refused(&folder, &format!("a.csv --fleet fleet.csv --speed 30km/h {flags}"), &[message]);
    }
    folder.write("fleet.csv", "id,speed\nann,30km/h\nbob,\n");
    assert_refused(&folder, "a.csv --fleet fleet.csv", &["fleet.csv", "line 3", "a speed"]);
}

#[test]
fn a_driver_is_a_pin_and_a_misspelt_one_is_refused() {
    let folder = with_columns("Driver", ["Bo", "Al"]);
    folder.write("fleet.csv", "vehicle,driver\nV1,Al\nV2,Bo\n");
    assert_eq!(read(&folder, "a.csv --fleet fleet.csv").orders[0].pin, Some((0, 1)));
    folder.write("fleet.csv", "vehicle,driver\nV1,Al\nV2,Bob\n");
    assert_eq!(settled(&folder, "a.csv --fleet fleet.csv", &["line 3", "\"Bo\""]).orders[1].pin, None);
}

#[test]
fn breaks_are_put_in_the_order_of_their_windows() {
    let folder = with_columns("name", ["a", "b"]);
    folder.write("fleet.csv", "id,break\nann,15min 15:00-16:00; 5min; 30min 12:00-13:00\n");
    let breaks = &read(&folder, "a.csv --fleet fleet.csv --speed 30km/h").types[0].breaks;
    assert_eq!(breaks.iter().map(|rest| rest.duration).collect::<Vec<_>>(), [30.0, 5.0, 15.0]);
}
