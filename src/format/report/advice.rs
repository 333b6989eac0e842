//! The advice with which a report opens.

use super::cells::percent;
use crate::compare::{Comparison, Relation};
use crate::error::counted;

/// One line of advice, which recommends one row.
pub(super) struct Tip {
    /// The kind of recommendation and its figures, such as `Small (13 states, 94.2% caught):`.
    pub lead: String,
    /// The row's name, or the command that writes its automaton, in the pieces between which a line may break.
    pub take: Vec<String>,
}

/// A tip for each recommended row. `command` is `fsc approx` with the arguments that read the grammar.
pub(super) fn tips(comparison: &Comparison, command: Option<&str>) -> Vec<Tip> {
    let advice = comparison.advice();

    let tip = |(purpose, row): (&str, Option<usize>)| {
        let row = &comparison.rows[row?];
        let measures = row.measures.as_ref()?;
        let purpose = if measures.relation == Relation::Exact { "Exact" } else { purpose };
        let figure = match (measures.relation, measures.caught(), measures.held) {
            (Relation::Superset, Some(share), _) => format!(", {} caught", percent(share)),
            (Relation::Subset, _, Some(share)) => format!(", {} held", percent(share)),
            _ => String::new(),
        };
        let lead = format!("{purpose} ({}{figure}):", counted(measures.states?, "state"));
        let Some(command) = command else { return Some(Tip { lead, take: vec![row.name.clone()] }) };
        // AT&T text cannot hold most classes of characters.
        let extension = if comparison.grammar.is_text() { "gbnf" } else { "att" };
        let method = shlex::try_quote(&row.name).ok()?;
        let rest = format!("-m {method} -o {}.{extension}", purpose.to_lowercase());
        Some(Tip { lead, take: vec![command.to_owned(), rest] })
    };
    [("Small", advice.small), ("Tight", advice.tight), ("Subset", advice.subset)].into_iter().filter_map(tip).collect()
}
