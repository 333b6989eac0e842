//! What is written: a term, of which PCRE may call some parts by name.

use crate::automaton::KeySet;
use crate::id::Id;
use crate::pattern::term::{Term, Terms};

/// A term, and the parts of it that are called by name.
pub(super) struct Layout {
    pub root: Term,
    pub named: KeySet<Term>,
}

impl Layout {
    pub fn plain(root: Term) -> Self {
        Self { root, named: KeySet::default() }
    }

    /// About that of its text.
    pub fn length(&self, terms: &Terms) -> usize {
        const CALL: usize = 6;
        const DEFINITION: usize = 8;
        let mut lengths: Vec<usize> = Vec::new();
        for term in Term::all(self.root.index() + 1) {
            let parts = terms.shape(term).parts().iter();
            let length = |part: &Term| if self.named.contains(part) { CALL } else { lengths[*part] };
            let own = parts.clone().fold(terms.length(term), |rest, &part| rest.saturating_sub(terms.length(part)));
            lengths.push(parts.map(length).fold(own, usize::saturating_add));
        }
        self.named
            .iter()
            .fold(lengths[self.root], |sum, &term| sum.saturating_add(lengths[term].saturating_add(DEFINITION)))
    }
}
