//! Scales and tick marks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::escape::printable;
use crate::number::compact;

/// The label and scale of one axis.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    logarithmic: bool,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis that fits the data.
    pub fn linear(label: &str) -> Self {
        Self { label: printable(label), logarithmic: false, range: None }
    }

    /// A logarithmic axis that fits the data. Values that are not positive are left out.
    pub fn log(label: &str) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Fixes the ends. Data beyond them is clipped.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Where a value lies along the axis; not finite when it cannot be shown.
    pub(super) fn position(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// The scale that shows these values, with `margin` of their spread added at each end.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let (positions, margin): (Vec<f64>, f64) = match self.range {
            Some((low, high)) => (vec![self.position(low), self.position(high)], 0.0),
            None => (values.map(|value| self.position(value)).collect(), margin),
        };
        let finite = || positions.iter().filter(|p| p.is_finite()).map(|p| p.clamp(-1e300, 1e300));
        let (low, high) =
            (finite().reduce(f64::min).unwrap_or(0.0), finite().reduce(f64::max).unwrap_or(1.0));
        let flat = high - low <= 1e-12 * high.abs() + 1e-300;
        let pad = if flat { 0.05 * high.abs().max(1.0) } else { margin * (high - low) };
        Scale { low: low - pad, high: high + pad, logarithmic: self.logarithmic }
    }
}

/// An axis fitted to its data, in positions: decimal logarithms where it is logarithmic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) low: f64,
    pub(super) high: f64,
    logarithmic: bool,
}

impl Scale {
    pub(super) fn ticks(&self) -> Vec<f64> {
        let span = self.high - self.low;
        if !self.logarithmic {
            return round_values(self.low, self.high, 0.0);
        }
        if span > 2.5 {
            return round_values(self.low, self.high, 1.0);
        }
        if span < 0.8 {
            let values = round_values(10f64.powf(self.low), 10f64.powf(self.high), 0.0);
            return values.into_iter().map(f64::log10).collect();
        }
        let decades = self.low.floor() as i32..=self.high.ceil() as i32;
        let ticks =
            decades.flat_map(|decade| [1f64, 2.0, 5.0].map(|factor| f64::from(decade) + factor.log10()));
        ticks.filter(|tick| (self.low..=self.high).contains(tick)).collect()
    }

    pub(super) fn label(&self, position: f64) -> String {
        match self.logarithmic {
            true if self.high - self.low > 2.5 && (self.low < -3.0 || self.high > 5.0) => {
                format!("1e{position}")
            }
            true => compact(10f64.powf(position), 12),
            false => compact(position, 13),
        }
    }
}

/// At most nine multiples of 1, 2 or 5 times a power of ten.
fn round_values(low: f64, high: f64, smallest_step: f64) -> Vec<f64> {
    let rough = ((high - low) / 8.0).max(smallest_step);
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
    let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    multiples.take(9).map(|k| k as f64 * step).collect()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, position: &f64) -> String {
        self.label(*position)
    }
}
