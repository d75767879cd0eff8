//! What a column is taken for, and which are carried or refused.

use super::{assert_has, assert_refused, read, settled, try_read, with, with_columns};
use crate::support::groups;

#[test]
fn a_load_is_found_under_any_unit() {
    for header in ["demand_liters", "Demand (L)", "demandKg", "Litres", "Gross weight kg", "No. of pallets"] {
        let folder = with(&format!("id,type,x,y,{header}\nyard,depot,0,0,0\na,,3,4,800\nb,,3,4,800\n"));
        assert_eq!(read(&folder, "a.csv --capacity 1000").orders[1].demand, [800.0], "{header}");
    }
}

#[test]
fn cells_may_have_units_of_their_own() {
    let folder = with("id,type,x,y,weight,skills\nd,depot,0,0,,\na,,3,4,800 kg,Ke\u{301}g.\nb,,3,4,0.5t,\n");
    folder.write("fleet.csv", "id,capacity,skills\nvan,1.2 t,kég\n");
    let read = read(&folder, "a.csv --fleet fleet.csv");
    assert_eq!([read.orders[0].demand[0], read.orders[1].demand[0], read.types[0].capacity[0]], [800.0, 500.0, 1200.0]);
    assert_eq!(read.orders[0].skills, read.types[0].skills);
}

#[test]
fn a_bare_capacity_is_refused_beside_two_loads() {
    let folder = with_columns("qty,weight_kg", ["1,80", "1,70"]);
    let demand = |flags: &str| read(&folder, &format!("a.csv --capacity {flags}")).orders[1].demand.clone();
    assert_eq!(settled(&folder, "a.csv --capacity 100", &["\"qty\"", "\"weight_kg\""]).orders[1].demand, [1.0]);
    for flags in ["100 --column demand=weight_kg", "weight_kg=100", "100 --column ignore=qty", "0.1t"] {
        assert_eq!(demand(flags), [70.0], "{flags}");
    }
    assert_eq!(demand("qty=9 --capacity weight=100"), [1.0, 70.0]);
    assert_refused(&folder, "a.csv --capacity mass=5", &["--capacity names \"mass\"", "\"weight_kg\""]);
    assert_refused(&folder, "a.csv --capacity 5m3", &["no column holds such a load"]);
}

#[test]
fn a_load_stays_one_though_an_order_is_too_large() {
    assert_eq!(read(&with_columns("parcel_weight", ["80", "800"]), "a.csv --capacity 100").orders[1].demand, [800.0]);
}

#[test]
fn labels_and_what_all_rows_share_need_no_flag() {
    let labels = [
        ("Customer,Address,Postcode,City", ["Inn,1 Mill Road,3511,Ely", "Inn,7 Quay,01067,Diss"]),
        ("House no,Phone 2,Contact number,Email", ["12,0612345678,31612345678,a@b.nl", "14,,31612345679,"]),
        ("Reference,Invoice,Price (EUR),Order value,PO", ["88,1001,12.5,100,7", "88,1002,9,200,8"]),
        ("Notes,Zone,Service,State", ["ring after 14:00 twice,north,Express,CA", "12,south,Standard,NY"]),
        ("Customer ID,Account no,created_at", ["7,55,2030-01-06 09:00", "8,56,2030-01-06 10:00"]),
        ("Delivery date,Due date,Status,Day,Driver", ["07/01/2030,2030-01-07,open,Mon,Jo"; 2]),
        ("Returns,Fragile,Unused", ["0,no,", "0,no,"]),
    ];
    for (headers, cells) in labels {
        let read = read(&with_columns(headers, cells), "a.csv --capacity 9");
        assert_eq!((&read.orders[0], &*read.warnings), (&tourcut::Order::default(), ""), "{headers}");
        let carried = &read.input.sheet().carried;
        assert!(carried.row(1).any(|cell| cells[0].starts_with(cell) && !cell.is_empty()), "{headers}");
    }
    read(&with(",id,x,y,Branch\n0,depot,0,0,7\n1,a,1,1,7\n3,b,2,2,7\n"), "a.csv --capacity 9");
}

#[test]
fn a_column_that_could_bind_is_refused_with_its_likeliest_role() {
    let columns = [
        ("Sacks", ["3", "3"], "demand=Sacks"),
        ("Cargo", ["300", "200"], "demand=Cargo"),
        ("Pallet number", ["2", "3"], "demand=Pallet number"),
        ("Shift", ["early", "late"], "ignore=Shift"),
        ("Minutes", ["20", "25"], "service_time=Minutes"),
        ("Klokka", ["09:00", "11:30"], "window_start=Klokka"),
        ("Until", ["1400", "1130"], "window_end=Until"),
        ("Closed", ["12:00-13:00", ""], "ignore=Closed"),
        ("Part of day", ["AM", "PM"], "ignore=Part of day"),
        ("Drop date", ["2030-01-07", "2030-01-08"], "date=Drop date"),
        ("Weekday", ["Mon", "Tue"], "ignore=Weekday"),
        ("Tail lift", ["yes", "no"], "ignore=Tail lift"),
        ("Status", ["", "storniert"], "ignore=Status"),
        ("Stage", ["open", "cancelled"], "status=Stage"),
        ("Depot", ["North", "South"], "ignore=Depot"),
        ("Van no", ["1", "2"], "ignore=Van no"),
        ("Group", ["a", "b"], "ignore=Group"),
        ("Returns", ["0", "2"], "pickup=Returns"),
    ];
    for (header, cells, suggestion) in columns {
        let folder = with_columns(header, cells);
        settled(
            &folder,
            "a.csv --capacity 900 --speed 30km/h",
            &[&format!("\"{header}\""), suggestion, "--carry-rest"],
        );
        let carried = read(&folder, "a.csv --capacity 900 --carry-rest");
        assert_eq!((&carried.orders[1], carried.input.sheet().carried.cell(2, 0)), (&Default::default(), cells[1]));
    }
}

#[test]
fn one_refusal_settles_the_orders_and_the_fleet() {
    let folder = with_columns("weight_kg,Rolls,Gear,Stay (min)", ["10,2,crane,5", "20,1,,7"]);
    folder.write("fleet.csv", "id,capacity_kg,Rolls,Gear,Home depot,speed\nAl,90,4,crane,D,30\nBo,90,4,,D,30\n");
    let read =
        settled(&folder, "a.csv --fleet fleet.csv", &["things could change the plan", "the fleet's column \"Gear\""]);
    let (order, van) = (&read.orders[0], &read.types[0]);
    assert_eq!((&order.demand[..], &order.skills[..], order.service_time), (&[10.0, 2.0][..], &[0][..], 5.0));
    assert_eq!((&van.capacity[..], &van.skills[..], van.speed), (&[90.0, 4.0][..], &[0][..], Some(0.5)));
}

#[test]
fn a_header_that_the_fleet_shares_is_refused_unless_it_is_a_labels() {
    let folder = with_columns("Zone code,Phone,Reference", ["1,061,a", "2,062,b"]);
    folder.write("fleet.csv", "id,Zone code,Phone,Reference\nAl,2,063,c\nBo,1,064,d\n");
    let read = settled(&folder, "a.csv --fleet fleet.csv", &["2 things", "skills=Zone code"]);
    assert_eq!([&read.orders[0].skills, &read.orders[1].skills], [&read.types[1].skills, &read.types[0].skills]);
    assert_ne!(read.orders[0].skills, read.orders[1].skills);
}

/// Relations and cargo are left out: under another header, their labels are as any others.
#[test]
fn a_binding_column_under_a_senseless_header_is_refused_or_read_as_before() {
    let orders = "id,type,lat,lon,weight_kg,pickup_kg,service_min,setup_min,window,deadline,release,late_cost_per_min,prize,\
        priority,skills,allowed_vehicles,vehicle,shipment,max_ride_time_min\n\
        North,depot,52.2,5,,,,,07:00-19:00\nSouth,depot,52,5\n\
        A,delivery,52.1,5,60,5,10,2,09:00-12:00,,08:00,2,500,high,fridge,van,,,90\n\
        B,pickup,52.1,5.1,60,,10,,,15:00,,,,low,,,Bo,J\nC,delivery,52.15,5.1,60,,10,,,,,,,low,,,,J\n";
    let fleet = "id,type,count,capacity_kg,start,end,shift,speed_kmh,max_duration_h,max_driving_h,max_distance_km,max_stops,\
        fixed_cost,cost_per_km,cost_per_hour,overtime_after_h,overtime_cost_per_hour,skills,break,rest,reload,max_trips\n\
        Al,van,2,900,North,none,08:00-17:00,30,9,8,300,20,80,0.4,18,8,9,fridge,30min 12:00-13:00,45min after 4h driving,yes,2\n\
        Bo,bike,1,90,South,,08:00-17:00,30,9,8,300,20,80,0.4,18,8,9,,,,yes,2\n";
    let folder = with("");
    let problem = |files: [&str; 2]| {
        folder.write("a.csv", files[0]).write("fleet.csv", files[1]);
        let input = try_read(&folder, "a.csv --fleet fleet.csv --allow-unserved")?;
        let problem = input.problem().unwrap();
        Ok::<_, String>((problem.orders(), problem.types(), input.depots(), input.has_points()))
    };
    let whole = problem([orders, fleet]).unwrap();
    for (at, file) in [orders, fleet].into_iter().enumerate() {
        let (headers, rows) = file.split_once('\n').unwrap();
        for header in headers.split(',').skip(1) {
            let renamed: Vec<_> = headers.split(',').map(|own| if own == header { "qwzx" } else { own }).collect();
            let (text, mut files) = (format!("{}\n{rows}", renamed.join(",")), [orders, fleet]);
            files[at] = &text;
            assert!(problem(files).is_err() || problem(files).unwrap() == whole, "{header}");
        }
    }
}

#[test]
fn rows_of_totals_and_units_are_no_orders() {
    let clean =
        read(&with("id,x,y,weight_kg,service_min\ndepot,0,0,,\nTotal,1,2,4,3\nb,4,5,5,3\n"), "a.csv --capacity 9kg");
    let rows = "id,x,y,weight,service\n,,,(kg),min\ndepot,0,0,,\nTotal,1,2,4,3\nb,4,5,5,3\n";
    for total in ["", "Grand total:,,,9,6\n", "SUM,5,7,9,6\n", ",,,9,\n", ",,Total,9,\n"] {
        let read = read(&with(&format!("{rows}{total}")), "a.csv --capacity 0.009t");
        assert_eq!((&read.orders, read.input.problem().unwrap().rules.capacity), (&clean.orders, 9.0), "{total}");
    }
    let lost = "id,name,address,lat,lon\ndepot,,,52,5\n,Total,1 Mill Road,,\n";
    assert_refused(&with(lost), "a.csv --capacity 9 --column ignore=id", &["line 3", "\"lat\" is missing"]);
}

#[test]
fn a_status_leaves_rows_out_once_it_is_named() {
    let folder = with_columns("Status", ["Cancelled", "open"]);
    folder.write("fleet.csv", "id,In service,Active\nAl,,no\nBo,,yes\n");
    let read = settled(&folder, "a.csv --fleet fleet.csv", &["status=Status", "fleet.status=Active"]);
    assert_eq!((read.input.clients(), read.input.id_text(1)), (1, "B".into()));
    assert_eq!((read.input.find_vehicle("Al"), read.input.find_vehicle("Bo")), (None, Some((0, 0))));
}

#[test]
fn the_account_shows_roles_units_depots_fleet_and_speed() {
    let folder = with("id,type,lat,lon,weight_kg,service_min,Notes\nD,depot,52,5,,,\nA,,52.1,5,8,10,ring\n");
    let account = folder.ok("solve a.csv --capacity 100 --speed 25mph").err;
    let parts = [
        "1 depot: D",
        "\"weight_kg\" as load in kg",
        "service time in min",
        "affect the plan: \"Notes\"",
        "up to 100 kg",
        "40.234 km/h",
    ];
    assert_has(&account, &parts);
}

#[test]
fn collections_are_pickups() {
    let folder = with(
        "id,type,x,y,demand,pickup\nd,depot,0,0,0,\na,delivery,1,1,2,1\nb,Pickup point,2,1,3,\nc,collection,2,2,4,\ne,,1,2,,5\n",
    );
    let read = settled(&folder, "a.csv --capacity 9", &["\"Pickup point\"", "--column type=type"]);
    let loads: Vec<_> = read.orders.iter().map(|order| (order.demand[0], order.pickup[0])).collect();
    assert_eq!(loads, [(2.0, 1.0), (0.0, 3.0), (0.0, 4.0), (0.0, 5.0)]);
}

#[test]
fn a_shipment_is_two_rows_or_one() {
    let folder = with(
        "id,type,x,y,weight,shipment,window\nD,depot,0,0,,,\nJ pickup,pickup,1,2,5,J,0-100\nJ delivery,delivery,3,4,,J,200-300\nK,,5,6,7,,\n",
    );
    folder.write("b.csv", "id,type,pickup_x,pickup_y,dropoff_x,dropoff_y,weight,pickup_window,dropoff_window\nD,depot,,,0,0,,,\nJ,,1,2,3,4,5,0-100,200-300\nK,,,,5,6,7,,\n");
    let [rows, row] = ["a", "b"].map(|name| read(&folder, &format!("{name}.csv --capacity 9")));
    assert_eq!((rows.orders[0].deliver_to, &rows.orders[0].pickup[..]), (Some(1), &[5.0][..]));
    assert_eq!((&rows.orders, rows.input.id_text(2)), (&row.orders, row.input.id_text(2)));
    folder.write("c.csv", folder.read("a.csv").replace("4,,J", "4,6,J"));
    assert_refused(&folder, "c.csv --capacity 9", &["line 4", "delivers another load"]);
}

#[test]
fn every_feature_of_an_order_has_a_column() {
    let folder = with(
        "id,type,x,y,setup_min,release_time,late_cost_per_hour,prize,priority,one_of,window\nd,depot,0,0,,,,,,,\n\
         a,,1,1,4,08:30,120,50,High,g,09:00-10:00\nb,,2,2,,,,,low,g,\n",
    );
    let orders = read(&folder, "a.csv --capacity 9 --speed 30km/h --distance-unit km --allow-unserved").orders;
    let [a, b] = &orders[..] else { panic!() };
    assert_eq!(
        (a.setup_time, a.release_time, a.lateness_cost, a.prize, a.priority),
        (4.0, 510.0, Some(2.0), Some(50.0), 10)
    );
    assert_eq!((a.group, b.group, b.prize, b.priority), (Some(0), Some(0), None, 0));
}

#[test]
fn each_half_of_a_shipment_has_its_own_window() {
    let places = "request,pickup_lat,pickup_lng,dropoff_lat,dropoff_lng";
    let folder = with(&format!("{places},earliest_pickup,latest_dropoff\nR,52,5,52.2,5,09:00,11:00\n"));
    let flags = "--capacity 4 --speed 30km/h --depot-at 52,5.01";
    let read = read(&folder, &format!("a.csv {flags}"));
    assert_eq!([read.orders[0].windows[0], read.orders[1].windows[0]], [[540.0, f64::INFINITY], [0.0, 660.0]]);
    assert_eq!(read.input.id_text(2), "R delivery");
    folder.write("b.csv", format!("{places},window\nR,52,5,52.2,5,09:00-11:00\n"));
    let orders = settled(&folder, &format!("b.csv {flags}"), &["delivery_window=window"]).orders;
    assert_eq!((orders[0].windows.len(), &orders[1].windows[..]), (0, &[[540.0, 660.0]][..]));
}

#[test]
fn degrees_may_be_in_any_columns_or_in_one() {
    let folder = with("id,X,Y\ndepot,10,60\neast,11.5,60\nnorth,10,61\n");
    folder.write("b.csv", "id,Where\ndepot,\"60.0, 10.0\"\neast,\"60.0, 11.5\"\nnorth,\"61.0, 10.0\"\n");
    for arguments in ["a.csv --column lon=X --column lat=Y", "b.csv"] {
        assert_eq!(folder.json(&format!("solve {arguments} --capacity 1"))["cost"].as_f64().unwrap().round(), 389.0);
    }
}

#[test]
fn a_depot_may_be_added() {
    let folder = with("id,lat,lon,weight_kg\nA,-52.1,5,90\nB,-52.1,5.1,10\n");
    assert_eq!(groups(&folder.json("solve a.csv --capacity 100 --depot-at -52,5")), r#""A" "B""#);
    assert_refused(&folder, "a.csv --capacity 100 --depot-at 95,5", &["latitude from -90 to 90"]);
    assert_refused(&folder, "small.vrp --depot-at 1,5", &["--depot-at can't be honoured"]);
}

#[test]
fn an_order_number_is_the_id() {
    let read = read(&with("Name,Order No,type,lat,lon\nYard,,depot,52,5\nInn,SO-17,,52.1,5\n"), "a.csv --capacity 9");
    assert_eq!([read.input.id_text(0), read.input.id_text(1)], ["depot", "SO-17"]);
}
