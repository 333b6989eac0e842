//! The recursive-descent parser that the notations share. It makes an expression of a rule's lexemes by this grammar:
//!
//! ```text
//! choice   = weight? sequence (BAR weight? sequence)*
//! sequence = item*
//! item     = unit count*
//! unit     = leaf | opening choice closing
//! ```

use super::cursor::Cursor;
use super::expression::{Alternative, Count, Expr};
use super::scan::TokenKind;
use crate::automaton::deeper;
use crate::error::Result;

/// The parser of one notation. The methods before [`Self::choice`] say how the notation differs from others, and the
/// rest are the shared algorithm.
///
/// In all methods, `close` is the bracket that would close the innermost open group, and `depth` counts the open
/// groups.
pub(in crate::format) trait Parse<'a: 'b, 'b> {
    type Token: TokenKind + 'b;
    type Leaf;

    /// The sign between two alternatives.
    const BAR: &'static str = "|";
    /// Whether an alternative may have no items at all.
    const ROWS_MAY_BE_EMPTY: bool;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Self::Token>;

    /// Parses a leaf, and fails if none comes next.
    fn leaf(&mut self) -> Result<Expr<Self::Leaf>>;

    /// If the next lexeme opens a group, the bracket that will close it. Takes nothing.
    fn closing(&mut self) -> Option<&'static str>;

    /// Skips what the notation allows before the first alternative.
    fn begin_choice(&mut self) {}

    /// Takes the weight that begins an alternative, if there is one.
    fn weight(&mut self) -> Result<Option<f64>> {
        Ok(None)
    }

    /// Whether the current sequence ends here. May first skip lexemes that do not affect the language, such as actions.
    fn ends_row(&mut self, _close: Option<&str>) -> bool {
        let cursor = self.cursor();
        cursor.rest.is_empty() || cursor.has_sign(0, &[Self::BAR, ")", "]", ";"])
    }

    /// Parses one item of a sequence.
    fn item(&mut self, _close: Option<&str>, depth: usize) -> Result<Expr<Self::Leaf>> {
        self.repetition(depth)
    }

    /// Takes a count that follows `body`, such as `*`, and returns it with its text.
    fn count_after(&mut self, _body: &Expr<Self::Leaf>) -> Result<Option<(Count, &'a str)>> {
        Ok(None)
    }

    /// Makes one expression of the parsed alternatives. `place` is where they begin, for errors.
    fn joined(&mut self, alternatives: Vec<Alternative<Self::Leaf>>, _place: &'a str) -> Result<Expr<Self::Leaf>> {
        Ok(Expr::choice(alternatives))
    }

    /// The meaning of `body` in the brackets that begin with `opening`. By default it is wrapped in a sequence of one
    /// item, so that a choice in brackets gets a helper nonterminal even where it is the whole right-hand side.
    fn grouped(&mut self, _opening: &'a str, body: Expr<Self::Leaf>) -> Result<Expr<Self::Leaf>> {
        Ok(Expr::Row(vec![body]))
    }

    /// Parses alternatives, as far as they go.
    fn choice(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<Self::Leaf>> {
        self.begin_choice();
        let place = self.cursor().place();
        let mut alternatives = Vec::new();
        loop {
            let weight = self.weight()?;
            let mut items = Vec::new();

            // Where a sequence may not be empty, a first item is demanded in any case, so that `leaf` reports its
            // absence.
            while !self.ends_row(close) || items.is_empty() && !Self::ROWS_MAY_BE_EMPTY {
                items.push(self.item(close, depth)?);
            }
            alternatives.push(Alternative { body: Expr::row(items), weight });
            if !self.cursor().skip(Self::BAR) {
                return self.joined(alternatives, place);
            }
        }
    }

    /// Parses a unit and the counts that follow it.
    fn repetition(&mut self, depth: usize) -> Result<Expr<Self::Leaf>> {
        let mut body = self.unit(depth)?;
        let mut counts = 0;
        while let Some((count, place)) = self.count_after(&body)? {
            let cursor = self.cursor();

            // Each count makes the tree one level deeper, so the limit on nesting applies to them too.
            counts = cursor.deepened(counts, place)?;
            body = body.repeated(count, cursor.source.span_of(place));
        }
        Ok(body)
    }

    /// Parses a leaf or a group in brackets.
    fn unit(&mut self, depth: usize) -> Result<Expr<Self::Leaf>> {
        let Some(close) = self.closing() else { return self.leaf() };
        let cursor = self.cursor();
        let opening = cursor.place();
        let depth = cursor.deepened(depth, opening)?;
        cursor.advance(1);
        let body = deeper(|| self.choice(Some(close), depth))?;

        let cursor = self.cursor();
        if cursor.rest.is_empty() {
            return Err(cursor.source.error(opening, format!("this `{opening}` is never closed")));
        }
        cursor.expect(close)?;
        self.grouped(opening, body)
    }
}
