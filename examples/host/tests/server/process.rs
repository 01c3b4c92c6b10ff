use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use redlet_servers::Client;

/// A server on a free port. Dropping it stops it.
pub(crate) struct Server {
    process: Child,
    pub(crate) port: u16,
}

impl Server {
    pub(crate) fn start() -> Self {
        Self::start_in(Path::new("."), "").unwrap()
    }

    /// Runs the server in `folder`. The error is what it printed if it stopped with a failure.
    pub(crate) fn start_in(folder: &Path, flags: &str) -> Result<Self, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_redlet-server"));
        if !flags.contains("--port") {
            command.arg("--port=0");
        }
        command.args(flags.split_whitespace()).current_dir(folder);
        let process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut server, mut line) = (Self { process, port: 0 }, String::new());
        BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let Some(rest) = line.strip_prefix("Listening on 127.0.0.1:") else {
            assert_eq!(server.process.wait().unwrap().code(), Some(1));
            return Err(server.stop());
        };
        server.port = rest.split(' ').next().unwrap().parse().unwrap();
        Ok(server)
    }

    /// A connection by the `redis` crate.
    pub(crate) fn redis(&self) -> redis::Connection {
        let connection =
            redis::Client::open(("127.0.0.1", self.port)).unwrap().get_connection().unwrap();
        connection.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        connection.set_write_timeout(Some(Duration::from_secs(60))).unwrap();
        connection
    }

    /// A connection that can send any bytes.
    pub(crate) fn raw(&self) -> Client {
        Client::connect(self.port).unwrap()
    }

    /// Stops it, and returns its warnings and errors.
    pub(crate) fn stop(mut self) -> String {
        let (mut stream, mut text) = (self.process.stderr.take().unwrap(), String::new());
        drop(self);
        stream.read_to_string(&mut text).unwrap();
        text
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Checks that the server does not start with `flags`, and that its error mentions `cause`.
#[track_caller]
pub(crate) fn assert_refuses(folder: &Path, flags: &str, cause: &str) {
    let error = Server::start_in(folder, flags).err().expect(flags);
    assert!(error.contains(cause), "{flags}: {error}");
}
