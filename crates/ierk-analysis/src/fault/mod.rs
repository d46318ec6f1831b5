//! Why a claim fails.

mod loss;

pub use loss::{Loss, losses};
