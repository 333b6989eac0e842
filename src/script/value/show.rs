//! Showing values as text: in full for `print`, in one line for summaries, and in a few words for messages.

use crate::automaton::{Budget, allowance, cost, deeper};
use crate::error::{Result, counted};
use crate::format::grammars;
use crate::format::report;
use crate::language::{Connective, Language};
use crate::script::Value;
use crate::symbol::{escaped, quoted};

/// The number of characters after which the contents of a summary are cut. It is a round figure that leaves room on the
/// line for a name and a size.
const SUMMARY_WIDTH: usize = 60;
/// The most strings of a language, or items of a list, that a summary shows. It is a round figure.
const EXAMPLES: usize = 6;

impl Value {
    /// The text that `print` writes. It is the whole value, except that an automaton is only summarised.
    pub(crate) fn show(&self, budget: &Budget) -> Result<String> {
        self.show_within(None, budget)
    }

    /// The text of [`Self::show`], with any table of comparisons made to fit `width` columns.
    pub(crate) fn show_within(&self, width: Option<usize>, budget: &Budget) -> Result<String> {
        let reader = report::Reader { width, command: None };
        Ok(match self {
            Self::Nothing => "nothing".to_owned(),
            Self::Truth(truth) => truth.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Text(text, _) => text.to_string(),
            Self::Word(word) => word.to_string(),
            Self::Language(language, _) => summarise(language, budget)?,
            Self::Weighted(weighted) => {
                let (states, arcs) = weighted.network().compact_size();
                let parts = counted(weighted.network().parts.len(), "part");
                format!("weighted automaton: {parts}, {}, {}", counted(states, "state"), counted(arcs, "arc"))
            }
            Self::Transducer(transducer) => {
                format!("transducer: {}", summarise(&transducer.as_written().into(), budget)?)
            }
            Self::Grammar(grammar) => grammars::show(grammar),
            Self::List(items, _) => match self.as_series() {
                Some(series) => report::table(&series, reader),
                _ => Self::show_items(items, self.has_text(), budget)?,
            },
            Self::Map(map) => {
                let mut entries = Vec::new();
                for (key, value) in map.entries() {
                    entries.push(format!("{}: {}", key.show_in_list(budget)?, value.show_in_list(budget)?));
                }
                format!("{{{}}}", entries.join(", "))
            }
            Self::Function(function) => function.source().to_owned(),
            Self::Tree(tree) => tree.to_string(),
            Self::Difference(_) => {
                "a difference with a grammar, for `shortest`, `words`, `count`, `sample` and `in`".to_owned()
            }
            Self::Builtin(builtin) => format!("{}: {}", builtin.signature(), builtin.summary),
            Self::Comparison(comparison) => report::table(std::slice::from_ref(comparison), reader),
            Self::Drawing(drawing) => drawing.dot().trim_end().to_owned(),
        })
    }

    /// The items of a list, in square brackets.
    ///
    /// With `is_beside_text`, a single symbol is written as `'a'` and not as `"a"`. In a rule, that tells the terminals
    /// from the nonterminals, which are text.
    fn show_items(items: &[Self], is_beside_text: bool, budget: &Budget) -> Result<String> {
        let show = |item: &Self| match item {
            Self::Word(word) if is_beside_text && word.0.len() == 1 => Ok(word.0[0].literal()),
            Self::List(inner, _) if item.as_series().is_none() => {
                budget.spend(cost::ALLOCATE)?;
                deeper(|| Self::show_items(inner, is_beside_text || item.has_text(), budget))
            }
            _ => item.show_in_list(budget),
        };
        Ok(format!("[{}]", items.iter().map(show).collect::<Result<Vec<_>>>()?.join(", ")))
    }

    /// Whether the value is a list with text among its items.
    fn has_text(&self) -> bool {
        matches!(self, Self::List(items, _) if items.iter().any(|item| matches!(item, Self::Text(..))))
    }

    /// Whether the value is of a kind whose size may explain why work on it reaches a limit.
    pub(crate) fn has_size(&self) -> bool {
        matches!(self, Self::Language(..) | Self::Transducer(_) | Self::Grammar(_))
    }

    /// A description in a few words that takes no work, so that it can be given after a limit has been reached.
    pub(crate) fn brief(&self) -> String {
        match self {
            Self::Truth(truth) => truth.to_string(),
            Self::Number(number) if number.cost() < SUMMARY_WIDTH => shortened(&number.to_string()),
            Self::Text(text, _) => shortened(&quoted(text, '"')),
            Self::Word(word) if word.0.len() == 1 => shortened(&word.0[0].literal()),
            Self::Word(word) => format!("({})", counted(word.0.len(), "symbol")),
            Self::Language(Language::Compact(_), _) => "(a network)".to_owned(),
            Self::Language(Language::Combined(combined), _) if !combined.is_built() => "(not expanded)".to_owned(),
            Self::Language(Language::Gathered(_), _) => "(some symbols)".to_owned(),
            Self::Language(language, _) => format!("({})", counted(language.undetermined_states(), "state")),
            Self::Transducer(transducer) => format!("({})", counted(transducer.states(), "state")),
            Self::Grammar(grammar) => format!("({})", counted(grammar.rules().len(), "rule")),
            Self::List(items, 1) if items.len() <= EXAMPLES => {
                format!("[{}]", items.iter().map(Self::brief).collect::<Vec<_>>().join(", "))
            }
            Self::List(items, _) => format!("({})", counted(items.len(), "item")),
            Self::Map(map) => format!("({})", counted(map.len(), "key")),
            Self::Function(function) => shortened(&function.name),
            Self::Builtin(builtin) => builtin.name.to_owned(),
            _ => format!("({})", self.kind()),
        }
    }

    /// The value as an item of a list: text and strings are quoted, and large values are summarised.
    fn show_in_list(&self, budget: &Budget) -> Result<String> {
        budget.spend(cost::ALLOCATE)?;
        match self {
            Self::Text(text, _) => Ok(quoted(text, '"')),
            Self::Word(word) if !word.0.is_empty() => Ok(match word.as_text() {
                Some(text) => format!("\"{}\"", text.chars().map(|c| escaped(c, "\\\"")).collect::<String>()),
                None => quoted(&word.to_string(), '"'),
            }),
            Self::Language(..)
            | Self::Weighted(_)
            | Self::Transducer(_)
            | Self::Grammar(_)
            | Self::Comparison(_)
            | Self::Drawing(_) => Ok(format!("({})", self.summary(budget)?)),
            Self::Function(_) | Self::Difference(_) => self.summary(budget),
            _ => deeper(|| self.show(budget)),
        }
    }

    /// The value in one line, as `registers` and the REPL's assignments show it.
    pub fn summary(&self, budget: &Budget) -> Result<String> {
        Ok(match self {
            Self::Language(language, _)
                if language.is_undetermined()
                    && budget.shortcut(allowance::GLANCE, || language.regular(budget))?.is_none() =>
            {
                format!("not determinised: {}", counted(language.undetermined_states(), "state"))
            }
            Self::Language(Language::Combined(combined), _) if !combined.is_built() => {
                let kind = if combined.connective == Connective::And { "intersection" } else { "union" };
                format!("{kind} of {}, not expanded", counted(combined.members.len(), "language"))
            }
            Self::Language(..) | Self::Weighted(_) | Self::Transducer(_) => self.show(budget)?,
            Self::Grammar(grammar) => grammar.summary(),
            Self::Comparison(comparison) => format!("comparison of {}", counted(comparison.rows.len(), "method")),
            Self::Drawing(_) => "drawing".to_owned(),
            Self::Difference(_) => "difference with a grammar".to_owned(),
            Self::Map(map) if map.len() > EXAMPLES => format!("map of {}", counted(map.len(), "key")),
            Self::Function(function) if function.captured.is_some() => self.brief(),
            Self::Function(function) => {
                let parameters: Vec<&str> = function.parameters.iter().map(|parameter| parameter.0.as_str()).collect();
                format!("def {}({})", function.name, parameters.join(", "))
            }
            Self::List(items, _) if items.len() > EXAMPLES || matches!(items.first(), Some(Self::Comparison(_))) => {
                format!("list of {}: {}, …", items.len(), shortened(&items[0].show_in_list(budget)?))
            }
            _ => shortened(&self.show_in_list(budget)?),
        })
    }
}

/// `text`, cut after [`SUMMARY_WIDTH`] characters with an ellipsis.
fn shortened(text: &str) -> String {
    text.char_indices().nth(SUMMARY_WIDTH).map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at]))
}

/// The size and the first strings of a language. A network that is costly to expand gets only its unexpanded size.
fn summarise(language: &Language, budget: &Budget) -> Result<String> {
    if !matches!(language, Language::Complement(_)) && language.regular_if_cheap(budget)?.is_none() {
        let network = language.network(budget)?.1;
        let parts = counted(network.parts.len(), "part");
        let (states, arcs) = network.compact_size();
        return Ok(format!("network of {parts}, not expanded: {}, {}", counted(states, "state"), counted(arcs, "arc")));
    }

    let signed = language.signed(budget)?;
    let (states, arcs) = signed.size(budget)?;
    if states == 0 {
        return Ok("∅".to_owned());
    }
    let size = format!("{}, {}", counted(states, "state"), counted(arcs, "arc"));
    let Some(listing) = budget.trial(allowance::GLANCE, || signed.words(EXAMPLES, usize::MAX, budget))? else {
        return Ok(size);
    };

    // Keep the examples that fit with their separators, but at least one.
    let mut examples: Vec<String> = listing.words.iter().map(ToString::to_string).collect();
    while examples.len() > 1
        && examples.iter().map(|example| example.chars().count() + 2).sum::<usize>() > SUMMARY_WIDTH
    {
        examples.pop();
    }
    let goes_on = listing.is_cut_short || examples.len() < listing.words.len() || language.has_wildcards();
    Ok(format!("{size}: {}{}", shortened(&examples.join(", ")), if goes_on { ", …" } else { "" }))
}
