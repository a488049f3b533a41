//! Telling whether two paths mean the same, however each is spelled.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Component, Path, PathBuf};

/// As many as the kernel follows.
const MAX_LINKS: usize = 40;

/// The absolute path of a folder's entry, without `.`, `..` or links on the way. The entry itself is not followed,
/// and need not exist.
pub fn plain_path(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or(path.into());
    let mut plain = PathBuf::new();
    for component in path.components() {
        plain = fs::canonicalize(&plain).unwrap_or(plain);
        match component {
            Component::ParentDir => drop(plain.pop()),
            name => plain.push(name),
        }
    }
    plain
}

/// Where a path ends after all links, even if nothing is there yet.
pub fn follow_links(path: &Path) -> PathBuf {
    let mut path = plain_path(path);
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path = plain_path(&path.join(target));
    }
    path
}

/// Whether two paths lead to one file or one device, or would once it is there.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    let (Ok(first), Ok(second)) = (fs::metadata(first), fs::metadata(second)) else {
        return follow_links(first) == follow_links(second);
    };
    if first.file_type().is_char_device() && second.file_type().is_char_device() {
        first.rdev() == second.rdev()
    } else {
        (first.dev(), first.ino()) == (second.dev(), second.ino())
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_file_is_known_under_every_spelling_and_before_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir_all(path("a/b")).unwrap();
        symlink("a/b", path("to-b")).unwrap();
        symlink("../file", path("a/b/link")).unwrap();
        symlink("loop", path("loop")).unwrap();
        for _ in ["before it exists", "and after"] {
            for spelling in ["a//file", "./a/b/../file", "to-b/../file", "to-b/link"] {
                assert!(is_same_file(&path("a/file"), &path(spelling)), "{spelling}");
            }
            assert!(!is_same_file(&path("a/file"), &path("file")) && !is_same_file(&path("a/file"), &path("loop")));
            fs::write(path("a/file"), "").unwrap();
        }
        fs::hard_link(path("a/file"), path("hard")).unwrap();
        assert!(is_same_file(&path("a/file"), &path("hard")) && !is_same_file(&path("a/file"), &path("a")));
        assert!(!is_same_file("/dev/null".as_ref(), "/dev/zero".as_ref()));
        assert_eq!(plain_path(&path("to-b/link")), plain_path(&path("a/b")).join("link"));
    }
}
