//! Labels in saved work: `null` for any symbol, `"word"`, `["S", null]`, or `{"chars": [["a", "z"]]}`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smol_str::SmolStr;

use super::{CharSet, Field, Label};

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Any,
    Plain(SmolStr),
    Structured(Vec<Field>),
    Text { chars: Vec<(char, char)> },
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.chars().filter(|_| self.is_text()), self.as_plain(), self.fields()) {
            (Some(set), ..) => Stored::Text { chars: set.ranges().collect() },
            (_, Some(text), _) => Stored::Plain(text.into()),
            (.., Some(fields)) => Stored::Structured(fields.to_vec()),
            _ => Stored::Any,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Stored::deserialize(deserializer)? {
            Stored::Any => Self::ANY,
            Stored::Plain(text) => Self::plain(&text),
            Stored::Structured(fields) => Self::with_fields(fields),
            Stored::Text { chars } => {
                let ranges = chars.into_iter().filter(|range| range.0 <= range.1);
                Self::class(CharSet::of_codes(ranges.map(|(first, last)| (first.into(), last.into()))))
                    .ok_or_else(|| D::Error::custom("a class without characters"))?
            }
        })
    }
}
