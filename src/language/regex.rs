//! Writing an automaton as an expression of the script language, by state elimination.

use super::Regular;
use crate::automaton::{Arcs, Budget, Eliminated, Elimination, Notation, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// A union of concatenations, and perhaps of ε.
#[derive(Clone, Default)]
struct Expression {
    /// Each alternative is a list of factors that bind as tightly as a repetition.
    alternatives: Vec<Vec<String>>,
    has_epsilon: bool,
    /// The total length in bytes of the text of all factors.
    length: usize,
}

impl Expression {
    /// The concatenation of `factors`, which is ε if there are none.
    fn sequence(factors: Vec<String>) -> Self {
        if factors.is_empty() {
            return Self { has_epsilon: true, ..Self::default() };
        }
        Self { length: factors.iter().map(String::len).sum(), alternatives: vec![factors], has_epsilon: false }
    }

    /// The text of the alternatives other than ε, joined by `|`.
    fn union(&self) -> String {
        self.alternatives.iter().map(|factors| factors.join(" ")).collect::<Vec<_>>().join(" | ")
    }

    /// Everything but ε, ready for a postfix operator.
    fn operand(&self) -> String {
        match &self.alternatives[..] {
            [only] if only.len() == 1 && !only[0].ends_with(['*', '+', '?']) => only[0].clone(),
            _ => format!("({})", self.union()),
        }
    }

    /// The whole expression as a list of factors, ready to be concatenated with others.
    fn factors(&self) -> Vec<String> {
        match &self.alternatives[..] {
            [] => Vec::new(),
            // `(x+)?` is `x*`.
            [only] if self.has_epsilon && only.len() == 1 && only[0].ends_with(['+', '*']) => {
                vec![format!("{}*", &only[0][..only[0].len() - 1])]
            }
            _ if self.has_epsilon => vec![self.operand() + "?"],
            [only] => only.clone(),
            _ => vec![self.operand()],
        }
    }

    /// The factors of `before`, then any number of repetitions of this expression, then `after`. `x x*` is written
    /// `x+`.
    fn looped_between(&self, before: &Self, after: &Self) -> Vec<String> {
        let mut factors = before.factors();
        let body = self.factors();
        if !body.is_empty() {
            if !self.has_epsilon && factors.ends_with(&body) {
                factors.truncate(factors.len() - body.len());
                factors.push(self.operand() + "+");
            } else {
                factors.push(self.operand() + "*");
            }
        }
        factors.extend(after.factors());
        factors
    }
}

struct ScriptNotation;

impl Notation for ScriptNotation {
    type Expression = Expression;

    fn epsilon(&mut self) -> Expression {
        Expression::sequence(Vec::new())
    }

    fn either(&mut self, mut one: Expression, other: Expression) -> Expression {
        one.alternatives.extend(other.alternatives);
        one.has_epsilon |= other.has_epsilon;
        one.length += other.length;
        one
    }

    /// Leaves the loop as it is, because whether it gets `*` or `+` depends on what stands before it.
    fn looped(&mut self, cycle: Expression) -> Expression {
        cycle
    }

    fn path(
        &mut self,
        before: &Expression,
        cycle: Option<&Expression>,
        after: &Expression,
        budget: &Budget,
    ) -> Result<Expression> {
        let no_cycle = Expression::default();
        let cycle = cycle.unwrap_or(&no_cycle);
        let length = before.length + cycle.length + after.length;
        budget.reserve(4 * length)?;
        budget.spend(length)?;
        Ok(Expression::sequence(cycle.looped_between(before, after)))
    }

    fn length_of(&self, expression: &Expression) -> usize {
        expression.length
    }

    /// Roughly the length of the text that eliminating the state writes.
    fn cost(incoming: Arcs, cycle: Arcs, outgoing: Arcs) -> u128 {
        (incoming.length + cycle.length) * (outgoing.count + cycle.count)
            + (outgoing.length + cycle.length) * (incoming.count + cycle.count)
    }
}

impl Regular {
    /// An expression of the script language for this language. It can be exponentially longer than the automaton.
    pub fn regex(&self, budget: &Budget) -> Result<String> {
        let transitions = self.transitions(budget)?;
        let expressions = transitions.expressions(budget)?;
        let mut graph = Elimination::new(ScriptNotation, transitions.finals.len());
        for (state, arcs) in transitions.arcs.iter().enumerate() {
            budget.spend(cost::SPELL * arcs.len())?;
            // Where `.` is the only wildcard, it takes in the symbols that go the same way.
            let target_of_any = match arcs.first() {
                Some(&(Letter::OTHER, target)) if transitions.alphabet.patterns().len() == 1 => Some(target),
                _ => None,
            };
            if let Some(target) = target_of_any {
                let others =
                    Letter::all(expressions.len()).filter(|&letter| arcs.binary_search(&(letter, target)).is_err());
                let exceptions: String = others.map(|letter| format!(" - {}", expressions[letter])).collect();
                let any = if exceptions.is_empty() { ".".to_owned() } else { format!("(.{exceptions})") };
                graph.add(state, Expression::sequence(vec![any]), target.index());
            }
            for &(letter, target) in arcs {
                if Some(target) != target_of_any {
                    graph.add(state, Expression::sequence(vec![expressions[letter].clone()]), target.index());
                }
            }
            if transitions.finals[state] {
                graph.set_final(state);
            }
        }
        Ok(match graph.run(usize::MAX, budget)? {
            Eliminated::TooLong => unreachable!("no length is above the greatest"),
            Eliminated::Nothing => "∅".to_owned(),
            Eliminated::Expression(all) if all.alternatives.is_empty() => "ε".to_owned(),
            Eliminated::Expression(all) if all.has_epsilon => format!("ε | {}", all.union()),
            Eliminated::Expression(all) => all.union(),
        })
    }
}
