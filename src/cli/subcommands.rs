//! What the subcommands share, and `fsc compare`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{Choice, Compare, Destination, Input};
use super::terminal::Terminal;
use crate::automaton::{Budget, Limits};
use crate::best::{self, Corpus, Purpose, Recommendation, Remark, Wishes};
use crate::compare::Settings;
use crate::error::{ErrorKind, Resource, Result, Source, Warning};
use crate::format::io::text;
use crate::format::report::Reader;
use crate::format::{self, Context, Document, Format, Level, Selection, Style};
use crate::grammar::Grammar;
use crate::script::{Echo, Host, Interpreter, Scope, Script, Value, compare_methods, report_best};
use crate::symbol::{Word, quoted};

/// One run of a subcommand.
pub(super) struct Job<'a> {
    pub terminal: &'a Terminal,
    pub budget: Budget,
    /// What the scripts of `--use` have defined.
    interpreter: Interpreter,
}

/// Keeps what the scripts of `--use` print out of the result.
struct Aside<'a>(&'a Terminal);

impl Host for Aside<'_> {
    fn print(&self, line: &str) -> Result<()> {
        self.0.note(line);
        Ok(())
    }

    fn warn(&self, warning: Warning) {
        self.0.warn(warning);
    }

    fn note(&self, note: &str) {
        self.0.note(note);
    }
}

impl<'a> Job<'a> {
    pub fn new(terminal: &'a Arc<Terminal>, input: &Input) -> Result<Self> {
        let (mut interpreter, budget) = (Interpreter::default(), terminal.budget());
        for path in &input.scripts {
            let statement = format!("use {}", quoted(&path.to_string_lossy(), '"'));
            interpreter.run(
                &Script::in_working_directory(Source::new("<--use>", statement)),
                Echo::Values,
                &Aside(terminal),
                &budget,
            )?;
        }
        Ok(Self { terminal, budget, interpreter })
    }

    fn with_files<T>(&self, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        work(&Context {
            budget: &self.budget,
            warn: &|warning| self.terminal.warn(warning),
            note: &|note| self.terminal.note(note),
        })
    }

    fn with_scope<T>(&self, work: impl FnOnce(&Scope) -> Result<T>) -> Result<T> {
        let no_script = Script::in_working_directory(Source::new("", ""));
        work(&self.interpreter.scope(&no_script, self.terminal, &self.budget))
    }

    /// Also says whether its symbols are characters. `more` has what only some subcommands have flags for.
    pub fn read(&self, input: &Input, more: Selection) -> Result<(Value, bool)> {
        let format = Format::of_input(&input.path, input.from.as_deref(), self.budget.limits())?;
        if input.from.is_none()
            && matches!(Format::of(&input.path, None), Ok(Format::Corpus) | Err(_))
            && format != Format::Corpus
        {
            self.terminal.note(&format!(
                "by its content, `{}` is read as `{}`; --from names another format",
                input.path.display(),
                format.name()
            ));
        }
        let selection = Selection {
            start: input.start.as_deref(),
            trees: input.trees,
            is_named: input.from.is_some(),
            with: &input.with,
            bytes: input.bytes,
            level: Level::NAMES.iter().find(|entry| Some(entry.0) == input.of.as_deref()).map(|entry| entry.1),
            ..more
        };
        let document = self.with_files(|context| format::read(&input.path, format, &selection, context))?;
        let is_of_characters = document.is_of_characters(format);
        Ok((document.into(), is_of_characters))
    }

    /// Also checks that the result would replace no file that the grammar imports.
    pub fn read_grammar(&self, input: &Input, destination: &Destination) -> Result<(Grammar, bool)> {
        let (value, is_of_characters) = self.read(input, Selection::default())?;
        let grammar = value
            .to_grammar()
            .map_err(|error| error.hint(format!("`{}` must hold a grammar", input.path.display())))?;
        if let Some((path, file)) = destination.file().zip(grammar.file.as_ref()) {
            format::check_is_no_input(path, file.paths.iter().map(PathBuf::as_path))?;
        }
        Ok((grammar.clone(), is_of_characters))
    }

    pub fn read_corpus(&self, path: &Path, grammar: &Grammar) -> Result<Vec<Word>> {
        let selection = Selection { as_chars: grammar.is_text(), ..Selection::default() };
        self.with_files(|context| format::read_corpus(path, None, &selection, context))
    }

    /// What the flags ask to be made of `grammar`; and where they leave that open, what we recommend.
    pub fn make(&self, grammar: &Grammar, choice: &Choice, purpose: Purpose) -> Result<Value> {
        if let Some(expression) = &choice.method {
            return self.with_scope(|scope| scope.method(expression, grammar));
        }
        let read =
            |path: &PathBuf| Ok(Corpus { lines: self.read_corpus(path, grammar)?.into(), path: Some(path.clone()) });
        let wishes = Wishes {
            max_size: choice.max_size.map(|size| size as usize),
            is_below: choice.below,
            corpus: choice.corpus.as_ref().map(read).transpose()?,
            time: choice.seconds,
        };
        let Recommendation { choice, remark } = self.recommend(grammar, purpose, &wishes).map_err(|error| {
            let is_cut_short = error.kind() == ErrorKind::Interrupted || error.exhausted() == Some(Resource::Time);
            if is_cut_short {
                error.hint("`--seconds N` ends the search after that time, with the best so far")
            } else {
                error
            }
        })?;
        let approximation = match choice {
            best::Choice::Exact(exact) => exact,
            best::Choice::Best(best) => {
                let warn = |warning| self.terminal.warn(Warning::new(warning));
                report_best("best", &best, self.terminal, &warn, &self.budget)?;
                best.approximation(grammar)
            }
        };
        if let Some(remark) = remark {
            self.terminal.note(&in_words(remark));
        }
        Ok(approximation.into())
    }

    fn recommend(&self, grammar: &Grammar, purpose: Purpose, wishes: &Wishes) -> Result<Recommendation> {
        let advice = best::recommend(grammar, purpose, wishes, &self.budget)?;
        // The search answers Ctrl-C with a result, but whoever pressed it wants no file to be replaced.
        self.budget.poll().map(|()| advice)
    }

    pub fn write(&self, document: &Document, destination: &Destination, format: Format, options: &Style) -> Result<()> {
        self.with_files(|context| match destination.file() {
            Some(path) => format::write(document, path, format, options, context),
            None => self.terminal.write(format::render(document, format, options, context)?.as_bytes()),
        })
    }
}

fn in_words(remark: Remark) -> String {
    match remark {
        Remark::IsExact => "the grammar has no self-embedding, so the result is exact".to_owned(),
        Remark::CouldBeExact => {
            "the grammar has no self-embedding: `-m exact` loses nothing, and stays compact as .gram, .grxml or .replace".to_owned()
        }
        Remark::TooLargeToDraw { states, max_size } => {
            format!("the usual result has {states} states: too large for a picture, which gets the best {max_size} states instead")
        }
    }
}

impl Destination {
    /// `None` for standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !text::is_standard_stream(path))
    }

    /// Also checks that the file can be written, and is none of `inputs`.
    pub fn format<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<Option<Format>> {
        if let Some(path) = self.file() {
            format::check_destination(path, inputs.into_iter().map(PathBuf::as_path))?;
        }
        let asked = self.format.as_deref().map(|name| if name == "table" { "txt" } else { name });
        self.file().map(|path| Format::of(path, asked)).or_else(|| asked.map(Format::named)).transpose()
    }
}

pub(super) fn compare(options: &Compare, terminal: &Arc<Terminal>) -> Result<()> {
    let job = Job::new(terminal, &options.input)?;
    let format = options.destination.format(options.input.files().chain(&options.corpus))?.unwrap_or(Format::Corpus);
    format::check_holds_comparisons(format)?;
    let (grammar, _) = job.read_grammar(&options.input, &options.destination)?;
    let corpus = options.corpus.as_ref().map(|path| job.read_corpus(path, &grammar));
    let settings = Settings {
        max_length: options.max_length.into(),
        samples: options.samples as usize,
        seed: options.seed,
        corpus: corpus.transpose()?,
    };
    terminal.catch_interrupts();
    let comparison = job.with_scope(|scope| compare_methods(scope, &grammar, &options.method, settings))?;
    let command = approx_command(&options.input, job.budget.limits());
    let width = terminal.width().filter(|_| options.destination.file().is_none());
    let style = Style { reader: Reader { width, command: command.as_deref() }, ..Style::default() };
    job.write(&Document::Comparisons(vec![comparison]), &options.destination, format, &style)
}

/// With all the arguments on which a row's automaton depends.
fn approx_command(input: &Input, limits: &Limits) -> Option<String> {
    let (mut arguments, usual) = (input.arguments(), Limits::default());
    if limits.effort != usual.effort {
        arguments.extend(["--effort".to_owned(), limits.effort.to_string()]);
    }
    if limits.max_states != usual.max_states {
        arguments.extend(["--max-states".to_owned(), limits.max_states.to_string()]);
    }
    let quoted = shlex::try_join(arguments.iter().map(String::as_str)).ok()?;
    Some(format!("fsc approx {quoted}"))
}
