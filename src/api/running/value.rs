//! What a register holds.

use num_bigint::{BigInt, Sign};

use crate::api::{
    Approximation, Comparison, Context, Count, Difference, Drawing, Grammar, Language, Transducer, Tree, Weighted, Word,
};
use crate::automaton::{Budget, deeper};
use crate::error::{Error, Result};
use crate::script::{self, Number};

/// A value of the script language, other than a function.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "a variant holds the type of its name")]
pub enum Value {
    /// What a function gives that has no result.
    Nothing,
    Truth(bool),
    Whole {
        is_negative: bool,
        magnitude: Count,
    },
    Real(f64),
    Text(String),
    Word(Word),
    Language(Language),
    Approximation(Approximation),
    Weighted(Weighted),
    Grammar(Grammar),
    Difference(Difference),
    List(Vec<Value>),
    Tree(Tree),
    Comparison(Comparison),
    Drawing(Drawing),
    Transducer(Transducer),
}

impl Value {
    /// The line by which the REPL shows it: its size, and the first strings of a language.
    pub fn summary(&self, context: &Context) -> Result<String, Error> {
        let budget = context.budget()?;
        self.to_script(&budget)?.summary(&budget)
    }

    /// It is an error if it is something else.
    pub(crate) fn to_grammar(&self, context: &Context) -> Result<Grammar> {
        self.to_script(&context.budget()?)?.to_grammar().cloned().map(Grammar)
    }

    /// A language stands for its identity.
    pub(crate) fn to_transducer(&self, context: &Context) -> Result<Transducer> {
        let budget = context.budget()?;
        match self.to_script(&budget)? {
            script::Value::Transducer(transducer) => Ok(Transducer(transducer)),
            script::Value::Language(language, _) => Ok(Transducer((&language.regular(&budget)?).into())),
            other => Err(other.unexpected("a transducer")),
        }
    }

    /// As [`Self::of`], but a language that no method has made stays in the form that it has.
    pub(in crate::api) fn unexpanded(value: &script::Value, budget: &Budget) -> Result<Self> {
        match value {
            script::Value::Language(language, None) => {
                Ok(Self::Approximation(Approximation::of_itself(language.clone())))
            }
            other => Self::of(other, budget),
        }
    }

    pub(in crate::api) fn of(value: &script::Value, budget: &Budget) -> Result<Self> {
        use script::Value as Script;
        Ok(match value {
            Script::Nothing => Self::Nothing,
            Script::Truth(truth) => Self::Truth(*truth),
            Script::Number(Number::Whole(whole)) => {
                Self::Whole { is_negative: whole.sign() == Sign::Minus, magnitude: Count(whole.magnitude().clone()) }
            }
            Script::Number(number) => Self::Real(number.real()?),
            Script::Text(text, _) => Self::Text(text.to_string()),
            Script::Word(word) => Self::Word(Word((**word).clone())),
            Script::Language(language, None) => Self::Language(Language::expanded(language, budget)?),
            Script::Language(language, Some(origin)) => {
                Self::Approximation(Approximation::of_register(language.clone(), origin.clone()))
            }
            Script::Weighted(weighted) => Self::Weighted(Weighted(weighted.clone())),
            Script::Transducer(transducer) => Self::Transducer(Transducer(transducer.clone())),
            Script::Grammar(grammar) => Self::Grammar(Grammar(grammar.clone())),
            Script::Difference(_) => Self::Difference(Difference(value.to_strings(budget)?)),
            Script::List(items, _) => {
                Self::List(items.iter().map(|item| deeper(|| Self::of(item, budget))).collect::<Result<_>>()?)
            }
            Script::Tree(tree) => Self::Tree(Tree(tree.clone())),
            Script::Comparison(comparison) => Self::Comparison(Comparison(comparison.clone())),
            Script::Drawing(drawing) => Self::Drawing(Drawing(drawing.clone())),
            Script::Function(_) | Script::Builtin(_) => {
                return Err(Error::input("a function cannot leave its session").hint("evaluate a call of it instead"));
            }
        })
    }

    pub(in crate::api) fn to_script(&self, budget: &Budget) -> Result<script::Value> {
        use script::Value as Script;
        Ok(match self {
            Self::Nothing => Script::Nothing,
            Self::Truth(truth) => Script::Truth(*truth),
            Self::Whole { is_negative, magnitude } => {
                let sign = if *is_negative { Sign::Minus } else { Sign::Plus };
                Number::Whole(BigInt::from_biguint(sign, magnitude.0.clone())).into()
            }
            Self::Real(real) if real.is_nan() => return Err(Error::input("a register cannot hold NaN")),
            Self::Real(real) => Number::Real(*real).into(),
            Self::Text(text) => Script::text(text.as_str()),
            Self::Word(word) => word.0.clone().into(),
            Self::Language(language) => language.0.clone().into(),
            Self::Approximation(own) => Script::Language(own.language.clone(), own.origin.clone()),
            Self::Weighted(weighted) => Script::Weighted(weighted.0.clone()),
            Self::Transducer(transducer) => Script::Transducer(transducer.0.clone()),
            Self::Grammar(grammar) => grammar.0.clone().into(),
            Self::Difference(difference) => difference.0.clone().into(),
            Self::List(items) => {
                let items = items.iter().map(|item| deeper(|| item.to_script(budget)));
                let list = Script::list(items.collect::<Result<Vec<_>>>()?);
                budget.limits().check_nesting(list.depth())?;
                list
            }
            Self::Tree(tree) => Script::Tree(tree.0.clone()),
            Self::Comparison(comparison) => Script::Comparison(comparison.0.clone()),
            Self::Drawing(drawing) => Script::Drawing(drawing.0.clone()),
        })
    }
}
