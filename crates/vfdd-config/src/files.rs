//! The panel and ROM files that a config names, and whether the service can read them.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use vfdd_text::shell_word;
use vfdd_text::toml_reader::{Error, Value};

/// What `ProtectHome` and `PrivateTmp` in the unit hide from the service, and what only a shell expands.
const HIDDEN: [&str; 6] = ["/home", "/root", "/run/user", "/tmp", "/var/tmp", "~"];

/// A file that a config names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedFile {
    key: &'static str,
    place: String,
    /// As it is written.
    name: PathBuf,
    /// The config's own.
    folder: PathBuf,
}

impl NamedFile {
    pub fn new(key: &'static str, value: &Value, folder: &Path) -> Self {
        Self {
            key,
            place: value.place(),
            name: value.as_text().unwrap_or(value.as_word()).into(),
            folder: folder.into(),
        }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(&self.name)
    }

    /// The folder that hides it from the service. A config that is in there itself is not the service's.
    fn hiding_place(&self) -> Option<&'static str> {
        let (path, folder) = (self.path(), fs::canonicalize(self.folder.join(".")).unwrap_or_default());
        let forms = [Ok(self.name.clone()), fs::read_link(&path), fs::canonicalize(&path)];
        let hides = |hidden: &&str| forms.iter().flatten().any(|form| form.starts_with(hidden));
        HIDDEN.into_iter().filter(|hidden| !folder.starts_with(hidden)).find(hides)
    }

    fn advice(&self) -> String {
        let source = fs::read_link(self.path()).unwrap_or_else(|_| self.name.clone());
        let source = if source.starts_with("~") { source } else { self.folder.join(source) };
        let name = self.name.file_name().unwrap_or_default();
        let copy = Path::new(super::DEFAULT_PATH).with_file_name(name);
        let command = if source == copy {
            format!("sudo chmod 644 {}", shell_word(&copy))
        } else {
            format!("sudo install -m 644 {} {}", shell_word(&source), shell_word(&copy))
        };
        format!("run `{command}`, and write `{} = \"{}\"`", self.key, name.display())
    }

    /// The error for a failure to read it, if the cause is where it is or whose it is.
    pub fn explain(&self, error: &io::Error) -> Option<Error> {
        let denied = error.kind() == io::ErrorKind::PermissionDenied;
        self.hidden().or_else(|| denied.then(|| self.closed()))
    }

    /// Why the service cannot read it, though this user can.
    pub fn out_of_reach(&self) -> Option<Error> {
        let is_closed = fs::metadata(self.path()).is_ok_and(|file| file.uid() == 0 && file.mode() & 0o044 == 0);
        self.hidden().or_else(|| is_closed.then(|| self.closed()))
    }

    fn hidden(&self) -> Option<Error> {
        let problem = format!("the service cannot read files under {}; {}", self.hiding_place()?, self.advice());
        Some(Error::at(&self.place, problem))
    }

    fn closed(&self) -> Error {
        Error::at(&self.place, format_args!("the service may not read {}; {}", self.path().display(), self.advice()))
    }
}
