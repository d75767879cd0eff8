//! The commands, and the flags that each has.

use clap::{Arg, ArgAction, Command};

use super::flags::{SOLVING, flag, is_rule, operand, path, table_flag};
use super::{live, quote, results, sheets, vroom};
use tourcut::table::{self, Entry};

/// The table's options that a tour by itself reads.
const FOR_TOURS: &[&str] = &[
    "tour",
    "tour-epsilon",
    "epsilon",
    "bound",
    "time-limit",
    "iterations",
    "seed",
    "memory-limit",
    "metric",
    "rounding",
];

const EXAMPLES: &str = "\
Examples:
  tourcut solve town.vrp --time-limit 5 --plot routes.svg
  tourcut solve deliveries.csv --capacity 60 --output routes.csv
  tourcut check deliveries.csv routes.csv --capacity 60
  tourcut solve orders.xlsx --osrm http://localhost:5000 --report plan.html
  tourcut solve day.json --format vroom --output plan.json
  tourcut solve day.json --start plan.json --now 11:30

Exit status: 0 if the result was written; 1 if there are no feasible routes, check found a fault, or a
quoted order does not fit; 2 for bad input or usage, or a routing server that fails.";

pub fn command() -> Command {
    let entries = |wanted: fn(&Entry) -> bool| table::ENTRIES.iter().filter(move |entry| wanted(entry)).map(table_flag);
    let solve = Command::new("solve")
        .about("Find routes, and prove how far from optimal they can be")
        .args(file_flags())
        .args(sheets::routing_flags())
        .args(entries(|_| true))
        .mut_arg("threads", |threads| {
            threads.help("Threads of the search [default: with --time-limit, all cores; else 1]")
        })
        .arg(path("start", "SOLUTION", "A plan to go on from: JSON, VROOM's answer, .sol or CSV").help_heading(SOLVING))
        .args(live::plan_flags())
        .arg(
            path("tour-file", "FILE", "Your own tour to cut: a list of ids, a TSPLIB tour, or the JSON of `tour`")
                .conflicts_with_all(["tour", "tour-epsilon"])
                .help_heading(SOLVING),
        )
        .args(results::flags(results::SOLVE_FORMATS));
    let tour = Command::new("tour")
        .about("Find one closed tour through all the nodes, with a lower bound on its length")
        .args(file_flags())
        .args(entries(|entry| FOR_TOURS.contains(&entry.name)))
        .mut_arg("tour", |tour| tour.help("How the tour is built"))
        .mut_arg("iterations", |kicks| kicks.help("Kicks that improve the tour; with no limit, its size decides"))
        .args(results::flags(results::TOUR_FORMATS));
    let check = Command::new("check")
        .about("Price any routes, and name each constraint that they break")
        .args(file_flags())
        .arg(operand("SOLUTION", "The routes: JSON, VROOM's answer, .sol, a TSPLIB tour or CSV"))
        .args(sheets::routing_flags())
        .args(entries(is_rule))
        .args(results::flags(results::CHECK_FORMATS));
    let order = flag("order", "ID", "An order to quote; repeat it for several. Unset, each that the plan leaves out");
    let quote = Command::new("quote")
        .about("Tell what one more order would add to a plan, on which vehicle and when, or why it can't fit")
        .args(file_flags())
        .arg(operand("SOLUTION", "The plan, which FILE's new orders are not in"))
        .arg(order.action(ArgAction::Append).allow_negative_numbers(true))
        .args(sheets::routing_flags())
        .args(entries(|entry| is_rule(entry) || entry.name == "now"))
        .args(live::plan_flags())
        .args(results::flags(quote::QUOTE_FORMATS));
    let convert = Command::new("convert")
        .about("Store the whole problem, with all that its flags and other files say, as VROOM's JSON")
        .args(file_flags())
        .args(sheets::routing_flags())
        .args(entries(is_rule))
        .args(results::flags(quote::CONVERT_FORMATS))
        .mut_arg("format", |format| format.default_value("vroom").help("What to write"));
    Command::new("tourcut")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Plans capacitated vehicle routes, and proves how far from optimal they can be")
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommands([solve, check, quote, tour, convert].map(|command| command.mut_args(sheets::adapt)))
        .subcommand(vroom::command())
}

fn file_flags() -> impl Iterator<Item = Arg> {
    let file = operand(
        "FILE",
        "The problem: a spreadsheet, VROOM's JSON, VRPLIB, TSPLIB, Solomon, Li and Lim or Cordeau; - reads standard input",
    );
    [file].into_iter().chain(sheets::file_flags())
}
