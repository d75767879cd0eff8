//! The flags that say what to write and where, and the writing of each command's result.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches};

use super::failure::{Failure, say};
use super::flags::{flag, given, is_given, path, switch};
use super::load::{self, Purpose};
use super::output::{Output, Pending};
use super::{progress, sheets};
use tourcut::{Problem, Report, TourSolution};
use tourcut_files::Dialect;
use tourcut_files::Input;
use tourcut_files::roads::{Roads, Shapes, Watch};
use tourcut_files::write::format::{self, Solved, Style};
pub(super) use tourcut_files::write::format::{CHECK_FORMATS, SOLVE_FORMATS, TOUR_FORMATS};
use tourcut_files::write::text::Length;
use tourcut_files::write::{self, Verdict, View};

const OUTPUT: &str = "Output";

/// The flags that write a further file: each one's name, its format and its extensions.
const EXTRAS: [(&str, &str, &[&str]); 2] = [("plot", "svg", &["svg"]), ("report", "html", &["html", "htm"])];

/// The output flags of a command that offers these formats.
pub fn flags(formats: &'static [&'static str]) -> Vec<Arg> {
    let mut flags = vec![
        flag("format", "FORMAT", "What to write; unset, what the output's extension says, or else text")
            .value_parser(PossibleValuesParser::new(formats)),
        path("output", "FILE", "Write here, not to standard output").short('o'),
    ];
    if formats.contains(&"csv") {
        flags.extend([
            path("report", "FILE.html", "Write a page too: a map, a timeline, and a sheet to print for each driver"),
            path("plot", "FILE.svg", "Draw the routes too"),
            flag(
                "csv-dialect",
                "NAME",
                "Write CSV as the input was (the default for a file), or with commas and points",
            )
            .value_parser(["input", "standard"]),
        ]);
    }
    flags.push(switch("quiet", "Show no progress and no notes").short('q'));
    flags.into_iter().map(|flag| flag.help_heading(OUTPUT)).collect()
}

/// A program that asked for VROOM's form gets a failure so too. It goes to standard output, so that no plan is lost.
pub fn answer_failure(matches: &ArgMatches, failure: &Failure) {
    if is_given(matches, "format") && given::<String>(matches, "format").is_some_and(|format| format == "vroom") {
        _ = write::vroom::error(&mut io::stdout(), failure.status, &failure.text);
    }
}

/// One result: the flag that asked for it, its format and its place.
struct Target<'a> {
    flag: &'static str,
    format: &'a str,
    output: Output,
}

/// Where a command's results go, and in which format.
pub struct Results<'a> {
    matches: &'a ArgMatches,
    /// That of `--output` comes first.
    targets: Vec<Target<'a>>,
}

impl<'a> Results<'a> {
    /// Refuses what can't be written, before any work is done.
    pub fn prepare(matches: &'a ArgMatches, formats: &[&'static str]) -> Result<Self, Failure> {
        let mut results = Self { matches, targets: Vec::new() };
        results.add("output", "text")?;
        for (flag, format, extensions) in
            EXTRAS.into_iter().filter(|extra| given::<PathBuf>(matches, extra.0).is_some())
        {
            if let Some(extension) = results.extension(flag).filter(|found| !extensions.contains(&found.as_str())) {
                let remedy =
                    if extension == "pdf" && flag == "report" { "; print the page from a browser" } else { "" };
                let (verb, format) = (if flag == "plot" { "draws" } else { "writes" }, format.to_uppercase());
                return Err(Failure::usage(format_args!("--{flag} {verb} {format}, not .{extension}{remedy}")));
            }
            results.add(flag, format)?;
        }
        let named = given::<String>(matches, "format").map(String::as_str);
        let format = format::choose(named, results.extension("output").as_deref(), formats).map_err(Failure::usage)?;
        results.targets[0].format = format;
        if format == "xlsx" && matches!(results.targets[0].output, Output::Standard) && io::stdout().is_terminal() {
            return Err(Failure::usage("a workbook is no text for a terminal; name a file with --output"));
        }
        if format != "csv" && given::<String>(matches, "csv-dialect").is_some() {
            return Err(Failure::usage(format_args!("--csv-dialect can't be honoured: the format is {format}")));
        }
        Ok(results)
    }

    fn extension(&self, flag: &str) -> Option<String> {
        format::extension(given::<PathBuf>(self.matches, flag)?)
    }

    fn add(&mut self, flag: &'static str, format: &'a str) -> Result<(), Failure> {
        let output = Output::prepare(given(self.matches, flag))?;
        let mut inputs = load::inputs().filter_map(|name| given::<PathBuf>(self.matches, name));
        if let Some(path) = inputs.find(|path| output.replaces(path)) {
            return Err(Failure::usage(format_args!("--{flag} would replace the input {}", path.display())));
        }
        if let Some(other) = self.targets.iter().find(|other| other.output.collides_with(&output)) {
            let other = if other.flag == "output" { "the routes".into() } else { format!("--{}", other.flag) };
            return Err(Failure::usage(format_args!("--{flag} and {other} would go to the same place")));
        }
        self.targets.push(Target { flag, format, output });
        Ok(())
    }

    /// Refuses a format that can't show this problem.
    pub fn refuse_unsuitable(&self, input: &Input) -> Result<(), Failure> {
        let refusal = self.targets.iter().rev().find_map(|target| format::refusal(target.format, input));
        refusal.map_or(Ok(()), |refusal| Err(Failure::usage(refusal)))
    }

    /// A file is opened where the input came from, while a pipe leads to a program or a screen.
    fn style(&self, input: &Input) -> Style {
        let is_file = matches!(self.targets[0].output, Output::File(..));
        let as_input = given::<String>(self.matches, "csv-dialect").map_or(is_file, |name| name == "input");
        let mut dialect = if as_input { input.sheet().dialect } else { Dialect::default() };
        if self.extension("output").is_some_and(|extension| extension == "tsv") {
            dialect.delimiter = '\t';
        }
        Style {
            dialect,
            length: if given::<PathBuf>(self.matches, "output").is_some() { Length::Full } else { Length::Short },
        }
    }

    /// No file is replaced unless all were written.
    pub fn write_all(&self, writer: impl Fn(&mut dyn Write, &str) -> io::Result<()>) -> Result<(), Failure> {
        let drafts = self.targets.iter().map(|target| target.output.write(&|out| writer(out, target.format)));
        drafts.collect::<Result<Vec<_>, _>>()?.into_iter().try_for_each(Pending::commit)
    }

    /// Someone who gets a workbook or a page sees nothing else on the screen.
    fn announce<'v>(&self, view: impl FnOnce() -> View<'v>) {
        let is_for_people = self.targets.iter().any(|target| ["xlsx", "html"].contains(&target.format));
        if is_for_people && matches!(self.targets[0].output, Output::File(..)) && !self.matches.get_flag("quiet") {
            say("note", format_args!("wrote {}", write::brief(&view())));
        }
    }

    /// The roads that the routes follow, if a server is named and some result has a map.
    fn shapes<'v>(&self, view: impl FnOnce() -> View<'v>) -> Result<Shapes, Failure> {
        let roads = Roads::new(&sheets::read_options(self.matches, Purpose::Check)?).map_err(Failure::usage)?;
        if roads.is_empty() || !self.targets.iter().any(|target| format::has_map(target.format)) {
            return Ok(Shapes::default());
        }
        let ask = |watch: Watch<'_>| view().shapes_or_warning(&roads, watch);
        let (shapes, warning) = progress::asking(self.matches.get_flag("quiet"), "asking for the routes' roads", ask);
        warning.into_iter().for_each(|text| say("warning", text));
        Ok(shapes)
    }

    pub fn write_solution(&self, solved: &Solved<'_>) -> Result<(), Failure> {
        let Solved { input, solution, .. } = *solved;
        let solved = Solved { shapes: self.shapes(|| solved.view())?, ..*solved };
        self.write_all(|out, format| solved.write(out, format, self.style(input)))?;
        self.announce(|| solved.view());
        let is_on_screen = self.targets[0].format == "text" && matches!(self.targets[0].output, Output::Standard);
        if !is_on_screen && !solution.unserved().is_empty() {
            write::shortfall(&solved.view()).into_iter().for_each(|text| say("warning", text));
        }
        Ok(())
    }

    pub fn write_tour(&self, input: &Input, tour: &TourSolution) -> Result<(), Failure> {
        self.write_all(|out, format| match format {
            "json" => write::json::tour(out, input, tour),
            "tour" => write::sol::tour(out, input, tour),
            _ => write::text::tour(out, input, tour),
        })
    }

    pub fn write_verdict(
        &self,
        input: &Input,
        problem: &Problem<'_>,
        report: &Report,
        verdict: &Verdict<'_>,
    ) -> Result<(), Failure> {
        self.refuse_unsuitable(input)?;
        let straight = || View::checked(input, problem, verdict.routes, report, verdict.faults);
        let shapes = self.shapes(straight)?;
        let view = || straight().along(&shapes);
        self.write_all(|out, format| match format {
            "json" => write::json::verdict(out, input, report, verdict),
            _ => format::write_view(out, format, &view(), self.style(input)),
        })?;
        // These formats have no place for faults.
        if ["csv", "geojson", "svg"].contains(&self.targets[0].format) {
            verdict.faults.iter().for_each(|fault| say("fault", fault));
        }
        self.announce(view);
        Ok(())
    }
}
