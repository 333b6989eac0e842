//! The choices between trees that an author has settled outside the rules: by Yacc's precedences, or by the order of
//! the alternatives of an ANTLR rule.
//!
//! An alternative is *left-open* if it begins with its left-hand side, as `e '+' e` and `e '!'` do, and *right-open* if
//! it ends with it, as `e '+' e` and `'-' e` do.

use hashbrown::HashMap;

use crate::automaton::deeper;
use crate::grammar::{Builder, Item, Nonterminal, Operators, RuleTree, Terminal};
use crate::questions::lowered::LoweredGrammar;

/// An action of a shift-reduce parser.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Shift(Terminal),
    Reduce { alternative: usize, lhs: Nonterminal },
}

/// One step of the parser that builds a given tree.
struct Step {
    action: Action,
    /// Whether the step finishes the first item of a left-open alternative.
    is_left_operand: bool,
}

/// Whether precedence chooses between two trees of one phrase. That is judged at the first step at which their parsers
/// differ.
pub(super) fn is_settled(trees: &[RuleTree; 2], lowered: &LoweredGrammar) -> bool {
    let written = &lowered.written;
    if matches!(written.operators, Operators::Nothing) {
        return false;
    }
    let [one, other] = trees.each_ref().map(|tree| {
        let mut steps = Vec::new();
        add_steps(tree, false, lowered, &mut steps);
        steps
    });
    let Some(at) = one.iter().zip(&other).position(|(first, second)| first.action != second.action) else {
        return false;
    };

    // Only a choice between reducing and going on can be settled. Either tree may be the one that reduces.
    [(&one, &other), (&other, &one)].into_iter().any(|(reducing, waiting)| {
        let Action::Reduce { alternative, lhs } = reducing[at].action else { return false };
        match (&written.operators, waiting[at].action, waiting[..at].last()) {
            // Both parsers have just finished an operand. One tree gives it to the operator on its left, and the other
            // to the operator on its right. ANTLR always decides that by the order of the alternatives.
            (
                Operators::Order,
                _,
                Some(&Step { action: Action::Reduce { lhs: operand, .. }, is_left_operand: true }),
            ) => operand == lhs && written.is_right_open(alternative),
            // This is a shift-reduce conflict, which Yacc's precedences may resolve.
            (_, Action::Shift(terminal), _) => {
                written.operators.resolution(alternative, &lowered.grammar.terminals()[terminal]).is_some()
            }
            _ => false,
        }
    })
}

/// Appends the steps that build `tree`. A rest nonterminal is only a part of an alternative that lowering has split
/// off, so finishing it is no step.
fn add_steps(tree: &RuleTree, is_left_operand: bool, lowered: &LoweredGrammar, steps: &mut Vec<Step>) {
    let rule = &lowered.grammar.rules()[tree.rule];
    let alternative = lowered.alternatives[tree.rule];
    let is_rest = lowered.role(rule.lhs).is_none();
    let mut children = tree.children.iter();
    for (position, item) in rule.rhs.iter().enumerate() {
        if let Item::Terminal(terminal) = *item {
            steps.push(Step { action: Action::Shift(terminal), is_left_operand: false });
        } else if let Some(child) = children.next() {
            let is_operand = position == 0 && !is_rest && lowered.written.is_left_open(alternative);
            deeper(|| add_steps(child, is_operand, lowered, steps));
        }
    }
    if !is_rest {
        steps.push(Step { action: Action::Reduce { alternative, lhs: rule.lhs }, is_left_operand });
    }
}

/// Rewrites the rules of ANTLR's operators so that each sequence of operators has one grouping: the one in which no
/// left operand is itself right-open. That removes the ambiguities which the order of the alternatives settles, and
/// keeps all others. The grouping need not be ANTLR's, since only the number of trees matters.
///
/// Gives `None` if no operators compete.
pub(super) fn with_one_grouping(lowered: &LoweredGrammar) -> Option<LoweredGrammar> {
    let grammar = &lowered.grammar;
    let written = &lowered.written;
    if !matches!(written.operators, Operators::Order) {
        return None;
    }
    let rules = || grammar.rules().iter().zip(lowered.alternatives.iter().copied());
    let is_whole = |lhs: Nonterminal| lowered.role(lhs).is_some();
    let mut builder = Builder::with_symbols_of(grammar);

    // Operators compete where a nonterminal has both a left-open and a right-open alternative. It then gets a *closed*
    // twin, for the phrases whose top alternative is not right-open.
    let mut closed: HashMap<Nonterminal, Nonterminal> = HashMap::new();
    for (rule, _) in rules().filter(|&(rule, alternative)| is_whole(rule.lhs) && written.is_left_open(alternative)) {
        if grammar
            .rule_numbers(rule.lhs)
            .iter()
            .any(|&other| written.is_right_open(lowered.alternatives[other as usize]))
        {
            closed.entry(rule.lhs).or_insert_with(|| builder.fresh(grammar.name(rule.lhs)));
        }
    }
    if closed.is_empty() {
        return None;
    }

    let mut alternatives = Vec::new();
    for (rule, alternative) in rules() {
        let mut rhs = rule.rhs.clone();
        let Some(&twin) = closed.get(&rule.lhs) else {
            builder.add(rule.lhs, rhs);
            alternatives.push(alternative);
            continue;
        };
        if written.is_left_open(alternative) {
            rhs[0] = Item::Nonterminal(twin);
        }

        // Only the right-open alternatives stay with the nonterminal, and all others move to its twin.
        builder.add(if written.is_right_open(alternative) { rule.lhs } else { twin }, rhs);
        alternatives.push(alternative);
    }

    // The nonterminal gets the moved alternatives back through a unit rule. Every rule needs an alternative to be
    // reported under, and this one borrows the nonterminal's first.
    for lhs in grammar.nonterminals().filter(|lhs| closed.contains_key(lhs)) {
        builder.add(lhs, vec![Item::Nonterminal(closed[&lhs])]);
        alternatives.push(lowered.alternatives[grammar.rule_numbers(lhs)[0] as usize]);
    }
    Some(lowered.with_rules(builder.finish_as_written(grammar.start()), alternatives))
}
