//! The features that a problem may have, so that each proof can say which it holds under.

macro_rules! features {
    ($($feature:ident,)+) => {
        /// Answer these with a `match` that has no wildcard, so that a new feature can't be overlooked.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature {
            $($feature,)+
        }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$feature,)+];
        }
    };
}

features! {
    Demands,
    SeveralDepots,
    AnyEnd,
    OpenRoutes,
    Asymmetry,
    NonMetric,
    ForbiddenArcs,
    Fleet,
    FixedCost,
    MaxDuration,
    MaxStops,
    Locations,
    Windows,
    SeveralWindows,
    SoftWindows,
    ReleaseTimes,
    SetupTimes,
    TypeServiceTimes,
    VehicleTypes,
    NoStart,
    Profiles,
    TravelTimeCost,
    DurationCost,
    ServiceTimeCost,
    MaxDistance,
    Skills,
    Pins,
    LoadDimensions,
    Pickups,
    Backhauls,
    Shipments,
    Reloads,
    Breaks,
    Prizes,
    Groups,
    AllowUnserved,
    Underway,
    MoveCost,
    Balance,
    Traffic,
    RideTimes,
    Cargo,
    Relations,
    Rests,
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
