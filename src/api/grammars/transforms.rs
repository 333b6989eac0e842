//! The methods of `Grammar` that analyse it, or transform it into another grammar.

use crate::api::{Context, Grammar, Label};
use crate::approx::{brackets, lr, mn};
use crate::error::{Error, Result, Warning};
use crate::grammar;

impl Grammar {
    /// The names of the grammar's nonterminals.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.names().iter().map(AsRef::as_ref)
    }

    /// The terminals that the grammar's rules use.
    pub fn terminals(&self) -> impl Iterator<Item = Label> {
        self.0.used_terminals().map(Label::of)
    }

    /// A report on the grammar's recursion, for people to read.
    ///
    /// The report lists the sets of mutually recursive nonterminals, with a derivation for each that is self-embedding.
    pub fn analysis(&self) -> String {
        self.0.analysis()
    }

    /// The grammar without the rules that take part in no sentence.
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.same_language(self.0.reduced())
    }

    /// Regular languages that each contain every sentence, and so can serve as constraints.
    ///
    /// Each checks a count of symbols modulo `modulus`, such as the parity of the brackets. It is an error if `modulus`
    /// is not a small prime.
    pub fn invariants(&self, modulus: usize, context: &Context) -> Result<Vec<crate::api::Language>, Error> {
        Ok(self.0.invariant_languages(modulus, &context.budget()?)?.into_iter().map(crate::api::Language).collect())
    }

    /// Draws `size` random sentences that resemble real files: they use rare constructs too, and have lists and
    /// nesting.
    ///
    /// The rules' weights are ignored. Equal seeds give equal sentences.
    pub fn realistic_sample(&self, size: usize, seed: u64, context: &Context) -> Result<Vec<crate::api::Word>, Error> {
        if self.0.segmentation().has_lexer() {
            return crate::api::Strings::sample(self, size, None, seed, context);
        }
        self.0.realistic_sample(size, seed, &context.budget()?).map(crate::api::Word::wrap_all)
    }

    /// A copy of the grammar whose rules have no weights.
    #[must_use]
    pub fn without_weights(&self) -> Self {
        Self(self.0.without_weights())
    }

    /// An equivalent grammar in Chomsky normal form.
    ///
    /// If ε is a sentence, it stays one. Weights are dropped, with a warning.
    pub fn cnf(&self, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.unweighted(context).cnf(&context.budget()?)?))
    }

    /// An equivalent grammar in Greibach normal form.
    ///
    /// If ε is a sentence, it stays one. Weights are dropped, with a warning.
    pub fn gnf(&self, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.unweighted(context).gnf(&context.budget()?)?))
    }

    /// An equivalent grammar in which the top `levels` levels of each self-embedding component are copied.
    ///
    /// A method of approximation then leaves those levels exact. If `whole` is set, the top levels of all rules are
    /// copied.
    pub fn unfold(&self, levels: usize, whole: bool, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.0.unfold(levels, whole, &context.budget()?)?))
    }

    /// The result of Mohri and Nederhof's transformation: a grammar for the language that
    /// [`Method::mn`](crate::Method::mn) gives.
    ///
    /// The weights are kept. If `whole` is set, all rules are transformed at once, and not each self-embedding
    /// component separately.
    #[must_use]
    pub fn mn_grammar(&self, whole: bool) -> Self {
        Self(mn::mn_grammar(&self.0, whole))
    }

    /// A grammar for the language that [`Method::rtn`](crate::Method::rtn) gives at depth 1.
    ///
    /// If `whole` is set, all rules are transformed at once, and not each self-embedding component separately.
    pub fn rtn_grammar(&self, whole: bool, context: &Context) -> Result<Self, Error> {
        mn::rtn_grammar(&self.0, whole, &context.budget()?).map(Self)
    }

    /// A grammar whose sentences spell this grammar's parse trees.
    ///
    /// The right-hand side of each rule of a nonterminal `A` is put between the symbols `<open,A>` and `<close,A>`.
    #[must_use]
    pub fn bracketed(&self) -> Self {
        Self(brackets::bracketed(&self.0))
    }

    /// The number of states of Pereira and Wright's unfolded recogniser, which tells how costly
    /// [`Method::pw`](crate::Method::pw) is.
    pub fn pw_unfolded_states(&self, context: &Context) -> Result<usize, Error> {
        lr::Lr::WithoutLoops.unfolded_states(&self.0, &context.budget()?)
    }

    /// Wraps `result`, and records that it has the language of this grammar.
    fn same_language(&self, result: grammar::Grammar) -> Self {
        Self(result.made_from(&self.0))
    }

    /// The grammar without its weights, after a warning if it has any.
    pub(in crate::api) fn unweighted(&self, context: &Context) -> grammar::Grammar {
        if self.0.is_weighted() {
            context.warn(Warning::new("this drops the weights of the grammar"));
        }
        self.0.without_weights()
    }
}
