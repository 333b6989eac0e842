//! Where the result of a subcommand goes, and in which format. Whatever would keep the result from being written is
//! checked before the work begins, so that no long computation is wasted.

use std::path::{Path, PathBuf};

use crate::api::io::files::sealed::{Inner, Wanted};
use crate::api::{Context, Export, Grammar, Value, Wishes};
use crate::error::Result;
use crate::format::report::Reader;
use crate::format::{self, Format, Style, WriteOptions};
use crate::model::USUAL_ORDER;

/// The file or stream that a subcommand writes to, with the format and the options for writing.
pub(crate) struct Destination {
    /// The output file, or `None` for standard output.
    file: Option<PathBuf>,
    /// The format that the user has named, or that the file's extension implies.
    asked: Option<Format>,
    options: WriteOptions,
    /// The grammar that the result is made from. Its file supplies such things as the language tag and the lexer.
    grammar: Option<Grammar>,
    /// The number of columns that the table of a comparison may fill.
    pub width: Option<usize>,
    /// The beginning of the command line that a comparison suggests for making one of its rows.
    pub command: Option<String>,
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    format::io::text::is_standard_stream(path)
}

impl Destination {
    /// Makes a destination, after checking that the file can be written and is not one of `inputs`.
    pub fn new(path: Option<&Path>, format: Option<&str>, options: WriteOptions, inputs: &[PathBuf]) -> Result<Self> {
        let file = path.filter(|path| !is_standard_stream(path));
        if let Some(path) = file {
            format::check_destination(path, inputs.iter().map(PathBuf::as_path))?;
        }
        let mut asked = format.map(Format::named).transpose()?;
        if let Some(path) = file {
            asked = Some(Format::of(path, asked)?);
        }
        Ok(Self { file: file.map(Path::to_owned), asked, options, grammar: None, width: None, command: None })
    }

    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Records that the result is made from `grammar`, and checks that it would replace no file that the grammar
    /// imports.
    pub fn serve(&mut self, grammar: &Grammar) -> Result<()> {
        if let Some((path, file)) = self.file().zip(grammar.0.file.as_ref()) {
            format::check_is_no_input(path, file.paths.iter().map(PathBuf::as_path))?;
        }
        self.grammar = Some(grammar.clone());
        Ok(())
    }

    fn style(&self) -> Style<'_> {
        Style {
            options: &self.options,
            file: self.grammar.as_ref().and_then(|grammar| grammar.0.provenance()).map(AsRef::as_ref),
            origin: None,
            reader: Reader { width: self.width, command: self.command.as_deref() },
        }
    }

    /// What an automaton should be like to suit this destination. It is an error if the format cannot hold one.
    ///
    /// `is_of_characters` says whether the grammar's terminals are characters. `may_give_others` says that the user's
    /// expression may give another kind of value, such as a list of strings, so formats for those pass too.
    pub fn wishes(&self, is_of_characters: bool, may_give_others: bool, context: &Context) -> Result<Wishes> {
        let format = self.asked.unwrap_or_else(|| self.options.usual_format(is_of_characters));
        self.style().check(format)?;
        if !(may_give_others && (format.is_for_other_values() || format == Format::Arpa)) {
            format::check_holds_languages(format, &self.style(), self.file.is_some(), &context.budget()?)?;
        }
        Ok(self.options.syntax.map_or_else(|| Wishes::for_format(format), Wishes::for_pattern))
    }

    /// Whether writing in `format` replaces each token by its source text, using the grammar's lexer.
    pub fn spells_tokens(&self, format: Format) -> bool {
        matches!(format, Format::Att | Format::AttFoma | Format::Regex | Format::Gbnf) && self.style().lexer().is_some()
    }

    /// The format to write `value` in. `is_of_characters` says whether the terminals of its grammar are characters.
    pub fn format_for(&self, value: &Value, is_of_characters: bool) -> Format {
        self.asked.unwrap_or_else(|| match value {
            _ if self.options.syntax.is_some() => Format::Regex,
            Value::Grammar(_) if is_of_characters => Format::Gbnf,
            Value::Grammar(_) => Format::Cfg,
            Value::Weighted(_) => Format::Att,
            _ => self.options.usual_format(is_of_characters),
        })
    }

    /// The format to write a comparison in, by default plain text. It is an error if the format cannot hold one.
    pub fn format_for_comparison(&self) -> Result<Format> {
        let format = self.asked.unwrap_or(Format::Corpus);
        format::check_holds_comparisons(format)?;
        Ok(format)
    }

    /// The format to write a language model in, and its order if that format holds n-grams.
    pub fn format_for_model(&self) -> Result<(Format, Option<usize>)> {
        let format = self.asked.unwrap_or(if self.options.order.is_some() { Format::Arpa } else { Format::Att });
        format::check_holds_models(format, &self.style())?;
        Ok((format, (format == Format::Arpa).then(|| self.options.order.unwrap_or(USUAL_ORDER))))
    }

    /// Writes `result` to the file and returns `None`, or returns the text for standard output.
    pub fn write(&self, result: &dyn Export, format: Format, context: &Context) -> Result<Option<String>> {
        context.with_files(|files| {
            let Inner { document, origin, .. } = result.inner(Wanted { format, budget: files.budget })?;
            let style = Style { origin: origin.as_deref(), ..self.style() };
            match self.file() {
                Some(path) => format::write(&document, path, format, &style, files).map(|()| None),
                None => format::render(&document, format, &style, files).map(Some),
            }
        })
    }
}
