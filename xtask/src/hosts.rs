//! `cargo xtask hosts`: the release archive, unpacked and tested in hosts that we did not write.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::{
    package,
    project::{self, Project, cargo, is_installed},
};

const PROGRAMS: [&str; 4] = ["ardour7-lua", "xvfb-run", "openbox", "xdotool"];
const PACKAGES: &str = "ardour xvfb xauth openbox xdotool libgl1 libegl1 libgl1-mesa-dri";

pub fn run(project: &Project, pytest_args: &[String]) -> Result<()> {
    let missing: Vec<_> = PROGRAMS.into_iter().filter(|program| !is_installed(program)).collect();
    ensure!(
        missing.is_empty(),
        "{} not found. On Debian 12: sudo apt-get install {PACKAGES}",
        missing.join(", ")
    );
    let (python, archive) = (project.python()?, package::build(project)?);
    if pytest_args.is_empty() {
        let tests =
            cargo("test --workspace --test clap --test stress --test window -- --include-ignored");
        let mut clap_tests = Command::new("xvfb-run");
        clap_tests
            .args(["-a", "-s", "-screen 0 1920x1200x24"])
            .arg(tests.get_program())
            .args(tests.get_args());
        clap_tests.env("XDG_CONFIG_HOME", project.target.join("test-configuration"));
        project::run(clap_tests.env("APSE_CLAP", project.build_bundles()?.clap_library()))?;
    }
    let mut pytest = Command::new(python);
    project::run(pytest.args(["-m", "pytest"]).args(pytest_args).env("APSE_ARCHIVE", archive))
}
