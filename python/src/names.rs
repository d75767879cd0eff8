//! What the user calls the things of a problem that was made from arrays.

use std::fmt::{self, Display, Formatter};

use tourcut::Names;
use tourcut_files::{Labels, TypeLabels};

/// Each list is empty where things go by their positions.
#[derive(Clone, Default)]
pub struct GivenNames {
    pub clients: Vec<String>,
    pub depots: Vec<String>,
    pub types: Vec<String>,
    pub skills: Vec<String>,
    pub cargo: Vec<String>,
}

impl GivenNames {
    /// The ids of the depots and then the clients, as the writers take them.
    pub fn node_ids(&self, depots: usize, clients: usize) -> Vec<String> {
        // A bare number could be the id of a client too.
        let depots = (0..depots).map(|at| self.depots.get(at).cloned().unwrap_or_else(|| format!("depot {at}")));
        depots.chain((0..clients).map(|client| client_id(self, client))).collect()
    }

    pub fn labels(&self) -> Labels {
        let types = self.types.iter().map(|name| TypeLabels { name: name.clone(), ..TypeLabels::default() }).collect();
        Labels { types, skills: self.skills.clone(), cargo: self.cargo.clone(), ..Labels::default() }
    }
}

fn write(names: &[String], position: usize, f: &mut Formatter<'_>) -> fmt::Result {
    match names.get(position).filter(|name| !name.is_empty()) {
        Some(name) => name.fmt(f),
        None => position.fmt(f),
    }
}

impl Names for GivenNames {
    fn index(&self, index: usize, f: &mut Formatter<'_>) -> fmt::Result {
        index.fmt(f)
    }

    fn client(&self, client: usize, f: &mut Formatter<'_>) -> fmt::Result {
        write(&self.clients, client, f)
    }

    fn depot(&self, depot: usize, f: &mut Formatter<'_>) -> fmt::Result {
        write(&self.depots, depot, f)
    }

    fn vehicle_type(&self, vehicle_type: usize, f: &mut Formatter<'_>) -> fmt::Result {
        write(&self.types, vehicle_type, f)
    }

    fn skill(&self, skill: u32, f: &mut Formatter<'_>) -> fmt::Result {
        write(&self.skills, skill as usize, f)
    }

    fn cargo(&self, cargo: u32, f: &mut Formatter<'_>) -> fmt::Result {
        write(&self.cargo, cargo as usize, f)
    }
}

pub fn client_id(names: &dyn Names, client: usize) -> String {
    struct Id<'a>(&'a dyn Names, usize);
    impl Display for Id<'_> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            self.0.client(self.1, f)
        }
    }
    Id(names, client).to_string()
}
