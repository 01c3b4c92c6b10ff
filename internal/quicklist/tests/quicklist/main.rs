//! A quicklist against a plain model, and its nodes against a server's.

mod model;
mod nodes;
mod support;
