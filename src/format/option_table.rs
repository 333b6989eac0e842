//! The table that `options!` makes of its rows, by which each door sets an option that it knows only by name.

use std::path::PathBuf;

use super::Format;
use crate::error::{Error, Result};

/// What an option takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum OptionKind {
    /// With a word for it in a line of usage.
    Text(&'static str),
    /// The text is one of these names.
    Choice(fn() -> Vec<&'static str>),
    /// One file.
    Path,
    /// Any number of files.
    Paths,
    /// A whole number from 1.
    Count,
    /// A whole number from 0, which is the default.
    Offset,
    /// True or false.
    Truth,
}

/// What a door has made of the user's argument.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "a variant holds the type of its name")]
pub enum OptionValue {
    Text(String),
    Paths(Vec<PathBuf>),
    Number(usize),
    Truth(bool),
}

/// Those to which an option applies.
#[derive(Clone, Copy)]
pub(crate) struct Formats {
    pub name: &'static str,
    pub has: fn(Format) -> bool,
}

/// One option of `O`.
pub struct OptionRow<O> {
    /// The keyword, and the flag.
    pub name: &'static str,
    /// What it takes.
    pub kind: OptionKind,
    pub(crate) help: &'static str,
    pub(crate) formats: Formats,
    pub(crate) get: fn(&O) -> Option<OptionValue>,
    /// `None` if the value is not of its kind.
    pub(crate) put: fn(&mut O, OptionValue) -> Option<()>,
}

impl<O> OptionRow<O> {
    /// It is an error if the value is none that the option takes.
    pub fn set(&self, options: &mut O, value: OptionValue) -> Result<()> {
        (self.put)(options, value.clone()).ok_or_else(|| match (self.kind, value) {
            (OptionKind::Choice(names), OptionValue::Text(text)) => {
                let names: Vec<String> = names().iter().map(|name| format!("\"{name}\"")).collect();
                Error::input(format!("for `{}`, expected one of {}, but found \"{text}\"", self.name, names.join(", ")))
            }
            (_, value) => Error::input(format!("`{}` cannot be {value:?}", self.name)),
        })
    }

    pub(crate) fn applies_to(&self, format: Format) -> bool {
        (self.formats.has)(format)
    }

    /// `None` if it is not set.
    pub(crate) fn value_in(&self, options: &O) -> Option<OptionValue> {
        (self.get)(options)
    }

    pub(super) fn check(&self, options: &O, format: Format) -> Result<()> {
        let Self { name, formats, .. } = self;
        match self.value_in(options) {
            Some(_) if !self.applies_to(format) => {
                Err(Error::input(format!("`{name}=` (--{name}) applies to {} only", formats.name)))
            }
            Some(OptionValue::Number(0)) => Err(Error::input(format!("`{name}=` (--{name}) must be at least 1"))),
            _ => Ok(()),
        }
    }
}

/// Declares a type of options, its table, and a macro for its help. A row is `NAME: KIND in FORMATS, by METHOD;`.
macro_rules! options {
    (
        $(#[$doc:meta])*
        $type:ident, $help:ident {
            $(#[doc = $line:literal] $name:ident: $kind:ident $(($detail:tt))? in $formats:ident $(, by $method:ident)?;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct $type {
            pub(crate) format: Option<Format>,
            $(pub(crate) $name: options!(@field $kind $($detail)?),)*
        }

        impl $type {
            /// For the bindings of other languages.
            #[doc(hidden)]
            pub const TABLE: &[$crate::format::OptionRow<Self>] = {
                use $crate::format::{OptionKind, OptionRow, OptionValue};
                &[$(OptionRow {
                    name: stringify!($name),
                    kind: options!(@kind $kind $($detail)?),
                    help: $line,
                    formats: $formats,
                    get: |options| options!(@get options.$name, $kind $($detail)?),
                    put: |options, value| {
                        options.$name = options!(@put value, $kind $($detail)?);
                        Some(())
                    },
                }),*]
            };

            /// The extension tells the format, and all else is as usual for that.
            pub fn new() -> Self {
                Self::default()
            }

            /// The format, whatever the extension.
            pub fn format(self, format: Format) -> Self {
                Self { format: Some(format), ..self }
            }

            $(options!(@method [$($method)?] $line, $name, $kind $($detail)?);)*

            /// Those that its options name.
            pub(crate) fn files(&self) -> Vec<PathBuf> {
                let mut files = Vec::new();
                for row in Self::TABLE {
                    if let Some($crate::format::OptionValue::Paths(paths)) = row.value_in(self) {
                        files.extend(paths);
                    }
                }
                files
            }

            pub(crate) fn check(&self, format: Format) -> $crate::error::Result<()> {
                for row in Self::TABLE {
                    row.check(self, format)?;
                }
                Ok(())
            }
        }

        /// A line for each option, for the help of scripts and of Python.
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $help {
            () => { concat!($("\n`", stringify!($name), "`:", $line),*) };
        }
    };

    (@field Text $word:literal) => { Option<String> };
    (@field Choice $choice:ident) => { Option<$choice> };
    (@field Path) => { Option<PathBuf> };
    (@field Paths) => { Vec<PathBuf> };
    (@field Count) => { Option<usize> };
    (@field Offset) => { usize };
    (@field Truth) => { Option<bool> };

    (@kind Choice $choice:ident) => { OptionKind::Choice(|| $choice::NAMES.iter().map(|&(name, _)| name).collect()) };
    (@kind $kind:ident $($word:literal)?) => { OptionKind::$kind $(($word))? };

    (@get $field:expr, Text $word:literal) => { $field.clone().map(OptionValue::Text) };
    (@get $field:expr, Choice $choice:ident) => {
        $choice::NAMES.iter().find(|&&(_, each)| Some(each) == $field).map(|&(name, _)| OptionValue::Text(name.into()))
    };
    (@get $field:expr, Path) => { $field.clone().map(|path| OptionValue::Paths(vec![path])) };
    (@get $field:expr, Paths) => { (!$field.is_empty()).then(|| OptionValue::Paths($field.clone())) };
    (@get $field:expr, Count) => { $field.map(OptionValue::Number) };
    (@get $field:expr, Offset) => { ($field > 0).then_some(OptionValue::Number($field)) };
    (@get $field:expr, Truth) => { $field.map(OptionValue::Truth) };

    (@put $value:ident, Text $word:literal) => { Some(options!(@as Text $value)) };
    (@put $value:ident, Choice $choice:ident) => {{
        let text = options!(@as Text $value);
        Some($choice::NAMES.iter().find(|&&(name, _)| name == text).map(|&(_, each)| each)?)
    }};
    (@put $value:ident, Path) => { options!(@as Paths $value).pop() };
    (@put $value:ident, Paths) => { options!(@as Paths $value) };
    (@put $value:ident, Count) => { Some(options!(@as Number $value)) };
    (@put $value:ident, Offset) => { options!(@as Number $value) };
    (@put $value:ident, Truth) => { Some(options!(@as Truth $value)) };
    (@as $variant:ident $value:ident) => { if let OptionValue::$variant(inner) = $value { inner } else { return None } };

    (@method [] $($row:tt)*) => {};
    (@method [$method:ident] $line:literal, $name:ident, Paths) => {
        #[doc = $line]
        pub fn $method(mut self, path: impl Into<PathBuf>) -> Self {
            self.$name.push(path.into());
            self
        }
    };
    (@method [$method:ident] $line:literal, $name:ident, $kind:ident $($detail:tt)?) => {
        #[doc = $line]
        pub fn $method(self, $name: options!(@argument $kind $($detail)?)) -> Self {
            Self { $name: options!(@stored $name, $kind), ..self }
        }
    };
    (@argument Text $word:literal) => { &str };
    (@argument Choice $choice:ident) => { $choice };
    (@argument Path) => { impl Into<PathBuf> };
    (@argument Truth) => { bool };
    (@argument $number:ident) => { usize };
    (@stored $name:ident, Offset) => { $name };
    (@stored $name:ident, $kind:ident) => { Some($name.into()) };
}
pub(super) use options;
