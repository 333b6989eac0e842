//! A user's corpus: dropping the lines that are not sentences, and holding some lines out for measuring.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::automaton::{Budget, KeySet, allowance};
use crate::best::fit::Target;
use crate::error::{Error, ErrorKind, Result, counted};
use crate::strings::Subject;
use crate::symbol::Word;

/// Real sentences that a result is fitted to and measured on.
#[derive(Clone)]
pub(crate) struct Corpus {
    pub lines: Arc<[Word]>,
    /// The file that the lines came from. A recipe names it, if there is one, and otherwise lists the lines.
    pub path: Option<PathBuf>,
}

/// One in this many distinct lines is held out of the fitting, to measure the result on. This is the conventional split
/// of 80 to 20, and is not tuned.
const LINES_PER_UNSEEN: usize = 5;

/// The lines of a corpus, in two parts that share none.
pub(super) struct Parts {
    /// The lines to fit to.
    pub seen: Arc<[Word]>,
    /// The held-out lines. There are none only if all lines are the same.
    pub unseen: Arc<[Word]>,
}

impl Corpus {
    /// Splits the lines. All copies of a line go to the same part, so no held-out line has been seen.
    pub(super) fn parts(&self) -> Parts {
        let mut distinct = KeySet::default();
        let mut seen = Vec::new();
        let mut unseen = Vec::new();
        for line in self.lines.iter() {
            let (number, _) = distinct.insert_full(line);
            if number % LINES_PER_UNSEEN == 1 {
                unseen.push(line.clone());
            } else {
                seen.push(line.clone());
            }
        }
        Parts { seen: seen.into(), unseen: unseen.into() }
    }
}

/// A summary of the lines of a corpus that are not sentences.
#[derive(Clone, Debug)]
pub(crate) struct LeftOut {
    /// The number of lines that were left out.
    pub count: usize,
    /// The number of lines in the whole corpus.
    pub lines: usize,
    /// How many of the lines that were left out have a symbol that the target lacks.
    pub with_unknown_symbols: usize,
    /// The first line that was left out.
    pub first: Word,
}

/// Returns the corpus without the lines that are not sentences, or `None` if no line remains, and a summary of what was
/// left out. Lines that the allowance does not suffice to parse are kept.
pub(super) fn sifted(
    corpus: Option<&Corpus>,
    target: &Target,
    budget: &Budget,
) -> Result<(Option<Corpus>, Option<LeftOut>)> {
    let Some(corpus) = corpus else { return Ok((None, None)) };
    if corpus.lines.is_empty() {
        return Err(Error::input("the corpus has no sentences"));
    }
    let subject = match target {
        Target::Grammar(grammar) => Subject::Grammar(grammar.clone()),
        Target::Regular(regular) => Subject::Language(regular.clone().into()),
    };
    let lines = subject.symbols_of_lines(&corpus.lines, &budget.uninterrupted())?.into();
    let corpus = Corpus { lines, path: corpus.path.clone() };
    let mut is_sentence = Vec::new();
    let parsed = budget.trial(budget.allowance(allowance::CORPUS), || {
        for line in corpus.lines.iter() {
            is_sentence.push(target.contains(line, budget)?);
        }
        Ok(())
    });
    match parsed {
        // An interruption is left to the search that follows, which has a result to return for it.
        Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
        _ => is_sentence.resize(corpus.lines.len(), true),
    }
    let lines_where = |wanted: bool| {
        corpus.lines.iter().zip(&is_sentence).filter(move |&(_, &is)| is == wanted).map(|(line, _)| line)
    };
    let Some(first) = lines_where(false).next() else { return Ok((Some(corpus.clone()), None)) };
    let left_out = LeftOut {
        count: lines_where(false).count(),
        lines: corpus.lines.len(),
        with_unknown_symbols: lines_where(false)
            .filter(|line| !line.0.iter().all(|symbol| target.knows(symbol)))
            .count(),
        first: first.clone(),
    };
    let kept = Corpus { lines: lines_where(true).cloned().collect(), path: None };
    Ok(((left_out.count < left_out.lines).then_some(kept), Some(left_out)))
}

impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, lines, with_unknown_symbols: unknown, first } = self;
        let verb = if *count == 1 { "was" } else { "were" };
        let others = count - unknown;
        write!(
            f,
            "{count} of the corpus's {} {verb} left out for not being in the language, such as `{first}`: ",
            counted(*lines, "line")
        )?;
        write!(f, "{unknown} for unknown symbols, and {others} for the order of their symbols")?;
        if count == lines { f.write_str("; made-up sentences are used instead") } else { Ok(()) }
    }
}
