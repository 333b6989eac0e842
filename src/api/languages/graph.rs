//! Automata arc by arc, for exchange with other programs.

use hashbrown::HashSet;
use indexmap::IndexSet;

use crate::api::{Context, Label, Language, Weighted};
use crate::automaton::{StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language;
use crate::symbol::Alphabet;

/// An automaton that may have weights and ε-arcs, and need not be deterministic. Weights are natural logarithms.
///
/// ```
/// use fsc::{Context, Edge, Graph, Label, Weighted};
///
/// let context = Context::new();
/// let edge = Edge { source: 7, label: Some(Label::Symbol("a".into())), target: 7, log_weight: 0.5_f64.ln() };
/// let weighted = Weighted::from_graph(&Graph::new(7, vec![edge], vec![(7, 0.0)]), &context)?;
/// assert!(weighted.support(&context)?.accepts(["a", "a"]));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// Any number is a state.
    pub start: usize,
    /// As in [`Transitions`](crate::Transitions), a symbol takes the arcs of the most specific label that matches it.
    pub edges: Vec<Edge>,
    /// Each final state, and its weight.
    pub finals: Vec<(usize, f64)>,
    /// Labels that take no arc, though a wider one on an arc matches their symbols.
    pub exceptions: Vec<Label>,
}

/// An arc of a [`Graph`].
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// The state that it leaves.
    pub source: usize,
    /// `None` for ε.
    pub label: Option<Label>,
    /// The state that it enters.
    pub target: usize,
    /// 0 for the weight 1.
    pub log_weight: f64,
}

impl Graph {
    /// Without exceptions.
    pub fn new(start: usize, edges: Vec<Edge>, finals: Vec<(usize, f64)>) -> Self {
        Self { start, edges, finals, exceptions: Vec::new() }
    }

    /// `labels` are all those of the automaton's alphabet.
    fn over(labels: &[Label], edges: Vec<Edge>, finals: Vec<(usize, f64)>) -> Self {
        let used: HashSet<&Label> = edges.iter().filter_map(|edge| edge.label.as_ref()).collect();
        let has_wide_label = used.iter().any(|label| !matches!(label, Label::Symbol(_)));
        let is_exception = |label: &&Label| has_wide_label && **label != Label::Any && !used.contains(label);
        let exceptions = labels.iter().filter(is_exception).cloned().collect();
        drop(used);
        Self { start: 0, edges, finals, exceptions }
    }
}

fn checked(log_weight: f64, state: usize) -> Result<f64> {
    if log_weight < f64::INFINITY {
        return Ok(log_weight);
    }
    Err(Error::input(format!("a weight at state {state} is negative, infinite or no number")))
}

impl Weighted {
    /// It is an error if an arc has a class or a wildcard, or if a state is final twice.
    pub fn from_graph(graph: &Graph, context: &Context) -> Result<Self, Error> {
        let budget = context.budget()?;
        let symbol_of = |edge: &Edge| match &edge.label {
            None => Ok(None),
            Some(Label::Symbol(symbol)) => Ok(symbol.clone().into_label()),
            Some(_) => Err(Error::input(format!("an arc from state {} has more than a single symbol", edge.source))),
        };
        let symbols = graph.edges.iter().map(symbol_of).collect::<Result<Vec<_>>>()?;
        let alphabet = Alphabet::new(symbols.iter().flatten().cloned());

        let mut states = IndexSet::from([graph.start]);
        let mut arcs = Vec::with_capacity(graph.edges.len());
        for (edge, symbol) in graph.edges.iter().zip(&symbols) {
            let [source, target] = [edge.source, edge.target].map(|state| StateId::new(states.insert_full(state).0));
            budget.grow(states.len(), cost::INTERN)?;
            let step = symbol.as_ref().map(|symbol| Step::Read(alphabet.letter_of(symbol)));
            arcs.push((source, WeightedArc { step, target, weight: checked(edge.log_weight, edge.source)? }));
        }
        states.extend(graph.finals.iter().map(|&(state, _)| state));
        let mut finals = vec![None; states.len()];
        for &(state, log_weight) in &graph.finals {
            if finals[states.insert_full(state).0].replace(checked(log_weight, state)?).is_some() {
                return Err(Error::input(format!("state {state} is final twice")));
            }
        }
        let finals = finals.into_iter().map(|weight| weight.unwrap_or(f64::NEG_INFINITY)).collect();
        Ok(Self(language::Weighted::flat(alphabet, WeightedPart::new(&arcs, finals))))
    }

    /// All its states and arcs. A network is expanded for that. The start is 0.
    pub fn graph(&self, context: &Context) -> Result<Graph, Error> {
        let flat = self.0.network().flatten(&context.budget()?)?;
        let labels: Vec<Label> = self.0.alphabet().labels().iter().map(Label::of).collect();
        let mut edges = Vec::with_capacity(flat.arcs.items().len());
        for (source, arc) in flat.arcs.entries() {
            let letter = if let Some(Step::Read(letter)) = arc.step { Some(letter.index()) } else { None };
            let label = letter.map(|letter| labels[letter].clone());
            edges.push(Edge { source: source.index(), label, target: arc.target.index(), log_weight: arc.weight });
        }
        let finals = flat.finals.iter().copied().enumerate().filter(|&(_, weight)| weight > f64::NEG_INFINITY);
        Ok(Graph::over(&labels, edges, finals.collect()))
    }
}

impl Language {
    /// Its [transitions](Self::transitions) in the form that a weighted automaton's have too.
    pub fn graph(&self, context: &Context) -> Result<Graph, Error> {
        let table = self.transitions(context)?;
        let mut edges = Vec::new();
        for source in 0..table.states() {
            let arcs = table.arcs(source);
            edges.extend(arcs.map(|(label, target)| Edge {
                source,
                label: Some(label.clone()),
                target,
                log_weight: 0.0,
            }));
        }
        let finals = (0..table.states()).filter(|&state| table.is_final(state)).map(|state| (state, 0.0));
        Ok(Graph::over(table.labels(), edges, finals.collect()))
    }
}
