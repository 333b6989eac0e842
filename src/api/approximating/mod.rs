//! Approximating a grammar by a named method or by the recommended one, and comparing the results.

pub(super) mod approximation;
pub(super) mod comparison;
pub(super) mod methods;
pub(super) mod missed;
pub(super) mod recommendation;
