//! What must hold for any bytes at all. The fuzzers and the mutation tests share it.

use std::io::Write;

use tourcut::{BoundKind, Method, Options, Routes, Solver, TourKind};
use tourcut_files::{self as formats, FileError, Input, Lines, ReadOptions, Source, write};

/// A file, and after each form feed a matrix: first of costs, then of durations. A fleet follows a vertical tab.
pub fn read(bytes: &[u8]) -> Result<Input, FileError> {
    // A workbook has such bytes of its own.
    let is_text = !bytes.starts_with(b"PK");
    let mut parts = bytes.splitn(2, |&byte| is_text && byte == b'\x0b');
    let files = parts.next().unwrap_or_default().split(|&byte| is_text && byte == b'\x0c');
    let source = |bytes: &[u8]| Source::Bytes("file".into(), bytes.into());
    let mut files = files.map(source);
    let (first, matrix, durations) = (files.next().unwrap(), files.next(), files.next());
    let options = ReadOptions { matrix, durations, fleet: parts.next().map(source), ..ReadOptions::default() };
    Ok(formats::read(&first, &options)?.0)
}

fn written(writer: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    writer(&mut bytes).unwrap();
    bytes
}

/// A problem is refused in printable text, or its routes survive every output format. Tells whether it was solved.
pub fn problem(bytes: &[u8]) -> bool {
    let input = match read(bytes) {
        Ok(input) => input,
        Err(error) => {
            assert!(
                !error.text.is_empty() && !error.to_string().replace('\n', "").contains(char::is_control),
                "{error:?}"
            );
            return false;
        }
    };
    let Ok(problem) = input.problem() else { return false };
    assert_eq!((problem.clients(), problem.depots()), (input.clients(), input.depots()));
    let mut options = Options::default();
    (options.method, options.bound) = (Method::Itp, Some(BoundKind::None));
    if problem.is_rich() {
        options.iterations = Some(10);
    } else if !problem.has_matrix() {
        options.tour = TourKind::Hilbert;
    }
    let mut solver = Solver::new();
    if solver.check(&problem, &Routes::new()).is_ok() {
        let stored = written(|out| write::stored::problem(out, &input, &problem));
        let back = read(&stored).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&stored)));
        let again = back.problem().unwrap();
        assert_eq!((again.clients(), again.depots()), (input.clients(), input.depots()));
        solver.check(&again, &Routes::new()).unwrap();
    }
    let solution = match solver.solve(&problem, &options) {
        Ok(solution) => solution,
        Err(error) => {
            assert_ne!(error.kind(), tourcut::ErrorKind::Internal, "{error}");
            assert!(!error.message().with_names(&input).to_string().contains(char::is_control));
            return false;
        }
    };

    let view = write::View::solved(&input, &problem, &options, solution);
    let mut plans = vec![
        written(|out| write::json::solution(out, &input, &options, solution)),
        written(|out| write::vroom::solution(out, &input, &problem, solution, &[])),
    ];
    plans.push(written(|out| write::csv(out, &view, input.sheet().dialect)));
    let has_sol = write::sol::refusal(&input).is_none() && !solution.routes.is_empty();
    plans.extend(has_sol.then(|| written(|out| write::sol::solution(out, &input, solution))));
    let outline = |routes: &Routes<'_>| {
        let outline =
            routes.iter().map(|route| (route.clients.to_vec(), route.start(), route.end_depot, route.vehicle_type));
        outline.collect::<std::collections::BTreeSet<_>>()
    };
    for text in plans {
        let plan = formats::read_plan(Lines::new(&text[..]).unwrap(), &input).unwrap();
        assert_eq!((outline(&plan.routes), &plan.unknown), (outline(&solution.routes), &vec![]));
        assert_eq!(plan.false_claims(solution.cost, true), [""; 0]);
    }
    let page = String::from_utf8(written(|out| write::report(out, &view))).unwrap();
    assert_eq!(page.matches("</script").count(), page.matches("<script").count());
    if input.is_on_globe() {
        serde_json::from_slice::<serde_json::Value>(&written(|out| write::geojson(out, &view))).unwrap();
    }
    if input.has_points() {
        let svg = String::from_utf8(written(|out| write::svg(out, &view))).unwrap();
        let mut tags = svg.split('<').skip(1).map(|tag| tag.split_once('>').unwrap().0);
        let known = ["svg", "title", "rect", "text", "g", "path"];
        let is_known = |tag: &str| known.contains(&tag.trim_start_matches('/').split(' ').next().unwrap());
        assert!(tags.all(|tag| is_known(tag) && !tag.contains("NaN") && !tag.contains("inf")), "{svg}");
    }
    true
}

/// Routes or a tour are refused, or name only nodes that exist. Tells whether either was read.
pub fn solution(bytes: &[u8]) -> bool {
    let problems = [
        &b"x,y\n0,0\n1,0\n2,0\n0,1\n0,2\n"[..],
        b"id,x,type\nA,0,depot\nB,9,depot\n007,1,\n=c,2,\nd e,3,\n",
        include_bytes!("seeds/vroom/matrices.json"),
        include_bytes!("seeds/vrplib/fleet.vrp"),
    ];
    let mut any = false;
    for input in problems.map(|text| read(text).unwrap()) {
        if let Ok(mut tour) = Lines::new(bytes).and_then(|lines| formats::read_tour(lines, &input)) {
            tour.sort_unstable();
            assert!(tour.into_iter().eq(0..input.clients() as u32));
            any = true;
        }
        if let Ok(plan) = Lines::new(bytes).and_then(|lines| formats::read_plan(lines, &input)) {
            match Solver::new().check(&input.problem().unwrap(), &plan.routes) {
                Ok(report) => drop(plan.faults(&input, report)),
                // Only a rich problem can have breaks and reloads.
                Err(error) => assert!(plan.routes.iter().any(|route| !route.halts.is_empty()), "{error}"),
            }
            any = true;
        }
    }
    any
}
