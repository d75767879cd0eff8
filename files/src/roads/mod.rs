//! Travel times and the shapes of routes from OSRM and Valhalla servers. Nothing else in tourcut opens a connection.

mod address;
mod attach;
mod client;
mod fault;
mod http;
mod osrm;
mod place;
mod reach;
mod server;
mod shapes;
mod table;
mod valhalla;

use std::time::Duration;

pub use client::Watch;
pub(crate) use place::encode as polyline;
pub use shapes::Shapes;

use crate::error::Result;
use crate::options::ReadOptions;
use server::{Engine, Server};

const USUAL_TIMEOUT: Duration = Duration::from_secs(30);

/// The routing servers that the user names. By default there are none, and nothing connects.
#[derive(Clone, Debug, Default)]
pub struct Roads {
    servers: Vec<Server>,
    /// How long one request may take.
    timeout: Duration,
    may_be_spare: bool,
}

impl Roads {
    /// Those that the options name.
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let named = [(Engine::Osrm, &options.osrm), (Engine::Valhalla, &options.valhalla)];
        let servers =
            named.iter().flat_map(|&(engine, texts)| texts.iter().map(move |text| Server::parse(engine, text)));
        Ok(Self {
            servers: servers.collect::<Result<_>>()?,
            timeout: options.server_timeout.unwrap_or(USUAL_TIMEOUT),
            may_be_spare: options.servers_may_be_spare,
        })
    }

    /// Whether no server is named.
    pub fn is_empty(&self) -> bool {
        self.servers.is_empty()
    }
}
