//! The known differences, which the comparison excuses.

macro_rules! differences {
    ($($name:ident = $title:literal,)*) => {
        /// A row of the table in `docs/differences.md`. A test keeps the two lists the same.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Difference {
            $(#[doc = $title] $name,)*
        }

        impl Difference {
            /// The first column of the table.
            pub const TITLES: &[&str] = &[$($title),*];

            /// The title of its row.
            pub fn title(self) -> &'static str {
                Self::TITLES[self as usize]
            }
        }
    };
}

differences! {
    Order = "Order",
    Chance = "Random picks",
    Clock = "Clock",
    Introspection = "Introspection",
    Settings = "Protocol and settings",
    FloatSums = "Float increments",
    NumberSyntax = "Number syntax",
    ScoreSpelling = "Score spelling",
    NegativeZero = "Negative zero",
    MixedScores = "Ranges by member",
    Encodings = "Encodings",
    LongZiplistElement = "Long ziplist elements",
    Rebuilt = "Rebuilt values",
    Conversions = "Moment of conversion",
    Payloads = "Payloads",
    Redis62 = "Redis 6.2",
    ServerFaults = "Server faults",
}
