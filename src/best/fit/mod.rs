//! Building an automaton for a budget of states: the tightest superset, or the largest subset, that can be found.
//!
//! The *target* is the grammar or automaton to approximate. The result is fitted to a *reference*: a large ε-automaton
//! that is itself a superset or a subset of the target, and is never determinised. Its states are called *nodes*. A
//! superset grows from one state (`grow`), and a subset shrinks from many (`explore`, `prune`). After every step the
//! result is still a superset, or still a subset, so the work can stop after any round.
//!
//! # Words
//!
//! - A *read* is an arc of the reference that reads any letter of a set, and a *jump* is an ε-arc.
//! - The *looseness* of a language is the mean logarithm of its number of strings, over the *judged lengths* (`flow`).
//! - A *near miss* is a sentence after one edit that makes it wrong. Its *fault* is the position at which the reference
//!   rejects it.
//! - The *draft* is the small deterministic automaton while it grows.
//! - A state's *label* is the set of nodes at which the reference can be when the draft is in that state.
//! - A state's *view* is its label, with what the label can read and the nodes that this leads to.
//! - A *move* of a view is one set of letters that the label reads, with the nodes that reading it leads to.
//! - A *bundle* is those arcs of one state that have the same target, and whose letters are read by the same moves.
//! - An *entrance* of a state is a bundle that leads to it, or the arrow at the start.
//! - The *flow* through a state or along an arc is its share in the looseness: in the strings that the draft accepts.
//! - A *lane* is one of 256 strings that the reference runs on at once, with a bit for each.
//! - The *survey* is all that is known of the draft in one round: views, flow, entrances, and the near misses that it
//!   wrongly accepts.
//! - A state's *hope* is the share of its flow and near misses that splitting it gained when it was last examined. It
//!   decides which states are examined.
//! - A *residue* is what the symbols so far weigh under an invariant, such as the parity of the brackets (`counting`).
//! - A state's *trust* is a factor on the expected gain of splitting it. It falls each time that the state is split and
//!   then comes back unchanged, so that later rounds do not repeat a useless split.
//!
//! # One round
//!
//! Take `S -> a S b | c`, with the smallest possible reference. Node 0 reads `a` and stays, or reads `c` and
//! goes to node 1. Node 1 is final, and reads `b` and stays. The first draft is one final state p, with a loop for each
//! of `a`, `b` and `c`.
//!
//! 1. **Trim** (`draft`). Running both side by side gives p the label {0, 1}. That label uses every arc, so none is
//!    dropped. Each arc is a bundle, so p has four entrances: the start, `a`, `b` and `c`.
//! 2. **Measure** (`flow`, `near_miss`). The draft accepts 3ⁿ strings of length n, and near misses such as `b c b`.
//! 3. **Redirect** (`draft`). Each arc goes to the tightest state whose label allows it. Here there is only p.
//! 4. **Split** (`split`, `lanes`). Continuations from p are drawn, say `a c` and `b`, and each gets a lane. The
//!    reference allows `a c` only after the start and `a`, and `b` only after `b` and `c`. So the last two entrances
//!    go to a copy q of p.
//!
//! The next trim finds the labels {0} and {1}. It drops `b` and the ending from p, and `a` and `c` from q, which leaves
//! `a* c b*`. A real reference has copies of `S` for its first few calls (`machines`, `contexts`), and further rounds
//! then learn to count that far.

mod contexts;
mod counting;
mod draft;
mod explore;
mod flow;
mod grow;
mod lanes;
mod machines;
mod near_miss;
mod paths;
mod prune;
mod reference;
mod split;
mod target;
mod view;

pub(crate) use flow::Scale;
use grow::Growth;
pub(crate) use grow::objective;
use near_miss::{EDITS_IN_A_ROW, NearMisses};
use reference::Reference;
pub(crate) use target::{FEW_NEAR_MISSES, Target};

use crate::approx::Side;
use crate::automaton::{Budget, Class, Dfa, NO_CLASS, allowance};
use crate::error::{ErrorKind, Result};

use crate::language::Regular;
use crate::symbol::{Letter, Word};

// The constants below trade time against the quality of the result. They are round figures, not tuned one by one.
// `benches/precision.py` and `benches/real_files.py` show the effect of a change.

/// The share of the effort that a quick first pass gets, so that an early stop has something to return.
const FIRST_PASS: f64 = 0.03;
/// The number of edits tried in making the near misses that a superset is trained on: a base, more for each symbol of
/// the grammar's rules, and a cap. Every round runs all near misses, and a small grammar needs fewer than a large one.
const LEAST_MISSES: f64 = 6000.0;
const MISSES_PER_SYMBOL: f64 = 60.0;
const MOST_MISSES: f64 = 60_000.0;

/// The number of nodes in a grammar's reference: a base, more for each state asked for and for each symbol of the
/// rules, and a cap. A larger reference is closer to the grammar, but makes every round slower.
const LEAST_NODES: usize = 6000;
const NODES_PER_STATE: usize = 6;
const NODES_PER_SYMBOL: usize = 2;
const MOST_NODES: usize = 90_000;
/// The number of states of the automaton that a subset is pruned from: a base, and more for each state asked for.
const LEAST_EXPLORED: f64 = 3000.0;
const EXPLORED_PER_STATE: f64 = 6.0;
/// Exploring the reference for a subset may take the allowance of a pass divided by this.
const EXPLORING_DIVISOR: u64 = 4;

/// What to fit: a superset or a subset, with at most `max_size` states.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub max_size: usize,
    pub side: Side,
    /// Real sentences to fit the result to. Without them, only sentences made up from the target are used.
    pub corpus: Option<&'a [Word]>,
    /// The number of rounds after which to stop. It reproduces the result of an interrupted run.
    pub rounds: Option<usize>,
}

/// The result of [`fit`].
pub(crate) struct Fitted {
    pub language: Regular,
    /// Whether `language` is known to be exactly the target's language.
    pub is_exact: bool,
    /// The number of complete rounds, if the work was interrupted.
    pub stopped_after: Option<usize>,
}

/// The state of one call of [`fit`], across its passes.
struct Fitting<'a> {
    target: &'a Target,
    request: Request<'a>,
    scale: Scale,
    /// The number of complete rounds, in all passes together.
    rounds: usize,
    /// The best result of the complete rounds.
    best: Regular,
    /// The looseness of `best`.
    looseness: f64,
}

/// Fits a superset or a subset to `target`. An interruption is not an error: the best result so far is returned.
pub(crate) fn fit(target: &Target, request: Request, budget: &Budget) -> Result<Fitted> {
    let mut fitting = Fitting::new(target, request, &budget.uninterrupted())?;
    match fitting.run(budget) {
        Ok(Some(language)) => Ok(Fitted { language, is_exact: true, stopped_after: None }),
        Ok(None) => Ok(Fitted { language: fitting.best, is_exact: false, stopped_after: None }),
        Err(error) if error.kind() == ErrorKind::Interrupted => {
            Ok(Fitted { language: fitting.best, is_exact: false, stopped_after: Some(fitting.rounds) })
        }
        Err(error) => Err(error),
    }
}

impl<'a> Fitting<'a> {
    /// Begins with the result that is always right: no string for a subset, and all strings for a superset.
    fn new(target: &'a Target, request: Request<'a>, budget: &Budget) -> Result<Self> {
        let (best, looseness) = match request.side {
            Side::Subset => (Regular::empty(budget)?, 0.0),
            Side::Superset => (target.any_order(), f64::INFINITY),
        };
        Ok(Self { target, request, scale: target.scale(budget)?, rounds: 0, best, looseness })
    }

    /// Returns the target's exact language if that fits, and otherwise leaves the result in `best`.
    fn run(&mut self, budget: &Budget) -> Result<Option<Regular>> {
        let target = self.target;
        let max_size = self.request.max_size;
        if !self.may_go_on() {
            return Ok(None);
        }

        // If the exact automaton fits and is cheap to build, nothing needs fitting.
        if let Some(Some(exact)) = budget.trial(allowance::GLANCE, || target.exactly(max_size, budget))? {
            return Ok(Some(exact));
        }

        // The quick pass and the preparation of the full pass run side by side, since neither keeps two cores busy. The
        // preparation begins with a longer attempt at the exact automaton.
        let request = self.request;
        let scale = self.scale;
        let first_pass = |budget: &Budget| {
            let budget = &budget.with_effort(FIRST_PASS);
            self.pass(Basis::of(target, request, scale, Pass::Quick, budget)?, budget)
        };
        let prepare = |budget: &Budget| match target.exactly(max_size, budget)? {
            Some(exact) => Ok(Prepared::Exact(exact)),
            None => Basis::of(target, request, scale, Pass::Full, budget).map(Prepared::Basis),
        };
        match budget.both(first_pass, prepare)?.1 {
            _ if !self.may_go_on() => return Ok(None),
            Prepared::Exact(exact) => return Ok(Some(exact)),
            Prepared::Basis(basis) => self.pass(basis, budget)?,
        }

        // A subset can come out empty, since its reference may lack calls that even the shortest sentence needs. A
        // single sentence is better than that.
        if self.best.is_empty()
            && let Some(shortest) = target.shortest_that_fits(max_size, budget)?
        {
            self.best = Regular::word(&shortest);
        }
        Ok(None)
    }

    /// Whether the requested number of rounds allows another.
    fn may_go_on(&self) -> bool {
        self.request.rounds.is_none_or(|most| self.rounds < most)
    }

    /// The steps of work that one pass may spend on growing or shrinking.
    fn allowance(&self, budget: &Budget) -> u64 {
        let for_symbols = allowance::FITTING_PER_SYMBOL.saturating_mul(self.target.size() as u64);
        let for_states = allowance::FITTING_PER_STATE * self.request.room(budget) as u64;
        budget.allowance(allowance::FITTING + for_symbols.min(allowance::FITTING_FOR_ALL_SYMBOLS) + for_states)
    }

    /// Fits an automaton from scratch, and updates `best`.
    fn pass(&mut self, basis: Basis, budget: &Budget) -> Result<()> {
        let reference = match basis {
            Basis::Reference(reference) => reference,
            Basis::Automaton(dfa) => return self.prune(dfa.clone(), budget),
        };

        // The reference accepts nothing, so there is nothing to grow or to explore.
        if reference.start.is_none() {
            self.best = Regular::empty(&budget.uninterrupted())?;
            self.looseness = 0.0;
            self.rounds += 1;
            return Ok(());
        }
        match self.request.side {
            Side::Superset => self.grow(&reference, budget),
            Side::Subset => self.shrink(&reference, budget),
        }
    }

    /// Makes a subset: determinises a part of the reference, and prunes that to the size asked for.
    fn shrink(&mut self, reference: &Reference, budget: &Budget) -> Result<()> {
        let states = scaled_by_effort(EXPLORED_PER_STATE * self.request.room(budget) as f64 + LEAST_EXPLORED, budget);
        let seeds = classes_of(reference, &self.target.spell(self.request.corpus.unwrap_or_default()));
        let steps = self.allowance(budget) / EXPLORING_DIVISOR;
        let explored = explore::explore(reference, &seeds, self.scale, states, steps, budget)?;
        self.prune(reference.over_letters(&explored), budget)
    }

    /// Makes a superset: prepares near misses to train on, and runs rounds of growth until they stop paying.
    fn grow(&mut self, reference: &Reference, budget: &Budget) -> Result<()> {
        let count = (LEAST_MISSES + MISSES_PER_SYMBOL * self.target.size() as f64).min(MOST_MISSES);
        let count = (count * budget.limits().effort.sqrt()) as usize;
        let sentences = self.target.training_sentences(self.request.corpus, count / EDITS_IN_A_ROW, budget)?;
        let sentences = self.target.spell(&sentences);
        let misses = NearMisses::new(
            reference,
            &classes_of(reference, &sentences),
            count,
            budget.allowance(allowance::TRAINING_MISSES),
            budget,
        )?;

        let mut growth =
            Growth::new(reference, &misses, self.scale, self.request.max_size, self.allowance(budget), budget);
        let mut goes_on = Ok(true);
        let rounds_before = self.rounds;
        while matches!(goes_on, Ok(true)) && self.may_go_on() {
            goes_on = growth.round(budget);
            self.rounds += usize::from(goes_on.is_ok());
        }

        // Complete rounds count even after an interruption, so their result is converted under a budget that ignores
        // it.
        let was_interrupted = goes_on.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
        if self.rounds > rounds_before && (goes_on.is_ok() || was_interrupted) {
            let uninterrupted = budget.uninterrupted();
            let language = self.target.language(growth.best.to_dfa(reference, &uninterrupted)?);
            let looseness = self.scale.looseness(&language, &uninterrupted)?;

            // A pass that ran to its end replaces the earlier result even if it is looser, because it has also weighed
            // the near misses. A pass that was cut short replaces it only if it is no looser.
            if matches!(goes_on, Ok(false)) || looseness <= self.looseness {
                self.best = language;
                self.looseness = looseness;
            }
        }
        goes_on.map(drop)
    }

    /// Prunes `dfa` to the size asked for. All the pruning counts as one round.
    fn prune(&mut self, mut dfa: Dfa, budget: &Budget) -> Result<()> {
        let sizes: Vec<f64> = flow::sizes(self.target.labels()).into_iter().map(f64::from).collect();
        let wanted = self.target.spell(self.request.corpus.unwrap_or_default());
        while dfa.states() > self.request.max_size {
            dfa = prune::pruned(&dfa, &sizes, &wanted, self.scale, self.request.max_size, budget)?;
        }
        let language = self.target.language(dfa);
        let looseness = self.scale.looseness(&language, budget)?;

        // A subset is better for having more strings. With a corpus the later pass always wins, since the quick pass
        // could win on looseness alone while it holds fewer of the corpus's lines.
        if looseness >= self.looseness || self.request.corpus.is_some() {
            self.best = language;
            self.looseness = looseness;
        }
        self.rounds += 1;
        Ok(())
    }
}

/// Which of the two passes is being prepared. Only the full one looks for an invariant to count.
#[derive(Clone, Copy)]
enum Pass {
    Quick,
    Full,
}

/// The outcome of preparing the full pass: the exact language if it fits, or else what the pass starts from.
enum Prepared<'a> {
    Exact(Regular),
    Basis(Basis<'a>),
}

/// What a pass starts from.
enum Basis<'a> {
    Reference(Box<Reference>),
    /// A subset of an automaton needs no reference.
    Automaton(&'a Dfa),
}

impl<'a> Basis<'a> {
    fn of(target: &'a Target, request: Request, scale: Scale, pass: Pass, budget: &Budget) -> Result<Self> {
        budget.announce("fitting: preparing".to_owned());
        let reference = match target {
            Target::Regular(regular) if request.side == Side::Subset => return Ok(Self::Automaton(regular.dfa())),
            Target::Regular(regular) => Reference::of_dfa(regular.dfa(), &flow::sizes(target.labels()), budget)?,
            Target::Grammar(grammar) => {
                let nodes = LEAST_NODES + NODES_PER_STATE * request.room(budget) + NODES_PER_SYMBOL * target.size();
                let nodes = scaled_by_effort(nodes.min(MOST_NODES) as f64, budget);
                let to_count = |plain: &Reference| match pass {
                    Pass::Quick => Ok(None),
                    Pass::Full => counting::worth_counting(target, grammar, plain, request.max_size, budget),
                };
                contexts::reference(grammar, request.side, nodes, scale, to_count, budget)?
            }
        };
        Ok(Self::Reference(reference.into()))
    }
}

impl Request<'_> {
    /// The number of states asked for, capped by the limit on states.
    fn room(self, budget: &Budget) -> usize {
        self.max_size.min(budget.limits().max_states)
    }
}

/// Scales a number of states by the square root of the effort. The result is at most half the limit on states, which
/// leaves room for the automata that are built from those states.
fn scaled_by_effort(states: f64, budget: &Budget) -> usize {
    ((states * budget.limits().effort.sqrt()) as usize).min(budget.limits().max_states / 2)
}

/// Translates strings of letters into the reference's classes. A string with a letter that no arc reads is left out.
fn classes_of(reference: &Reference, strings: &[Vec<Letter>]) -> Vec<Vec<Class>> {
    let classes =
        |string: &Vec<Letter>| string.iter().map(|&letter| reference.class_of[letter]).collect::<Vec<Class>>();
    strings.iter().map(classes).filter(|string| !string.contains(&NO_CLASS)).collect()
}
