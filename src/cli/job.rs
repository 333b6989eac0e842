//! What the subcommands share.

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
    /// What the scripts of `--use` have defined.
    pub session: Session,
    input: &'a InputFlags,
    reading: &'a ReadOptions,
}

impl<'a> Job<'a> {
    pub fn new(terminal: &'a Arc<Terminal>, input: &'a InputFlags, reading: &'a ReadOptions) -> Result<Self> {
        let context = terminal.context();
        let mut session = Session::with_context(context.clone());
        for path in &input.scripts {
            session.use_library(path)?;
        }
        Ok(Self { terminal, context, session, input, reading })
    }

    /// `corpora` are files that the subcommand reads too, and so must not replace.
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

    pub fn read(&self) -> Result<Input> {
        let mut options = self.reading.clone();
        if let Some(name) = &self.input.from {
            options = options.format(name.parse()?);
        }
        open(&self.input.path, &options, &self.context)
    }

    /// Also says whether it is of characters.
    pub fn read_grammar(&self, destination: &mut Destination) -> Result<(Grammar, bool)> {
        let Input { value, is_of_characters } = self.read()?;
        let hint = format!("`{}` must hold a grammar", self.input.path.display());
        let grammar = value.to_grammar(&self.context).map_err(|error| error.hint(hint))?;
        destination.serve(&grammar)?;
        Ok((grammar, is_of_characters))
    }

    pub fn read_corpus(&self, path: &Path, grammar: &Grammar) -> Result<Vec<Word>> {
        crate::read_corpus(path, grammar.is_text() || grammar.is_source_text(), &ReadOptions::new(), &self.context)
    }

    /// What the flags ask to be made of `grammar`; and where they leave that open, what we recommend.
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
        let found = grammar.recommended_approximation(&wishes, &self.context);
        // The search answers Ctrl-C with a result, but whoever pressed it wants no file to be replaced.
        match found.and_then(|approximation| self.context.check().map(|()| approximation)) {
            Ok(None) => Ok(Value::Grammar(grammar.clone())),
            Ok(Some(approximation)) => {
                approximation.report(&self.context)?;
                Ok(Value::Approximation(approximation))
            }
            Err(error) if error.kind() == ErrorKind::Interrupted || error.exhausted() == Some(Resource::Time) => {
                Err(error.hint("`--seconds N` ends the search after that time, with the best so far"))
            }
            Err(error) => Err(error),
        }
    }

    pub fn write(&self, result: &dyn Export, destination: &Destination, format: Format) -> Result<()> {
        match destination.write(result, format, &self.context)? {
            Some(text) => self.terminal.write(text.as_bytes()),
            None => Ok(()),
        }
    }
}
