//! How many threads a solve takes.
#![cfg(target_os = "linux")]

use std::process::Stdio;
use std::time::Duration;

use crate::support::Folder;

/// The most threads that the program was seen to have.
fn most_threads(flags: &str) -> usize {
    let folder = Folder::new();
    let rows: String = (0..400).map(|row| format!("{row},{},{}\n", row * 37 % 101, row * 53 % 103)).collect();
    folder.write("many.csv", format!("id,x,y\n{rows}"));
    let mut command = folder.command(&format!("solve many.csv --depot 0 --capacity 9 --bound none -q {flags}"));
    let (mut child, mut most) = (command.stdout(Stdio::null()).spawn().unwrap(), 0);
    while child.try_wait().unwrap().is_none() {
        most = most.max(std::fs::read_dir(format!("/proc/{}/task", child.id())).map_or(0, Iterator::count));
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    most
}

#[test]
fn a_time_limit_takes_all_the_cores_unless_threads_are_given() {
    let one = most_threads("--time-limit 1 --threads 1");
    assert_eq!(most_threads("--iterations 20000"), one);
    let has_more_cores = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(most_threads("--time-limit 1") > one, has_more_cores);
}
