//! The flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::automaton::Limits;
use crate::format::{AttOptions, Level, Tape};
use crate::pattern::Syntax;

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

Exit codes: 0 success, 1 a failed assertion, 2 bad input or usage, 3 a limit reached.";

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
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Input {
    /// A grammar (.cfg, .pcfg, .gram, .jsgf, .y, .yy, .ptb, .mrg, .abnf, .bnf, .ebnf, .g4, .gbnf, .grxml); for `filter`, also .att, .fsg or .regex
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// Its format, if the extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,

    /// The start symbol
    #[arg(long, value_name = "NAME")]
    pub start: Option<String>,

    /// Use only the first trees of a treebank
    #[arg(long, value_name = "N")]
    pub trees: Option<usize>,
    /// An ABNF or ANTLR file with rules that the grammar lacks; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub with: Vec<PathBuf>,
    /// What the terminals of BNF or EBNF are [default: by its content]
    #[arg(long, value_parser = Level::NAMES.map(|entry| entry.0))]
    pub of: Option<String>,
    /// Whether the values of ABNF are octets of UTF-8, and not characters
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL")]
    pub bytes: Option<bool>,
    /// A script or built-in library to run first, whose functions and registers --method can use; may be repeated
    #[arg(long = "use", value_name = "FILE.fsc", value_hint = ValueHint::FilePath)]
    pub scripts: Vec<PathBuf>,
}

impl Input {
    /// The arguments that say the same again.
    pub fn arguments(&self) -> Vec<String> {
        let shown = |path: &PathBuf| path.display().to_string();
        let flags = [
            ("from", self.from.clone()),
            ("start", self.start.clone()),
            ("trees", self.trees.map(|trees| trees.to_string())),
            ("of", self.of.clone()),
        ];
        let with = self.with.iter().map(|path| ("with", Some(shown(path))));
        let scripts = self.scripts.iter().map(|path| ("use", Some(shown(path))));
        let given = flags.into_iter().chain(with).chain(scripts);
        let pairs = given.filter_map(|(flag, value)| Some([format!("--{flag}"), value?]));
        let bytes = self.bytes.map(|bytes| format!("--bytes={bytes}"));
        std::iter::once(shown(&self.path)).chain(pairs.flatten()).chain(bytes).collect()
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.path].into_iter().chain(&self.with).chain(&self.scripts)
    }
}

#[derive(Args)]
pub(super) struct Symbols {
    /// For AT&T text, the OpenFst symbol table to use
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub symbols: Option<PathBuf>,
    /// For AT&T text, the name of ε
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub epsilon: Option<String>,
}

impl Symbols {
    pub fn options(&self) -> AttOptions<'_> {
        AttOptions { symbols: self.symbols.as_deref(), epsilon: self.epsilon.as_deref(), side: None }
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
    /// Let `best` serve these sentences, or a treebank's tag sequences
    #[arg(long, value_name = "FILE", conflicts_with = "method", value_hint = ValueHint::FilePath)]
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
pub(super) struct Destination {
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
    pub input: Input,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub symbols: Symbols,
    /// Write a regular expression for this engine
    #[arg(long, value_parser = Syntax::NAMES.map(|entry| entry.0))]
    pub syntax: Option<String>,
    /// The language tag of an SRGS grammar, or dtmf [default: the input's, or en-US]
    #[arg(long, value_name = "TAG")]
    pub lang: Option<String>,
}

#[derive(Args)]
#[command(
    after_help = "Each method has the limits to itself.\n\nExample:\n  fsc compare grammar.cfg -m ge -m 'rtn(g, d=2)' -m 'read(\"mine.att\")' --corpus test.txt"
)]
pub(super) struct Compare {
    #[command(flatten)]
    pub input: Input,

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
    pub destination: Destination,
}

#[derive(Args)]
#[command(
    after_help = "Without --method it uses `exact(g)` where it can and `best(g)` otherwise; `--method g` parses exactly.\n\nExample:\n  fsc filter grammar.cfg --lexicon tags.txt --count < sentences.txt"
)]
pub(super) struct Filter {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub choice: Choice,

    #[command(flatten)]
    pub symbols: Symbols,
    /// For AT&T text, the side of a transducer to take; `acceptor` says that the fourth column has weights
    #[arg(long, value_parser = Tape::NAMES.map(|entry| entry.0))]
    pub side: Option<String>,
    /// For a regular expression, the engine that it was written for
    #[arg(long, value_parser = Syntax::NAMES.map(|entry| entry.0))]
    pub syntax: Option<String>,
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

    /// Add a tab and each line's score, from `weighted(g)` unless --method says otherwise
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
#[command(after_help = "Example:\n  fsc model grammar.cfg --corpus train.txt --test test.txt -o model.fsg")]
pub(super) struct Model {
    #[command(flatten)]
    pub input: Input,
    /// Learn the weights of the rules from these sentences, or a treebank's tag sequences
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub corpus: Option<PathBuf>,
    /// Print the perplexity of the model and of the grammar on these
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub test: Option<PathBuf>,
    /// The most arcs of the automaton [default: by the grammar's size, up to 150000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_arcs: Option<u32>,
    /// The order of an n-gram model, for `.arpa` [default: 3]
    #[arg(long, value_name = "N")]
    pub order: Option<usize>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub symbols: Symbols,
    /// The language tag of an SRGS grammar, or dtmf [default: the input's, or en-US]
    #[arg(long, value_name = "TAG")]
    pub lang: Option<String>,
}

#[derive(Args)]
pub(super) struct LimitFlags {
    /// States of any automaton, intermediate ones included
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_states)]
    max_states: usize,

    /// Memory, such as 500M or 8G
    #[arg(long, global = true, value_name = "SIZE", default_value = "4G", value_parser = bytes)]
    max_memory: u64,

    /// Time, such as 30, 500ms or 5m; in the REPL, for each input [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = duration)]
    timeout: Option<Duration>,

    /// Depth of brackets, up to 10000
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_nesting)]
    max_nesting: usize,

    /// Depth of calls and of `use`
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_calls)]
    max_calls: usize,

    /// The count in a repetition
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_repeat)]
    max_repeat: usize,

    /// The size of a file that is read
    #[arg(long, global = true, value_name = "SIZE", default_value = "1G", value_parser = bytes)]
    max_file_size: u64,

    /// Multiplies the work that `compare` and `best` allow each method
    #[arg(long, global = true, value_name = "FACTOR", default_value_t = Limits::default().effort, value_parser = positive)]
    effort: f64,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let &Self { max_states, max_memory, timeout, max_nesting, max_calls, max_repeat, max_file_size, effort } = self;
        let cap = address_space() / 4;
        let (max_memory, is_memory_capped) = (max_memory.min(cap), cap < max_memory);
        Limits {
            max_states,
            max_memory,
            timeout,
            max_nesting,
            max_calls,
            max_repeat,
            max_file_size,
            effort,
            is_memory_capped,
        }
    }
}

/// Under `ulimit -v` a failed allocation aborts, and growing tables reserve several times what they have filled.
fn address_space() -> u64 {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    if let Ok((soft, _)) = rlimit::Resource::AS.get() {
        return soft;
    }
    u64::MAX
}

fn positive(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or_else(|| "expected a number above 0".to_owned())
}

fn with_unit(text: &str, units: &[(&str, f64)]) -> Result<f64, String> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let known = units.iter().find(|known| known.0.split(' ').any(|name| name.eq_ignore_ascii_case(unit)));
    Ok(positive(number)? * known.ok_or_else(|| format!("`{unit}` is not a known unit"))?.1)
}

fn bytes(text: &str) -> Result<u64, String> {
    let units = [(" B", 0), ("K KB KiB", 10), ("M MB MiB", 20), ("G GB GiB", 30), ("T TB TiB", 40)];
    with_unit(text, &units.map(|(names, bits)| (names, 2_f64.powi(bits)))).map(|bytes| bytes as u64)
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = with_unit(text, &[(" s", 1.0), ("ms", 0.001), ("m min", 60.0), ("h", 3600.0)])?;
    Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string())
}
