//! The names of a fleet's vehicles and skills, as orders refer to them.

use std::collections::HashMap;

use super::words::{items, yes_or_no};
use crate::dataset::Dataset;
use crate::labels::{Labels, TypeLabels, VehicleId};
use crate::sort::Sort;
use tourcut::VehicleType;

/// A name without what people and programs spell differently: letter case, punctuation, accents and width.
fn letters(name: &str) -> String {
    const ACCENTED: &str = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿ";
    const BARE: &[u8] = b"aaaaaaceeeeiiiinooooouuuuyy";
    let fold = |c: char| match c {
        'ａ'..='ｚ' | '０'..='９' => char::from((c as u32 - 0xfee0) as u8),
        _ => ACCENTED.chars().position(|accented| accented == c).map_or(c, |at| BARE[at].into()),
    };
    let is_kept = |c: &char| !(c.is_whitespace() || "-_.'".contains(*c) || ('\u{300}'..='\u{36f}').contains(c));
    name.to_lowercase().chars().map(fold).filter(is_kept).collect()
}

/// The number of a name among those that are `known`. A new one is added.
pub(super) fn number_of(name: &str, known: &mut Vec<String>) -> u32 {
    let wanted = letters(name);
    let found = known
        .iter()
        .position(|other| other == name)
        .or_else(|| known.iter().position(|other| letters(other) == wanted));
    found.unwrap_or_else(|| {
        known.push(name.into());
        known.len() - 1
    }) as u32
}

/// The numbers of a cell's skills. New ones are added to `labels`.
pub(super) fn skills(cell: &str, labels: &mut Labels) -> Vec<u32> {
    let mut skills: Vec<_> = items(cell)
        .filter(|item| yes_or_no(item) != Some(false) || *item == "0")
        .map(|name| number_of(name, &mut labels.skills))
        .collect();
    skills.order();
    skills.dedup();
    skills
}

/// Finds vehicles and types by their names, in small letters.
#[derive(Default)]
pub(super) struct Roster {
    vehicles: HashMap<String, (u32, u32)>,
    types: HashMap<String, Vec<u32>>,
}

impl Roster {
    /// Adds a row of the fleet. If it `may_join`, a single vehicle joins a type of single ones that are just like it,
    /// since the search is faster with few types.
    pub fn add<'a>(
        &mut self,
        kind: VehicleType,
        [id, class]: [&'a str; 2],
        aliases: impl Iterator<Item = &'a str>,
        may_join: bool,
        data: &mut Dataset,
    ) {
        let (Dataset { types, labels, .. }, names): (_, Vec<_>) = (data, [id].into_iter().chain(aliases).collect());
        let is_single = kind.count == Some(1);
        let is_alike = |at: &usize| {
            let (other, names) = (&types[*at], &labels.types[*at]);
            !names.vehicles.is_empty()
                && (class.is_empty() || names.name == class)
                && VehicleType { count: kind.count, ..other.clone() } == kind
        };
        let at = match (0..types.len()).filter(|_| may_join && is_single).find(is_alike) {
            Some(at) => {
                types[at].count = types[at].count.map(|count| count + 1);
                if class.is_empty() {
                    labels.types[at].name.clear();
                }
                at
            }
            None => {
                let name = if is_single && !class.is_empty() { class } else { id };
                labels.types.push(TypeLabels { name: name.into(), vehicles: Vec::new() });
                types.push(kind);
                types.len() - 1
            }
        };
        if is_single {
            let vehicle = (at as u32, labels.types[at].vehicles.len() as u32);
            self.vehicles.insert(id.to_lowercase(), vehicle);
            names.iter().for_each(|name| _ = self.vehicles.entry(name.to_lowercase()).or_insert(vehicle));
            labels.types[at].vehicles.push(VehicleId::Text(id.into()));
        }
        for name in names.into_iter().chain([class]).filter(|name| !name.is_empty()) {
            let known = self.types.entry(name.to_lowercase()).or_default();
            known.extend((!known.contains(&(at as u32))).then_some(at as u32));
        }
    }

    pub fn vehicle(&self, name: &str, labels: &Labels) -> Option<(u32, u32)> {
        let numbered = || labels.find_vehicle(name).map(|(kind, number)| (kind as u32, number as u32));
        self.vehicles.get(&name.to_lowercase()).copied().or_else(numbered)
    }

    pub fn types(&self, name: &str) -> Option<&[u32]> {
        self.types.get(&name.to_lowercase()).map(Vec::as_slice)
    }
}
