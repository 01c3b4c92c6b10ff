use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use redlet_servers::Client;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_redlet-server");

/// A test that hangs fails when its server is stopped. Time-outs on the sockets will not do: with
/// those, the end of any child process interrupts a read, and the `redis` crate does not retry.
const LIFE_LIMIT: Duration = Duration::from_secs(60);

/// A server on a free port. Dropping it stops it.
pub(crate) struct Server {
    process: Arc<Mutex<Child>>,
    errors: ChildStderr,
    pub(crate) port: u16,
}

impl Server {
    pub(crate) fn start() -> Self {
        Self::start_in(Path::new("."), "").unwrap()
    }

    /// Runs the server in `folder`. The error is what it printed if it stopped with a failure.
    pub(crate) fn start_in(folder: &Path, flags: &str) -> Result<Self, String> {
        let mut command = Command::new(PROGRAM);
        if !flags.contains("--port") {
            command.arg("--port=0");
        }
        Self::spawn(command.args(flags.split_whitespace()).current_dir(folder))
    }

    pub(crate) fn spawn(command: &mut Command) -> Result<Self, String> {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (output, errors) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
        let mut server = Self { process: Arc::new(Mutex::new(child)), errors, port: 0 };
        let watched = Arc::clone(&server.process);
        thread::spawn(move || {
            thread::sleep(LIFE_LIMIT);
            end(&watched);
        });

        let Some(line) = BufReader::new(output).lines().next().transpose().unwrap() else {
            assert_eq!(server.process.lock().unwrap().wait().unwrap().code(), Some(1));
            return Err(server.stop());
        };
        let rest = line.strip_prefix("Listening on 127.0.0.1:").unwrap();
        server.port = rest.split(' ').next().unwrap().parse().unwrap();
        Ok(server)
    }

    /// A connection by the `redis` crate.
    pub(crate) fn redis(&self) -> redis::Connection {
        redis::Client::open(("127.0.0.1", self.port)).unwrap().get_connection().unwrap()
    }

    /// A connection that can send any bytes.
    pub(crate) fn raw(&self) -> Client {
        Client::connect(self.port).unwrap()
    }

    /// Stops it, and returns its warnings and errors.
    pub(crate) fn stop(self) -> String {
        end(&self.process);
        self.wait()
    }

    /// The same, for a server that stops by itself.
    pub(crate) fn wait(mut self) -> String {
        io::read_to_string(&mut self.errors).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        end(&self.process);
    }
}

/// It may have ended already.
fn end(process: &Mutex<Child>) {
    let _ = process.lock().map(|mut process| process.kill().and_then(|()| process.wait()));
}

/// Checks that the server does not start with `flags`, and that its error mentions `cause`.
#[track_caller]
pub(crate) fn assert_refuses(folder: &Path, flags: &str, cause: &str) {
    let error = Server::start_in(folder, flags).err().expect(flags);
    assert!(error.contains(cause), "{flags}: {error}");
}
