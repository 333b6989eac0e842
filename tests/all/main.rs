//! The tests of the product from outside. They are one program, since each program takes long to build.

mod antlr;
mod api;
mod bnf;
mod calculus;
mod characters;
mod command_line;
mod common;
mod docs;
mod explaining;
mod fit;
mod formats;
mod gbnf_stacks;
mod golden;
mod language;
mod methods;
mod models;
mod other_tools;
mod pattern_conditions;
mod pattern_dialects;
mod pattern_engines;
mod peers;
mod real_inputs;
mod repl;
mod saved_work;
mod srgs;
mod weights;
