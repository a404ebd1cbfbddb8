//! Symmetric tensors in Voigt's notation: xx, yy, zz, xy, yz, zx, with engineering shear strains.

use std::array::from_fn;

use glam::{DMat3, DVec3};

use crate::vector::add_scaled;

pub(crate) type Voigt = [f64; 6];
pub(crate) type Moduli = [Voigt; 6];
/// Three orthogonal unit vectors.
pub(crate) type Frame = [DVec3; 3];

/// The two axes of each component.
pub(crate) const PAIRS: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0]];

#[inline]
pub(crate) fn dot(a: &Voigt, b: &Voigt) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]) + (a[4] * b[4] + a[5] * b[5])
}

pub(crate) fn stress_matrix(s: &Voigt) -> DMat3 {
    DMat3::from_cols_array(&[s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2]])
}

pub(crate) fn strain_matrix(e: &Voigt) -> DMat3 {
    stress_matrix(&[e[0], e[1], e[2], e[3] / 2.0, e[4] / 2.0, e[5] / 2.0])
}

/// The stress a a, which is also the row that gives the normal strain along `a`.
#[inline]
pub(crate) fn dyad(a: DVec3) -> Voigt {
    [a.x * a.x, a.y * a.y, a.z * a.z, a.x * a.y, a.y * a.z, a.z * a.x]
}

/// The stress a b + b a, which is also the row that gives the shear strain between `a` and `b`.
#[inline]
pub(crate) fn shear_dyad(a: DVec3, b: DVec3) -> Voigt {
    let normal = 2.0 * a * b;
    [normal.x, normal.y, normal.z, a.x * b.y + a.y * b.x, a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z]
}

/// The rows that turn a strain into the axes of a frame.
pub(crate) fn rotation(frame: &Frame) -> Moduli {
    PAIRS.map(|[i, j]| if i == j { dyad(frame[i]) } else { shear_dyad(frame[i], frame[j]) })
}

pub(crate) fn stress_from_frame(local: &Voigt, frame: &Frame) -> Voigt {
    let mut global = [0.0; 6];
    for (row, &stress) in rotation(frame).iter().zip(local) {
        add_scaled(&mut global, stress, row);
    }
    global
}

pub(crate) fn strain_from_frame(local: &Voigt, frame: &Frame) -> Voigt {
    let with_shears = |strain: &Voigt, factor: f64| from_fn(|i| strain[i] * if i < 3 { 1.0 } else { factor });
    with_shears(&stress_from_frame(&with_shears(local, 0.5), frame), 2.0)
}

/// Moduli that are given in the axes of a frame, in global axes.
pub(crate) fn moduli_from_frame(local: &Moduli, frame: &Frame) -> Moduli {
    let rows = rotation(frame);
    let mut global = [[0.0; 6]; 6];
    for (local_row, row) in local.iter().zip(&rows) {
        let mut stress = [0.0; 6];
        for (&modulus, other) in local_row.iter().zip(&rows).filter(|(modulus, _)| **modulus != 0.0) {
            add_scaled(&mut stress, modulus, other);
        }
        for (target, &share) in global.iter_mut().zip(row) {
            add_scaled(target, share, &stress);
        }
    }
    global
}

/// Whether a symmetric tensor times `sign` has all its principal values below `limit` (Sylvester).
#[inline]
pub(crate) fn all_below(s: &Voigt, sign: f64, limit: f64) -> bool {
    let [a, b, c] = from_fn(|i| limit - sign * s[i]);
    let [d, e, f] = from_fn(|i| -sign * s[3 + i]);
    let minor = a * b - d * d;
    a > 0.0 && minor > 0.0 && c * minor - a * e * e - b * f * f + 2.0 * d * e * f > 0.0
}

/// The principal values, larger first, of [[a, c], [c, b]], and the cosine and sine of the first.
fn principal_in_plane(a: f64, b: f64, c: f64) -> (f64, f64, f64, f64) {
    let mean = (a + b) / 2.0;
    let half = (a - b) / 2.0;
    let radius = (half * half + c * c).sqrt();
    let (x, y) = if half >= 0.0 { (half + radius, c) } else { (c, radius - half) };
    let length = (x * x + y * y).sqrt();
    let (cos, sin) = if length > 0.0 { (x / length, y / length) } else { (1.0, 0.0) };
    (mean + radius, mean - radius, cos, sin)
}

/// The principal strains in the xy plane, larger first, and then the strain along z.
#[inline]
pub(crate) fn principal_planar(e: &Voigt) -> ([f64; 3], Frame) {
    let (major, minor, cos, sin) = principal_in_plane(e[0], e[1], e[3] / 2.0);
    ([major, minor, e[2]], [DVec3::new(cos, sin, 0.0), DVec3::new(-sin, cos, 0.0), DVec3::Z])
}

/// A frame, turned about its first axis until the strain has no shear between the other two.
#[inline]
pub(crate) fn principal_about_first(e: &Voigt, [normal, u, v]: Frame) -> Frame {
    let (_, _, cos, sin) = principal_in_plane(dot(&dyad(u), e), dot(&dyad(v), e), dot(&shear_dyad(u, v), e) / 2.0);
    [normal, u * cos + v * sin, v * cos - u * sin]
}

/// Of x^3 - 3 x = 2 c, for c from 0 to 1. Two steps of Newton's method from a polynomial reach round-off, and cost far
/// less than 2 cos(acos(c) / 3).
#[inline]
fn largest_root(c: f64) -> f64 {
    let step = |x: f64| x - (x * x * x - 3.0 * x - 2.0 * c) / (3.0 * x * x - 3.0);
    let guess = 1.73206 + c * (0.33282 + c * (-0.09184 + c * (0.03502 + c * -0.00807)));
    step(step(guess))
}

/// The principal values of a symmetric tensor, largest first, and their directions.
///
/// The value that lies furthest from the others is well conditioned in closed form. The other two
/// follow from the plane normal to its direction, which stays accurate when they are equal.
pub(crate) fn principal(tensor: &DMat3) -> ([f64; 3], Frame) {
    let mean = (tensor.x_axis.x + tensor.y_axis.y + tensor.z_axis.z) / 3.0;
    let deviator = *tensor - DMat3::from_diagonal(DVec3::splat(mean));
    let scale = (deviator.to_cols_array().iter().map(|x| x * x).sum::<f64>() / 6.0).sqrt();
    if scale <= 1e-14 * mean.abs() || scale < 1e-150 {
        return ([mean; 3], DVec3::AXES);
    }
    let unit = deviator * scale.recip();
    let cosine = unit.determinant() / 2.0;
    let lone = largest_root(cosine.abs().min(1.0)) * cosine.signum();
    let [a, b, c] = (unit - DMat3::from_diagonal(DVec3::splat(lone))).to_cols_array_2d().map(DVec3::from_array);
    let longer = |p: DVec3, q: DVec3| if p.length_squared() >= q.length_squared() { p } else { q };
    let axis = longer(longer(a.cross(b), b.cross(c)), c.cross(a)).normalize_or(DVec3::X);
    let (u, v) = axis.any_orthonormal_pair();
    let along_u = *tensor * u;
    let (major, minor, cos, sin) = principal_in_plane(u.dot(along_u), v.dot(*tensor * v), v.dot(along_u));
    let first = u * cos + v * sin;
    let second = v * cos - u * sin;
    let value = mean + scale * lone;
    if lone > 0.0 {
        ([value, major, minor], [axis, first, second])
    } else {
        ([major, minor, value], [first, second, axis])
    }
}

/// A stress without its compressive principal values.
pub(crate) fn tensile_part(stress: &Voigt) -> Voigt {
    let (values, frame) = principal(&stress_matrix(stress));
    let mut part = [0.0; 6];
    for (value, axis) in values.into_iter().zip(frame) {
        add_scaled(&mut part, value.max(0.0), &dyad(axis));
    }
    part
}

#[cfg(test)]
mod tests {
    use glam::DQuat;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn principal_values_are_recovered_from_a_rotated_tensor_even_when_equal() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for values in [[3.0, 1.0, -2.0], [2.0, 2.0, -1.0], [5.0, 0.0, 0.0], [1.0, 1.0, 1.0], [1e-5, 1e-13, -4e-5]] {
            for _ in 0..50 {
                let spin = DVec3::from_array(from_fn(|_| random.random_range(-2.0..2.0)));
                let turn = DMat3::from_quat(DQuat::from_scaled_axis(spin));
                let tensor = turn * DMat3::from_diagonal(values.into()) * turn.transpose();
                let (found, frame) = principal(&tensor);
                for i in 0..3 {
                    assert!((found[i] - values[i]).abs() < 1e-12 * values[0]);
                    assert!((tensor * frame[i] - frame[i] * values[i]).length() < 1e-12 * values[0]);
                }
            }
        }
    }
}
