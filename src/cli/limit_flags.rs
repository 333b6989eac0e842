//! The flags that set limits, and the units that they take.

use std::time::Duration;

use clap::Args;

use crate::Limits;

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

    /// Multiplies the work that `best`, `compare`, `ambiguity` and `diff` allow themselves
    #[arg(long, global = true, value_name = "FACTOR", default_value_t = Limits::default().effort, value_parser = positive)]
    effort: f64,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let &Self { max_states, max_memory, timeout, max_nesting, max_calls, max_repeat, max_file_size, effort } = self;
        let cap = address_space() / 4;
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
    let known = units.iter().find(|(names, _)| names.split(' ').any(|name| name.eq_ignore_ascii_case(unit)));
    let number = positive(number)?;
    let (_, factor) = known.ok_or_else(|| format!("`{unit}` is not a known unit"))?;
    Ok(number * factor)
}

fn bytes(text: &str) -> Result<u64, String> {
    let units = [(" B", 0), ("K KB KiB", 10), ("M MB MiB", 20), ("G GB GiB", 30), ("T TB TiB", 40)];
    with_unit(text, &units.map(|(names, bits)| (names, 2_f64.powi(bits)))).map(|bytes| bytes as u64)
}

pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = with_unit(text, &[(" s", 1.0), ("ms", 0.001), ("m min", 60.0), ("h", 3600.0)])?;
    Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string())
}
