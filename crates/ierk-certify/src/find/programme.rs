//! Certificates as a linear space: free coordinates in, the matrices that must be definite out.

use super::face::{Face, combined};
use crate::check::Terms;
use crate::flows::{Curvature, Mode};
use crate::form::Form;
use crate::sdp::Blocks;
use crate::{Certificate, Matrix, matrix};
use ierk_exact::Field;
use nalgebra::DMatrix;

/// Which flows a programme covers.
#[derive(Clone, Copy)]
pub(super) enum Cover<'a> {
    All,
    /// All flows, with Y confined to a face.
    Face(&'a Face),
    /// Those with a linear G, for which there are no weights and no d.
    Linear,
    Modes(&'a [Mode<f64>]),
}

/// The programme of one method at one κ, in units of ℓ.
pub(super) struct Programme<'a> {
    pub(super) form: &'a Form<f64>,
    pub(super) curvature: &'a Curvature<f64>,
    pub(super) cover: Cover<'a>,
    pub(super) kappa: f64,
}

pub(super) fn dense(rows: &Matrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(rows.len(), rows.len(), |i, j| rows[i][j])
}

/// The full coordinates of a point on a face with this basis.
pub(super) fn expanded<T: Field>(coordinates: &[T], basis: &Matrix<T>) -> Vec<T> {
    [combined(coordinates, basis), coordinates[basis.len()..].to_vec()].concat()
}

impl Programme<'_> {
    /// The number of coordinates that give Y, which come first.
    pub(super) fn multiplier_dimension(&self) -> usize {
        1 + self.form.end() * (self.form.end() - 1)
    }

    fn dimension(&self) -> usize {
        let (m, multiplier) = (self.form.end(), self.multiplier_dimension());
        match self.cover {
            Cover::Linear => multiplier,
            Cover::All => multiplier + m * m,
            Cover::Face(face) => face.basis.len() + m * m,
            Cover::Modes(_) => multiplier + m * m + m * (m + 1) / 2,
        }
    }

    /// The certificate with these coordinates. The first is the size of the flow and of Yᵀc, which is 1 in a proof.
    /// One row of Y and the weights out of stage 0 follow from the rest, so the equations hold by construction.
    pub(super) fn certificate<T: Field>(
        &self,
        form: &Form<T>,
        kappa: T,
        coordinates: &[T],
    ) -> Certificate<T> {
        let (m, c, floats) = (form.end(), form.abscissae(), self.form.abscissae());
        let mut free = coordinates.iter().cloned();
        let mut next = || free.next().unwrap_or_else(T::zero);
        let size = next();
        let at_end = |stage: usize| if stage == m { size.clone() } else { T::zero() };

        // The last abscissa is usually 1, which keeps fractions short.
        let largest = floats.iter().fold(0.0, |largest, c| c.abs().max(largest));
        let bound = (0..m).rfind(|&k| floats[k].abs() >= largest / 4.0).unwrap_or(m - 1);
        let mut multiplier = matrix(m, m, |_, _| T::zero());
        for j in 0..m {
            (0..m).filter(|&k| k != bound).for_each(|k| multiplier[k][j] = next());
            let column: Vec<T> = multiplier.iter().map(|row| row[j].clone()).collect();
            multiplier[bound][j] = at_end(j + 1).minus(&T::dot(&column, &c)).over(&c[bound]);
        }

        let mut weights = matrix(m + 1, m + 1, |_, _| T::zero());
        if !matches!(self.cover, Cover::Linear) {
            for (i, row) in weights.iter_mut().enumerate().skip(1) {
                (0..=m).filter(|&j| j != i).for_each(|j| row[j] = next());
            }
            for j in 1..=m {
                let inflow: Vec<T> = weights.iter().map(|row| row[j].clone()).collect();
                weights[0][j] = at_end(j).plus(&T::sum(&weights[j])).minus(&T::sum(&inflow));
            }
        }

        let reserve = matches!(self.cover, Cover::Modes(_)).then(|| {
            let lower: Matrix<T> = (0..m).map(|i| (0..=i).map(|_| next()).collect()).collect();
            matrix(m, m, |i, j| lower[i.max(j)][i.min(j)].clone())
        });
        Certificate { kappa, multiplier, weights, reserve }
    }

    /// The matrices that must be definite: those of N and L, or one for each mode; Z; and then single numbers.
    pub(super) fn blocks(&self, coordinates: &[f64]) -> Blocks {
        let proof = match self.cover {
            Cover::Face(face) => {
                self.certificate(self.form, self.kappa, &expanded(coordinates, &face.floats))
            }
            _ => self.certificate(self.form, self.kappa, coordinates),
        };
        let (m, terms) = (self.form.end(), Terms::of(self.form, &proof, self.curvature));
        let on_mode = |mode: &Mode<f64>| dense(&terms.on_mode(&proof, mode)) / (1.0 + mode.n + mode.l);
        let mut blocks = match self.cover {
            Cover::Modes(modes) => modes.iter().map(on_mode).collect(),
            Cover::All | Cover::Linear => vec![dense(&proof.multiplier), dense(&terms.q)],
            Cover::Face(face) => {
                let part = |(block, kept): (&Matrix<f64>, &Vec<usize>)| {
                    dense(block).select_rows(kept).select_columns(kept)
                };
                [&proof.multiplier, &terms.q]
                    .into_iter()
                    .zip(&face.kept)
                    .map(part)
                    .filter(|block| !block.is_empty())
                    .collect()
            }
        };
        let mut numbers = vec![coordinates[0]];
        if matches!(self.cover, Cover::Linear) {
            blocks.push(dense(&terms.stabilised));
        } else {
            blocks.push(dense(&terms.z));
            let pairs = (0..=m).flat_map(|i| (0..=m).filter(move |&j| j != i).map(move |j| (i, j)));
            numbers.extend(pairs.map(|(i, j)| proof.weights[i][j]));
        }
        blocks.extend(numbers.into_iter().map(|number| DMatrix::from_element(1, 1, number)));
        blocks
    }

    pub(super) fn basis(&self) -> Vec<Blocks> {
        let units = matrix(self.dimension(), self.dimension(), |i, j| f64::from(i == j));
        units.iter().map(|unit| self.blocks(unit)).collect()
    }
}
