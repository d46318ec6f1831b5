//! Embedded weights, for an error estimate.
//!
//! Both parts get the weights b − δ with one δ, so the estimate is τ·Σ δ_j u′(U_j) whatever the splitting. The order
//! conditions are linear in δ, and so is boundedness on stiff modes. What freedom they leave goes to the measures of
//! Kennedy and Carpenter (Additive Runge-Kutta schemes for convection-diffusion-reaction equations, 2003).

mod choice;
mod lattice;
mod space;
mod stiff;

use ierk_analysis::{OrderOptions, OrderReport, tolerance_for};
use ierk_exact::{Real, Ring};
use ierk_family::{Family, Part, Role, Tableau};
use serde::Serialize;

use crate::Error;
use crate::verify::as_file;
use choice::Errors;
use space::Space;
use stiff::Stiff;

const MAX_STAGES: usize = 32;
const MAX_ORDER: usize = 6;

/// What [`embed`] aims at.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EmbedOptions {
    /// The order of the weights. The default is the highest that exists below the method's own.
    pub order: Option<usize>,
    /// The largest residual that counts as zero, in place of the file's or the default.
    pub tolerance: Option<Real>,
}

/// The result of [`embed`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Embedding {
    /// The method's name.
    pub name: String,
    /// The method's own order.
    pub order: usize,
    /// The order that was asked for, or else the first that was tried.
    pub wanted_order: usize,
    /// The residual that counts as zero, where the method has its order only within one.
    pub tolerance: Option<f64>,
    /// Whether the method came with embedded weights.
    pub replaces: bool,
    /// The weights, unless there are none.
    pub embedded: Option<Embedded>,
}

/// A method with embedded weights of some order q, and the quality of their estimate. Norms are those of the error
/// norm, and B, C and E are best near 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Embedded {
    /// The method, with the weights and their order.
    #[serde(rename = "tableau", serialize_with = "as_file")]
    pub family: Family,
    /// The order q.
    pub order: usize,
    /// The norm of the weights' error terms of order q + 1, which are the estimate's leading terms.
    pub error_norm: f64,
    /// The norm of their error terms of order q + 2, over that.
    pub b: f64,
    /// The norm of the estimate's terms of order q + 2, over that.
    pub c: f64,
    /// The method's own error norm, over that.
    pub e: f64,
    /// Whether the estimate stays bounded on u′ = λu as λτ → −∞ in the implicit part. `None` without such a part.
    pub bounded: Option<bool>,
    /// The limit of the estimate there, for u = 1.
    pub stiff_estimate: Option<f64>,
}

/// Gives a method embedded weights. Their order is verified as `check` verifies it.
///
/// ```
/// use ierk_design::{EmbedOptions, embed};
/// let result = embed(&ierk_tableau::catalogue::get("ars443").unwrap(), &EmbedOptions::default())?;
/// let weights = result.embedded.unwrap();
/// assert_eq!((weights.order, weights.bounded), (2, Some(true)));
/// # Ok::<(), ierk_design::Error>(())
/// ```
pub fn embed(family: &Family, options: &EmbedOptions) -> Result<Embedding, Error> {
    if family.stages() > MAX_STAGES {
        return Err(Error::Request(format!("embedded weights are found for at most {MAX_STAGES} stages")));
    }
    let written = family.tableau()?;
    let tolerance = tolerance_for(family, &written, options.tolerance.as_ref())?;
    let tableau = changed(&written, |part| part.b_embedded = None);
    let own = orders(&tableau, &tolerance, MAX_ORDER + 1);
    let order = own.attained;
    if let Some(asked) = options.order.filter(|asked| !(1..order).contains(asked)) {
        return Err(Error::Request(format!(
            "embedded weights cannot have order {asked}: it must be from 1 to {MAX_ORDER}, and below the method's {order}"
        )));
    }
    let wanted_order = options.order.unwrap_or(order.saturating_sub(1));
    let tolerance = if own.exact < order { tolerance } else { Real::zero() };
    let task = Task { family, tableau: &tableau, order, tolerance: &tolerance };
    let embedded = (options.order.unwrap_or(1)..=wanted_order).rev().find_map(|lower| task.weights(lower));
    Ok(Embedding {
        name: family.name().to_owned(),
        order,
        wanted_order,
        tolerance: (own.exact < order).then(|| tolerance.to_f64()),
        replaces: written != tableau,
        embedded,
    })
}

fn orders(tableau: &Tableau, tolerance: &Real, highest: usize) -> OrderReport {
    let mut options = OrderOptions::within(tolerance.clone());
    options.max_order = Some(highest);
    ierk_analysis::order(tableau, &options)
}

/// The tableau, with the same change to the weights of each part.
fn changed(tableau: &Tableau, change: impl Fn(&mut Part)) -> Tableau {
    let [implicit, explicit] = [Role::Implicit, Role::Explicit].map(|role| {
        let mut part = tableau.part(role)?.clone();
        change(&mut part);
        Some(part)
    });
    Tableau::new(implicit, explicit).expect("the parts keep their sizes")
}

struct Task<'a> {
    family: &'a Family,
    tableau: &'a Tableau,
    order: usize,
    /// Zero for a method whose order is exact.
    tolerance: &'a Real,
}

impl Task<'_> {
    /// Weights of this order, and of no higher one. They are bounded on stiff modes if any are.
    fn weights(&self, order: usize) -> Option<Embedded> {
        let errors = Errors::new(self.tableau, self.order, order);
        let stiff = self.tableau.part(Role::Implicit).map(Stiff::new);
        let any = Space::of_order(self.tableau, order, self.tolerance);
        let bounded = stiff.as_ref().map(|stiff| (any.clone().annihilating(&stiff.growing), Some(stiff)));
        // If no vector of a basis serves, no member does. So that answer does not rest on the floats' choice.
        let mut candidates = bounded.into_iter().chain([(any, None)]).flat_map(|(space, limit)| {
            let space = space.shortened(self.tableau);
            errors
                .best_difference(&space, limit)
                .into_iter()
                .chain(space.basis)
                .map(move |member| (member, limit))
        });
        candidates.find_map(|(difference, limit)| {
            let less = |weights: &[Real]| weights.iter().zip(&difference).map(|(x, y)| x - y).collect();
            let found =
                orders(&changed(self.tableau, |part| part.b = less(&part.b)), self.tolerance, order + 1);
            let family =
                self.family_of(&changed(self.tableau, |part| part.b_embedded = Some(less(&part.b))), order);
            let floats: Vec<f64> = difference.iter().map(Real::to_f64).collect();
            let [error_norm, b, c, e] = errors.measures(&floats);
            let bounded = stiff.as_ref().map(|_| limit.is_some());
            let stiff_estimate = limit.map(|limit| f64::dot(&limit.estimate, &floats));
            let embedded = Embedded { family, order, error_norm, b, c, e, bounded, stiff_estimate };
            (found.attained == order).then_some(embedded)
        })
    }

    fn family_of(&self, tableau: &Tableau, order: usize) -> Family {
        let mut family = Family::from_tableau(self.family.name(), tableau)
            .with_order(self.family.order().unwrap_or(self.order))
            .with_embedded_order(order);
        if !self.tolerance.is_zero() {
            family = family.with_tolerance(self.tolerance.clone());
        }
        type Setter = fn(Family, &str) -> Family;
        let texts: [(_, Setter); 3] = [
            (self.family.source(), Family::with_source),
            (self.family.note(), Family::with_note),
            (self.family.command(), Family::with_command),
        ];
        texts.into_iter().fold(family, |family, (text, with)| match text {
            Some(text) => with(family, text),
            None => family,
        })
    }
}
