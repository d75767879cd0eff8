//! Links that start a phone's navigation, or dial. The input's text enters them only encoded, or as digits.

use std::fmt::Write as _;
use std::ops::Range;

use super::itinerary::Row;
use super::tables::Content;
use super::view::View;
use crate::CarriedKind;

/// It opens the app Google Maps where that is installed, and otherwise its site.
const DIRECTIONS: &str = "https://www.google.com/maps/dir/?api=1&destination=";
/// The longest link that Google Maps takes. Excel takes a little more.
const LONGEST: usize = 2048;

/// Directions to a stop, by its latitude and longitude or else by its address.
pub(super) fn navigation(view: &View<'_>, row: &Row) -> Option<String> {
    let (input, carried) = (view.input, &view.input.sheet().carried);
    let destination = if input.is_on_globe() {
        view.degrees(row.place?).map(|degrees| format!("{degrees:.6}")).join(",")
    } else {
        let node = row.node?;
        let addresses = carried.columns.iter().enumerate().filter(|(_, column)| column.1 == CarriedKind::Address);
        let parts = addresses.flat_map(|(column, _)| carried.cell(node, column).lines()).map(str::trim);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    };
    let mut link = DIRECTIONS.to_owned();
    for byte in destination.bytes() {
        _ = match byte.is_ascii_alphanumeric() || b"-._~,".contains(&byte) {
            true => link.write_char(byte.into()),
            false => write!(link, "%{byte:02X}"),
        };
    }
    (!destination.is_empty() && link.len() <= LONGEST).then_some(link)
}

/// Where a cell has phone numbers, each with its `tel:` link.
pub(super) fn calls(text: &str, content: Content) -> Vec<(Range<usize>, String)> {
    let (mut calls, mut at) = (Vec::new(), 0);
    if !matches!(content, Content::Phone | Content::Name | Content::Text) {
        return calls;
    }
    while let Some(offset) = text[at..].find(|c: char| c.is_ascii_digit() || c == '+' || c == '(') {
        let start = at + offset;
        let mut number = number_at(&text[start..]);
        at = start + number.len().max(1);
        if !number.contains(')') {
            number = number.trim_start_matches('(');
        }
        // The 0 of "+44 (0)20 …" is dialled only from within the country.
        let dialled = if number.contains('+') { number.replace("(0)", "") } else { number.into() };
        let dialled: String = dialled.chars().filter(|&c| c.is_ascii_digit() || c == '+').collect();
        let is_phone = match content {
            Content::Phone => (5..=15).contains(&digits(&dialled)),
            _ => is_written_as_phone(number) && !text[..start].ends_with(|c: char| c.is_alphanumeric() || c == '-'),
        };
        if is_phone {
            calls.push((at - number.len()..at, format!("tel:{dialled}")));
        }
    }
    calls
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

/// The groups of digits that the text starts with.
fn number_at(text: &str) -> &str {
    let (mut end, mut count) = (0, 0);
    for (at, c) in text.char_indices() {
        match c {
            '0'..='9' => {
                count += 1;
                // A group that runs into a word, as in "2nd floor", is no part of it. An "x" starts an extension.
                if !text[at + 1..].starts_with(|c: char| c.is_alphanumeric() && !matches!(c, 'x' | 'X')) {
                    end = at + 1;
                }
            }
            '+' if count == 0 && !text[..at].contains('+') => {}
            // These follow an area code. After a whole number, they start the next or a remark.
            '/' | '(' if count < 7 => {}
            ' ' | '\u{a0}' | '-' | '–' | '.' | ')' => {}
            _ => break,
        }
    }
    &text[..end]
}

/// Whether a number in a note is unlike a date, an amount or a reference: "+44 7700 900123", or "07700 900123".
fn is_written_as_phone(number: &str) -> bool {
    if number.contains('+') {
        return (8..=15).contains(&digits(number));
    }
    let is_grouped = digits(number) < number.len() && !number.contains(['.', '/']) && number.matches('-').count() < 2;
    number.starts_with(['0', '(']) && (10..=12).contains(&digits(number)) && is_grouped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str, content: Content) -> String {
        let call = |(range, link): (Range<usize>, String)| format!("[{}]{link}", &text[range]);
        calls(text, content).into_iter().map(call).collect()
    }

    #[test]
    fn a_column_of_phones_dials_as_it_is_typed() {
        let cases = [
            ("07700900123", "[07700900123]tel:07700900123"),
            ("+44 (0)20 7946 0123", "[+44 (0)20 7946 0123]tel:+442079460123"),
            ("(+31) 6-12345678", "[(+31) 6-12345678]tel:+31612345678"),
            ("(555) 010-4567x12", "[(555) 010-4567]tel:5550104567"),
            ("030/1234567", "[030/1234567]tel:0301234567"),
            ("555-0100 / 555-0199", "[555-0100]tel:5550100[555-0199]tel:5550199"),
            ("Zoë (01.23.45.67.89), 2nd floor", "[01.23.45.67.89]tel:0123456789"),
            ("07700 900123 2nd floor", "[07700 900123]tel:07700900123"),
            ("07700 900123 (9-5)", "[07700 900123]tel:07700900123"),
            ("07700900123\";*21*#<b>", "[07700900123]tel:07700900123"),
            ("07700900123 07700900456", ""),
            ("4.47701E+11", ""),
            ("none (", ""),
        ];
        cases.iter().for_each(|(text, calls)| assert_eq!(found(text, Content::Phone), *calls));
    }

    #[test]
    fn a_note_dials_only_what_is_written_as_a_phone() {
        assert_eq!(found("Call 07700 900123 first", Content::Text), "[07700 900123]tel:07700900123");
        assert_eq!(found("Ann, +31612345678.", Content::Text), "[+31612345678]tel:+31612345678");
        for text in ["0012345678", "01-07-2030 10:00", "01.07.2030 10:00", "PO-0123 456789", "1 200 000 000", "+5 kg"] {
            assert_eq!(found(text, Content::Text), "", "{text}");
        }
        assert_eq!(found("+31612345678", Content::Id), "");
    }
}
