//! A cylindrical decomposition of the plane: the x axis is cut wherever the curves above it change their
//! arrangement, so that one vertical line stands for each cell.

use super::line::Line;
use super::system::{Parametric, System, too_large};
use crate::Error;
use crate::characteristic::characteristic;
use ierk_exact::{Point, Poly, Ring};

pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;

/// A limit on a curve's degree times one less than its degree in y, which is about the degree of its discriminant.
const MAX_CURVE_SIZE: usize = 56;

/// Curves with no common part, and the polynomials in x at whose roots their arrangement can change.
#[derive(Clone, Default)]
pub(super) struct Arrangement {
    pub(super) curves: Vec<Poly>,
    pub(super) cuts: Vec<Poly>,
    /// Those of the cuts that mark where one curve turns back or is singular.
    discriminants: Vec<Poly>,
}

/// The part of `curve` on which `other` vanishes throughout, and a polynomial in x for where it meets the rest.
pub(super) fn intersect(curve: &Poly, other: &Poly) -> (Poly, Poly) {
    let shared = curve.gcd(other);
    let rest = curve.divided(&shared);
    let meeting = match (rest.top(), other.top()) {
        (Some(Y), Some(Y)) => rest.resultant(other, Y),
        (Some(Y), _) => other.clone(),
        _ => Poly::one(),
    };
    (shared, meeting)
}

impl Arrangement {
    pub(super) fn new(system: &System) -> Result<Self, Error> {
        let size = |curve: &Poly| curve.total_degree() * (curve.degree(Y).max(1) - 1);
        if let Some(curve) =
            Poly::coprime_basis(system.critical().cloned()).iter().find(|curve| size(curve) > MAX_CURVE_SIZE)
        {
            let (total, second) = (curve.total_degree(), curve.degree(Y));
            return Err(too_large(format!(
                "a boundary curve has degree {total}, and {second} in the second parameter, which is past the limit"
            )));
        }
        let mut arrangement = Self::default().with(system.critical());
        for matrix in &system.matrices {
            arrangement.follow_degenerate_curves(matrix);
            // A smaller minor that divides the determinant marks a block, whose boundary has a simpler formula.
            let split = |curve: Poly, minor: &Poly| [curve.divided(&curve.gcd(minor)), curve.gcd(minor)];
            for minor in matrix.minors() {
                let parts = arrangement.curves.drain(..).flat_map(|curve| split(curve, minor));
                arrangement.curves = parts.filter(|part| part.top().is_some()).collect();
            }
        }
        Ok(arrangement)
    }

    /// The arrangement with more curves.
    pub(super) fn with<'a>(&self, polys: impl IntoIterator<Item = &'a Poly>) -> Self {
        let basis = Poly::coprime_basis(polys.into_iter().cloned().chain(self.curves.clone()));
        let (curves, mut cuts): (Vec<Poly>, Vec<Poly>) =
            basis.into_iter().partition(|poly| poly.top() == Some(Y));
        cuts.extend(self.cuts.iter().cloned());
        let mut discriminants = self.discriminants.clone();
        for (index, curve) in curves.iter().enumerate() {
            let is_new = !self.curves.contains(curve);
            if is_new {
                let discriminant = curve.resultant(&curve.derivative(Y), Y);
                cuts.extend([curve.leading(Y).clone(), discriminant.clone()]);
                discriminants.push(discriminant);
            }
            let others = curves[..index].iter().filter(|other| is_new || !self.curves.contains(other));
            cuts.extend(others.map(|other| curve.resultant(other, Y)));
        }
        Self { curves, cuts, discriminants }
    }

    /// Along a simple factor of the determinant the verdict is that of the neighbouring cells. Along any other curve
    /// it can change wherever a coefficient of the characteristic polynomial vanishes.
    fn follow_degenerate_curves(&mut self, matrix: &Parametric) {
        let minor = matrix.last_minor().cloned().unwrap_or_else(Poly::one);
        let degenerate = match matrix.obstacle() {
            Some(obstacle) => obstacle.times(&minor),
            None => minor.gcd(&minor.derivative(Y)),
        };
        if degenerate.top() == Some(Y) {
            let curve = degenerate.square_free();
            self.cuts.extend(
                characteristic(&matrix.matrix).iter().map(|coefficient| intersect(&curve, coefficient).1),
            );
        }
    }

    /// Whether all that happens above this x is that one smooth curve turns back. Every admissible point there then
    /// has admissible neighbours on one side, so there is none when both sides are empty.
    pub(super) fn only_turns_at(&self, base: &Point) -> bool {
        let vanishing: Vec<&Poly> = self.cuts.iter().filter(|cut| base.sign(cut).is_eq()).collect();
        matches!(vanishing[..], [cut] if self.discriminants.contains(cut) && base.sign(&cut.derivative(X)).is_ne())
    }

    /// The x axis, cut into cells.
    pub(super) fn axis(&self) -> Line {
        Line::new(&Point::default(), &Poly::coprime_basis(self.cuts.iter().cloned()))
    }

    /// The vertical line above a point of the axis, and which of its cells are admissible.
    pub(super) fn fibre(&self, system: &System, base: &Point, extra: &[Poly]) -> (Line, Vec<bool>) {
        // Where a determinant vanishes on the whole line, smaller minors take over.
        let vanishes = |poly: &Poly| poly.coefficients(Y).iter().all(|inner| base.sign(inner).is_eq());
        let collapsed = system
            .matrices
            .iter()
            .filter(|matrix| matrix.last_minor().into_iter().chain(matrix.obstacle()).any(vanishes));
        let substitutes: Vec<Poly> = collapsed.flat_map(|matrix| characteristic(&matrix.matrix)).collect();
        let line = Line::new(base, self.curves.iter().chain(extra).chain(&substitutes));
        let admissible = line.0.iter().map(|point| system.admits(point)).collect();
        (line, admissible)
    }
}
