//! The file that `serve --out` appends to.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// It is opened for each line, so it can be moved away or shared with other processes while the server runs.
#[derive(Clone)]
pub(crate) struct Submissions(PathBuf);

impl Submissions {
    /// Makes the file if there is none, so that a bad path is refused at the start.
    pub(crate) fn at(path: PathBuf) -> io::Result<Self> {
        let submissions = Self(path);
        submissions.open().map_err(|error| submissions.named(&error))?;
        Ok(submissions)
    }

    /// Returns once the line is on disk, whole. After an error none of it is left.
    pub(crate) fn append(&self, json: &str) -> io::Result<()> {
        self.write(json).map_err(|error| self.named(&error))
    }

    fn write(&self, json: &str) -> io::Result<()> {
        let mut file = self.open()?;
        if !file.metadata()?.is_file() {
            return file.write_all(format!("{json}\n").as_bytes());
        }
        file.lock()?;
        let length = file.metadata()?.len();
        // A crash may have left half a line, which must not spoil this one.
        let start = if length == 0 || ends_a_line(&mut file)? { "" } else { "\n" };
        let written = file.write_all(format!("{start}{json}\n").as_bytes()).and_then(|()| file.sync_all());
        written.and_then(|()| if length == 0 { self.sync_folder() } else { Ok(()) }).inspect_err(|_| {
            let _ = file.set_len(length);
        })
    }

    fn open(&self) -> io::Result<File> {
        let mut options = OpenOptions::new();
        // Submissions hold passwords.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.create(true).read(true).append(true).open(&self.0)
    }

    /// A new file's name is on disk only once its folder is.
    fn sync_folder(&self) -> io::Result<()> {
        let folder = self.0.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.0.display()))
    }
}

fn ends_a_line(file: &mut File) -> io::Result<bool> {
    let mut last = [0];
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    Ok(last == *b"\n")
}
