//! The features that a problem may have, so that each proof can say which it holds under.

macro_rules! features {
    (plain: $($plain:ident)+; rich: $($rich:ident)+; rules: $($rule:ident)+;) => {
        /// Answer these with a `match` that has no wildcard, so that a new feature can't be overlooked.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature {
            $($plain,)+ $($rich,)+ $($rule,)+
        }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$plain,)+ $(Self::$rich,)+ $(Self::$rule,)+];
        }

        /// The pattern of the rules. One only forbids routes or adds to their time and cost, so a proof may drop it.
        macro_rules! any_rule {
            () => { $(Feature::$rule)|+ };
        }

        /// The pattern of the features that only a rich problem has.
        macro_rules! any_rich {
            () => { $(Feature::$rich)|+ | $(Feature::$rule)|+ };
        }

        pub(crate) use {any_rich, any_rule};
    };
}

features! {
    plain: Demands SeveralDepots AnyEnd OpenRoutes Asymmetry NonMetric ForbiddenArcs Fleet FixedCost MaxDuration MaxStops;
    rich: Locations Windows SeveralWindows SoftWindows ReleaseTimes SetupTimes TypeServiceTimes VehicleTypes NoStart
        Profiles TravelTimeCost DurationCost ServiceTimeCost MaxDistance Skills Pins LoadDimensions Pickups Backhauls
        Shipments Reloads Breaks Prizes Groups AllowUnserved Underway MoveCost Balance Traffic;
    rules: RideTimes Cargo Relations Rests;
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u64);

impl Features {
    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 != 0
    }

    /// Adds the feature if `present`.
    pub fn add(&mut self, feature: Feature, present: bool) {
        const { assert!(Feature::ALL.len() <= 64) };
        self.0 |= u64::from(present) << feature as u32;
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }
}
