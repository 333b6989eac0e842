//! `fsc filter`.

use std::sync::Arc;

use super::arguments::Filter;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::automaton::{Scorer, Semiring};
use crate::error::{Error, Result};
use crate::format::corpus::{EMPTY_SENTENCE, read_lexicon};
use crate::format::text::{self, LineSink};
use crate::grammar::{Recogniser, Vocabulary};
use crate::script::{Host, Number, Value};

enum Judge<'a> {
    Membership(Recogniser),
    Score(Scorer<'a>, Vocabulary),
}

struct Sink<'a> {
    options: &'a Filter,
    job: &'a Job<'a>,
    judge: Judge<'a>,
    selected: usize,
    /// What has been selected since the last pause.
    output: Vec<u8>,
}

pub(super) fn filter(options: &Filter, terminal: &Arc<Terminal>) -> Result<()> {
    let job = Job::new(terminal);
    let lexicon = options
        .lexicon
        .as_ref()
        .map_or(Ok(Vec::new()), |path| read_lexicon(&text::read(path, job.budget.limits())?))?;
    let value = match job.read(&options.input)? {
        Value::Grammar(grammar) if options.score => job.apply(&options.choice, "weighted(g)", &grammar)?,
        Value::Grammar(grammar) if grammar.self_embedding().is_none() => {
            job.apply(&options.choice, "exact(g)", &grammar)?
        }
        Value::Grammar(grammar) => {
            let value = job.apply(&options.choice, "best(g)", &grammar)?;
            if options.choice.method.is_none() {
                terminal.note(
                    "the grammar is self-embedding, so the filter is an approximation; `-m g` is exact, and slower",
                );
            }
            value
        }
        _ if options.choice.expression().is_some() => {
            return Err(Error::input(format!(
                "`{}` holds no grammar, so there is nothing to approximate",
                options.input.path.display()
            )));
        }
        automaton => automaton,
    };
    let weighted = options.score.then(|| value.to_weighted(&job.budget)).transpose()?;
    let judge = match (&weighted, &value) {
        (Some(weighted), _) => {
            let semiring = if options.semiring == "sum" { Semiring::Sum } else { Semiring::Best };
            Judge::Score(
                Scorer::new(weighted.network(), semiring),
                Vocabulary::new(weighted.alphabet().labels(), &lexicon),
            )
        }
        (None, Value::Grammar(grammar)) => Judge::Membership(Recogniser::of_grammar(grammar, &lexicon)),
        (None, _) => {
            Judge::Membership(Recogniser::of_language(&value.to_language(&job.budget)?, &lexicon, &job.budget)?)
        }
    };
    terminal.end_progress();
    let mut sink = Sink { options, job: &job, judge, selected: 0, output: Vec::new() };
    let result = text::stream(std::io::stdin().lock(), job.budget.limits(), &mut sink);
    sink.pause().and(result)?;
    if options.count { terminal.print(&sink.selected.to_string()) } else { Ok(()) }
}

impl LineSink for Sink<'_> {
    #[inline]
    fn line(&mut self, line: &[u8]) -> Result<()> {
        let budget = &self.job.budget;
        budget.spend(1 + line.len())?;
        let sentence = if line.trim_ascii() == EMPTY_SENTENCE.as_bytes() { &[] } else { line };
        let words = sentence.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let (is_accepted, score) = match &mut self.judge {
            Judge::Membership(recogniser) => (recogniser.accepts(words, budget)?, None),
            Judge::Score(scorer, vocabulary) => {
                let score = scorer.score(words.map(|word| vocabulary.letters(word)), budget)?;
                (score.is_finite(), Some(score))
            }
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
            self.output.push(b'\n');
        }
        Ok(())
    }

    fn pause(&mut self) -> Result<()> {
        let written = self.job.terminal.write(&self.output);
        self.output.clear();
        written
    }
}
