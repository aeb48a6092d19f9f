//! The lexical pieces that LP format and NET format share.

pub mod scanner;
pub mod tokens;
