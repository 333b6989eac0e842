//! The notes on a result of `best`, `fit` or `best_pattern`, which scripts and subcommands share.

use super::Host;
use crate::approx::Side;
use crate::automaton::Budget;
use crate::best::Best;
use crate::error::{Result, counted};

/// Tells the user how good `best` is, and warns if it is trivial. `name` is the built-in that made it.
pub(crate) fn report_best(
    name: &str,
    best: &Best,
    host: &dyn Host,
    warn: &dyn Fn(String),
    budget: &Budget,
) -> Result<()> {
    if best.was_stopped {
        // Within `compare`, Ctrl-C must stop the whole table, so it is passed on as an error. Elsewhere it only ends
        // the search, and `resume` lets the script go on with the result.
        if budget.is_in_trial() {
            budget.poll()?;
        }
        let cause = if budget.resume() { "interrupted" } else { "the time is up" };
        host.note(&format!("{cause}; this is the best so far"));
    }
    // The verdict takes work, and a row of `compare` is measured by the table.
    if budget.is_in_trial() {
        return Ok(());
    }

    let verdict = best.verdict(budget)?;
    if let Some(pattern) = &best.pattern {
        let beyond = match best.side {
            Side::Superset => "it still checks which symbols may follow each other, but may accept wrong nesting",
            Side::Subset => "it loses sentences",
        };
        let reach =
            pattern.exact_depth.map(|depth| format!("\nIt is exact to a depth of {depth}. Beyond that, {beyond}."));
        let safety = if pattern.is_proved_safe { "\nIt is safe: a backtracking engine takes linear time." } else { "" };
        let size = counted(pattern.length(), "character");
        host.note(&format!("best_pattern: {}, {size}, {verdict}{}{safety}", best.recipe, reach.unwrap_or_default()));
        return Ok(());
    }
    host.note(&format!("{name}: {verdict}"));
    if verdict.is_trivial() {
        let what =
            if best.side == Side::Subset { "accepts no string at all" } else { "accepts its symbols in any order" };
        let remedy = if best.was_stopped { "more time" } else { "more states" };
        warn(format!("the result {what}; allow it {remedy}"));
    }
    Ok(())
}
