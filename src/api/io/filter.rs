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
use crate::membership::filter::{Filter, Judgement, Name, Reasons, Strangers, with_filter};
use crate::script::Number;
use crate::strings::Subject;

/// How [`Value::filter`] reads lines.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct FilterOptions {
    lexicon: Vec<(SmolStr, Vec<SmolStr>)>,
    ignores_case: bool,
    as_chars: Option<bool>,
    semiring: Option<Semiring>,
}

impl FilterOptions {
    /// Each word stands for itself, and there are no scores.
    pub fn new() -> Self {
        Self::default()
    }

    /// `word` may also stand for any of `tags`.
    pub fn tags<'a>(mut self, word: &str, tags: impl IntoIterator<Item = &'a str>) -> Self {
        self.lexicon.push((word.into(), tags.into_iter().map(Into::into).collect()));
        self
    }

    /// The same for each line of a file, which has a word and its tags.
    pub fn lexicon(mut self, path: impl AsRef<Path>, context: &Context) -> Result<Self, Error> {
        self.lexicon.extend(read_lexicon(&text::read(path.as_ref(), context.limits())?)?);
        Ok(self)
    }

    /// Whether words match whatever their case.
    pub fn ignore_case(self, ignores_case: bool) -> Self {
        Self { ignores_case, ..self }
    }

    /// Whether a line is its characters. By default it is, if the strings are [text](crate::Strings::is_text).
    pub fn chars(self, as_chars: bool) -> Self {
        Self { as_chars: Some(as_chars), ..self }
    }

    /// Gives each line its weight too.
    pub fn score(self, semiring: Semiring) -> Self {
        Self { semiring: Some(semiring), ..self }
    }

    /// Gives how lines are cut for `subject`. `of_grammar` is how its grammar's texts are, if it has a grammar.
    fn segmentation(&self, subject: &Subject, of_grammar: Segmentation) -> Segmentation {
        if of_grammar.has_lexer() {
            return of_grammar;
        }
        Segmentation::plain(self.as_chars.unwrap_or_else(|| subject.is_text()))
    }

    fn matching<'a>(&'a self, segmentation: &'a Segmentation) -> Matching<'a> {
        Matching { lexicon: &self.lexicon, ignores_case: self.ignores_case, segmentation }
    }

    fn subject(&self, value: &Value, budget: &Budget) -> Result<Subject> {
        value.to_script(budget)?.to_subject(self.semiring.is_some(), budget)
    }
}

/// What [`Value::filter_files`] says of one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JudgedFile {
    /// The file, which may lie within a folder that was named.
    pub path: PathBuf,
    /// Whether the whole text of the file is accepted, and its score if one was asked for.
    pub judgement: Judgement,
    /// Where a rejected file goes wrong. It is `None` for a file that is not text, which is rejected too.
    pub rejection: Option<Rejection>,
}

impl Value {
    /// Judges each line by a grammar, a language or a weighted automaton. A symbol of several words matches them in a
    /// row, and composed and decomposed accents are the same.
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

    /// Says where each line goes wrong, as `fsc filter --explain` does. A line that is accepted gives `None`.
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

    /// Judges whole files, as `fsc filter` does when it is given paths.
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

    /// Calls `work` with a filter that also says why it rejects. An approximation asks its grammar first.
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

    /// The same for input that may never end. Why lines are rejected goes to the context as notes.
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
        // An expression may have made the characters of the texts already.
        let of_grammar = grammar.filter(|_| !subject.is_text()).map(|grammar| grammar.segmentation());
        let segmentation = options.segmentation(&subject, of_grammar.unwrap_or_default());
        let matching = options.matching(&segmentation);
        with_filter(&subject, matching, options.semiring, budget, |filter| {
            let mut reasons = None;
            let mut strangers = None;
            if streaming.explains {
                reasons = Some(Reasons::new(&subject, grammar, matching, budget)?);
            } else {
                let knows_most = grammar.cloned().map_or_else(|| subject.clone(), Subject::Grammar);
                strangers = Strangers::of(&knows_most, matching, budget)?;
            }
            // The wait for input is no work to show progress on.
            output.pause()?;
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
                records,
                has_keys,
                has_own_lines: segmentation.has_lexer() && streaming.ends_in_zero,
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
            run.pause().and(result)?;
            if let Some(note) = run.strangers.and_then(|strangers| strangers.note(run.has_accepted_any)) {
                context.note(&note);
            }
            Ok(())
        })
    }
}

struct ExplainingFilter<'a, 'f> {
    filter: Filter<'f>,
    reasons: Reasons,
    budget: &'a Budget,
}

impl ExplainingFilter<'_, '_> {
    /// Explaining is far slower than testing, so only a text that is rejected is explained.
    fn text(&mut self, text: &str) -> Result<(Judgement, Option<Rejection>)> {
        let judgement = self.filter.judge(text, self.budget)?;
        let reason = if judgement.is_accepted { None } else { self.reasons.about(text, self.budget)? };
        Ok((judgement, reason.map(|reason| Rejection::of(&reason.rejection))))
    }
}

/// What only a stream has.
pub(crate) struct Streaming<'a> {
    /// The grammar that the filter was made from.
    pub grammar: Option<&'a Grammar>,
    /// Files and folders, whose files are judged instead of the input. Their names stand for the lines.
    pub files: &'a [PathBuf],
    pub ends_in_zero: bool,
    /// Whether each line begins with an id, which is not tested.
    pub has_keys: bool,
    pub explains: bool,
}

/// Takes the lines of a stream.
pub(crate) trait Judged {
    fn line(&mut self, line: &[u8], judgement: Judgement);
    /// No more input is at hand, so whoever waits for the output should get it.
    fn pause(&mut self) -> Result<()>;
}

/// As a script prints it: the weight, or its logarithm.
pub(crate) fn score_text(log_score: f64, as_logarithm: bool) -> String {
    let number = if as_logarithm { Number::rounded(log_score) } else { Number::from_logarithm(log_score) };
    number.to_string()
}

struct Run<'a, 'f, J> {
    filter: Filter<'f>,
    reasons: Option<Reasons>,
    strangers: Option<Strangers>,
    records: Records,
    has_keys: bool,
    /// Whether a record is source text.
    has_own_lines: bool,
    lines: usize,
    has_accepted_any: bool,
    output: &'a mut J,
    budget: &'a Budget,
    context: &'a Context,
}

impl<J: Judged> Run<'_, '_, J> {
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
            self.output.line(line, self.filter.rejection());
            return Ok(());
        };
        let name = if self.has_own_lines { Name::Record(self.lines) } else { Name::Line(self.lines) };
        let judgement = self.judge(name, text)?;
        self.output.line(line, judgement);
        Ok(())
    }

    fn pause(&mut self) -> Result<()> {
        self.output.pause()
    }
}
