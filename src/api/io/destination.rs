//! Where the result of a command goes. All that could keep it from being written is found before the work.

use std::path::{Path, PathBuf};

use crate::api::io::files::sealed::{Inner, Wanted};
use crate::api::{Context, Export, Grammar, Value, Wishes};
use crate::error::Result;
use crate::format::report::Reader;
use crate::format::{self, Format, Style, WriteOptions};
use crate::model::USUAL_ORDER;

pub(crate) struct Destination {
    /// `None` for standard output.
    file: Option<PathBuf>,
    /// As the user has named it, or the file's extension has.
    asked: Option<Format>,
    options: WriteOptions,
    /// The grammar whose language tag the result keeps.
    grammar: Option<Grammar>,
    /// For a comparison: the columns that its table may fill, and how the command for a row begins.
    pub width: Option<usize>,
    pub command: Option<String>,
}

/// `-` is standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    format::io::text::is_standard_stream(path)
}

impl Destination {
    /// Checks that the file can be written, and is none of `inputs`.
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

    /// Also checks that the result would replace no file that `grammar` imports.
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

    /// What an automaton for it should be like. An expression `may_give_others`, such as a list of words.
    pub fn wishes(&self, is_of_characters: bool, may_give_others: bool, context: &Context) -> Result<Wishes> {
        let format = self.asked.unwrap_or_else(|| self.options.usual_format(is_of_characters));
        self.style().check(format)?;
        if !(may_give_others && (format.is_for_other_values() || format == Format::Arpa)) {
            format::check_holds_languages(format, &self.style(), self.file.is_some(), &context.budget()?)?;
        }
        Ok(self.options.syntax.map_or_else(|| Wishes::for_format(format), Wishes::for_pattern))
    }

    /// Whether tokens are spelt out as their texts in that format.
    pub fn spells_tokens(&self, format: Format) -> bool {
        matches!(format, Format::Att | Format::AttFoma | Format::Regex | Format::Gbnf) && self.style().lexer().is_some()
    }

    /// For what was made of a grammar that `is_of_characters` or not.
    pub fn format_for(&self, value: &Value, is_of_characters: bool) -> Format {
        self.asked.unwrap_or_else(|| match value {
            _ if self.options.syntax.is_some() => Format::Regex,
            Value::Grammar(_) if is_of_characters => Format::Gbnf,
            Value::Grammar(_) => Format::Cfg,
            Value::Weighted(_) => Format::Att,
            _ => self.options.usual_format(is_of_characters),
        })
    }

    pub fn format_for_comparison(&self) -> Result<Format> {
        let format = self.asked.unwrap_or(Format::Corpus);
        format::check_holds_comparisons(format)?;
        Ok(format)
    }

    /// With the order, if the model is to be of n-grams.
    pub fn format_for_model(&self) -> Result<(Format, Option<usize>)> {
        let format = self.asked.unwrap_or(if self.options.order.is_some() { Format::Arpa } else { Format::Att });
        format::check_holds_models(format, &self.style())?;
        Ok((format, (format == Format::Arpa).then(|| self.options.order.unwrap_or(USUAL_ORDER))))
    }

    /// Writes the file, or returns the text for standard output.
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
