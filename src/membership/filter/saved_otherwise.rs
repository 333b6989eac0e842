//! Lines that may be rejected only for how their file was saved.
//!
//! Where every character counts, nothing in a line is tidied or guessed. So a file from Windows can lose all its lines,
//! and the user should learn why.

use crate::error::counted;

/// Counts such lines among those that are rejected.
#[derive(Default)]
pub(crate) struct SavedOtherwise {
    with_carriage_return: usize,
    not_utf8: usize,
}

impl SavedOtherwise {
    pub fn look_at(&mut self, rejected_line: &[u8]) {
        if str::from_utf8(rejected_line).is_err() {
            self.not_utf8 += 1;
        } else if rejected_line.contains(&b'\r') {
            self.with_carriage_return += 1;
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.with_carriage_return > 0 {
            let lines = counted(self.with_carriage_return, "rejected line");
            notes.push(format!(
                "a carriage return is a character here and no line end, and there is one in {lines}; if the input \
                 has CR LF or CR at its line ends, convert those to LF"
            ));
        }
        if self.not_utf8 > 0 {
            notes.push(format!("{} could not be read as UTF-8", counted(self.not_utf8, "rejected line")));
        }
        notes
    }
}
