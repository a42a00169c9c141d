//! A pool's whole set of keys, and where its files are.

use std::{
    fs::DirBuilder,
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};

use reparo_consensus::{OperationalCertificate, kes, vrf};
use reparo_primitives::{Hash32, PoolId};
use zeroize::Zeroizing;

use super::{IssueCounter, IssuedCertificate, KeyFile, Role, SigningKey, require_absent};
use crate::FileError;

/// The files with which a pool forges.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KeyPaths {
    pub vrf_key: PathBuf,
    pub kes_key: PathBuf,
    pub certificate: PathBuf,
    /// With the cold key at hand, the node renews its own certificate.
    pub cold_key: Option<PathBuf>,
    pub counter: Option<PathBuf>,
}

impl KeyPaths {
    /// The names that [`PoolKeys::write`] uses.
    pub fn in_folder(folder: &Path) -> Self {
        Self {
            vrf_key: folder.join("vrf.skey"),
            kes_key: folder.join("kes.skey"),
            certificate: folder.join("node.cert"),
            cold_key: Some(folder.join(COLD_KEY)),
            counter: Some(folder.join(COUNTER)),
        }
    }
}

const COLD_KEY: &str = "cold.skey";
const COUNTER: &str = "cold.counter";

#[derive(Debug, Clone)]
pub struct PoolKeys {
    pub cold: SigningKey,
    pub vrf: vrf::SecretKey,
    pub kes: kes::SecretKey,
    pub certificate: OperationalCertificate,
}

impl PoolKeys {
    /// The same seed always gives the same keys. The certificate has counter 0 and starts in `kes_period`.
    pub fn from_seed(seed: &[u8; 32], kes_period: u64) -> Self {
        let derive = |label: &[u8]| Zeroizing::new(Hash32::of_parts(&[b"reparo pool key ", label, seed]).0);
        let cold = SigningKey::from_seed(Role::Cold, &derive(b"cold"));
        let kes = kes::SecretKey::from_seed(&derive(b"kes"));
        let certificate = OperationalCertificate::issue(cold.secret(), kes.public(), 0, kes_period);
        Self { cold, vrf: vrf::SecretKey::from_seed(&derive(b"vrf")), kes, certificate }
    }

    pub fn pool_id(&self) -> PoolId {
        self.cold.public().hash()
    }

    pub fn vrf_key_hash(&self) -> Hash32 {
        self.vrf.public().hash()
    }

    /// Writes every key, the certificate and the counter, creating `folder` if need be. If any of the
    /// files exists, it writes nothing.
    pub fn write(&self, folder: &Path) -> Result<KeyPaths, FileError> {
        let paths = KeyPaths::in_folder(folder);
        let (cold_key, counter) = (folder.join(COLD_KEY), folder.join(COUNTER));
        let secrets = [&cold_key, &paths.vrf_key, &paths.kes_key];
        let public = secrets.map(|path| path.with_extension("vkey"));
        for path in secrets.into_iter().chain(&public).chain([&paths.certificate, &counter]) {
            require_absent(path)?;
        }
        let created = DirBuilder::new().recursive(true).mode(0o700).create(folder);
        created.map_err(|error| FileError::io(folder, "create", &error))?;

        let (issuer, [cold_public, vrf_public, kes_public]) = (self.cold.public(), &public);
        self.cold.create(&cold_key)?;
        self.cold.verification_key().create(cold_public)?;
        self.vrf.create(&paths.vrf_key)?;
        self.vrf.public().create(vrf_public)?;
        self.kes.create(&paths.kes_key)?;
        self.kes.public().create(kes_public)?;
        IssueCounter { next: self.certificate.counter.saturating_add(1), issuer }.create(&counter)?;
        IssuedCertificate { certificate: self.certificate, issuer }.create(&paths.certificate)?;
        Ok(paths)
    }
}
