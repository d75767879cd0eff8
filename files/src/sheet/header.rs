//! A column's header: its name, its words and its unit.

use crate::error::quoted;
use crate::units::Unit;

/// Words at the end of a name that are dropped, whether or not they are a [`Unit`].
const SUFFIXES: &str = "kg g t tons tonnes lb lbs l m3 m km mi s sec secs seconds min mins minutes h hours deg degrees \
                        dd wgs84 units pcs pallets in";

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// As written.
    pub text: String,
    /// As [`plain`] spells it.
    pub name: String,
    /// In small letters, parted at punctuation and at the capitals of "camelCase".
    pub words: Vec<String>,
    pub unit: Option<Unit>,
}

pub(super) fn lists(names: &str, name: &str) -> bool {
    !name.is_empty() && names.split(' ').any(|listed| listed == name)
}

/// A column's name in small letters and digits alone, without its unit: "Service time (min)" is "servicetime".
pub(super) fn plain(name: &str) -> String {
    let name = name.split(['(', '[', '（']).next().unwrap_or_default().to_lowercase();
    let mut words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    while words.len() > 1 && words.pop_if(|word| lists(SUFFIXES, word)).is_some() {}
    words.concat()
}

impl Header {
    pub fn new(text: &str) -> Self {
        let (mut spaced, mut after_small) = (String::new(), false);
        for c in text.chars() {
            spaced.extend((after_small && c.is_uppercase()).then_some(' '));
            spaced.extend(c.to_lowercase());
            after_small = c.is_lowercase();
        }
        let words: Vec<String> =
            spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(Into::into).collect();
        let last_two = words.last_chunk().map(|[above, below]| format!("{above}/{below}"));
        let bracketed =
            spaced.split(['(', ')', '[', ']', '（', '）']).nth(1).map(|inner| inner.trim().trim_end_matches('.'));
        // One letter alone is more likely a name than a unit.
        let last = words.last().filter(|last| words.len() > 1 || last.len() > 1);
        let unit =
            [bracketed, last_two.as_deref(), last.map(String::as_str)].into_iter().flatten().find_map(Unit::parse);
        Self { text: text.into(), name: plain(text), words, unit }
    }

    pub fn has(&self, words: &str) -> bool {
        self.words.iter().any(|word| lists(words, word))
    }

    /// Its words run together, but for its unit, its digits and the words to `drop`.
    pub fn stem(&self, drop: &str) -> String {
        let kept = self.words.iter().filter(|word| Unit::parse(word).is_none() && !lists(drop, word) && *word != "in");
        kept.flat_map(|word| word.chars()).filter(|c| !c.is_ascii_digit()).collect()
    }

    /// Whether a flag means this column: by its text, letter case and punctuation aside.
    pub fn is_called(&self, wanted: &str) -> bool {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        self.text == wanted || (!self.words.is_empty() && letters(&self.text) == letters(wanted))
    }

    pub fn quoted(&self) -> String {
        quoted(&self.text)
    }
}
