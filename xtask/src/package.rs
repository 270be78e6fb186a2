//! `cargo xtask package`: one archive with both bundles, the command, the manual and the licences.

use std::{
    collections::{BTreeMap, BTreeSet},
    env::consts::{ARCH, OS},
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use crate::project::{self, Project, cargo, copy_into};

pub fn run(project: &Project) -> Result<()> {
    println!("{}", build(project)?.display());
    Ok(())
}

/// Returns the archive.
pub fn build(project: &Project) -> Result<PathBuf> {
    let (bundles, command) = (project.build_bundles()?, project.build_command()?);
    let name = format!("apse-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let folder = project.target.join("package");
    let contents = folder.join(&name);
    if contents.exists() {
        fs::remove_dir_all(&contents)?;
    }
    let texts = ["docs", "LICENSE-MIT", "LICENSE-APACHE"].map(PathBuf::from);
    for item in [bundles.clap, bundles.vst3, command].iter().chain(&texts) {
        copy_into(item, &contents)?;
    }
    fs::copy("docs/install.md", contents.join("INSTALL.md"))?;
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), licences()?)?;

    // Windows and macOS ship a tar that writes ZIP, which their file managers open.
    let archive = format!("{name}.{}", if OS == "linux" { "tar.gz" } else { "zip" });
    let tar = std::env::var_os("SystemRoot")
        .map_or("tar".into(), |root| Path::new(&root).join("System32/tar.exe"));
    project::run(Command::new(tar).current_dir(&folder).args(["-caf", &archive, &name]))?;
    Ok(folder.join(archive))
}

/// Every crate that is linked in, and then each distinct licence text once.
fn licences() -> Result<String> {
    let mut tree =
        cargo("tree -p apse-plugin -p apse-cli --edges normal,no-proc-macro --prefix none");
    let tree = project::output(&mut tree)?;
    let linked: BTreeSet<_> =
        tree.lines().map(|line| Vec::from_iter(line.split(' ').take(2)).join(" ")).collect();
    let metadata = project::metadata("--locked")?;
    let mut list =
        "Apse contains these crates, unchanged. Their source is published under the same \
                    names and versions in the Rust package registry.\n\n"
            .to_owned();
    let mut texts = BTreeMap::<String, BTreeSet<String>>::new();
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if package["source"].is_null() || !linked.contains(&name) {
            continue;
        }
        writeln!(list, "{name}: {} {}", field("license"), field("repository"))?;
        let root = Path::new(field("manifest_path")).with_file_name("");
        let files =
            [root.clone(), root.join("fonts")].into_iter().filter_map(|f| f.read_dir().ok());
        for file in files.flatten().flatten().map(|entry| entry.path()).filter(|f| is_licence(f)) {
            let text = String::from_utf8_lossy(&fs::read(file)?).into_owned();
            texts.entry(text).or_default().insert(name.clone());
        }
    }
    for (text, names) in texts {
        write!(list, "\n{:=<80}\n{}\n\n{text}", "", Vec::from_iter(names).join(", "))?;
    }
    Ok(list)
}

fn is_licence(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_beside_fonts =
        file.parent().is_some_and(|f| f.ends_with("fonts")) && name.ends_with(".txt");
    let has_such_a_name =
        ["licen", "copying", "notice"].iter().any(|start| name.starts_with(start));
    file.is_file() && (is_beside_fonts || has_such_a_name)
}
