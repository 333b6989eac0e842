//! `fsc model`.

use std::path::PathBuf;
use std::sync::Arc;

use super::arguments;
use super::subcommands::Job;
use super::terminal::Terminal;
use crate::automaton::Semiring;
use crate::error::{Error, Result, Warning, counted};
use crate::format::{self, Document, Format, Style};
use crate::grammar::Grammar;
use crate::language::{Perplexity, Weighted};
use crate::model::{self, Model, Ngrams, Size, USUAL_ORDER, about_lines};
use crate::script::Host;
use crate::symbol::Word;

pub(super) fn model(options: &arguments::Model, terminal: &Arc<Terminal>) -> Result<()> {
    let arguments::Model { input, corpus, test, max_arcs, order, destination, symbols, lang } = options;
    let job = Job::new(terminal, input)?;
    let asked = destination.format(input.files().chain(corpus).chain(test).chain(&symbols.symbols))?;
    let format = asked.unwrap_or(if order.is_some() { Format::Arpa } else { Format::Att });
    let (given, _) = job.read_grammar(input, destination)?;
    let style = Style {
        att: symbols.options(),
        language: lang.as_deref(),
        spoken: given.spoken(),
        order: *order,
        ..Style::default()
    };
    format::check_holds_models(format, &style)?;
    let read = |path: &PathBuf| job.read_corpus(path, &given);
    let (corpus, test) = (corpus.as_ref().map(read).transpose()?, test.as_ref().map(read).transpose()?);

    let mut grammar = model::word_by_word(&given, &job.budget)?;
    if let Some(corpus) = &corpus {
        let (trained, rejected) = model::train(&grammar, corpus, 0.0, &job.budget)?;
        if rejected.len() == corpus.len() {
            return Err(Error::input(format!(
                "the grammar accepts none of the {} of the corpus",
                counted(corpus.len(), "line")
            ))
            .hint("`fsc filter -m g --explain` says why a line is rejected"));
        }
        warn_of_lines(terminal, corpus, &rejected, "of the corpus are rejected by the grammar, and were not counted");
        grammar = trained;
    }
    let usual = if format == Format::Arpa { Size::ForNgrams } else { Size::Usual };
    let model = model::model(&grammar, max_arcs.map_or(usual, |arcs| Size::AtMost(arcs as usize)), &job.budget)?;
    if let Some(mending) = model.mending {
        terminal.note(&mending.to_string());
    }
    let made = match format {
        Format::Arpa => {
            Made::Ngrams(format::ngrams_of(&model.automaton, order.unwrap_or(USUAL_ORDER), &job.budget)?.into())
        }
        _ => Made::Automaton(model.automaton.clone()),
    };
    let perplexities = test.map(|test| made.perplexities(&model.grammar, &test, &job)).transpose()?;
    job.write(&made.document(), destination, format, &style)?;
    let wrote = destination.file().map_or(String::new(), |path| format!("wrote {}: ", path.display()));
    terminal.note(&format!("{wrote}{}", made.size(&model)));
    if let Some(perplexities) = perplexities {
        terminal.note(&perplexities);
    }
    Ok(())
}

fn warn_of_lines(terminal: &Terminal, corpus: &[Word], lines: &[usize], what: &str) {
    if let Some(warning) = about_lines(corpus, lines, what) {
        terminal.warn(Warning::new(warning));
    }
}

enum Made {
    Automaton(Weighted),
    Ngrams(Arc<Ngrams>),
}

impl Made {
    fn document(&self) -> Document {
        match self {
            Self::Automaton(automaton) => Document::Weighted(automaton.clone()),
            Self::Ngrams(ngrams) => Document::Ngrams(ngrams.clone()),
        }
    }

    fn size(&self, model: &Model) -> String {
        match self {
            Self::Automaton(automaton) => {
                let (states, arcs) = automaton.network().compact_size();
                let exactly = if model.is_exact { ", with exactly the grammar's probabilities" } else { "" };
                format!("{}, {}{exactly}", counted(states, "state"), counted(arcs, "arc"))
            }
            Self::Ngrams(ngrams) => {
                let orders =
                    ngrams.orders.iter().zip(1..).map(|(all, order)| counted(all.len(), &format!("{order}-gram")));
                orders.collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// Both are measured on the same lines: those that the grammar accepts.
    fn perplexities(&self, grammar: &Grammar, test: &[Word], job: &Job) -> Result<String> {
        let budget = &job.budget;
        let of_grammar = Perplexity::of(test, &model::log_scores(grammar, test, Semiring::Sum, budget)?)?;
        warn_of_lines(
            job.terminal,
            test,
            &of_grammar.left_out,
            "of the test are rejected by the grammar, and are left out",
        );
        let is_kept = |line: &(usize, &Word)| of_grammar.left_out.binary_search(&line.0).is_err();
        let lines: Vec<Word> = test.iter().enumerate().filter(is_kept).map(|line| line.1.clone()).collect();
        let figure = |perplexity: &Perplexity| format!("{:.2}", perplexity.logarithm.exp());
        let of_model = match self {
            Self::Automaton(automaton) => {
                let [sum, best] =
                    [Semiring::Sum, Semiring::Best].map(|semiring| automaton.perplexity(&lines, semiring, budget));
                format!("{} ({} by its best paths)", figure(&sum?), figure(&best?))
            }
            Self::Ngrams(ngrams) => figure(&Perplexity::of(&lines, &ngrams.log_scores(&lines))?),
        };
        Ok(format!("perplexity on {}: model {of_model}, grammar {}", counted(lines.len(), "line"), figure(&of_grammar)))
    }
}
