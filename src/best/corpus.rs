//! The sentences that a result is to serve.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::automaton::{Budget, KeySet, allowance};
use crate::error::{Error, ErrorKind, Result, counted};
use crate::fit::Target;
use crate::strings::Subject;
use crate::symbol::Word;

/// Sentences that count in the place of the likely ones.
#[derive(Clone)]
pub(crate) struct Corpus {
    pub lines: Arc<[Word]>,
    /// The file by which a recipe names them.
    pub path: Option<PathBuf>,
}

/// One distinct line in so many is kept from the fitting, to measure the result on.
const LINES_PER_UNSEEN: usize = 5;

/// The lines of a corpus, in two parts that share none.
pub(super) struct Parts {
    pub seen: Arc<[Word]>,
    /// None only if all lines are the same.
    pub unseen: Arc<[Word]>,
}

impl Corpus {
    pub(super) fn parts(&self) -> Parts {
        let mut distinct = KeySet::default();
        let mut seen = Vec::new();
        let mut unseen = Vec::new();
        for line in self.lines.iter() {
            let (number, _) = distinct.insert_full(line);
            if number % LINES_PER_UNSEEN == 1 { &mut unseen } else { &mut seen }.push(line.clone());
        }
        Parts { seen: seen.into(), unseen: unseen.into() }
    }
}

/// The lines of a corpus that are no sentences.
#[derive(Clone, Debug)]
pub(crate) struct LeftOut {
    pub count: usize,
    pub lines: usize,
    /// So many of them have a symbol that no sentence has.
    pub with_unknown_symbols: usize,
    pub first: Word,
}

/// Without the lines that are no sentences; `None` if it has no others. Those that it is too costly to parse stay.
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
        // The search that follows answers an interruption.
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
            "{count} of the corpus's {} {verb} left out as no sentence, such as `{first}`: ",
            counted(*lines, "line")
        )?;
        write!(f, "{unknown} for unknown symbols, and {others} for their order")?;
        if count == lines { f.write_str("; made-up sentences count instead") } else { Ok(()) }
    }
}
