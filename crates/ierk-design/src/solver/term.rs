//! The pieces of a merit function, each a convex function of one output of a tape.

/// A constraint, a cost, or both: `slope·y` plus a spring that pulls `y` into `low..=high`.
///
/// The spring's rest position moves with its multiplier (the augmented Lagrangian of Hestenes, Powell and
/// Rockafellar), so that it holds exactly at a finite stiffness. A spring whose force is limited to `w` ends up as the
/// cost `w·|y − low|`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) output: usize,
    low: f64,
    high: f64,
    slope: f64,
    limit: f64,
    stiffness: f64,
    multiplier: f64,
    /// Whether the multiplier moves. If not, the term is a plain square.
    adapts: bool,
}

/// A term's derivative near some value of its output: `force + curvature·change`.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) force: f64,
    pub(super) curvature: f64,
}

impl Term {
    /// The constraint `low ≤ y ≤ high`.
    pub(crate) fn within(output: usize, low: f64, high: f64, stiffness: f64) -> Self {
        Self { output, low, high, slope: 0.0, limit: f64::INFINITY, stiffness, multiplier: 0.0, adapts: true }
    }

    /// The constraint `y = target`.
    pub(crate) fn equal(output: usize, target: f64, stiffness: f64) -> Self {
        Self::within(output, target, target, stiffness)
    }

    /// The cost `weight·y`.
    pub(crate) fn linear(output: usize, weight: f64) -> Self {
        Self { slope: weight, adapts: false, ..Self::within(output, f64::NEG_INFINITY, f64::INFINITY, 1.0) }
    }

    /// The cost `weight·|y − target|`.
    pub(crate) fn absolute(output: usize, target: f64, weight: f64, stiffness: f64) -> Self {
        Self { limit: weight, ..Self::equal(output, target, stiffness) }
    }

    /// The cost `weight·(y − target)²/2`.
    pub(crate) fn square(output: usize, target: f64, weight: f64) -> Self {
        Self { adapts: false, ..Self::equal(output, target, weight) }
    }

    pub(super) fn is_constraint(&self) -> bool {
        self.adapts && self.limit == f64::INFINITY
    }

    /// The constraint alone, as a square for least squares.
    pub(super) fn as_residual(&self) -> Option<Self> {
        // Bounds are on quantities of size 1, and order conditions on much smaller ones.
        let stiffness = if self.low == self.high { 1.0 } else { 0.01 };
        self.is_constraint().then_some(Self { stiffness, multiplier: 0.0, adapts: false, ..*self })
    }

    pub(super) fn violation(&self, y: f64) -> f64 {
        self.excess(y).abs()
    }

    fn excess(&self, y: f64) -> f64 {
        y - y.clamp(self.low, self.high)
    }

    fn stretch(&self, y: f64) -> f64 {
        self.excess(y + self.multiplier / self.stiffness)
    }

    pub(super) fn value(&self, y: f64) -> f64 {
        let stretch = self.stretch(y).abs();
        let force = (self.stiffness * stretch).min(self.limit);
        self.slope * y + force * (stretch - 0.5 * force / self.stiffness)
    }

    pub(super) fn local(&self, y: f64) -> Local {
        let pull = self.stiffness * self.stretch(y);
        let elastic = (pull != 0.0 || self.low == self.high) && pull.abs() < self.limit;
        Local {
            force: self.slope + pull.clamp(-self.limit, self.limit),
            curvature: if elastic { self.stiffness } else { 0.0 },
        }
    }

    /// For a term that is linear at `from`: the quadratic piece met on the way `to` another value, continued back.
    pub(super) fn piece_entered(&self, from: f64, to: f64) -> Option<Local> {
        if self.local(from).force == self.local(to).force {
            return None;
        }
        let side = if self.stretch(from) == 0.0 { self.stretch(to) } else { self.stretch(from) };
        let bound = if side > 0.0 { self.high } else { self.low };
        Some(Local {
            force: self.slope + self.multiplier + self.stiffness * (from - bound),
            curvature: self.stiffness,
        })
    }

    /// Moves the multiplier to the present force, stiffens the spring, and returns how far the rest position moved.
    pub(super) fn adapt(&mut self, y: f64, stiffening: f64) -> f64 {
        if !self.adapts {
            return 0.0;
        }
        let previous = self.multiplier;
        self.multiplier = self.local(y).force - self.slope;
        let moved = (self.multiplier - previous).abs() / self.stiffness;
        self.stiffness = (self.stiffness * stiffening).min(MAX_STIFFNESS);
        moved
    }
}

/// Beyond this, rounding errors in the springs would hide the curvature of the costs.
pub(super) const MAX_STIFFNESS: f64 = 1e10;
