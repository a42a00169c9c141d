//! The node socket's file, which exists while the node runs.

use std::{
    fs::{self, DirBuilder},
    io::{self, ErrorKind},
    os::unix::{
        fs::{DirBuilderExt, FileTypeExt, MetadataExt},
        net::UnixListener,
    },
    path::Path,
};

use reparo_files::socket::SocketPlace;
use reparo_query::Node;

const PRIVATE: u32 = 0o700;

/// Dropping it removes the file.
pub struct SocketFile(SocketPlace);

impl SocketFile {
    /// Call it with the data folder locked, so that a socket found there is a dead node's. Some file systems
    /// hold no sockets, and the node then runs without one.
    pub fn serve(node: &Node) -> Option<Self> {
        let place = SocketPlace::of(&node.config.data);
        let path = place.path.display().to_string();
        match bind(&place).and_then(|listener| reparo_socket::serve(listener, node.clone())) {
            Ok(()) => {
                tracing::info!(%path, "the node socket is open");
                Some(Self(place))
            }
            Err(error) => {
                tracing::warn!(%path, %error, "cannot open the node socket; running without it");
                None
            }
        }
    }
}

fn bind(place: &SocketPlace) -> io::Result<UnixListener> {
    place.stand_in.as_deref().map(claim).transpose()?;
    if place.path.symlink_metadata().is_ok_and(|found| found.file_type().is_socket()) {
        fs::remove_file(&place.path)?;
    }
    UnixListener::bind(&place.path)
}

/// Anyone could have made a folder of that name first.
fn claim(folder: &Path) -> io::Result<()> {
    match DirBuilder::new().mode(PRIVATE).create(folder) {
        Err(cause) if cause.kind() != ErrorKind::AlreadyExists => return Err(cause),
        _ => {}
    }
    let found = folder.symlink_metadata()?;
    let is_ours = found.is_dir() && found.uid() == rustix::process::geteuid().as_raw();
    if is_ours { Ok(()) } else { Err(io::Error::other("its folder is not this user's; remove it")) }
}

impl Drop for SocketFile {
    fn drop(&mut self) {
        // The next start removes whatever stays.
        let _ = fs::remove_file(&self.0.path);
        let _ = self.0.stand_in.as_ref().map(fs::remove_dir);
    }
}
