//! Where a result goes. A file is replaced only by a complete one.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;

type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub enum Output {
    Standard,
    /// A device, a pipe or an open descriptor, which can't be replaced.
    Stream(PathBuf),
    /// The path as it was given, and with its links followed.
    File(PathBuf, PathBuf),
}

impl Output {
    /// Finds out now, and not after a long solve, whether `path` can be written. It leaves no trace.
    pub fn prepare(path: Option<&PathBuf>) -> Result<Self, Failure> {
        match path {
            Some(path) if path.as_os_str() != "-" => Self::probe(path).map_err(|error| unwritable(path, &error)),
            _ => Ok(Self::Standard),
        }
    }

    fn probe(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_in_separator || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::Error::other("it is a folder"));
        }
        let Some(target) = follow_links(path)?.filter(|_| existing.as_ref().is_none_or(fs::Metadata::is_file)) else {
            return Ok(Self::Stream(path.into()));
        };
        if existing.is_some() {
            // Renaming would replace a read-only file without complaint.
            OpenOptions::new().write(true).open(&target)?;
        }
        Draft::beside(&target)?;
        Ok(Self::File(path.into(), target))
    }

    /// Whether writing would replace the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        let Self::File(_, target) = self else { return false };
        let resolved = |path: &Path| fs::canonicalize(path).ok().or_else(|| follow_links(path).ok()?);
        resolved(path) == resolved(target)
    }

    /// Whether one result would replace the other, or be mixed with it.
    pub fn collides_with(&self, other: &Self) -> bool {
        match other {
            Self::Standard => matches!(self, Self::Standard),
            Self::Stream(_) => false,
            Self::File(_, target) => self.replaces(target),
        }
    }

    /// Writes a stream at once. A file is drafted, and takes its place only at [`Pending::commit`].
    pub fn write(&self, writer: Writer<'_>) -> Result<Pending<'_>, Failure> {
        let (path, written) = match self {
            Self::Standard => (Path::new("standard output"), buffered(io::stdout().lock(), writer)),
            Self::Stream(path) => {
                (&**path, File::options().append(true).open(path).and_then(|to| buffered(to, writer)))
            }
            Self::File(path, target) => {
                let draft = Draft::write(target, writer).map_err(|error| unwritable(path, &error))?;
                return Ok(Pending(Some((draft, target))));
            }
        };
        match written {
            // A reader such as `head` has all that it wants.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(unwritable(path, &error)),
            _ => Ok(Pending(None)),
        }
    }
}

#[must_use]
pub struct Pending<'a>(Option<(Draft, &'a Path)>);

impl Pending<'_> {
    pub fn commit(self) -> Result<(), Failure> {
        let Some((draft, target)) = self.0 else { return Ok(()) };
        fs::rename(&draft.0, target).map_err(|error| unwritable(target, &error))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format_args!("can't write {}: {error}", path.display()))
}

fn buffered(to: impl Write, writer: Writer<'_>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, to);
    writer(&mut out)?;
    out.flush()
}

/// The file that `path` leads to, which need not exist; `None` if it leads to an open descriptor, as /dev/stdout does.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..64 {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return Ok(None) };
        let folder = fs::canonicalize(folder)?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// A temporary file that is removed unless it was renamed.
struct Draft(PathBuf);

impl Draft {
    fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut attempt = 0;
        loop {
            let path = target.with_file_name(format!(".tourcut-{}-{attempt}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < 100 => attempt += 1,
                file => return Ok((file?, Self(path))),
            }
        }
    }

    fn write(target: &Path, writer: Writer<'_>) -> io::Result<Self> {
        let (file, draft) = Self::beside(target)?;
        if let Ok(existing) = fs::metadata(target) {
            // Only root may give a file away, and the contents matter more.
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                _ = fchown(&file, Some(existing.uid()), Some(existing.gid()));
            }
            file.set_permissions(existing.permissions())?;
        }
        buffered(&file, writer)?;
        file.sync_all()?;
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}
