//! Floats for display.

/// A float rounded to `digits` significant digits, trailing zeros kept so that columns show one precision.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let decimals = digits.max(1) as i32 - 1;
    let scientific = format!("{value:.*e}", decimals as usize);
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        Some(exponent) if (-3..=decimals).contains(&exponent) => {
            format!("{value:.*}", (decimals - exponent) as usize)
        }
        _ => scientific,
    }
}

/// As [`significant`], without trailing zeros and with whole numbers below a million written out.
pub fn compact(value: f64, digits: usize) -> String {
    let rounded: f64 = significant(value, digits).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The shortest text that reads back as the same float.
pub fn lossless(value: f64) -> String {
    ryu::Buffer::new().format(value).trim_end_matches(".0").to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trailing_zeros_are_kept_and_extremes_go_scientific() {
        assert_eq!(significant(0.04602, 3), "0.0460");
        assert_eq!(significant(-1.94712e-6, 3), "-1.95e-6");
        assert_eq!(significant(99.97, 3), "100");
        assert_eq!(significant(12345.0, 3), "1.23e4");
        assert_eq!(significant(0.0, 3), "0");
    }
}
