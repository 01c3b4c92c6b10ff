//! The console's tests. Expected replies are a real server's, or follow from the protocol.

mod framing;
mod full_heap;
mod limits;
mod own_commands;
mod patterns;
mod session;
mod transcripts;
