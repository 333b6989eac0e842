//! Building the syntax tree of restrictions, replace rules and their contexts from pest's parse.

use super::parse::{Node, Rule, TreeBuilder, children, next, span};
use super::{Context, Expr, ExprKind, ParallelRules, Piece, ReplaceRule, Side, Written};
use crate::transducer::{Choice, Tape};

impl TreeBuilder<'_> {
    /// A restriction or a set of replace rules. `first` is what stands before the first `=>` or arrow, and `rest` is
    /// all that follows it.
    pub(super) fn rule(&self, first: Node, rest: Node) -> ExprKind {
        if rest.as_rule() == Rule::contexts {
            return ExprKind::Restriction(Box::new(self.expr(first)), self.contexts(rest));
        }

        // The parts come as a flat list. Each `replacement`, an arrow with its right side, belongs to the `union`
        // before it, and `,,` begins a new set of rules.
        let new_set = || ParallelRules { rules: Vec::new(), contexts: Vec::new(), tapes: [Tape::Input; 2] };
        let mut sets = Vec::new();
        let mut set = new_set();
        let mut matches = first;
        for part in children(rest) {
            match (part.as_rule(), part.as_str()) {
                (Rule::union, _) => matches = part,
                (Rule::replacement, _) => set.rules.push(self.replace_rule(matches.clone(), part)),
                (Rule::contexts, _) => set.contexts = self.contexts(part),
                (Rule::beside, _) => sets.push(std::mem::replace(&mut set, new_set())),
                (_, "//") => set.tapes = [Tape::Output, Tape::Input],
                (_, "\\\\") => set.tapes = [Tape::Input, Tape::Output],
                (_, "\\/") => set.tapes = [Tape::Output; 2],
                _ => {}
            }
        }
        sets.push(set);
        ExprKind::Replace(sets)
    }

    /// One replace rule. `matches` stands before the arrow, and `replacement` is the arrow with its right side.
    fn replace_rule(&self, matches: Node, replacement: Node) -> ReplaceRule {
        let mut parts = children(replacement);
        let arrow = next(&mut parts).as_str();
        let right = next(&mut parts);
        let choice = match arrow.trim_matches(['(', ')']) {
            "@>" => Choice::Shortest,
            "@->" | "@→" => Choice::Longest,
            _ => Choice::Any,
        };
        let written = if right.as_rule() == Rule::marks {
            let mut parts = children(right).peekable();
            let before = parts.next_if(|part| part.as_rule() == Rule::mark).map(|mark| self.expr(mark));
            Written::Around { before, after: parts.nth(1).map(|mark| self.expr(mark)) }
        } else {
            Written::Instead(self.expr(right))
        };
        ReplaceRule { matches: self.expr(matches), is_optional: arrow.starts_with('('), choice, written }
    }

    /// An item of a list. If it has a comma between two replace rules, and no brackets round them, it is an error: the
    /// comma could as well separate two items.
    pub(super) fn item(&self, node: Node) -> Expr {
        let mut pending = vec![node.clone()];
        while let Some(inner) = pending.pop() {
            match inner.as_rule() {
                Rule::rules => {
                    if let Some(comma) = children(inner).find(|part| part.as_rule() == Rule::comma) {
                        return Expr { kind: ExprKind::CommaInDoubt, span: span(&comma) };
                    }
                }
                // A rule below this level stands in brackets, so its commas are not in doubt.
                Rule::union => {}
                _ => pending.extend(children(inner)),
            }
        }
        self.expr(node)
    }

    fn contexts(&self, node: Node) -> Vec<Context> {
        let context = |node: Node| {
            let mut parts = children(node).peekable();
            let left = parts.next_if(|part| part.as_rule() == Rule::side).map(|side| self.side(side));
            Context {
                left: left.unwrap_or_default(),
                right: parts.nth(1).map(|side| self.side(side)).unwrap_or_default(),
            }
        };
        children(node).map(context).collect()
    }

    /// One side of a context's `_`.
    fn side(&self, node: Node) -> Side {
        let piece = |node: Node| match node.as_rule() {
            Rule::edge => Piece::Edge(span(&node)),
            Rule::edge_group => Piece::WithEdge(self.side(next(&mut children(node.clone()))), span(&node)),
            _ => Piece::Plain(self.expr(node)),
        };
        Side { alternatives: children(node).map(|alternative| children(alternative).map(piece).collect()).collect() }
    }
}
