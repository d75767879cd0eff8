//! The names of a fleet's vehicles and skills, as orders refer to them.

use std::collections::HashMap;

use super::moments::is_open;
use crate::labels::{Labels, TypeLabels, VehicleId};
use tourcut::VehicleType;

/// The items of a list such as "fridge; tail lift".
pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([',', ';', '|', '/', '+', '\n']).map(str::trim).filter(|item| !is_open(item))
}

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

/// The numbers of a cell's skills. New ones are added to `labels`.
pub(super) fn skills(cell: &str, labels: &mut Labels) -> Vec<u32> {
    let number = |name: &str| {
        let wanted = letters(name);
        labels.skills.iter().position(|known| letters(known) == wanted).unwrap_or_else(|| {
            labels.skills.push(name.into());
            labels.skills.len() - 1
        }) as u32
    };
    let mut skills: Vec<_> = items(cell).map(number).collect();
    skills.sort_unstable();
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
    pub fn add(
        &mut self,
        kind: VehicleType,
        [id, class]: [&str; 2],
        may_join: bool,
        types: &mut Vec<VehicleType>,
        labels: &mut Labels,
    ) {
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
            self.vehicles.insert(id.to_lowercase(), (at as u32, labels.types[at].vehicles.len() as u32));
            labels.types[at].vehicles.push(VehicleId::Text(id.into()));
        }
        for name in [id, class].into_iter().filter(|name| !name.is_empty()) {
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
