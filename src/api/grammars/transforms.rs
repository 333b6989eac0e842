//! Looking into a grammar, and making other grammars of it.

use crate::api::{Context, Grammar, Label};
use crate::approx::{brackets, lr, mn};
use crate::error::{Error, Result, Warning};
use crate::grammar;

impl Grammar {
    /// Their names.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.names().iter().map(AsRef::as_ref)
    }

    /// Those that its rules use.
    pub fn terminals(&self) -> impl Iterator<Item = Label> {
        self.0.used_terminals().map(Label::of)
    }

    /// For people: the sets of mutually recursive nonterminals, with a derivation for each that is self-embedding.
    pub fn analysis(&self) -> String {
        self.0.analysis()
    }

    /// Without the rules that take part in no sentence.
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.same_language(self.0.reduced())
    }

    /// Constraints that every sentence meets: counts of symbols modulo a prime, such as the parity of its brackets.
    pub fn invariants(&self, modulus: usize, context: &Context) -> Result<Vec<crate::api::Language>, Error> {
        Ok(self.0.invariant_languages(modulus, &context.budget()?)?.into_iter().map(crate::api::Language).collect())
    }

    /// Random sentences like those of real files: they reach every construct, come in lists, and nest. Weights play no part.
    pub fn realistic_sample(&self, size: usize, seed: u64, context: &Context) -> Result<Vec<crate::api::Word>, Error> {
        if self.0.segmentation().has_lexer() {
            return crate::api::Strings::sample(self, size, None, seed, context);
        }
        self.0.realistic_sample(size, seed, &context.budget()?).map(crate::api::Word::wrap_all)
    }

    /// The same rules without their weights.
    #[must_use]
    pub fn without_weights(&self) -> Self {
        Self(self.0.without_weights())
    }

    /// The same language, ε included, in Chomsky normal form. Weights are dropped, with a warning.
    pub fn cnf(&self, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.unweighted(context).cnf(&context.budget()?)?))
    }

    /// The same language, ε included, in Greibach normal form. Weights are dropped, with a warning.
    pub fn gnf(&self, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.unweighted(context).gnf(&context.budget()?)?))
    }

    /// The same language, by a grammar whose top `levels` of recursion escape approximation; if `whole`, of all rules.
    pub fn unfold(&self, levels: usize, whole: bool, context: &Context) -> Result<Self, Error> {
        Ok(self.same_language(self.0.unfold(levels, whole, &context.budget()?)?))
    }

    /// The grammar behind [`Method::mn`](crate::Method::mn), with its weights.
    #[must_use]
    pub fn mn_grammar(&self, whole: bool) -> Self {
        Self(mn::mn_grammar(&self.0, whole))
    }

    /// The grammar behind [`Method::rtn`](crate::Method::rtn) at the depth 1.
    pub fn rtn_grammar(&self, whole: bool, context: &Context) -> Result<Self, Error> {
        mn::rtn_grammar(&self.0, whole, &context.budget()?).map(Self)
    }

    /// The grammar of its parse trees: each rule of `A` stands between `<open,A>` and `<close,A>`.
    #[must_use]
    pub fn bracketed(&self) -> Self {
        Self(brackets::bracketed(&self.0))
    }

    /// The states of Pereira and Wright's unfolded recogniser, which is what [`Method::pw`](crate::Method::pw) costs.
    pub fn pw_unfolded_states(&self, context: &Context) -> Result<usize, Error> {
        lr::Lr::WithoutLoops.unfolded_states(&self.0, &context.budget()?)
    }

    fn same_language(&self, result: grammar::Grammar) -> Self {
        Self(result.made_from(&self.0))
    }

    pub(in crate::api) fn unweighted(&self, context: &Context) -> grammar::Grammar {
        if self.0.is_weighted() {
            context.warn(Warning::new("this drops the weights of the grammar"));
        }
        self.0.without_weights()
    }
}
