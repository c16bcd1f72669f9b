//! The functions that an expression can call. To add one, give it a line here; the compiler then asks for its types
//! (`plan/compile/types/calls.rs`) and its value (`evaluate/calls.rs`).

use std::ops::RangeInclusive;

macro_rules! functions {
    ($($variant:ident: $name:literal, $arguments:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Function {
            $($variant,)*
        }

        impl Function {
            pub(super) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// How many arguments it takes.
            pub(super) fn arguments(self) -> RangeInclusive<usize> {
                match self {
                    $(Self::$variant => $arguments,)*
                }
            }
        }
    };
}

functions! {
    Filled: "filled", 1..=1;
    If: "if", 3..=3;
    Round: "round", 2..=2;
    Floor: "floor", 1..=1;
    Ceil: "ceil", 1..=1;
    Abs: "abs", 1..=1;
    Min: "min", 1..=usize::MAX;
    Max: "max", 1..=usize::MAX;
    Length: "length", 1..=1;
    Concat: "concat", 1..=usize::MAX;
    Join: "join", 2..=2;
    Lower: "lower", 1..=1;
    Upper: "upper", 1..=1;
    Contains: "contains", 2..=2;
    Label: "label", 1..=1;
    Today: "today", 0..=0;
    Now: "now", 0..=0;
    Days: "days", 1..=1;
    Months: "months", 1..=1;
    Years: "years", 1..=1;
    DaysBetween: "days_between", 2..=2;
    YearsBetween: "years_between", 2..=2;
    Position: "position", 1..=1;
}

/// A function whose one argument is evaluated in each row. `min` and `max` are such when they have one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowFunction {
    Sum,
    Min,
    Max,
    Count,
    Any,
    All,
}

impl Function {
    /// Whether it gives a length of time, which can only be added to a date or taken from one.
    pub(crate) fn is_period(self) -> bool {
        matches!(self, Self::Days | Self::Months | Self::Years)
    }

    pub(crate) fn reads_clock(self) -> bool {
        matches!(self, Self::Today | Self::Now)
    }
}

impl RowFunction {
    pub(super) const ALL: [Self; 6] = [Self::Sum, Self::Min, Self::Max, Self::Count, Self::Any, Self::All];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Min => "min",
            Self::Max => "max",
            Self::Count => "count",
            Self::Any => "any",
            Self::All => "all",
        }
    }
}
