//! One problem at one step size, as a polygon around the eigenvalues of its N and L.

use crate::Mode;
use ierk_exact::{Real, Ring, Rounding};
use ierk_family::Error;
use serde::Serialize;

/// The relative error that is allowed for in each given float: thousands of roundings.
const FLOAT_ERROR: f64 = 1e-12;

/// A problem whose M and L share their eigenvectors. A certificate's conditions are linear in a mode's (N, L), so
/// what holds at the corners of a polygon around the modes holds for each of them.
#[derive(Clone, Debug, Serialize)]
pub struct Spectrum {
    description: String,
    pub(crate) corners: Vec<Mode>,
}

impl Spectrum {
    /// From the eigenvalues of M and L, in pairs, and the step sizes that will be taken. Conserved modes, where M
    /// is zero, are left out. Each float may be off by a relative 1e-12.
    pub fn new(description: &str, eigenvalues: &[(f64, f64)], steps: &[f64]) -> Result<Self, Error> {
        let moving = || eigenvalues.iter().filter(|(mobility, _)| *mobility != 0.0);
        let modes = steps.iter().flat_map(|tau| moving().map(move |&(m, l)| Mode { n: -1.0 / (m * tau), l }));
        let digits = if eigenvalues.len() <= 1024 { 5 } else { 4 };
        let mut points = Vec::new();
        let mut covered = [[f64::NAN; 2]; 2];
        for Mode { n, l } in modes {
            if !(1e-100..1e100).contains(&n) || !(l == 0.0 || (1e-100..1e100).contains(&l)) {
                return Err(Error::new(format!("a mode has N = {n:e} and L = {l:e}")).with_hint(
                    "−1/(τM) must lie between 1e-100 and 1e100, and so must L unless it is zero",
                ));
            }
            let widened = |error: f64| [n, l].map(|x| [x * (1.0 - error), x * (1.0 + error)]);
            let is_inside =
                |(inner, outer): (&[f64; 2], [f64; 2])| outer[0] <= inner[0] && inner[1] <= outer[1];
            if !widened(2.0 * FLOAT_ERROR).iter().zip(covered).all(is_inside) {
                let sides = widened(FLOAT_ERROR).map(|[low, high]| {
                    [(low, Rounding::Down), (high, Rounding::Up)].map(|(end, outward)| {
                        Real::from_f64(end).unwrap_or_else(Real::zero).round_digits(digits, outward)
                    })
                });
                covered = sides.each_ref().map(|ends| ends.each_ref().map(Real::to_f64));
                let [n, l] = &sides;
                points.extend(n.iter().flat_map(|n| l.iter().map(|l| Mode { n: n.clone(), l: l.clone() })));
            }
        }
        match points.is_empty() {
            true => Err(Error::new("the problem has no mode that moves")),
            false => Ok(Self { description: description.to_owned(), corners: hull(points) }),
        }
    }

    /// The problem, in words.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The corners of the polygon.
    pub fn corners(&self) -> &[Mode] {
        &self.corners
    }
}

/// The corners of the convex hull, by Andrew's monotone chains.
fn hull(mut points: Vec<Mode>) -> Vec<Mode> {
    points.sort();
    let chain = |points: &mut dyn Iterator<Item = &Mode>| {
        let mut chain: Vec<Mode> = Vec::new();
        for next in points {
            while let [.., a, b] = &chain[..]
                && (&b.n - &a.n) * (&next.l - &a.l) <= (&b.l - &a.l) * (&next.n - &a.n)
            {
                chain.pop();
            }
            chain.push(next.clone());
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mode_is_inside_the_polygon_and_the_polygon_is_tight() {
        for count in [1, 2, 40, 1500] {
            let eigenvalues: Vec<_> =
                (0..=count).map(|k| (-f64::from(k * k), f64::from(k * k) / 100.0)).collect();
            let corners = Spectrum::new("", &eigenvalues, &[0.05]).unwrap().corners;
            let is_inside = |n: Real, l: Real| {
                let mut sides = corners.iter().zip(corners.iter().cycle().skip(1));
                sides.all(|(a, b)| (&b.n - &a.n) * (&l - &a.l) >= (&b.l - &a.l) * (&n - &a.n))
            };
            for k in (1..=i64::from(count)).rev().step_by(count as usize / 50 + 1) {
                assert!(is_inside(Real::ratio(20, k * k), Real::ratio(k * k, 100)));
                assert!(!is_inside(Real::ratio(1990, 100 * k * k), Real::ratio(k * k, 100)));
            }
        }
    }

    #[test]
    fn a_flow_that_is_no_gradient_flow_is_refused() {
        for pair in [(1.0, 1.0), (-1.0, -1.0), (0.0, 1.0), (f64::NAN, 1.0)] {
            assert!(Spectrum::new("", &[pair], &[1.0]).is_err());
        }
    }
}
