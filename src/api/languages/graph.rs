//! Automata as plain lists of arcs, for exchange with other programs.

use hashbrown::HashSet;
use indexmap::IndexSet;

use crate::api::{Context, Label, Language, Weighted};
use crate::automaton::{StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language;
use crate::symbol::Alphabet;

/// An automaton as a plain list of arcs, for exchange with other programs.
///
/// A graph may have weights and ε-arcs, and need not be deterministic. Its weights are given as natural logarithms, and
/// its states may have any numbers.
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
    /// The start state.
    pub start: usize,
    /// The arcs. As in [`Transitions`](crate::Transitions), a symbol takes the arcs of the most specific label that
    /// matches it.
    pub edges: Vec<Edge>,
    /// Each final state, with the natural logarithm of the weight of stopping there.
    pub finals: Vec<(usize, f64)>,
    /// The labels that are on no arc, but keep their symbols from matching a wider label such as a wildcard.
    pub exceptions: Vec<Label>,
}

/// An arc of a [`Graph`].
///
/// ```
/// use fsc::{Context, Edge, Label, Language};
///
/// let context = Context::new();
/// let graph = Language::from_words(&["a".into()], &context)?.graph(&context)?;
/// let edge = Edge { source: 0, label: Some(Label::Symbol("a".into())), target: 1, log_weight: 0.0 };
/// assert_eq!(graph.edges, [edge]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// The state that the arc leaves.
    pub source: usize,
    /// What the arc reads, or `None` for ε.
    pub label: Option<Label>,
    /// The state that the arc enters.
    pub target: usize,
    /// The natural logarithm of the arc's weight, so 0 stands for the weight 1.
    pub log_weight: f64,
}

impl Graph {
    /// Makes a graph that has no [`exceptions`](Self::exceptions).
    pub fn new(start: usize, edges: Vec<Edge>, finals: Vec<(usize, f64)>) -> Self {
        Self { start, edges, finals, exceptions: Vec::new() }
    }

    /// Makes a graph that starts at state 0, and finds its exceptions among `labels`, the automaton's whole alphabet.
    fn over(labels: &[Label], edges: Vec<Edge>, finals: Vec<(usize, f64)>) -> Self {
        let used: HashSet<&Label> = edges.iter().filter_map(|edge| edge.label.as_ref()).collect();
        // An unused label matters only if some arc has a class or a wildcard that could match its symbols.
        let has_wide_label = used.iter().any(|label| !matches!(label, Label::Symbol(_)));
        let is_exception = |label: &&Label| has_wide_label && **label != Label::Any && !used.contains(label);
        let exceptions = labels.iter().filter(is_exception).cloned().collect();
        drop(used);
        Self { start: 0, edges, finals, exceptions }
    }
}

/// Returns `log_weight` unless it is +∞ or NaN. The error names `state` as the place.
fn checked(log_weight: f64, state: usize) -> Result<f64> {
    if log_weight < f64::INFINITY {
        return Ok(log_weight);
    }
    Err(Error::input(format!("the logarithm of a weight at state {state} is +∞ or NaN")))
}

impl Weighted {
    /// Builds a weighted automaton from a list of arcs.
    ///
    /// It is an error if an arc has a class of characters or a wildcard, if a state is listed twice as final, or if the
    /// logarithm of a weight is +∞ or NaN.
    pub fn from_graph(graph: &Graph, context: &Context) -> Result<Self, Error> {
        let budget = context.budget()?;
        let symbol_of = |edge: &Edge| match &edge.label {
            None => Ok(None),
            Some(Label::Symbol(symbol)) => Ok(symbol.clone().into_label()),
            Some(_) => Err(Error::input(format!(
                "an arc from state {} has a class or a wildcard; its label must be a single symbol or ε",
                edge.source
            ))),
        };
        let symbols = graph.edges.iter().map(symbol_of).collect::<Result<Vec<_>>>()?;
        let alphabet = Alphabet::new(symbols.iter().flatten().cloned());

        // States are renumbered in the order in which they first occur, so the start becomes 0.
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
            let index = states.insert_full(state).0;
            let earlier = finals[index].replace(checked(log_weight, state)?);
            if earlier.is_some() {
                return Err(Error::input(format!("state {state} is listed twice as a final state")));
            }
        }
        let finals = finals.into_iter().map(|weight| weight.unwrap_or(f64::NEG_INFINITY)).collect();
        Ok(Self(language::Weighted::flat(alphabet, WeightedPart::new(&arcs, finals))))
    }

    /// The automaton as a list of arcs, with the start state 0. A network is first expanded into one automaton.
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
    /// The minimal automaton as a list of arcs, numbered as in [`Self::transitions`]. Every weight is 1.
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
