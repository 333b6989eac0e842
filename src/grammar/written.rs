//! A grammar as its author wrote it: with lines, repeated alternatives and precedences, which mean nothing to its
//! language. No reader may simplify it, since it is what `ambiguity` judges.

use std::fmt;

use super::{Builder, Grammar, Item, Nonterminal, Operators, Rule, Terminal};
use crate::automaton::deeper;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::Label;

/// A longer rule is cut off after this many characters when it is shown, so that it fits on one line.
const SHOWN_CHARACTERS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct WrittenGrammar {
    /// The rules in the order of the file. A rule may be there twice, or be of no use.
    pub grammar: Grammar,
    /// The line of the file on which each rule stands.
    pub lines: Vec<Option<usize>>,
    /// What each nonterminal stands for.
    pub roles: Vec<Role>,
    pub operators: Operators,
    /// The terminal for the end of the input, such as ANTLR's `EOF`. It is no symbol of a sentence.
    pub end_of_input: Option<Terminal>,
    /// Yacc's start symbols, if there are several. The caller of the parser picks one, so they never compete.
    pub separate_starts: Vec<Nonterminal>,
    /// The differences such as `Name - 'if'`. One that lies within another comes before it.
    pub exceptions: Vec<Exception>,
    /// If the terminals are octets and the sentences characters: the strings of octets that are UTF-8.
    pub valid_octets: Option<Regular>,
    /// Whether some rule has a predicate, which is taken as true.
    pub has_predicates: bool,
    /// Whether the file has actions within its rules that `grammar` lacks.
    pub lacks_inner_actions: bool,
    /// Whether the file has rules that spell its tokens, and that were not read.
    pub has_token_rules: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The author has given it a name.
    Named,
    /// Alternatives in brackets, within a rule of that nonterminal.
    Group(Nonterminal),
    /// What a reader has made of `*`, `+`, `?` or a count, within a rule of that nonterminal. It calls itself only last.
    Repetition(Nonterminal),
    /// A part of the rules that a reader has computed for `kept - taken`, within a rule of `owner`. It serves only
    /// for messages: the rules that are judged have an [`Exception`] instead.
    Difference { owner: Nonterminal, kept: Nonterminal, taken: Nonterminal },
    /// An action in the middle of a Yacc rule. It derives the empty string.
    Action,
}

impl Role {
    pub fn is_repetition(self) -> bool {
        matches!(self, Self::Repetition(_))
    }
}

/// The difference `kept - taken` of EBNF.
#[derive(Clone, Debug)]
pub(crate) struct Exception {
    /// A group with the alternatives of `kept`. Only their trees for the `allowed` strings count.
    pub kept: Nonterminal,
    /// A group with the alternatives of `taken`, for showing the rule.
    pub taken: Nonterminal,
    /// All strings that `taken` does not derive.
    pub allowed: Regular,
}

/// An alternative, as it is shown to people.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenRule {
    pub name: String,
    pub body: String,
    /// Whether the alternative stands within brackets.
    pub is_in_group: bool,
    pub line: Option<usize>,
}

impl WrittenGrammar {
    /// Takes each nonterminal as one that the author has named, and knows nothing beyond the rules and their lines.
    pub fn plain(grammar: Grammar, lines: Vec<Option<usize>>) -> Self {
        Self {
            roles: vec![Role::Named; grammar.names().len()],
            grammar,
            lines,
            operators: Operators::Nothing,
            end_of_input: None,
            separate_starts: Vec::new(),
            exceptions: Vec::new(),
            valid_octets: None,
            has_predicates: false,
            lacks_inner_actions: false,
            has_token_rules: false,
        }
    }

    pub fn with_start(&self, start: Nonterminal) -> Self {
        Self { grammar: self.grammar.with_start(start), separate_starts: Vec::new(), ..self.clone() }
    }

    /// Lets the start, which has no rules yet, derive each of `starts`.
    pub fn with_several_starts(self, starts: Vec<Nonterminal>) -> Self {
        let mut builder = Builder::with_symbols_of(&self.grammar);
        for rule in self.grammar.rules() {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        for &start in &starts {
            builder.add(self.grammar.start(), vec![Item::Nonterminal(start)]);
        }
        Self { grammar: builder.finish_as_written(self.grammar.start()), separate_starts: starts, ..self }
    }

    /// Takes the terminal of that name, if there is one, for the end of the input.
    pub fn set_end_of_input(&mut self, name: &str) {
        let position = self.grammar.terminals().iter().position(|terminal| terminal.as_plain() == Some(name));
        self.end_of_input = position.map(Terminal::new);
    }

    /// Whether an alternative begins with its own nonterminal, as `e '+' e` and `e '!'` do.
    pub fn is_left_open(&self, rule: usize) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules()[rule];
        rhs.len() > 1 && rhs[0] == Item::Nonterminal(*lhs)
    }

    /// Whether an alternative ends with its own nonterminal, as `e '+' e` and `'-' e` do.
    pub fn is_right_open(&self, rule: usize) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules()[rule];
        rhs.len() > 1 && rhs.last() == Some(&Item::Nonterminal(*lhs))
    }

    pub fn rule(&self, number: usize) -> WrittenRule {
        let (name, mut body) = self.spelling(number);
        cut_short(&mut body);
        let is_in_group = self.roles[self.grammar.rules()[number].lhs] != Role::Named;
        WrittenRule { name, body, is_in_group, line: self.lines.get(number).copied().flatten() }
    }

    /// Gives the name and the body of an alternative, which tell whether another grammar has the same one.
    pub fn spelling(&self, number: usize) -> (String, String) {
        let rule = &self.grammar.rules()[number];
        let mut body = String::new();
        self.add_sequence(&rule.rhs, &mut body);
        (self.grammar.name(self.owner(rule.lhs)).to_string(), body)
    }

    /// Gives the nonterminal in whose rule a group or a repetition stands. Any other owns itself.
    pub fn owner(&self, nonterminal: Nonterminal) -> Nonterminal {
        match self.roles[nonterminal] {
            Role::Group(owner) | Role::Repetition(owner) | Role::Difference { owner, .. } => owner,
            Role::Named | Role::Action => nonterminal,
        }
    }

    /// Gives the name of a nonterminal, or the group or repetition that it stands for.
    pub fn spelt(&self, nonterminal: Nonterminal) -> String {
        let mut text = String::new();
        self.add_nonterminal(nonterminal, &mut text);
        cut_short(&mut text);
        text
    }

    /// Spells `items` into `text`, and stops once that surely has more characters than are shown.
    fn add_sequence(&self, items: &[Item], text: &mut String) {
        if items.is_empty() {
            text.push('ε');
        }
        for (position, &item) in items.iter().enumerate() {
            if text.len() > char::MAX.len_utf8() * SHOWN_CHARACTERS {
                return;
            }
            text.push_str(if position > 0 { " " } else { "" });
            match item {
                Item::Terminal(terminal) => text.push_str(&shown(&self.grammar.terminals()[terminal])),
                Item::Nonterminal(used) => deeper(|| self.add_nonterminal(used, text)),
            }
        }
    }

    fn add_nonterminal(&self, nonterminal: Nonterminal, text: &mut String) {
        if let Some(exception) = self.exceptions.iter().find(|exception| exception.kept == nonterminal) {
            return self.add_difference(exception.kept, exception.taken, text);
        }
        match self.roles[nonterminal] {
            Role::Named => text.push_str(self.grammar.name(nonterminal)),
            Role::Action => text.push_str("{…}"),
            Role::Difference { kept, taken, .. } => self.add_difference(kept, taken, text),
            Role::Group(_) | Role::Repetition(_) => self.add_helper(nonterminal, text),
        }
    }

    fn add_difference(&self, kept: Nonterminal, taken: Nonterminal, text: &mut String) {
        text.push('(');
        self.add_helper(kept, text);
        text.push_str(" - ");
        self.add_helper(taken, text);
        text.push(')');
    }

    /// Spells a group or a repetition as the author would, with brackets and `?`, `*` or `+`.
    fn add_helper(&self, helper: Nonterminal, text: &mut String) {
        let mut alternatives: Vec<&[Item]> = self.grammar.rules_of(helper).map(|rule| &rule.rhs[..]).collect();
        let mut sign = "";
        if let (Role::Repetition(_), [onward, stop]) = (self.roles[helper.index()], &alternatives[..]) {
            let repeated = onward.strip_suffix(&[Item::Nonterminal(helper)]);
            sign = if repeated.is_none() {
                "?"
            } else if stop.is_empty() {
                "*"
            } else {
                "+"
            };
            alternatives = vec![repeated.unwrap_or(onward)];
        }
        let has_brackets = !matches!(alternatives[..], [[_]]);
        text.push_str(if has_brackets { "(" } else { "" });
        for (position, items) in alternatives.iter().enumerate().take(SHOWN_CHARACTERS) {
            text.push_str(if position > 0 { " | " } else { "" });
            self.add_sequence(items, text);
        }
        text.push_str(if has_brackets { ")" } else { "" });
        text.push_str(sign);
    }
}

fn cut_short(text: &mut String) {
    if let Some((cut, _)) = text.char_indices().nth(SHOWN_CHARACTERS) {
        text.replace_range(cut.., "…");
    }
}

/// Quotes a terminal that is punctuation, so that it is not taken for a sign of the notation.
fn shown(terminal: &Label) -> String {
    let is_sign = terminal.as_plain().is_some_and(|text| !text.contains(char::is_alphanumeric));
    if is_sign { terminal.literal() } else { terminal.to_string() }
}

impl fmt::Display for WrittenRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if self.is_in_group {
            write!(f, "{} -> … ({} | …) …", self.name, self.body)
        } else {
            write!(f, "{} -> {}", self.name, self.body)
        }
    }
}
