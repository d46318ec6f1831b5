//! The pace of several methods as a picture.

use crate::{Axis, Plot, Series};
use ierk_analysis::Pace;

const SAMPLES: u32 = 300;

/// φ(y) for each named method, with the band whose first crossing is the reach, as SVG.
pub fn plot(methods: &[(String, Pace)]) -> String {
    let reaches = || methods.iter().filter_map(|(_, pace)| pace.reach());
    let (low, high) = (reaches().fold(1.0, f64::min) / 10.0, reaches().fold(1.0, f64::max) * 20.0);
    let grid = || (0..=SAMPLES).map(|k| low * (high / low).powf(f64::from(k) / f64::from(SAMPLES)));
    let title = "The pace: the factor by which the stabiliser scales a step";
    let mut plot = Plot::new(title, Axis::log("y = κτ|M|"), Axis::linear("pace φ(y)").range(0.0, 1.3));
    let band = [(low, 0.9), (high, 0.9), (f64::NAN, f64::NAN), (low, 1.1), (high, 1.1)];
    plot.add(Series::guide("within a tenth of 1", band));
    for (name, pace) in methods {
        plot.add(Series::line(name, grid().map(|y| (y, pace.at(y)))));
    }
    plot.to_svg()
}
