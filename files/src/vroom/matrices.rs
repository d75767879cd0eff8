//! The matrices of each profile.

use crate::dataset::DEFAULT_PROFILE;
use crate::error::Result;
use crate::number;
use crate::tree::{Field, Object, Value, fault};
use tourcut::limits;

/// A matrix that is not given is empty.
#[derive(Default)]
pub(super) struct Profile {
    pub name: String,
    pub place: String,
    pub durations: Vec<f64>,
    pub distances: Vec<f64>,
    pub costs: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Matrices {
    pub profiles: Vec<Profile>,
    /// The rows of each, and the place of the first.
    pub size: Option<(usize, String)>,
}

pub(super) fn read(top: &mut Object) -> Result<Matrices> {
    let mut all = Matrices::default();
    if let Some(field) = top.take("matrix") {
        if top.has("matrices") {
            return Err(fault("matrix", "is the old form of matrices.car.durations, and can't stand beside matrices"));
        }
        let durations = all.matrix(field)?;
        all.profiles.push(Profile {
            name: DEFAULT_PROFILE.into(),
            place: "matrices.car".into(),
            durations,
            ..Profile::default()
        });
    }
    for (name, field) in top.or_default("matrices", Field::object)?.entries() {
        let mut object = field.object()?;
        let [durations, distances, costs] =
            ["durations", "distances", "costs"].map(|key| object.or_default(key, |field| all.matrix(field)));
        let place = object.place.clone();
        all.profiles.push(Profile { name, place, durations: durations?, distances: distances?, costs: costs? });
        object.finish()?;
    }
    Ok(all)
}

impl Matrices {
    /// Null forbids an arc, as routing engines write it.
    fn matrix(&mut self, field: Field) -> Result<Vec<f64>> {
        let (place, rows) = (field.place.clone(), field.items()?);
        let size = rows.len();
        if !(1..=limits::MATRIX_NODES).contains(&size) {
            return Err(fault(
                &place,
                format_args!("has {size} rows; it must have from 1 to {}", limits::MATRIX_NODES),
            ));
        }
        let (expected, first) = self.size.get_or_insert_with(|| (size, place.clone()));
        if size != *expected {
            return Err(fault(&place, format_args!("has {size} rows, but {first} has {expected}")));
        }
        let mut values = Vec::new();
        for row in rows {
            let is_entry = |&value: &f64| value.is_nan() || number::is_matrix_entry(value);
            let (row_place, entries) = (
                row.place.clone(),
                match row.value {
                    Value::Numbers(numbers) if numbers.iter().all(is_entry) => numbers,
                    _ => row.each(Field::limit)?,
                },
            );
            if entries.len() != size {
                return Err(fault(
                    &row_place,
                    format_args!("has {} numbers, but the matrix has {size} rows", entries.len()),
                ));
            }
            number::make_room(&mut values, size, size * size)?;
            values.extend(entries.into_iter().map(|value| if value.is_nan() { f64::INFINITY } else { value }));
        }
        Ok(values)
    }
}
