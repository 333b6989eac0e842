//! `fsc filter`, which copies the lines of standard input that a grammar, an automaton or a pattern accepts.

use std::sync::Arc;

use super::arguments::Filter;
use super::job::Job;
use super::terminal::Terminal;
use crate::api::command::{Host, Input, Judged, Streaming, is_standard_stream, score_text};
use crate::error::{Error, Result};
use crate::{FilterOptions, Grammar, Judgement, Semiring, Value, Wishes};

pub(super) fn filter(flags: &Filter, terminal: &Arc<Terminal>) -> Result<()> {
    let files = flags.input.files(&flags.reading.options);
    if files.iter().chain(&flags.choice.corpus).chain(&flags.lexicon).any(|path| is_standard_stream(path)) {
        return Err(Error::input("`-` cannot be used here, since the lines to filter come from standard input")
            .hint("name a file instead"));
    }
    let job = Job::new(terminal, &flags.input, &flags.reading.options)?;
    let mut options = FilterOptions::new().ignore_case(flags.ignore_case);
    if let Some(path) = &flags.lexicon {
        options = options.lexicon(path, &job.context)?;
    }
    if flags.score {
        options = options.score(if flags.semiring == "sum" { Semiring::Sum } else { Semiring::Best });
    }
    let Input { value: input, is_of_characters } = job.read()?;
    options = options.chars(flags.chars || is_of_characters);

    let grammar = if let Value::Grammar(grammar) = &input { Some(grammar) } else { None };
    let judge = match grammar {
        Some(grammar) => judge_for(grammar, flags, &job)?,
        None if flags.choice.says_anything() => {
            let path = flags.input.path.display();
            return Err(Error::input(format!("`{path}` holds no grammar, so there is nothing to approximate")));
        }
        None => input.clone(),
    };
    let streaming = Streaming {
        grammar,
        files: &flags.files,
        ends_in_zero: flags.null_data,
        has_keys: flags.key,
        explains: flags.explain,
    };
    let mut selection = Selection { flags, terminal, lines: 0, output: Vec::new() };
    judge.filter_stream(std::io::stdin().lock(), &options, &streaming, &mut selection, &job.context)?;
    if flags.count { terminal.print(&selection.lines.to_string()) } else { Ok(()) }
}

/// The value that tests or scores the lines when the input file holds a grammar.
fn judge_for(grammar: &Grammar, flags: &Filter, job: &Job) -> Result<Value> {
    if flags.score && flags.choice.method.is_none() {
        return grammar.recommended_for_scores(&job.context);
    }
    job.make(grammar, &flags.choice, Wishes::for_filter())
}

/// Collects the output for the lines that the flags select: the accepted ones, or with `--invert` the rejected ones.
struct Selection<'a> {
    flags: &'a Filter,
    terminal: &'a Terminal,
    /// The number of lines selected so far.
    lines: usize,
    /// The output that is not yet written. It is written whenever the input pauses.
    output: Vec<u8>,
}

impl Judged for Selection<'_> {
    #[inline]
    fn line(&mut self, line: &[u8], judgement: Judgement) {
        if judgement.is_accepted == self.flags.invert {
            return;
        }
        self.lines += 1;
        if self.flags.count {
            return;
        }
        self.output.extend_from_slice(line);
        if let Some(log_score) = judgement.log_score {
            self.output.push(b'\t');
            self.output.extend_from_slice(score_text(log_score, self.flags.log).as_bytes());
        }
        self.output.push(if self.flags.null_data { 0 } else { b'\n' });
    }

    fn pause(&mut self) -> Result<()> {
        let written = self.terminal.write(&self.output);
        self.output.clear();
        written
    }
}
