//! Costing functions (`Machine/CostingFun/Core.hs`), of the sizes `x`, `y` and `z` of a builtin's first
//! three arguments.

use crate::{builtins::Arguments, value::Value};

/// The form of a costing function. Its parameters come in the alphabetical order of upstream's names.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Constant,
    /// `intercept + slope * size`
    Linear(Size),
    /// `c0 + c1 * size + c2 * size^2`
    Quadratic(Size),
    /// `intercept + slope1 * y + slope2 * z`
    LinearInYAndZ,
    /// `intercept + slope * max(minimum, x - y)`
    Difference,
    /// Linear in `x` if `x = y`, and otherwise a constant.
    Diagonal,
    /// A constant if `x < y`, and otherwise quadratic in both, with a minimum.
    Division,
    /// A constant if `x < y`, and otherwise linear in `x * y`.
    EarlyDivision,
    /// These two ignore their constant, and take the larger size for `x`.
    SortedDivision,
    SortedEarlyDivision,
    /// `intercept + slope * y`, with an unused parameter between the two.
    SpacedLinearInY,
    /// `c00 + c11 * y * z + c12 * y * z^2`, and half as much again if `x > z`.
    Power,
    /// `c00 + c10 * x + c01 * y + c11 * x * y`, with the parameters in this order.
    Interaction,
    /// A constant if `x < y`, and otherwise linear in both.
    Containment,
    /// The words that the second argument asks for or, if it asks for none, linear in `z`.
    WidthOrLinearInZ,
}

#[derive(Clone, Copy)]
pub(crate) enum Size {
    X,
    Y,
    Z,
    /// These four combine `x` and `y`.
    Sum,
    Product,
    Min,
    Max,
    MaxOfYAndZ,
    /// The words that the first argument asks for.
    Width,
    /// The first argument's absolute value.
    Literal,
    /// The nodes of the first argument, which is `Data`.
    Nodes,
    /// The depth of the `value` at this index.
    Depth(u8),
}

#[derive(Clone, Copy)]
pub(super) struct Formula {
    shape: Shape,
    parameters: [i64; 8],
}

impl Formula {
    pub const UNAFFORDABLE: Self = Self { shape: Shape::Constant, parameters: [i64::MAX; 8] };

    pub fn read(shape: Shape, next: &mut impl FnMut() -> i64) -> Self {
        let count = match shape {
            Shape::Constant => 1,
            Shape::Linear(_) | Shape::WidthOrLinearInZ => 2,
            Shape::Division | Shape::SortedDivision => 8,
            Shape::Interaction | Shape::Containment => 4,
            _ => 3,
        };
        Self { shape, parameters: std::array::from_fn(|index| if index < count { next() } else { 0 }) }
    }

    #[inline]
    pub fn price(&self, arguments: &Arguments<'_>) -> i64 {
        let ([a, b, c, d, ..], [x, y, z, ..]) = (self.parameters, arguments);
        match self.shape {
            Shape::Constant => a,
            Shape::Linear(size) => polynomial(a, [[b, size.of(arguments), 1]]),
            Shape::Quadratic(size) => {
                let size = size.of(arguments);
                polynomial(a, [[b, size, 1], [c, size, size]])
            }
            Shape::LinearInYAndZ => polynomial(a, [[b, y.size(), 1], [c, z.size(), 1]]),
            Shape::Difference => polynomial(a, [[c, b.max(x.size().saturating_sub(y.size())), 1]]),
            Shape::Diagonal if x.size() != y.size() => a,
            Shape::Diagonal => polynomial(b, [[c, x.size(), 1]]),
            Shape::Division | Shape::EarlyDivision | Shape::Containment if x.size() < y.size() => a,
            Shape::Containment => polynomial(b, [[c, x.size(), 1], [d, y.size(), 1]]),
            Shape::EarlyDivision | Shape::SortedEarlyDivision => polynomial(b, [[x.size(), y.size(), c]]),
            Shape::SpacedLinearInY => polynomial(a, [[c, y.size(), 1]]),
            Shape::Interaction => {
                polynomial(a, [[b, x.size(), 1], [c, y.size(), 1], [x.size(), y.size(), d]])
            }
            Shape::Power => {
                let (y, z) = (y.size(), z.size());
                let cost = polynomial(a, [[b, y, z], [c.saturating_mul(y), z, z]]);
                if x.size() > z { cost.saturating_add(cost.div_euclid(2)) } else { cost }
            }
            Shape::Division | Shape::SortedDivision => {
                let [_, c00, c01, c02, c10, c11, c20, minimum] = self.parameters;
                let (x, y) = (x.size().max(y.size()), x.size().min(y.size()));
                polynomial(c00, [[c10, x, 1], [c01, y, 1], [c20, x, x], [c11, x, y], [c02, y, y]])
                    .max(minimum)
            }
            Shape::WidthOrLinearInZ => match width(*y) {
                0 => polynomial(a, [[b, z.size(), 1]]),
                words => words,
            },
        }
    }
}

impl Size {
    fn of(self, arguments @ [x, y, z, ..]: &Arguments<'_>) -> i64 {
        match self {
            Self::X => x.size(),
            Self::Y => y.size(),
            Self::Z => z.size(),
            Self::Sum => x.size().saturating_add(y.size()),
            Self::Product => x.size().saturating_mul(y.size()),
            Self::Min => x.size().min(y.size()),
            Self::Max => x.size().max(y.size()),
            Self::MaxOfYAndZ => y.size().max(z.size()),
            Self::Width => width(*x),
            Self::Literal if let Value::Integer(count) = x => count.clamped().saturating_abs(),
            Self::Nodes if let Value::Data(data) = x => data.nodes(),
            Self::Depth(index) if let Some(Value::Assets(assets)) = arguments.get(usize::from(index)) => {
                assets.depth()
            }
            // The builtin will refuse its argument.
            Self::Literal | Self::Nodes | Self::Depth(_) => 0,
        }
    }
}

/// `constant` plus the product of each term's factors.
#[inline]
fn polynomial<const N: usize>(constant: i64, terms: [[i64; 3]; N]) -> i64 {
    terms.iter().fold(constant, |sum, [a, b, c]| sum.saturating_add(a.saturating_mul(*b).saturating_mul(*c)))
}

/// `NumBytesCostedAsNumWords`. The builtin will refuse anything but a count, so the rest can be free.
fn width(count: Value<'_>) -> i64 {
    match count {
        Value::Integer(bytes) => bytes.clamped().max(0).saturating_add(7) / 8,
        _ => 0,
    }
}
