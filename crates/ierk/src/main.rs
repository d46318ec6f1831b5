//! The `ierk` command.

fn main() {}
