//! Starting and stopping a server.

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::{self, Child, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use anyhow::{Context, Result, bail};

use crate::{Client, Release, Reply};

const START_LIMIT: Duration = Duration::from_secs(30);
const SNAPSHOT: &str = "dump.rdb";
const LOG: &str = "server.log";

/// A running server on a free port of 127.0.0.1. Dropping it stops it and deletes its files.
#[derive(Debug)]
pub struct Server {
    process: Child,
    port: u16,
    folder: PathBuf,
}

impl Server {
    /// Starts an empty server, installing it first if need be.
    pub fn start(release: Release) -> Result<Self> {
        Self::start_with(release, &[], None)
    }

    /// Starts a server with further `options`, such as `["--rdbcompression", "no"]`, that has
    /// loaded the RDB file `snapshot`. If it refuses either, the error holds its log.
    pub fn start_with(release: Release, options: &[&str], snapshot: Option<&[u8]>) -> Result<Self> {
        let mut command = release.command()?;
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        let folder =
            redlet_install::root().join(format!("target/servers/{}-{port}", process::id()));
        fs::create_dir_all(&folder)?;
        if let Some(snapshot) = snapshot {
            fs::write(folder.join(SNAPSHOT), snapshot)?;
        }
        let log = fs::File::create(folder.join(LOG))?;
        command.args(["--bind", "127.0.0.1", "--port", &port.to_string(), "--save", ""]);
        command.args(options).current_dir(&folder);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        let process = command.spawn().with_context(|| format!("cannot start {release}"))?;
        let mut server = Self { process, port, folder };
        server.wait_until_ready().with_context(|| format!("{release} did not start"))?;
        Ok(server)
    }

    /// The port that it listens on.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// A new connection to it.
    pub fn connect(&self) -> io::Result<Client> {
        Client::connect(self.port)
    }

    /// Makes it save an RDB file, and returns the bytes.
    pub fn snapshot(&self) -> Result<Vec<u8>> {
        self.connect()?.call(&["SAVE"])?.into_result()?;
        Ok(fs::read(self.folder.join(SNAPSHOT))?)
    }

    fn wait_until_ready(&mut self) -> Result<()> {
        let deadline = Instant::now() + START_LIMIT;
        while self.process.try_wait()?.is_none() && Instant::now() < deadline {
            // While it is loading, the answer is an error.
            if let Ok(Reply::Status(_)) =
                self.connect().and_then(|mut client| client.call(&["PING"]))
            {
                return Ok(());
            }
            thread::sleep(Duration::from_millis(10));
        }
        bail!("its log:\n{}", String::from_utf8_lossy(&fs::read(self.folder.join(LOG))?))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already, and a leftover folder is under target/.
        let _ = self.process.kill();
        let _ = self.process.wait();
        let _ = fs::remove_dir_all(&self.folder);
    }
}
