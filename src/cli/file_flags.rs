//! The flags for the options of reading and writing files, which are generated from the library's tables of options. A
//! subcommand gets only the flags that apply to the formats that it handles.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};

use crate::{Format, OptionKind, OptionRow, OptionValue, ReadOptions, WriteOptions};

/// The kind of file that a subcommand reads or writes, which decides the flags that it gets.
pub(super) trait Files {
    /// Either `ReadOptions` or `WriteOptions`.
    type Options: Default + 'static;
    const TABLE: &[OptionRow<Self::Options>];

    /// Whether such a file can be in `format`.
    fn may_be(format: Format) -> bool;
}

/// Defines a marker type that implements [`Files`].
macro_rules! files {
    ($name:ident, $options:ident, $may_be:expr) => {
        pub(super) struct $name;

        impl Files for $name {
            type Options = $options;
            const TABLE: &[OptionRow<$options>] = $options::TABLE;

            fn may_be(format: Format) -> bool {
                $may_be(format)
            }
        }
    };
}

files!(ReadsGrammars, ReadOptions, Format::holds_grammars);
files!(ReadsTransducers, ReadOptions, |format| format == Format::Att);
files!(ReadsAnything, ReadOptions, |_| true);
files!(WritesModels, WriteOptions, Format::holds_models);
files!(WritesAnything, WriteOptions, |_| true);

/// The parsed flags for files of the kind `F`.
pub(super) struct FileFlags<F: Files> {
    pub options: F::Options,
    files: PhantomData<F>,
}

impl<F: Files> FileFlags<F> {
    /// The options that apply to at least one format of such files.
    fn rows() -> impl Iterator<Item = &'static OptionRow<F::Options>> {
        F::TABLE.iter().filter(|row| Format::all().any(|format| F::may_be(format) && row.applies_to(format)))
    }

    /// Spells the options that are set as arguments of a command line again.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        for row in Self::rows() {
            let flag = format!("--{}", row.name);
            match row.value_in(&self.options) {
                None => {}
                Some(OptionValue::Text(text)) => arguments.extend([flag, text]),
                Some(OptionValue::Number(number)) => arguments.extend([flag, number.to_string()]),
                Some(OptionValue::Truth(truth)) => arguments.push(format!("{flag}={truth}")),
                Some(OptionValue::Paths(paths)) => {
                    for path in paths {
                        arguments.extend([flag.clone(), path.display().to_string()]);
                    }
                }
            }
        }
        arguments
    }
}

/// Makes the flag `--name` for an option.
fn flag(name: &'static str, kind: OptionKind, help: &'static str) -> Arg {
    let flag = Arg::new(name).long(name).help(help.trim().trim_end_matches('.'));
    let file = |flag: Arg| flag.value_name("FILE").value_hint(ValueHint::FilePath).value_parser(value_parser!(PathBuf));
    match kind {
        OptionKind::Text(word) => flag.value_name(word).allow_hyphen_values(true),
        OptionKind::Choice(names) => flag.value_name("NAME").value_parser(PossibleValuesParser::new(names())),
        OptionKind::Path => file(flag),
        OptionKind::Paths => file(flag).action(ArgAction::Append),
        OptionKind::Count | OptionKind::Offset => {
            flag.value_name("N").value_parser(RangedU64ValueParser::<usize>::new())
        }
        OptionKind::Truth => flag
            .value_name("BOOL")
            .value_parser(value_parser!(bool))
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
    }
}

/// The value that the command line gives the option `name`, if any.
fn value(name: &str, kind: OptionKind, matches: &ArgMatches) -> Option<OptionValue> {
    Some(match kind {
        OptionKind::Text(_) | OptionKind::Choice(_) => OptionValue::Text(matches.get_one::<String>(name)?.clone()),
        OptionKind::Path | OptionKind::Paths => OptionValue::Paths(matches.get_many(name)?.cloned().collect()),
        OptionKind::Count | OptionKind::Offset => OptionValue::Number(*matches.get_one(name)?),
        OptionKind::Truth => OptionValue::Truth(*matches.get_one(name)?),
    })
}

impl<F: Files> Args for FileFlags<F> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::rows().map(|row| flag(row.name, row.kind, row.help)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<F: Files> FromArgMatches for FileFlags<F> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { options: F::Options::default(), files: PhantomData };
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for row in Self::rows() {
            if let Some(value) = value(row.name, row.kind, matches) {
                let refusal = |error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error);
                row.set(&mut self.options, value).map_err(refusal)?;
            }
        }
        Ok(())
    }
}
