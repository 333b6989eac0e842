//! Files and streams: reading, writing, drawing, and filtering lines.

pub(super) mod destination;
pub(super) mod drawing;
pub(super) mod files;
pub(super) mod filter;
