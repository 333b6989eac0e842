//! The choices between trees that an author has settled outside the rules.

use hashbrown::HashMap;

use crate::automaton::deeper;
use crate::grammar::{Builder, Item, Nonterminal, Operators, RuleTree, Terminal};
use crate::questions::lowered::LoweredGrammar;

/// What a parser does that builds a tree from the left and from below.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Shift(Terminal),
    Reduce { alternative: usize, lhs: Nonterminal },
}

struct Step {
    action: Action,
    /// Whether it finishes the first item of an alternative such as `e '+' e`.
    is_left_operand: bool,
}

/// Whether the first choice in which two trees of one phrase differ is settled.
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
    let Some(at) = one.iter().zip(&other).position(|(own, theirs)| own.action != theirs.action) else { return false };
    [(&one, &other), (&other, &one)].into_iter().any(|(reducing, waiting)| {
        let Action::Reduce { alternative, lhs } = reducing[at].action else { return false };
        match (&written.operators, waiting[at].action, waiting[..at].last()) {
            (
                Operators::Order,
                _,
                Some(&Step { action: Action::Reduce { lhs: operand, .. }, is_left_operand: true }),
            ) => operand == lhs && written.is_right_open(alternative),
            (_, Action::Shift(terminal), _) => {
                written.operators.resolution(alternative, &lowered.grammar.terminals()[terminal]).is_some()
            }
            _ => false,
        }
    })
}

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

/// Where the order of alternatives settles operators, it keeps one of the trees that differ only in how those are grouped:
/// that in which no left operand ends in an operand of its own. Every other choice is still there.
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
        let Some(&own_closed) = closed.get(&rule.lhs) else {
            builder.add(rule.lhs, rhs);
            alternatives.push(alternative);
            continue;
        };
        if written.is_left_open(alternative) {
            rhs[0] = Item::Nonterminal(own_closed);
        }
        // The nonterminal is now the closed one, or an alternative that is open to the right.
        builder.add(if written.is_right_open(alternative) { rule.lhs } else { own_closed }, rhs);
        alternatives.push(alternative);
    }
    for lhs in grammar.nonterminals().filter(|lhs| closed.contains_key(lhs)) {
        builder.add(lhs, vec![Item::Nonterminal(closed[&lhs])]);
        alternatives.push(lowered.alternatives[grammar.rule_numbers(lhs)[0] as usize]);
    }
    Some(lowered.with_rules(builder.finish_as_written(grammar.start()), alternatives))
}
