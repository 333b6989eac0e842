//! Transducers.

use std::io::Read;

use indexmap::IndexSet;

use crate::api::{Context, Grammar, Label, Language, Word};
use crate::automaton::{Budget, Combine, StateId};
use crate::error::{Error, Result};
use crate::format::io::stream::{LineSink, RecordEnd, Records, stream};
use crate::id::Id;
use crate::language::{Regular, Surroundings};
use crate::symbol::Alphabet;
use crate::transducer::{self, Choice, Lookup, Outputs, Replacement, Rivals, RuleSet, Symbols, Tape};

/// A relation between strings, as an automaton over pairs of symbols. It is cheap to clone.
///
/// ```
/// use fsc::{Context, Language, Matches, Transducer};
///
/// let context = Context::new();
/// let [spaces, dash] = [" +", "-"].map(|pattern| Language::from_pattern(pattern, &context));
/// let rule = Transducer::cross(&spaces?, &dash?, &context)?.replace(&[], Matches::Longest, &context)?;
/// assert_eq!(rule.rewrite(&["to  and fro"], false, &context)?, [["to-and-fro"]]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transducer(pub(in crate::api) transducer::Transducer);

/// Which matches [`Transducer::replace`] rewrites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matches {
    /// So many that none is left between them, as `->` does.
    All,
    /// Any number of them, as `(->)` does.
    Optional,
    /// From the left, the longest each time, as `@->` does.
    Longest,
    /// From the left, the shortest each time, as `@>` does.
    Shortest,
}

/// An arc of a [`Transducer`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairEdge {
    /// The state that it leaves.
    pub source: usize,
    /// `None` for ε. A symbol takes the arcs of the most specific label that matches it.
    pub input: Option<Label>,
    /// `None` for ε.
    pub output: Option<Label>,
    /// With the same class or wildcard on both sides: whether it writes the symbol that it reads, or else any other.
    pub is_copy: bool,
    /// The state that it enters.
    pub target: usize,
}

/// Its identity.
impl From<&Language> for Transducer {
    fn from(language: &Language) -> Self {
        Self((&language.0).into())
    }
}

impl Transducer {
    fn made(context: &Context, make: impl FnOnce(&Budget) -> Result<transducer::Transducer>) -> Result<Self> {
        make(&context.budget()?).map(Self)
    }

    /// Each string of `inputs` to each of `outputs`.
    pub fn cross(inputs: &Language, outputs: &Language, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::cross(&inputs.0, &outputs.0, budget))
    }

    /// Any number is a state. It is an error if an arc has a class or a wildcard.
    pub fn from_edges(start: usize, edges: &[PairEdge], finals: &[usize], context: &Context) -> Result<Self, Error> {
        let mut states = IndexSet::from([start]);
        let mut arcs = Vec::new();
        for edge in edges {
            let symbol = |label: &Option<Label>| match label {
                None => Ok(None),
                Some(Label::Symbol(symbol)) => Ok(symbol.clone().into_label()),
                Some(_) => {
                    Err(Error::input(format!("an arc from state {} has more than a single symbol", edge.source)))
                }
            };
            let [source, target] = [edge.source, edge.target].map(|state| StateId::new(states.insert_full(state).0));
            arcs.push((
                source,
                Symbols { input: symbol(&edge.input)?, output: symbol(&edge.output)?, is_copy: false },
                target,
            ));
        }
        let mut is_final = vec![false; states.len()];
        for state in finals.iter().filter_map(|state| states.get_index_of(state)) {
            is_final[state] = true;
        }
        let named = Alphabet::new(arcs.iter().flat_map(|(_, pair, _)| [&pair.input, &pair.output]).flatten().cloned());
        Self::made(context, |budget| transducer::Transducer::of_arcs(named, arcs.into_iter(), &is_final, budget))
    }

    /// Its arcs and its final states, numbered breadth first from the start, which is 0.
    pub fn edges(&self, context: &Context) -> Result<(Vec<PairEdge>, Vec<usize>), Error> {
        let (arcs, is_final) = self.0.in_order(&context.budget()?)?;
        let mut edges = Vec::new();
        for (source, arc) in arcs.entries() {
            let Symbols { input, output, is_copy } = self.0.symbols(arc.pair);
            let [input, output] = [input, output].map(|label| label.as_ref().map(Label::of));
            edges.push(PairEdge { source: source.index(), input, output, is_copy, target: arc.target.index() });
        }
        Ok((edges, (0..is_final.len()).filter(|&state| is_final[state]).collect()))
    }

    /// The states of its minimal automaton over pairs.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// The arcs of that automaton.
    pub fn arcs(&self) -> usize {
        self.0.arcs()
    }

    /// Whether it was made of characters.
    pub fn is_text(&self) -> bool {
        self.0.alphabet().is_text()
    }

    /// What either does.
    pub fn union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::union(&[&self.0, &other.0], budget))
    }

    /// What it does, and what `other` does for the inputs that it lacks.
    pub fn priority_union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.priority_union(&other.0, Tape::Input, budget))
    }

    /// What both do. It is an error if either inserts or deletes.
    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.combine(&other.0, Combine::Intersection, budget))
    }

    /// What `other` does not do. It is an error if either inserts or deletes.
    pub fn difference(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.combine(&other.0, Combine::Difference, budget))
    }

    /// This one on the beginning of a string, and `other` on the rest.
    pub fn concat(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::concatenation(&[&self.0, &other.0], budget))
    }

    /// From `least` to `most` times in a row, or any number of times.
    pub fn repeat(&self, least: usize, most: Option<usize>, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            crate::api::languages::language::check_repetition(least, most, budget)?;
            self.0.repeat(least, most, budget)
        })
    }

    /// `other` reads what this one writes.
    pub fn compose(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.compose(&other.0, budget))
    }

    /// With its inputs and outputs exchanged.
    pub fn inverse(&self) -> Self {
        Self(self.0.inverse())
    }

    /// A replace rule: it does what this one does to the `matches` of its inputs, and copies the rest.
    ///
    /// A context has what stands just before a match in the input, and what stands just after. With none, any place will do.
    pub fn replace(
        &self,
        contexts: &[(Language, Language)],
        matches: Matches,
        context: &Context,
    ) -> Result<Self, Error> {
        Self::made(context, |budget| {
            let any = Regular::all_strings(budget)?;
            let mut surroundings = Vec::new();
            for (left, right) in contexts {
                let before = Regular::concatenation(&[any.clone(), left.0.clone()], budget)?;
                let after = Regular::concatenation(&[right.0.clone(), any.clone()], budget)?;
                surroundings.push(Surroundings { before, after });
            }
            let choice = match matches {
                Matches::All | Matches::Optional => Choice::Any,
                Matches::Longest => Choice::Longest,
                Matches::Shortest => Choice::Shortest,
            };
            let mapping = self.0.clone();
            let is_optional = matches == Matches::Optional;
            let rule = Replacement { mapping, tapes: vec![Tape::Input], is_optional, choice, inserts_once: true };
            let set = RuleSet { rules: vec![rule], contexts: surroundings, tapes: [Tape::Input; 2] };
            transducer::replace(&[set], Rivals::AllRules, budget)
        })
    }

    /// The strings that it reads.
    pub fn inputs(&self, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.side(Tape::Input, budget))
    }

    /// The strings that it writes.
    pub fn outputs(&self, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.side(Tape::Output, budget))
    }

    /// All that it writes for these strings.
    pub fn apply(&self, inputs: &Language, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.image(&inputs.0, budget))
    }

    /// A grammar of all that it writes for the sentences. Weights are dropped, with a warning.
    pub fn apply_to_grammar(&self, grammar: &Grammar, context: &Context) -> Result<Grammar, Error> {
        self.0.image_of_grammar(&grammar.unweighted(context), &context.budget()?).map(Grammar)
    }

    /// An input with two outputs; `None` proves that it is a function.
    pub fn ambiguous_input(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.ambiguous_input(&context.budget()?)?.map(Word))
    }

    /// An input with an output other than itself; `None` proves that it is an identity.
    pub fn changed_input(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.changed_input(&context.budget()?)?.map(Word))
    }

    /// An input on which the two differ; `None` proves them equal. Unless one is a function, it may be an error instead.
    pub fn differing_input(&self, other: &Self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.difference_from(&other.0, &context.budget()?)?.map(Word))
    }

    /// The outputs for each line, as `fsc apply` gives them. Of endlessly many it gives the first, with a warning.
    ///
    /// A line is cut into the longest symbols that the transducer names; or `as_words`, at its spaces.
    pub fn rewrite(&self, lines: &[&str], as_words: bool, context: &Context) -> Result<Vec<Vec<String>>, Error> {
        let budget = context.budget()?;
        let mut lookup = Lookup::new(&self.0, as_words, &budget)?;
        let mut outputs = Outputs::default();
        let mut all = Vec::new();
        for line in lines {
            lookup.rewrite(line, &mut outputs, &budget)?;
            remark_if_cut_short(all.len() + 1, &outputs, context);
            all.push(outputs.iter().map(String::from).collect());
        }
        Ok(all)
    }

    /// The same for input that may never end, in the layout of foma's `flookup`.
    pub(crate) fn rewrite_stream(
        &self,
        input: impl Read,
        as_words: bool,
        write: &dyn Fn(&[u8]) -> Result<()>,
        context: &Context,
    ) -> Result<()> {
        let budget = &context.budget()?;
        let lookup = Lookup::new(&self.0, as_words, budget)?;
        let mut run = Run { lookup, outputs: Outputs::default(), lines: 0, text: Vec::new(), write, budget, context };
        // The wait for input is no work to show progress on.
        run.pause()?;
        let result =
            stream(input, Records { end: RecordEnd::AnyLineEnd, is_verbatim: true }, budget.limits(), &mut run);
        run.pause().and(result)
    }
}

fn remark_if_cut_short(line: usize, outputs: &Outputs, context: &Context) {
    if outputs.is_cut_short {
        context.remark(&format!("line {line} has more outputs than the {} that are given", outputs.iter().len()));
    }
}

/// Output is written once this much of it waits, even if more input is at hand.
const MOST_BUFFERED_BYTES: usize = 1 << 20;

struct Run<'a> {
    lookup: Lookup,
    outputs: Outputs,
    lines: usize,
    /// What has been made since the last pause.
    text: Vec<u8>,
    write: &'a dyn Fn(&[u8]) -> Result<()>,
    budget: &'a Budget,
    context: &'a Context,
}

impl LineSink for Run<'_> {
    #[inline]
    fn line(&mut self, line: &[u8]) -> Result<()> {
        self.lines += 1;
        let text =
            str::from_utf8(line).map_err(|_| Error::input(format!("line {} of the input is not UTF-8", self.lines)))?;
        self.lookup.rewrite(text, &mut self.outputs, self.budget)?;
        remark_if_cut_short(self.lines, &self.outputs, self.context);
        let no_output = (self.outputs.iter().len() == 0).then_some("+?");
        for output in self.outputs.iter().chain(no_output) {
            self.text.extend_from_slice(line);
            self.text.push(b'\t');
            self.text.extend_from_slice(output.as_bytes());
            self.text.push(b'\n');
            // One line can have very many outputs.
            if self.text.len() > MOST_BUFFERED_BYTES {
                (self.write)(&self.text)?;
                self.text.clear();
            }
        }
        self.text.push(b'\n');
        Ok(())
    }

    fn pause(&mut self) -> Result<()> {
        let written = (self.write)(&self.text);
        self.text.clear();
        written
    }
}
