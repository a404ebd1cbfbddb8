//! Symmetric systems of a few equations, which are solved at each integration point without allocating.

pub(super) type Square<const N: usize> = [[f64; N]; N];

/// As `std::array::from_fn`, which the compiler does not inline here: that cost an eighth of a run in solids.
#[inline(always)]
pub(super) fn filled<T: Copy, const N: usize>(entry: impl Fn(usize) -> T) -> [T; N] {
    let mut array = [entry(0); N];
    for (index, slot) in array.iter_mut().enumerate().skip(1) {
        *slot = entry(index);
    }
    array
}

#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (0..N).map(|i| a[i] * b[i]).sum()
}

/// L D L^T, with one over D on the diagonal.
pub(super) struct Factor<const N: usize>(Square<N>);

impl<const N: usize> Factor<N> {
    /// Reads the lower triangle. `None` unless each pivot exceeds `least`.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "an index names both a row and a column")]
    pub fn new(mut matrix: Square<N>, least: f64) -> Option<Self> {
        for j in 0..N {
            let pivot = matrix[j][j];
            if pivot <= least || pivot.is_nan() {
                return None;
            }
            matrix[j][j] = pivot.recip();
            for i in (j + 1..N).rev() {
                let share = matrix[i][j] * matrix[j][j];
                for k in j + 1..=i {
                    matrix[i][k] -= share * matrix[k][j];
                }
                matrix[i][j] = share;
            }
        }
        Some(Self(matrix))
    }

    #[inline(always)]
    pub fn solve(&self, mut values: [f64; N]) -> [f64; N] {
        for i in 0..N {
            for k in 0..i {
                values[i] -= self.0[i][k] * values[k];
            }
        }
        for i in (0..N).rev() {
            values[i] *= self.0[i][i];
            for k in i + 1..N {
                values[i] -= self.0[k][i] * values[k];
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_positive_matrix_is_solved_and_an_indefinite_one_refused() {
        let matrix = [[4.0, 2.0, -2.0], [2.0, 10.0, 5.0], [-2.0, 5.0, 21.0]];
        let solution = Factor::new(matrix, 0.0).unwrap().solve(matrix.map(|row| dot(&row, &[1.0, -2.0, 3.0])));
        assert!(solution.iter().zip([1.0, -2.0, 3.0]).all(|(found, expected)| (found - expected).abs() < 1e-12));
        assert!(Factor::new([[1.0, 2.0], [2.0, 1.0]], 0.0).is_none());
    }
}
