//! The plan that a command starts from, and the flags that fix parts of it.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches};

use super::failure::{Failure, say};
use super::files;
use super::flags::{SOLVING, flag, given, is_given, switch};
use tourcut_files::{Input, Plan};

/// The most orders that a message names.
const MOST_NAMED: usize = 10;

/// For the commands that read a plan to go on from.
pub fn plan_flags() -> [Arg; 2] {
    let lock = |text: &str| {
        let (vehicle, stops) =
            text.rsplit_once('=').map_or((None, text), |(vehicle, stops)| (Some(vehicle.trim().to_owned()), stops));
        stops
            .trim()
            .parse::<u32>()
            .map(|stops| (vehicle, stops))
            .map_err(|_| "it must be a number of stops, or VEHICLE=STOPS")
    };
    [
        flag(
            "lock",
            "[VEHICLE=]STOPS",
            "Keep the first stops of every route of the plan, or of one vehicle's; repeat it for several",
        )
        .value_parser(lock)
        .action(ArgAction::Append),
        switch("drop-cancelled", "Drop from the plan the orders that FILE no longer has"),
    ]
    .map(|flag| flag.help_heading(SOLVING))
}

/// The plan in the file that the argument `name` gives, or else the one that the problem's own file states.
pub fn read_plan(matches: &ArgMatches, name: &str, input: &Input) -> Result<Option<Plan>, Failure> {
    let plan = match files::read(matches, name, |lines| tourcut_files::read_plan(lines, input))? {
        None => tourcut_files::stated_start(input).map_err(Failure::usage)?,
        plan => plan,
    };
    let Some(mut plan) = plan else {
        return match ["lock", "drop-cancelled", "move-cost"].into_iter().find(|flag| is_given(matches, flag)) {
            Some(flag) => Err(Failure::usage(format_args!("--{flag} needs a plan: pass --start"))),
            None => Ok(None),
        };
    };
    refuse_unknown(matches, &given::<PathBuf>(matches, name).cloned().unwrap_or_default(), &mut plan)?;
    if is_given(matches, "now") {
        input.problem().and_then(|problem| plan.restore_times(&problem)).map_err(|error| Failure::of(error, input))?;
    }
    for (vehicle, stops) in matches.get_many::<(Option<String>, u32)>("lock").into_iter().flatten() {
        let found = plan.lock(input, vehicle.as_deref(), *stops).map_err(|error| Failure::of(error, input))?;
        if let (false, Some(vehicle)) = (found, vehicle) {
            return Err(Failure::usage(format_args!(
                "--lock names {vehicle:?}, but no route of the plan has that vehicle"
            )));
        }
    }
    if !matches.get_flag("quiet") {
        plan.notes.iter().for_each(|note| say("note", note));
    }
    Ok(Some(plan))
}

fn refuse_unknown(matches: &ArgMatches, path: &std::path::Path, plan: &mut Plan) -> Result<(), Failure> {
    let cancelled = plan.cancelled.len();
    let more = cancelled.checked_sub(MOST_NAMED).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
    let named = plan.cancelled[..cancelled.min(MOST_NAMED)].join(", ") + &more.unwrap_or_default();
    let is_cancelled =
        |fault: &&String| plan.cancelled.iter().any(|id| fault.ends_with(&format!("unknown client {id}")));
    if let Some(fault) =
        plan.unknown.iter().filter(|_| plan.unknown.len() > cancelled).find(|fault| !is_cancelled(fault))
    {
        let advice = "; if it has dropped out, keep it in the fleet and pass --out-of-service";
        return Err(Failure::in_file(
            path,
            format!("{fault}{}", if fault.contains("unknown vehicle") { advice } else { "" }),
        ));
    } else if cancelled > 0 && !matches.get_flag("drop-cancelled") {
        let text = format!("{}; if orders were cancelled, --drop-cancelled drops them: {named}", plan.unknown[0]);
        return Err(Failure::in_file(path, text));
    }
    plan.notes.extend((cancelled > 0).then(|| format!("dropped from the plan as cancelled: {named}")));
    Ok(())
}
