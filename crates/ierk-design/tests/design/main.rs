//! Tests of the public interface, a module per area.

mod fit;
mod oracle;
mod records;
mod search;
