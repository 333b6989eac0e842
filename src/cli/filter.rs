//! `fsc filter`.

use std::sync::Arc;

use super::arguments::Filter;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::approx::weighted::weighted;
use crate::automaton::{KeySet, Scorer, Semiring};
use crate::best::Purpose;
use crate::error::{Error, Result, counted, some_of};
use crate::explain;
use crate::format::corpus::{EMPTY_SENTENCE, read_lexicon};
use crate::format::io::stream::{LineSink, Records, stream};
use crate::format::io::text;
use crate::format::{AttOptions, Selection, Tape};
use crate::grammar::{Matching, Recogniser, Vocabulary};
use crate::pattern::Syntax;
use crate::script::{Host, Number, Value};
use crate::symbol::{Label, Word};

enum Judge<'a> {
    Membership(Recogniser),
    Score(Scorer<'a>, Vocabulary),
}

struct Sink<'a> {
    options: &'a Filter,
    job: &'a Job<'a>,
    judge: Judge<'a>,
    as_chars: bool,
    selected: usize,
    /// What has been selected since the last pause.
    output: Vec<u8>,
    strangers: Strangers,
    /// For `--explain`: the grammar if there is one, and then the filter.
    explainers: Vec<explain::Judge>,
    lines: usize,
}

impl Judge<'_> {
    fn vocabulary(&self) -> &Vocabulary {
        match self {
            Self::Membership(recogniser) => &recogniser.vocabulary,
            Self::Score(_, vocabulary) => vocabulary,
        }
    }
}

/// The words for which lines were rejected because nothing knows them.
struct Strangers {
    /// What the input is, and its words.
    known: Option<(&'static str, Vocabulary)>,
    lines: usize,
    examples: KeySet<Vec<u8>>,
    /// Whether all symbols of the input are single characters.
    are_all_characters: bool,
}

impl Strangers {
    const EXAMPLES: usize = 5;

    fn look_at<'w>(&mut self, mut words: impl Iterator<Item = &'w [u8]>) {
        if let Some((_, known)) = &self.known
            && let Some(word) = words.find(|word| !known.knows(word))
        {
            self.lines += 1;
            if self.examples.len() < Self::EXAMPLES {
                self.examples.insert(word.to_vec());
            }
        }
    }

    fn report(&self, terminal: &Terminal, has_accepted_any: bool) {
        let Some((what, _)) = self.known.as_ref().filter(|_| self.lines > 0) else { return };
        let examples = some_of(self.examples.iter().map(|word| format!("`{}`", String::from_utf8_lossy(word))));
        let remedy = if self.are_all_characters && !has_accepted_any {
            "its symbols are single characters, and --chars takes each line as such"
        } else {
            "see --ignore-case, --key and --lexicon"
        };
        terminal.note(&format!(
            "{} had words that the {what} lacks, such as {examples}; {remedy}",
            counted(self.lines, "rejected line")
        ));
    }
}

pub(super) fn filter(options: &Filter, terminal: &Arc<Terminal>) -> Result<()> {
    let mut files =
        options.input.files().chain(&options.choice.corpus).chain(&options.lexicon).chain(&options.symbols.symbols);
    if files.any(|path| text::is_standard_stream(path)) {
        return Err(
            Error::input("`-` is standard input, which has the lines to be filtered").hint("name a file instead")
        );
    }
    let job = Job::new(terminal, &options.input)?;
    let lexicon = options
        .lexicon
        .as_ref()
        .map_or(Ok(Vec::new()), |path| read_lexicon(&text::read(path, job.budget.limits())?))?;
    let side = Tape::NAMES.iter().find(|tape| Some(tape.0) == options.side.as_deref()).map(|tape| tape.1);
    let selection = Selection {
        att: AttOptions { side, ..options.symbols.options() },
        syntax: Syntax::named(options.syntax.as_deref()),
        ..Selection::default()
    };
    let (input, is_of_characters) = job.read(&options.input, selection)?;
    let as_chars = options.chars || is_of_characters;
    let matching = Matching { lexicon: &lexicon, ignores_case: options.ignore_case, as_chars };
    let own_grammar = input.to_grammar().ok().cloned();
    let value = match &input {
        Value::Grammar(grammar) if options.score && options.choice.method.is_none() => {
            Value::Weighted(weighted(grammar, false, &job.budget)?)
        }
        Value::Grammar(grammar) => {
            let value = job.make(grammar, &options.choice, Purpose::Filter)?;
            if options.choice.method.is_none() && grammar.self_embedding().is_some() {
                terminal.note(
                    "the grammar is self-embedding, so the filter is an approximation; `-m g` is exact, and slower",
                );
            }
            value
        }
        _ if options.choice.says_anything() => {
            return Err(Error::input(format!(
                "`{}` holds no grammar, so there is nothing to approximate",
                options.input.path.display()
            )));
        }
        automaton => automaton.clone(),
    };
    let weighted = options
        .score
        .then(|| value.to_weighted(&job.budget)?.with_symbols_split(matching.splitter(), &job.budget))
        .transpose()?;

    let judge = match (&weighted, &value) {
        (Some(weighted), _) => {
            let semiring = if options.semiring == "sum" { Semiring::Sum } else { Semiring::Best };
            Judge::Score(
                Scorer::new(weighted.network(), semiring),
                Vocabulary::of_alphabet(weighted.alphabet(), matching),
            )
        }
        (None, Value::Grammar(grammar)) => Judge::Membership(Recogniser::of_grammar(grammar, matching, &job.budget)?),
        (None, _) => {
            Judge::Membership(Recogniser::of_language(&value.to_language(&job.budget)?, matching, &job.budget)?)
        }
    };
    // A subset may lack words that its grammar has, and a wildcard lacks none.
    let known = match (&own_grammar, &value) {
        (Some(grammar), _) if grammar.has_wildcard() => None,
        (Some(grammar), _) => {
            Some(("grammar", Vocabulary::of_grammar(&grammar.for_lines(matching, &job.budget)?, matching)))
        }
        _ if value.to_language(&job.budget)?.has_wildcards() => None,
        _ => Some(("automaton", judge.vocabulary().clone())),
    };
    let is_character = |label: &Label| label.chars().is_some() || label.is_wildcard();
    let are_all_characters = match &own_grammar {
        Some(grammar) => grammar.used_terminals().all(is_character),
        None => value.to_language(&job.budget)?.alphabet().labels().iter().all(is_character),
    };
    let mut explainers = Vec::new();
    if options.explain {
        if let Some(grammar) = &own_grammar {
            explainers.push(explain::Judge::of_grammar(grammar, Some(matching), &job.budget)?);
        }
        explainers.push(match &value {
            Value::Grammar(grammar) => explain::Judge::of_grammar(grammar, Some(matching), &job.budget)?,
            other => explain::Judge::of_language(&other.to_language(&job.budget)?, Some(matching), &job.budget)?,
        });
    }
    terminal.end_progress();
    let mut sink = Sink {
        options,
        job: &job,
        judge,
        as_chars,
        selected: 0,
        explainers,
        lines: 0,
        output: Vec::new(),
        strangers: Strangers { known, lines: 0, examples: KeySet::default(), are_all_characters },
    };
    let result = stream(
        std::io::stdin().lock(),
        Records { end_in_zero: options.null_data, is_verbatim: as_chars },
        job.budget.limits(),
        &mut sink,
    );
    sink.pause().and(result)?;
    let accepted = if options.invert { sink.lines - sink.selected } else { sink.selected };
    sink.strangers.report(terminal, accepted > 0);
    if options.count { terminal.print(&sink.selected.to_string()) } else { Ok(()) }
}

impl Sink<'_> {
    /// Whether the words are accepted, and their score if that is asked for.
    #[inline]
    fn test<'w>(&mut self, words: impl Iterator<Item = &'w [u8]> + Clone) -> Result<(bool, Option<f64>)> {
        let verdict = match &mut self.judge {
            Judge::Membership(recogniser) => (recogniser.accepts(words.clone(), &self.job.budget)?, None),
            Judge::Score(scorer, vocabulary) => {
                let score = scorer.score(words.clone().map(|word| vocabulary.letters(word)), &self.job.budget)?;
                (score.is_finite(), Some(score))
            }
        };
        if !verdict.0 && self.options.explain {
            self.explain(words.map(String::from_utf8_lossy))?;
        } else if !verdict.0 && !self.as_chars {
            self.strangers.look_at(words);
        }
        Ok(verdict)
    }

    #[cold]
    fn explain(&self, words: impl Iterator<Item = impl AsRef<str>>) -> Result<()> {
        let symbols =
            words.map(
                |word| if self.as_chars { Word::of_chars(word.as_ref()).0 } else { vec![Label::plain(word.as_ref())] },
            );
        let word: Word = symbols.flatten().collect();
        for (rank, explainer) in self.explainers.iter().enumerate() {
            if let Some(reason) = explainer.why_not(&word, &self.job.budget)? {
                let (verdict, reason) = match rank {
                    0 => ("is rejected", reason),
                    _ => ("is a sentence, but the filter lacks it", reason.of_sentence()),
                };
                self.job.terminal.note(&format!(
                    "line {}, `{}`, {verdict}\n  {}",
                    self.lines,
                    explain::excerpt(&word.0),
                    reason.to_string().replace('\n', "\n  ")
                ));
                break;
            }
        }
        Ok(())
    }
}

impl LineSink for Sink<'_> {
    #[inline]
    fn line(&mut self, line: &[u8]) -> Result<()> {
        self.job.budget.spend(1 + line.len())?;
        self.lines += 1;
        let (is_accepted, score) = if self.as_chars {
            let key = if self.options.key {
                line.iter().position(u8::is_ascii_whitespace).map_or(line.len(), |at| at + 1)
            } else {
                0
            };
            match str::from_utf8(&line[key..]) {
                Ok(text) => self.test(text.char_indices().map(|(at, c)| &text.as_bytes()[at..at + c.len_utf8()]))?,
                // What is not UTF-8 is no string of characters.
                Err(_) => {
                    if self.options.explain {
                        self.job.terminal.note(&format!("line {} is not UTF-8", self.lines));
                    }
                    (false, self.options.score.then_some(f64::NEG_INFINITY))
                }
            }
        } else {
            let line = line.trim_ascii();
            let key =
                if self.options.key { line.iter().take_while(|byte| !byte.is_ascii_whitespace()).count() } else { 0 };
            let sentence = Some(line[key..].trim_ascii_start())
                .filter(|&rest| rest != EMPTY_SENTENCE.as_bytes())
                .unwrap_or_default();
            self.test(sentence.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()))?
        };
        if is_accepted == self.options.invert {
            return Ok(());
        }
        self.selected += 1;
        if !self.options.count {
            self.output.extend_from_slice(line);
            if let Some(score) = score {
                let number = if self.options.log { Number::rounded(score) } else { Number::from_logarithm(score) };
                self.output.extend_from_slice(format!("\t{number}").as_bytes());
            }
            self.output.push(if self.options.null_data { 0 } else { b'\n' });
        }
        Ok(())
    }

    fn pause(&mut self) -> Result<()> {
        let written = self.job.terminal.write(&self.output);
        self.output.clear();
        written
    }
}
