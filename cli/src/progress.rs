//! What the user sees and can do while a solve or a routing server works: a progress bar, and Ctrl-C.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tourcut::{CancelToken, Hooks, Progress};
use tourcut_files::roads::Watch;
use tourcut_files::write::{Percent, Rounded};

const STEPS: f64 = 1000.0;
/// Seconds between two drawings. A solve that is quicker shows no bar.
const PAUSE: f64 = 0.1;
const INTERRUPTED: i32 = 130;

static CANCEL: CancelToken = CancelToken::new();

/// Runs `work` with hooks that stop it at Ctrl-C, and that draw a bar if standard error is a terminal.
pub fn watched<T>(quiet: bool, measure: &str, work: impl FnOnce(Hooks<'_>) -> T) -> T {
    cancel_on_ctrl_c();
    let bar = bar(quiet);
    let mut drawn = 0.0;
    let mut draw = |progress: &Progress| {
        if let Some(bar) = bar.as_ref().filter(|_| progress.seconds >= drawn + PAUSE) {
            drawn = progress.seconds;
            let cost = progress.cost.map(|cost| format!("  {measure} {}", Rounded(cost))).unwrap_or_default();
            let gap = progress.gap().map(|gap| format!("  gap {}", Percent(gap))).unwrap_or_default();
            bar.set_message(format!("{:.1} s{cost}{gap}", progress.seconds));
            bar.set_position((progress.fraction * STEPS) as u64);
        }
        ControlFlow::Continue(())
    };
    let mut hooks = Hooks::default();
    hooks.cancel = Some(&CANCEL);
    if bar.is_some() {
        hooks.progress = Some(&mut draw);
    }
    let result = super::memory::unguarded(|| work(hooks));
    bar.inspect(ProgressBar::finish_and_clear);
    result
}

/// Runs `work`, which waits for a routing server. Before the solve, Ctrl-C ends the program, as nothing would be lost.
/// After it, a first Ctrl-C ends only the wait.
pub fn asking<T>(quiet: bool, what: &'static str, work: impl FnOnce(Watch<'_>) -> T) -> T {
    let (bar, started, was_cancelled) = (bar(quiet), Instant::now(), CANCEL.is_cancelled());
    let result = work(&mut |share| {
        if let Some(bar) = bar.as_ref().filter(|_| started.elapsed().as_secs_f64() >= PAUSE) {
            bar.set_message(format!("{:.1} s  {what}", started.elapsed().as_secs_f64()));
            bar.set_position((share * STEPS) as u64);
        }
        if CANCEL.is_cancelled() && !was_cancelled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    bar.inspect(ProgressBar::finish_and_clear);
    result
}

fn bar(quiet: bool) -> Option<ProgressBar> {
    (!quiet && std::io::stderr().is_terminal()).then(|| {
        let style = ProgressStyle::with_template("[{bar:24}] {wide_msg}").map(|style| style.progress_chars("=> "));
        ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    })
}

/// The first Ctrl-C asks for the best routes so far. A later one quits, but not one that a wrapper merely relays.
fn cancel_on_ctrl_c() {
    let mut first = None;
    // If no handler can be set, Ctrl-C ends the process as usual.
    _ = ctrlc::set_handler(move || {
        CANCEL.cancel();
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
            std::process::exit(INTERRUPTED);
        }
    });
}
