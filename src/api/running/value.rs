//! The public form of the script language's values, and the conversions to and from the interpreter's form.

use num_bigint::{BigInt, Sign};

use crate::api::{
    Approximation, Comparison, Context, Count, Difference, Drawing, Grammar, Language, Transducer, Tree, Weighted, Word,
};
use crate::automaton::{Budget, deeper};
use crate::error::{Error, Result};
use crate::script::{self, Number};

/// A value of the script language, other than a function. Values pass into and out of a [`Session`](crate::Session).
///
/// ```
/// use fsc::{Session, Value};
///
/// let mut session = Session::new();
/// session.set("x", &Value::Real(0.25))?;
/// assert!(matches!(session.evaluate("x < 1")?, Value::Truth(true)));
/// assert!(matches!(session.evaluate("'a'+")?, Value::Language(language) if language.states() == 2));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// The result of a function that returns nothing.
    Nothing,
    /// `true` or `false`.
    Truth(bool),
    /// A whole number of any size.
    Whole {
        /// Whether the number is below 0.
        is_negative: bool,
        /// The number's absolute value.
        magnitude: Count,
    },
    /// A floating-point number. A session refuses NaN.
    Real(f64),
    /// Text, as a script writes it between double quotes.
    Text(String),
    /// A string of symbols.
    Word(Word),
    /// A regular language.
    Language(Language),
    /// A regular language that is known to be a superset or a subset of a grammar.
    Approximation(Approximation),
    /// A weighted automaton.
    Weighted(Weighted),
    /// A context-free grammar.
    Grammar(Grammar),
    /// The strings that one grammar or language has and another lacks.
    Difference(Difference),
    /// A list of values.
    List(Vec<Value>),
    /// A parse tree.
    Tree(Tree),
    /// A table that compares approximations.
    Comparison(Comparison),
    /// A drawing of a graph.
    Drawing(Drawing),
    /// A finite-state transducer.
    Transducer(Transducer),
    /// A map, as its keys and values in order. A key is text, a word, a whole number, a truth value or a list of these.
    Map(Vec<(Value, Value)>),
}

impl Value {
    /// A one-line description of the value, as the REPL shows it. For a language it has the size and the first strings.
    pub fn summary(&self, context: &Context) -> Result<String, Error> {
        let budget = context.budget()?;
        self.to_script(&budget)?.summary(&budget)
    }

    /// The value as a grammar. It is an error if the value is of another kind.
    pub(crate) fn to_grammar(&self, context: &Context) -> Result<Grammar> {
        self.to_script(&context.budget()?)?.to_grammar().cloned().map(Grammar)
    }

    /// The value as a transducer. A language becomes the transducer that copies its strings.
    pub(crate) fn to_transducer(&self, context: &Context) -> Result<Transducer> {
        let budget = context.budget()?;
        match self.to_script(&budget)? {
            script::Value::Transducer(transducer) => Ok(Transducer(transducer)),
            script::Value::Language(language, _) => Ok(Transducer((&language.regular(&budget)?).into())),
            other => Err(other.unexpected("a transducer")),
        }
    }

    /// Like [`Self::of`], but never expands or determinises a language. One that no method has made is wrapped as an
    /// approximation of itself, which keeps the form that it has.
    pub(in crate::api) fn unexpanded(value: &script::Value, budget: &Budget) -> Result<Self> {
        match value {
            script::Value::Language(language, None) => {
                Ok(Self::Approximation(Approximation::of_itself(language.clone())))
            }
            other => Self::of(other, budget),
        }
    }

    /// Converts a value of the interpreter. A language that is no approximation is expanded into its minimal automaton.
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
            Script::Map(map) => {
                let mut entries = Vec::new();
                for (key, value) in map.entries() {
                    entries.push((Self::of(key, budget)?, deeper(|| Self::of(value, budget))?));
                }
                Self::Map(entries)
            }
            Script::Tree(tree) => Self::Tree(Tree(tree.clone())),
            Script::Comparison(comparison) => Self::Comparison(Comparison(comparison.clone())),
            Script::Drawing(drawing) => Self::Drawing(Drawing(drawing.clone())),
            Script::Function(_) | Script::Builtin(_) => {
                return Err(
                    Error::input("a function cannot be taken out of its session").hint("evaluate a call of it instead")
                );
            }
        })
    }

    /// Converts the value to the interpreter's form.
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
            Self::Approximation(approximation) => {
                Script::Language(approximation.language.clone(), approximation.origin.clone())
            }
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
            Self::Map(entries) => {
                let mut map = script::Map::default();
                for (key, value) in entries {
                    map.insert(deeper(|| key.to_script(budget))?, deeper(|| value.to_script(budget))?)?;
                }
                budget.limits().check_nesting(map.depth())?;
                map.into()
            }
            Self::Tree(tree) => Script::Tree(tree.0.clone()),
            Self::Comparison(comparison) => Script::Comparison(comparison.0.clone()),
            Self::Drawing(drawing) => Script::Drawing(drawing.0.clone()),
        })
    }
}
