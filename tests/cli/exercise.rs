//! What must hold for any bytes at all. The fuzzers and the mutation tests share it.

use std::io::Write;

use tourcut::formats::{self, FileError, Input, Lines, MatrixKind, write};
use tourcut::{BoundKind, Method, Options, Solver, TourKind};

/// A file, and after each form feed a matrix: first of costs, then of durations.
pub fn read(bytes: &[u8]) -> Result<Input, FileError> {
    let mut files = bytes.split(|&byte| byte == b'\x0c');
    let first = files.next().unwrap_or_default();
    let mut data = formats::read_problem(Lines::new(first)?, None, first.len() < bytes.len())?;
    for (matrix, kind) in files.zip([MatrixKind::Costs, MatrixKind::Durations]) {
        formats::attach_matrix(&mut data, kind, Lines::new(matrix)?, None)?;
    }
    if !data.has_costs() {
        return Err(FileError { line: None, text: "no costs".into() });
    }
    data.choose_depots(&[])?;
    Ok(Input::new(data))
}

fn written(writer: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    writer(&mut bytes).unwrap();
    bytes
}

/// A problem is refused in one printable line, or its routes survive every output format. Tells whether it was solved.
pub fn problem(bytes: &[u8]) -> bool {
    let input = match read(bytes) {
        Ok(input) => input,
        Err(error) => {
            assert!(!error.text.is_empty() && !error.text.contains(char::is_control), "{error:?}");
            return false;
        }
    };
    let Ok(problem) = input.problem() else { return false };
    assert_eq!((problem.clients(), problem.depots()), (input.clients(), input.depots()));
    let mut options = Options::default();
    (options.method, options.bound) = (Method::Itp, Some(BoundKind::None));
    if !problem.has_matrix() {
        options.tour = TourKind::Hilbert;
    }
    let mut solver = Solver::new();
    let solution = match solver.solve(&problem, &options) {
        Ok(solution) => solution,
        Err(error) => {
            assert_ne!(error.kind(), tourcut::ErrorKind::Internal, "{error}");
            assert!(!error.message().with_names(&input).to_string().contains(char::is_control));
            return false;
        }
    };

    let mut plans = vec![
        written(|out| write::json::solution(out, &input, &options, solution)),
        written(|out| write::csv(out, &input, &problem, &solution.routes)),
    ];
    plans.extend((input.depots() == 1).then(|| written(|out| write::sol(out, solution))));
    for text in plans {
        let plan = formats::read_plan(Lines::new(&text[..]).unwrap(), &input).unwrap();
        assert_eq!((&plan.routes, &plan.unknown), (&solution.routes, &vec![]));
        assert_eq!(plan.false_claims(solution.cost, true), [""; 0]);
    }
    if input.is_on_globe() {
        serde_json::from_slice::<serde_json::Value>(&written(|out| write::geojson(out, &input, solution))).unwrap();
    }
    if input.has_points() {
        let svg = String::from_utf8(written(|out| write::svg(out, &input, solution))).unwrap();
        let mut tags = svg.split('<').skip(1).map(|tag| tag.split_once('>').unwrap().0);
        let known = ["svg", "title", "rect", "text", "g", "path"];
        let is_known = |tag: &str| known.contains(&tag.trim_start_matches('/').split(' ').next().unwrap());
        assert!(tags.all(|tag| is_known(tag) && !tag.contains("NaN") && !tag.contains("inf")), "{svg}");
    }
    true
}

/// Routes or a tour are refused, or name only nodes that exist. Tells whether either was read.
pub fn solution(bytes: &[u8]) -> bool {
    let problems =
        [&b"x,y\n0,0\n1,0\n2,0\n0,1\n0,2\n"[..], b"id,x,type\nA,0,depot\nB,9,depot\n007,1,\n=c,2,\nd e,3,\n"];
    let mut any = false;
    for input in problems.map(|text| read(text).unwrap()) {
        if let Ok(mut tour) = Lines::new(bytes).and_then(|lines| formats::read_tour(lines, &input)) {
            tour.sort_unstable();
            assert!(tour.into_iter().eq(0..input.clients() as u32));
            any = true;
        }
        if let Ok(plan) = Lines::new(bytes).and_then(|lines| formats::read_plan(lines, &input)) {
            Solver::new().check(&input.problem().unwrap(), &plan.routes).unwrap();
            any = true;
        }
    }
    any
}
