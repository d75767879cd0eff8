//! The place of a fault in JSON. Each list and object notes its step as the fault passes through it, so a file with
//! none pays nothing. Following the place all along would add a third to the time that a matrix takes.

use std::cell::RefCell;
use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

thread_local! {
    /// serde's errors have no room for it.
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// The place of the last fault, which is then forgotten.
pub(super) fn take() -> String {
    PLACE.take()
}

#[cold]
fn prepend(step: fmt::Arguments<'_>) {
    PLACE.with_borrow_mut(|place| place.insert_str(0, &step.to_string()));
}

/// Notes that a fault lies in this element of a list.
#[inline(always)]
pub(super) fn at_index<T, E>(index: usize, outcome: Result<T, E>) -> Result<T, E> {
    if outcome.is_err() {
        prepend(format_args!("[{index}]"));
    }
    outcome
}

/// Notes that a fault lies under this key of an object.
pub(super) fn at_key<T, E>(key: &str, outcome: Result<T, E>) -> Result<T, E> {
    outcome.inspect_err(|_| prepend(format_args!(".{key}")))
}

/// A list whose faults have their index.
pub(crate) struct List<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = at_index(self.0.len(), items.next_element())? {
            self.0.push(item);
        }
        Ok(self)
    }
}

/// A struct that derives its reading, and whose faults have their key.
pub(crate) struct Keyed<T>(pub T);

impl<'de, T: Deserialize<'de>> Keyed<T> {
    pub fn of<A: MapAccess<'de>>(map: A) -> Result<Self, A::Error> {
        T::deserialize(MapAccessDeserializer::new(Keys(map, String::new()))).map(Self)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Keyed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(KeyedVisitor(PhantomData))
    }
}

struct KeyedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for KeyedVisitor<T> {
    type Value = Keyed<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Keyed<T>, A::Error> {
        Keyed::of(map)
    }
}

/// An object's entries, and the last key.
struct Keys<A>(A, String);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Keys<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        let Some(key) = self.0.next_key()? else { return Ok(None) };
        self.1 = key;
        seed.deserialize(StrDeserializer::new(&self.1)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        at_key(&self.1, self.0.next_value_seed(seed))
    }
}
