//! The values that have items: lists, strings, maps and comparisons. This file lists, picks and replaces those items.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use num_traits::{Signed, ToPrimitive};

use super::records;
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result};
use crate::script::{Number, Value};
use crate::symbol::Word;

/// The hint for square brackets that were probably meant to group, as they do in foma.
const BRACKETS_HINT: &str = "square brackets make and index lists; round ones group";

impl Value {
    /// What a loop goes through: the items of a list, the symbols of a string, the keys of a map, or the rows of a
    /// comparison.
    pub fn items(&self, budget: &Budget) -> Result<Cow<'_, [Self]>> {
        Ok(match self {
            Self::List(items, _) => Cow::Borrowed(&items[..]),
            Self::Map(map) => map.entries().map(|(key, _)| key.clone()).collect(),
            Self::Comparison(comparison) => records::rows(comparison).into(),
            _ => self.as_string(budget)?.0.iter().map(|symbol| Word(vec![symbol.clone()]).into()).collect(),
        })
    }

    /// The number of [`Self::items`].
    pub fn length(&self, budget: &Budget) -> Result<usize> {
        Ok(match self {
            Self::List(items, _) => items.len(),
            Self::Map(map) => map.len(),
            Self::Comparison(comparison) => comparison.rows.len(),
            Self::Word(word) => word.0.len(),
            _ => self.to_word(budget)?.0.len(),
        })
    }

    /// The value as a string whose symbols are its items. The error names all kinds of value that have items.
    fn as_string(&self, budget: &Budget) -> Result<Cow<'_, Word>> {
        match self {
            Self::Word(word) => Ok(Cow::Borrowed(word)),
            Self::Text(text, _) => Ok(Cow::Owned(Word::from_text(text))),
            Self::Language(..) => match self.to_word(budget) {
                Err(error) if error.kind() == crate::error::ErrorKind::Input => Err(self
                    .unexpected("a list, a string or a map")
                    .hint("`words(x, n)` is a list of the first n strings of a language")),
                result => result.map(Cow::Owned),
            },
            _ => Err(self.unexpected("a list, a string or a map")),
        }
    }

    /// `self[index]`. A negative position counts from the end.
    pub fn item(&self, index: &Self, budget: &Budget) -> Result<Self> {
        match (self, index) {
            (Self::List(items, _), _) => Ok(items[position(index, items.len(), "list")?].clone()),
            (Self::Map(map), _) => map.value_of(index).cloned(),
            (Self::Comparison(comparison), Self::Number(_)) => {
                Self::list(records::rows(comparison)).item(index, budget)
            }
            (Self::Comparison(comparison), _) => records::of_comparison(comparison).item(index, budget),
            (Self::Text(..), Self::Text(..)) => Err(Error::input("text has no keys, so its index must be a number")
                .hint("`ambiguity` and `diff` give a map in place of text if they are called with `data=true`")),
            _ => {
                let word = self.as_string(budget).map_err(|error| error.hint(BRACKETS_HINT))?;
                Ok(Word(vec![word.0[position(index, word.0.len(), "string")?].clone()]).into())
            }
        }
    }

    /// `self[from:to]`: a list of some items, or a string of some symbols.
    pub fn slice(&self, from: Option<&Self>, to: Option<&Self>, budget: &Budget) -> Result<Self> {
        if let Self::Map(_) = self {
            return Err(self.unexpected("a list or a string"));
        }
        if let Self::List(..) | Self::Comparison(_) = self {
            let items = self.items(budget)?;
            let kept = &items[span(from, to, items.len())?];
            budget.spend(cost::SORT * kept.len())?;
            return Ok(Self::list(kept.iter().cloned()));
        }
        let word = self.as_string(budget)?;
        let kept = &word.0[span(from, to, word.0.len())?];
        budget.spend(cost::SORT * kept.len())?;
        Ok(Word(kept.to_vec()).into())
    }

    /// Puts `new` at the place that the indices of `path` lead to. Only the last may be a key that a map lacks.
    ///
    /// A list or a map is copied only if another value shares it. After an error, this value is as it was.
    pub fn set_item(&mut self, path: &[Self], new: Self, budget: &Budget) -> Result<()> {
        let [index, further @ ..] = path else {
            *self = new;
            return Ok(());
        };
        match self {
            Self::List(items, depth) => {
                let at = position(index, items.len(), "list")?;
                budget.spend(if Arc::strong_count(items) > 1 { cost::SORT * items.len() } else { 0 })?;
                let items = Arc::make_mut(items);
                let old_depth = items[at].depth();
                deeper(|| items[at].set_item(further, new, budget))?;

                // The depth must be exact, since only a flat list stands for a union.
                let others =
                    if items[at].depth() < old_depth { items.iter().map(Self::depth).max() } else { Some(*depth - 1) };
                *depth = 1 + items[at].depth().max(others.unwrap_or(0));
                Ok(())
            }
            Self::Map(map) => {
                budget.spend(if Arc::strong_count(map) > 1 { cost::INTERN * map.len() } else { cost::LOOKUP })?;
                let map = Arc::make_mut(map);
                if further.is_empty() {
                    return map.insert(index.clone(), new);
                }
                // The inner value is taken out while it changes, so that it is not shared and need not be copied.
                let mut inner = map.value_of(index)?.clone();
                map.insert(index.clone(), Self::Nothing)?;
                let result = deeper(|| inner.set_item(further, new, budget));
                map.insert(index.clone(), inner)?;
                result
            }
            Self::Word(_) | Self::Text(..) => Err(self
                .unexpected("a list or a map")
                .hint("a changed string is made from slices, as in `s[:2] 'x' s[3:]`")),
            _ => Err(self.unexpected("a list or a map")),
        }
    }
}

/// `index` as a position among `length` items, which may lie outside them. A negative index counts from the end.
fn offset(index: &Value, length: usize) -> Result<i128> {
    let whole = match index {
        Value::Number(Number::Whole(whole)) => whole,
        Value::Number(other) => return Err(Error::input(format!("expected a whole number, but found {other}"))),
        _ => return Err(index.unexpected("a number as the index").hint(BRACKETS_HINT)),
    };
    // A number beyond 64 bits is outside every list, so only its sign matters.
    let index = i128::from(whole.to_i64().unwrap_or(if whole.is_negative() { i64::MIN } else { i64::MAX }));
    Ok(if index < 0 { index + length as i128 } else { index })
}

/// The position that `index` names among `length` items of a `kind` of value. It is an error if there is none.
fn position(index: &Value, length: usize, kind: &str) -> Result<usize> {
    usize::try_from(offset(index, length)?).ok().filter(|&at| at < length).ok_or_else(|| {
        let message = format!("there is no item {} in a {kind} of {length}; items are counted from 0", index.brief());
        Error::input(message).hint("the last item is `x[-1]`")
    })
}

/// The positions of a slice among `length` items. As in Python, a bound beyond either end stands for that end.
fn span(from: Option<&Value>, to: Option<&Value>, length: usize) -> Result<Range<usize>> {
    let bound = |index: &Value| offset(index, length).map(|at| at.clamp(0, length as i128) as usize);
    let start = from.map_or(Ok(0), bound)?;
    Ok(start..to.map_or(Ok(length), bound)?.max(start))
}
