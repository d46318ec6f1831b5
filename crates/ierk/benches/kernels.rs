//! The inner kernels, each timed alone.

use divan::{Bencher, black_box};
use ierk_analysis::{Grid, OrderOptions, RangeOptions, Scan, Trees};
use ierk_exact::Real;
use ierk_flow::{Example, Scheme, Setup, Stepper};
use ierk_tableau::{Family, catalogue};

fn main() {
    divan::main();
}

fn family(name: &str) -> Family {
    catalogue::get(name).unwrap()
}

#[divan::bench(args = [10, 100, 1000])]
fn rational_sum(bencher: Bencher, digits: usize) {
    let fraction = |digit: &str| Real::from(1) / Real::from_decimal(&(digit.repeat(digits) + "1")).unwrap();
    let (left, right) = (fraction("7"), fraction("3"));
    bencher.bench_local(|| black_box(&left) + black_box(&right));
}

#[divan::bench(args = ["ierk2-2", "ierk4-a2"])]
fn read_tableau(name: &str) -> ierk_tableau::Tableau {
    family(name).tableau().unwrap()
}

#[divan::bench(args = [5, 8])]
fn two_coloured_trees(order: usize) -> Trees {
    Trees::new(2, false, order)
}

#[divan::bench(args = [5, 8])]
fn residuals(bencher: Bencher, max_order: usize) {
    let tableau = family("ierk4-a2").tableau().unwrap();
    let mut options = OrderOptions::within(Real::ratio(1, 1_000_000));
    options.max_order = Some(max_order);
    bencher.bench_local(|| ierk_analysis::order(black_box(&tableau), &options));
}

#[divan::bench(args = ["ierk2-2", "ierk3-2", "ierk4-a2"])]
fn energy_certificate(bencher: Bencher, name: &str) {
    let tableau = family(name).tableau().unwrap();
    bencher.bench_local(|| ierk_analysis::energy(black_box(&tableau), &Real::from(0)));
}

#[divan::bench(args = ["ierk3-1", "ierk2-1"])]
fn range(bencher: Bencher, name: &str) {
    let family = family(name);
    bencher.bench_local(|| ierk_analysis::range(black_box(&family), &RangeOptions::default()).unwrap());
}

#[divan::bench]
fn scan_ten_thousand_points(bencher: Bencher) {
    let grid = Grid::new("a55", Real::from(0), Real::from(2), 10_000).unwrap();
    let scan = Scan::new(&family("ierk3-1"), vec![grid]).unwrap();
    bencher.bench_local(|| scan.summary(|_| ()));
}

/// IERK3-2 computes four stages, so this holds the transforms of `eight_ffts`.
#[divan::bench(args = [256, 2560])]
fn time_step(bencher: Bencher, points: usize) {
    let mut setup = Setup::new(Example::Coarsening);
    setup.points = points;
    let (problem, scheme) = (setup.problem().unwrap(), Scheme::from_family(&family("ierk3-2")).unwrap());
    let mut stepper = Stepper::new(&problem, &scheme, 2.0).unwrap();
    bencher.bench_local(|| stepper.step(0.01).unwrap());
}

#[divan::bench(args = [256, 2560])]
fn eight_ffts(bencher: Bencher, points: usize) {
    let mut planner = realfft::RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(points), planner.plan_fft_inverse(points));
    let (mut values, mut spectrum) = (forward.make_input_vec(), forward.make_output_vec());
    let (mut scratch, mut inverse_scratch) = (forward.make_scratch_vec(), inverse.make_scratch_vec());
    bencher.bench_local(|| {
        for _ in 0..4 {
            forward.process_with_scratch(&mut values, &mut spectrum, &mut scratch).unwrap();
            inverse.process_with_scratch(&mut spectrum, &mut values, &mut inverse_scratch).unwrap();
        }
    });
}
