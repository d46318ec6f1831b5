//! From a κ to a checked certificate.

use super::face::Face;
use super::paper::papers_certificate;
use super::programme::{Cover, Programme, expanded};
use super::to_places;
use crate::check::check_certificate;
use crate::flows::{Flows, Mode};
use crate::form::Form;
use crate::sdp::{Separation, least_eigenvalue, separate};
use crate::{Certificate, Matrix, matrix};
use ierk_exact::{Real, Ring};
use std::cell::OnceCell;

/// What is known of a certificate at one κ.
pub(crate) enum Lead {
    /// Coordinates with a margin, still to be rounded.
    Floats(Vec<f64>),
    Checked(Box<Certificate>),
}

/// Finds certificates for one method.
pub(crate) struct Finder<'a> {
    pub(crate) form: Form,
    flows: &'a Flows,
    /// The stages on which the end depends. The others would leave the programme no interior.
    live: Vec<usize>,
    reduced: Form,
    floats: Form<f64>,
    normalised: Flows<f64>,
    /// The modes that the programme holds. One joins when a solution fails on it.
    active: Vec<Mode<f64>>,
    /// Sought only once the programme has shown no interior.
    face: OnceCell<Option<Face>>,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(form: Form, flows: &'a Flows) -> Self {
        let (live, normalised) = (form.live_stages(), flows.normalised());
        let reduced = form.select(&live);
        let modes = normalised.modes.as_deref().unwrap_or_default();
        let active = modes.iter().step_by(modes.len() / 4 + 1).cloned().collect();
        Self {
            floats: reduced.floats(),
            form,
            flows,
            live,
            reduced,
            normalised,
            active,
            face: OnceCell::new(),
        }
    }

    fn face(&self) -> Option<&Face> {
        self.face.get()?.as_ref()
    }

    /// Whether there is a face that the programme has not used so far.
    fn finds_face(&self) -> bool {
        let programme = self.programme(&Real::zero(), &[]);
        let certificate =
            |coordinates: &[Real]| programme.certificate(&self.reduced, Real::zero(), coordinates);
        let find = || Face::of(&self.reduced, programme.multiplier_dimension(), certificate);
        let moves = !self.reduced.abscissae().iter().all(Ring::is_zero);
        moves
            && self.flows.modes.is_none()
            && self.face.get().is_none()
            && self.face.get_or_init(find).is_some()
    }

    fn programme<'b>(&'b self, kappa: &Real, modes: &'b [Mode<f64>]) -> Programme<'b> {
        Programme {
            form: &self.floats,
            curvature: &self.normalised.curvature,
            cover: if self.flows.modes.is_some() {
                Cover::Modes(modes)
            } else {
                self.face().map_or(Cover::All, Cover::Face)
            },
            kappa: (kappa / self.flows.curvature.lipschitz()).to_f64(),
        }
    }

    /// The least eigenvalue of each block, with every mode in its place at the front.
    fn margins(&self, kappa: &Real, coordinates: &[f64]) -> Vec<f64> {
        let modes = self.normalised.modes.as_deref().unwrap_or_default();
        self.programme(kappa, modes).blocks(coordinates).iter().map(least_eigenvalue).collect()
    }

    pub(crate) fn lead(&mut self, kappa: &Real) -> Option<Lead> {
        if self.reduced.drifts() {
            return None;
        }
        loop {
            let (found, inside) = match separate(&self.programme(kappa, &self.active).basis()) {
                Separation::Inside(found) => (found, true),
                Separation::Edge(_) if self.finds_face() => continue,
                Separation::Edge(found) => (found, false),
                Separation::Outside(_) => return None,
            };
            let coordinates: Vec<f64> = found.iter().map(|x| x / found[0]).collect();
            if !inside {
                return self.on_edge(kappa, &coordinates).map(|proof| Lead::Checked(Box::new(proof)));
            }
            let margins = self.normalised.modes.iter().flatten().zip(self.margins(kappa, &coordinates));
            let failed = margins.filter(|(mode, margin)| *margin <= 0.0 && !self.active.contains(mode));
            match failed.min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((worst, _)) => self.active.push(worst.clone()),
                None => return Some(Lead::Floats(coordinates)),
            }
        }
    }

    /// The certificate of a lead, with as few decimals as its margin allows.
    pub(crate) fn certificate(&self, kappa: &Real, lead: &Lead) -> Option<Certificate> {
        match lead {
            Lead::Checked(proof) => Some((**proof).clone()),
            Lead::Floats(coordinates) => self.first_checked(
                kappa,
                (0..17).map(|places| coordinates.iter().map(|&x| to_places(x, places)).collect()),
            ),
        }
    }

    /// Without a margin rounding must hit the solution: try the paper's, and then the simplest fractions nearby.
    fn on_edge(&self, kappa: &Real, coordinates: &[f64]) -> Option<Certificate> {
        let papers = papers_certificate(&self.reduced, kappa.clone(), self.flows.modes.is_some());
        let simplest = |places: i32| {
            let radius = Real::one() / Real::from(10).power(places as u32);
            let near = coordinates.iter().map(|&x| to_places(x, places + 2));
            near.map(|x| Real::simplest_between(&(&x - &radius), &(&x + &radius))).collect()
        };
        papers.and_then(|proof| self.checked(proof)).or_else(|| {
            let is_usable = coordinates.iter().all(|x| x.abs() < 1e6);
            self.first_checked(kappa, (1..7).filter(|_| is_usable).map(simplest))
        })
    }

    fn first_checked(
        &self,
        kappa: &Real,
        candidates: impl Iterator<Item = Vec<Real>>,
    ) -> Option<Certificate> {
        let looks_right = |coordinates: &Vec<Real>| {
            let floats: Vec<f64> = coordinates.iter().map(Real::to_f64).collect();
            self.margins(kappa, &floats).iter().all(|&margin| margin > -1e-13)
        };
        let unit = self.flows.curvature.lipschitz();
        candidates.filter(looks_right).take(4).find_map(|coordinates| {
            let coordinates =
                self.face().map(|face| expanded(&coordinates, &face.basis)).unwrap_or(coordinates);
            let mut proof =
                self.programme(kappa, &[]).certificate(&self.reduced, kappa.clone(), &coordinates);
            proof.reserve.iter_mut().flatten().flatten().for_each(|entry| *entry = &*entry * &unit);
            self.checked(proof)
        })
    }

    /// The certificate with zeros for the stages that were left out, if it passes.
    fn checked(&self, reduced: Certificate) -> Option<Certificate> {
        let padded = |block: &Matrix, first: usize| {
            let place = |i: usize| Some(self.live.binary_search(&(i + first)).ok()? - first);
            let size = self.form.end() + 1 - first;
            matrix(size, size, |i, j| {
                place(i).zip(place(j)).map_or_else(Real::zero, |(i, j)| block[i][j].clone())
            })
        };
        let proof = Certificate {
            multiplier: padded(&reduced.multiplier, 1),
            weights: padded(&reduced.weights, 0),
            reserve: reduced.reserve.map(|reserve| padded(&reserve, 1)),
            kappa: reduced.kappa,
        };
        check_certificate(&self.form, &proof, self.flows).is_ok().then_some(proof)
    }
}
