//! Testing and scoring lines as `fsc filter` does.

use smol_str::SmolStr;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::api::{Context, Grammar, Rejection, Value};
use crate::automaton::{Budget, Semiring};
use crate::error::{Error, Result};
use crate::format::io::stream::{LineSink, RecordEnd, Records, stream};
use crate::format::io::text;
use crate::format::read_lexicon;
use crate::grammar::Matching;
use crate::lexer::Segmentation;
use crate::membership::filter::{Filter, Judgement, Name, Reasons, SavedOtherwise, Strangers, with_filter};
use crate::script::Number;
use crate::strings::Subject;

/// How [`Value::filter`] and its relatives match lines, and whether they score them.
///
/// ```
/// use fsc::{Context, FilterOptions, Grammar, Value};
///
/// let context = Context::new();
/// let grammar = Value::Grammar(Grammar::from_text("S -> go home", &context)?);
/// assert!(!grammar.filter(&["Go Home"], &FilterOptions::new(), &context)?[0].is_accepted);
/// assert!(grammar.filter(&["Go Home"], &FilterOptions::new().ignore_case(true), &context)?[0].is_accepted);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct FilterOptions {
    /// Words, each with the tags that it may stand for.
    lexicon: Vec<(SmolStr, Vec<SmolStr>)>,
    ignores_case: bool,
    as_chars: Option<bool>,
    semiring: Option<Semiring>,
}

impl FilterOptions {
    /// The default options: each word stands only for itself, case matters, and lines are not scored.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `word` in a line also stand for any of the symbols `tags`, such as its parts of speech.
    pub fn tags<'a>(mut self, word: &str, tags: impl IntoIterator<Item = &'a str>) -> Self {
        self.lexicon.push((word.into(), tags.into_iter().map(Into::into).collect()));
        self
    }

    /// Reads [tags](Self::tags) from a lexicon file, each line of which has a word and its tags.
    pub fn lexicon(mut self, path: impl AsRef<Path>, context: &Context) -> Result<Self, Error> {
        self.lexicon.extend(read_lexicon(&text::read(path.as_ref(), context.limits())?)?);
        Ok(self)
    }

    /// Sets whether words match regardless of case.
    pub fn ignore_case(self, ignores_case: bool) -> Self {
        Self { ignores_case, ..self }
    }

    /// Sets whether the symbols of a line are its characters, and not its words.
    ///
    /// By default they are characters if the strings of the filtering value are [text](crate::Strings::is_text).
    pub fn chars(self, as_chars: bool) -> Self {
        Self { as_chars: Some(as_chars), ..self }
    }

    /// Also computes the weight of each line. `semiring` says how the weights of its paths or derivations combine.
    pub fn score(self, semiring: Semiring) -> Self {
        Self { semiring: Some(semiring), ..self }
    }

    /// How lines are cut into symbols for `subject`. `of_grammar` is the segmentation of the grammar behind `subject`,
    /// if there is one. A lexer there overrides the options.
    fn segmentation(&self, subject: &Subject, of_grammar: Segmentation) -> Segmentation {
        if of_grammar.has_lexer() {
            return of_grammar;
        }
        Segmentation::plain(self.as_chars.unwrap_or_else(|| subject.is_text()))
    }

    fn matching<'a>(&'a self, segmentation: &'a Segmentation) -> Matching<'a> {
        Matching { lexicon: &self.lexicon, ignores_case: self.ignores_case, segmentation }
    }

    /// `value` in the form that lines are tested against, or scored with if scores are asked for.
    fn subject(&self, value: &Value, budget: &Budget) -> Result<Subject> {
        value.to_script(budget)?.to_subject(self.semiring.is_some(), budget)
    }
}

/// The result of [`Value::filter_files`] for one file.
///
/// ```
/// use fsc::{Context, FilterOptions, Grammar, Value};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("bad.txt");
/// std::fs::write(&path, "a c c")?;
///
/// let context = Context::new();
/// let grammar = Value::Grammar(Grammar::from_text("S -> a S b | c", &context)?);
/// let file = grammar.filter_files(&[&path], &FilterOptions::new(), &context)?.remove(0);
/// assert!(!file.judgement.is_accepted);
/// assert_eq!(file.rejection.unwrap().read, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JudgedFile {
    /// The path of the file, which may lie within a folder that was named.
    pub path: PathBuf,
    /// Whether the whole text of the file is accepted, and its score if one was asked for.
    pub judgement: Judgement,
    /// Where a rejected file goes wrong. It is `None` for an accepted file, and for one that is rejected because it is
    /// not text.
    pub rejection: Option<Rejection>,
}

impl Value {
    /// Tests each line against this value, as `fsc filter` does. The value must be a grammar, a language or a weighted
    /// automaton.
    ///
    /// A symbol of several words, such as `'New York'`, matches those words in sequence. Composed and decomposed
    /// accents count as equal.
    ///
    /// ```
    /// use fsc::{Context, FilterOptions, Grammar, Value};
    ///
    /// let context = Context::new();
    /// let grammar = Value::Grammar(Grammar::from_text("S -> 'VERB' 'to' 'New York'", &context)?);
    /// let options = FilterOptions::new().tags("fly", ["VERB"]).ignore_case(true);
    /// let judged = grammar.filter(&["Fly to new york", "fly to York"], &options, &context)?;
    /// assert!(judged[0].is_accepted && !judged[1].is_accepted);
    /// # Ok::<(), fsc::Error>(())
    /// ```
    pub fn filter(&self, lines: &[&str], options: &FilterOptions, context: &Context) -> Result<Vec<Judgement>, Error> {
        let budget = context.budget()?;
        let subject = options.subject(self, &budget)?;
        let segmentation = options.segmentation(&subject, self.to_script(&budget)?.segmentation());
        with_filter(&subject, options.matching(&segmentation), options.semiring, &budget, |mut filter| {
            lines.iter().map(|line| filter.judge(line, &budget)).collect()
        })
    }

    /// Finds where each line goes wrong, as `fsc filter --explain` does. An accepted line gives `None`.
    ///
    /// ```
    /// use fsc::{Context, FilterOptions, Grammar, Value};
    ///
    /// let context = Context::new();
    /// let grammar = Value::Grammar(Grammar::from_text("S -> a S b | c", &context)?);
    /// let rejections = grammar.rejections(&["a c b", "a c c"], &FilterOptions::new(), &context)?;
    /// assert_eq!(rejections[0], None);
    /// assert_eq!(rejections[1].as_ref().unwrap().read, 2);
    /// # Ok::<(), fsc::Error>(())
    /// ```
    pub fn rejections(
        &self,
        lines: &[&str],
        options: &FilterOptions,
        context: &Context,
    ) -> Result<Vec<Option<Rejection>>, Error> {
        let budget = &context.budget()?;
        self.with_reasons(options, budget, |mut judge| lines.iter().map(|line| Ok(judge.text(line)?.1)).collect())
    }

    /// Tests the whole text of each file against this value, as `fsc filter` does when it is given paths.
    ///
    /// A folder stands for all files below it, in the order of their paths, apart from hidden ones.
    pub fn filter_files(
        &self,
        paths: &[impl AsRef<Path>],
        options: &FilterOptions,
        context: &Context,
    ) -> Result<Vec<JudgedFile>, Error> {
        let budget = &context.budget()?;
        self.with_reasons(options, budget, |mut judge| {
            let mut judged = Vec::new();
            for path in paths {
                text::visit_files(path.as_ref(), budget.limits(), &mut |file, text| {
                    let (judgement, rejection) = match text {
                        Some(text) => judge.text(text)?,
                        None => (judge.filter.rejection(), None),
                    };
                    judged.push(JudgedFile { path: file.to_owned(), judgement, rejection });
                    Ok(())
                })?;
            }
            Ok(judged)
        })
    }

    /// Calls `work` with a filter that also says why it rejects a text. For an approximation, the reason is sought in
    /// its grammar first.
    fn with_reasons<T>(
        &self,
        options: &FilterOptions,
        budget: &Budget,
        work: impl FnOnce(ExplainingFilter) -> Result<T>,
    ) -> Result<T> {
        let value = self.to_script(budget)?;
        let subject = options.subject(self, budget)?;
        let segmentation = options.segmentation(&subject, value.segmentation());
        let matching = options.matching(&segmentation);
        let origin = value.origin();
        let reasons = Reasons::new(&subject, origin.as_ref().map(|origin| &origin.grammar), matching, budget)?;
        with_filter(&subject, matching, options.semiring, budget, |filter| {
            work(ExplainingFilter { filter, reasons, budget })
        })
    }

    /// Like [`Self::filter`], for input that may never end. Each judgement goes to `output` as it is made, and the
    /// reasons for rejections go to the context as notes.
    pub(crate) fn filter_stream(
        &self,
        input: impl Read,
        options: &FilterOptions,
        streaming: &Streaming,
        output: &mut impl Judged,
        context: &Context,
    ) -> Result<()> {
        let budget = &context.budget()?;
        let subject = options.subject(self, budget)?;
        let grammar = streaming.grammar.map(|grammar| &grammar.0);
        // The expression of `--method` may already have turned tokens into characters. The lexer must not run then.
        let of_grammar = grammar.filter(|_| !subject.is_text()).map(|grammar| grammar.segmentation());
        let segmentation = options.segmentation(&subject, of_grammar.unwrap_or_default());
        let matching = options.matching(&segmentation);
        with_filter(&subject, matching, options.semiring, budget, |filter| {
            let mut reasons = None;
            let mut strangers = None;
            if streaming.explains {
                reasons = Some(Reasons::new(&subject, grammar, matching, budget)?);
            } else {
                // The grammar is preferred, since an approximation may lack some of its words.
                let vocabulary = grammar.cloned().map_or_else(|| subject.clone(), Subject::Grammar);
                strangers = Strangers::of(&vocabulary, matching, budget)?;
            }

            // Writing, even of nothing, takes the progress display away: waiting for input is not work to report on.
            output.pause()?;

            // Where every character counts, a carriage return is data and cannot end a line.
            let end = if streaming.ends_in_zero {
                RecordEnd::ZeroByte
            } else if segmentation.takes_characters() {
                RecordEnd::LineFeed
            } else {
                RecordEnd::AnyLineEnd
            };
            let records = Records { end, is_verbatim: segmentation.takes_characters() };
            let has_keys = streaming.has_keys;
            let mut run = Run {
                filter,
                reasons,
                strangers,
                saved_otherwise: SavedOtherwise::default(),
                records,
                has_keys,
                has_multiline_records: segmentation.has_lexer() && streaming.ends_in_zero,
                lines: 0,
                has_accepted_any: false,
                output,
                budget,
                context,
            };
            let result = if streaming.files.is_empty() {
                stream(input, records, budget.limits(), &mut run)
            } else {
                run.files(streaming.files)
            };

            // The lines that were judged are written even if a later one failed.
            run.pause().and(result)?;
            for note in run.saved_otherwise.notes() {
                context.note(&note);
            }
            if let Some(note) = run.strangers.and_then(|strangers| strangers.note(run.has_accepted_any)) {
                context.note(&note);
            }
            Ok(())
        })
    }
}

/// A filter together with what explains its rejections.
struct ExplainingFilter<'a, 'f> {
    filter: Filter<'f>,
    reasons: Reasons,
    budget: &'a Budget,
}

impl ExplainingFilter<'_, '_> {
    /// Judges `text`, and says where it goes wrong. Explaining is far slower than testing, so it is done only after a
    /// rejection.
    fn text(&mut self, text: &str) -> Result<(Judgement, Option<Rejection>)> {
        let judgement = self.filter.judge(text, self.budget)?;
        let reason = if judgement.is_accepted { None } else { self.reasons.about(text, self.budget)? };
        Ok((judgement, reason.map(|reason| Rejection::of(&reason.rejection))))
    }
}

/// The options of `fsc filter` that apply only to a stream.
pub(crate) struct Streaming<'a> {
    /// The grammar that the filter was made from, if any.
    pub grammar: Option<&'a Grammar>,
    /// Files and folders to judge instead of the input. The output has each file's name in place of a line.
    pub files: &'a [PathBuf],
    /// Whether a zero byte ends each record, and not a line break.
    pub ends_in_zero: bool,
    /// Whether each line begins with an id, which is not tested.
    pub has_keys: bool,
    /// Whether each rejected line gets a note that says why.
    pub explains: bool,
}

/// The receiver of a stream's lines and their judgements.
pub(crate) trait Judged {
    /// Takes one line, without its end, and the judgement on it.
    fn line(&mut self, line: &[u8], judgement: Judgement);
    /// Called when no more input is at hand. The receiver should flush its output, since someone may be waiting for it.
    fn pause(&mut self) -> Result<()>;
}

/// Formats a score as a script prints it: as the weight, or as its logarithm if `as_logarithm` is set.
pub(crate) fn score_text(log_score: f64, as_logarithm: bool) -> String {
    let number = if as_logarithm { Number::rounded(log_score) } else { Number::from_logarithm(log_score) };
    number.to_string()
}

/// The state of filtering a stream.
struct Run<'a, 'f, J> {
    filter: Filter<'f>,
    /// Explains each rejection. It is present only with `--explain`.
    reasons: Option<Reasons>,
    /// Counts the rejected lines that have unknown words, for a note at the end. It is absent with `--explain`.
    strangers: Option<Strangers>,
    saved_otherwise: SavedOtherwise,
    records: Records,
    has_keys: bool,
    /// Whether a record is source text that may span several lines, so that notes number records and not lines.
    has_multiline_records: bool,
    /// The number of records that have been read.
    lines: usize,
    has_accepted_any: bool,
    output: &'a mut J,
    budget: &'a Budget,
    context: &'a Context,
}

impl<J: Judged> Run<'_, '_, J> {
    /// Judges one text, and explains or counts a rejection. `name` is what a note calls the text.
    #[inline]
    fn judge(&mut self, name: Name, text: &str) -> Result<Judgement> {
        let judgement = self.filter.judge(text, self.budget)?;
        if judgement.is_accepted {
            self.has_accepted_any = true;
        } else if let Some(strangers) = &mut self.strangers {
            strangers.look_at(text);
        } else if let Some(reasons) = &self.reasons
            && let Some(reason) = reasons.about(text, self.budget)?
        {
            self.context.note(&reason.note(name));
        }
        Ok(judgement)
    }

    /// Judges each file that the `named` paths stand for.
    fn files(&mut self, named: &[PathBuf]) -> Result<()> {
        for path in named {
            text::visit_files(path, self.budget.limits(), &mut |file, text| {
                let judgement = match text {
                    Some(text) => self.judge(Name::File(file), text)?,
                    None => {
                        self.context.note(&format!("`{}` cannot be read as text, and so is rejected", file.display()));
                        self.filter.rejection()
                    }
                };
                self.output.line(file.as_os_str().as_encoded_bytes(), judgement);
                self.output.pause()
            })?;
        }
        Ok(())
    }
}

impl<J: Judged> LineSink for Run<'_, '_, J> {
    #[inline]
    fn line(&mut self, line: &[u8]) -> Result<()> {
        self.lines += 1;
        let line = if self.records.is_verbatim { line } else { line.trim_ascii() };
        let after_key = || line.iter().position(u8::is_ascii_whitespace).map_or(line.len(), |space| space + 1);
        let tested = if self.has_keys { &line[after_key()..] } else { line };
        let Ok(text) = str::from_utf8(tested) else {
            if self.reasons.is_some() {
                self.context.note(&format!("line {} is not UTF-8", self.lines));
            }
            self.saved_otherwise.look_at(tested);
            self.output.line(line, self.filter.rejection());
            return Ok(());
        };
        let name = if self.has_multiline_records { Name::Record(self.lines) } else { Name::Line(self.lines) };
        let judgement = self.judge(name, text)?;
        if !judgement.is_accepted && self.records.end == RecordEnd::LineFeed {
            self.saved_otherwise.look_at(tested);
        }
        self.output.line(line, judgement);
        Ok(())
    }

    fn pause(&mut self) -> Result<()> {
        self.output.pause()
    }
}
