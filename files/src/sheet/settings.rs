//! What the user has said about how to read the files.

use encoding_rs::Encoding;

use super::moments::DateOrder;
use super::roles::{self, Role};
use crate::number::Decimal;
use crate::units::{DistanceUnit, Quantity, TimeUnit};

/// The flags that bear on reading. Each field is named after its flag.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the flags' help says it")]
pub struct Settings {
    /// Whether only the places count.
    pub for_tour: bool,
    /// Whether a matrix gives the costs, so that no coordinates are needed.
    pub beside_matrix: bool,
    pub has_durations_file: bool,
    pub has_fleet_file: bool,
    pub has_now: bool,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    pub sheet: Option<String>,
    pub columns: Vec<NamedColumn>,
    pub depots: Vec<String>,
    pub depots_at: Vec<Vec<f64>>,
    pub unit_demands: bool,
    /// Each with the header of its load, if it names one.
    pub capacities: Vec<(Option<String>, Quantity)>,
    pub speed: Option<Quantity>,
    pub max_duration: Option<Quantity>,
    pub service_time: Option<Quantity>,
    pub day_start: Option<f64>,
    pub date_order: Option<DateOrder>,
    pub time_unit: Option<TimeUnit>,
    pub distance_unit: Option<DistanceUnit>,
    /// Whether a pair that a list lacks is as its reverse, and not forbidden.
    pub mirror_pairs: Option<bool>,
    pub trust_coordinates: bool,
}

/// The value of one `--column`.
#[derive(Clone, Debug)]
pub struct NamedColumn {
    pub(super) in_fleet: bool,
    pub(super) role: Role,
    pub(super) header: String,
}

impl NamedColumn {
    /// Reads `ROLE=HEADER`, or `fleet.ROLE=HEADER`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (role, header) = text.split_once('=').ok_or("it must be ROLE=HEADER, such as demand=Kilos")?;
        let role = role.trim().to_lowercase().replace('-', "_");
        let (in_fleet, role) = role.strip_prefix("fleet.").map_or((false, role.as_str()), |role| (true, role));
        let known = if in_fleet { roles::FLEET } else { roles::ORDERS };
        let Some(entry) = known.iter().find(|entry| entry.name == role) else {
            let names: Vec<_> = known.iter().map(|entry| entry.name).collect();
            let others = if in_fleet { "" } else { "; the fleet's begin with \"fleet.\"" };
            return Err(format!("the roles are {}{others}", names.join(", ")));
        };
        Ok(Self { in_fleet, role: entry.role, header: header.trim().into() })
    }
}
