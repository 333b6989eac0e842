//! From the lexemes of a rule to its expression.
//!
//! ```text
//! choice = weight? row (BAR weight? row)*
//! row    = item*
//! item   = unit count*
//! unit   = leaf | opening choice closing
//! ```

use super::cursor::Cursor;
use super::expression::{Alternative, Count, Expr};
use super::scan::TokenKind;
use crate::automaton::deeper;
use crate::error::Result;

/// The methods up to [`Self::choice`] say how a notation differs. `close` is the bracket that the innermost group waits for.
pub(in crate::format) trait Parse<'a: 'b, 'b> {
    type Token: TokenKind + 'b;
    type Leaf;

    const BAR: &'static str = "|";
    const ROWS_MAY_BE_EMPTY: bool;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Self::Token>;

    /// It is an error if none comes next.
    fn leaf(&mut self) -> Result<Expr<Self::Leaf>>;

    /// The closing bracket, if a group opens here.
    fn closing(&mut self) -> Option<&'static str>;

    /// Passes over what may stand before the first alternative.
    fn begin_choice(&mut self) {}

    fn weight(&mut self) -> Result<Option<f64>> {
        Ok(None)
    }

    /// May pass over what means nothing to the language.
    fn ends_row(&mut self, _close: Option<&str>) -> bool {
        let cursor = self.cursor();
        cursor.rest.is_empty() || cursor.has_sign(0, &[Self::BAR, ")", "]", ";"])
    }

    fn item(&mut self, _close: Option<&str>, depth: usize) -> Result<Expr<Self::Leaf>> {
        self.repetition(depth)
    }

    /// Takes a count that follows `body`, and gives its text too.
    fn count_after(&mut self, _body: &Expr<Self::Leaf>) -> Result<Option<(Count, &'a str)>> {
        Ok(None)
    }

    /// `place` is where the alternatives begin.
    fn joined(&mut self, alternatives: Vec<Alternative<Self::Leaf>>, _place: &'a str) -> Result<Expr<Self::Leaf>> {
        Ok(Expr::choice(alternatives))
    }

    /// What a group means. Within a row of its own, it gets a helper even where it is all of a rule.
    fn grouped(&mut self, _opening: &'a str, body: Expr<Self::Leaf>) -> Result<Expr<Self::Leaf>> {
        Ok(Expr::Row(vec![body]))
    }

    fn choice(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<Self::Leaf>> {
        self.begin_choice();
        let place = self.cursor().place();
        let mut alternatives = Vec::new();
        loop {
            let weight = self.weight()?;
            let mut items = Vec::new();
            while !self.ends_row(close) || items.is_empty() && !Self::ROWS_MAY_BE_EMPTY {
                items.push(self.item(close, depth)?);
            }
            alternatives.push(Alternative { body: Expr::row(items), weight });
            if !self.cursor().skip(Self::BAR) {
                return self.joined(alternatives, place);
            }
        }
    }

    fn repetition(&mut self, depth: usize) -> Result<Expr<Self::Leaf>> {
        let mut body = self.unit(depth)?;
        let mut counts = 0;
        while let Some((count, place)) = self.count_after(&body)? {
            let cursor = self.cursor();
            counts = cursor.deepened(counts, place)?;
            body = body.repeated(count, cursor.source.span_of(place));
        }
        Ok(body)
    }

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
