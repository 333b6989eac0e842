//! The features of a grammar file that the answers of `ambiguity` and `diff` do not take into account. Each answer ends
//! with a list of them.

use std::fmt;

use crate::grammar::{Grammar, Operators, WrittenRule};

/// One thing that an answer leaves out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Omission {
    /// `ambiguity` does not count what the author has settled.
    Settled,
    /// `diff` ignores Yacc's precedences, although they can make a parser reject sentences.
    Precedence,
    /// Semantic predicates are taken as true.
    /// `diff` takes the sentences of all of Yacc's start symbols for one language.
    Starts,
    /// Without precedences, `ambiguity` passes over Yacc's actions within a rule, since they change no tree.
    Actions,
    Predicates,
    /// Sentences are sequences of tokens, and the rules that spell the tokens are ignored.
    Lexer,
    /// `diff` ignores the weights of rules.
    Weights,
    /// `diff` ignores the semantic tags of JSGF and SRGS.
    Tags,
    /// `ambiguity` does not count two ways through the repetitions of these alternatives.
    Loops(Vec<WrittenRule>),
}

/// This many alternatives with ambiguous loops are shown, which is enough to see the pattern.
const SHOWN_LOOPS: usize = 3;

impl Omission {
    /// Gives what both questions leave out of `grammar`.
    pub fn for_any_question(grammar: &Grammar) -> Vec<Self> {
        let original = grammar.source().unwrap_or(grammar);
        let written = original.written.as_deref();
        let mut omissions = Vec::new();
        if written.is_some_and(|written| written.has_predicates) {
            omissions.push(Self::Predicates);
        }
        let has_lexer = grammar.provenance().is_some_and(|file| file.lexer.is_some());
        if has_lexer || written.is_some_and(|written| written.has_token_rules) {
            omissions.push(Self::Lexer);
        }
        omissions
    }

    /// Gives what a comparison of languages leaves out of `grammar`.
    pub fn for_diff(grammar: &Grammar) -> Vec<Self> {
        let written = grammar.source().unwrap_or(grammar).written.as_deref();
        let mut omissions = Vec::new();
        if written.is_some_and(|written| matches!(written.operators, Operators::Declared(_))) {
            omissions.push(Self::Precedence);
        }
        if written.is_some_and(|written| !written.separate_starts.is_empty()) {
            omissions.push(Self::Starts);
        }
        omissions.extend(Self::for_any_question(grammar));
        if grammar.is_weighted() {
            omissions.push(Self::Weights);
        }
        if grammar.provenance().is_some_and(|file| file.has_tags) {
            omissions.push(Self::Tags);
        }
        omissions
    }

    /// Gives the name that JSON and the libraries have for this omission.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Settled | Self::Precedence => "precedence",
            Self::Starts => "starts",
            Self::Actions => "actions",
            Self::Predicates => "predicates",
            Self::Lexer => "lexer",
            Self::Weights => "weights",
            Self::Tags => "tags",
            Self::Loops(_) => "loops",
        }
    }

    /// Writes a paragraph with a line for each of `omissions`, unless there are none.
    pub fn write_all(omissions: &[Self], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !omissions.is_empty() {
            f.write_str("\n\nthis answer leaves out:")?;
        }
        for omission in omissions {
            write!(f, "\n  {omission}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Settled => f.write_str("precedence: an ambiguity that precedence settles is not counted"),
            Self::Precedence => f.write_str(
                "precedence: it is ignored, although it can change the trees and make a parser reject sentences",
            ),
            Self::Starts => {
                f.write_str("which start symbol derives a sentence: all count as one; --start compares only one")
            }
            Self::Actions => {
                f.write_str("actions within a rule: they add no tree, but Bison may report conflicts for them")
            }
            Self::Predicates => f.write_str("predicates: each is assumed to be true"),
            Self::Lexer => f.write_str(
                "the lexer: sentences are taken as sequences of tokens, without regard to how the tokens are spelt",
            ),
            Self::Weights => f.write_str("weights: only the sentences are compared, and not how likely they are"),
            Self::Tags => f.write_str("semantic tags: only the sentences are compared, and not what they mean"),
            Self::Loops(rules) => {
                f.write_str(
                    "loops: two ways of matching the same symbols with `*`, `+` and `?` count as one tree; that may \
                     happen in",
                )?;
                for rule in rules.iter().take(SHOWN_LOOPS) {
                    write!(f, "\n    {rule}")?;
                }
                if rules.len() > SHOWN_LOOPS {
                    write!(f, "\n    and {} more; --format json lists them all", rules.len() - SHOWN_LOOPS)?;
                }
                Ok(())
            }
        }
    }
}
