//! One command of an episode, and what the judge must know of it.

use redlet_keyspace::Encoding;
use redlet_servers::Reply;

use crate::Command;

/// A command, and what Redlet answered.
#[derive(Clone)]
pub(super) struct Exchange {
    pub(super) command: Command,
    pub(super) ours: Reply,
    pub(super) role: Role,
    /// The encoding, afterwards, of the key that the command is about.
    pub(super) encoding: Option<Encoding>,
    pub(super) route: Route,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Generated,
    Probe,
    /// A check of a value that has just been restored, or whose encoding depends on how a server
    /// goes about set algebra.
    ProbeOfRebuilt,
    /// A check of a set that has just been made from others.
    ProbeOfCombined,
    /// A check of a value that `LSET` or `HSETNX` has just left alone.
    ProbeOfRefused,
    /// A check of a value that has just been given an element too long for a ziplist.
    ProbeOfLongElement,
}

/// Who is sent the command.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Route {
    Both,
    /// Redlet is, and the server is sent this instead.
    StandIn(Command),
    ServerOnly,
    RedletOnly,
}

impl Exchange {
    /// A command that Redlet has not been sent, and the reply that it should get.
    pub(super) fn expecting(command: Command, ours: Reply, role: Role, route: Route) -> Self {
        Self { command, ours, role, encoding: None, route }
    }

    pub(super) fn for_server(&self) -> &Command {
        if let Route::StandIn(command) = &self.route { command } else { &self.command }
    }
}
