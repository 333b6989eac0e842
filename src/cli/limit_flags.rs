//! The flags that set limits, and the units that they take.

use std::time::Duration;

use clap::Args;

use crate::Limits;

// The doc comments on the fields are the text of `--help`. The struct has none, since clap would take it for the
// description of the command.
#[derive(Args)]
pub(super) struct LimitFlags {
    /// The most states that any automaton may have, intermediate ones included
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_states)]
    max_states: usize,

    /// The most memory to use, such as 500M or 8G
    #[arg(long, global = true, value_name = "SIZE", default_value = "4G", value_parser = bytes)]
    max_memory: u64,

    /// The longest time to run, such as 30, 500ms or 5m; in the REPL, it applies to each input [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = duration)]
    timeout: Option<Duration>,

    /// The deepest nesting of brackets in a script or a file, up to 10000
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_nesting)]
    max_nesting: usize,

    /// The deepest nesting of function calls and of `use`
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_calls)]
    max_calls: usize,

    /// The largest count that a repetition may have
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_repeat)]
    max_repeat: usize,

    /// The size of the largest file that may be read
    #[arg(long, global = true, value_name = "SIZE", default_value = "1G", value_parser = bytes)]
    max_file_size: u64,

    /// A factor on the work that `best`, `compare`, `ambiguity` and `diff` do before they give an attempt up
    #[arg(long, global = true, value_name = "FACTOR", value_parser = positive)]
    #[arg(default_value_t = Limits::default().effort)]
    effort: f64,
}

/// The limit on memory is at most the address space divided by this. Under `ulimit -v` a failed allocation aborts the
/// process, and growing tables reserve several times what they have filled. The value is a round figure, and not tuned.
const ADDRESS_SPACE_PER_BYTE: u64 = 4;

impl LimitFlags {
    /// The limits that the flags set. The limit on memory is lowered if the address space is too small for it.
    pub fn limits(&self) -> Limits {
        let &Self { max_states, max_memory, timeout, max_nesting, max_calls, max_repeat, max_file_size, effort } = self;
        let cap = address_space() / ADDRESS_SPACE_PER_BYTE;
        let is_memory_capped = cap < max_memory;
        let max_memory = max_memory.min(cap);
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

/// The limit of `ulimit -v` in bytes, or `u64::MAX` if none is known.
fn address_space() -> u64 {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    if let Ok((soft, _)) = rlimit::Resource::AS.get() {
        return soft;
    }
    u64::MAX
}

/// Parses a finite number above 0.
fn positive(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or_else(|| "expected a number above 0".to_owned())
}

/// Parses a number with a unit, and multiplies it by the unit's factor. Each of `units` has its names, separated by
/// spaces. A leading space adds the empty name, which makes that unit the default.
fn with_unit(text: &str, units: &[(&str, f64)]) -> Result<f64, String> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let known = units.iter().find(|(names, _)| names.split(' ').any(|name| name.eq_ignore_ascii_case(unit)));
    let number = positive(number)?;
    let (_, factor) = known.ok_or_else(|| format!("`{unit}` is not a known unit"))?;
    Ok(number * factor)
}

/// Parses a size such as `500M`. The units are powers of 1024.
fn bytes(text: &str) -> Result<u64, String> {
    let units = [(" B", 0), ("K KB KiB", 10), ("M MB MiB", 20), ("G GB GiB", 30), ("T TB TiB", 40)];
    with_unit(text, &units.map(|(names, bits)| (names, 2_f64.powi(bits)))).map(|bytes| bytes as u64)
}

/// Parses a time such as `30`, `500ms` or `5m`. A bare number counts seconds.
pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = with_unit(text, &[(" s", 1.0), ("ms", 0.001), ("m min", 60.0), ("h", 3600.0)])?;
    Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string())
}
