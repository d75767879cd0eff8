//! The features that a problem may have, so that each proof can say which it holds under.

macro_rules! features {
    ($($feature:ident $name:literal,)+) => {
        /// Answer these with a `match` that has no wildcard, so that a new feature can't be overlooked.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature {
            $($feature,)+
        }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$feature,)+];

            /// Its name in messages.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$feature => $name,)+
                }
            }
        }
    };
}

features! {
    Demands "demands",
    SeveralDepots "several depots",
    AnyEnd "routes that end at any depot",
    OpenRoutes "open routes",
    Asymmetry "asymmetric costs",
    NonMetric "costs that may break the triangle inequality",
    ForbiddenArcs "forbidden arcs",
    Fleet "a limited fleet",
    FixedCost "fixed costs",
    MaxDuration "a limit on duration",
    MaxStops "a limit on stops",
    Locations "shared locations",
    Windows "time windows",
    SeveralWindows "several windows for one order",
    SoftWindows "soft windows",
    ReleaseTimes "release times",
    SetupTimes "set-up times",
    TypeServiceTimes "service times that depend on the vehicle type",
    VehicleTypes "vehicle types",
    NoStart "vehicles with no start",
    Profiles "profiles",
    TravelTimeCost "a cost for travel time",
    DurationCost "a cost for duration or overtime",
    ServiceTimeCost "a cost for service time",
    MaxDistance "a limit on distance or travel time",
    Skills "skills",
    Pins "orders pinned to a vehicle",
    LoadDimensions "several load dimensions",
    Pickups "pickups",
    Backhauls "backhauls",
    Shipments "shipments",
    Reloads "reloads",
    Breaks "breaks",
    Prizes "prizes",
    Groups "groups",
    AllowUnserved "allow-unserved",
    Underway "a plan that is under way or locked",
    MoveCost "a cost for moving orders",
    Balance "balancing",
    Traffic "periods of traffic",
    RideTimes "limits on ride time",
    Cargo "kinds of cargo",
    Relations "relations",
    Rests "rests",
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
