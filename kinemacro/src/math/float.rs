//! The little that generated code needs to know about `f32` and `f64`.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{root, unpaired};

mod sealed {
    pub trait Sealed {}
}

/// `f32` or `f64`, with few supertraits so that kernels type-check quickly.
///
/// This is a supertrait of `Real`, so its items take no `self` and avoid nalgebra's names.
pub trait Float:
    sealed::Sealed
    + Copy
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + 'static
{
    /// How many bits of the significand are stored.
    const FRACTION_BITS: u32;

    /// Whether this is `f64`.
    const IS_DOUBLE: bool = Self::FRACTION_BITS == 52;

    /// A constant.
    fn of(value: f64) -> Self;

    /// A constant that depends on the precision, such as a tolerance.
    #[inline(always)]
    fn by_precision(double: f64, single: f64) -> Self {
        Self::of(if Self::IS_DOUBLE { double } else { single })
    }

    /// Reads the one of two numbers that has this type.
    fn load_either(double: &f64, single: &f32) -> Self;

    fn of_integer(n: u64) -> Self;

    /// The nearest whole number to an `x` between 0 and 2²³. Unlike a cast, this vectorises.
    fn to_index(x: Self) -> u32;

    /// The encoding, in the low bits.
    fn encoding(x: Self) -> u64;

    /// Whether a bit of the encoding is set. Unlike `encoding`, this keeps `f32` lanes narrow.
    fn has_bit(x: Self, bit: u32) -> bool;

    /// `x`, negated if the given bit of the encoding of `marker` is set.
    fn negate_by_bit(x: Self, marker: Self, bit: u32) -> Self;

    /// `x` if `ok`, or else the NaN with every bit set, which in vector lanes takes a plain `or`.
    fn nan_unless(ok: bool, x: Self) -> Self;

    /// |x| ≤ `bound`, tested on the encodings, which leaves the floating-point unit free.
    fn size_is_at_most(x: Self, bound: Self) -> bool;

    fn without_sign(x: Self) -> Self;

    fn with_sign_of(x: Self, sign: Self) -> Self;

    fn square_root(x: Self) -> Self;

    /// `x`, computed apart from its neighbours. A loop that calls this does not vectorise.
    fn unpaired(x: Self) -> Self;

    /// `a * b + c`, rounded once if `FUSED`.
    fn multiply_add<const FUSED: bool>(a: Self, b: Self, c: Self) -> Self;
}

macro_rules! float {
    ($float:ident, $bits:ident, $precision:ident, $which:tt) => {
        impl sealed::Sealed for $float {}

        impl Float for $float {
            const FRACTION_BITS: u32 = Self::MANTISSA_DIGITS - 1;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn load_either(double: &f64, single: &f32) -> Self {
                *(double, single).$which
            }

            #[inline(always)]
            fn of_integer(n: u64) -> Self {
                n as Self
            }

            #[inline(always)]
            fn to_index(x: Self) -> u32 {
                let whole = const { (1_u64 << Self::FRACTION_BITS) as Self };
                ((x + whole).to_bits() ^ whole.to_bits()) as u32
            }

            #[inline(always)]
            fn encoding(x: Self) -> u64 {
                x.to_bits().into()
            }

            #[inline(always)]
            fn has_bit(x: Self, bit: u32) -> bool {
                x.to_bits() >> bit & 1 == 1
            }

            #[inline(always)]
            fn negate_by_bit(x: Self, marker: Self, bit: u32) -> Self {
                Self::from_bits(x.to_bits() ^ (marker.to_bits() >> bit << ($bits::BITS - 1)))
            }

            #[inline(always)]
            fn nan_unless(ok: bool, x: Self) -> Self {
                Self::from_bits(if ok { x.to_bits() } else { $bits::MAX })
            }

            #[inline(always)]
            fn size_is_at_most(x: Self, bound: Self) -> bool {
                x.to_bits() << 1 <= bound.to_bits() << 1
            }

            #[inline(always)]
            fn without_sign(x: Self) -> Self {
                x.abs()
            }

            #[inline(always)]
            fn with_sign_of(x: Self, sign: Self) -> Self {
                x.copysign(sign)
            }

            #[inline(always)]
            fn square_root(x: Self) -> Self {
                root::$precision(x)
            }

            #[inline(always)]
            fn unpaired(x: Self) -> Self {
                unpaired::$precision(x)
            }

            #[inline(always)]
            fn multiply_add<const FUSED: bool>(a: Self, b: Self, c: Self) -> Self {
                #[cfg(feature = "std")]
                if FUSED {
                    return a.mul_add(b, c);
                }
                #[cfg(not(feature = "std"))]
                if FUSED {
                    return libm::Libm::<Self>::fma(a, b, c);
                }
                a * b + c
            }
        }
    };
}

float!(f64, u64, double, 0);
float!(f32, u32, single, 1);
