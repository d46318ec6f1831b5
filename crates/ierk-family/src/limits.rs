//! Bounds on input, set well above real use. Past one, reading stops with an error. Later releases may raise them.

/// Bytes in a file.
pub const FILE_BYTES: usize = 4 << 20;
/// Arrays in one scope of a file, and methods in a file.
pub const ARRAYS: usize = 500;
/// Statements, operations and array elements that reading code may go through.
pub const CODE_STEPS: usize = 2_000_000;
/// Stages of a method.
pub const STAGES: usize = 128;
/// The highest order that a file may claim.
pub const ORDER: usize = 16;
/// Levels of brackets, in an expression or in JSON.
pub const NESTING: usize = 100;
/// Operations in one chain, such as the terms of a sum.
pub const CHAIN: usize = 500;
/// Numbers, names and operators in one entry.
pub const ENTRY_SIZE: usize = 20_000;
/// Numbers, names and operators in one file.
pub const TOKENS: usize = 500_000;
/// Numbers, names and signs in a file of code.
pub const CODE_TOKENS: usize = 200_000;
/// Lines of a file of tables.
pub const TABLE_LINES: usize = 20_000;
/// Characters and commands of a LaTeX file.
pub const TEX_TOKENS: usize = 2_000_000;
/// Digits of a written number, and the size of its decimal exponent.
pub const DIGITS: usize = 5_000;
/// Digits of a computed number, its numerators and denominators together.
pub const COMPUTED_DIGITS: usize = 20_000;
/// The size of an exponent after `^`.
pub const EXPONENT: usize = 10_000;
/// Independent square roots in a method: √2, √3 and √6 count as two.
pub const SQUARE_ROOTS: usize = 6;
/// Free parameters of a family.
pub const PARAMETERS: usize = 1_000;
/// Exact arithmetic spent on the entries of one method, in products of machine words.
pub const ARITHMETIC: u64 = 100_000_000;
