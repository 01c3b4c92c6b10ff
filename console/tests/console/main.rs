//! The console's tests. Expected replies are a real server's, or follow from the protocol.

mod embedding;
mod framing;
mod full_heap;
mod limits;
mod link;
mod long_replies;
mod patterns;
mod session;
mod streams;
mod transactions;
mod transcripts;
mod unique_replies;
