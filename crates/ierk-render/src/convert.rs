//! The warnings of `ierk convert`.

use ierk_analysis::Loss;

use crate::number::compact;

/// One sentence on what rounding to so many digits has cost.
pub fn warning(loss: &Loss, digits: usize) -> String {
    let cost = match loss {
        Loss::Order { before, after, residual, tolerance } => {
            let (residual, tolerance) = (compact(*residual, 2), compact(*tolerance, 2));
            format!("the order falls from {before} to {after}: residuals reach {residual}, above {tolerance}")
        }
        Loss::Stability(verdict) => format!("energy stability is lost: {}", verdict.wording().ground),
        _ => "a property of the method is lost".to_owned(),
    };
    format!("with {digits} digits, {cost}")
}
