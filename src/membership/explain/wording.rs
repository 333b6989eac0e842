//! Putting explanations into words.

use std::fmt;

use super::{Blame, BrokenRule, Explanation, Finding, Found, Opinion, Rejection};
use crate::grammar::Item;
use crate::sorting::Order;
use crate::symbol::{CharSet, Label, QUOTED_WHOLE, Word, excerpt};

/// At most this many of the symbols that could come next are named, and the rest are counted. The value is a round
/// figure, for a list of about one line.
const LISTED: usize = 12;

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let opinion_clause = match (&self.opinion, &self.finding) {
            (None, _) => "",
            (Some(Opinion::Agrees), Finding::Sentence { .. }) => ", and the automaton accepts it",
            (Some(Opinion::Agrees), _) => ", and the automaton rejects it too",
            (Some(Opinion::LosesSentence(_)), _) => ", but the automaton rejects it",
            (Some(Opinion::AcceptsNonSentence(_)), _) => ", but the automaton accepts it",
        };
        let word = excerpt(&self.word.0);
        // Blame counts the terminals, which for source text are tokens.
        let (unit, length) = self.tokens.map_or((unit(&self.word), self.word.0.len()), |tokens| ("token", tokens));
        match &self.finding {
            Finding::InLanguage => write!(f, "`{word}` is in the language"),
            Finding::NotInLanguage(rejection) => write!(f, "`{word}` is not in the language\n{rejection}"),
            Finding::NoSentence(rejection) => write!(f, "`{word}` is no sentence{opinion_clause}\n{rejection}"),
            Finding::Sentence { has_others, .. } if length > QUOTED_WHOLE => {
                write!(
                    f,
                    "`{word}` is a sentence{opinion_clause}\n`parse` gives its {}",
                    if *has_others { "trees" } else { "tree" }
                )
            }
            Finding::Sentence { shown_tree: tree, has_others, .. } => {
                let others = if *has_others { "\nit has other trees too; `parse` lists them" } else { "" };
                write!(f, "`{word}` is a sentence{opinion_clause}\n{tree}{others}")
            }
        }?;
        match &self.opinion {
            Some(Opinion::LosesSentence(rejection)) => write!(f, "\nin the automaton, {rejection}"),
            Some(Opinion::AcceptsNonSentence(blame)) => write!(f, "\n{}", blame.in_words(unit)),
            Some(Opinion::Agrees) | None => Ok(()),
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.expected.is_empty() && !self.may_end {
            return f.write_str("no string is accepted at all");
        }
        if let Some(spot) = &self.spot {
            write!(f, "line {}, column {}: ", spot.line, spot.column)?;
            match &spot.found {
                Found::End => f.write_str("the text ends too early"),
                // The parser may well expect that very token, so what it expects would only confuse.
                Found::UnmatchedPop(first) => {
                    return write!(
                        f,
                        "the token at `{first}` leaves a mode of the lexer (`popMode`), but there is no mode to \
                         return to"
                    );
                }
                Found::NoToken(first) => write!(f, "no token begins with the text at `{first}`"),
                Found::Token { text, terminal } if text.as_line(true).eq_ignore_ascii_case(&terminal.text()) => {
                    write!(f, "`{text}` cannot stand here")
                }
                Found::Token { text, terminal } => {
                    write!(f, "`{}`, a token `{terminal}`, cannot stand here", excerpt(&text.0))
                }
            }?;
            return write!(f, "\nexpected there: {}", self.expected_in_words(&spot.expected));
        }
        let unit = unit(&self.word);
        match (self.word.0.get(self.read), self.read) {
            (None, 0) => f.write_str("the empty string is not accepted"),
            (None, _) => f.write_str("it is right so far, but ends too early"),
            (Some(first), 0) => write!(f, "nothing begins with {}", ticked(first)),
            (Some(wrong), read) => {
                let beginning = excerpt(&self.word.0[..read]);
                write!(f, "`{beginning}` is right, but {unit} {}, {}, cannot follow", read + 1, ticked(wrong))
            }
        }?;
        write!(f, "\nexpected there: {}", self.expected_in_words(&self.expected))?;
        for stranger in &self.strangers {
            if self.is_of_sentence {
                write!(f, "\nno string of the automaton has {}", ticked(&stranger.symbol))?;
                continue;
            }
            write!(f, "\n{} is an unknown {unit}", ticked(&stranger.symbol))?;
            if let Some(nearest) = &stranger.nearest {
                write!(f, "; did you mean `{nearest}`?")?;
            }
        }
        Ok(())
    }
}

impl Rejection {
    /// Lists the symbols `expected`, and the end of the string if that could come too. All characters among them are
    /// shown as one class.
    fn expected_in_words(&self, expected: &[Label]) -> String {
        let (text, mut others): (Vec<Label>, Vec<Label>) = expected.iter().cloned().partition(Label::is_text);
        others.order_by_key(|label| (label.is_wildcard(), label.clone()));
        let chars = Label::class(CharSet::union(&text.iter().filter_map(Label::chars).collect::<Vec<_>>()));
        let name = |label: &Label| match label {
            _ if *label == Label::ANY => "any symbol that is not named".to_owned(),
            _ => ticked(label),
        };
        let mut names: Vec<String> = chars.iter().chain(others.iter().take(LISTED)).map(name).collect();
        if others.len() > LISTED {
            names.push(format!("{} more", others.len() - LISTED));
        }
        if self.may_end {
            names.push("the end".to_owned());
        }
        names.join(", ")
    }
}

impl Blame {
    /// A line for each broken rule. `unit` is what a symbol of the string is called, such as "word".
    fn in_words(&self, unit: &str) -> String {
        match self {
            Self::Rules(rules) => rules.iter().map(|rule| rule.in_words(unit)).collect::<Vec<_>>().join("\n"),
            Self::TooFar => "no broken rule was found: the search knows only rules that lack their beginning, their end or one symbol".to_owned(),
            Self::GaveUp => {
                "the search for the broken rules was given up; raise --effort to allow more work".to_owned()
            }
        }
    }
}

impl BrokenRule {
    /// Says which part of the rule is missing, and where. Positions are counted from 1, in `unit`s.
    fn in_words(&self, unit: &str) -> String {
        let Self { grammar, rule, gap, span } = self;
        let shown = grammar.show_rule(rule);
        let missing = grammar.show(&rule.rhs[gap.clone()]);
        let first = span.start + 1;
        let last = span.end;
        if span.is_empty() && last == 0 {
            format!("`{shown}` lacks its `{missing}`, before {unit} 1")
        } else if gap.end == rule.rhs.len() {
            format!(
                "`{shown}` was begun at {unit} {first} and never finished: `{missing}` is missing after {unit} {last}"
            )
        } else if gap.start > 0 {
            format!("`{shown}` skips its `{missing}`, in {unit}s {first} to {last}")
        } else {
            let stray = rule.rhs[gap.end].nonterminal().map_or(String::new(), |called| {
                format!(
                    ", so `{}` was left for a rule that did not call it",
                    grammar.show(&[Item::Nonterminal(called)])
                )
            });
            format!(
                "`{shown}` was finished at {unit} {last} but never begun{stray}: `{missing}` is missing before \
                 {unit} {first}"
            )
        }
    }
}

/// What the symbols of `word` are called in a message.
fn unit(word: &Word) -> &'static str {
    if word.as_text().is_some() { "character" } else { "word" }
}

/// The label in backticks, unless it is shown with them already.
fn ticked(label: &Label) -> String {
    let shown = label.to_string();
    if shown.starts_with('`') { shown } else { format!("`{shown}`") }
}
