use crate::value::Number;

/// A set of numbers, for [`number_set`](crate::predicate::number_set).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NumberSet {
    /// 1, 2, 3…
    Natural,
    /// 0, 1, 2…
    NonNegativeInteger,
    /// −1, −2, −3…
    NegativeInteger,
    /// 0, −1, −2…
    NonPositiveInteger,
    /// Every whole number.
    Integer,
    /// Above 0 and not whole.
    PositiveFraction,
    /// Below 0 and not whole.
    NegativeFraction,
    /// Not whole.
    Fraction,
    /// Every finite number.
    Real,
}

impl NumberSet {
    #[cfg(feature = "definition")]
    pub(crate) const ALL: [Self; 9] = [
        Self::Natural,
        Self::NonNegativeInteger,
        Self::NegativeInteger,
        Self::NonPositiveInteger,
        Self::Integer,
        Self::PositiveFraction,
        Self::NegativeFraction,
        Self::Fraction,
        Self::Real,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Natural => "natural",
            Self::NonNegativeInteger => "non_negative_integer",
            Self::NegativeInteger => "negative_integer",
            Self::NonPositiveInteger => "non_positive_integer",
            Self::Integer => "integer",
            Self::PositiveFraction => "positive_fraction",
            Self::NegativeFraction => "negative_fraction",
            Self::Fraction => "fraction",
            Self::Real => "real",
        }
    }

    pub(super) fn contains(self, number: Number) -> bool {
        let (whole, size) = (number.is_whole(), number.as_f64());
        number.is_finite()
            && match self {
                Self::Natural => whole && size > 0.0,
                Self::NonNegativeInteger => whole && size >= 0.0,
                Self::NegativeInteger => whole && size < 0.0,
                Self::NonPositiveInteger => whole && size <= 0.0,
                Self::Integer => whole,
                Self::PositiveFraction => !whole && size > 0.0,
                Self::NegativeFraction => !whole && size < 0.0,
                Self::Fraction => !whole,
                Self::Real => true,
            }
    }
}
