//! Finite-state transducers: their operations, replace rules, and the rewriting of lines.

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

/// A finite-state transducer: an automaton over pairs of symbols that relates input strings to output strings.
///
/// A transducer has no weights. It is cheap to clone.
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

/// Which matches in a string a replace rule rewrites. See [`Transducer::replace`].
///
/// ```
/// use fsc::{Context, Language, Matches, Transducer};
///
/// let context = Context::new();
/// let run = Language::from_pattern("a+", &context)?;
/// let to_b = Transducer::cross(&run, &Language::from_pattern("b", &context)?, &context)?;
/// assert_eq!(to_b.replace(&[], Matches::Longest, &context)?.rewrite(&["aa"], false, &context)?, [["b"]]);
/// assert_eq!(to_b.replace(&[], Matches::Shortest, &context)?.rewrite(&["aa"], false, &context)?, [["bb"]]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matches {
    /// Obligatory replacement: no match may remain in the parts that are copied. A script writes this as `->`.
    All,
    /// Optional replacement: each match may be rewritten or left. A script writes this as `(->)`.
    Optional,
    /// From left to right, the longest match at each place. A script writes this as `@->`.
    Longest,
    /// From left to right, the shortest match at each place. A script writes this as `@>`.
    Shortest,
}

/// An arc of a [`Transducer`], with an input and an output label.
///
/// ```
/// use fsc::{Context, Label, PairEdge, Transducer};
///
/// let context = Context::new();
/// let label = |text: &str| Some(Label::Symbol(text.into()));
/// let edge = PairEdge { source: 0, input: label("ox"), output: label("oxen"), is_copy: false, target: 1 };
/// let plural = Transducer::from_edges(0, &[edge], &[1], &context)?;
/// assert_eq!(plural.rewrite(&["ox"], true, &context)?, [["oxen"]]);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairEdge {
    /// The state that the arc leaves.
    pub source: usize,
    /// What the arc reads, or `None` for ε. A symbol takes the arcs of the most specific label that matches it.
    pub input: Option<Label>,
    /// What the arc writes, or `None` for ε.
    pub output: Option<Label>,
    /// Whether the arc writes the very symbol that it reads. This matters if both sides have the same class or
    /// wildcard: an arc that does not copy then writes any other symbol of that label.
    pub is_copy: bool,
    /// The state that the arc enters.
    pub target: usize,
}

/// Makes the identity of a language: the transducer that copies the language's strings, and rejects all others.
impl From<&Language> for Transducer {
    fn from(language: &Language) -> Self {
        Self((&language.0).into())
    }
}

impl Transducer {
    /// Runs `make` with a fresh budget, and wraps its result.
    fn made(context: &Context, make: impl FnOnce(&Budget) -> Result<transducer::Transducer>) -> Result<Self> {
        make(&context.budget()?).map(Self)
    }

    /// The cross product: the transducer that relates each string of `inputs` to each string of `outputs`.
    pub fn cross(inputs: &Language, outputs: &Language, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::cross(&inputs.0, &outputs.0, budget))
    }

    /// Builds a transducer from its start state, its arcs and its final states.
    ///
    /// States may have any numbers. It is an error if an arc has a class of characters or a wildcard.
    pub fn from_edges(start: usize, edges: &[PairEdge], finals: &[usize], context: &Context) -> Result<Self, Error> {
        // States are renumbered in the order in which they first occur, so the start becomes 0.
        let mut states = IndexSet::from([start]);
        let mut arcs = Vec::new();
        for edge in edges {
            let symbol = |label: &Option<Label>| match label {
                None => Ok(None),
                Some(Label::Symbol(symbol)) => Ok(symbol.clone().into_label()),
                Some(_) => Err(Error::input(format!(
                    "an arc from state {} has a class or a wildcard; its labels must be single symbols or ε",
                    edge.source
                ))),
            };
            let [source, target] = [edge.source, edge.target].map(|state| StateId::new(states.insert_full(state).0));
            arcs.push((
                source,
                Symbols { input: symbol(&edge.input)?, output: symbol(&edge.output)?, is_copy: false },
                target,
            ));
        }

        // A final state that is neither the start nor on any arc cannot be reached, and is skipped.
        let mut is_final = vec![false; states.len()];
        for state in finals.iter().filter_map(|state| states.get_index_of(state)) {
            is_final[state] = true;
        }
        let named = Alphabet::new(arcs.iter().flat_map(|(_, pair, _)| [&pair.input, &pair.output]).flatten().cloned());
        Self::made(context, |budget| transducer::Transducer::of_arcs(named, arcs.into_iter(), &is_final, budget))
    }

    /// The transducer's arcs and its final states. States are numbered breadth first from the start state, which is 0.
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

    /// The number of states of the transducer, as a minimal automaton over pairs of symbols.
    pub fn states(&self) -> usize {
        self.0.states()
    }

    /// The number of arcs of the transducer, as a minimal automaton over pairs of symbols.
    pub fn arcs(&self) -> usize {
        self.0.arcs()
    }

    /// Whether the transducer's symbols are characters, and not words.
    pub fn is_text(&self) -> bool {
        self.0.alphabet().is_text()
    }

    /// The first `most` different pairs of an input and an output, those with the shortest paths first.
    ///
    /// Paths of more than `max_length` arcs are left out. A class of characters or a wildcard is shown by one example.
    pub fn words(&self, most: usize, max_length: Option<usize>, context: &Context) -> Result<Vec<(Word, Word)>, Error> {
        let (pairs, _) = self.0.first_pairs(most, max_length.unwrap_or(usize::MAX), &context.budget()?)?;
        Ok(pairs.into_iter().map(|(input, output)| (Word(input), Word(output))).collect())
    }

    /// Draws `size` random pairs of an input and an output. Equal seeds give equal pairs.
    ///
    /// With a `length`, all paths of that many arcs are equally likely. Without one, the length is one of the ten
    /// shortest. A class of characters or a wildcard is shown by one example.
    pub fn sample(
        &self,
        size: usize,
        length: Option<usize>,
        seed: u64,
        context: &Context,
    ) -> Result<Vec<(Word, Word)>, Error> {
        let pairs = self.0.sample_pairs(size, length, seed, &context.budget()?)?;
        Ok(pairs.into_iter().map(|(input, output)| (Word(input), Word(output))).collect())
    }

    /// The transducer that has the pairs of input and output of this one, and those of `other`.
    pub fn union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::union(&[&self.0, &other.0], budget))
    }

    /// The transducer that acts as this one on this one's inputs, and as `other` on all other inputs.
    pub fn priority_union(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.priority_union(&other.0, Tape::Input, budget))
    }

    /// The transducer that has the pairs of input and output that this one and `other` share.
    ///
    /// It is an error if either inserts or deletes symbols, since the result need not be finite-state.
    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.combine(&other.0, Combine::Intersection, budget))
    }

    /// The transducer that has this one's pairs of input and output, except those of `other`.
    ///
    /// It is an error if either inserts or deletes symbols, since the result need not be finite-state.
    pub fn difference(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.combine(&other.0, Combine::Difference, budget))
    }

    /// The concatenation: this transducer rewrites the beginning of a string, and `other` the rest.
    pub fn concat(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| transducer::Transducer::concatenation(&[&self.0, &other.0], budget))
    }

    /// The concatenation of `least` to `most` copies of this transducer. If `most` is `None` there is no upper bound.
    pub fn repeat(&self, least: usize, most: Option<usize>, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| {
            crate::api::languages::language::check_repetition(least, most, budget)?;
            self.0.repeat(least, most, budget)
        })
    }

    /// The composition: the output of this transducer becomes the input of `other`.
    pub fn compose(&self, other: &Self, context: &Context) -> Result<Self, Error> {
        Self::made(context, |budget| self.0.compose(&other.0, budget))
    }

    /// The transducer with its inputs and outputs exchanged.
    pub fn inverse(&self) -> Self {
        Self(self.0.inverse())
    }

    /// Makes a replace rule, which rewrites matches within a string as this transducer does, and copies the rest.
    ///
    /// A match is a substring that this transducer reads, and `matches` says which are rewritten. A match must stand in
    /// one of `contexts`, each a pair of what comes just before it in the input and what comes just after. If there are
    /// no contexts, a match may stand anywhere.
    pub fn replace(
        &self,
        contexts: &[(Language, Language)],
        matches: Matches,
        context: &Context,
    ) -> Result<Self, Error> {
        Self::made(context, |budget| {
            // The engine's contexts reach to the edges of the string, so each is padded with all strings.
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

    /// The language of the strings that the transducer reads.
    pub fn inputs(&self, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.side(Tape::Input, budget))
    }

    /// The language of the strings that the transducer writes.
    pub fn outputs(&self, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.side(Tape::Output, budget))
    }

    /// The language of all the transducer's outputs for the strings of `inputs`.
    pub fn apply(&self, inputs: &Language, context: &Context) -> Result<Language, Error> {
        Language::made(context, |budget| self.0.image(&inputs.0, budget))
    }

    /// A grammar for all the transducer's outputs for the sentences of `grammar`. Weights are dropped, with a warning.
    pub fn apply_to_grammar(&self, grammar: &Grammar, context: &Context) -> Result<Grammar, Error> {
        self.0.image_of_grammar(&grammar.unweighted(context), &context.budget()?).map(Grammar)
    }

    /// An input that has two different outputs, or `None` if the transducer is a function.
    pub fn ambiguous_input(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.ambiguous_input(&context.budget()?)?.map(Word))
    }

    /// An input that has an output other than itself, or `None` if the transducer is an identity.
    pub fn changed_input(&self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.changed_input(&context.budget()?)?.map(Word))
    }

    /// An input for which this transducer and `other` have different outputs, or `None` if the two are equal.
    ///
    /// The question is undecidable in general, so it is an error if neither such an input nor a proof is found. That
    /// cannot happen if one of the two is a function.
    pub fn differing_input(&self, other: &Self, context: &Context) -> Result<Option<Word>, Error> {
        Ok(self.0.difference_from(&other.0, &context.budget()?)?.map(Word))
    }

    /// Rewrites each line as `fsc apply` does, and returns a list of outputs for each.
    ///
    /// A line is cut into the longest symbols that the transducer names, or at its spaces if `as_words` is set. If a
    /// line has infinitely many outputs, only the first ones are returned, with a warning.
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

    /// Like [`Self::rewrite`], for input that may never end. The output goes to `write` in the layout of foma's
    /// `flookup`.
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
        // Writing, even of nothing, takes the progress display away: waiting for input is not work to report on.
        run.pause()?;
        let result =
            stream(input, Records { end: RecordEnd::AnyLineEnd, is_verbatim: true }, budget.limits(), &mut run);
        run.pause().and(result)
    }
}

/// Tells the user if `outputs` are not all the outputs of the line with the number `line`.
fn remark_if_cut_short(line: usize, outputs: &Outputs, context: &Context) {
    if outputs.is_cut_short {
        context.remark(&format!("line {line} has more outputs than the {} that are given", outputs.iter().len()));
    }
}

/// Output is written once more than this many bytes of it are waiting, even if more input is at hand. The value trades
/// memory against the number of writes. It is a round figure, not tuned.
const MOST_BUFFERED_BYTES: usize = 1 << 20;

/// The state of rewriting a stream of lines.
struct Run<'a> {
    lookup: Lookup,
    /// The outputs of the latest line. The buffer is used again for each line.
    outputs: Outputs,
    /// The number of lines that have been read.
    lines: usize,
    /// The output that has not been written yet.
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
        // As in `flookup`, `+?` marks a line without any output.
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
