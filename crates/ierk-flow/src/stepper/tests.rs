//! Ties the stepper to the energy theorem and to closed forms.

use std::f64::consts::TAU;

use ierk_tableau::{Part, Tableau};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Equation, GradientFlow, Grid, PhaseField, Problem, Scheme, Stepper};

type Matrix = Vec<Vec<f64>>;

const POINTS: usize = 16;

fn matrix(size: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    matrix(a.len(), |i, j| (0..a.len()).map(|k| a[i][k] * b[k][j]).sum())
}

/// The lower triangular D whose symmetric part is `R Rᵀ + shift·I`.
fn semidefinite(size: usize, root: &[f64], shift: f64) -> Matrix {
    let gram = |i: usize, j: usize| (0..size).map(|k| root[i * size + k] * root[j * size + k]).sum::<f64>();
    matrix(size, |i, j| if i == j { gram(i, i) + shift } else { f64::from(i > j) * 2.0 * gram(i, j) })
}

/// The method with these differentiation matrices: `A_E = E D_E⁻¹`, `A_I = A_E (D_EI + E − I/2) E⁻¹`.
fn method_with(d_e: &Matrix, d_ei: &Matrix) -> Scheme {
    let size = d_e.len();
    let mut a_e = matrix(size, |_, _| 0.0);
    for (i, j) in (0..size).flat_map(|i| (0..=i).rev().map(move |j| (i, j))) {
        a_e[i][j] = (1.0 - (j + 1..=i).map(|k| a_e[i][k] * d_e[k][j]).sum::<f64>()) / d_e[j][j];
    }
    let shifted = matrix(size, |i, j| d_ei[i][j] + f64::from(i >= j) - f64::from(i == j) / 2.0);
    let a_i =
        product(&product(&a_e, &shifted), &matrix(size, |i, j| f64::from(i == j) - f64::from(i == j + 1)));
    let first_column = |i: usize| a_e[i].iter().sum::<f64>() - a_i[i].iter().sum::<f64>();
    let implicit = (0..size).map(|i| [vec![first_column(i)], a_i[i].clone()].concat());
    let part = |rows: Matrix| Some(Part::from_rows([vec![vec![]], rows].concat()));
    Scheme::new("random", &Tableau::new(part(implicit.collect()), part(a_e.clone())).unwrap()).unwrap()
}

/// `∫ u · S v` for the operator with this symbol, by sums that share no code with the stepper.
fn inner(u: &[f64], v: &[f64], symbol: impl Fn(f64) -> f64) -> f64 {
    let mode = |k: usize| {
        let sum = |w: &[f64], wave: fn(f64) -> f64| -> f64 {
            w.iter().enumerate().map(|(j, w)| w * wave(TAU * (j * k) as f64 / POINTS as f64)).sum()
        };
        symbol(k.min(POINTS - k) as f64)
            * (sum(u, f64::cos) * sum(v, f64::cos) + sum(u, f64::sin) * sum(v, f64::sin))
    };
    (0..POINTS).map(mode).sum::<f64>() * TAU / (POINTS * POINTS) as f64
}

fn problem(flow: PhaseField, data: &[f64]) -> Problem {
    let index = |x: f64| (x / TAU * data.len() as f64).round() as usize;
    Problem::new(flow, Grid::new(0.0, TAU, data.len()).unwrap(), |x| data[index(x)]).unwrap()
}

fn stable_matrices() -> impl Strategy<Value = (Matrix, Matrix)> {
    let root = || prop::collection::vec(-0.7..0.7, 25);
    (1..=5usize, root(), root())
        .prop_map(|(size, a, b)| (semidefinite(size, &a, 0.5), semidefinite(size, &b, 0.0)))
}

fn flows() -> impl Strategy<Value = PhaseField> {
    let equations = prop::sample::select(vec![Equation::CahnHilliard, Equation::AllenCahn]);
    (equations, 0.05..0.5).prop_map(|(equation, epsilon)| PhaseField::new(equation, epsilon))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_energy_inequality_holds_at_every_stage(
        (d_e, d_ei) in stable_matrices(),
        flow in flows(),
        data in prop::collection::vec(-1.5..1.5, POINTS),
        exponent in -3.0..=3.0,
    ) {
        let (scheme, problem, tau) = (method_with(&d_e, &d_ei), problem(flow, &data), 10f64.powf(exponent));
        // κ must be twice the Lipschitz constant of u − u³ over the values that the step reaches.
        let (kappa, stages, reported) = (1..30).map(|k| f64::from(1 << k)).find_map(|kappa| {
            let mut stepper = Stepper::new(&problem, &scheme, kappa).unwrap();
            let mut stages = vec![data.clone()];
            stepper.step_observed(tau, tau, |values| stages.push(values.to_vec()));
            let large_enough = stages.iter().flatten().all(|u| kappa >= 2.0 * (3.0 * u * u - 1.0));
            large_enough.then(|| (kappa, stages, stepper.stage_energies().to_vec()))
        }).unwrap();

        let energy = |u: &[f64]| {
            let potential: f64 = u.iter().map(|u| (u * u - 1.0).powi(2) / 4.0).sum();
            inner(u, u, |k| flow.stiffness(k)) / 2.0 + potential * TAU / POINTS as f64
        };
        let change = |k: usize| stages[k + 1].iter().zip(&stages[k]).map(|(new, old)| new - old).collect::<Vec<_>>();
        let inverse_mobility = |k: f64| if flow.mobility(k) == 0.0 { 0.0 } else { 1.0 / flow.mobility(k) };
        let mut bound = 0.0;
        for k in 0..d_e.len() {
            for l in 0..=k {
                let symbol = |w| d_e[k][l] * inverse_mobility(w) / tau - d_ei[k][l] * (flow.stiffness(w) + kappa);
                bound += inner(&change(k), &change(l), symbol);
            }
            prop_assert!((reported[k] - energy(&stages[k + 1])).abs() < 1e-10);
            prop_assert!(bound <= 1e-10 && reported[k] - energy(&data) <= bound + 1e-10);
        }
    }

    #[test]
    fn cahn_hilliard_conserves_mass_with_varying_steps(
        (d_e, d_ei) in stable_matrices(),
        data in prop::collection::vec(-1.0..1.0, 5..40),
        taus in prop::collection::vec(1e-3..10.0, 5),
    ) {
        let (scheme, problem) = (method_with(&d_e, &d_ei), problem(PhaseField::new(Equation::CahnHilliard, 0.2), &data));
        let mut stepper = Stepper::new(&problem, &scheme, 20.0).unwrap();
        taus.into_iter().for_each(|tau| stepper.step(tau).unwrap());
        prop_assert!(stepper.solution() != data);
        prop_assert!((stepper.solution().iter().sum::<f64>() - data.iter().sum::<f64>()).abs() < 1e-12);
    }

    #[test]
    fn a_steady_state_stays_put((d_e, d_ei) in stable_matrices(), flow in flows(), tau in 1e-3..1e3) {
        // Values ±a that alternate are steady when ε²k² + a² = 1 for the highest wavenumber, here 1.
        let amplitude = (1.0 - flow.stiffness(1.0)).sqrt();
        let scheme = method_with(&d_e, &d_ei);
        for data in [vec![amplitude, -amplitude], vec![1.0; POINTS]] {
            let problem = problem(flow, &data);
            let mut stepper = Stepper::new(&problem, &scheme, 4.0).unwrap();
            (0..3).for_each(|_| stepper.step(tau).unwrap());
            prop_assert!(stepper.solution().iter().zip(&data).all(|(u, steady)| (u - steady).abs() < 1e-10));
        }
    }
}

/// An implicit first stage, weights that are no row, unequal abscissae and steps of two sizes.
#[test]
fn a_general_pair_has_its_order_on_a_closed_form() {
    let gamma = 1.0 - 0.5f64.sqrt();
    let part = |rows: Matrix| {
        let mut part = Part::from_rows(rows);
        part.b = vec![0.5, 0.5];
        Some(part)
    };
    let tableau =
        Tableau::new(part(vec![vec![gamma], vec![1.0 - 2.0 * gamma, gamma]]), part(vec![vec![], vec![1.0]]));
    let scheme = Scheme::new("SSP2(2,2,2)", &tableau.unwrap()).unwrap();
    let problem = problem(PhaseField::new(Equation::AllenCahn, 0.1), &[0.5; 4]);
    let error = |pairs: u32| {
        let mut stepper = Stepper::new(&problem, &scheme, 1.0).unwrap();
        for share in [0.25, 0.75].repeat(pairs as usize) {
            stepper.step(share / f64::from(pairs)).unwrap();
        }
        // u' = u − u³ from 1/2.
        stepper.solution()[0] - (1.0 + 3.0 * (-2.0 * stepper.time()).exp()).powf(-0.5)
    };
    let order = (error(200) / error(400)).log2();
    assert!((order - 2.0).abs() < 0.02, "{order}");
    assert_eq!(scheme.implicit_solves(), 2);
}

#[test]
fn a_step_allocates_nothing_even_when_its_size_changes() {
    let scheme = Scheme::from_family(&ierk_tableau::catalogue::get("ierk3-2").unwrap()).unwrap();
    // A prime number of points takes another FFT algorithm.
    for (points, forced) in [(256, false), (256, true), (101, false)] {
        let grid = Grid::new(0.0, TAU, points).unwrap();
        let problem = Problem::new(PhaseField::new(Equation::CahnHilliard, 0.2), grid, f64::sin).unwrap();
        let problem = if forced { problem.forced() } else { problem };
        let mut stepper = Stepper::new(&problem, &scheme, 2.0).unwrap();
        let steps = || [0.1, 0.1, 0.01].into_iter().for_each(|tau| stepper.step(tau).unwrap());
        assert_eq!(allocation_counter::measure(steps).count_total, 0, "{points} points");
    }
}
