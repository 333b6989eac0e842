//! The layout of a written pattern: its term, and the subterms that PCRE calls as subroutines.

use crate::automaton::KeySet;
use crate::id::Id;
use crate::pattern::term::{Term, Terms};

/// A term, and those of its subterms that are defined once and called by name.
pub(super) struct Layout {
    pub root: Term,
    pub named: KeySet<Term>,
}

impl Layout {
    /// The layout without subroutines.
    pub fn plain(root: Term) -> Self {
        Self { root, named: KeySet::default() }
    }

    /// The approximate length of the pattern's text.
    pub fn length(&self, terms: &Terms) -> usize {
        // The lengths of a call, `(?&r1)`, and of the brackets of a definition, `(?<r1>` and `)`.
        const CALL: usize = 6;
        const DEFINITION: usize = 8;

        // A term's length is that of its operators and brackets, plus that of each subterm or of the call to it.
        let mut lengths: Vec<usize> = Vec::new();
        for term in Term::all(self.root.index() + 1) {
            let parts = terms.shape(term).parts().iter();
            let length = |part: &Term| if self.named.contains(part) { CALL } else { lengths[*part] };
            let operators =
                parts.clone().fold(terms.length(term), |rest, &part| rest.saturating_sub(terms.length(part)));
            lengths.push(parts.map(length).fold(operators, usize::saturating_add));
        }
        self.named
            .iter()
            .fold(lengths[self.root], |sum, &term| sum.saturating_add(lengths[term].saturating_add(DEFINITION)))
    }
}
