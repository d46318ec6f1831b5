//! The warnings of `ierk convert`.

use ierk_analysis::{Loss, Verdict};

use crate::number::compact;

/// One sentence on what rounding to so many digits has cost.
pub fn warning(loss: &Loss, digits: usize) -> String {
    let cost = match loss {
        Loss::Order { before, after, residual, tolerance } => {
            let (residual, tolerance) = (compact(*residual, 2), compact(*tolerance, 2));
            format!("the order falls from {before} to {after}: residuals reach {residual}, above {tolerance}")
        }
        Loss::Stability(Verdict::NotSemidefinite) => {
            "energy stability is lost: D_E or D_EI is no longer semi-definite".to_owned()
        }
        _ => "energy stability is lost: the theory no longer covers the method".to_owned(),
    };
    format!("with {digits} digits, {cost}")
}
