//! Writing back-off n-gram models in the ARPA format, which has logarithms to the base 10.

use std::fmt::Write;

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::format::writing::spelt_out::spelt_out;
use crate::format::{Context, Document, Format};
use crate::language::Weighted;
use crate::model::{Ngrams, Token};
use crate::symbol::Label;

/// The number that by convention stands for the logarithm of 0.
const NEVER: f64 = -99.0;

/// The n-gram model of the given `order` for a weighted automaton. ARPA has only single words, so a class first becomes
/// its characters, and a symbol of several words becomes those words.
pub(crate) fn ngrams_of(model: &Weighted, order: usize, budget: &Budget) -> Result<Ngrams> {
    let spelt = spelt_out(&Document::Weighted(model.clone()), Format::Arpa, budget)?;
    let model = if let Some(Document::Weighted(spelt)) = &spelt { spelt } else { model };
    Ngrams::of(&model.with_symbols_split(Label::words, budget)?, Ngrams::check_order(order)?, budget)
}

/// The text of the ARPA file. It warns if a common toolkit would not load it.
pub(in crate::format) fn write(ngrams: &Ngrams, context: &Context) -> Result<String> {
    // A grammar of very short sentences has no n-grams of the higher orders. Other tools refuse an empty order, so
    // those are left out.
    let orders = || (1..).zip(ngrams.orders.iter().take_while(|all| !all.is_empty()));
    match orders().count() {
        1 => context.warn("KenLM loads no model of order 1"),
        6.. => context.warn("Pocketsphinx loads no model of an order above 5"),
        _ => {}
    }
    let mut text = String::from("\\data\\\n");
    for (order, all) in orders() {
        let _ = writeln!(text, "ngram {order}={}", all.len());
    }
    for (order, all) in orders() {
        let _ = write!(text, "\n\\{order}-grams:\n");
        for ngram in all {
            context.budget.spend(2 * cost::SPELL)?;
            let words: Vec<&str> = ngrams.tokens(ngram).map(word).collect::<Result<_>>()?;
            if let [reserved @ ("<eps>" | "#0")] = words[..] {
                context.warn(format!("Kaldi keeps the word `{reserved}` for itself, and loads no model that has it"));
            }
            let _ = write!(text, "{:.6}\t{}", logarithm(ngram.probability).min(0.0), words.join(" "));
            if let Some(factor) = ngram.back_off {
                let _ = write!(text, "\t{:.6}", logarithm(factor));
            }
            text.push('\n');
        }
    }
    Ok(text + "\n\\end\\\n")
}

fn logarithm(number: f64) -> f64 {
    libm::log10(number).max(NEVER)
}

/// The spelling of `token` in the file. It is an error if ARPA has none for it.
fn word(token: Token<'_>) -> Result<&str> {
    match token {
        Token::Start => Ok("<s>"),
        Token::End => Ok("</s>"),
        Token::Word(label) => match label.as_plain() {
            Some(text) if !text.contains(char::is_whitespace) && !matches!(text, "<s>" | "</s>") => Ok(text),
            _ => Err(Error::input(format!("ARPA cannot hold the symbol {}", label.literal()))
                .hint("its words are plain, have no spaces, and are neither `<s>` nor `</s>`")),
        },
    }
}
