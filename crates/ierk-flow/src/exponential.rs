//! The exponential integrator ETDRK4 of Cox and Matthews (Exponential time differencing for stiff systems, 2002).

use crate::kernels::Block;

/// The abscissae of the stages after the step's start. The last is the new solution's.
pub(crate) const ABSCISSAE: [f64; 4] = [0.5, 0.5, 1.0, 1.0];

/// For each stage and mode: the factor of the step's start, and τ times those of the earlier stages' explicit terms.
pub(crate) struct Exponential([Vec<(f64, [f64; 4])>; 4]);

impl Exponential {
    /// For this step size, and this symbol of the part that is integrated exactly.
    pub(crate) fn new(tau: f64, symbol: &[Block]) -> Self {
        let modes: Vec<_> = symbol.as_flattened().iter().map(|value| coefficients(tau * value.re)).collect();
        let scaled = |(start, weights): (f64, [f64; 4])| (start, weights.map(|weight| tau * weight));
        Self(std::array::from_fn(|stage| modes.iter().map(|rows| scaled(rows[stage])).collect()))
    }

    /// Writes a stage's spectrum. `term(j, mode)` is the explicit term at the earlier stage j.
    pub(crate) fn stage(
        &self,
        index: usize,
        start: &[Block],
        term: impl Fn(usize, usize) -> realfft::num_complex::Complex<f64>,
        spectrum: &mut [Block],
    ) {
        let modes = spectrum.as_flattened_mut().iter_mut().zip(start.as_flattened()).zip(&self.0[index]);
        for (mode, ((value, start), (factor, weights))) in modes.enumerate() {
            *value = (0..=index).fold(start * factor, |sum, j| sum + term(j, mode) * weights[j]);
        }
    }
}

fn coefficients(z: f64) -> [(f64, [f64; 4]); 4] {
    let ([whole, p1, p2, p3], [half, q1, ..]) = (phi(z), phi(z / 2.0));
    let (q, middle) = (q1 / 2.0, 2.0 * p2 - 4.0 * p3);
    [
        (half, [q, 0.0, 0.0, 0.0]),
        (half, [0.0, q, 0.0, 0.0]),
        (whole, [q * (half - 1.0), 0.0, 2.0 * q, 0.0]),
        (whole, [p1 - 3.0 * p2 + 4.0 * p3, middle, middle, 4.0 * p3 - p2]),
    ]
}

/// φ₀ = exp to φ₃, where φ_k(z) = 1/k! + z·φ_{k+1}(z). Near zero the quotients cancel, so a series takes their place.
fn phi(z: f64) -> [f64; 4] {
    if z.abs() < 1.0 {
        let p3 = (4..22).rev().fold(1.0, |tail, k| 1.0 + z * tail / f64::from(k)) / 6.0;
        let p2 = 0.5 + z * p3;
        return [z.exp(), 1.0 + z * p2, p2, p3];
    }
    let p1 = z.exp_m1() / z;
    let p2 = (p1 - 1.0) / z;
    [z.exp(), p1, p2, (p2 - 0.5) / z]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Equation, Example, Scheme, Setup, Stepper};

    #[test]
    fn the_series_and_the_quotients_meet() {
        let [inside, outside] = [phi(-1.0 + 1e-15), phi(-1.0)];
        assert!(inside.iter().zip(outside).all(|(x, y)| (x - y).abs() < 1e-15));
        assert_eq!(phi(0.0), [1.0, 1.0, 0.5, 1.0 / 6.0]);
    }

    #[test]
    fn the_error_on_a_known_solution_has_order_four() {
        let mut setup = Setup::new(Example::Forced);
        (setup.equation, setup.points) = (Equation::AllenCahn, 32);
        let (problem, scheme) = (setup.problem().unwrap(), Scheme::etdrk4());
        let error = |steps: u32| {
            let mut stepper = Stepper::new(&problem, &scheme, 2.0).unwrap();
            (0..steps).for_each(|_| stepper.step(1.0 / f64::from(steps)).unwrap());
            let grid = problem.grid();
            let exact = grid.nodes().map(|x| x.sin() / std::f64::consts::E);
            exact.zip(stepper.solution()).map(|(exact, u)| (exact - u).abs()).fold(0.0, f64::max)
        };
        assert!(((error(64) / error(128)).log2() - 4.0).abs() < 0.1);
    }
}
