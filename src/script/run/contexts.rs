//! Evaluating the contexts of restrictions and replace rules, such as `.#. | 'a' _ 'b'`.

use super::evaluate::Scope;
use crate::automaton::deeper;
use crate::error::{Error, Result};
use crate::language::{Regular, Surroundings};
use crate::script::syntax::{Context, Piece, Side};

/// Which side of a context's `_` is meant.
#[derive(Clone, Copy, PartialEq)]
enum Hand {
    Left,
    Right,
}

impl Scope<'_> {
    /// For each context, the languages of all that may stand before and after its `_`.
    pub(super) fn surroundings(&self, contexts: &[Context]) -> Result<Vec<Surroundings>> {
        let surroundings = |Context { left, right }: &Context| {
            Ok(Surroundings { before: self.side(left, Hand::Left)?, after: self.side(right, Hand::Right)? })
        };
        contexts.iter().map(surroundings).collect()
    }

    /// The language of all that may stand between the `_` and the edge of the string, on one side of a context.
    fn side(&self, side: &Side, hand: Hand) -> Result<Regular> {
        if side.alternatives.is_empty() {
            return Regular::all_strings(self.budget);
        }
        let mut alternatives = Vec::new();
        for pieces in &side.alternatives {
            let outermost = if hand == Hand::Left { 0 } else { pieces.len() - 1 };
            let mut parts = Vec::new();
            for (position, piece) in pieces.iter().enumerate() {
                match piece {
                    Piece::Plain(expr) => parts.push(self.regular(&self.evaluate(expr)?, &expr.span)?),
                    Piece::Edge(span) | Piece::WithEdge(_, span) if position != outermost => {
                        let error = Error::input("nothing can stand beyond the edge of the string");
                        return self
                            .at(span, Err(error.hint("`.#.` comes first on the left of `_`, and last on its right")));
                    }
                    Piece::Edge(_) => {}
                    Piece::WithEdge(inner, _) => parts.push(deeper(|| self.side(inner, hand))?),
                }
            }
            // Unless `.#.` ties it to the edge, anything may stand beyond an alternative. A group with `.#.` within has
            // settled that for each of its alternatives.
            if let Piece::Plain(_) = pieces[outermost] {
                parts.insert(if hand == Hand::Left { 0 } else { parts.len() }, Regular::all_strings(self.budget)?);
            }
            alternatives.push(Regular::concatenation(&parts, self.budget)?);
        }
        Regular::union(&alternatives, self.budget)
    }
}
