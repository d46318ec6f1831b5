//! Writing a family out.

pub(crate) mod json;
