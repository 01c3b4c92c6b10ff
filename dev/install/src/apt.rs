//! Debian's packages: installed on the system, or unpacked under `target/tools`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Once;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::{Run, Unavailable, tool_folder};

/// Whether all of `packages` are installed.
pub fn has(packages: &[&str]) -> bool {
    let mut query = Command::new("dpkg-query");
    query.args(["--show", "--showformat=${db:Status-Status}\n"]).args(packages);
    query.read().is_ok_and(|states| states.lines().all(|state| state == "installed"))
}

/// Installs `packages` on the system, unless they are there or would displace another package.
pub fn install(packages: &[&str]) -> Result<()> {
    if has(packages) {
        return Ok(());
    }
    let arguments =
        [&["install", "-y", "--no-install-recommends", "--no-remove"], packages].concat();
    let advice = || Unavailable(format!("run `sudo apt-get {}`", arguments.join(" ")));
    let mut apt_get = privileged_apt_get().with_context(advice)?;
    eprintln!("Installing with apt-get: {}", packages.join(" "));
    update();
    apt_get.args(&arguments).read().with_context(advice)?;
    Ok(())
}

/// Packages unpacked into a folder. This starts no service and conflicts with no other package.
#[derive(Debug)]
pub struct Unpacked(PathBuf);

impl Unpacked {
    /// Unpacks `packages`, and whatever they need that the system lacks, into `target/tools/NAME`.
    pub fn new(name: &str, packages: &[&str]) -> Result<Self> {
        let folder = tool_folder(name, |folder| {
            eprintln!("Unpacking under target/tools with apt-get: {}", packages.join(" "));
            update();
            let plan = Command::new("apt-get")
                .args(["install", "--simulate", "--no-install-recommends"])
                .args(packages)
                .read()?;
            let lacking =
                plan.lines().filter_map(|step| step.strip_prefix("Inst ")?.split(' ').next());
            let wanted: BTreeSet<&str> = lacking.chain(packages.iter().copied()).collect();
            Command::new("apt-get").arg("download").args(wanted).current_dir(folder).read()?;
            for archive in fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()? {
                Command::new("dpkg-deb").arg("--extract").arg(archive.path()).arg(folder).read()?;
                fs::remove_file(archive.path())?;
            }
            Ok(())
        });
        let advice = || Unavailable(format!("apt-get could not fetch {}", packages.join(" ")));
        folder.map(Self).with_context(advice)
    }

    /// A command for `program` that finds the libraries unpacked with it.
    pub fn command(&self, program: &str) -> Command {
        let architecture = format!("{}-linux-gnu", env::consts::ARCH);
        let libraries = ["usr/lib", "lib"].map(|lib| self.0.join(lib).join(&architecture));
        let mut command = Command::new(self.0.join("usr/bin").join(program));
        command.env("LD_LIBRARY_PATH", env::join_paths(libraries).unwrap_or_default());
        command
    }
}

/// Refreshes the package lists if it has permission. Old lists often work, so a failure is not an
/// error.
fn update() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let _ = privileged_apt_get().and_then(|mut apt_get| apt_get.arg("update").read());
    });
}

/// `apt-get` as root, where that takes no password.
fn privileged_apt_get() -> Result<Command> {
    Command::new("apt-get").arg("--version").read()?;
    let mut command = if Command::new("id").arg("-u").read()?.trim() == "0" {
        Command::new("env")
    } else {
        Command::new("sudo").args(["--non-interactive", "true"]).read()?;
        let mut sudo = Command::new("sudo");
        sudo.args(["--non-interactive", "env"]);
        sudo
    };
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-o", "DPkg::Lock::Timeout=120"]);
    Ok(command)
}
