//! Maps, which give a value for each of their keys and keep the keys in the order in which they came.

use indexmap::IndexMap;
use num_bigint::BigInt;

use crate::automaton::deeper;
use crate::error::{Error, Result};
use crate::script::{Number, Value};
use crate::symbol::{Word, quoted};

/// A value in the form by which a map looks it up. Two keys are the same exactly if `==` holds between their values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Truth(bool),
    Whole(BigInt),
    /// A string, or text as the string of its words.
    String(Word),
    List(Vec<Key>),
}

/// The most items and symbols that one key may have. Lists can share their parts, so a small value can stand for a key
/// that would fill all memory. It is a round figure.
const LARGEST_KEY: usize = 1_000_000;

impl Key {
    pub fn of(value: &Value) -> Result<Self> {
        Self::of_size(value, &mut 0)
    }

    /// Like [`Self::of`], but also adds the key's items and symbols to `size`.
    fn of_size(value: &Value, size: &mut usize) -> Result<Self> {
        let key = match value {
            Value::Truth(truth) => Self::Truth(*truth),
            Value::Number(Number::Whole(whole)) => Self::Whole(whole.clone()),
            Value::Text(text, _) => Self::String(Word::from_text(text)),
            Value::Word(word) => Self::String((**word).clone()),
            Value::List(items, _) => {
                Self::List(items.iter().map(|item| deeper(|| Self::of_size(item, size))).collect::<Result<_>>()?)
            }
            _ => return Err(value.unexpected("text, a string, a whole number, a truth value or a list of these")),
        };
        *size += if let Self::String(word) = &key { 1 + word.0.len() } else { 1 };
        if *size > LARGEST_KEY {
            return Err(Error::limit(format!("a key may have at most {LARGEST_KEY} items and symbols")));
        }
        Ok(key)
    }
}

/// The contents of a script's map.
#[derive(Clone, Default)]
pub(crate) struct Map {
    /// Each key as it was written, with its value.
    entries: IndexMap<Key, (Value, Value)>,
    /// An upper bound on the depth of the keys and values. It does not fall when a deep value is replaced.
    deepest: usize,
}

impl Map {
    /// The map with these keys and values. Of two entries with one key, the later value stays.
    pub fn of(entries: impl IntoIterator<Item = (Value, Value)>) -> Result<Self> {
        let mut map = Self::default();
        for (key, value) in entries {
            map.insert(key, value)?;
        }
        Ok(map)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// How deeply values are nested in the map: 1 if it holds no list and no other map.
    pub fn depth(&self) -> usize {
        1 + self.deepest
    }

    pub fn entries(&self) -> impl Iterator<Item = &(Value, Value)> {
        self.entries.values()
    }

    pub fn get(&self, key: &Value) -> Result<Option<&Value>> {
        Ok(self.entries.get(&Key::of(key)?).map(|(_, value)| value))
    }

    /// The value of `key`. It is an error, which suggests a similar key, if there is none.
    pub fn value_of(&self, key: &Value) -> Result<&Value> {
        self.get(key)?.ok_or_else(|| {
            if let Value::Word(word) = key
                && let Some(text) = word.as_text().filter(|_| word.0.len() > 1)
            {
                let error = Error::input(format!("the map has no key `chars({})`", quoted(&text, '"')));
                return error.hint("a string of characters differs from the text that it spells, which is `text(s)`");
            }
            let error = Error::input(format!("the map has no key {}", key.brief()));
            let known = self.entries().filter_map(|(known, _)| known.to_text().ok());
            let error = if let Ok(text) = key.to_text() { error.suggest(text, known) } else { error };
            error.hint("`keys(m)` lists the keys, `k in m` tests one, and `get(m, k, default)` never fails")
        })
    }

    pub fn insert(&mut self, key: Value, value: Value) -> Result<()> {
        let slot = self.entries.entry(Key::of(&key)?);
        self.deepest = self.deepest.max(key.depth()).max(value.depth());
        slot.or_insert((key, Value::Nothing)).1 = value;
        Ok(())
    }
}

impl From<Map> for Value {
    fn from(map: Map) -> Self {
        Self::Map(map.into())
    }
}
