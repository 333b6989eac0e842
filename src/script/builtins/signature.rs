//! Declaring the parameters of built-ins, and converting their arguments.
//!
//! [`code!`] makes both the signature and the Rust variables from one list, so the two cannot differ.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::automaton::Budget;
use crate::error::{Error, Result, Warning};
use crate::grammar::Grammar;
use crate::language::{Language, Regular, Signed};
use crate::script::syntax::{Expr, Span};
pub(super) use crate::script::value::heading::{Literal, Parameter, ParameterKind};
use crate::script::{Scope, Value, path_in};
use crate::strings::Strings;
use crate::symbol::Word;
use crate::transducer::Transducer;

/// The parameters and the implementation of a built-in.
pub(crate) struct Code {
    pub parameters: &'static [Parameter<'static>],
    pub run: fn(&Call) -> Result<Value>,
}

/// Makes a [`Code`] from what looks like a closure:
///
/// `code!(|call, x: Required, n: Whole<20>, whole: Flag, with: Text<"mn">, only: Optional, more: Rest| …)`
///
/// `call` is the [`Call`]. A `Required` parameter is bound to an [`Arg`]. So are `Whole` and `Text`, whose defaults
/// stand in the angle brackets, and `Flag`, whose default is `false`. An `Optional` one is bound to an [`Optional`],
/// and `Rest` to the remaining arguments as unevaluated expressions.
macro_rules! code {
    (|$call:tt $(, $name:ident: $kind:ident $(<$default:literal>)?)* $(,)?| $body:expr) => {{
        use $crate::script::builtins::signature as s;
        s::Code {
            parameters: &[$(s::Parameter { name: stringify!($name), kind: code!(@kind $kind $($default)?) }),*],
            run: |call| {
                let mut positions = 0..;
                $(let $name = code!(@bind call, positions.next().unwrap_or(0), $kind);)*
                let $call = call;
                $body
            },
        }
    }};
    (@kind Flag) => { s::ParameterKind::Default(s::Literal::False) };
    (@kind $kind:ident) => { s::ParameterKind::$kind };
    (@kind $kind:ident $default:literal) => { s::ParameterKind::Default(s::Literal::$kind($default)) };
    (@bind $call:ident, $at:expr, Optional) => { $call.optional($at) };
    // `$at` is evaluated only to advance the position, for the parameters that follow.
    (@bind $call:ident, $at:expr, Rest) => { ($at, &$call.rest[..]).1 };
    (@bind $call:ident, $at:expr, $kind:ident) => { $call.given($at) };
}
pub(super) use code;

/// One call of a built-in, with its arguments matched to its parameters.
pub(crate) struct Call<'a> {
    pub scope: &'a Scope<'a>,
    pub budget: &'a Budget,
    /// Where the whole call stands in the script.
    pub span: &'a Span,
    /// For each parameter, its argument and where that stands. Defaults are filled in, so only an `Optional` or a
    /// `Rest` parameter has `None`.
    pub values: Vec<Option<(Value, Span)>>,
    /// The arguments of the `Rest` parameter, unevaluated.
    pub rest: Vec<&'a Expr>,
}

impl Call<'_> {
    /// The argument of the parameter at `position`, which may have been left out.
    pub(super) fn optional(&self, position: usize) -> Optional<'_> {
        Optional(self.values[position].as_ref().map(|(value, span)| Arg { value, span, scope: self.scope }))
    }

    /// The argument of the parameter at `position`, which must be required or have a default.
    pub(super) fn given(&self, position: usize) -> Arg<'_> {
        self.optional(position).0.unwrap_or(Arg { value: &Value::Nothing, span: self.span, scope: self.scope })
    }

    /// Gives a warning that points at the call.
    pub fn warn(&self, message: impl Into<String>) {
        self.scope.warn(self.span, Warning::new(message));
    }

    pub fn note(&self, note: &str) {
        self.scope.host.note(note);
    }

    /// Gives a note that a limit has left the resulting list incomplete.
    pub fn note_incomplete(&self, note: &str) {
        self.scope.host.note_incomplete(note);
    }
}

/// An argument of a built-in. Its methods convert it, and make any error point at its place in the script.
#[derive(Clone, Copy)]
pub(super) struct Arg<'a> {
    pub value: &'a Value,
    pub span: &'a Span,
    pub scope: &'a Scope<'a>,
}

/// An argument that may have been left out.
#[derive(Clone, Copy)]
pub(super) struct Optional<'a>(pub Option<Arg<'a>>);

impl<'a> Optional<'a> {
    /// Converts the argument as [`Arg::read`] does, if it was given.
    pub fn read<T>(self, convert: impl FnOnce(&'a Value) -> Result<T>) -> Result<Option<T>> {
        self.0.map(|argument| argument.read(convert)).transpose()
    }
}

impl<'a> Arg<'a> {
    /// Converts the value with `convert`, and makes any error point at the argument.
    pub fn read<T>(self, convert: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        self.scope.at(self.span, convert(self.value))
    }

    /// The argument as a grammar.
    ///
    /// The difference `g - x` is accepted too. So is a language that is not an approximation, since `g - x` is such a
    /// language where `g` is regular.
    pub fn grammar(self) -> Result<Grammar> {
        self.read(|value| match value {
            Value::Difference(_) | Value::Language(_, None) => value.as_rules(self.scope.budget),
            other => other.to_grammar().cloned(),
        })
    }

    /// The argument as a minimal automaton, for a function that makes a language of it. Warns if weights are dropped.
    pub fn operand(self) -> Result<Regular> {
        self.scope.regular(self.value, self.span)
    }

    /// The argument as a transducer. A language stands for the transducer that copies its strings.
    pub fn transducer(self) -> Result<Transducer> {
        self.scope.transducer(self.value, self.span)
    }

    /// The argument as an automaton to be shown. The symbols of a transducer's automaton are its pairs, such as `a:b`.
    pub fn automaton(self) -> Result<Regular> {
        if let Value::Transducer(transducer) = self.value { Ok(transducer.as_written()) } else { self.regular() }
    }

    /// The argument as a language, which is not expanded or determinised here.
    pub fn language(self) -> Result<Language> {
        self.read(|value| value.to_language(self.scope.budget))
    }

    /// The argument as a minimal automaton, for a function that only inspects its strings. Weights draw no warning.
    pub fn regular(self) -> Result<Regular> {
        self.scope.at(self.span, self.language()?.regular(self.scope.budget))
    }

    /// The argument as a minimal automaton or the complement of one, so that no complement need be built.
    pub fn signed(self) -> Result<Signed> {
        self.scope.at(self.span, self.language()?.signed(self.scope.budget))
    }

    /// The argument as a set of strings: a language, a grammar, or a difference with a grammar.
    pub fn strings(self) -> Result<Strings> {
        self.read(|value| value.to_strings(self.scope.budget))
    }

    /// The argument as one string of symbols.
    pub fn word(self) -> Result<Word> {
        self.read(|value| value.to_word(self.scope.budget))
    }

    /// The argument as a whole number of at least `least`.
    pub fn count(self, least: usize) -> Result<usize> {
        self.read(|value| value.to_count(least))
    }

    pub fn truth(self) -> Result<bool> {
        self.read(Value::to_truth)
    }

    /// The argument as a path, which is relative to the folder of the script in which its text was written.
    pub fn path(self) -> Result<PathBuf> {
        self.read(|value| Ok(path_in(&self.folder(), value.to_text()?)))
    }

    /// The folder to which the argument is relative as a path.
    pub fn folder(self) -> Arc<Path> {
        if let Value::Text(_, folder) = self.value { folder.clone() } else { self.scope.script.folder.clone() }
    }

    /// The value that `options` lists for the argument's text.
    pub fn choice<T: Copy>(self, options: &[(&str, T)]) -> Result<T> {
        self.read(|value| choose(value.to_text()?, options))
    }
}

/// The value that `options` lists for `text`, or an error that names all the options.
pub(super) fn choose<T: Copy>(text: &str, options: &[(&str, T)]) -> Result<T> {
    options.iter().find(|option| option.0 == text).map(|option| option.1).ok_or_else(|| {
        let names: Vec<String> = options.iter().map(|option| format!("\"{}\"", option.0)).collect();
        Error::input(format!("expected one of {}, but found \"{text}\"", names.join(", ")))
    })
}
