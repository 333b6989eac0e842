//! Building an automaton for a budget of states: the tightest superset, or the largest subset, that can be found.
//!
//! Both are fitted to a *reference*: a large ε-automaton on the same side of the target, which is never determinised.
//! Its states are called *nodes*. A superset grows from one state (`grow`), and a subset shrinks from many (`explore`,
//! `prune`). Every step keeps the result on its side, so the work can stop after any round.
//!
//! # Words
//!
//! - The *draft* is the small deterministic automaton while it grows.
//! - A state's *label* is the set of nodes at which the reference can be when the draft is in that state.
//! - A state's *view* is its label, with what the label can read and the nodes that this leads to.
//! - A *bundle* is those arcs of one state that have the same target, and lead to the same nodes.
//! - An *entrance* of a state is a bundle that leads to it, or the arrow at the start.
//! - The *flow* through a state or along an arc is its share in the looseness: in the strings that the draft accepts.
//! - A *lane* is one of 256 strings that the reference runs on at once, with a bit for each.
//! - The *survey* is all that is known of the draft in one round: views, flow, entrances, and the near misses that it
//!   wrongly accepts.
//! - A state's *hope* is the share of its flow and near misses that splitting it gained when it was last examined. It
//!   decides which states are examined.
//! - A *residue* is what the symbols so far weigh under an invariant, such as the parity of the brackets (`counting`).
//! - A state's *trust* falls each time that it is split and then comes back unchanged, so that no round repeats a vain split.
//!
//! # One round
//!
//! Take `S -> a S b | c`, with the smallest reference that there is for it. Node 0 reads `a` and stays, or reads `c` and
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

/// A first pass with this share of the effort gives an early stop something to return.
const FIRST_PASS: f64 = 0.03;
/// The near misses that a superset is trained on, which grow with the symbols of a grammar's rules.
const LEAST_MISSES: f64 = 6000.0;
const MISSES_PER_SYMBOL: f64 = 60.0;
const MOST_MISSES: f64 = 60_000.0;

/// The nodes of a grammar's reference, which grow with the states asked for and with the symbols of its rules.
const LEAST_NODES: usize = 6000;
const NODES_PER_STATE: usize = 6;
const NODES_PER_SYMBOL: usize = 2;
const MOST_NODES: usize = 90_000;
/// The states that a subset is pruned from.
const LEAST_EXPLORED: f64 = 3000.0;
const EXPLORED_PER_STATE: f64 = 6.0;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub max_size: usize,
    pub side: Side,
    /// Sentences that count in the place of the likely ones.
    pub corpus: Option<&'a [Word]>,
    /// Stop after so many rounds, as an interrupted run did.
    pub rounds: Option<usize>,
}

pub(crate) struct Fitted {
    pub language: Regular,
    pub is_exact: bool,
    /// The rounds that were complete, if the work was interrupted.
    pub stopped_after: Option<usize>,
}

struct Fitting<'a> {
    target: &'a Target,
    request: Request<'a>,
    scale: Scale,
    rounds: usize,
    /// The best result of the complete rounds.
    best: Regular,
    looseness: f64,
}

/// An interruption ends the work, with the best result so far.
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

    /// Returns the target's own language if that fits, and otherwise leaves the result in `best`.
    fn run(&mut self, budget: &Budget) -> Result<Option<Regular>> {
        let target = self.target;
        let max_size = self.request.max_size;
        if !self.may_go_on() {
            return Ok(None);
        }
        if let Some(Some(exact)) = budget.trial(allowance::GLANCE, || target.exactly(max_size, budget))? {
            return Ok(Some(exact));
        }
        // Neither of the two keeps a second core busy.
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
        // The reference may lack the calls that even the shortest sentence needs.
        if self.best.is_empty()
            && let Some(shortest) = target.shortest_that_fits(max_size, budget)?
        {
            self.best = Regular::word(&shortest);
        }
        Ok(None)
    }

    fn may_go_on(&self) -> bool {
        self.request.rounds.is_none_or(|most| self.rounds < most)
    }

    /// The steps for growing or shrinking.
    fn allowance(&self, budget: &Budget) -> u64 {
        let for_symbols = allowance::FITTING_PER_SYMBOL.saturating_mul(self.target.size() as u64);
        let for_states = allowance::FITTING_PER_STATE * self.request.room(budget) as u64;
        budget.allowance(allowance::FITTING + for_symbols.min(allowance::FITTING_FOR_ALL_SYMBOLS) + for_states)
    }

    /// Fits an automaton from the beginning.
    fn pass(&mut self, basis: Basis, budget: &Budget) -> Result<()> {
        let reference = match basis {
            Basis::Reference(reference) => reference,
            Basis::Automaton(dfa) => return self.prune(dfa.clone(), budget),
        };
        if reference.start.is_none() {
            (self.best, self.looseness) = (Regular::empty(&budget.uninterrupted())?, 0.0);
            self.rounds += 1;
            return Ok(());
        }
        match self.request.side {
            Side::Superset => self.grow(&reference, budget),
            Side::Subset => self.shrink(&reference, budget),
        }
    }

    fn shrink(&mut self, reference: &Reference, budget: &Budget) -> Result<()> {
        let states = scaled_by_effort(EXPLORED_PER_STATE * self.request.room(budget) as f64 + LEAST_EXPLORED, budget);
        let seeds = classes_of(reference, &self.target.spell(self.request.corpus.unwrap_or_default()));
        let explored = explore::explore(reference, &seeds, self.scale, states, self.allowance(budget) / 4, budget)?;
        self.prune(reference.over_letters(&explored), budget)
    }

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
        let was_interrupted = goes_on.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
        if self.rounds > rounds_before && (goes_on.is_ok() || was_interrupted) {
            let calm = budget.uninterrupted();
            let language = self.target.language(growth.best.to_dfa(reference, &calm)?);
            let looseness = self.scale.looseness(&language, &calm)?;
            // A pass that ran to its end has weighed the near misses too.
            if matches!(goes_on, Ok(false)) || looseness <= self.looseness {
                (self.best, self.looseness) = (language, looseness);
            }
        }
        goes_on.map(drop)
    }

    /// All of it is one round.
    fn prune(&mut self, mut dfa: Dfa, budget: &Budget) -> Result<()> {
        let sizes: Vec<f64> = flow::sizes(self.target.labels()).into_iter().map(f64::from).collect();
        let wanted = self.target.spell(self.request.corpus.unwrap_or_default());
        while dfa.states() > self.request.max_size {
            dfa = prune::pruned(&dfa, &sizes, &wanted, self.scale, self.request.max_size, budget)?;
        }
        let language = self.target.language(dfa);
        let looseness = self.scale.looseness(&language, budget)?;
        if looseness >= self.looseness || self.request.corpus.is_some() {
            (self.best, self.looseness) = (language, looseness);
        }
        self.rounds += 1;
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Pass {
    Quick,
    Full,
}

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
    /// The states asked for, as far as the limits allow them.
    fn room(self, budget: &Budget) -> usize {
        self.max_size.min(budget.limits().max_states)
    }
}

/// A number of states, with room left under the limit for what is made of them.
fn scaled_by_effort(states: f64, budget: &Budget) -> usize {
    ((states * budget.limits().effort.sqrt()) as usize).min(budget.limits().max_states / 2)
}

fn classes_of(reference: &Reference, strings: &[Vec<Letter>]) -> Vec<Vec<Class>> {
    let classes =
        |string: &Vec<Letter>| string.iter().map(|&letter| reference.class_of[letter]).collect::<Vec<Class>>();
    strings.iter().map(classes).filter(|string| !string.contains(&NO_CLASS)).collect()
}
