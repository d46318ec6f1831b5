//! Butcher tableaux, their file formats and the catalogue of ierk.

mod tableau;

pub use tableau::{Part, Role, Tableau};
