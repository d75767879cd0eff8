//! One HTML page that needs no other file. The plan is JSON inside it, from which its scripts build all that is seen.

mod axis;
mod data;
mod plain;

use std::io::{self, Write};

use super::itinerary::Itinerary;
use super::view::View;
use crate::sort::Sort;
use plain::Escaped;

/// The most clients for a report.
pub const REPORT_CLIENTS: usize = 100_000;

const STYLES: [&str; 3] = [include_str!("page.css"), include_str!("phone.css"), include_str!("print.css")];
const BODY: &str = include_str!("body.html");
/// They share one scope, and each uses only those before it.
const SCRIPTS: [&str; 18] = [
    include_str!("dom.js"),
    include_str!("plan.js"),
    include_str!("list.js"),
    include_str!("tip.js"),
    include_str!("ticks.js"),
    include_str!("table.js"),
    include_str!("stops.js"),
    include_str!("search.js"),
    include_str!("camera.js"),
    include_str!("labels.js"),
    include_str!("lines.js"),
    include_str!("discs.js"),
    include_str!("map.js"),
    include_str!("viewport.js"),
    include_str!("timeline.js"),
    include_str!("summary.js"),
    include_str!("print.js"),
    include_str!("page.js"),
];

/// The policy makes the browser refuse any request. The script hides the plain list while the page loads; a browser
/// that is too old for the other scripts then shows it.
const HEAD: &str = r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="format-detection" content="telephone=no">
<link rel="icon" href="data:,">
<script>
document.documentElement.className = "loading";
addEventListener("DOMContentLoaded", function () { document.documentElement.className = "" });
</script>
"#;

/// The whole plan.
pub fn report(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let mut routes: Vec<Itinerary> = view.itineraries().collect();
    routes.order_by_key(|route| natural_key(&route.name()));
    let (title, styles) = (view.title(), STYLES.join("\n"));
    writeln!(out, "{HEAD}<title>{}</title>\n<style>\n{styles}</style>\n</head>\n<body>", Escaped(&title))?;
    plain::write(out, view, &routes)?;
    writeln!(out, "<template id=\"page\">\n{BODY}</template>")?;
    // With no "<" in it, nothing can end the element early.
    let plan = data::plan(view, &routes).to_string().replace('<', "\\u003c");
    writeln!(out, "<script id=\"plan\" type=\"application/json\">{plan}</script>")?;
    writeln!(out, "<script>\n\"use strict\";\n{}</script>\n</body>\n</html>", SCRIPTS.join("\n"))
}

/// Sorts names as people do, with "van 3" before "Van 10".
fn natural_key(name: &str) -> Vec<u8> {
    let name = name.to_lowercase();
    let padded = |run: &[u8]| {
        let zeros = if run[0].is_ascii_digit() { 20_usize.saturating_sub(run.len()) } else { 0 };
        [&b"0".repeat(zeros), run].concat()
    };
    name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).flat_map(padded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_by_their_value() {
        let mut names = ["Van 10", "van 3", "2", "14", "Émile", "van 3-10", "van 3-9", "bike", "007"];
        names.sort_by_key(|name| natural_key(name));
        assert_eq!(names, ["2", "007", "14", "bike", "van 3", "van 3-9", "van 3-10", "Van 10", "Émile"]);
    }
}
