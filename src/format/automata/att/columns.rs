//! Telling the columns of a line apart, and the layouts of some tools.

use smallvec::SmallVec;

pub type Fields<'a> = SmallVec<[&'a str; 5]>;

/// Splits at white space; but where tabs separate both the states and the symbol, a symbol may hold spaces.
pub fn split<'a>(line: &'a str, fields: &mut Fields<'a>) {
    fields.clear();
    let mut start = 0;
    let mut has_spaces = false;
    for (at, byte) in line.bytes().enumerate().filter(|&(_, byte)| byte == b'\t' || byte == b' ') {
        has_spaces |= byte == b' ';
        if at > start {
            fields.push(&line[start..at]);
        }
        start = at + 1;
    }
    if start < line.len() {
        fields.push(&line[start..]);
    }
    if has_spaces {
        let trimmed = |field: &'a str| if field.trim().is_empty() { field } else { field.trim() };
        let by_tabs: Fields = line.trim_start().split('\t').map(trimmed).filter(|field| !field.is_empty()).collect();
        let is_state = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
        let is_weight = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        let symbols_hold_spaces = match (&by_tabs[..], &fields[..]) {
            ([from, to, ..], _) if !is_state(from) || !is_state(to) => false,
            ([_, _, input, output, ..], _) => {
                let is_blank = |field: &str| field.trim().is_empty();
                let has_too_many = fields.len() > 5 || fields.len() == 5 && fields[4].parse::<f64>().is_err();
                input == output
                    || is_blank(input)
                    || is_blank(output)
                    || has_too_many
                    || is_weight(output) && fields.len() > 4 && fields[2] != fields[3]
            }
            ([_, _, _], [_, _, symbol, last, ..]) => symbol != last && !is_weight(last),
            (columns, _) => columns.len() == 3,
        };
        if symbols_hold_spaces {
            *fields = by_tabs;
        }
    }
}

/// Whether every line is as [`super::write`] makes it, so that its labels may mean just what they say.
pub fn has_our_layout(text: &str) -> bool {
    let is_ours = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [_] => !line.contains(' '),
        [_, _, input, output] => input == output,
        [_, weight] | [_, _, _, _, weight] => weight.parse::<f64>().is_ok_and(|weight| weight != 0.0),
        _ => false,
    };
    text.lines().all(is_ours)
}

/// k2 ends with its one final state, which just the arcs labelled -1 enter.
pub fn is_k2(text: &str) -> bool {
    let Some((arcs, last)) = text.trim_end().rsplit_once('\n') else { return false };
    let end = last.trim();
    let is_arc = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [] => true,
        [from, to, label, _] | [from, to, label, _, _] => {
            from != end && label.parse::<i64>().is_ok() && (to == end) == (label == "-1")
        }
        _ => false,
    };
    arcs.lines().all(is_arc) && arcs.contains("-1") && !has_our_layout(text)
}
