//! The report, in a real browser. CHROMIUM names the program if it is not `chromium`.

use std::process::Command;

use serde_json::{Value, json};

use super::plans::{HOSTILE, day};
use crate::support::Folder;

fn chromium(folder: &Folder, page: &str, flags: &[&str]) -> String {
    let mut command = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    command.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]);
    command.args(["--disable-component-update", "--disable-sync", "--disable-quic"]).args(flags);
    // Chromium won't start as root with its sandbox.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.0.metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", folder.0.join("profile").display())).arg(folder.0.join(page));
    let output = command.current_dir(&folder.0).output().expect("`make test-tools` installs Chromium");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What report.js saw in a.html. The page must raise no error, request nothing, and fit the window.
fn visit(folder: &Folder, width: usize) -> Value {
    let script = format!("<script>{}</script></head>", include_str!("report.js"));
    folder.write("driven.html", folder.read("a.html").replacen("</head>", &script, 1));
    let page = chromium(folder, "driven.html", &["--dump-dom", &format!("--window-size={width},900")]);
    let bytes: Vec<u8> = page.split("SEEN").nth(1).unwrap().split(',').map(|x| x.trim().parse().unwrap()).collect();
    let seen: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!([&seen["errors"], &seen["requests"], &seen["foreign"]], [&json!([]), &json!(0), &json!(0)]);
    assert!(["whole", "picked"].iter().all(|state| seen[state]["overflow"].as_i64().unwrap() <= 0), "{seen:#}");
    assert_eq!((&seen["panned"], &seen["again"]), (&json!([10, 20]), &seen["whole"]));
    seen
}

fn has(value: &Value, text: &str) -> bool {
    value.as_array().unwrap().iter().any(|item| item.as_str().unwrap().contains(text))
}

#[test]
#[ignore = "needs Chromium; `make test` runs it"]
fn a_day_shows_on_a_phone_and_prints_a_page_for_each_driver() {
    let (folder, flags) = day();
    folder.ok(&format!("check {flags} --report a.html"));
    let seen = visit(&folder, 500);
    let (whole, picked) = (&seen["whole"], &seen["picked"]);
    assert_eq!((&seen["routes"], &whole["lanes"]), (&json!(["Anna", "=Bob"]), &json!(["Anna", "=Bob"])));
    assert_eq!([&whole["dots"], &whole["crosses"], &whole["depots"]], [&json!(3), &json!(1), &json!(["Yard"])]);
    assert!(["Driving", "Waiting", "Service", "Break"].iter().all(|bar| has(&whole["key"], bar)), "{whole}");
    assert!(whole["arrows"].as_u64().unwrap() >= 2 && seen["zoomed"]["dots"] == 0);
    assert!(has(&seen["unserved"], "Piano") && has(&seen["unserved"], "5000"), "{seen}");
    assert_eq!([&picked["dots"], &picked["crosses"]], [2, 0]);
    assert!(has(&picked["key"], "Window") && !has(&picked["lanes"], "Bob") && has(&picked["stops"], HOSTILE));
    assert!(has(&seen["found"], "O2"), "{seen}");

    chromium(&folder, "a.html", &["--print-to-pdf=a.pdf", "--no-pdf-header-footer"]);
    let text = Command::new("pdftotext").args(["a.pdf", "-"]).current_dir(&folder.0).output().unwrap().stdout;
    let text = String::from_utf8(text).unwrap();
    let [overview, anna, bob] = text.split_terminator('\x0c').collect::<Vec<_>>()[..] else { panic!("{text}") };
    assert!(overview.contains("Piano") && anna.starts_with("Anna") && bob.starts_with("=Bob"), "{text}");
    assert!(
        anna.contains("Bakery") && anna.contains("09:00") && !bob.contains("Bakery") && bob.contains("O3"),
        "{text}"
    );
}

#[test]
#[ignore = "needs Chromium; `make test` runs it"]
fn five_thousand_stops_make_a_small_page() {
    let folder = Folder::new();
    let rows: String = (0..=5000u64).map(|i| format!("O{i},{},{},1\n", i * i % 5003, i * 7919 % 4999)).collect();
    folder.write("a.csv", format!("id,x,y,service_time\n{rows}"));
    let plan = folder.json("solve a.csv --capacity 50 --method itp --tour hilbert --bound fast --report a.html");
    let (seen, page) = (visit(&folder, 1300), folder.read("a.html"));
    assert_eq!(seen["whole"]["dots"], 5000);
    assert_eq!(seen["picked"]["dots"], plan["routes"][0]["clients"].as_array().unwrap().len());
    assert!((1..500).contains(&seen["zoomed"]["dots"].as_u64().unwrap()) && has(&seen["found"], "O2"));
    assert!(seen["elements"].as_u64().unwrap() < 2500 && page.len() < 2_000_000 && !page.contains("://"));
    let percent = (plan["gap"].as_f64().unwrap() * 1e4).ceil() / 100.0;
    assert!(seen["proof"].as_str().unwrap().contains(&format!("between 0 and {percent}%")), "{}", seen["proof"]);
}

#[test]
#[ignore = "needs Chromium; `make test` runs it"]
fn a_matrix_alone_gets_a_sketch() {
    let folder = Folder::new();
    folder.ok("solve roads-stops.csv --matrix roads.csv --capacity 20 --iterations 100 -o a.html");
    let seen = visit(&folder, 1300);
    assert!(seen["whole"]["dots"] == 8 && seen["note"].as_str().unwrap().contains("no coordinates"), "{seen}");
}
