//! Reading and writing FSG, Pocketsphinx's format for automata. It has one final state, and a probability in (0, 1] on
//! every transition.

use std::fmt::Write;

use crate::automaton::{KeySet, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::language::{Counts, Regular, Weighted};
use crate::symbol::{Alphabet, Label};

/// Pocketsphinx reads single-precision numbers, in which anything much smaller is 0.
const LEAST_PROBABILITY: f64 = 1e-37;

pub(in crate::format) fn read(source: &Source, context: &Context) -> Result<Weighted> {
    let mut lines = source.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let at_end = source.end();
    let is_begin = |line: &&str| line.split_whitespace().next() == Some("FSG_BEGIN");
    lines.find(is_begin).ok_or_else(|| source.error(&source.text[..0], "expected `FSG_BEGIN`"))?;
    let mut header = |long: &str, short: &str| {
        let line = lines.next().unwrap_or(at_end);
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [key, number] if key == long || key == short => Ok(number),
            _ => Err(source.error(line, format!("expected `{long}` and a number"))),
        }
    };
    let count = header("NUM_STATES", "N")?;
    let start = header("START_STATE", "S")?;
    let end = header("FINAL_STATE", "F")?;
    let count: u64 =
        count.parse().map_err(|_| source.error(count, format!("expected a number of states, but found `{count}`")))?;
    let mut states: KeySet<u64> = KeySet::default();
    let mut state = |text: &str| match text.parse::<u64>() {
        Ok(number) if number < count => Ok(states.insert_full(number).0 as StateId),
        _ => Err(source.error(text, format!("expected a state below {count}, but found `{text}`"))),
    };
    // States are numbered as they are met, so this makes the start state 0.
    let _ = state(start)?;
    let end = state(end)?;

    let mut transitions = Vec::new();
    loop {
        context.budget.spend(cost::SET_UP)?;
        let line = lines.next().ok_or_else(|| source.error(at_end, "expected `FSG_END`; the file may be cut short"))?;
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["FSG_END"] => break,
            ["TRANSITION" | "T", from, to, probability, ref word @ ..] if word.len() <= 1 => {
                let weight =
                    probability.parse::<f64>().ok().filter(|&value| value > 0.0 && value <= 1.0).ok_or_else(|| {
                        let advice =
                            if probability.contains(',') { "; write a decimal point, not a comma" } else { "" };
                        source.error(
                            probability,
                            format!("expected a probability in (0, 1], but found `{probability}`{advice}"),
                        )
                    })?;
                transitions.push((state(from)?, state(to)?, weight.ln(), word.first().map(|word| Label::plain(word))));
            }
            _ => return Err(source.error(line, "expected `TRANSITION from to probability [word]` or `FSG_END`")),
        }
    }
    if let Some(line) = lines.find(|line| is_begin(line) || line.starts_with("TRANSITION ")) {
        (context.warn)(source.warning(line, "all that follows the first `FSG_END` is skipped"));
    }

    let alphabet = Alphabet::new(transitions.iter().filter_map(|transition| transition.3.clone()));
    let arc = |(source, target, weight, word): (StateId, StateId, f64, Option<Label>)| {
        (source, WeightedArc { step: word.map(|word| Step::Read(alphabet.letter_of(&word))), target, weight })
    };
    let arcs: Vec<_> = transitions.into_iter().map(arc).collect();
    let finals = (0..states.len() as StateId).map(|state| if state == end { 0.0 } else { f64::NEG_INFINITY }).collect();
    Ok(Weighted::flat(alphabet, WeightedPart::new(&arcs, finals)))
}

/// Writes a language, which has no weights, with all choices at a state equally likely.
pub(in crate::format) fn write(language: &Regular, context: &Context) -> Result<String> {
    if language.has_wildcards() {
        return Err(no_wildcards());
    }
    write_weighted(&Counts::new(language, 1.0, context.budget)?.into_weighted(), context)
}

/// Writes a weighted automaton. It warns if it has to change weights to bring them into FSG's range.
pub(in crate::format) fn write_weighted(weighted: &Weighted, context: &Context) -> Result<String> {
    let automaton = weighted.network().flatten(context.budget)?;
    let end = automaton.finals.len() as StateId;
    let mut text = format!("FSG_BEGIN fsc\nNUM_STATES {}\nSTART_STATE 0\nFINAL_STATE {end}\n", end + 1);
    let mut scaled = false;
    let mut raised = false;
    for (&weight, state) in automaton.finals.iter().zip(0..) {
        // FSG has a single final state, so a final weight becomes an ε-arc to the new state `end`.
        let stop = (weight > f64::NEG_INFINITY).then_some(WeightedArc { step: None, target: end, weight });
        let arcs = || automaton.arcs[state].iter().chain(&stop);
        // Weights are logarithms, so subtracting the largest brings all probabilities to at most 1.
        let excess = arcs().map(|arc| arc.weight).fold(0.0, f64::max);
        scaled |= excess > 0.0;
        for arc in arcs() {
            context.budget.spend(cost::INTERN)?;
            let probability = (arc.weight - excess).exp();
            raised |= probability < LEAST_PROBABILITY;
            let _ = write!(text, "TRANSITION {state} {} {}", arc.target, number(probability.max(LEAST_PROBABILITY)));
            if let Some(Step::Read(letter)) = arc.step {
                text.extend([" ", word(weighted.alphabet().label(letter))?]);
            }
            text.push('\n');
        }
    }
    if scaled {
        context.warn("FSG holds no weight above 1, so at each state that had one, all were divided by the largest");
    }
    if raised {
        context.warn(format!(
            "probabilities below {LEAST_PROBABILITY:e} were raised to that, since Pocketsphinx would read them as 0"
        ));
    }
    Ok(text + "FSG_END\n")
}

/// `probability` as text, rounded to twelve significant digits.
fn number(probability: f64) -> String {
    let rounded: f64 = format!("{probability:.11e}").parse().unwrap_or(probability);
    format!("{rounded:?}")
}

/// The spelling of `label` in the file. It is an error if FSG has none for it.
fn word(label: &Label) -> Result<&str> {
    match label.as_plain() {
        Some(text) if !text.contains(char::is_whitespace) => Ok(text),
        _ if label.is_wildcard() => Err(no_wildcards()),
        _ => Err(Error::input(format!(
            "FSG cannot hold the symbol {}: its words are plain and have no spaces",
            label.literal()
        ))
        .hint("replace it first, as in `substitute(x, 'New York', \"New York\")`")),
    }
}

fn no_wildcards() -> Error {
    Error::input("FSG cannot hold a wildcard").hint("intersect the language with the symbols that you mean")
}
