//! Runs the command line in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A depot at the origin and clients at 5, 10 and 20 from it. The best routes are 2 3 and 4, and cost 60.
pub const SMALL: &str = "NAME : small\nTYPE : CVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n\
    NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n4 -20 0\nDEMAND_SECTION\n1 0\n2 4\n3 5\n4 7\nDEPOT_SECTION\n1\n-1\nEOF\n";

/// A folder that starts with the samples and `small.vrp` in it.
pub struct Folder(pub PathBuf);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("cli-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        std::fs::create_dir_all(&folder.0).unwrap();
        for sample in std::fs::read_dir(Path::new(ROOT).join("samples")).unwrap().map(Result::unwrap) {
            std::fs::copy(sample.path(), folder.0.join(sample.file_name())).unwrap();
        }
        folder.write("small.vrp", SMALL);
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.0.join(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tourcut"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "{arguments}: {}{}", run.out, run.err);
        run
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --format json")).out).unwrap()
    }

    /// The command fails with this status and message, and prints no result.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, message: &str) {
        let run = self.run(arguments);
        assert!(run.status == status && run.out.is_empty(), "{arguments}: {} {}{}", run.status, run.out, run.err);
        assert!(run.err.contains(message), "{arguments}: {message:?} is not in {:?}", run.err);
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
    }
}

/// Each route's clients, in an order that does not depend on the solver's choices.
pub fn groups(solution: &Value) -> String {
    let sorted = |mut items: Vec<String>| {
        items.sort();
        items
    };
    let clients = |route: &Value| sorted(route["clients"].as_array().unwrap().iter().map(Value::to_string).collect());
    sorted(solution["routes"].as_array().unwrap().iter().map(|route| clients(route).join(" ")).collect()).join(" | ")
}

/// Reading these bytes as a problem fails with this message.
#[track_caller]
pub fn refused(file: impl AsRef<[u8]>, message: &str) {
    let error = crate::exercise::read(file.as_ref()).map(drop).expect_err(message).to_string();
    assert!(error.contains(message), "{message:?} is not in {error:?}");
}

/// The cost of one open route from the first depot, through these clients.
#[track_caller]
pub fn open_cost(file: impl AsRef<[u8]>, clients: &[u32]) -> f64 {
    let input = crate::exercise::read(file.as_ref()).unwrap();
    let mut routes = tourcut::Routes::new();
    routes.push(0, None, clients.iter().copied()).unwrap();
    tourcut::Solver::new().check(&input.problem().unwrap(), &routes).unwrap().cost
}

/// All that a file says about its problem: the ids, rules and arrays.
#[track_caller]
pub fn meaning(file: impl AsRef<[u8]>) -> String {
    use tourcut_files::write::{View, csv};
    let file = file.as_ref();
    let input =
        crate::exercise::read(file).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file)));
    let (problem, mut routes, mut text) = (input.problem().unwrap(), tourcut::Routes::new(), Vec::new());
    for depot in 0..input.depots() as u32 {
        routes.push(depot, Some(depot), 0..input.clients() as u32).unwrap();
        routes.push(depot, Some(depot), (0..input.clients() as u32).rev()).unwrap();
    }
    let mut solver = tourcut::Solver::new();
    let report = solver.check(&problem, &routes).unwrap();
    let dialect = tourcut_files::Dialect { delimiter: '\u{1f}', crlf: true, ..Default::default() };
    csv(&mut text, &View::checked(&input, &problem, &routes, report, &[]), dialect).unwrap();
    // The columns that are only carried along come last, and mean nothing to the problem.
    let (text, carried) = (String::from_utf8(text).unwrap(), input.sheet().carried.columns.len());
    let row = |row: &str| row.rsplitn(carried + 1, dialect.delimiter).last().unwrap().replace(dialect.delimiter, ",");
    let text: String = text.split_terminator("\r\n").map(|line| row(line) + "\n").collect();
    format!("{:?} {:?} {:?}\n{text}", problem.rules, problem.depot_vehicles(), report.prices())
}
