//! Replaces a file whole or not at all: write beside it, sync, then rename over it.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// As many links as Linux follows in one path.
const MAX_LINKS: usize = 40;

/// The drafts that exist now, so that a process that ends early can remove them.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Puts what `fill` writes at `path`, compressed if that ends in `.gz`, `.bz2`, `.xz` or `.zst`.
///
/// A symbolic link stays and its target is replaced; the target keeps its permissions. A device, a
/// pipe, or an open descriptor such as `/dev/stderr` cannot be replaced, so it is written to.
pub fn replace_file<T, E: From<io::Error>>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, E>,
) -> Result<T, E> {
    if is_stream(path) {
        return fill_compressed(path, &open_stream(path)?, fill);
    }
    let draft = Draft::beside(path)?;
    let result = fill_compressed(path, &draft.file, fill)?;
    // Some file systems report a full disk only now.
    draft.file.sync_all()?;
    fs::rename(&draft.path, &draft.target)?;
    Ok(result)
}

/// Fails if [`replace_file`] could not begin. It changes nothing, and opens no pipe.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    if is_stream(path) { Ok(()) } else { Draft::beside(path).map(drop) }
}

/// Removes the drafts of all threads. Until the result is dropped, no writer can begin or end.
#[must_use]
pub fn remove_drafts() -> impl Sized {
    let drafts = drafts();
    drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
    drafts
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden file that is removed, unless it is renamed over its target first.
struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    fn beside(path: &Path) -> io::Result<Draft> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            outcome => Some(outcome?),
        };
        let target = links_from(path).last().expect("the path itself comes first");
        // `file_name` passes over a final `/` or `/.`, which only a folder can have.
        let spelling = target.as_os_str().as_encoded_bytes();
        if existing.as_ref().is_some_and(|metadata| metadata.is_dir())
            || !target.file_name().is_some_and(|name| spelling.ends_with(name.as_encoded_bytes()))
        {
            return Err(io::Error::new(ErrorKind::IsADirectory, "this names a folder, not a file"));
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let mut drafts = drafts();
        let (file, path) = tempfile::Builder::new()
            .prefix(".nearopt-")
            .make_in(folder_of(&target), |draft| File::create_new(draft))?
            .keep()?;
        drafts.push(path.clone());
        drop(drafts);
        let draft = Draft { file, path, target };
        if let Some(metadata) = existing {
            draft.file.set_permissions(metadata.permissions())?;
        }
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
        drafts().retain(|draft| *draft != self.path);
    }
}

/// `path`, and each path that its symbolic links lead to. Unlike `fs::canonicalize`, this also
/// follows a link to a file that is not there yet.
pub(super) fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS + 1)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The open descriptor that `path` leads to: 1 for `/dev/stdout`, and 3 for `/dev/fd/3`.
pub fn descriptor_of(path: &Path) -> Option<i32> {
    let descriptors = fs::canonicalize("/dev/fd").ok().filter(|_| path.exists())?;
    let is_descriptor =
        |link: &PathBuf| folder_of(link).canonicalize().is_ok_and(|folder| folder == descriptors);
    links_from(path).find(is_descriptor)?.file_name()?.to_str()?.parse().ok()
}

/// Whether `path` is a device, a pipe or a descriptor, which cannot be replaced.
pub fn is_stream(path: &Path) -> bool {
    descriptor_of(path).is_some() || (path.exists() && !path.is_file() && !path.is_dir())
}

fn open_stream(path: &Path) -> io::Result<File> {
    // Opening it by name would start at the top of a file that the shell opened for appending.
    #[cfg(unix)]
    if let Some(descriptor) = descriptor_of(path) {
        // SAFETY: the descriptor was open just now, and is only duplicated.
        let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
        return Ok(borrowed.try_clone_to_owned()?.into());
    }
    File::options().write(true).open(path)
}

/// The extension in lower case, under that of a packing: `csv` for `a.CSV.gz`.
pub fn plain_extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let packings = [".gz", ".bz2", ".xz", ".zst"];
    let plain = packings.iter().find_map(|it| name.strip_suffix(it)).unwrap_or(&name);
    Some(plain.rsplit_once('.')?.1.into())
}

fn fill_compressed<T, E: From<io::Error>>(
    path: &Path,
    file: &File,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, E>,
) -> Result<T, E> {
    let ends_in = |wanted| path.extension().is_some_and(|given| given.eq_ignore_ascii_case(wanted));
    let mut out = BufWriter::new(file);
    let result;
    if ends_in("gz") || ends_in("graphmlz") {
        let mut packer = flate2::write::GzEncoder::new(&mut out, flate2::Compression::default());
        result = fill(&mut packer)?;
        packer.finish()?;
    } else if ends_in("bz2") {
        let mut packer = bzip2::write::BzEncoder::new(&mut out, bzip2::Compression::default());
        result = fill(&mut packer)?;
        packer.finish()?;
    } else if ends_in("xz") {
        let mut packer =
            lzma_rust2::XzWriter::new(&mut out, lzma_rust2::XzOptions::with_preset(6))?;
        result = fill(&mut packer)?;
        packer.finish()?;
    } else if ends_in("zst") {
        // This packer panics if it cannot write, so it works in memory.
        let mut plain = Vec::new();
        result = fill(&mut plain)?;
        let level = ruzstd::encoding::CompressionLevel::Fastest;
        out.write_all(&ruzstd::encoding::compress_to_vec(&plain[..], level))?;
    } else {
        result = fill(&mut out)?;
    }
    out.flush()?;
    Ok(result)
}
