//! Evaluating equality, inclusion and membership, and explaining why such a comparison fails.

use std::cmp::Ordering;

use crate::automaton::{cost, deeper};
use crate::error::{Error, Result};
use crate::pattern;
use crate::questions::{Distinction, Sides, Term};
use crate::script::habits;
use crate::script::syntax::{Comparator, Expr, Span};
use crate::script::{Scope, Value};
use crate::symbol::Word;

/// A comparison whose two sides have been evaluated. Each side has its place in the script.
pub(crate) struct Relation<'a> {
    scope: &'a Scope<'a>,
    left: (Value, &'a Span),
    comparator: Comparator,
    right: (Value, &'a Span),
}

impl Scope<'_> {
    /// Evaluates both sides of a comparison, and warns of text that was probably meant as characters.
    pub(crate) fn relation<'a>(
        &'a self,
        left: &'a Expr,
        comparator: Comparator,
        right: &'a Expr,
    ) -> Result<Relation<'a>> {
        let left_value = self.evaluate(left)?;
        let right_value = self.evaluate(right)?;

        let languages =
            if let Value::List(items, _) = &right_value { &items[..] } else { std::slice::from_ref(&right_value) };
        for language in
            languages.iter().filter(|language| comparator != Comparator::In || !language.segmentation().has_lexer())
        {
            self.doubt_text(&left_value, &left.span, language)?;
        }
        self.doubt_text(&right_value, &right.span, &left_value)?;
        Ok(Relation { scope: self, left: (left_value, &left.span), comparator, right: (right_value, &right.span) })
    }
}

/// Whether the value is a string or a set of strings. Lists and transducers do not count.
fn has_strings(value: &Value) -> bool {
    matches!(value, Value::Text(..) | Value::Word(_) | Value::Language(..) | Value::Weighted(_))
        || value.is_context_free()
}

impl Relation<'_> {
    /// Whether the comparison is true.
    pub fn holds(&self) -> Result<bool> {
        let left = &self.left.0;
        let right = &self.right.0;
        match (self.comparator, left, right) {
            (Comparator::In, _, Value::List(items, _)) => {
                items.iter().try_fold(false, |found, item| Ok(found || self.is_item(left, item)?))
            }
            (Comparator::In, _, Value::Map(map)) => Ok(self.scope.at(self.left.1, map.get(left))?.is_some()),
            (Comparator::In, ..) => self.is_member(),
            (Comparator::Equal, ..) => self.equal(left, right),
            (Comparator::Unequal, ..) => self.equal(left, right).map(|equal| !equal),
            (comparator, Value::Number(left), Value::Number(right)) => {
                Ok(left.compare(right)?.is_some_and(|order| match comparator {
                    Comparator::AtMost => order.is_le(),
                    Comparator::AtLeast => order.is_ge(),
                    Comparator::Less => order.is_lt(),
                    _ => order.is_gt(),
                }))
            }
            (comparator, ..) if left.is_transducer() || right.is_transducer() => {
                let is_strict = matches!(comparator, Comparator::Less | Comparator::Greater);
                Ok(self.refuting_input(comparator, left, right)?.is_none()
                    && !(is_strict && self.equal(left, right)?))
            }
            (comparator, ..) => {
                let sides = self.sides(left, right)?;
                let budget = self.scope.budget;
                match comparator {
                    Comparator::AtMost => sides.is_left_within(budget),
                    Comparator::AtLeast => sides.swapped().is_left_within(budget),
                    Comparator::Less => sides.is_left_properly_within(budget),
                    _ => sides.swapped().is_left_properly_within(budget),
                }
            }
        }
    }

    /// An input that refutes the comparison of two transducers: one on which they differ, or, for an inclusion, one for
    /// which the smaller side has an output that the larger lacks.
    fn refuting_input(&self, comparator: Comparator, left: &Value, right: &Value) -> Result<Option<Word>> {
        let left = self.scope.transducer(left, self.left.1)?;
        let right = self.scope.transducer(right, self.right.1)?;
        match comparator {
            Comparator::AtMost | Comparator::Less => left.input_outside(&right, self.scope.budget),
            Comparator::AtLeast | Comparator::Greater => right.input_outside(&left, self.scope.budget),
            _ => left.difference_from(&right, self.scope.budget),
        }
    }

    /// Whether `item` of a list makes `left in list` true.
    ///
    /// A list stands for its union, so a string need only be a member of the item. Any other value must equal it.
    fn is_item(&self, left: &Value, item: &Value) -> Result<bool> {
        let budget = self.scope.budget;
        match (left, item) {
            (Value::Word(_) | Value::Text(..), Value::Grammar(_) | Value::Language(..) | Value::Weighted(_)) => {
                item.to_strings(budget)?.contains(&left.to_word(budget)?, budget)
            }
            _ => self.equal(left, item),
        }
    }

    /// Whether the string on the left is in the language or grammar on the right.
    fn is_member(&self) -> Result<bool> {
        let scope = self.scope;
        let budget = self.scope.budget;
        let word = match &self.left.0 {
            Value::Text(text, _) if self.right.0.segmentation().has_lexer() => Word::of_chars(text),
            other => scope.at(self.left.1, other.to_word(budget))?,
        };
        let is_member = scope.at(self.right.1, self.right.0.to_strings(budget))?.contains(&word, budget)?;
        if !is_member && let Some(note) = habits::phrase_as_symbol(&self.left.0, &self.right.0) {
            scope.host.note(&note);
        }
        Ok(is_member)
    }

    /// Whether two values are equal. Two lists are compared item by item, and languages by their strings.
    fn equal(&self, left: &Value, right: &Value) -> Result<bool> {
        self.scope.budget.spend(cost::LOOKUP)?;
        match (left, right) {
            (Value::Nothing, other) | (other, Value::Nothing) => Ok(matches!(other, Value::Nothing)),
            (Value::Map(left), Value::Map(right)) => {
                for (key, value) in left.entries() {
                    let Some(other) = right.get(key)? else { return Ok(false) };
                    if !deeper(|| self.equal(value, other))? {
                        return Ok(false);
                    }
                }
                Ok(left.len() == right.len())
            }
            (Value::Truth(left), Value::Truth(right)) => Ok(left == right),
            (Value::Tree(left), Value::Tree(right)) => Ok(left == right),
            (Value::Number(left), Value::Number(right)) => Ok(left.compare(right)? == Some(Ordering::Equal)),
            (Value::List(left, _), Value::List(right, _)) => {
                let same_length = left.len() == right.len();
                left.iter()
                    .zip(right.iter())
                    .try_fold(same_length, |same, (left, right)| Ok(same && deeper(|| self.equal(left, right))?))
            }
            (Value::Text(..) | Value::Word(_), Value::Text(..) | Value::Word(_)) => {
                Ok(left.to_word(self.scope.budget)? == right.to_word(self.scope.budget)?)
            }
            // This is false and no error, since scripts compare the results of `positions`, which are numbers or "z".
            (Value::Number(_), Value::Text(..)) | (Value::Text(..), Value::Number(_)) => Ok(false),
            _ if left.is_transducer() || right.is_transducer() => {
                Ok(self.refuting_input(Comparator::Equal, left, right)?.is_none())
            }
            _ => self.sides(left, right)?.are_equal(self.scope.budget),
        }
    }

    /// The two values as sets of strings that can be compared. It is an error if either is none.
    fn sides(&self, left: &Value, right: &Value) -> Result<Sides> {
        let term = |value: &Value, span: &Span| {
            if value.is_context_free() {
                return value.as_rules(self.scope.budget).map(Term::Grammar);
            }
            if !has_strings(value) && !matches!(value, Value::List(_, 1)) {
                return Err(Error::input(format!("cannot compare {} with {}", left.kind(), right.kind())));
            }
            self.scope.traced(value, span).map(Term::Language)
        };
        Ok(Sides { left: term(left, self.left.1)?, right: term(right, self.right.1)? })
    }

    /// Why the comparison is false, for the message of a failed `assert`. It must not be called on a true one.
    pub fn explain(&self) -> Result<String> {
        let budget = self.scope.budget;
        let left = &self.left.0;
        let right = &self.right.0;
        if self.comparator == Comparator::In && has_strings(right) {
            return Ok(format!("`{}` is not in the language", left.to_word(budget)?));
        }
        if self.comparator != Comparator::In
            && matches!((left, right), (Value::Transducer(_), _) | (_, Value::Transducer(_)))
        {
            return Ok(match self.refuting_input(self.comparator, left, right)? {
                Some(input) => format!("the two sides have different outputs for `{input}`"),
                None => "the two sides are equal".to_owned(),
            });
        }
        if self.comparator == Comparator::In
            || !has_strings(left) && !has_strings(right)
            || [left, right].iter().any(|side| matches!(side, Value::Number(_) | Value::Nothing))
        {
            return Ok(format!(
                "the left side is {}, and the right side is {}",
                left.summary(budget)?,
                right.summary(budget)?
            ));
        }

        // Look for a string that only one side has, in each direction that the comparator forbids. If there is none, a
        // strict inclusion or `!=` has failed because the sides are equal.
        let left = self.sides(left, right)?;
        let right = left.swapped();
        let checks_left = matches!(self.comparator, Comparator::Equal | Comparator::AtMost | Comparator::Less);
        let checks_right = matches!(self.comparator, Comparator::Equal | Comparator::AtLeast | Comparator::Greater);
        let only_left = if checks_left { left.only_left(budget)? } else { None };
        let only_right = if checks_right { right.only_left(budget)? } else { None };
        let (word, having, sides) = match Distinction::shorter_of(only_left, only_right) {
            Some(Distinction::OnlyLeft(word)) => (word, left, "the left side but not in the right"),
            Some(Distinction::OnlyRight(word)) => (word, right, "the right side but not in the left"),
            None => return Ok("the two sides are equal".to_owned()),
        };
        let remark = pattern::remark_on_unicode(&word, &having.left_alphabet());
        Ok(format!("`{word}` is in {sides}{}", remark.map_or(String::new(), |remark| format!("; {remark}"))))
    }
}
