//! The macro `options!`, and the table that it makes of the options.
//!
//! The script language, the command and Python know an option only by its name, and set it through that table.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::format::Format;

/// The kind of value that an option takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum OptionKind {
    /// Any text. The field is its placeholder in a usage line, such as `NAME`.
    Text(&'static str),
    /// One of the names that the function lists.
    Choice(fn() -> Vec<&'static str>),
    /// One file.
    Path,
    /// Any number of files.
    Paths,
    /// A whole number of at least 1.
    Count,
    /// A whole number of at least 0. The default is 0.
    Offset,
    /// True or false.
    Truth,
}

/// The value that a user has given for an option, converted from a script, the command line or Python.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "a variant holds the type of its name")]
pub enum OptionValue {
    Text(String),
    Paths(Vec<PathBuf>),
    Number(usize),
    Truth(bool),
}

/// The formats to which an option applies.
#[derive(Clone, Copy)]
pub(crate) struct Formats {
    /// What an error message calls these formats.
    pub name: &'static str,
    /// Tests whether a format is one of them.
    pub has: fn(Format) -> bool,
}

/// The description of one option in the set of options `O`.
pub struct OptionRow<O> {
    /// The option's name, both as a keyword and as a flag.
    pub name: &'static str,
    /// The kind of value that the option takes.
    pub kind: OptionKind,
    pub(crate) help: &'static str,
    pub(crate) formats: Formats,
    /// Gives the option's value, or `None` if it is not set.
    pub(crate) get: fn(&O) -> Option<OptionValue>,
    /// Stores a value, or returns `None` if the option cannot take it.
    pub(crate) put: fn(&mut O, OptionValue) -> Option<()>,
}

impl<O> OptionRow<O> {
    /// Sets this option in `options`. It is an error if `value` is of the wrong kind, or is not one of the choices.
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

    /// The value of this option in `options`, or `None` if it is not set.
    pub(crate) fn value_in(&self, options: &O) -> Option<OptionValue> {
        (self.get)(options)
    }

    /// Fails if this option is set but does not apply to `format`, or is a count of 0.
    pub(in crate::format) fn check(&self, options: &O, format: Format) -> Result<()> {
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

/// Declares a type of options, its table, and a macro that gives its help.
///
/// A row is `NAME: KIND in FORMATS, by METHOD;`, where `METHOD` names the builder method and may be left out. Each row
/// must have exactly one doc attribute, which is its help. The arms that begin with `@` give, for each kind, the
/// field's type, its `OptionKind`, its getter and setter, and its builder method.
macro_rules! options {
    (
        $(#[$doc:meta])*
        $type:ident, $help:ident {
            $(
                #[doc = $line:literal]
                $name:ident: $kind:ident $(($detail:tt))? in $formats:ident $(, by $method:ident)?;
            )*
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
            /// A row for each option, for the bindings of other languages.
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

            /// The default options, under which the file's extension decides the format.
            pub fn new() -> Self {
                Self::default()
            }

            /// Sets the format, whatever the file's extension is.
            pub fn format(self, format: Format) -> Self {
                Self { format: Some(format), ..self }
            }

            $(options!(@method [$($method)?] $line, $name, $kind $($detail)?);)*

            /// The files that these options name.
            pub(crate) fn files(&self) -> Vec<PathBuf> {
                let mut files = Vec::new();
                for row in Self::TABLE {
                    if let Some($crate::format::OptionValue::Paths(paths)) = row.value_in(self) {
                        files.extend(paths);
                    }
                }
                files
            }

            /// Fails if an option is set that does not apply to `format`, or is a count of 0.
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
    (@as $variant:ident $value:ident) => {
        if let OptionValue::$variant(inner) = $value { inner } else { return None }
    };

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
pub(in crate::format) use options;
