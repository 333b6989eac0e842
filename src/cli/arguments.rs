//! The flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::file_flags::{FileFlags, ReadsAnything, ReadsGrammars, ReadsTransducers, WritesAnything, WritesModels};
use super::limit_flags::{LimitFlags, duration};
use crate::ReadOptions;

const EXAMPLES: &str = "\
Examples:
  fsc                                           the REPL; type `help`
  fsc script.fsc                                run a script
  fsc -e 'print regex(ge(grammar { S -> a S b | ε }))'
  fsc approx grammar.cfg -o grammar.att         the best automaton of up to 1000 states
  fsc approx cards.gram --method 'rtn(g, d=2)' -o cards.fsg
  fsc compare grammar.cfg -o report.html        all methods side by side
  fsc model cards.gram --corpus said.txt -o cards.arpa
  fsc filter grammar.cfg < sentences.txt        keep the accepted lines
  fsc apply rules.foma < words.txt              rewrite lines with a transducer
  fsc ambiguity grammar.y                       a sentence with two trees, or a proof
  fsc diff old.g4 new.g4                        a sentence that only one has, or a proof

Exit codes: 0 success, 1 a failed assertion or a witness, 2 bad input or usage, 3 a limit reached.";

/// A finite-state calculus: approximate context-free grammars by finite automata, and compare the approximations.
#[derive(Parser)]
#[command(name = "fsc", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A script to run; without one, the REPL on a terminal and otherwise standard input
    #[arg(value_name = "FILE.fsc", value_hint = ValueHint::FilePath)]
    pub script: Option<PathBuf>,

    /// Statements to run, after the script; may be repeated
    #[arg(short = 'e', long = "eval", value_name = "STATEMENTS", allow_hyphen_values = true)]
    pub statements: Vec<String>,

    /// Stay in the REPL afterwards
    #[arg(short, long)]
    pub interactive: bool,

    /// At the end, list the lines and functions of scripts by time, with the largest automaton of each
    #[arg(long, global = true)]
    pub profile: bool,

    #[command(flatten, next_help_heading = "Limits")]
    pub limits: LimitFlags,

    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Make one automaton of a grammar
    Approx(Approx),
    /// Compare approximations of a grammar
    Compare(Compare),
    /// Copy the accepted lines of standard input
    Filter(Filter),
    /// Make a language model of a grammar, for a speech recogniser
    Model(Model),
    /// Find a sentence with two trees, or prove that there is none
    Ambiguity(Ambiguity),
    /// Find a sentence that only one of two grammars has, or prove them the same
    Diff(Diff),
    /// Rewrite the lines of standard input with a transducer
    Apply(Apply),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct InputFlags {
    /// A grammar (.cfg, .pcfg, .gram, .jsgf, .y, .yy, .ptb, .mrg, .abnf, .bnf, .ebnf, .g4, .gbnf, .grxml); for `filter`, also .att, .fsg or .regex
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// Its format, if the extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,

    /// A script or built-in library to run first, whose functions and registers --method can use; may be repeated
    #[arg(long = "use", value_name = "FILE.fsc", value_hint = ValueHint::FilePath)]
    pub scripts: Vec<PathBuf>,
}

impl InputFlags {
    /// The arguments that say the same again, with those of `reading`.
    pub fn arguments(&self, reading: Vec<String>) -> Vec<String> {
        let mut arguments = vec![self.path.display().to_string()];
        if let Some(format) = &self.from {
            arguments.extend(["--from".to_owned(), format.clone()]);
        }
        arguments.extend(reading);
        for path in &self.scripts {
            arguments.extend(["--use".to_owned(), path.display().to_string()]);
        }
        arguments
    }

    pub fn files(&self, reading: &ReadOptions) -> Vec<PathBuf> {
        [vec![self.path.clone()], reading.files(), self.scripts.clone()].concat()
    }
}

#[derive(Args)]
pub(super) struct Choice {
    /// An expression in the grammar `g`, such as 'rtn(g, d=2)', or the name of a method
    #[arg(short, long, value_name = "EXPRESSION")]
    pub method: Option<String>,

    /// Use `best` with this many states at most
    #[arg(long, value_name = "N", conflicts_with = "method", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_size: Option<u32>,
    /// Use `best` for a subset, which never accepts a wrong string
    #[arg(long, conflicts_with = "method")]
    pub below: bool,
    /// Let `best` serve these sentences, a treebank's tag sequences, or the source files in this folder
    #[arg(long, value_name = "FILE", conflicts_with = "method", value_hint = ValueHint::AnyPath)]
    pub corpus: Option<PathBuf>,
    /// Take what `best` has found after this time
    #[arg(long, value_name = "SECONDS", conflicts_with = "method", value_parser = duration)]
    pub seconds: Option<Duration>,
}

impl Choice {
    pub fn says_anything(&self) -> bool {
        self.method.is_some()
            || self.max_size.is_some()
            || self.below
            || self.corpus.is_some()
            || self.seconds.is_some()
    }
}

#[derive(Args)]
pub(super) struct OutputFlags {
    /// The file to write, in the format of its extension; otherwise standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    /// The format to write: att, fsg, gram, cfg, ebnf, gbnf, regex, grxml, srgs, replace, dot, svg, png or pdf; for `compare`, table, csv, json or html; for `model`, also arpa
    #[arg(long)]
    pub format: Option<String>,
}

#[derive(Args)]
#[command(
    after_help = "Without --method it uses `best(g)`, or for a regular expression `best_pattern(g)`.\n\nExample:\n  fsc approx grammar.cfg --method 'rtn(g, d=2)' -o grammar.att"
)]
pub(super) struct Approx {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    pub writing: FileFlags<WritesAnything>,
}

#[derive(Args)]
#[command(
    after_help = "Each method has the limits to itself.\n\nExample:\n  fsc compare grammar.cfg -m ge -m 'rtn(g, d=2)' -m 'read(\"mine.att\")' --corpus test.txt"
)]
pub(super) struct Compare {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,

    /// A method or any other expression in `g`; may be repeated [default: the usual methods, and best]
    #[arg(short, long, value_name = "EXPRESSION")]
    pub method: Vec<String>,

    /// Also show the share of these lines, or of a treebank's tag sequences, that each method accepts
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub corpus: Option<PathBuf>,

    /// Measure precision and recall up to this length
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub max_length: u16,

    /// How many strings to draw where sentences cannot be counted
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    pub samples: u32,

    /// The seed for those draws
    #[arg(long, default_value_t = 0)]
    pub seed: u64,

    #[command(flatten)]
    pub output: OutputFlags,
}

#[derive(Args)]
#[command(
    after_help = "Without --method it uses `exact(g)` where it can and `best(g)` otherwise; `--method g` parses exactly.\n\nExample:\n  fsc filter grammar.cfg --lexicon tags.txt --count < sentences.txt"
)]
pub(super) struct Filter {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsAnything>,
    #[command(flatten)]
    pub choice: Choice,

    /// Files or folders to test instead of standard input: each file is one text, and its name is printed
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath, conflicts_with_all = ["key", "null_data"])]
    pub files: Vec<PathBuf>,

    /// Take each line as characters, as is done for a grammar or pattern of characters
    #[arg(long)]
    pub chars: bool,
    /// Records end in a zero byte, not a line end
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Match words whatever their case
    #[arg(long)]
    pub ignore_case: bool,
    /// Each line begins with an id, which is copied and not tested
    #[arg(long)]
    pub key: bool,
    /// Say on standard error why each rejected line is rejected
    #[arg(long)]
    pub explain: bool,
    /// Copy the rejected lines instead
    #[arg(short = 'v', long)]
    pub invert: bool,

    /// Print only the number of lines
    #[arg(short, long)]
    pub count: bool,

    /// A word and its tags on each line; a word may stand for any of its tags
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub lexicon: Option<PathBuf>,

    /// Add a tab and each line's score, from `model(g)` unless --method says otherwise
    #[arg(long, conflicts_with_all = ["max_size", "below", "corpus", "seconds"])]
    pub score: bool,

    /// Give the natural logarithm of the score
    #[arg(long, requires = "score")]
    pub log: bool,

    /// Score the best path or the sum of all
    #[arg(long, requires = "score", default_value = "best", value_parser = ["best", "sum"])]
    pub semiring: String,
}

#[derive(Args)]
pub(super) struct Question {
    /// The format of the grammars, if the extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
    /// How to print the answer
    #[arg(long, default_value = "text", value_parser = ["text", "json"])]
    pub format: String,
}

const ANSWERS: &str = "The exit code is 0 for a proof, 1 for a witness, and 3 for neither. --effort searches further.";

#[derive(Args)]
#[command(after_help = ANSWERS)]
pub(super) struct Ambiguity {
    /// A grammar, in any format that is read
    #[arg(value_hint = ValueHint::FilePath)]
    pub grammar: PathBuf,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(after_help = ANSWERS)]
pub(super) struct Diff {
    /// A grammar, in any format that is read
    #[arg(value_hint = ValueHint::FilePath)]
    pub old: PathBuf,
    /// Another, in the same format or not
    #[arg(value_hint = ValueHint::FilePath)]
    pub new: PathBuf,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(
    after_help = "As foma's `flookup -i` does, it prints the line, a tab and an output for each output, or `+?`, and then an empty line.\n\nExample:\n  fsc apply rules.foma --up < words.txt"
)]
pub(super) struct Apply {
    /// A transducer (.foma, .xfst, .att), or a script (.fsc), of which the last transducer is taken
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Its format, if the extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    #[command(flatten)]
    pub reading: FileFlags<ReadsTransducers>,
    /// An expression in the registers or definitions of the script, to be applied instead
    #[arg(short, long, value_name = "EXPRESSION", conflicts_with = "from")]
    pub method: Option<String>,
    /// From outputs to inputs
    #[arg(long)]
    pub up: bool,
    /// Spaces separate the symbols; otherwise a line is cut into the longest symbols that the transducer names
    #[arg(long)]
    pub words: bool,
}

#[derive(Args)]
#[command(after_help = "Example:\n  fsc model grammar.cfg --corpus train.txt --test test.txt -o model.fsg")]
pub(super) struct Model {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
    /// Learn the weights of the rules from these sentences, or a treebank's tag sequences
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub corpus: Option<PathBuf>,
    /// Print the perplexity of the model and of the grammar on these
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub test: Option<PathBuf>,
    /// Match the words of the corpus and the test whatever their case
    #[arg(long)]
    pub ignore_case: bool,
    /// Say why each of their lines is rejected
    #[arg(long)]
    pub explain: bool,
    /// The most arcs of the automaton [default: by the grammar's size, up to 150000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_arcs: Option<u32>,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    pub writing: FileFlags<WritesModels>,
}
