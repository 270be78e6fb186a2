//! `cargo xtask package`: one archive with both plugins, the command, the manual and the licences.

use std::{
    collections::{BTreeMap, BTreeSet},
    env::consts::{ARCH, OS},
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};
use walkdir::WalkDir;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    macos,
    project::{self, Bundles, PRODUCTS, Project, cargo, copy_into},
};

/// What an archive is for.
pub struct Platform {
    pub system: &'static str,
    pub processor: &'static str,
    /// Unless it is this machine.
    pub target: Option<&'static str>,
}

pub fn run(project: &Project) -> Result<()> {
    println!("{}", build(project)?.display());
    Ok(())
}

/// Returns the archive for this machine's system.
pub fn build(project: &Project) -> Result<PathBuf> {
    let ((bundles, command), processor) = match OS {
        "macos" => (macos::build(project)?, "universal"),
        _ => (project.build()?, ARCH),
    };
    assemble(project, &Platform { system: OS, processor, target: None }, bundles, command)
}

pub fn assemble(
    project: &Project,
    platform: &Platform,
    bundles: Bundles,
    command: PathBuf,
) -> Result<PathBuf> {
    let name =
        format!("apse-{}-{}-{}", env!("CARGO_PKG_VERSION"), platform.system, platform.processor);
    let folder = project.target.join("package");
    let contents = folder.join(&name);
    if contents.exists() {
        fs::remove_dir_all(&contents)?;
    }
    let texts = ["docs", "LICENSE-MIT", "LICENSE-APACHE"].map(PathBuf::from);
    for item in ["clap", "vst3"]
        .map(|format| bundles.of_format(format))
        .as_flattened()
        .iter()
        .chain([&command])
        .chain(&texts)
    {
        copy_into(item, &contents)?;
    }
    fs::copy("docs/install.md", contents.join("INSTALL.md"))?;
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), licences(platform)?)?;

    if platform.system != "linux" {
        let archive = folder.join(format!("{name}.zip"));
        return write_zip(&contents, &archive).map(|()| archive);
    }
    let archive = format!("{name}.tar.gz");
    project::run(Command::new("tar").current_dir(&folder).args(["-caf", &archive, &name]))?;
    Ok(folder.join(archive))
}

fn write_zip(contents: &Path, archive: &Path) -> Result<()> {
    let mut zip = ZipWriter::new(fs::File::create(archive)?);
    for entry in WalkDir::new(contents).sort_by_file_name() {
        let (entry, parent) = (entry?, contents.parent().context("it has no folder")?);
        if entry.file_type().is_file() {
            let options = SimpleFileOptions::default();
            #[cfg(unix)]
            let options =
                options.unix_permissions(std::os::unix::fs::MetadataExt::mode(&entry.metadata()?));
            zip.start_file_from_path(entry.path().strip_prefix(parent)?, options)?;
            std::io::copy(&mut fs::File::open(entry.path())?, &mut zip)?;
        }
    }
    Ok(zip.finish().map(drop)?)
}

/// Every crate that is linked in, and then each distinct licence text once.
fn licences(platform: &Platform) -> Result<String> {
    let mut tree = cargo(&format!("tree {PRODUCTS} --edges normal,no-proc-macro --prefix none"));
    let tree =
        project::output(tree.args(platform.target.iter().flat_map(|target| ["--target", target])))?;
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
