//! Methods of the class that the energy theory covers, over any kind of number.

use ierk_analysis::{ElementaryWeights, Trees, energy_matrices};
use ierk_exact::{Field, Real, Ring};
use ierk_family::{Part, Role, Tableau};

/// Two square matrices with a zero first row, whose last rows are the weights.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coefficients<T> {
    pub(crate) implicit: Vec<Vec<T>>,
    pub(crate) explicit: Vec<Vec<T>>,
}

/// The place of a coefficient, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) role: Role,
    pub(crate) row: usize,
    pub(crate) column: usize,
}

/// The places that need not be zero, row by row: the order of every flat list of coefficients.
pub(crate) fn places(stages: usize) -> impl Iterator<Item = Place> {
    (1..stages).flat_map(|row| {
        let part = move |role, length| (0..length).map(move |column| Place { role, row, column });
        part(Role::Implicit, row + 1).chain(part(Role::Explicit, row))
    })
}

impl<T: Ring> Coefficients<T> {
    /// From a flat list in the order of [`places`]. Further values are ignored.
    pub(crate) fn from_entries(stages: usize, entries: &[T]) -> Self {
        let zeros = vec![vec![T::zero(); stages]; stages];
        let mut method = Self { implicit: zeros.clone(), explicit: zeros };
        for (place, entry) in places(stages).zip(entries) {
            let part = if place.role == Role::Implicit { &mut method.implicit } else { &mut method.explicit };
            part[place.row][place.column] = entry.clone();
        }
        method
    }

    pub(crate) fn stages(&self) -> usize {
        self.implicit.len()
    }

    pub(crate) fn parts(&self) -> [&Vec<Vec<T>>; 2] {
        [&self.implicit, &self.explicit]
    }

    pub(crate) fn at(&self, place: Place) -> &T {
        &self.parts()[usize::from(place.role == Role::Explicit)][place.row][place.column]
    }

    pub(crate) fn entries(&self) -> Vec<T> {
        places(self.stages()).map(|place| self.at(place).clone()).collect()
    }

    pub(crate) fn abscissae(&self) -> Vec<T> {
        self.explicit.iter().map(|row| T::sum(row)).collect()
    }

    /// Twice the defects in stage order 2, 2A·c − c², of the implicit and the explicit part.
    pub(crate) fn stage_defects(&self, abscissae: &[T]) -> [Vec<T>; 2] {
        let defect =
            |(row, c): (&Vec<T>, &T)| T::dot(row, abscissae).times(&T::integer(2)).minus(&c.times(c));
        self.parts().map(|part| part.iter().zip(abscissae).map(defect).collect())
    }

    pub(crate) fn tableau(&self) -> Tableau<T> {
        let [implicit, explicit] = self.parts().map(|rows| Some(Part::from_rows(rows.clone())));
        Tableau::new(implicit, explicit).expect("both parts are square and of one size")
    }
}

impl<T: Field> Coefficients<T> {
    /// The method with these lower triangular D_E and D_EI: A_E = E·D_E⁻¹ and A_I = A_E·(D_EI + E − I/2)·E⁻¹.
    pub(crate) fn from_matrices(d_e: &[Vec<T>], d_ei: &[Vec<T>]) -> Self {
        let size = d_e.len();
        let column =
            |matrix: &[Vec<T>], index: usize| matrix.iter().map(|row| row[index].clone()).collect::<Vec<T>>();
        let pivots: Vec<T> = (0..size).map(|index| T::one().over(&d_e[index][index])).collect();
        let half = T::one().over(&T::integer(2));
        // Multiplying by E⁻¹ from the right takes differences of neighbouring columns.
        let mixing = |row: usize, index: usize| {
            let next = d_ei[row]
                .get(index + 1)
                .map_or(d_ei[row][index].clone(), |next| d_ei[row][index].minus(next));
            if row == index || row == index + 1 { next.plus(&half) } else { next }
        };
        let mixing: Vec<Vec<T>> =
            (0..size).map(|index| (0..size).map(|row| mixing(row, index)).collect()).collect();
        let columns: Vec<Vec<T>> = (0..size).map(|index| column(d_e, index)).collect();

        let mut method = Self::from_entries(size + 1, &[]);
        for row in 1..=size {
            let explicit = &mut method.explicit[row];
            for index in (0..row).rev() {
                explicit[index] = T::one().minus(&T::dot(explicit, &columns[index])).times(&pivots[index]);
            }
            let implicit = &mut method.implicit[row];
            for index in 0..row {
                implicit[index + 1] = T::dot(explicit, &mixing[index]);
            }
            implicit[0] = T::sum(explicit).minus(&T::sum(implicit));
        }
        method
    }

    /// The implicit part that makes D_EI zero: each entry is the mean of two neighbouring explicit ones.
    pub(crate) fn refined_implicit(&self) -> Vec<Vec<T>> {
        let row = |row: &Vec<T>| {
            let left = [T::zero()].into_iter().chain(row.iter().cloned());
            left.zip(row).map(|(left, own)| left.plus(own).over(&T::integer(2))).collect()
        };
        self.explicit.iter().map(row).collect()
    }

    /// D_E and D_EI, which exist unless the explicit subdiagonal has a zero.
    pub(crate) fn matrices(&self) -> Option<[Vec<Vec<T>>; 2]> {
        let defined = (1..self.stages()).all(|row| !self.explicit[row][row - 1].is_zero());
        defined.then(|| energy_matrices(&self.tableau()))
    }

    /// The diagonals of D_E and D_EI, whose means are the rate's constant and slope.
    pub(crate) fn diagonals(&self) -> [Vec<T>; 2] {
        let d_e: Vec<T> = (1..self.stages()).map(|row| T::one().over(&self.explicit[row][row - 1])).collect();
        let half = T::one().over(&T::integer(2));
        let d_ei = (1..).zip(&d_e).map(|(row, x)| x.times(&self.implicit[row][row]).minus(&half)).collect();
        [d_e, d_ei]
    }

    /// The residuals of the trees, by order from 1.
    pub(crate) fn residuals(&self, trees: &Trees) -> Vec<Vec<T>> {
        let mut weights = ElementaryWeights::new(self.tableau());
        let mut residual = |index| {
            weights.weight(trees, index).minus(&T::one().over(&T::integer(trees.tree(index).density as i64)))
        };
        (1..=trees.order()).map(|order| trees.of_order(order).map(&mut residual).collect()).collect()
    }
}

impl Coefficients<Real> {
    pub(crate) fn to_f64(&self) -> Coefficients<f64> {
        Coefficients::from_entries(
            self.stages(),
            &self.entries().iter().map(Real::to_f64).collect::<Vec<_>>(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_matrices_give_the_method_back() {
        for name in ["ierk2-2", "ierk3-2", "ierk3-radau", "ierk4-a2"] {
            let tableau = ierk_tableau::catalogue::get(name).unwrap().tableau().unwrap();
            let [d_e, d_ei] = energy_matrices(&tableau);
            assert_eq!(Coefficients::from_matrices(&d_e, &d_ei).tableau(), tableau, "{name}");
        }
    }
}
