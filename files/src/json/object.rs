//! JSON objects as structs that are both read and written. Every field is optional, and null is as absent.

use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::values::Checked;
use crate::error::quoted;

/// Declares such structs. A field that has `= check` is read by that function of [`super::values`]. After a struct's
/// name stands the function that judges each key that it has no field for.
macro_rules! objects {
    ($($(#[$doc:meta])* $name:ident $(<$life:lifetime>)?: $judge:path {
        $($(#[$field_doc:meta])* $field:ident: $kind:ty $(= $check:expr)?,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Default, serde::Serialize)]
        pub(crate) struct $name $(<$life>)? {
            $($(#[$field_doc])* #[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$kind>,)*
        }

        impl $(<$life>)? $crate::json::object::Object for $name $(<$life>)? {
            const KEYS: &'static [&'static str] = &[$($crate::json::object::key(stringify!($field))),*];
            const JUDGE: $crate::json::object::Judge = $judge;

            fn is_empty(&self) -> bool {
                $(self.$field.is_none())&&*
            }

            fn read<'de, A: serde::de::MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<bool, A::Error> {
                $(if key == $crate::json::object::key(stringify!($field)) {
                    self.$field = objects!(@value map $($check)?);
                    return Ok(self.$field.is_some());
                })*
                Ok(false)
            }
        }

        impl<'de $(, $life)?> serde::Deserialize<'de> for $name $(<$life>)? {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_map($crate::json::object::Fields(Self::default()))
            }
        }
    )*};
    (@value $map:ident) => { $map.next_value()? };
    (@value $map:ident $check:expr) => { $map.next_value_seed($crate::json::object::Leaf(&$check))? };
}
pub(crate) use objects;

/// A field's key, from its name in Rust.
pub(crate) const fn key(name: &'static str) -> &'static str {
    if let [b'r', b'#', ..] = name.as_bytes() { name.split_at(2).1 } else { name }
}

/// Is given an unknown key, the object's own keys and those among them that it lacks. It may refuse the key.
pub(crate) type Judge = fn(&str, &[&'static str], &[&'static str]) -> Checked<()>;

/// For an object that may hold anything else.
pub(crate) fn open(_: &str, _: &[&str], _: &[&str]) -> Checked<()> {
    Ok(())
}

/// For an object that holds nothing else.
pub(crate) fn closed(key: &str, keys: &[&'static str], _: &[&'static str]) -> Checked<()> {
    Err(match near_miss(key, keys) {
        Some(right) => misnamed(key, right),
        None => format!("has the unknown field {}; its fields are {}", quoted(key), keys.join(", ")),
    })
}

pub(crate) fn misnamed(key: &str, right: &str) -> String {
    format!("has {}, which would not be read; write it as {right}, or remove it", quoted(key))
}

/// A key in small letters, with nothing between its words, and in the singular.
pub(crate) fn stem(key: &str) -> String {
    key.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "").trim_end_matches('s').into()
}

/// The one of `keys` that `key` is with another spelling, or with one letter missing, added, changed or swapped.
pub(crate) fn near_miss(key: &str, keys: &[&'static str]) -> Option<&'static str> {
    let typed = stem(key).into_bytes();
    keys.iter().copied().find(|right| {
        let right = stem(right).into_bytes();
        let same = typed.iter().zip(&right).take_while(|(a, b)| a == b).count();
        let (a, b) = (&typed[same..], &right[same..]);
        let is_swap = matches!((a, b), ([w, x, rest @ ..], [y, z, other @ ..]) if (w, x, rest) == (z, y, other));
        let is_slip = a.get(1..) == Some(b) || b.get(1..) == Some(a) || (a.get(1..) == b.get(1..) && right.len() > 5);
        a == b || (right.len() > 4 && (is_swap || is_slip))
    })
}

/// What [`objects`] declares.
pub(crate) trait Object {
    const KEYS: &'static [&'static str];
    const JUDGE: Judge;

    /// Whether it has no field at all.
    fn is_empty(&self) -> bool;

    /// Reads the value of one of its keys, and tells whether that is not null.
    fn read<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<bool, A::Error>;
}

/// Fills an object's fields.
pub(crate) struct Fields<T>(pub T);

impl<'de, T: Object> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<T, A::Error> {
        let (mut seen, mut given, mut others) = (0_u64, 0_u64, Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            match T::KEYS.iter().position(|own| *own == key) {
                Some(at) if seen >> at & 1 == 1 => return Err(twice(&key)),
                Some(at) => (seen, given) = (seen | 1 << at, given | u64::from(self.0.read(&key, &mut map)?) << at),
                None => others.extend(map.next_value::<Option<IgnoredAny>>()?.map(|_| key)),
            }
        }
        if !others.is_empty() {
            let lacking: Vec<_> = (0..T::KEYS.len()).filter(|at| given >> at & 1 == 0).map(|at| T::KEYS[at]).collect();
            others.iter().try_for_each(|key| T::JUDGE(key, T::KEYS, &lacking)).map_err(A::Error::custom)?;
        }
        Ok(self.0)
    }
}

fn twice<E: Error>(key: &str) -> E {
    E::custom(format_args!("has the key {} twice", quoted(key)))
}

/// Reads a small value whole, and checks it. Null is as absent, unless the check takes it.
pub(crate) struct Leaf<'a, T>(pub &'a dyn Fn(&Value) -> Checked<T>);

impl<'de, T> DeserializeSeed<'de> for Leaf<'_, T> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<T>, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Null => Ok(self.0(&Value::Null).ok()),
            value => self.0(&value).map(Some).map_err(D::Error::custom),
        }
    }
}

/// An object with any keys, in their order.
pub(crate) struct Entries<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

struct EntriesVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
    type Value = Entries<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
        let (mut entries, mut seen) = (Vec::new(), std::collections::HashSet::new());
        while let Some((key, value)) = map.next_entry::<String, Option<T>>()? {
            if !seen.insert(key.clone()) {
                return Err(twice(&key));
            }
            entries.extend(value.map(|value| (key, value)));
        }
        Ok(Entries(entries))
    }
}
