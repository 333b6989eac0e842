//! Splitting a line of AT&T text into its columns, and recognising which tool wrote a file.

use smallvec::SmallVec;

/// The columns of one line.
pub type Fields<'a> = SmallVec<[&'a str; 5]>;

/// Fills `fields` with the columns of `line`.
///
/// Tools separate columns by tabs, spaces or both, so the line is split at either. But foma writes a space within a
/// symbol as it is. So where tabs separate the states and the symbols, a space may be part of a symbol.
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

    // Split at tabs alone as well, and decide which of the two readings is the more plausible.
    if has_spaces {
        let trimmed = |field: &'a str| if field.trim().is_empty() { field } else { field.trim() };
        let by_tabs: Fields = line.trim_start().split('\t').map(trimmed).filter(|field| !field.is_empty()).collect();
        let is_state = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
        let is_weight = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        let symbols_hold_spaces = match (&by_tabs[..], &fields[..]) {
            // Tabs do not even separate the states, so the spaces are separators.
            ([from, to, ..], _) if !is_state(from) || !is_state(to) => false,
            // Tabs give a whole arc. Trust them if its sides agree or one is a space, or if splitting at spaces gives
            // columns that make no sense.
            ([_, _, input, output, ..], _) => {
                let is_blank = |field: &str| field.trim().is_empty();
                let has_too_many = fields.len() > 5 || fields.len() == 5 && fields[4].parse::<f64>().is_err();
                input == output
                    || is_blank(input)
                    || is_blank(output)
                    || has_too_many
                    || is_weight(output) && fields.len() > 4 && fields[2] != fields[3]
            }
            // Tabs give one label. It is a single symbol unless it looks like `x x` or like `x 0.5`.
            ([_, _, _], [_, _, symbol, last, ..]) => symbol != last && !is_weight(last),
            (columns, _) => columns.len() == 3,
        };
        if symbols_hold_spaces {
            *fields = by_tabs;
        }
    }
}

/// Whether every line of `text` is laid out as this crate writes an acceptor. In such a file, a label like `ε` or `-1`
/// may be an ordinary symbol.
pub fn has_our_layout(text: &str) -> bool {
    let is_ours = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [_] => !line.contains(' '),
        [_, _, input, output] => input == output,
        [_, weight] | [_, _, _, _, weight] => weight.parse::<f64>().is_ok_and(|weight| weight != 0.0),
        _ => false,
    };
    text.lines().all(is_ours)
}

/// Whether `text` was written by the k2 toolkit. Its last line is then the only final state, and an arc enters that
/// state if and only if its label is -1.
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
