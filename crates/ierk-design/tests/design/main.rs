//! Tests of the public interface, a module per area.

mod certified;
mod embed;
mod fit;
mod oracle;
mod records;
mod search;
