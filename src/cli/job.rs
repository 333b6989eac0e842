//! The steps that `approx`, `compare`, `filter` and `model` share: reading the input, approximating it, and writing the
//! result.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{Choice, InputFlags, OutputFlags};
use super::terminal::Terminal;
use crate::api::command::{Destination, Input, open};
use crate::error::{ErrorKind, Resource, Result};
use crate::{Context, Export, Format, Grammar, ReadOptions, Session, Side, Strings, Value, Wishes, Word, WriteOptions};

/// One run of a subcommand.
pub(super) struct Job<'a> {
    pub terminal: &'a Terminal,
    pub context: Context,
    /// The session in which the scripts of `--use` have run, and in which `--method` is evaluated.
    pub session: Session,
    input: &'a InputFlags,
    reading: &'a ReadOptions,
}

impl<'a> Job<'a> {
    /// Starts the clock for the limit on time, and runs the scripts of `--use`.
    pub fn new(terminal: &'a Arc<Terminal>, input: &'a InputFlags, reading: &'a ReadOptions) -> Result<Self> {
        let context = terminal.context();
        let mut session = Session::with_context(context.clone());
        for path in &input.scripts {
            session.use_library(path)?;
        }
        Ok(Self { terminal, context, session, input, reading })
    }

    /// Works out where the result goes. It is an error if that would replace an input. `corpora` are the further files
    /// that the subcommand reads.
    pub fn destination(
        &self,
        flags: &OutputFlags,
        writing: WriteOptions,
        corpora: &[&Option<PathBuf>],
    ) -> Result<Destination> {
        let mut inputs = self.input.files(self.reading);
        inputs.extend(writing.files());
        inputs.extend(corpora.iter().copied().flatten().cloned());
        let format = flags.format.as_deref().map(|name| if name == "table" { "txt" } else { name });
        Destination::new(flags.output.as_deref(), format, writing, &inputs)
    }

    /// Reads the input file, whatever it holds.
    pub fn read(&self) -> Result<Input> {
        let mut options = self.reading.clone();
        if let Some(name) = &self.input.from {
            options = options.format(name.parse()?);
        }
        open(&self.input.path, &options, &self.context)
    }

    /// Reads the input file as a grammar, and also returns whether it is over characters. It is an error if
    /// `destination` would replace a file that the grammar imports.
    pub fn read_grammar(&self, destination: &mut Destination) -> Result<(Grammar, bool)> {
        let Input { value, is_of_characters } = self.read()?;
        let hint = format!("`{}` must hold a grammar", self.input.path.display());
        let grammar = value.to_grammar(&self.context).map_err(|error| error.hint(hint))?;
        destination.serve(&grammar)?;
        Ok((grammar, is_of_characters))
    }

    /// Reads a corpus for `grammar`: as characters if the grammar is of characters or of source text, and otherwise as
    /// words.
    pub fn read_corpus(&self, path: &Path, grammar: &Grammar) -> Result<Vec<Word>> {
        crate::read_corpus(path, grammar.is_text() || grammar.is_source_text(), &ReadOptions::new(), &self.context)
    }

    /// Approximates `grammar` by the expression of `--method`. Without one, gives the recommended approximation for
    /// `wishes` and the other flags of `choice`, which may be the grammar itself.
    pub fn make(&self, grammar: &Grammar, choice: &Choice, mut wishes: Wishes) -> Result<Value> {
        if let Some(expression) = &choice.method {
            return self.session.method(expression, grammar);
        }
        if let Some(max_size) = choice.max_size {
            wishes = wishes.max_size(max_size as usize);
        }
        if choice.below {
            wishes = wishes.side(Side::Subset);
        }
        if let Some(path) = &choice.corpus {
            wishes = wishes.corpus_from(path, &self.read_corpus(path, grammar)?);
        }
        if let Some(time) = choice.seconds {
            wishes = wishes.time(time);
        }

        // On Ctrl-C the search returns its best result so far. But a user who presses it wants no file to be replaced,
        // so `check` turns the interruption into an error.
        let found = grammar.recommended_approximation(&wishes, &self.context);
        match found.and_then(|approximation| self.context.check().map(|()| approximation)) {
            Ok(None) => Ok(Value::Grammar(grammar.clone())),
            Ok(Some(approximation)) => {
                approximation.report(&self.context)?;
                Ok(Value::Approximation(approximation))
            }
            Err(error) if error.kind() == ErrorKind::Interrupted || error.exhausted() == Some(Resource::Time) => {
                Err(error.hint("`--seconds N` stops the search after that time, and takes the best result so far"))
            }
            Err(error) => Err(error),
        }
    }

    /// Writes `result` to the file of `destination`, or else to standard output.
    pub fn write(&self, result: &dyn Export, destination: &Destination, format: Format) -> Result<()> {
        match destination.write(result, format, &self.context)? {
            Some(text) => self.terminal.write(text.as_bytes()),
            None => Ok(()),
        }
    }
}
