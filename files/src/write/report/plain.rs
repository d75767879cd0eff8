//! The plan as plain HTML, for where scripts don't run, as in a mail preview.

use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, Write};

use super::super::itinerary::{Itinerary, Row};
use super::super::tables::{self, Column, Content};
use super::super::view::View;
use super::super::{links, notices, summary};

/// A browser must read these rows before it shows the page, so a larger plan lists only its first ones.
const MOST_ROWS: usize = 5_000;
/// What stands on each line under a stop's name.
const LINES: [&[Content]; 4] = [
    &[Content::Address],
    &[Content::Time, Content::Window, Content::Id, Content::Amount],
    &[Content::Remark],
    &[Content::Name, Content::Phone, Content::Text],
];

/// Text that can't become markup.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '<' | '>' | '&' | '"' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

pub(super) fn write(out: &mut dyn Write, view: &View<'_>, routes: &[Itinerary]) -> io::Result<()> {
    writeln!(out, "<div id=\"plain\">\n<h1>{}</h1>", Escaped(&view.title()))?;
    let total = |total: summary::Total| format!("{}: {}", total.name, view.units.show(&total.value));
    let totals = summary::totals(view).into_iter().map(total).collect::<Vec<_>>().join(" · ");
    let advice = "Open this file in a browser for the map, the timeline and the search.".to_owned();
    for line in [&totals].into_iter().chain(&notices::notices(view)).chain(view.faults).chain([&advice]) {
        writeln!(out, "<p>{}</p>", Escaped(line))?;
    }

    let mut room = MOST_ROWS;
    let mut take = |count: usize| {
        let taken = count.min(room);
        room -= taken;
        taken
    };
    let listed: Vec<_> = routes.iter().map(|route| (route, take(route.rows.len()))).filter(|x| x.1 > 0).collect();
    let unserved = take(view.unserved.len());
    for (route, _) in &listed {
        writeln!(out, "<a href=\"#route-{}\">{}</a>", route.number, Escaped(&route.name()))?;
    }
    let columns = tables::stop_details(view);
    for &(route, count) in &listed {
        writeln!(out, "<h2 id=\"route-{}\">{}</h2>", route.number, Escaped(&route.name()))?;
        writeln!(out, "<p>{}</p>", Escaped(&tables::facts(view, route)))?;
        list(out, view, &columns, &route.rows[..count])?;
    }
    if unserved > 0 {
        writeln!(out, "<h2>Not served</h2>")?;
        list(out, view, &tables::unserved(view), &view.unserved[..unserved])?;
    }
    if routes.iter().map(|route| route.rows.len()).sum::<usize>() + view.unserved.len() > MOST_ROWS {
        writeln!(out, "<p><b>The list stops here, after {MOST_ROWS} rows. A browser shows the rest.</b></p>")?;
    }
    writeln!(out, "</div>")
}

fn list(out: &mut dyn Write, view: &View<'_>, columns: &[Column<'_, Row>], rows: &[Row]) -> io::Result<()> {
    writeln!(out, "<ul>")?;
    for row in rows {
        let label = view.label(row);
        match row.number {
            0 => write!(out, "<li><b>{}</b>", Escaped(&label))?,
            number => write!(out, "<li><label><input type=checkbox> <b>{number}. {}</b></label>", Escaped(&label))?,
        }
        for line in LINES {
            let mut separator = "<br>";
            for column in columns.iter().filter(|column| line.contains(&column.content)) {
                let text = view.units.show(&(column.cell)(row));
                if !text.is_empty() && (text != label || !matches!(column.content, Content::Id | Content::Name)) {
                    write!(out, "{}", std::mem::replace(&mut separator, " · "))?;
                    field(out, column, &text)?;
                }
            }
        }
        if let Some(link) = links::navigation(view, row) {
            write!(out, "<br><a href=\"{}\" target=_blank rel=noreferrer>Navigate</a>", Escaped(&link))?;
        }
        writeln!(out, "</li>")?;
    }
    writeln!(out, "</ul>")
}

/// A cell, in which phone numbers dial.
fn field(out: &mut dyn Write, column: &Column<'_, Row>, text: &str) -> io::Result<()> {
    if !matches!(column.content, Content::Address | Content::Remark) {
        write!(out, "{}: ", Escaped(&column.name))?;
    }
    let mut written = 0;
    for (range, link) in links::calls(text, column.content) {
        let before = &text[std::mem::replace(&mut written, range.end)..range.start];
        write!(out, "{}<a href=\"{link}\">{}</a>", Escaped(before), Escaped(&text[range]))?;
    }
    write!(out, "{}", Escaped(&text[written..]))
}
