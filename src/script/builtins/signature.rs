//! The parameters of built-ins, and reading their arguments.
//!
//! [`code!`] makes both the signature and the variables from one list, so the two cannot differ.

use std::path::PathBuf;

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

pub(crate) struct Code {
    pub parameters: &'static [Parameter<'static>],
    pub run: fn(&Call) -> Result<Value>,
}

/// `code!(|call, x: Required, n: Whole<20>, whole: Flag, with: Text<"mn">, only: Optional, more: Rest| …)`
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
    (@bind $call:ident, $at:expr, Rest) => { ($at, &$call.rest[..]).1 };
    (@bind $call:ident, $at:expr, $kind:ident) => { $call.given($at) };
}
pub(super) use code;

/// One call of a built-in.
pub(crate) struct Call<'a> {
    pub scope: &'a Scope<'a>,
    pub budget: &'a Budget,
    pub span: &'a Span,
    /// One for each parameter; only an optional one can be missing.
    pub values: Vec<Option<(Value, Span)>>,
    pub rest: Vec<&'a Expr>,
}

impl Call<'_> {
    pub(super) fn optional(&self, position: usize) -> Optional<'_> {
        Optional(self.values[position].as_ref().map(|(value, span)| Arg { value, span, scope: self.scope }))
    }

    pub(super) fn given(&self, position: usize) -> Arg<'_> {
        self.optional(position).0.unwrap_or(Arg { value: &Value::Nothing, span: self.span, scope: self.scope })
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.scope.warn(self.span, Warning::new(message));
    }

    pub fn note(&self, note: &str) {
        self.scope.host.note(note);
    }

    pub fn note_incomplete(&self, note: &str) {
        self.scope.host.note_incomplete(note);
    }
}

/// An argument. Each way of reading it points an error at it.
#[derive(Clone, Copy)]
pub(super) struct Arg<'a> {
    pub value: &'a Value,
    pub span: &'a Span,
    pub scope: &'a Scope<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Optional<'a>(pub Option<Arg<'a>>);

impl<'a> Optional<'a> {
    pub fn read<T>(self, convert: impl FnOnce(&'a Value) -> Result<T>) -> Result<Option<T>> {
        self.0.map(|argument| argument.read(convert)).transpose()
    }
}

impl<'a> Arg<'a> {
    pub fn read<T>(self, convert: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        self.scope.at(self.span, convert(self.value))
    }

    /// `g - x` will do too, which is a language where `g` is regular.
    pub fn grammar(self) -> Result<Grammar> {
        self.read(|value| match value {
            Value::Difference(_) | Value::Language(_, None) => value.as_rules(self.scope.budget),
            other => other.to_grammar().cloned(),
        })
    }

    /// For a function that makes a language, and so says when it drops weights.
    pub fn operand(self) -> Result<Regular> {
        self.scope.regular(self.value, self.span)
    }

    pub fn transducer(self) -> Result<Transducer> {
        self.scope.transducer(self.value, self.span)
    }

    /// For a function that shows an automaton, of which that of a transducer has pairs for symbols.
    pub fn automaton(self) -> Result<Regular> {
        if let Value::Transducer(transducer) = self.value { Ok(transducer.as_written()) } else { self.regular() }
    }

    pub fn language(self) -> Result<Language> {
        self.read(|value| value.to_language(self.scope.budget))
    }

    /// For a function that only looks at the strings.
    pub fn regular(self) -> Result<Regular> {
        self.scope.at(self.span, self.language()?.regular(self.scope.budget))
    }

    pub fn signed(self) -> Result<Signed> {
        self.scope.at(self.span, self.language()?.signed(self.scope.budget))
    }

    pub fn strings(self) -> Result<Strings> {
        self.read(|value| value.to_strings(self.scope.budget))
    }

    pub fn word(self) -> Result<Word> {
        self.read(|value| value.to_word(self.scope.budget))
    }

    pub fn count(self, least: usize) -> Result<usize> {
        self.read(|value| value.to_count(least))
    }

    pub fn truth(self) -> Result<bool> {
        self.read(Value::to_truth)
    }

    pub fn path(self) -> Result<PathBuf> {
        self.read(|value| match value {
            Value::Text(text, folder) => Ok(path_in(folder, text)),
            other => Ok(path_in(&self.scope.script.folder, other.to_text()?)),
        })
    }

    /// The value of the option that the argument names.
    pub fn choice<T: Copy>(self, options: &[(&str, T)]) -> Result<T> {
        self.read(|value| choose(value.to_text()?, options))
    }
}

pub(super) fn choose<T: Copy>(text: &str, options: &[(&str, T)]) -> Result<T> {
    options.iter().find(|option| option.0 == text).map(|option| option.1).ok_or_else(|| {
        let names: Vec<String> = options.iter().map(|option| format!("\"{}\"", option.0)).collect();
        Error::input(format!("expected one of {}, but found \"{text}\"", names.join(", ")))
    })
}
