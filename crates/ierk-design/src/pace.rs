//! The pace and the reach, as a search needs them. The reach that is reported comes from `ierk-analysis`.

use ierk_exact::Field;

use crate::coefficients::Coefficients;

/// The reach ends where the pace is this far from 1.
pub(crate) const PACE_TOLERANCE: f64 = 0.1;
/// No search aims beyond this reach.
pub(crate) const MAX_REACH: f64 = 1e3;

impl<T: Field> Coefficients<T> {
    /// The pace φ(y) = eᵀ(I + y(A − Â))⁻¹c at each y.
    pub(crate) fn paces(&self, points: impl IntoIterator<Item = T>) -> Vec<T> {
        let gap = |(implicit, explicit): (&Vec<T>, &Vec<T>)| {
            implicit.iter().zip(explicit).map(|(x, y)| x.minus(y)).collect()
        };
        let gaps: Vec<Vec<T>> = self.implicit.iter().zip(&self.explicit).map(gap).collect();
        let abscissae = self.abscissae();
        let pace = |y: T| {
            let mut stages = Vec::new();
            for (row, (gaps, c)) in gaps.iter().zip(&abscissae).enumerate() {
                let known = c.minus(&y.times(&T::dot(gaps, &stages)));
                stages.push(known.over(&T::one().plus(&y.times(&gaps[row]))));
            }
            stages.swap_remove(gaps.len() - 1)
        };
        points.into_iter().map(pace).collect()
    }
}

impl Coefficients<f64> {
    /// An estimate of the largest pace within the reach.
    pub(crate) fn fastest_pace(&self) -> f64 {
        let reach = self.reach();
        self.paces((0..200).map(|sample| reach * f64::from(sample) / 200.0)).into_iter().fold(0.0, f64::max)
    }

    /// An estimate of the reach, from samples and bisection.
    pub(crate) fn reach(&self) -> f64 {
        let is_off = |pace: &f64| !(1.0 - PACE_TOLERANCE..=1.0 + PACE_TOLERANCE).contains(pace);
        let samples = std::iter::successors(Some(1e-3), |y| Some(y * 1.03).filter(|&y| y < 2.0 * MAX_REACH));
        let samples: Vec<f64> = samples.collect();
        let first_off = self.paces(samples.iter().copied()).iter().position(is_off);
        let first_off = first_off.unwrap_or(samples.len() - 1).max(1);
        let (mut low, mut high) = (samples[first_off - 1], samples[first_off]);
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            *(if is_off(&self.paces([middle])[0]) { &mut high } else { &mut low }) = middle;
        }
        low
    }
}
