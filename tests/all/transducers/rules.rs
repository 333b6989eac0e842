//! Replace rules, against a rewriter that tries every way to cut a string.

use std::collections::BTreeSet;

use fsc::{Context, Session, Value};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use regex::Regex;

use super::strings_up_to;
use crate::common::*;

/// A language in our notation, in foma's, and as a pattern.
type Spelling = [&'static str; 3];

const MATCHES: [Spelling; 7] = [
    ["'a'", "a", "a"],
    ["'b'", "b", "b"],
    ["'a'+", "a+", "a+"],
    ["'a' 'b'", "a b", "ab"],
    ["('a' | 'b' 'a' | 'a' 'b' 'a')", "[a | b a | a b a]", "a|ba|aba"],
    ["'b' .", "b ?", "b."],
    ["'a' 'b'*", "a b*", "ab*"],
];
const WRITTEN: [(&str, &str, &[&str]); 4] = [
    ("'x'", "x", &["x"]),
    ("ε", "0", &[""]),
    ("'a' 'b'", "a b", &["ab"]),
    ("('b' | 'x' 'x')", "[b | x x]", &["b", "xx"]),
];
const LEFT: [Spelling; 6] = [
    ["", "", ""],
    ["'a'", "a", "a"],
    ["'b'", "b", "b"],
    [".#.", ".#.", "^"],
    ["'x'", "x", "x"],
    ["'a' .", "a ?", "a."],
];
const RIGHT: [Spelling; 5] =
    [["", "", ""], ["'a'", "a", "a"], ["'b'", "b", "b"], [".#.", ".#.", "$"], ["'b'* 'c'", "b* c", "b*c"]];

pub struct Rule {
    /// `None` inserts.
    matches: Option<Spelling>,
    /// `None` marks the match.
    written: Option<(&'static str, &'static str, &'static [&'static str])>,
}

pub struct Rules {
    pub rules: Vec<Rule>,
    pub arrow: &'static str,
    pub tapes: &'static str,
    contexts: Vec<(Spelling, Spelling)>,
}

/// One way to rewrite: for each piece, its place in the input, whether it is a match, and its output.
type Cut = Vec<(std::ops::Range<usize>, bool, String)>;

impl Rules {
    pub fn random(random: &mut ChaCha8Rng) -> Self {
        let arrow = *["->", "->", "(->)", "@->", "@>"].choose(random).unwrap();
        let is_directed = arrow.starts_with('@');
        let inserts = !is_directed && random.gen_bool(0.2);
        let rules = (0..if inserts { 1 } else { random.gen_range(1..3) })
            .map(|_| Rule {
                matches: MATCHES.choose(random).copied().filter(|_| !inserts),
                written: WRITTEN.choose(random).copied().filter(|_| inserts || random.gen_bool(0.8)),
            })
            .collect();
        let tapes = *["||", "//", "\\\\", "\\/"][..if is_directed { 2 } else { 4 }].choose(random).unwrap();
        let contexts =
            (0..random.gen_range(0..3)).map(|_| (*LEFT.choose(random).unwrap(), *RIGHT.choose(random).unwrap()));
        Self { rules, arrow, tapes, contexts: contexts.collect() }
    }

    /// In our notation, or in foma's.
    pub fn text(&self, for_foma: bool) -> String {
        let notation = usize::from(for_foma);
        let rule = |rule: &Rule| {
            let matches = rule.matches.map_or(["ε", "[..]"][notation], |matches| matches[notation]);
            let written = rule
                .written
                .map_or(["'<' ... '>'", "%< ... %>"][notation], |spellings| [spellings.0, spellings.1][notation]);
            format!("{matches} {} {written}", self.arrow)
        };
        let contexts: Vec<String> =
            self.contexts.iter().map(|(left, right)| format!("{} _ {}", left[notation], right[notation])).collect();
        let rules = self.rules.iter().map(rule).collect::<Vec<_>>().join(" , ");
        if contexts.is_empty() { rules } else { format!("{rules} {} {}", self.tapes, contexts.join(" , ")) }
    }
}

struct Rewriter<'a> {
    rules: &'a Rules,
    matches: Vec<Regex>,
    contexts: Vec<[Regex; 2]>,
}

impl<'a> Rewriter<'a> {
    fn new(rules: &'a Rules) -> Self {
        let regex = |text: String| Regex::new(&text).unwrap();
        Self {
            rules,
            matches: rules
                .rules
                .iter()
                .map(|rule| regex(format!("^(?:{})$", rule.matches.map_or("", |spellings| spellings[2]))))
                .collect(),
            contexts: rules
                .contexts
                .iter()
                .map(|(left, right)| [regex(format!("{}$", left[2])), regex(format!("^{}", right[2]))])
                .collect(),
        }
    }

    fn cuts(&self, input: &str, so_far: &mut Cut, all: &mut Vec<Cut>) {
        let start = so_far.last().map_or(0, |piece| piece.0.end);
        let mut pieces = Vec::new();
        if start == input.len() {
            all.push(so_far.clone());
        } else {
            pieces.push((start..start + 1, false, input[start..=start].to_owned()));
        }
        let follows_insertion = so_far.last().is_some_and(|piece| piece.0.is_empty());
        for end in start + usize::from(follows_insertion)..=input.len() {
            for (rule, _) in
                self.rules.rules.iter().zip(&self.matches).filter(|(_, pattern)| pattern.is_match(&input[start..end]))
            {
                match rule.written {
                    Some((_, _, outputs)) => {
                        pieces.extend(outputs.iter().map(|&output| (start..end, true, output.to_owned())))
                    }
                    None => pieces.push((start..end, true, format!("<{}>", &input[start..end]))),
                }
            }
        }
        for piece in pieces {
            so_far.push(piece);
            self.cuts(input, so_far, all);
            so_far.pop();
        }
    }

    /// Whether what is left of the pieces `before` and right of `after`, or of the input from `end`, is a context.
    fn is_in_context(
        &self,
        input: &str,
        before: &[(std::ops::Range<usize>, bool, String)],
        end: usize,
        after: &str,
    ) -> bool {
        let written: String = before.iter().map(|piece| piece.2.as_str()).collect();
        let left = if matches!(self.rules.tapes, "//" | "\\/") {
            &written
        } else {
            &input[..before.last().map_or(0, |piece| piece.0.end)]
        };
        let right = if matches!(self.rules.tapes, "\\\\" | "\\/") { after } else { &input[end..] };
        self.contexts.is_empty()
            || self.contexts.iter().any(|[before, after]| before.is_match(left) && after.is_match(right))
    }

    fn is_allowed(&self, input: &str, cut: &Cut) -> bool {
        let written_from = |position: usize| cut[position..].iter().map(|piece| piece.2.as_str()).collect::<String>();
        let is_match = |text: &str| self.matches.iter().any(|pattern| pattern.is_match(text));
        for position in 0..=cut.len() {
            let before = &cut[..position];
            let start = cut.get(position).map_or(input.len(), |piece| piece.0.start);
            let taken = cut.get(position).filter(|piece| piece.1).map(|piece| piece.0.end);
            if taken.is_some_and(|end| !self.is_in_context(input, before, end, &written_from(position + 1))) {
                return false;
            }
            let is_missed = match self.rules.arrow {
                "(->)" => false,
                "->" if is_match("") => {
                    let has_insertion = taken.is_some() || before.last().is_some_and(|piece| piece.1);
                    !has_insertion && self.is_in_context(input, before, start, &written_from(position))
                }
                "->" => (1..=cut[position..].iter().take_while(|piece| !piece.1).count()).any(|length| {
                    let end = start + length;
                    is_match(&input[start..end])
                        && self.is_in_context(input, before, end, &written_from(position + length))
                }),
                directed => {
                    let mut ends = (start + 1..=input.len())
                        .filter(|&end| is_match(&input[start..end]) && self.is_in_context(input, before, end, ""));
                    taken != if directed == "@>" { ends.next() } else { ends.next_back() }
                }
            };
            if is_missed {
                return false;
            }
        }
        true
    }

    fn outputs(&self, input: &str) -> BTreeSet<String> {
        let mut all = Vec::new();
        self.cuts(input, &mut Vec::new(), &mut all);
        all.iter()
            .filter(|cut| self.is_allowed(input, cut))
            .map(|cut| cut.iter().map(|piece| piece.2.as_str()).collect())
            .collect()
    }
}

#[test]
fn rules_rewrite_as_they_are_defined() {
    let inputs = strings_up_to("abc", 4);
    let context = Context::new();
    for mut random in cases(120) {
        let rules = Rules::random(&mut random);
        let Value::Transducer(transducer) = Session::new().evaluate(&rules.text(false)).unwrap() else { panic!() };
        let found =
            transducer.rewrite(&inputs.iter().map(String::as_str).collect::<Vec<_>>(), false, &context).unwrap();
        let rewriter = Rewriter::new(&rules);
        for (input, outputs) in inputs.iter().zip(found) {
            assert_eq!(BTreeSet::from_iter(outputs), rewriter.outputs(input), "{} on `{input}`", rules.text(false));
        }
    }
}

#[test]
fn rules_with_contexts_of_their_own_apply_side_by_side() {
    run("t = 'a' -> 'b' || _ 'b' ,, 'b' -> 'a' || 'a' _\nassert apply(t, \"a b b a\") == \"b a b a\"");
    run("assert apply('a' -> 'b' @ 'b' → 'c', \"a b\") == \"c c\" and apply('a' -> ... 'x', 'a') == \"a x\"");
    // Outside a rule, three dots are three wildcards.
    run("assert ... == .^3 and ('a' -> (...)) == ('a' -> .^3)");
}

#[test]
fn the_order_of_contexts_never_matters() {
    let contexts =
        ["'d' _", "(('c' | .#.) 'e') _", "_ ('e' ('c' | (.#.)))", "'c'^{1,2} _", "(('c' # why\n | .#.)\n 'e') _"];
    for first in contexts {
        for second in contexts {
            run(&format!(
                "one = 'a' -> 'b' || {first}, {second}; other = 'a' -> 'b' || {second}, {first}; assert one == other
                one = 'a' => {first}, {second}; other = 'a' => {second}, {first}; assert one == other"
            ));
        }
    }
    run("one = 'a' -> 'b', 'c'^{1,2} -> 'd'; other = 'c'^{1,2} -> 'd', 'a' -> 'b'; assert one == other");
}
