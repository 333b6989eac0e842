//! The backslash escapes that C, Java and Python share.

/// Reads the escape that `text` begins with, and returns its character and its length in bytes. A backslash before
/// ASCII punctuation stands for that punctuation.
pub(in crate::format) fn read(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('\\')?;
    let of_digits = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let fixed = |count: usize| Some((of_digits(rest.get(1..=count)?)?, count + 2));
    match rest.chars().next()? {
        'n' => Some(('\n', 2)),
        'r' => Some(('\r', 2)),
        't' => Some(('\t', 2)),
        'f' => Some(('\u{c}', 2)),
        'b' => Some(('\u{8}', 2)),
        'x' => fixed(2),
        'u' if rest.starts_with("u{") => {
            let digits = &rest[2..2 + rest[2..].bytes().take(7).position(|byte| byte == b'}')?];
            Some((of_digits(digits)?, digits.len() + 4))
        }
        'u' => fixed(4),
        'U' => fixed(8),
        sign => sign.is_ascii_punctuation().then_some((sign, 2)),
    }
}

/// Replaces each escape in `text` by its character. A backslash that begins no escape is kept.
pub(in crate::format) fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some(first) = text.chars().next() {
        let (c, length) = read(text).unwrap_or((first, first.len_utf8()));
        plain.push(c);
        text = &text[length..];
    }
    plain
}

/// Replaces `\\` and `\"` in `text`, the only escapes of JSGF and SRGS. Any other backslash is kept.
pub(in crate::format) fn with_plain_quotes(text: &str) -> String {
    let mut plain = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|&next| c == '\\' && matches!(next, '\\' | '"'));
        plain.push(escaped.unwrap_or(c));
    }
    plain
}

/// The length in bytes of the string literal that `text` begins with, including both quotes. The first character is
/// taken as the quote. Returns `None` if the literal is not closed on its line.
pub(in crate::format) fn quoted_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let quote = chars.next()?.1;
    loop {
        match chars.next()? {
            (at, c) if c == quote => return Some(at + c.len_utf8()),
            (_, '\n') => return None,
            (_, '\\') => {
                chars.next();
            }
            _ => {}
        }
    }
}
